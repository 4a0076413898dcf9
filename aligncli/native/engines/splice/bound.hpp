// Bound and prune for spliced alignment. A forward and a backward striped pass (Farrar 2007), with the real splice
// signals and a lower bound on intron lengths' costs, give the band in which an alignment can reach a score. It is
// picked for introns if the other gaps are affine, and no cost depends on a place or an end.
// docs/methods/introns.md has the
// proof.
#pragma once

#include "engines/splice/pass.hpp"

namespace align {

class SpliceBound {
public:
    // Runs the forward pass. The bound holds under each of the models: see SpliceCosts.
    SpliceBound(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b, Job& job);

    // Returns an upper bound on the optimum.
    Score upper() const { return costs_.unscaled(upper_); }
    size_t bytes() const;

    // Marks the cells that an alignment with this score or more may visit. Returns spans of columns, such that each of
    // those alignments stays within one. In local mode the empty alignment is left out.
    std::vector<Span> mark(Score lowest, Job& job);

    // Returns the band around the marked cells in these columns.
    Band band(Span columns) const;

private:
    void keep_connected(int32_t threshold, bool backwards);
    uint8_t* marks_of(Index tier) const { return marks_.data() + size_t(tier) * forward_.width; }

    const Sequence a_, b_;
    const SpliceCosts costs_;
    const SpliceKernels& kernels_;
    TierMaxima forward_;
    std::optional<TierMaxima> backward_;
    int32_t upper_;
    Buffer<uint8_t> marks_;
    std::vector<Span> marked_;  // in each tier, no mark lies outside
};

// Counts roughly how many distinct 12-mers A and B share.
Index count_shared_kmers(Sequence a, Sequence b);

}  // namespace align
