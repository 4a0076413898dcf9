// Bound and prune in one call, for global alignments of short pairs. docs/method.md has the argument.
#pragma once

#include "lattice/lattice.hpp"
#include "strips/gotoh.hpp"

namespace align {

// No alignment scores more under the true costs, times up / down, than under this model.
struct Bound {
    const AffineModel* model;
    Score up, down;
};

struct BoundedModel {
    const GeneralModel* exact;
    std::vector<Bound> bounds;  // the cheapest first; the next is tried where one leaves too many cells
};

// Without `trace`, only its score is set. `cells` counts those of the exact tables.
Path bounded_path(const BoundedModel& model, Sequence a, Sequence b, bool trace, Job& job, double& cells);

}  // namespace align
