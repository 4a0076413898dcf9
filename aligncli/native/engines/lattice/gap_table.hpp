// The loops over a table of gap costs, which is as long as the longer sequence. Item k is g(k).
#pragma once

#include <optional>

#include "core/costs.hpp"
#include "core/job.hpp"

namespace align {

// Raises costs that are at most `noise` below 0 to 0. Returns the first length whose cost is still negative or not
// finite (or else the size), and the highest cost before that length.
std::pair<Index, double> settle_costs(Items<double> costs, double noise);

// Tells whether each cost, times `unit`, is a whole number or above `range`.
bool all_whole(Items<const double> costs, double unit, double range);

// Fills `table` with each cost, capped at `cap`, times `unit` and rounded.
void scale_costs(Items<const double> costs, double unit, double cap, Items<Score> table);

// Divides the table by the greatest divisor that it shares with `number`, and returns that.
Score cancel(Items<Score> table, Score number);

void tabulate_pieces(const std::vector<Piece>& pieces, Items<Score> table);

// Lowers each cost to that of another kind of gap plus `extra`, but not below 0. That kind has no length below
// `shortest`. With `or_longer`, no cost then exceeds that of a longer gap.
void lower_costs(Items<Score> table, Items<Score> other, Index shortest, Score extra, bool or_longer);

// Returns the last gap of each length's cheapest split. That is the length itself, unless a split saves more than
// `tolerance`. costs[0] is ignored.
std::vector<Index> cheapest_splits(std::vector<Score> costs, Score tolerance, Job& job);

// Returns the most by which a step of the table exceeds an earlier one, which is 0 if the cost is concave.
Score greatest_rise(GapTable table);

// Returns the affine pieces of a concave table, the steepest first, or none if there are more than `most`.
std::vector<Piece> pieces_of(GapTable table, size_t most);

// Beyond the first `head` lengths, g(k + length) = g(k) + step.
struct Period {
    Index head, length;
    Score step;

    Index terms() const { return head + length; }
};

constexpr Index kMostPeriodicTerms = 12;

// Finds the period with the fewest terms whose step is not negative, if the table has one.
std::optional<Period> period_of(GapTable table);

// Returns the lengths at the corners of the table's lower convex hull, from `first` to `last`.
std::vector<Index> lower_hull(GapTable table, Index first, Index last);

// Returns the highest `open` that keeps a piece with this `extend` below the table from `first` to `last`, or -1.
// Here and in last_within(), each cost of the table counts times up / down.
Score highest_open(GapTable table, Score up, Score down, Score extend, Index first, Index last);

// Returns the longest length at which the table is not above a piece, or 0.
Index last_within(GapTable table, Score up, Score down, Score open, Score extend);

}  // namespace align
