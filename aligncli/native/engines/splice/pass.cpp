#include "engines/splice/pass.hpp"

#include <limits>

namespace align {
namespace {

constexpr int kWorkingPlanes = 5;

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
          segments_((b.size - 1) / lanes_ + 1),
          plane_(size_t(segments_) * lanes_),
          zero_(sizeof(T) == 2 ? std::numeric_limits<T>::max() - costs.most : 0),
          floor_(starts_anywhere_ ? 0 : costs.floor),
          planes_((kWorkingPlanes + costs.pieces.size()) * plane_),
          places_(b.size + 1) {
        for (Index j = 1; j <= b.size; ++j) places_[j] = (j - 1) % segments_ * lanes_ + (j - 1) / segments_;
        std::fill_n(planes_.data(), planes_.size(), held(floor_));
        const auto plane = [&](int number) { return planes_.data() + number * plane_; };
        block_.segments = segments_;
        block_.last = places_[b.size];
        block_.floor = held(floor_);
        block_.delete_first = T(costs.deletion.first), block_.delete_extend = T(costs.deletion.extend);
        block_.insert_first = T(costs.insertion.first), block_.insert_extend = T(costs.insertion.extend);
        block_.pieces = int(costs.pieces.size());
        for (int p = 0; p < block_.pieces; ++p) block_.open[p] = T(costs.pieces[p].open);
        block_.best = plane(0), block_.deleted = plane(1), block_.donors = plane(2);
        block_.arriving = plane(3), block_.highest = plane(4), block_.introns = plane(kWorkingPlanes);
        for (Index j = 1; j <= b.size; ++j) block_.best[places_[j]] = held(edge(j, costs.insertion, ends_.b_start));
    }

    int32_t run(TierMaxima& maxima, Job& job) {
        const bool stops_anywhere = backwards_ ? costs_.ends.local : costs_.ends.stop_anywhere();
        const Index columns = b_.size, blocks = (a_.size - 1) / costs_.block + 1, each = maxima.height / costs_.block;
        int32_t optimum = floor_;
        for (Index step = 0; step < maxima.tiers; ++step) {
            const Index tier = backwards_ ? maxima.tiers - 1 - step : step;
            const Index first = tier * each, count = std::min(each, blocks - first);
            int32_t* const saved = maxima[tier];
            saved[backwards_ ? columns : 0] = left_edge(row_);
            std::fill_n(block_.highest, plane_, block_.floor);
            for (Index k = 0; k < count; ++k) {
                sweep(backwards_ ? first + count - 1 - k : first + k);
                job.tick(size_t(columns) * costs_.block / 2);
            }
            save(saved);
            if (stops_anywhere) optimum = std::max(optimum, *std::max_element(saved, saved + columns + 1));
            if (ends_.a_end) optimum = std::max(optimum, saved[backwards_ ? 0 : columns]);
            job.set_progress(double(step) / maxima.tiers);
        }
        for (Index j = ends_.b_end ? 0 : columns; j <= columns; ++j) {
            optimum = std::max(optimum, j ? block_.best[places_[j]] - zero_ : left_edge(row_));
        }
        return optimum;
    }

private:
    T held(int32_t score) const { return T(score + zero_); }

    int32_t edge(Index length, SpliceCosts::LaneGapCost gap, bool free) const {
        return free || length == 0 ? 0
                                   : int32_t(std::max<Score>(floor_, -gap.first - Score(gap.extend) * (length - 1)));
    }
    int32_t left_edge(Index row) const { return edge(row, costs_.deletion, ends_.a_start); }

    void save(int32_t* __restrict saved) const {
        const T* __restrict const highest = block_.highest;
        const Index* __restrict const places = places_.data();
        const Index columns = b_.size;
        const int32_t zero = zero_;
        if (backwards_) {
            for (Index j = 1; j <= columns; ++j) saved[columns - j] = highest[places[j]] - zero;
        } else {
            for (Index j = 1; j <= columns; ++j) saved[j] = highest[places[j]] - zero;
        }
    }

    const T* scores_of(uint8_t code) {
        Buffer<T>& scores = scores_[code];
        if (!scores.size()) {
            scores = Buffer<T>(plane_);
            std::fill_n(scores.data(), plane_, T(-costs_.cap));
            for (Index j = 1; j <= b_.size; ++j) {
                scores[places_[j]] = T(costs_.matrix[code][b_[backwards_ ? b_.size - j : j - 1]]);
            }
        }
        return scores.data();
    }

    // Blocks are numbered along A, so that both directions price an intron alike.
    void sweep(Index number) {
        const Index first = number * costs_.block, rows = std::min(costs_.block, a_.size - first);
        const T* scores[kSpliceBlockRows];
        T opening[kSpliceBlockRows], closing[kSpliceBlockRows], edge[kSpliceBlockRows + 1];
        edge[0] = held(left_edge(row_));
        for (Index k = 0; k < rows; ++k) {
            const Index i = backwards_ ? first + rows - 1 - k : first + k;
            scores[k] = scores_of(a_[i]);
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
    const Index lanes_, segments_;
    const size_t plane_;
    const int32_t zero_, floor_;
    Buffer<T> planes_;
    std::array<Buffer<T>, kCodes> scores_;
    std::vector<Index> places_;  // of each column in a plane
    SpliceBlock<T> block_{};
    Index row_ = 0;
};

}  // namespace

size_t pass_bytes(Index columns) {
    return (size_t(columns) + 32) * sizeof(int32_t) * (kWorkingPlanes + kIntronPieces + kCodes + 1);
}

int32_t run_pass(const SpliceCosts& costs, const SpliceKernels& kernels, Sequence a, Sequence b, bool backwards,
                 TierMaxima& maxima, Job& job) {
    return costs.narrow ? SplicePass<int16_t>(costs, kernels, a, b, backwards).run(maxima, job)
                        : SplicePass<int32_t>(costs, kernels, a, b, backwards).run(maxima, job);
}

}  // namespace align
