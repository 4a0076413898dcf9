// Guesses where a good alignment runs, from a chain of k-mers that two sequences share. Any alignment found there is a
// lower bound on the optimum, so a poor guess costs time, but never exactness.
#pragma once

#include <optional>

#include "core/band.hpp"
#include "core/costs.hpp"

namespace align {

// An aligned pair: letter i of A with letter j of B, both counted from 0.
struct Anchor {
    Index i, j;
};

// The starts of shared k-mers, in rising order in both sequences.
struct Chain {
    std::vector<Anchor> anchors;
    Index k;          // the length of the k-mers
    double identity;  // the share of matches that this many anchors suggest
};

Chain anchor_chain(Sequence a, Sequence b, bool few = false);

struct AnchoredBand {
    Band band;
    bool straight;  // between two anchors it has only their diagonals and those between, as suits a repeat
};

// Returns a band around the chain, or nothing if the sequences share too little for a band to save work.
std::optional<AnchoredBand> anchored_band(Sequence a, Sequence b, Ends ends);

}  // namespace align
