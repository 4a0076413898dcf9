// One pass from the read's last letter to its first, in bytes and under costs that lie just below the true ones.
// It skips the tiles that no alignment within a limit can cross, and keeps only the least loss of each block.
#pragma once

#include <memory>

#include "engines/seeds/block_heuristic.hpp"

namespace align {

// A tile, and a lower bound on what an alignment has lost when it gets there.
struct Approach {
    Index tile;
    Score loss;
};

class BackwardSweep {
public:
    static constexpr size_t kTileWork = 500;

    // No gap may have a negative cost.
    BackwardSweep(const Losses& losses, Score limit, Budget& budget)
        : losses_(losses),
          tiling_(losses),
          limit_(limit),
          unit_(losses.typical_mismatch() < 2 * kUnitsPerMismatch ? 1 : losses.typical_mismatch() / kUnitsPerMismatch),
          budget_(budget),
          tiles_(tiling_.count) {
        budget.take(kIndexBytes * tiling_.count);
        price_deletions();
        price_insertions();
    }

    // A bound on the loss before a cell may be this much too high for an alignment that crosses it in an insertion.
    Score overcharge() const { return overcharge_; }

    // approaches(j) returns the tiles to consider in column j, in falling order.
    template <class Approaches>
    BlockHeuristic run(Approaches approaches) {
        std::vector<BlockHeuristic::ColumnBound> columns(losses_.b.size + 1);
        for (Index j = losses_.b.size; j >= 0; --j) {
            fill(j, approaches(j), columns[j]);
            if (j < losses_.b.size) drop_stale(columns[j + 1], j);
            if (columns[j].tiles.empty() && !losses_.ends.local) break;
        }
        budget_.give_back(sizeof(HeldTile) * held_);
        return BlockHeuristic(losses_, unit_, std::move(columns), budget_);
    }

private:
    static constexpr Score kUnitsPerMismatch = 9;
    static constexpr size_t kIndexBytes = 40, kApproachWork = 4;

    struct HeldTile : SweptTile {
        Index column;  // the last that was filled
    };

    // A tile that a long deletion may lead to.
    struct Landing {
        Index tile;
        uint8_t loss;
    };

    uint8_t in_units(Score loss) const { return uint8_t(std::min<Score>(loss / unit_, kSaturated)); }

    // The deletions of each range of lengths all get the least cost of any that is as long or longer.
    void price_deletions() {
        std::vector<Score> least = losses_.model.least_gaps;
        for (size_t number = least.size() - 1; number > 1; --number) {
            least[number - 1] = std::min(least[number - 1], least[number]);
        }
        const auto longer_than = [&](Index length) {
            const size_t number = length_class(length + 1);
            return number < least.size() ? in_units(least[number]) : kSaturated;
        };
        for (int level = 0; level <= kBlockLevels; ++level) by_diagonals_[level] = longer_than((1 << level) / 2);
        for (int level = 0; level <= kTileLevels; ++level) {
            by_blocks_[level] = longer_than(kBlockDiagonals * std::max((1 << level) / 2, 1));
        }
        for (Index apart = 0; apart < tiling_.count; ++apart) {
            by_tiles_.push_back(longer_than(kTileDiagonals * std::max(apart - 1, 1)));
        }
    }

    // Insertions get one affine piece, which touches the cost at the shortest gaps if it can.
    void price_insertions() {
        const auto gap = [&](Index length) { return losses_.model.gap(length); };
        const Index longest = losses_.b.size;
        Score opening = gap(1);
        extension_ = gap(1);
        for (Index k = 2; k <= longest; ++k) {
            extension_ = std::clamp<Score>((gap(k) - gap(1)) / (k - 1), 0, std::min(extension_, gap(k) / k));
        }
        for (Index k = 1; k <= longest; ++k) opening = std::min(opening, gap(k) - extension_ * k);
        opening_ = in_units(opening);
        Score dearest = -kHopeless;  // of the shorter insertions, above the piece's slope
        for (Index k = 1; k <= longest; ++k) {
            overcharge_ = std::max(overcharge_, dearest + opening - (gap(k) - extension_ * k));
            dearest = std::max(dearest, gap(k) - extension_ * k);
        }
    }

