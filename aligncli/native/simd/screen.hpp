// Kernels that bound many scores from above, with one pair in each lane. The pairs share the sequence of the rows.
// docs/methods/vector-gotoh.md has the arguments. An "item" below is one vector.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr int kScreenColumns = 16;  // of a step
constexpr int kScreenGroup = 4;     // columns that share their gap state, and rows that share their floor and peak
constexpr int kScreenBand = 32;     // the most rows over which scores are tilted

// A step of an 8-bit screen for local scores under one affine cost. A cell holds `zero` plus its score. If the step is
// tilted, it also holds `extend` for each row of its band and each column of its step that come before it.
struct ScreenStep {
    const uint8_t* rows;  // padded to a multiple of kScreenGroup, with at least one kPadding
    Index row_count;
    uint32_t row_codes;          // a bit for each code in it
    const void* const* letters;  // each lane's next kScreenColumns codes
    const int8_t* matrix;        // kCodes scores for each code of a row, raised by 2 * extend if tilted
    int8_t open, extend, zero;
    int band;             // rows, a multiple of kScreenGroup, or 0 if the step is not tilted
    int8_t* state;        // two items for each row, which it hands to the right
    int8_t* peaks;        // an item with the highest bounds so far, not tilted
    const int8_t* fresh;  // an item with -1 in each lane that starts a new table
};

constexpr int kPieceColumns = 2, kMostLanePieces = 4;

// A step of Gotoh's recurrence in 16-bit lanes, under the least of a few affine pieces.
struct PieceStep {
    const uint8_t* rows;
    Index row_count;
    uint32_t row_codes;
    const int16_t* letters;             // an item for each column, with the code in both bytes of a lane
    const int8_t *low, *high;           // the two bytes of kCodes scores for each code of a row
    int pieces;                         // an even number
    const int16_t *firsts, *extends;    // of each piece: the cost of a gap's first column, and of each other
    int16_t floor;                      // lower scores are raised to it
    int16_t border[1 + kPieceColumns];  // row 0, from the column before the step
    int16_t* state;                     // 1 + pieces items for each row, which it hands to the right
    int16_t *peaks, *bottoms;           // output, an item for each column: its highest score, and its last
};

struct ScreenKernels {
    void (*screen)(const ScreenStep&);
    void (*advance_pieces)(const PieceStep&);
};

}  // namespace align
