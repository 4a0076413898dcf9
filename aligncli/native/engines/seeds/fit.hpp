// Fits a short read B in a long reference A, under any gap cost, without visiting most of the table.
// "A read in a long reference" in docs/method.md has the proof.
#pragma once

#include <optional>

#include "core/costs.hpp"
#include "engines/seeds/reference.hpp"

namespace align {

// A reference may have as many blanks after it as before it. They score 0, so a read hangs over them for free.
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
    const std::vector<Score> least_gaps;  // by class of length
};

struct Fit {
    bool settled = false;      // if not, nothing is known
    std::optional<Path> path;  // the optimum that the tie rule prefers; none if it scores below the floor
    double cells = 0;
};

// Gives up after about `work` nanoseconds, or if the job's memory is too little.
Fit fit_read(const FitModel& model, const Reference& reference, Sequence read, Score floor, double work, Job& job);

}  // namespace align
