// Bound and prune for global alignments with few near-optimal rivals. Gotoh's algorithm under a cheaper, affine cost
// gives a narrow band, and the exact recurrence runs only there. It is tried first for costs that are not made of
// affine pieces. docs/methods/bound-and-prune.md has the proof.
#pragma once

#include "engines/lattice/lattice.hpp"
#include "engines/strips/gotoh.hpp"

namespace align {

// Exact costs with an affine bound. No alignment's exact score, times up / down, exceeds its score under the bound.
struct BoundedModel {
    const GeneralModel* exact;
    const AffineModel* bound;
    Score up, down;

    // Aligns a pair of a batch for which no narrow band was found.
    std::function<Path(Sequence, Sequence, Job&)> otherwise;
};

// Looks for a narrow band that holds all optimal alignments, and returns its exact table. `table` is the bound's, and
// was run with the threshold `swept` to the optimum `upper`. Returns null if many cells lie near that optimum, or the
// exact one is below `swept`.
std::unique_ptr<Lattice> settle_nearby(const BoundedModel& model, AffineTable& table, Score swept, Score upper,
                                       Sequence a, Sequence b, Job& job);

// The same for one optimal alignment, by the stops of the alignments near the bound's optimum. None that ties with the
// exact optimum scores below `least` under the bound. It copes with long gaps that no narrow band could hold.
std::optional<Path> settle_by_stops(const BoundedModel& model, AffineTable& table, Score swept, Score least,
                                    Score upper, Sequence a, Sequence b, Job& job);

// Aligns short pairs one after another.
class BoundedAligner {
public:
    explicit BoundedAligner(const BoundedModel& model) : model_(model) {}

    // Returns the optimal alignment, and adds the cells of the exact table to `cells`.
    Path align(Sequence a, Sequence b, Job& job, double& cells);

private:
    std::unique_ptr<Lattice> settle(Sequence a, Sequence b, Job& job) const;

    const BoundedModel& model_;
    int failures_ = 0;  // in a row
};

}  // namespace align
