// Global alignments of short pairs, a vector of them at a time. docs/method.md says why they are exact.
#pragma once

#include "engines/batch/band_costs.hpp"
#include "core/job.hpp"

namespace align {

struct BandedPair {
    Sequence a, b;
    std::optional<Path>* path;  // gets the alignment that the tie rule prefers, if a band proves it
};

// The pairs are of letters that `costs` serves, and each sequence has from one letter to as many as its table.
// `alone` is how many times longer than under an affine cost a pair takes on its own. `cells` counts those visited.
void align_in_bands(const BandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells);

}  // namespace align
