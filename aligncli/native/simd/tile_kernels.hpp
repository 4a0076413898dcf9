// What each instruction set offers to engines/batch/tiles.cpp. As in kernels.hpp, only plain structs cross this line.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr Index kTile = 16;     // rows, and columns
constexpr int kSlots = 16;      // how many scores a group of 16 lanes can look up with one shuffle
constexpr int8_t kNoSlot = -1;  // scores 0

// One square of many tables, one in each 8-bit lane, under Rule::Differences. An "item" below is one vector.
struct Tile {
    int parts;              // 1 or 2. A pair's score is the sum of so many look-ups
    const int8_t* scores;   // `parts` items for each row: each group's scores, by slot
    const int8_t* letters;  // `parts` items for each column: each lane's slot
    int8_t open;
    const int8_t *left, *top;  // two items for each row, and for each column
};

// Returns where a lane's 32-bit absolute score lies in an array of those of all lanes.
constexpr int whole_place(int lane, int lanes) { return lane % 4 * (lanes / 4) + lane / 4; }

// An upper bound for each lane at cell (i, j): its absolute score, plus `rate` for each pair that could follow. A lane
// with no row or no column left has no bound.
struct TileBounds {
    const int32_t *rows, *columns;
    int32_t rate;
    int32_t* least;
};

struct TileKernels {
    // Computes a tile. `corner` is the absolute score at its top right, and `next` receives that at its bottom right.
    void (*fill)(const Tile&, int8_t* right, int8_t* bottom, const int32_t* corner, int32_t* next);

    // Writes three items for each cell, row by row: its score after a pair, a step down and a step to the right.
    void (*replay)(const Tile&, int8_t* cells);

    // Tells whether any lane's bound reaches its `least`.
    bool (*reaches)(const TileBounds&, const int32_t* scores, Index i, Index j);

    // Raises each lane's `least` to within `drop` of its bound.
    void (*raise)(const TileBounds&, const int32_t* scores, Index i, Index j, int32_t drop);
};

}  // namespace align
