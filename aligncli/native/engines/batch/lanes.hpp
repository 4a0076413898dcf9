// Inter-sequence vectorisation, as in SWIPE (Rognes 2011): scores one sequence against many short ones, one to an 8-bit
// lane, without a traceback. It is picked for the pairs of a batch that share a sequence, under one affine cost.
#pragma once

#include "core/buffer.hpp"
#include "engines/strips/problem.hpp"

namespace align {

struct LaneScore {
    Score score = kUnreachable;  // kUnreachable if its lane overflowed, or the pair is faster alone
    Span rows{0, INT32_MAX};     // the window of A that holds the optimal alignment
};

class LaneScorer {
public:
    // `transposed` says that the shared sequence is B. `others` has a bit for each code in the lanes.
    LaneScorer(const AffineModel& model, Sequence shared, uint32_t others, bool transposed, const Job& job);

    // Tells whether the costs fit in 8 bits, and the rows in memory.
    bool usable() const { return usable_; }

    // Scores up to a vector of sequences, or any number in local mode. None may be empty, and the longest comes first.
    // A score below `floor` may be reported as any other score below it.
    std::vector<LaneScore> score(const std::vector<Sequence>& others, Score floor, Job& job);

    // Does the same in local mode, with a floor for each sequence.
    std::vector<LaneScore> score_local(const std::vector<Sequence>& others, const std::vector<Score>& floors, Job& job);

private:
    struct Column {
        std::vector<Score> best;
        std::vector<Index> block;  // the first row of the first block of rows that holds it
    };

    LaneStep prepare(const std::vector<Sequence>& others);
    LaneStep step_over(const int8_t* letters) const;
    void clear();
    void screen(const std::vector<Sequence>& others, const std::vector<Score>& floors, std::vector<LaneScore>& scores,
                Job& job);
    int screen_some(bool tilted, const std::vector<Sequence>& others, const std::vector<Score>& floors,
                    const std::vector<uint32_t>& places, std::vector<LaneScore>& scores, Job& job);
    void score_global(LaneStep step, const std::vector<Sequence>& others, std::vector<LaneScore>& scores, Job& job);
    Column read_column(Index column) const;
    void fill_border(int8_t* fields, Index position, bool free) const;
    Score border(Index position, bool free) const { return free ? 0 : -model_.gap(position); }

    const AffineModel& model_;
    const Sequence shared_;
    const Ends ends_;  // with the shared sequence as A
    const int lanes_;
    const uint32_t row_codes_;
    Score gain_ = 0, loss_ = 0;
    bool usable_;
    int8_t matrix_[kCodes * kCodes];
    Buffer<int8_t> state_, letters_, edge_;
};

}  // namespace align
