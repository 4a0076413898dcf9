// The input of the codon kernel: some rows of the bound on DNA against a protein, which is computed from the end.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr int kCodonChords = 16;     // at most, for deletions and for introns
constexpr int kInsertionGroup = 3;   // the chords of insertions after the first are run so many at a time
constexpr int kInsertionChords = 7;  // at most
constexpr int kBaseClasses = 5;      // A, C, G, T and any other

// In 32-bit lanes, scores lie within kWideScores of 0, and `never` is twice as far below.
constexpr int32_t kWideScores = 1 << 29, kWideCost = 1 << 26;

// A chord in the units of a lane. Its slope has 32 bits of fraction, and is charged in whole units as it adds up.
struct LaneChord {
    int32_t open;
    uint64_t slope;
};

// What the bases around row i mean. An item by phase is for an intron after so many bases of a codon.
struct CodonRow {
    const void* scores;  // the plane for the codon that starts here

    int32_t opening[3];             // by phase, the donor's cost for a step that starts here
    int32_t closing[3];             // and the acceptor's for one that ends here
    uint8_t next, previous;         // the classes of the two bases beside the row
    uint8_t started[kBaseClasses];  // the amino acid of the next two bases, and a last one of each class
    uint8_t ended[kBaseClasses];    // that of a first base of each class, and the previous two
};

// A plane has `segments` vectors, and a number for each column. Lane l of its vector k is column
// (l + 1) * segments - 1 - k, so that a column depends on the vector before, or else on the lane above.
struct CodonRows {
    const CodonRow* rows;  // from the last to the first
    Index count;
    Index done;  // how many rows came before these
    Index segments;
    Index first_column, last_column;  // where these lie in a plane
    int32_t never;                    // the lowest number of a lane

    int32_t frameshift;
    int deletion_count, insertion_count, intron_count;
    LaneChord deletions[kCodonChords], insertions[kInsertionChords];  // `open` is the cost of one codon or residue
    LaneChord introns[kCodonChords];                                  // the slope is for a whole block
    Index block;                                                      // its rows; no intron is shorter
    int classes;

    const void* profile;  // a plane of scores for each amino acid
    const void* ending;   // the score of stopping in each column
    void* best;           // four planes: the rows take turns
    void* deleted;        // a plane for each frame and chord
    void* jumped;         // room for a plane
    void* landed;         // for each class of intron, the best way on from its end within this block
    void* held;           // a plane for each class of intron and chord
    void* spliced;        // for each class of intron, the best way on from its start within this block
    void* tier;           // is raised to each row
    void* columns;        // and this to `tier`
};

// Each returns the highest number in `tier`.
struct CodonKernels {
    int32_t (*narrow)(const CodonRows&);
    int32_t (*wide)(const CodonRows&);
};

}  // namespace align
