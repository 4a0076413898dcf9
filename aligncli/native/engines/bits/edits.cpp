// With D(i, j) as the edit distance of two prefixes,
//
//     D(i, j) = min(D(i-1, j-1) + (a_i != b_j), D(i-1, j) + 1, D(i, j-1) + 1)
//
// Neighbouring cells differ by at most 1, so two bits hold a difference. A cell outside the computed part is taken to
// be as high as its neighbours allow. So no value is too low, and those on optimal paths are exact.
#include "engines/bits/edits.hpp"

#include <deque>
#include <thread>

#include "core/team.hpp"
#include "engines/bits/row.hpp"
#include "engines/bits/strip.hpp"
#include "engines/seeds/anchors.hpp"
#include "engines/strips/problem.hpp"
#include "engines/wavefront/wavefront.hpp"

namespace align {
namespace {

constexpr Index kShortest = 1024;  // letters; fewer leave a strip too empty
constexpr Index kMargin = 32;      // columns beside the anchors
constexpr Index kStride = 2048;    // steps, after which a strip tells the one below
constexpr Index kLimitPerThread = 4 * kStride;
constexpr size_t kAmpleBytes = 192 << 20;

int blocks_of(const AffineModel& model) { return model.kernels->vector_bytes / 2 * kBitDepth; }

// The table of edit distances. Both sequences get the same suffix, which changes no distance, to fill A's last strip.
class EditTable {
public:
    EditTable(const AffineModel& model, Sequence a, Sequence b, Job& job)
        : a_(a),
          b_(b),
          kernel_(model.kernels->sweep_bits),
          blocks_(blocks_of(model)),
          lag_(blocks_ - 1),
          height_(blocks_ * kBlockRows),
          rows_((a.size + height_ - 1) / height_ * height_),
          columns_(b.size + rows_ - a.size),
          pitch_(columns_ + 4 * blocks_),
          job_(job) {
        const uint32_t letters = letters_of(a) | letters_of(b);
        const int count = __builtin_popcount(letters);
        planes_ = count <= 4 ? 2 : kMostPlanes;
        std::array<uint8_t, kCodes> ranks;
        for (int code = 0; code < kCodes; ++code)
            ranks[code] = uint8_t(__builtin_popcount(letters & ((1u << code) - 1)));
        spread_rows(ranks);
        spread_columns(ranks);
    }

    static size_t bytes(Sequence a, Sequence b) { return 2 * size_t(a.size) + (2 * kMostPlanes + 6) * size_t(b.size); }

    Index height() const { return height_; }
    double cells() const { return double(steps_) * height_; }

    // Returns the edits of the best alignment that stays near some anchors.
    Index estimate(const std::vector<Anchor>& anchors) {
        Descent descent(*this, 1, 0);
        auto next = anchors.begin();
        for (Index top = 0; top < rows_; top += height_) {
            const EditRow row = descent.row(top).so_far();
            const Index from = std::clamp(next == anchors.begin() ? 0 : next[-1].j - kMargin, row.first, row.last());
            next = std::find_if(next, anchors.end(), [&](Anchor anchor) { return anchor.i > top + height_; });
            const Index to = next == anchors.end() ? columns_ : std::min(next->j + kMargin, columns_);
            BitSweep sweep{top, from, row.value + row.sum(row.first, from), &job_};
            descend(sweep, row, std::max(to - from, 0) + lag_, true, descent);
        }
        return descent.distance();
    }

    // Returns the distance if it is within `limit`, and otherwise a higher number. Returns nothing if `keep` takes too
    // much memory. Threads take the strips in turn, each some way behind the one above.
    std::optional<Index> run(Index limit, bool keep) {
        const Score affordable = std::min<Score>(limit / kLimitPerThread, job_.memory / 8 / columns_);
        const int threads = int(std::clamp<Score>(affordable, 1, job_.threads));
        Descent descent(*this, threads, std::min(limit, columns_));
        tops_ = std::vector<SavedRow>(keep ? rows_ / height_ : 0);
        run_as_team(threads, descent.over, [&](int worker) {
            for (Index top = worker * height_; top < rows_ && !descent.over; top += threads * height_) {
                if (!follow(top, limit, descent, worker ? nullptr : &job_)) descent.over = true;
                if (!worker) job_.set_progress(double(top) / rows_);
            }
        });
        if (descent.room < 0) return std::nullopt;
        return descent.over ? kNoLimit : descent.distance();
    }

    // Traces back by computing each strip again, from the first column that could lead to the current cell.
    std::optional<Path> trace(Index edits, Score score) {
        Path path(score, a_.size, b_.size);
        Buffer<int16_t> bits;
        while (path.a_start > 0 && path.b_start > 0) {
            const Index top = (path.a_start - 1) / height_ * height_;
            const SavedRow& saved = tops_[top / height_];
            const EditRow row{saved.first, saved.value, saved.steps.data(), Index(saved.steps.size())};
            const Index first = row.first_within(path.b_start - (path.a_start - top), edits).first;
            ensure(first <= std::min(row.last(), path.b_start), "no step leads to a cell of the path");
            const Index steps = path.b_start - first + (path.a_start - 1 - top) / kBlockRows;
            if (const size_t items = size_t(steps) * 2 * blocks_; items > bits.size()) {
                if (4 * items > std::min(kAmpleBytes, job_.memory / 2)) return std::nullopt;
                bits.reserve(items);
            }
            for (BitSweep sweep{top, first, 0, &job_}; sweep.steps < steps;) {
                advance(sweep, row, std::min(steps, sweep.steps + kStride), nullptr, bits.data());
            }
            edits -= walk(path, top, first, bits.data());
        }
        path.prepend(Move::Delete, path.a_start);
        path.prepend(Move::Insert, path.b_start);
        return path;
    }

private:
    struct SavedRow {
        Index first = 0, value = 0;
        std::vector<int8_t> steps;
    };

