#include "engines/splice/pass.hpp"

#include <limits>

namespace align {
namespace {

constexpr int kWorkingPlanes = 5;
constexpr Index kRowsPerSpan = 128;  // at least, since a change of columns costs as much as many rows

// Rows and columns are counted from where the pass starts. A lane holds a score plus `zero_`.
template <class T>
class SplicePass {
public:
    SplicePass(const SpliceCosts& costs, const SpliceKernels& kernels, Sequence a, Sequence b, bool backwards)
        : costs_(costs),
          kernels_(kernels),
          a_(a),
          b_(b),
          backwards_(backwards),
          ends_(backwards ? costs.ends.reversed() : costs.ends),
          starts_anywhere_(backwards ? costs.ends.stop_anywhere() : costs.ends.local),
          lanes_(kernels.vector_bytes / sizeof(T)),
          zero_(sizeof(T) == 2 ? std::numeric_limits<T>::max() - costs.most : 0),
          floor_(starts_anywhere_ ? 0 : costs.floor) {
        block_.floor = held(floor_);
        block_.delete_first = T(costs.deletion.first), block_.delete_extend = T(costs.deletion.extend);
        block_.insert_first = T(costs.insertion.first), block_.insert_extend = T(costs.insertion.extend);
        block_.pieces = int(costs.pieces.size());
        for (int p = 0; p < block_.pieces; ++p) block_.open[p] = T(costs.pieces[p].open);
    }

    int32_t run(TierMaxima& maxima, Job& job) {
        const bool stops_anywhere = backwards_ ? costs_.ends.local : costs_.ends.stop_anywhere();
        const Index columns = b_.size, blocks = (a_.size - 1) / costs_.block + 1, each = maxima.height / costs_.block;
        int32_t optimum = floor_;
        for (Index step = 0; step < maxima.tiers; ++step) {
            const Index tier = backwards_ ? maxima.tiers - 1 - step : step;
            const Index first = tier * each, count = std::min(each, blocks - first);
            const Span span = maxima.spans[tier];
            move_to(backwards_ ? Span{columns - span.last, columns - span.first} : span);
            int32_t* const saved = maxima[tier];
            if (span_.first == 0) saved[backwards_ ? columns : 0] = left_edge(row_);
            std::fill_n(block_.highest, plane_, block_.floor);
            for (Index k = 0; k < count; ++k) {
                sweep(backwards_ ? first + count - 1 - k : first + k);
                job.tick(plane_ * costs_.block / 2);
            }
            save(saved);
            maxima.highest[tier] = raise_columns(saved, span, maxima.column_highest.data());
            if (stops_anywhere) optimum = std::max(optimum, maxima.highest[tier]);
            if (ends_.a_end && span_.last == columns) optimum = std::max(optimum, saved[backwards_ ? 0 : columns]);
            job.set_progress(double(step) / maxima.tiers);
        }
        for (Index j = ends_.b_end ? span_.first : columns; j <= columns; ++j) {
            optimum = std::max(optimum, j ? block_.best[places_[j - first_]] - zero_ : left_edge(row_));
        }
        return optimum;
    }

private:
    T held(int32_t score) const { return T(score + zero_); }

    int32_t edge(Index length, SpliceCosts::LaneGapCost gap, bool free) const {
        return free || length == 0 ? 0
                                   : int32_t(std::max<Score>(floor_, -gap.first - Score(gap.extend) * (length - 1)));
    }
    int32_t left_edge(Index row) const { return span_.first ? floor_ : edge(row, costs_.deletion, ends_.a_start); }

    // Stripes the planes for other columns. Those that stay keep their scores, and new ones start at the floor.
    void move_to(Span span) {
        if (span.first == span_.first && span.last == span_.last) return;
        const Buffer<T> old_planes = std::move(planes_);
        const std::vector<Index> old_places = std::move(places_);
        const SpliceBlock<T> old = block_;
        const Index old_first = first_, old_last = span_.last;

        span_ = span, first_ = std::max(span.first, 1);
        const Index width = span.last + 1 - first_, segments = (width - 1) / lanes_ + 1;
        plane_ = size_t(segments) * lanes_;
        planes_ = Buffer<T>((kWorkingPlanes + block_.pieces) * plane_);
        std::fill_n(planes_.data(), planes_.size(), held(floor_));
        places_.resize(width);
        for (Index lane = 0, k = 0; k < width; ++lane) {
            for (Index segment = 0; segment < segments && k < width; ++segment) places_[k++] = segment * lanes_ + lane;
        }
        scores_ = {};
        const auto plane = [&](int number) { return planes_.data() + number * plane_; };
        block_.segments = segments;
        block_.last = span.last == b_.size ? places_.back() : -1;
        block_.best = plane(0), block_.deleted = plane(1), block_.donors = plane(2);
        block_.arriving = plane(3), block_.highest = plane(4), block_.introns = plane(kWorkingPlanes);

        for (Index j = first_; row_ == 0 && j <= span.last; ++j) {
            block_.best[places_[j - first_]] = held(edge(j, costs_.insertion, ends_.b_start));
        }
        // The pieces of a vector of columns lie side by side.
        const auto piece_place = [&](Index place) {
            return size_t(place & -lanes_) * old.pieces + (place & (lanes_ - 1));
        };
        for (Index j = std::max(first_, old_first); j <= std::min(span.last, old_last); ++j) {
            const Index from = old_places[j - old_first], to = places_[j - first_];
            block_.best[to] = old.best[from], block_.deleted[to] = old.deleted[from];
            block_.donors[to] = old.donors[from];
            for (int p = 0; p < old.pieces; ++p) {
                block_.introns[piece_place(to) + p * lanes_] = old.introns[piece_place(from) + p * lanes_];
            }
        }
    }

