// What the bit-parallel kernel of each instruction set takes.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr int kBlockRows = 16;  // a block is one 16-bit lane, with a bit for each row
constexpr int kBitDepth = 2;    // vectors in a strip
constexpr int kMostBlocks = 32 * kBitDepth;
constexpr int kMostPlanes = 5;  // bits in a letter

// Each block runs one column behind the block above it. Arrays of blocks have the lowest first.
struct BitStrip {
    int planes;
    Index steps;
    const int16_t* rows;     // for each plane, that bit of each block's letters
    const int16_t* columns;  // for each plane, 0 or -1 for each letter, from the lowest block's first
    ptrdiff_t pitch;         // from one plane of columns to the next
    const int16_t* above;    // the differences along the row over the strip, from the highest block's first column
    int16_t* below;          // output: the differences along its last row, from the lowest block's first column
    int16_t* state;          // three arrays of blocks, which the next steps go on from
    bool resumes;            // false for the strip's first steps, which do not read the state
    int16_t* trace;          // if not null, gets two arrays of blocks for each step: see engines/bits/strip_set.cpp
};

}  // namespace align