    ColumnCosts costs_of(Index j) const {
        const uint8_t own = losses_.b[j];
        ColumnCosts costs{own, kSaturated, kSaturated, kSaturated, in_units(extension_ + losses_.clipped(j, j + 1)), 0};
        for (int code = 0; code < kCodes; ++code) {
            uint8_t& loss = code == own ? costs.equal : code < SweptTile::kBaseCodes ? costs.base : costs.other;
            if (losses_.occurs(code)) loss = lesser(loss, in_units(losses_.pair_with(code, j)));
        }
        return costs;
    }

    void fill(Index j, const std::vector<Approach>& approaches, BlockHeuristic::ColumnBound& column) {
        const bool last = j == losses_.b.size;
        ColumnCosts costs = last ? ColumnCosts{} : costs_of(j);
        costs.rebate = least_;
        column.base = base_ += unit_ * least_;
        const bool may_stop = last || losses_.ends.local;
        const uint8_t stop = may_stop ? in_units(losses_.clipped(j, losses_.b.size) - base_) : kSaturated;
        landings_.clear(), bounds_.clear();
        budget_.spend(kTileWork + kApproachWork * approaches.size());

        for (const auto& [tile, before] : approaches) {
            const Score room = limit_ - before - base_;
            uint8_t distant = stop;
            for (const Landing& landing : landings_) {
                distant = lesser(distant, saturating_sum(landing.loss, by_tiles_[landing.tile - tile]));
            }
            const bool adjoins = !landings_.empty() && landings_.back().tile == tile + 1;
            const uint8_t adjacent = adjoins ? saturating_sum(landings_.back().loss, by_diagonals_[0]) : kSaturated;
            const bool entered = (may_stop || !landings_.empty()) && unit_ * lesser(distant, adjacent) <= room;
            if (!entered && !tiles_[tile] && !(tile && tiles_[tile - 1])) continue;

            budget_.spend(kTileWork);
            advance(tile, j, costs, adjoins);
            finish(tile, j, distant, room);
        }

        least_ = bounds_.empty() ? 0 : kSaturated;
        for (const BlockHeuristic::TileBound& bound : bounds_) least_ = lesser(least_, bound.least);
        if (!bounds_.empty()) column.lowest = base_ + unit_ * least_;
        budget_.take(sizeof bounds_[0] * bounds_.size());
        column.tiles = bounds_;
    }

    // Finds the tile's losses by a pair or an insertion. Those of the tile after it move up, if it `adjoins`.
    void advance(Index tile, Index j, ColumnCosts costs, bool adjoins) {
        uint8_t *const onward = diagonals_.sources, *const minima = blocks_.sources;
        if (adjoins) {
            std::memcpy(onward + kTileDiagonals, onward, kBlockDiagonals);
            std::memcpy(minima + kTileBlocks, minima, kTileBlocks);
        } else {
            std::memset(onward + kTileDiagonals, kSaturated, kBlockDiagonals);
            std::memset(minima + kTileBlocks, kSaturated, kTileBlocks);
        }
        if (!tiles_[tile]) take(tile);
        const HeldTile* const before = tile ? tiles_[tile - 1].get() : nullptr;
        tiles_[tile]->opened[0] = before ? before->opened[kTileDiagonals] : kSaturated;
        if (before) prefetch(*before, tiling_.first(tile - 1) + j);
        tiles_[tile]->advance(letters_from(tiling_.first(tile) + j), costs, onward, inserted_);
        for (int block = 0; block < kTileBlocks; ++block) {
            minima[block] = least_byte<kBlockDiagonals>(onward + block * kBlockDiagonals);
        }
        const uint8_t least = least_byte<kTileBlocks>(minima);
        while (!landings_.empty() && landings_.back().loss >= least) landings_.pop_back();
        landings_.push_back({tile, least});
    }

