// A lower bound on the loss still to come after a cell, which a sweep has found for each block of diagonals.
#pragma once

#include "engines/seeds/losses.hpp"
#include "engines/seeds/tile.hpp"

namespace align {

// Numbers the tiles from the lowest diagonal of the table.
struct DiagonalTiling {
    explicit DiagonalTiling(const Losses& losses) : origin(-losses.b.size), count(of(losses.a.size) + 1) {}

    Index of(Index diagonal) const { return Index((int64_t{diagonal} - origin) / kTileDiagonals); }
    Index first(Index tile) const { return Index(int64_t{tile} * kTileDiagonals + origin); }

    const Index origin, count;
};

// It has the methods of SeedHeuristic. It holds only for the alignments within the limit of its sweep.
class BlockHeuristic {
public:
    struct TileBound {
        Index tile;
        uint8_t least;
        BlockMinima blocks;
    };

    struct ColumnBound {
        std::vector<TileBound> tiles;  // in falling order; no alignment crosses any other
        Score base = 0;                // the loss for which a byte of 0 stands
        Score lowest = kHopeless;
    };

    BlockHeuristic(const Losses& losses, Score unit, std::vector<ColumnBound> columns, Budget& budget)
        : deleted(losses.model.least_gaps, 0),
          tiling_(losses),
          unit_(unit),
          columns_(std::move(columns)),
          least_(lowest(0)),
          budget_(budget) {
        for (Index j = 1; losses.ends.local && j < losses.b.size; ++j) {
            least_ = std::min(least_, losses.clipped(0, j) + lowest(j));
        }
    }

    const GapFloor deleted;

    Score least() const { return least_; }
    Score lowest(Index j) const { return columns_[j].lowest; }

    bool allows(Index i, Index j, Score room) const {
        const ColumnBound& column = columns_[j];
        if (room < column.lowest) return false;
        budget_.spend(kLookUpWork);
        const Index tile = tiling_.of(i - j);
        const auto end = from(column, tile);
        if (end == column.tiles.rend() || end->tile != tile) return false;
        return loss(column, end->blocks[(i - j - tiling_.first(tile)) / kBlockDiagonals]) <= room;
    }

    void add_starts(Index j, Score room, std::vector<Span>& rows) const {
        if (room < lowest(j)) return;
        budget_.spend(kTileWork * columns_[j].tiles.size());
        for (const TileBound& tile : columns_[j].tiles) {
            each_block(tile, j, room, [&](Span block, Score) { rows.push_back(block); });
        }
    }

    void add_landings(Span sources, Index j, Score room, std::vector<Span>& rows) const {
        const ColumnBound& column = columns_[j];
        if (room - deleted(1) < column.lowest) return;
        const auto first = from(column, tiling_.of(sources.first - j));
        auto tile = first;
        for (; tile != column.tiles.rend(); ++tile) {
            const Score after = room - deleted(std::max(tiling_.first(tile->tile) + j - sources.last, 1));
            if (after < column.lowest) break;
            each_block(*tile, j, after, [&](Span block, Score rest) {
                const Span span = block.within({sources.first + 1, sources.last + deleted.reach(room - rest)});
                if (!span.empty()) rows.push_back(span);
            });
        }
        budget_.spend(kLookUpWork + kTileWork * (tile - first));
    }

private:
    static constexpr size_t kLookUpWork = 20, kTileWork = 3;

    Score loss(const ColumnBound& column, uint8_t value) const { return column.base + unit_ * value; }

    // Returns the first tile, in rising order, that is not below this one.
    static std::vector<TileBound>::const_reverse_iterator from(const ColumnBound& column, Index tile) {
        return std::partition_point(column.tiles.rbegin(), column.tiles.rend(),
                                    [&](const TileBound& each) { return each.tile < tile; });
    }

    // Calls visit(rows, bound) for each block whose bound is within `room`.
    template <class Visit>
    void each_block(const TileBound& tile, Index j, Score room, Visit visit) const {
        if (loss(columns_[j], tile.least) > room) return;
        budget_.spend(kLookUpWork * kTileBlocks);
        for (int block = 0; block < kTileBlocks; ++block) {
            const Index row = tiling_.first(tile.tile) + block * kBlockDiagonals + j;
            const Score rest = loss(columns_[j], tile.blocks[block]);
            if (rest <= room) visit(Span{row, row + kBlockDiagonals - 1}, rest);
        }
    }

    const DiagonalTiling tiling_;
    const Score unit_;
    const std::vector<ColumnBound> columns_;
    Score least_;
    Budget& budget_;
};

}  // namespace align
