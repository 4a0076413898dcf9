// Global alignments of pairs that have sequences in common, one pair to an 8-bit lane, however far apart they are.
#pragma once

#include <optional>

#include "engines/strips/gotoh.hpp"

namespace align {

struct TiledPair {
    Sequence shared, own;  // pairs that share a sequence point at the same letters
    std::optional<Path>* path;
};

// Whether the model is one for tiles at all.
bool suits_tiles(const AffineModel& model);

// Gives a path to each pair that is faster so than alone. `transposed` says that the shared sequences are B.
// `cells` counts those visited.
void align_in_tiles(const AffineModel& model, std::vector<TiledPair>& pairs, bool transposed, Job& job, double& cells);

}  // namespace align
