// The wavefront algorithm, WFA (Marco-Sola and others 2021). Its time grows with the square of the differences, and
// hardly with the length. It is tried first on a single global pair under a match score, a mismatch score and one
// affine cost, and gives up once the strips promise to be faster.
#pragma once

#include <optional>

#include "core/penalties.hpp"
#include "engines/strips/gotoh.hpp"

namespace align {

// Restates a scheme as penalties. Returns nothing unless it is global, with a match, a mismatch and one affine cost.
std::optional<Penalties> penalties_of(const AffineModel& model, Sequence a, Sequence b);

// Returns the optimal alignment, or nothing if the scheme has no such penalties or the strips promise to be faster.
std::optional<Path> wavefront_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job,
                                   Effort& effort, double most_entries = 1 << 24);

}  // namespace align
