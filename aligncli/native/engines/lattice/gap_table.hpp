// The loops over a table of gap costs, which is as long as the longer sequence. Item k is g(k).
#pragma once

#include <optional>

#include "core/costs.hpp"

namespace align {

// Raises costs that are at most `noise` below 0 to 0. Returns the first length whose cost is lower
// or not finite, or else the size, and the highest cost before it.
std::pair<Index, double> settle_costs(Items<double> costs, double noise);

// Whether each cost, times `unit`, is a whole number or above `range`.
bool all_whole(Items<const double> costs, double unit, double range);

// Each cost, held to `cap`, times `unit` and rounded.
void scale_costs(Items<const double> costs, double unit, double cap, Items<Score> table);

// Divides the table by the greatest divisor that it shares with `number`, and returns that.
Score cancel(Items<Score> table, Score number);

void tabulate_pieces(const std::vector<Piece>& pieces, Items<Score> table);

// Lowers each cost to that of another kind of gap plus `extra`, but not below 0. That kind has no length below
// `shortest`. With `or_longer`, no cost then exceeds that of a longer gap.
void lower_costs(Items<Score> table, Items<Score> other, Index shortest, Score extra, bool or_longer);

// The most by which a step of the table exceeds an earlier one. It is 0 if the cost is concave.
Score greatest_rise(GapTable table);

// The pieces whose least is a concave table, the steepest first, or none if there are more than `most`.
std::vector<Piece> pieces_of(GapTable table, size_t most);

// Beyond the first `head` lengths, g(k + length) = g(k) + step.
struct Period {
    Index head, length;
    Score step;

    Index terms() const { return head + length; }
};

constexpr Index kMostPeriodicTerms = 12;

// The one with the fewest terms, if the table has any whose step is not negative.
std::optional<Period> period_of(GapTable table);

// The lengths at the corners of the table's lower hull, from `first` to `last`.
std::vector<Index> lower_hull(GapTable table, Index first, Index last);

// The table in other units: each cost times up / down.
struct ScaledTable {
    GapTable table;
    Score up, down;

    // The highest open with which this extend stays below it from `first` to `last`, or -1 if that is negative.
    Score highest_open(Score extend, Index first, Index last) const;

    // The longest length at which it is not above the piece, or 0.
    Index last_within(Piece piece) const;
};

}  // namespace align
