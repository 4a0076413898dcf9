// Fits a short read B in a long reference A, under any gap cost. Exact matches of disjoint seeds give a lower bound on
// the loss to come, as in the seed heuristic for A* alignment, and only the cells within a rising limit are computed.
// Where seeds bound the loss too loosely, a sweep gives a closer bound. It is tried first in fit, semiglobal and local
// mode if A is far longer than B. docs/methods/reads.md has the proof.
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

    const Matrix matrix;
    const std::vector<Piece> pieces;
    const GapTable table;
    const Index longest;
    const Score tolerance;  // scores this close are tied: the costs were rounded
    const bool concave;
    const std::vector<Score> least_gaps;  // the least gap cost in each length_class()
};

struct Fit {
    bool settled = false;  // false if the search gave up
    // The optimum that the tie rule prefers, or none if it is below the floor. If the search gave up, any alignment.
    std::optional<Path> path;
    double cells = 0;
};

struct FitRequest {
    bool local;
    bool seeded;  // otherwise all of the table is swept
    Score floor;  // no lower score is of interest
    double work;  // it gives up after about so many nanoseconds
};

// Fits one read. It also gives up if it needs more than the job's memory.
Fit fit_read(const FitModel& model, const Reference& reference, Sequence read, FitRequest request, Job& job);

}  // namespace align
