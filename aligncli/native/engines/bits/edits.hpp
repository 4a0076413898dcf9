// Myers's bit-parallel edit distance (1999), with Ukkonen's cutoff (1985). It is picked for global pairs of 1,024
// letters or more, if a mismatch and each gap column cost the same, and the pair is too divergent for wavefronts.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// Tells whether edit_path() can take this pair.
bool counts_edits(const AffineModel& model, Sequence a, Sequence b);

// Estimates the nanoseconds that edit_path() takes for each letter of a pair with this many edits.
double edit_nanoseconds(const AffineModel& model, double edits);

// Returns the optimal alignment, or nothing if memory is short, in which case the strips need less.
std::optional<Path> edit_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job, Effort& effort);

}  // namespace align
