// Aligns a long, close pair as many short ones, between pairs of letters that every optimum must have.
#pragma once

#include "engines/batch/block.hpp"

namespace align {

struct Split {
    Path path;
    double cells;
    bool by_wavefronts;  // the two were so close that no split was needed
};

// A general cost under the ends of the first piece, of the inner ones and of the last.
struct PieceModels {
    const BoundedModel *first, *inner, *last;
};

// The alignment that the tie rule prefers, or nothing if the two are too far apart for this to pay.
// If `general` is not null, it has the costs. With `eagerly`, it is tried on any pair.
std::optional<Split> align_split(const AffineModel& model, const PieceModels* general, Sequence a, Sequence b,
                                 bool eagerly, Job& job);

}  // namespace align