    void save(int32_t* __restrict saved) const {
        const T* __restrict const highest = block_.highest;
        const Index* __restrict const places = places_.data();
        const Index width = Index(places_.size()), first = backwards_ ? b_.size - first_ : first_;
        const int32_t zero = zero_;
        if (backwards_) {
            for (Index k = 0; k < width; ++k) saved[first - k] = highest[places[k]] - zero;
        } else {
            for (Index k = 0; k < width; ++k) saved[first + k] = highest[places[k]] - zero;
        }
    }

    // Raises each column's highest score to that of a tier, and returns the highest of the tier.
    static int32_t raise_columns(const int32_t* __restrict saved, Span span, int32_t* __restrict columns) {
        int32_t highest = INT32_MIN;
        for (Index j = span.first; j <= span.last; ++j) {
            columns[j] = std::max(columns[j], saved[j]);
            highest = std::max(highest, saved[j]);
        }
        return highest;
    }

    const T* scores_of(uint8_t code) {
        Buffer<T>& scores = scores_[code];
        if (!scores.size()) {
            scores = Buffer<T>(plane_);
            std::fill_n(scores.data(), plane_, T(-costs_.cap));
            for (Index j = first_; j <= span_.last; ++j) {
                scores[places_[j - first_]] = T(costs_.matrix[code][b_[backwards_ ? b_.size - j : j - 1]]);
            }
        }
        return scores.data();
    }

    // Returns the scores of letter i of A, which is row k of its block. A banned pair gets the lowest score.
    const T* row_scores(Index i, Index k) {
        const T* const plain = scores_of(a_[i]);
        if (!costs_.bans) return plain;
        const auto banned = costs_.bans->of_letters(i, i + 1);
        if (!banned.size) return plain;
        T* const scores = banned_scores_.reserve(kSpliceBlockRows * plane_) + k * plane_;
        std::copy_n(plain, plane_, scores);
        for (const Bans::Pair& pair : banned) {
            const Index j = backwards_ ? b_.size - pair.second : pair.second + 1;
            if (j >= first_ && j <= span_.last) scores[places_[j - first_]] = T(-costs_.cap);
        }
        return scores;
    }

    // Blocks are numbered along A, so that both directions price an intron alike.
    void sweep(Index number) {
        const Index first = number * costs_.block, rows = std::min(costs_.block, a_.size - first);
        const T* scores[kSpliceBlockRows];
        T opening[kSpliceBlockRows], closing[kSpliceBlockRows], edge[kSpliceBlockRows + 1];
        edge[0] = held(left_edge(row_));
        for (Index k = 0; k < rows; ++k) {
            const Index i = backwards_ ? first + rows - 1 - k : first + k;
            scores[k] = row_scores(i, k);
            (backwards_ ? closing : opening)[k] = T(costs_.opening[i]);
            (backwards_ ? opening : closing)[k] = T(costs_.closing[i]);
            edge[k + 1] = held(left_edge(++row_));
        }
        SpliceBlock<T> block = block_;
        block.rows = rows;
        block.scores = scores, block.opening = opening, block.closing = closing, block.edge = edge;
        if constexpr (sizeof(T) == 2) kernels_.narrow(block);
        if constexpr (sizeof(T) == 4) kernels_.wide(block);
        for (int p = 0; p < block_.pieces; ++p) block_.decay[p] = T(costs_.pieces[p].decay(number));
    }

    const SpliceCosts& costs_;
    const SpliceKernels& kernels_;
    const Sequence a_, b_;
    const bool backwards_;
    const Ends ends_;
    const bool starts_anywhere_;
    const Index lanes_;
    const int32_t zero_, floor_;
    Span span_;        // the columns that are computed
    Index first_ = 1;  // the first of them in the planes, which never hold column 0
    size_t plane_ = 0;
    Buffer<T> planes_, banned_scores_;
    std::array<Buffer<T>, kCodes> scores_;
    std::vector<Index> places_;  // of each column from `first_` on
    SpliceBlock<T> block_{};
    Index row_ = 0;
};

}  // namespace

TierMaxima::TierMaxima(Index rows, Index columns, Index height, const Band* band)
    : height(height),
      tiers((rows - 1) / height + 1),
      width(columns + 1),
      spans(tiers, {0, columns}),
      offsets(tiers),
      highest(tiers),
      column_highest(width, INT32_MIN / 2) {
    const Index together = (kRowsPerSpan - 1) / height + 1;
    size_t size = 0;
    for (Index tier = 0; tier < tiers; ++tier) {
        if (band) {
            const Index top = tier / together * together * height;
            const Span hull = band->hull(top, Index(std::min<int64_t>(int64_t(top) + together * height, rows)));
            // A span has a column besides the first and the last, in whichever direction it is passed.
            spans[tier] = {std::min({hull.first, hull.last, columns - 1}), std::max({hull.first, hull.last, 1})};
        }
        offsets[tier] = size = std::max<size_t>(size, spans[tier].first);
        size += spans[tier].size();
    }
    scores = Buffer<int32_t>(size);
}

size_t pass_bytes(Index columns) {
    return (size_t(columns) + 32) * sizeof(int32_t) *
           (2 * (kWorkingPlanes + kIntronPieces + 1) + kCodes + kSpliceBlockRows);
}

int32_t run_pass(const SpliceCosts& costs, const SpliceKernels& kernels, Sequence a, Sequence b, bool backwards,
                 TierMaxima& maxima, Job& job) {
    return costs.narrow ? SplicePass<int16_t>(costs, kernels, a, b, backwards).run(maxima, job)
                        : SplicePass<int32_t>(costs, kernels, a, b, backwards).run(maxima, job);
}

}  // namespace align
