// An upper bound on an alignment's score, from the k-mers of B that A lacks: the q-gram lemma, for any costs.
// It takes linear time, and dismisses the wrong strand of B. docs/methods/strands.md says why it is exact.
#pragma once

#include <functional>

#include "core/costs.hpp"

namespace align {

class KmerBound {
public:
    // No gap costs less than `cheapest_gap`. `b_may_hang` says that letters at B's ends may be left out for free.
    KmerBound(const Matrix& matrix, std::function<Score(Index)> gap, Score cheapest_gap, bool b_may_hang)
        : matrix_(matrix), gap_(std::move(gap)), cheapest_gap_(cheapest_gap), b_may_hang_(b_may_hang) {}

    // Records the k-mers of A, in at most about `memory` bytes. No B may then be longer than `longest_b`.
    void index(Sequence a, Index longest_b, size_t memory);

    struct Ceiling {
        Score score;    // no alignment of B with A scores more
        Index lacking;  // disjoint k-mers of B that A lacks
    };
    Ceiling ceiling(Sequence b) const;

private:
    void price_losses();

    const Matrix& matrix_;
    const std::function<Score(Index)> gap_;
    const Score cheapest_gap_;
    const bool b_may_hang_;

    Index k_ = 0, longest_b_ = 0;
    uint32_t a_letters_ = 0;
    std::vector<uint64_t> present_;      // a bit for each k-mer
    std::array<Score, kCodes> gains_{};  // the most that each letter of B can score
    Score loss_ = 0;                     // the least that an alignment loses for each k-mer that it does not match
};

}  // namespace align
