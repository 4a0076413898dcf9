// Inter-sequence vectorisation (Rognes 2011) with a traceback: global alignments, one pair to an 8-bit lane, in tiles
// of 16 by 16 cells. It is picked for the pairs of a batch that share sequences and are too divergent for a band of
// diagonals, such as all pairs of a gene family, under one affine cost.
#pragma once

#include <optional>

#include "engines/strips/gotoh.hpp"

namespace align {

struct TiledPair {
    Sequence shared, own;  // pairs that share a sequence point at the same letters
    std::optional<Path>* path;
};

// Tells whether tiles can run this model at all.
bool suits_tiles(const AffineModel& model);

// Gives a path to each pair that is faster in tiles than alone. `transposed` says that the shared sequences are B.
// `cells` counts those visited.
void align_in_tiles(const AffineModel& model, std::vector<TiledPair>& pairs, bool transposed, Job& job, double& cells);

}  // namespace align
