// Whatever lies outside the computed part is taken to be as dear as its neighbours allow. So no value is too low,
// and those on optimal paths are exact. docs/method.md has the rest.
#include "bits/edits.hpp"

#include <numeric>

#include "bits/strip.hpp"
#include "buffer.hpp"
#include "seeds/anchors.hpp"
#include "strips/problem.hpp"
#include "wavefront/wavefront.hpp"

namespace align {
namespace {

constexpr Index kShortest = 1024;  // letters; fewer leave a strip too empty
constexpr Index kMargin = 32;      // columns beside the anchors
constexpr Index kNoLimit = INT32_MAX / 2;
constexpr size_t kAmpleBytes = 192 << 20;

int blocks_of(const AffineModel& model) { return model.kernels->vector_bytes / 2 * kBitDepth; }

// Part of a row: the value of its first cell, and the differences from there on.
struct EditRow {
    Index first, value;
    std::vector<int8_t> steps;

    Index last() const { return first + Index(steps.size()); }
    Index sum(Index from, Index to) const {
        return std::accumulate(steps.begin() + (from - first), steps.begin() + (to - first), 0);
    }

    // The first column, and its value, from which column `aim` is reached for `limit` edits or fewer.
    // One column changes that number by 2 at most. Past the last column if there is none.
    std::pair<Index, Index> first_within(Index aim, Index limit) const {
        Index j = first, here = value;
        for (Index excess; (excess = here + std::abs(aim - j) - limit) > 0;) {
            const Index next = j + (excess + 1) / 2;
            if (next > last()) return {last() + 1, kNoLimit};
            here += sum(j, next), j = next;
        }
        return {j, here};
    }

    // There must be one.
    std::pair<Index, Index> last_within(Index aim, Index limit) const {
        Index j = last(), here = value + sum(first, j);
        for (Index excess; (excess = here + std::abs(aim - j) - limit) > 0;) {
            const Index next = j - (excess + 1) / 2;
            here -= sum(next, j), j = next;
        }
        return {j, here};
    }

    void keep(Index from, Index from_value, Index to) {
        steps = std::vector<int8_t>(steps.begin() + (from - first), steps.begin() + (to - first));
        first = from, value = from_value;
    }
};

// Both sequences get one suffix, which changes no distance, so that A fills its last strip.
class EditTable {
public:
    EditTable(const AffineModel& model, Sequence a, Sequence b, Job& job)
        : a_(a),
          b_(b),
          kernel_(model.kernels->sweep_bits),
          blocks_(blocks_of(model)),
          height_(blocks_ * kBlockRows),
          rows_((a.size + height_ - 1) / height_ * height_),
          columns_(b.size + rows_ - a.size),
          pitch_(columns_ + 4 * blocks_),
          above_(pitch_),
          below_(pitch_),
          job_(job) {
        const uint32_t letters = letters_of(a) | letters_of(b);
        const int count = __builtin_popcount(letters);
        planes_ = count <= 4 ? 2 : count <= 8 ? 3 : kMostPlanes;
        std::array<uint8_t, kCodes> ranks;
        for (int code = 0; code < kCodes; ++code)
            ranks[code] = uint8_t(__builtin_popcount(letters & ((1u << code) - 1)));
        spread_rows(ranks);
        spread_columns(ranks);
    }

    static size_t bytes(Sequence a, Sequence b) { return 2 * size_t(a.size) + (2 * kMostPlanes + 6) * size_t(b.size); }

    Index height() const { return height_; }
    double cells() const { return cells_; }

    // The edits of the best alignment near some anchors.
    Index estimate(const std::vector<Anchor>& anchors) {
        EditRow row{0, 0, {}};
        auto next = anchors.begin();
        for (Index top = 0; top < rows_; top += height_) {
            const Index from = std::clamp(next == anchors.begin() ? 0 : next[-1].j - kMargin, row.first, row.last());
            next = std::find_if(next, anchors.end(), [&](Anchor anchor) { return anchor.i > top + height_; });
            const Index to = next == anchors.end() ? columns_ : std::min(next->j + kMargin, columns_);
            row = descend(row, top, from, row.value + row.sum(row.first, from), std::max(from, to));
        }
        return row.value + row.sum(row.first, columns_);
    }

