// Anchored alignment with a proof: cuts a long, close pair at aligned pairs that every optimal alignment must have
// (engines/seeds/forced.hpp), and aligns the short segments between them as a batch. It is tried first on long pairs,
// and gives up beyond about 11% of differences. docs/methods/long-pairs.md has the proof.
#pragma once

#include "engines/batch/block.hpp"

namespace align {

struct Split {
    Path path;
    double cells;
    bool by_wavefronts;  // the sequences were so close that wavefronts aligned them whole
};

// A general gap cost with the free ends of the first segment, of the inner ones and of the last.
struct SegmentModels {
    const BoundedModel *first, *inner, *last;
};

// Returns the optimal alignment, or nothing if the sequences differ too much for a split to pay. If `general` is not
// null, it has the costs. With `eagerly`, any pair is tried.
std::optional<Split> align_split(const AffineModel& model, const SegmentModels* general, Sequence a, Sequence b,
                                 bool eagerly, Job& job);

}  // namespace align
