// Banded Gotoh for many short pairs, one to a lane. Each pair is computed in a fixed range of diagonals (Ukkonen
// 1985), which is widened until no alignment outside it can be as good. In these files "band" means such a range, and
// not the Band of core/band.hpp. docs/methods/short-pairs.md has the proof.
//
// The 8-bit lanes are tried first on the pairs of a batch that have a match and a mismatch score, and run from end to
// end under one gap cost. The 16-bit lanes take every mode, costs by side and end, and ambiguous bases.
#pragma once

#include "core/job.hpp"
#include "engines/batch/band_costs.hpp"
#include "engines/batch/score_band_costs.hpp"

namespace align {

struct BandedPair {
    Sequence a, b;
    std::optional<Path>* path;  // receives the optimal alignment, if a band proves it

    // A lower optimum is of no interest. If 16-bit lanes prove one, they may set `score` to just below this instead.
    Score needed = kUnreachable;
    Score* score = nullptr;
};

// Gives a path to each pair that a band can prove. `costs` must serve the pairs' letters and lengths, and no sequence
// may be empty. `alone` is the time of a pair on its own, relative to an affine cost. `cells` counts those visited.
void align_in_bands(const BandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells);
void align_in_bands(const ScoreBandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells);

}  // namespace align
