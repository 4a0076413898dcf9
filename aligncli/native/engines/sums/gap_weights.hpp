// The weight exp(-g(k) / T) of each gap length, in a form that a row of sums can take in few steps.
#pragma once

#include "core/costs.hpp"
#include "engines/sums/extended.hpp"

namespace align {

// Returns the weight of a cost, of which one unit is worth `nats`. A cost that rules a gap out has none.
inline Extended weight_of_cost(Score cost, double nats) {
    return cost >= kForbidden / 2 ? Extended() : Extended::exp(-double(cost) * nats);
}

// Short gaps have their weights listed. A gap that is k + 1 longer than those weighs the sum of share * decay^k over
// the terms of the tail.
struct GapWeights {
    static constexpr double kMostError = 1e-4;  // as a share of the weight, at any length

    // Takes the quickest form that holds up to the length `longest`, and lists at least `listed` lengths.
    GapWeights(GapTable costs, Index shortest, double nats, Index longest, Index listed);

    std::vector<Extended> head;  // from length 1
    std::vector<Extended> decays, shares;
};

}  // namespace align
