// What each instruction set offers to the rest of the core.
//
// Only plain structs and function pointers cross this line. A library template that is instantiated
// in the AVX-512 build could become the one copy that the linker keeps for every processor.
#pragma once

#include <cstddef>
#include <cstdint>

namespace align {

using Score = int64_t;
using Index = int32_t;

constexpr int kCodes = 32;            // letter codes are below this
constexpr int kPadding = kCodes - 1;  // the code of what lies beyond a sequence
constexpr int kMaxPieces = 16;
constexpr int kGatherSteps = 64;     // the most steps whose pair scores are gathered at once
constexpr int kWindowReach = 32000;  // how far from its base a 16-bit score may lie
constexpr int kLaneColumns = 4;
constexpr int kScanRows = 8;  // accumulators of the max-plus scan

// How a cell of Gotoh's recurrence is computed; simd/cells.hpp has each rule.
enum class Rule { Differences, Absolute, Strict };

// The input of a strip kernel: steps [begin, end) along one strip. At step t, row r of the strip computes its column t
// - r. The void pointers lead to numbers of the kernel's lane type.
struct Sweep {
    Index begin, end;
    Index rows, width;  // of the strip
    int pieces;

    void* state;        // what each row hands to the right, then downwards: 1 + pieces fields each
    const void* above;  // the row above the strip, from its first column: 1 + pieces planes
    void* below;        // the strip's last row, in the same layout; may be the same memory
    ptrdiff_t pitch;    // from one plane to the next

    const void* costs;   // match, mismatch, floor, then g(1) and extend of each piece
    const void* scores;  // pair scores from step `begin` on, or null to compare these letters:
    const void* row_letters;
    const void* column_letters;  // column c is item c / depth of plane c % depth
    ptrdiff_t letter_pitch;
    Index first_column;  // the column that lane 0 of the first vector holds at step 0

    void* trace;  // if not null, gets pair, delete and insert values of each cell from `begin` on
    Score base;   // 16-bit absolute scores are modulo 2^16 in memory, and less this in registers and the trace
    Score peak;   // output, for absolute scores: the best score in these steps
};

// A deep strip hides more latency, but takes longer to enter and to leave a narrow band.
// With several pieces a shallow one has work enough to hide it.
constexpr int kShallow = 2, kDeep = 4;

// A strip has lanes * depth rows. Row r lies in vector r % depth, in lane lanes - 1 - r / depth.
struct StripKernel {
    Rule rule;
    int lane_bytes;
    int pieces;  // 0 for any number
    int lanes, depth;
    void (*sweep)(Sweep&);

    // Turns one array of scores for each row, `rows[vector * lanes + lane][step]`, into a vector for each step.
    void (*gather)(const void* const* rows, Index begin, Index end, void* scores);
};

// The input of the max-plus scan. For each c below kScanRows, and each t below count, it sets
//
//     best[c] = max(best[c], sources[t] - costs[c * cost_step - t])
//
// where best[c] and sources[t] are vectors that lie their strides apart.
struct Scan {
    void* best;
    ptrdiff_t best_stride;
    const void* sources;
    ptrdiff_t source_stride;
    const void* costs;
    ptrdiff_t cost_step;
    Index count;
};

// The input of a lane kernel: a few columns of many tables, one in each 8-bit lane. An "item" below is one vector.
struct LaneStep {
    bool local;
    const uint8_t* rows;  // the sequence that the tables share
    Index row_count;
    uint32_t row_codes;     // a bit for each code in it
    const int8_t* letters;  // an item for each column
    int columns;            // outside local mode, up to kLaneColumns
    const int8_t* matrix;   // kCodes scores for each code of a row
    int8_t first, extend;   // the gap cost, in the form that the cell's rule takes
    int8_t* state;          // two items for each row, which it hands to the right
    int8_t* edge;           // simd/lanes.hpp says what each rule keeps here
};

struct DiagonalBandSweep;  // simd/band.hpp
struct BitStrip;           // engines/bits/strip.hpp
struct CodonKernels;       // engines/codons/rows.hpp
struct ScreenKernels;      // simd/screen.hpp
struct SpliceKernels;      // engines/splice/block.hpp
struct TileKernels;        // simd/tile_kernels.hpp

constexpr int kSidedKernels = 5;

struct InstructionSet {
    const char* name;
    int vector_bytes;
    const StripKernel* strip_kernels;  // the fastest first
    int strip_kernel_count;
    void (*scan32)(const Scan&);
    void (*scan64)(const Scan&);
    void (*advance_lanes)(const LaneStep&);
    const ScreenKernels* screen_kernels;

    // Sums the differences down some rows in each lane, and notes the highest that each sum gets.
    void (*sum_lane_rows)(const int8_t* state, Index rows, int8_t tilt, int16_t* sums, int16_t* highest);

    // The kSidedKernels for one affine cost of deletions and another of insertions, the fastest first.
    const StripKernel* sided_kernels;

    void (*sweep_band)(const DiagonalBandSweep&);
    void (*sweep_bits)(const BitStrip&);
    const SpliceKernels* splice_kernels;
    const CodonKernels* codon_kernels;
    const TileKernels* tile_kernels;  // null if the set cannot shuffle bytes
};

}  // namespace align