    // The distance if it is within the limit, and otherwise more than the limit. Nothing if `keep` takes too much
    // memory.
    std::optional<Index> run(Index limit, bool keep) {
        tops_.clear();
        EditRow row{0, 0, std::vector<int8_t>(std::min(limit, columns_), 1)};
        size_t room = std::min(kAmpleBytes, job_.memory / 2);
        for (Index top = 0; top < rows_; top += height_) {
            const Index aim = top + columns_ - rows_;
            const auto [first, value] = row.first_within(aim, limit);
            if (first > row.last()) return kNoLimit;
            const auto [last, last_value] = row.last_within(aim, limit);
            const Index to = Index(std::min<Score>(height_ + (Score(limit) - last_value + last + aim) / 2, columns_));
            EditRow next = descend(row, top, first, value, to);
            if (keep) {
                if (size_t(last - first) > room) return std::nullopt;
                room -= last - first;
                tops_.emplace_back(std::move(row)).keep(first, value, last);
            }
            row = std::move(next);
            job_.set_progress(double(top) / rows_);
        }
        return row.last() < columns_ ? kNoLimit : row.value + row.sum(row.first, columns_);
    }

    // Each strip is computed again, from the first column that could lead to where the walk stands.
    std::optional<Path> trace(Index edits, Score score) {
        Path path(score, a_.size, b_.size);
        Buffer<int16_t> bits;
        while (path.a_start > 0 && path.b_start > 0) {
            const Index top = (path.a_start - 1) / height_ * height_;
            const EditRow& row = tops_[top / height_];
            const Index first = row.first_within(path.b_start - (path.a_start - top), edits).first;
            ensure(first <= std::min(row.last(), path.b_start), "no step leads to a cell of the path");
            const Index steps = path.b_start - first + (path.a_start - 1 - top) / kBlockRows;
            if (const size_t items = size_t(steps) * 2 * blocks_; items > bits.size()) {
                if (4 * items > std::min(kAmpleBytes, job_.memory / 2)) return std::nullopt;
                bits = Buffer<int16_t>(items + items / 4);
            }
            sweep(row, top, first, steps, bits.data());
            edits -= walk(path, top, first, bits.data());
        }
        path.prepend(Move::Delete, path.a_start);
        path.prepend(Move::Insert, path.b_start);
        return path;
    }

private:
    // Back to the row over the strip, or to column 0. Returns the edits on the way.
    Index walk(Path& path, Index top, Index first, const int16_t* bits) const {
        for (Index edits = 0;; ++edits) {
            const Sequence strip{a_.codes + top, height_};
            path.prepend(Move::Pair, equal_before(strip, path.a_start - top, b_, path.b_start));
            if (path.a_start == top || path.b_start == 0) return edits;
            const Index row = path.a_start - 1 - top, block = row / kBlockRows;
            if (path.b_start == first) {
                path.prepend(Move::Delete);
                continue;
            }
            const int16_t* const item =
                bits + size_t(path.b_start - first - 1 + block) * 2 * blocks_ + blocks_ - 1 - block;
            const bool rises = item[0] >> row % kBlockRows & 1, level = item[blocks_] >> row % kBlockRows & 1;
            path.prepend(!level ? Move::Pair : rises ? Move::Delete : Move::Insert);
        }
    }

    // The last row of the strip below `row`, over columns `first` to `last`. `value` is that of the row's at `first`.
    EditRow descend(const EditRow& row, Index top, Index first, Index value, Index last) {
        const Index lag = blocks_ - 1;
        sweep(row, top, first, last - first + lag, nullptr);
        const int16_t* const steps = below_.data() + lag;
        return {first, std::accumulate(below_.data(), below_.data() + lag, value + height_ + lag),
                std::vector<int8_t>(steps, steps + (last - first))};
    }

    void sweep(const EditRow& row, Index top, Index first, Index steps, int16_t* trace) {
        const Index known = std::min(row.last() - first, steps);
        std::copy_n(row.steps.begin() + (first - row.first), known, above_.data());
        std::fill(above_.data() + known, above_.data() + steps + kBlockRows, 1);
        const int16_t* const letters = row_planes_.data() + size_t(top / kBlockRows) * planes_;
        kernel_(
            {planes_, steps, letters, column_planes_.data() + first + 1, pitch_, above_.data(), below_.data(), trace});
        cells_ += double(steps) * height_;
        job_.tick(8 * size_t(steps));
    }

