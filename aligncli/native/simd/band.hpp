// The input of the kernels for engines/batch/band.hpp: a pair in each lane, each in its own band of diagonals.
#pragma once

#include "simd/kernels.hpp"

namespace align {

// Slot k of row i is column i + k + the lane's first diagonal. An "item" below is one vector.

// In 8-bit lanes, a cell holds 127 minus its penalty, plus the lifts so far, and saturates at -128.
struct PenaltyBandSweep {
    Index rows, width;
    int8_t mismatch, first, extend;  // penalties; `first` is that of a gap of one letter
    int period_bits;                 // after each 2^this rows, every lane is lifted until its best cell is at the top

    const void* const* a;  // for each lane, `rows` letters and 15 more
    const void* const* b;  // for each lane, rows + width + 15 letters from its first diagonal on
    int8_t* letters;       // scratch space for the transposed letters of both

    int8_t* cells;    // `width` items for each row; row 0 is given
    int8_t* working;  // room for 2 * width + 1 items
    int8_t* lifts;    // gets an item for each period but the last

    // If the start of A is free, column 0 loses `overhang` in each row. `origins` is an item: its slot in row 0.
    int8_t overhang;
    const int8_t* origins;  // or null
};

// The costs of 16-bit lanes. A letter is its code plus kCodes times a score, and two unequal letters get the higher of
// their scores. A gap costs the least of its side's pieces.
struct BandScores {
    static constexpr int16_t kRange = 30'000, kDearest = 1000;  // the magnitudes of a cell, and of any one step
    static constexpr int kMostPieces = 4;

    struct Gap {
        int16_t first, extend;
    };

    int16_t plain_codes, match, other_match;  // two equal letters score `match` if their code is plain
    int16_t floor;                            // no cell is lower
    int pieces;                               // 1, 2 or kMostPieces
    Gap deletions[kMostPieces], insertions[kMostPieces];
};

// In 16-bit lanes, a cell is two items: its best score, and the best that ends in a gap.
struct ScoreBandSweep {
    static constexpr int16_t kNoLetter = INT16_MIN, kBorder = INT16_MIN + 1;  // the latter stands in B's column 0

    Index rows, width;
    BandScores scores;

    const void* const* a;  // for each lane, `rows` letters and 7 more
    const void* const* b;  // for each lane, rows + width + 7 letters from its first diagonal on
    int16_t* letters;      // scratch space for the transposed letters of both

    int16_t* cells;     // `width` cells for each row; row 0 is given
    int16_t* working;   // room for pieces * (width + 1) items
    int16_t* row_best;  // gets an item for each row from 1 on

    const int16_t* border;  // the score of column 0 in each row

    // In row 0, the lowest and the highest slot of any lane's column 0, and the highest of its last column. Slots that
    // lie outside every lane's table are left out.
    Index least_origin, most_origin, reach;
};

// One of the two is null.
struct DiagonalBandSweep {
    const PenaltyBandSweep* penalties;
    const ScoreBandSweep* scores;
};

}  // namespace align
