// A guess at where a good alignment runs, from words that two sequences share. Any alignment
// found there is a lower bound on the optimum; a poor guess costs time, never exactness.
#pragma once

#include <optional>

#include "core/band.hpp"
#include "core/costs.hpp"

namespace align {

// Letter i of A with letter j of B, both from 0.
struct Anchor {
    Index i, j;
};

// The starts of shared words, which rise in both sequences.
struct Chain {
    std::vector<Anchor> anchors;
    Index word;       // their length
    double likeness;  // the share of equal letters that so many suggest
};

Chain anchor_chain(Sequence a, Sequence b, bool few = false);

// Nothing if the sequences share too little for a band to save work.
std::optional<Band> anchored_band(Sequence a, Sequence b, Ends ends);

}  // namespace align