    void spread_rows(const std::array<uint8_t, kCodes>& ranks) {
        std::vector<uint8_t> letters(rows_);
        std::transform(a_.codes, a_.codes + a_.size, letters.begin(), [&](uint8_t code) { return ranks[code]; });
        row_planes_ = Buffer<int16_t>(size_t(rows_ / kBlockRows) * planes_);
        const auto gathered = [&](Index i, int plane) {  // the product moves one bit of each byte into the highest byte
            return (eight_letters(&letters[i]) >> plane & 0x0101010101010101) * 0x0102040810204080 >> 56;
        };
        for (Index top = 0; top < rows_; top += height_) {
            int16_t* item = row_planes_.data() + size_t(top / kBlockRows) * planes_;
            for (int plane = 0; plane < planes_; ++plane) {
                for (Index i = top + height_; i > top; i -= kBlockRows) {
                    *item++ = int16_t(gathered(i - kBlockRows, plane) | gathered(i - 8, plane) << 8);
                }
            }
        }
    }

    // Letter j is item blocks_ + j of its plane.
    void spread_columns(const std::array<uint8_t, kCodes>& ranks) {
        std::vector<uint8_t> letters(pitch_);
        std::transform(b_.codes, b_.codes + b_.size, letters.begin() + blocks_,
                       [&](uint8_t code) { return ranks[code]; });
        column_planes_ = Buffer<int16_t>(size_t(pitch_) * planes_);
        for (int plane = 0; plane < planes_; ++plane) {
            std::transform(letters.begin(), letters.end(), column_planes_.data() + size_t(plane) * pitch_,
                           [bit = uint8_t(1 << plane)](uint8_t letter) { return letter & bit ? -1 : 0; });
        }
    }

    const Sequence a_, b_;
    void (*const kernel_)(const BitStrip&);
    const Index blocks_, height_, rows_, columns_, pitch_;
    int planes_;
    Buffer<int16_t> row_planes_, column_planes_, above_, below_;
    std::vector<EditRow> tops_;  // the row over each strip
    Job& job_;
    double cells_ = 0;
};

}  // namespace

bool counts_edits(const AffineModel& model, Sequence a, Sequence b) {
    if (std::min(a.size, b.size) < kShortest || model.pieces[0].open != 0) return false;
    const std::optional<Penalties> penalties = penalties_of(model, a, b);
    return penalties && penalties->mismatch == penalties->extend;
}

double edit_nanoseconds(const AffineModel& model, double edits) { return 20 + edits / (4 * blocks_of(model)); }

std::optional<Path> edit_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& whole_job,
                              Effort& effort) {
    const size_t held = EditTable::bytes(a, b);
    if (2 * held + (1 << 20) > whole_job.memory) return std::nullopt;
    Job job = whole_job.without(held);
    EditTable table(model, a, b, job);

    // Where the band is narrow beside the strip's height, a generous guess costs less than a pass along the anchors.
    const Chain chain = anchor_chain(a, b);
    const Index longest = std::max(a.size, b.size);
    const Index guess = Index(1.15 * std::max(1 - chain.likeness, 0.0) * longest) + std::abs(a.size - b.size) + kMargin;
    std::optional<Index> edits = guess < 3 * table.height() ? table.run(guess, trace) : kNoLimit;
    if (edits && *edits > guess) {
        const Index limit =
            std::min({*edits, longest, chain.anchors.empty() ? longest : table.estimate(chain.anchors)});
        edits = table.run(limit, trace);
        ensure(!edits || *edits <= limit, "a pruned pass scores below its own lower bound");
    }
    if (!edits) return std::nullopt;
    const Penalties penalties = *penalties_of(model, a, b);
    const Score score = penalties.score(*edits * penalties.mismatch, a, b);
    std::optional<Path> path = trace ? table.trace(*edits, score) : Path(score, 0, 0);
    effort = {nullptr, table.cells(), true};
    return path;
}

}  // namespace align
