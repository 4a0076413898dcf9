// Fits a short read B in a long reference A, under any gap cost. Exact matches of disjoint seeds give a lower bound on
// the loss to come, as in the seed heuristic for A* alignment, and only the cells within a rising limit are computed.
// It is tried first in fit and semiglobal mode if A is far longer than B. docs/methods/reads.md has the proof.
#pragma once

#include <optional>

#include "core/costs.hpp"
#include "engines/seeds/reference.hpp"

namespace align {

// The code of the blanks that may pad both ends of a reference equally. They score 0, so a read overhangs for free.
constexpr uint8_t kBlank = kPadding - 1;

struct FitModel {
    // A gap costs the least of `pieces` or, if there are none, what `table` says. No gap is longer than `longest`.
    FitModel(const Matrix& matrix, std::vector<Piece> pieces, GapTable table, Index longest, Score tolerance,
             bool concave);

    Score gap(Index length) const { return pieces.empty() ? table[length] : least_cost(pieces, length); }

    static constexpr Ends ends{false, true, true, false, false};
    const Matrix matrix;
    const std::vector<Piece> pieces;
    const GapTable table;
    const Index longest;
    const Score tolerance;  // scores this close are tied: the costs were rounded
    const bool concave;
    const std::vector<Score> least_gaps;  // the least gap cost in each length_class()
};

struct Fit {
    bool settled = false;      // false if the search gave up
    std::optional<Path> path;  // the optimum that the tie rule prefers; none if it scores below the floor
    double cells = 0;
};

// Fits one read. It gives up after about `work` nanoseconds, or if it needs more than the job's memory.
Fit fit_read(const FitModel& model, const Reference& reference, Sequence read, Score floor, double work, Job& job);

}  // namespace align
