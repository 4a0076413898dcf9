// Reads the costs of one pair's gaps, as scheme/compiled/prices.py holds them. Python keeps their memory.
#pragma once

#include "bindings/convert.hpp"

namespace align {

inline GapCost to_gap_cost(nb::handle kind) {
    if (kind.is_none()) return {};
    const auto terms = [&](int k) { return kind[k].is_none() ? nullptr : nb::cast<GapTable>(kind[k]).data; };
    return {nb::cast<GapTable>(kind[0]), terms(1), terms(2), terms(3), nb::cast<Index>(kind[4]),
            nb::cast<bool>(kind[5])};
}

inline SideCosts to_side(nb::handle side) {
    return {to_gap_cost(side[0]), to_gap_cost(side[1]), to_gap_cost(side[2]), to_gap_cost(side[3])};
}

}  // namespace align
