// Global alignment where a mismatch and each letter of a gap cost the same: the edit distance, a bit for each cell.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// Whether edit_path() takes this pair.
bool counts_edits(const AffineModel& model, Sequence a, Sequence b);

// Roughly the nanoseconds that it takes for each letter of a pair with so many edits.
double edit_nanoseconds(const AffineModel& model, double edits);

// The alignment that the tie rule prefers. Nothing if the strips would need less memory.
std::optional<Path> edit_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job, Effort& effort);

}  // namespace align
