// A lower bound on the loss still to come after a cell, from where the read's pieces occur.
//
// The rest of an alignment either spoils every piece that is left, or has a first one that it matches
// exactly. Then it spoils those before, and has the gaps that lead to that occurrence's diagonal.
#pragma once

#include "engines/seeds/losses.hpp"

namespace align {

class SeedHeuristic {
public:
    SeedHeuristic(const Losses& losses, const ReadPieces& pieces, const std::vector<Occurrence>& found, Allowance& allowance)
        : deleted(losses.model.least_gaps, 0),
          inserted(losses.least_insertions, 0),
          excess_(losses.model.least_gaps, pieces.spoiling),
          spoiling_(pieces.spoiling),
          count_(pieces.count()),
          most_inserted_(inserted.reach(pieces.all_spoiled())),
          lowest_(count_ + 1),
          allowance_(allowance) {
        for (Index j = 0, piece = 0; j <= losses.b.size; ++j) {
            next_piece_.push_back(piece);
            piece += piece < count_ && pieces.starts[piece] == j;
        }
        allowance.spend(kAnchorWork * found.size());
        anchors_.reserve(found.size());
        for (const auto& [diagonal, piece] : found) anchors_.push_back({diagonal, piece, kHopeless});
        std::sort(anchors_.begin(), anchors_.end(), [](const Anchor& x, const Anchor& y) {
            return std::pair(x.diagonal, x.piece) < std::pair(y.diagonal, y.piece);
        });
        chain();
    }

    const GapFloor deleted, inserted;

    // From any cell of column j.
    Score lowest(Index j) const { return lowest_[next_piece_[j]]; }

    // False only if the rest of every alignment through (i, j) loses more than `room`.
    bool allows(Index i, Index j, Score room) const {
        const Index piece = next_piece_[j], diagonal = i - j;
        if (room < lowest_[piece]) return false;
        if (room >= all_spoiled(piece)) return true;
        bool allowed = false;
        each_anchor(piece, {diagonal, diagonal}, room, [&](const Anchor& anchor) {
            allowed = by_way_of(anchor, piece, diagonal) <= room;
            return !allowed;
        });
        return allowed;
    }

    // Adds spans that cover the rows where an alignment can start. `room` does not pay for spoiling every piece.
    void add_starts(Score room, std::vector<Span>& rows) const {
        allowance_.spend(kStepWork * anchors_.size());
        for (const Anchor& anchor : anchors_) {
            if (base(anchor, 0) <= room) rows.push_back(around(anchor, 0, room));
        }
    }

    // Adds spans that cover the rows of column j where a deletion from one of `sources` can end.
    void add_landings(Span sources, Index j, Score room, std::vector<Span>& rows) const {
        const Index piece = next_piece_[j];
        const Score after = room - deleted(1);
        const auto below = [&](Score later) {
            return Span{sources.first + 1, sources.last + deleted.reach(room - later)};
        };
        if (after < lowest_[piece]) return;
        if (after >= all_spoiled(piece)) rows.push_back(below(all_spoiled(piece)));
        each_anchor(piece, {sources.first - j, sources.last - j}, room, [&](const Anchor& anchor) {
            if (base(anchor, piece) > after) return true;
            allowance_.spend(kSearchWork);
            const Span diagonals = around(anchor, piece, after);
            const Span span = below(base(anchor, piece)).within({diagonals.first + j, diagonals.last + j});
            if (!span.empty()) rows.push_back(span);
            return true;
        });
    }

private:
    static constexpr size_t kAnchorWork = 60, kSearchWork = 30, kStepWork = 3;

    struct Anchor {
        Index diagonal, piece;
        Score rest;  // the bound from its last cell
    };

    Score all_spoiled(Index piece) const { return spoiling_ * (count_ - piece); }
    Score base(const Anchor& anchor, Index piece) const { return spoiling_ * (anchor.piece - piece) + anchor.rest; }

    // A deletion spoils at most one piece, so what it costs beyond that is lost besides.
    Score by_way_of(const Anchor& anchor, Index piece, Index diagonal) const {
        const Index shift = anchor.diagonal - diagonal;
        if (shift <= 0) return std::max(base(anchor, piece), inserted(-shift) + anchor.rest);
        return std::max(base(anchor, piece) + excess_(shift), deleted(shift) + anchor.rest);
    }

    // The diagonals from which by_way_of() may be within `room`, as base() is.
    Span around(const Anchor& anchor, Index piece, Score room) const {
        const Index before = std::min(excess_.reach(room - base(anchor, piece)), deleted.reach(room - anchor.rest));
        return {anchor.diagonal - before, anchor.diagonal + inserted.reach(room - anchor.rest)};
    }

    // Visits those of this piece or later that `room` may reach from these diagonals, while visit() returns true.
    template <class Visit>
    void each_anchor(Index piece, Span diagonals, const Score& room, Visit visit) const {
        const auto first = std::partition_point(anchors_.begin(), anchors_.end(), [&](const Anchor& anchor) {
            return anchor.diagonal < diagonals.first - most_inserted_;
        });
        auto anchor = first;
        for (; anchor != anchors_.end(); ++anchor) {
            const Index shift = anchor->diagonal - diagonals.last;
            if (shift > 0 && (lowest_[piece] + excess_(shift) > room || deleted(shift) > room)) break;
            if (anchor->piece >= piece && !visit(*anchor)) break;
        }
        allowance_.spend(kSearchWork + kStepWork * (anchor - first));
    }

    void chain() {
        std::vector<std::vector<Anchor*>> by_piece(count_);
        for (Anchor& anchor : anchors_) by_piece[anchor.piece].push_back(&anchor);
        for (Index piece = count_ - 1; piece >= 0; --piece) {
            lowest_[piece] = spoiling_ + lowest_[piece + 1];
            for (Anchor* anchor : by_piece[piece]) {
                Score rest = all_spoiled(piece + 1);
                each_anchor(piece + 1, {anchor->diagonal, anchor->diagonal}, rest, [&](const Anchor& next) {
                    rest = std::min(rest, by_way_of(next, piece + 1, anchor->diagonal));
                    return rest > lowest_[piece + 1];
                });
                anchor->rest = rest;
                lowest_[piece] = std::min(lowest_[piece], rest);
            }
        }
    }

    const GapFloor excess_;
    const Score spoiling_;
    const Index count_, most_inserted_;
    std::vector<Index> next_piece_;  // for each column, the first piece that lies wholly after it
    std::vector<Score> lowest_;      // for each piece, the least bound from it on
    std::vector<Anchor> anchors_;    // by diagonal
    Allowance& allowance_;
};

}  // namespace align
