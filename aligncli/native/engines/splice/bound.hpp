// Where in the table an alignment with introns can reach a score. docs/method.md has the argument.
#pragma once

#include "engines/splice/pass.hpp"

namespace align {

class SpliceBound {
public:
    // Runs the forward pass. The bound holds under each of the models: see SpliceCosts.
    SpliceBound(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b, Job& job);

    // No alignment scores more.
    Score upper() const { return costs_.unscaled(upper_); }
    size_t bytes() const;

    // Finds the cells that an alignment with this score or more may visit. Returns stretches of columns,
    // of which each such alignment stays within one. In local mode the empty alignment is left out.
    std::vector<Span> mark(Score lowest, Job& job);

    // Of the marked cells in these columns.
    Band band(Span columns) const;

private:
    void keep_connected(int32_t threshold, bool backwards);
    uint8_t* marks_of(Index tier) const { return marks_.data() + size_t(tier) * forward_.width; }

    const Sequence a_, b_;
    const SpliceCosts costs_;
    const SpliceKernels& kernels_;
    BandMaxima forward_;
    std::optional<BandMaxima> backward_;
    int32_t upper_;
    Buffer<uint8_t> marks_;
    std::vector<Span> marked_;  // in each tier, no mark lies outside
};

// Roughly how many of A's words are in B too.
Index shared_words(Sequence a, Sequence b);

}  // namespace align
