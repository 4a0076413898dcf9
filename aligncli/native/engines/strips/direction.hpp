// The gap costs along one direction of a pair's table: down its columns, or across its rows.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

class Direction {
public:
    // `free_start` and `free_end` say where the sequence may overhang. `side` is null unless costs differ by side.
    Direction(const AffineModel& model, const AffineSide* side, bool reversed, bool free_start, bool free_end)
        : pieces(side ? &side->inner : model.pieces.data()),
          count_(int(model.pieces.size())),
          slope_(side ? side->inner.extend : model.slope()) {
        if (side && !free_start) start_ = reversed ? side->end : side->start;
        if (side && !free_end) end_ = reversed ? side->start : side->end;
        cap_ = start_;
    }

    const Piece* const pieces;  // the affine pieces of inner gaps

    Score gap(Score length) const { return least_cost(Items<const Piece>{pieces, count_}, length); }

    // The lowest cost of a column, and the highest cost of opening, in any inner gap.
    Score slope() const { return slope_; }
    Score open() const { return pieces[count_ - 1].open; }

    // The members below serve only models whose end gaps have costs of their own.
    Score start_gap(Score length) const { return length ? std::min(start_.cost(length), cap_.cost(length)) : 0; }
    Score end_gap(Score length) const { return length ? end_.cost(length) : 0; }
    Score start_slope() const { return start_.extend; }
    Score end_slope() const { return end_.extend; }

    // Caps the cost of start gaps. One that costs `excess` more than an inner gap is on no optimal path anyway.
    void cap_start(Score excess) { cap_ = {open() + excess, slope_}; }

    // Returns the most by which any part of a start gap, of up to `letters`, costs more than slope() for each column.
    Score start_excess(Index letters) const {
        const auto excess = [&](Piece gap) { return gap.open + std::max<Score>(gap.extend - slope_, 0) * letters; };
        return std::min(excess(start_), excess(cap_));
    }

private:
    const int count_;
    const Score slope_;
    Piece start_{}, end_{}, cap_{};
};

}  // namespace align
