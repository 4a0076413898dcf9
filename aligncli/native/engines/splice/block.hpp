// The input of the splice kernel: a block of rows under affine gaps and a bound on introns, with striped columns.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr Index kSpliceBlockRows = 16;  // at most
constexpr int kIntronPieces = 16;

// A plane has `segments` vectors. Lane l of its vector k is column 1 + l * segments + k.
template <class T>
struct SpliceBlock {
    Index rows, segments;
    Index last;  // where the last column of the table lies in a plane, or -1
    T floor;     // no cell scores less
    T delete_first, delete_extend, insert_first, insert_extend;

    int pieces;
    T open[kIntronPieces];   // for an intron that starts in the block before
    T decay[kIntronPieces];  // for one that crosses it

    const T* const* scores;      // for each row, the plane of its letter
    const T *opening, *closing;  // for each row, the cost of an intron that starts, or ends, with its letter
    const T* edge;               // column 0, from the row above the block on

    T* best;      // the row above, and then the last row
    T* deleted;   // the same for deletions
    T* donors;    // the best start of an intron in the block before, and then in this one
    T* introns;   // a plane for each piece
    T* arriving;  // room for a plane
    T* highest;   // is raised to each row's scores, the row above included
};

struct SpliceKernels {
    int vector_bytes;
    void (*narrow)(const SpliceBlock<int16_t>&);
    void (*wide)(const SpliceBlock<int32_t>&);
};

}  // namespace align
