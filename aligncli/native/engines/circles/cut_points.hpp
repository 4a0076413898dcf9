// Forced pairs on a circle: aligned pairs that every optimal alignment of every best rotation must have. They are
// proved by the k-mers of B that the circle has in one place or in none. docs/methods/circles.md has the proof.
#pragma once

#include <optional>
#include <string_view>

#include "core/costs.hpp"
#include "core/job.hpp"

namespace align {

struct CircleCosts {
    Matrix matrix;
    std::vector<Piece> pieces;  // a gap costs the least of these, or if there are none, what `table` says
    GapTable table;
    Score margin;  // alignments this close may count as tied
    bool a_may_hang, b_may_hang;

    Score gap(Index length) const { return pieces.empty() ? table[length] : least_cost(pieces, length); }
};

struct CircleLosses;

// Where a circle has each of the disjoint k-mers of B. The caller owns both sequences.
class CircleKmers {
public:
    using Pair = std::pair<Index, Index>;  // a letter of A and one of B, both counted from 0
    using OuterPairs = std::optional<std::pair<Pair, Pair>>;

    CircleKmers(Sequence a, Sequence b, Job& job);

    // Returns the share of the k-mers that the circle has.
    double share() const;

    // Guesses where B lies, from its first and its last k-mer that lie in line with their neighbours.
    OuterPairs likely() const;

    // Returns the first and the last forced pair that lie `inset` letters or more from the ends of B. They are pairs of
    // the given alignment, which may be any alignment of any rotation. Places in A run on past the origin as it does.
    OuterPairs forced(const CircleCosts& costs, Pair start, std::string_view cigar, Index inset) const;

private:
    // For each k-mer whose first letter these losses prove to be in a forced pair, sets its partner in A.
    void prove(const CircleLosses& losses, Pair start, std::string_view cigar, std::vector<Index>& partners) const;

    const Sequence a_, b_;
    Index k_ = 0;
    std::vector<Index> places_;
};

}  // namespace align
