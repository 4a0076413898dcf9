// One pair's costs, rounded to fit vector lanes in such a way that no alignment scores less than it truly does.
#pragma once

#include "engines/lattice/lattice.hpp"

namespace align {

struct SpliceCosts {
    // The models may differ only in their splice signals, of which the cheapest hold. Nothing else may depend on place.
    SpliceCosts(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b);

    struct LaneGapCost {
        int32_t first, extend;
    };

    // An intron costs `open`, and a share of the slope for each whole block between its first and its last letter.
    struct IntronPiece {
        static constexpr int kBits = 16;  // of the slope's fraction
        int32_t open;
        Score slope;

        // Returns the cost of crossing one block. Over any d blocks in a row these sum to d slopes, rounded up or down.
        int32_t decay(Index block) const {
            constexpr Score kOne = Score{1} << kBits;
            return int32_t((slope % kOne * block % kOne + slope) >> kBits);
        }
    };

    Score up, down;  // a true score times up / down is one of these
    Score rounded_up(Score score) const { return -rounded_down(-score); }
    Score rounded_down(Score score) const;
    Score unscaled(Score score) const;  // rounded down

    Ends ends;
    const Bans* bans;
    bool narrow;    // 16 bits hold every number
    int32_t gain;   // of the best pair, or 0
    int32_t most;   // no cell scores more
    int32_t floor;  // a path from this score is never the best
    int32_t cap;    // no cost is higher
    Index block;    // the rows of a block; every intron is longer

    std::array<std::array<int32_t, kCodes>, kCodes> matrix;
    LaneGapCost deletion, insertion;
    std::vector<IntronPiece> pieces;
    std::vector<int32_t> opening, closing;  // by an intron's first, and last, letter

private:
    void fit_introns(const GapCost& intron, Index rows, Score true_cap);

    double ratio_;
};

}  // namespace align
