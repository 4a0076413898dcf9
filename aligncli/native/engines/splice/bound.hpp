// Bound and prune for spliced alignment. A backward striped pass (Farrar 2007), with the real splice signals and a
// lower bound on the costs of intron lengths, bounds the rest of an alignment from each cell. With a forward pass as
// well, it gives the band in which an alignment can reach a score. It is picked for introns if the other gaps are
// affine, and no cost depends on a place or an end. docs/methods/introns.md has the proof.
#pragma once

#include "engines/splice/pass.hpp"

namespace align {

class SpliceBound {
public:
    // Runs the backward pass. The bound holds under each of the models: see SpliceCosts. With a band, which must run
    // from corner to corner, it holds only for the alignments within that band, and mark() must not be called.
    SpliceBound(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b, Job& job,
                const Band* band = nullptr);

    const Sequence a, b;

    // Returns an upper bound on the optimum.
    Score upper() const { return costs_.unscaled(upper_); }
    size_t bytes() const;

    // Returns the bounds on the way from each cell to an end, in the units of the lanes.
    const TierMaxima& rest() const { return backward_; }

    // Converts such a bound to a true score, quickly and never to less than it is worth.
    Score at_most(int32_t score) const { return Score(score * (score < 0 ? unit_low_ : unit_high_)); }

    // Marks the cells that an alignment with this score or more may visit. Returns spans of columns, such that each of
    // those alignments stays within one. In local mode the empty alignment is left out.
    std::vector<Span> mark(Score lowest, Job& job);

    // Returns the band around the marked cells in these columns.
    Band band(Span columns) const;

private:
    void keep_connected(int32_t threshold, bool backwards);
    uint8_t* marks_of(Index tier) const { return marks_.data() + size_t(tier) * backward_.width; }

    const SpliceCosts costs_;
    const SpliceKernels& kernels_;
    const double unit_low_, unit_high_;  // a little below and above the true score of one unit
    TierMaxima backward_;
    std::optional<TierMaxima> forward_;
    int32_t upper_;
    Buffer<uint8_t> marks_;
    std::vector<Span> marked_;  // in each tier, no mark lies outside
};

// Counts roughly how many distinct 12-mers A and B share.
Index count_shared_kmers(Sequence a, Sequence b);

}  // namespace align
