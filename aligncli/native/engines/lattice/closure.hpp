// The subadditive closure of a gap cost: the cheapest way to split each length into gaps.
#pragma once

#include "core/job.hpp"

namespace align {

// Returns the last gap of each length's cheapest split. That is the length itself, unless a split saves more than
// `tolerance`. costs[0] is ignored.
std::vector<Index> cheapest_splits(std::vector<Score> costs, Score tolerance, Job& job);

}  // namespace align
