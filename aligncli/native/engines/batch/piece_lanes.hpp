// Bounds the scores of one sequence against many from above, with one pair in each 16-bit lane. The cost is the least
// of a few affine pieces, and any ends may be free. A search under a general gap cost is screened this way.
#pragma once

#include "core/buffer.hpp"
#include "engines/strips/problem.hpp"
#include "simd/screen.hpp"

namespace align {

constexpr Score kUnbounded = -kUnreachable;  // the ceiling of a pair about which nothing is known

class PieceLanes {
public:
    // `transposed` says that the shared sequence is B.
    PieceLanes(const AffineModel& model, Sequence shared, bool transposed, const Job& job);

    // Returns a ceiling for each sequence: its score under the model, unless that leaves the range of a lane.
    // Neighbours should have about one length.
    std::vector<Score> ceilings(const std::vector<Sequence>& others, Job& job);

private:
    void run(Items<const Sequence> others, Score* ceilings, Job& job);

    const AffineModel& model_;
    const Sequence shared_;
    const Ends ends_;  // with the shared sequence as A
    const int lanes_, pieces_;
    Score gain_ = 0, loss_ = 0;  // the most that one column adds, and takes away
    bool usable_;
    int8_t low_[kCodes * kCodes], high_[kCodes * kCodes];
    int16_t firsts_[kMostLanePieces], extends_[kMostLanePieces];
    Buffer<int16_t> state_;
};

}  // namespace align
