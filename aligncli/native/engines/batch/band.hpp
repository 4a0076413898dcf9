// Banded Gotoh for many short pairs, one to an 8-bit lane. Each pair is computed in a fixed range of diagonals (Ukkonen
// 1985), which is widened until no alignment outside it can be as good. In these files "band" means such a range, and
// not the Band of core/band.hpp. docs/methods/short-pairs.md has the proof.
//
// It is tried first on the pairs of a batch that have a match and a mismatch score, outside local mode.
#pragma once

#include "core/job.hpp"
#include "engines/batch/band_costs.hpp"

namespace align {

struct BandedPair {
    Sequence a, b;
    std::optional<Path>* path;  // receives the optimal alignment, if a band proves it
};

// Gives a path to each pair that a band can prove. `costs` must serve the pairs' letters and lengths, and no sequence
// may be empty. `alone` is the time of a pair on its own, relative to an affine cost. `cells` counts those visited.
void align_in_bands(const BandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells);

}  // namespace align
