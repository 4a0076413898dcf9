// The probability of each pair of letters, from the forward and the backward sums.
#pragma once

#include <string_view>
#include <tuple>

#include "core/buffer.hpp"
#include "core/job.hpp"
#include "engines/sums/corridor.hpp"
#include "engines/sums/model.hpp"

namespace align {

class PairProbabilities {
public:
    using Diagonal = std::tuple<Index, Index, Index>;  // its first pair, and its length

    // Neither sequence may be empty. `simd` names an instruction set.
    PairProbabilities(const SumModel& model, Sequence a, Sequence b, const Corridor& corridor, std::string_view simd,
                      Job& job);

    // Whether doubles lacked the range, so that the sums took the slower numbers.
    bool extended() const { return extended_; }

    // The rows in which the corridor's margin holds weight.
    const std::vector<Index>& strained_rows() const { return strained_; }

    // Returns for each column its pair's probability, or that of its letter being paired with nothing. The path may
    // leave the table, where nothing is paired.
    std::vector<double> of_columns(Index i, Index j, std::string_view cigar) const;

    std::vector<std::tuple<Index, Index, double>> at_least(double least) const;

    // Returns the pairs of the alignment with the greatest sum of probabilities, in order.
    std::vector<Diagonal> best_chain(Job& job) const;

private:
    static constexpr double kCertain = 1 << 30;  // probabilities are held as whole parts of this

    template <class Number, class Loops>
    bool sum(const SumModel& model, Sequence a, Sequence b, const RowSpans& inner, const Loops& loops, Job& job);

    // Returns the parts of the pair that ends at this cell.
    int32_t at(Index i, Index j) const {
        const bool inside = size_t(i) < spans_.size() && j >= spans_[i].first && j <= spans_[i].last;
        return !inside ? 0 : cells_[starts_[i] + (j - spans_[i].first)];
    }

    RowSpans spans_;
    std::vector<size_t> starts_;  // of each row among the cells, and then their number
    Buffer<int32_t> cells_;
    std::vector<int32_t> a_paired_, b_paired_;  // the parts of each row, and of each column
    std::vector<Index> strained_;
    bool extended_ = false;
};

}  // namespace align
