// The input of the kernel for engines/batch/band.cpp: a pair in each 8-bit lane, each in its own band of diagonals.
#pragma once

#include "simd/kernels.hpp"

namespace align {

// Slot k of row i is column i + k + the lane's first diagonal. A cell holds 127 minus its penalty, plus the lifts so
// far, and saturates at -128. An "item" below is one vector.
struct DiagonalBandSweep {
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

}  // namespace align
