// The recurrence of lattice.hpp on scattered cells, between which gaps jump. Where long gaps can lie in many places,
// as around a run of N or in a tandem repeat, these are far fewer than the cells of any band.
#pragma once

#include "engines/lattice/lattice.hpp"
#include "engines/strips/gotoh.hpp"

namespace align {

constexpr size_t kBytesPerStop = 64;

// Returns the global alignment that the tie rule prefers, among those that stop only at these cells. They must be
// sorted, and include both corners. Returns nothing if there is none, or if the cost is not concave and a row or column
// has so many stops that a band would be quicker. The cost must depend on the length alone.
std::optional<Path> path_through_stops(const GeneralModel& model, Sequence a, Sequence b,
                                       const std::vector<Stop>& stops, Job& job);

}  // namespace align
