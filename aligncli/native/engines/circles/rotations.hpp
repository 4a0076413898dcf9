// Upper bounds for a range of a circle's rotations, each of its own, from one pass of Gotoh's recurrence.
// The rows are striped, and insertions are found by a prefix scan. docs/method.md has the argument.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// `a` holds the letters of `count` successive rotations. For each of them, no alignment that ends after its last
// letter scores more than the result says. That is empty if the scores do not fit in 32 bits, or if memory is short.
std::vector<Score> bound_rotations(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index count, Job& job);

}  // namespace align
