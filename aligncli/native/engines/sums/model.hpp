// All that decides the weight of an alignment.
#pragma once

#include "core/bans.hpp"
#include "engines/sums/gap_weights.hpp"

namespace align {

struct SumModel {
    Matrix matrix;
    Ends ends;
    double nats;  // what one unit of a score is worth, at the temperature
    SideCosts deletions, insertions;
    const GapWeights *deletion_weights, *insertion_weights, *intron_weights;  // the last may be null
    const Bans* bans;                                                         // or null
};

}  // namespace align
