// A pass over the whole table under SpliceCosts, forwards or backwards.
#pragma once

#include "core/buffer.hpp"
#include "engines/splice/block.hpp"
#include "engines/splice/costs.hpp"

namespace align {

// The highest score of each column in each tier. Tier c is rows c * height to (c + 1) * height, both included.
struct TierMaxima {
    TierMaxima(Index rows, Index columns, Index height)
        : height(height), tiers((rows - 1) / height + 1), width(columns + 1), scores(size_t(tiers) * width) {}

    int32_t* operator[](Index tier) const { return scores.data() + size_t(tier) * width; }
    size_t bytes() const { return scores.size() * sizeof(int32_t); }

    Index height, tiers, width;
    Buffer<int32_t> scores;
};

// Returns the memory that a pass needs besides its maxima.
size_t pass_bytes(Index columns);

// Fills `maxima`, whose tiers are whole blocks, and returns the optimum. Backwards, a score is that of the way to an
// end.
int32_t run_pass(const SpliceCosts& costs, const SpliceKernels& kernels, Sequence a, Sequence b, bool backwards,
                 TierMaxima& maxima, Job& job);

}  // namespace align
