// The exact optimum of DNA against a protein, from the cells that a bound leaves alive.
#pragma once

#include "engines/codons/bound.hpp"
#include "engines/codons/trace.hpp"

namespace align {

struct CodonOptimum {
    std::optional<CodonAlignment> alignment;  // none if the optimum is below the cutoff
    double visited = 0;                       // cells of the exact recurrence
};

// Lowers a threshold from the bound until an alignment reaches it, but not below `cutoff`. Without `trace`, only the
// alignment's score has a meaning. The first threshold lies at least `margin` below the bound.
CodonOptimum align_codons(const CodonBound& bound, Score cutoff, bool trace, Job& job, Score margin = 0);

}  // namespace align