    // Adds the deletions, and keeps the tile if an alignment that has `room` left to lose may cross it.
    void finish(Index tile, Index j, uint8_t distant, Score room) {
        const uint8_t *const onward = diagonals_.sources, *const minima = blocks_.sources;
        const uint8_t* const by_blocks = blocks_.spread(by_blocks_, kTileLevels + 1);
        BlockMinima far;
        BlockHeuristic::TileBound bound{tile, 0, {}};
        for (int block = 0; block < kTileBlocks; ++block) {
            far[block] = lesser(by_blocks[block], distant);
            const uint8_t from_next = saturating_sum(minima[block + 1], by_diagonals_[0]);
            bound.blocks[block] = lesser(lesser(minima[block], from_next), far[block]);
        }
        bound.least = least_byte<kTileBlocks>(bound.blocks.data());
        if (unit_ * bound.least > room && unit_ * least_byte<kTileDiagonals>(inserted_) > room + overcharge_) {
            return drop(tile);
        }
        const uint8_t source = lesser(landings_.back().loss, minima[kTileBlocks]);
        int levels = 0;
        while (levels <= kBlockLevels && unit_ * (source + by_diagonals_[levels]) <= room) ++levels;
        tiles_[tile]->finish(onward, inserted_, diagonals_.spread(by_diagonals_, levels), far, opening_);
        tiles_[tile]->column = j;
        bounds_.push_back(bound);
    }

    // Tiles are taken in falling order, and their diagonals in rising order, which the processor does not foresee.
    void prefetch(const SweptTile& tile, Index row) const {
        const bool inside = row >= 0 && row <= losses_.a.size - kTileDiagonals;
        for (int k = 0; k < kTileDiagonals; k += kBlockDiagonals) {
            __builtin_prefetch(tile.rest + k), __builtin_prefetch(tile.opened + k);
            if (inside) __builtin_prefetch(losses_.a.codes + row + k);
        }
    }

    // Returns a tile's letters of A. No alignment meets those beyond its ends, so any will do there.
    const uint8_t* letters_from(Index row) {
        const Sequence a = losses_.a;
        if (row >= 0 && row <= a.size - kTileDiagonals) return a.codes + row;
        std::memset(padded_, kBlank, kTileDiagonals);
        const Span rows = Span{row, row + kTileDiagonals - 1}.within({0, a.size - 1});
        if (!rows.empty()) std::memcpy(padded_ + (rows.first - row), a.codes + rows.first, rows.size());
        return padded_;
    }

    void take(Index tile) {
        if (spare_.empty()) {
            budget_.take(sizeof(HeldTile));
            spare_.emplace_back(new HeldTile), ++held_;
        }
        tiles_[tile] = std::move(spare_.back());
        spare_.pop_back();
        std::memset(static_cast<SweptTile*>(tiles_[tile].get()), kSaturated, sizeof(SweptTile));
    }

    void drop(Index tile) { spare_.push_back(std::move(tiles_[tile])); }

    // Drops the tiles of the column after j that column j has not considered.
    void drop_stale(const BlockHeuristic::ColumnBound& after, Index j) {
        for (const BlockHeuristic::TileBound& bound : after.tiles) {
            if (tiles_[bound.tile] && tiles_[bound.tile]->column != j) drop(bound.tile);
        }
    }

    const Losses& losses_;
    const DiagonalTiling tiling_;
    const Score limit_, unit_;
    Budget& budget_;

    uint8_t by_diagonals_[kBlockLevels + 1], by_blocks_[kTileLevels + 1];  // the costs of deletions
    std::vector<uint8_t> by_tiles_;
    uint8_t opening_ = 0;  // of an insertion
    Score extension_ = 0, overcharge_ = 0;

    std::vector<std::unique_ptr<HeldTile>> tiles_, spare_;
    size_t held_ = 0;
    Score base_ = 0;     // the loss for which a byte of 0 stands
    uint8_t least_ = 0;  // in the column that was filled last

    std::vector<Landing> landings_;  // each is nearer than the one before, and loses more
    std::vector<BlockHeuristic::TileBound> bounds_;
    DeletionWindow<kTileDiagonals, kBlockDiagonals> diagonals_;
    DeletionWindow<kTileBlocks, kTileBlocks> blocks_;
    alignas(64) uint8_t inserted_[kTileDiagonals], padded_[kTileDiagonals];
};

}  // namespace align
