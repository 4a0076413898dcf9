// The wavefront algorithm (Marco-Sola and others 2021), for global alignment of nearly equal
// sequences: its time grows with the square of their differences, and hardly with their length.
#pragma once

#include <optional>

#include "core/penalties.hpp"
#include "engines/strips/gotoh.hpp"

namespace align {

// Nothing if the scheme has more than a match score, a mismatch score and one affine piece, or a free end.
std::optional<Penalties> penalties_of(const AffineModel& model, Sequence a, Sequence b);

// The alignment that the tie rule prefers. Nothing without such penalties, or if the strips promise to be faster.
std::optional<Path> wavefront_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job,
                                   Effort& effort, double most_entries = 1 << 24);

}  // namespace align
