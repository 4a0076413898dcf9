// The exact recurrence of lattice.hpp for a spliced alignment, in only those cells from which a bound on the rest can
// reach a threshold, as in A* (Hart, Nilsson and Raphael 1968). The rows inside an intron have no such cell, and cost
// nothing. It is tried before the lattice, for one optimum. docs/methods/introns.md has the proof.
#pragma once

#include "engines/splice/bound.hpp"

namespace align {

struct LiveResult {
    bool settled;              // otherwise too many cells were live, or the plain gaps are not exactly affine
    Score score;               // of some alignment, or kUnreachable
    std::optional<Path> path;  // if that score reaches the threshold
    double cells;
};

// Finds the optimum that the tie rule prefers, if it scores `lowest` or more. The bound must hold under the model for
// all such alignments. It gives up after visiting about `most_cells`.
LiveResult align_live_cells(const GeneralModel& model, const SpliceBound& bound, Score lowest, double most_cells,
                            Job& job);

}  // namespace align
