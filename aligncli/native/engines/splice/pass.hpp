// A pass over the table, or a band of it, under SpliceCosts, forwards or backwards.
#pragma once

#include "core/buffer.hpp"
#include "engines/splice/block.hpp"
#include "engines/splice/costs.hpp"

namespace align {

// The highest score of each column in each tier. Tier c is rows c * height to (c + 1) * height, both included.
struct TierMaxima {
    // A band must run from corner to corner. Without one, each tier has all columns.
    TierMaxima(Index rows, Index columns, Index height, const Band* band);

    // Returns a tier's scores by column. Only those in its span exist.
    int32_t* operator[](Index tier) const { return scores.data() + (offsets[tier] - spans[tier].first); }
    size_t bytes() const { return (scores.size() + width + 6 * size_t(tiers)) * sizeof(int32_t); }

    Index height, tiers, width;
    std::vector<Span> spans;
    std::vector<size_t> offsets;
    Buffer<int32_t> scores;
    std::vector<int32_t> highest, column_highest;  // of each tier, and of each column
};

// Returns the memory that a pass needs besides its maxima.
size_t pass_bytes(Index columns);

// Fills `maxima`, whose tiers are whole blocks, and returns the optimum. Backwards, a score is that of the way to an
// end.
int32_t run_pass(const SpliceCosts& costs, const SpliceKernels& kernels, Sequence a, Sequence b, bool backwards,
                 TierMaxima& maxima, Job& job);

}  // namespace align
