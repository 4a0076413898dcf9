// An upper bound for each of a range of a circle's rotations, from one striped pass (Farrar 2007) of Gotoh's
// recurrence. It is used when bounds on whole ranges of rotations dismiss too few.
// docs/methods/circles.md has the proof.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// Returns, for each of the `count` successive rotations in `a`, an upper bound on the alignments that end after its
// last letter. Returns none if the scores do not fit in 32 bits, or if memory is short.
std::vector<Score> bound_rotations(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index count, Job& job);

}  // namespace align
