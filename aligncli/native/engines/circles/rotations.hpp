// An upper bound for each of a range of a circle's rotations, from one striped pass (Farrar 2007) of Gotoh's
// recurrence. It is used when bounds on whole ranges of rotations dismiss too few.
// docs/methods/circles.md has the proof.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// Returns, for each of the `count` successive rotations in `a`, an upper bound on the alignments that end after its
// last letter. A start is charged `tilt` for each letter that it skips; that must be 0 if the start of A is free.
// Returns none if the scores do not fit in 32 bits, or if memory is short.
std::vector<Score> bound_rotations(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index count,
                                   double tilt, Job& job);

// Returns an upper bound for each prefix of A, from the empty one on. It holds for the alignments that start at the
// start of both sequences, and end with that prefix. Returns none in the same cases.
std::vector<Score> bound_prefixes(const AffineModel& model, bool b_may_hang, Sequence a, Sequence b, Job& job);

}  // namespace align