    // A strip on its way along the columns.
    struct BitSweep {
        Index top, first, value;  // where it starts on the row over it, and that cell's value
        Job* job;                 // null on another thread than the job's
        Index steps = 0;
        int16_t state[3 * kMostBlocks] = {};
    };

    // One pass down the table. Row 0 has `width` steps.
    struct Descent {
        Descent(const EditTable& table, int threads, Index width)
            : table(table), room(std::min(kAmpleBytes, table.job_.memory / 2)) {
            for (int k = 0; k <= threads; ++k) rows.emplace_back(table.columns_, table.lag_);
            std::fill_n(rows[0].steps(), table.lag_ + width, 1);
            rows[0].begin(0, 0, -table.lag_);
            rows[0].grow(table.lag_ + width, true);
        }

        GrowingRow& row(Index index) { return rows[index / table.height_ % rows.size()]; }

        Index distance() {
            const EditRow last = row(table.rows_).so_far();
            return last.last() < table.columns_ ? kNoLimit : last.value + last.sum(last.first, table.columns_);
        }

        const EditTable& table;
        std::deque<GrowingRow> rows;  // used in turn: a thread writes over the one that it read for its last strip
        std::atomic<int64_t> room;    // bytes, for saved rows
        std::atomic<bool> over{false};
    };

    // Traces back to the row above the strip, or to column 0, and returns the edits on the way.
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

    // Computes a strip while the row above it grows. Returns false if the pass should be abandoned.
    bool follow(Index top, Index limit, Descent& descent, Job* job) {
        const GrowingRow& above = descent.row(top);
        const Index aim = top + columns_ - rows_;
        std::optional<BitSweep> sweep;
        for (bool whole = false; !whole;) {
            if (descent.over) return false;
            if (above.is_row(top)) {
                whole = above.whole();
                const EditRow row = above.so_far();
                if (!sweep) {
                    const auto [first, value] = row.first_within(aim, limit);
                    if (first <= row.last()) sweep = BitSweep{top, first, value, job};
                }
                if (sweep && !whole && row.last() - sweep->first >= sweep->steps + kStride) {
                    descend(*sweep, row, sweep->steps + kStride, false, descent);
                    continue;
                }
            }
            if (!whole) std::this_thread::yield();
        }
        if (!sweep) return false;
        const EditRow row = above.so_far();
        const auto [last, last_value] = row.last_within(aim, limit);
        if (!tops_.empty()) {
            if ((descent.room -= last - sweep->first) < 0) return false;
            const int8_t* const steps = row.steps + (sweep->first - row.first);
            tops_[top / height_] = {sweep->first, sweep->value, {steps, steps + (last - sweep->first)}};
        }
        const Index to = Index(std::min<Score>(height_ + (Score(limit) - last_value + last + aim) / 2, columns_));
        descend(*sweep, row, std::max(to - sweep->first + lag_, sweep->steps), true, descent);
        return true;
    }

    // Advances to step `end`, and publishes the strip's last row as it grows.
    void descend(BitSweep& sweep, EditRow row, Index end, bool last, Descent& descent) {
        GrowingRow& below = descent.row(sweep.top + height_);
        do {
            const bool begins = sweep.steps == 0;
            advance(sweep, row, std::min(end, sweep.steps + kStride), below.steps(), nullptr);
            if (begins) below.begin(sweep.top + height_, sweep.first, sweep.value + height_ + lag_);
            below.grow(sweep.steps, last && sweep.steps == end);
        } while (sweep.steps < end);
    }

    // Advances to step `end`, at most kStride steps on. Each step writes to `below`, or else to `trace`.
    void advance(BitSweep& sweep, EditRow row, Index end, int8_t* below, int16_t* trace) {
        const Index begin = sweep.steps, steps = end - begin, column = sweep.first + begin;
        int16_t upper[kStride + kBlockRows], lower[kStride];
        const Index known = std::clamp(row.last() - column, 0, steps);
        if (known) std::copy_n(row.steps + (column - row.first), known, upper);
        std::fill(upper + known, upper + steps + kBlockRows, 1);
        const int16_t* const letters = row_planes_.data() + size_t(sweep.top / kBlockRows) * planes_;
        kernel_({planes_, steps, letters, column_planes_.data() + column + 1, pitch_, upper, lower, sweep.state,
                 begin > 0, trace ? trace + size_t(begin) * 2 * blocks_ : nullptr});
        if (below) std::copy_n(lower, steps, below + begin);
        sweep.steps = end;
        steps_.fetch_add(steps, std::memory_order_relaxed);
        if (sweep.job) sweep.job->tick(8 * size_t(steps));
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

    // Spreads the bits of B's letters over planes, in which letter j is item blocks_ + j.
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
    const Index blocks_, lag_, height_, rows_, columns_, pitch_;
    int planes_;
    Buffer<int16_t> row_planes_, column_planes_;
    std::vector<SavedRow> tops_;  // the row over each strip
    Job& job_;
    std::atomic<int64_t> steps_{0};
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
    const Index guess = Index(1.15 * std::max(1 - chain.identity, 0.0) * longest) + std::abs(a.size - b.size) + kMargin;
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
