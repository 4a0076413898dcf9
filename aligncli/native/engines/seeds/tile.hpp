// One column's step of the sweep, on a tile of diagonals. Losses are bytes that saturate, and so stay lower bounds.
//
//     onward(d)   = min(rest'(d) + pair(d), inserted(d))        a prime marks the next column
//     inserted(d) = opened'(d - 1) + extension
//     rest(d)     = min(onward(d), min over k of onward(d + k) + deletion(k))
//     opened(d)   = min(rest(d) + opening, inserted(d))
//
// The loops have fixed lengths and no branches, so that the compiler turns them into vectors.
#pragma once

#include <cstring>

#include "core/types.hpp"

namespace align {

constexpr int kBlockLevels = 6, kBlockDiagonals = 1 << kBlockLevels;  // diagonals
constexpr int kTileLevels = 4, kTileBlocks = 1 << kTileLevels, kTileDiagonals = kTileBlocks * kBlockDiagonals;
constexpr uint8_t kSaturated = 255;

using BlockMinima = std::array<uint8_t, kTileBlocks>;

inline uint8_t lesser(uint8_t x, uint8_t y) { return x < y ? x : y; }
inline uint8_t saturating_sum(uint8_t x, uint8_t y) { return lesser(x, uint8_t(~y)) + y; }

template <int Count>
uint8_t least_byte(const uint8_t* values) {
    uint8_t least = kSaturated;
    for (int k = 0; k < Count; ++k) least = lesser(least, values[k]);
    return least;
}

// The losses in a tile and the start of the next, and the least loss of reaching any of them by a deletion.
template <int Width, int Reach>
struct DeletionWindow {
    alignas(64) uint8_t sources[Width + Reach];

    DeletionWindow() { std::memset(buffers_, kSaturated, sizeof buffers_); }

    // Returns, for each place, the least over t < levels of costs[t] plus any of the 2^t sources that follow it.
    const uint8_t* spread(const uint8_t* costs, int levels) {
        const uint8_t* wider = buffers_[2];
        for (int level = levels - 1; level >= 0; --level) {
            widen(sources, costs[level], wider, wider + (1 << level), buffers_[level % 2]);
            wider = buffers_[level % 2];
        }
        return wider + 1;
    }

private:
    static void widen(const uint8_t* __restrict from, uint8_t cost, const uint8_t* __restrict near,
                      const uint8_t* __restrict far, uint8_t* __restrict to) {
#pragma GCC unroll 4
        for (int k = 0; k < Width + Reach; ++k) to[k] = lesser(saturating_sum(from[k], cost), lesser(near[k], far[k]));
    }

    alignas(64) uint8_t buffers_[3][Width + 2 * Reach];  // the last stays saturated
};

// What a column charges. A pair is priced by whether A's letter is equal, another base, or anything else.
struct ColumnCosts {
    uint8_t code, equal, base, other, extension;
    uint8_t rebate;  // is taken off all losses, to keep them small
};

struct SweptTile {
    static constexpr uint8_t kBaseCodes = 4;

    // `opened` starts one diagonal early, with a copy from the tile before.
    uint8_t rest[kTileDiagonals], opened[1 + kTileDiagonals];

    // Takes the pairs and the insertions.
    void advance(const uint8_t* __restrict letters, ColumnCosts costs, uint8_t* __restrict onward,
                 uint8_t* __restrict inserted) const {
        for (int k = 0; k < kTileDiagonals; ++k) {
            const uint8_t unequal = letters[k] < kBaseCodes ? costs.base : costs.other;
            const uint8_t pair = letters[k] == costs.code ? costs.equal : unequal;
            inserted[k] = saturating_sum(opened[k] - costs.rebate, costs.extension);
            onward[k] = lesser(saturating_sum(rest[k] - costs.rebate, pair), inserted[k]);
        }
    }

    // Takes the deletions: short ones for each diagonal, and long ones for each block.
    void finish(const uint8_t* __restrict onward, const uint8_t* __restrict inserted, const uint8_t* __restrict near,
                const BlockMinima& far, uint8_t opening) {
        for (int block = 0; block < kTileBlocks; ++block) {
            const uint8_t distant = far[block];
            for (int within = 0; within < kBlockDiagonals; ++within) {
                const int k = block * kBlockDiagonals + within;
                rest[k] = lesser(lesser(onward[k], near[k]), distant);
                opened[k + 1] = lesser(saturating_sum(rest[k], opening), inserted[k]);
            }
        }
    }
};

}  // namespace align
