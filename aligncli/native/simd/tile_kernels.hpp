// What each instruction set offers to engines/batch/tiles.cpp. As in kernels.hpp, only plain structs cross this line.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr Index kTile = 16;     // rows, and columns
constexpr int kSlots = 16;      // the scores that a group of as many lanes looks up at once
constexpr int8_t kNoSlot = -1;  // scores 0

// One square of as many tables as a vector has bytes, under the rule of Cell::differences. An item is one vector.
struct Tile {
    int parts;              // 1 or 2. A pair's score is the sum of so many look-ups
    const int8_t* scores;   // `parts` items for each row: each group's scores, by slot
    const int8_t* letters;  // `parts` items for each column: each lane's slot
    int8_t open;
    const int8_t *left, *top;  // two items for each row, and for each column
};

// Whole scores have 32 bits, and those of all lanes lie in this order.
constexpr int whole_place(int lane, int lanes) { return lane % 4 * (lanes / 4) + lane / 4; }

// A lane's prospect at cell (i, j) is a whole score, plus `rate` for each pair that could follow.
// A lane that has no row or no column left has none.
struct Prospects {
    const int32_t *rows, *columns;
    int32_t rate;
    int32_t* least;
};

struct TileKernels {
    // `corner` is the whole score at the top right, and `next` gets that at the bottom right.
    void (*fill)(const Tile&, int8_t* right, int8_t* bottom, const int32_t* corner, int32_t* next);

    // Three items for each cell, row by row: its score after a pair, a step down and a step to the right.
    void (*replay)(const Tile&, int8_t* cells);

    // Whether any lane's prospect is its `least` or more.
    bool (*reaches)(const Prospects&, const int32_t* scores, Index i, Index j);

    // Brings each lane's `least` to within `drop` of its prospect.
    void (*raise)(const Prospects&, const int32_t* scores, Index i, Index j, int32_t drop);
};

}  // namespace align
