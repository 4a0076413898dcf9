// Bound and prune for global alignments that have few rivals. docs/method.md has the argument.
#pragma once

#include "engines/lattice/lattice.hpp"
#include "engines/strips/gotoh.hpp"

namespace align {

// No alignment scores more under the exact costs, times up / down, than under the bound.
struct BoundedModel {
    const GeneralModel* exact;
    const AffineModel* bound;
    Score up, down;

    // For the pairs of a block that the bound leaves open.
    std::function<Path(Sequence, Sequence, Job&)> otherwise;
};

// A band that holds all optimal alignments, and its exact table.
struct Settled {
    Band band;
    std::unique_ptr<Lattice> lattice;
};

// `table` is the bound's, run with the threshold `swept` to the optimum `upper`.
// Nothing if many cells lie near that optimum, or if the exact one lies below the threshold.
std::optional<Settled> settle_nearby(const BoundedModel& model, AffineTable& table, Score swept, Score upper,
                                     Sequence a, Sequence b, Job& job);

// Aligns short pairs one after another.
class BoundedAligner {
public:
    explicit BoundedAligner(const BoundedModel& model) : model_(model) {}

    // `cells` counts those of the exact tables.
    Path align(Sequence a, Sequence b, Job& job, double& cells);

private:
    std::optional<Settled> settle(Sequence a, Sequence b, Job& job) const;

    const BoundedModel& model_;
    int failures_ = 0;  // in a row
};

}  // namespace align
