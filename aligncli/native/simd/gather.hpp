// Gathers substitution scores under any matrix. In a strip each lane has its own two letters, so a shuffle cannot look
// them up. But each row's scores lie side by side in the profile of its letter, and transposing a square of them gives
// a vector for each step.
#pragma once

#include "simd/vector.hpp"

namespace align::ALIGN_ISA {

// Transposes steps [begin, end) into `scores`. It works in whole squares, and so may touch 15 steps past `end`.
template <class T, int Depth>
void gather_scores(const void* const* rows, Index begin, Index end, void* scores) {
    using S = Simd<T>;
    constexpr int kSide = S::kGroupLanes;
    for (int r = 0; r < Depth; ++r, rows += S::kLanes) {
        for (Index step = begin; step < end; step += kSide) {
            typename S::Vector square[kSide], next[kSide];
            ALIGN_UNROLL for (int k = 0; k < kSide; ++k) square[k] = S::load_groups(rows + k, step);
            ALIGN_UNROLL for (int round = 1; round < kSide; round *= 2) {
                ALIGN_UNROLL for (int k = 0; k < kSide / 2; ++k) {
                    next[2 * k] = S::template interleave<0>(square[k], square[k + kSide / 2]);
                    next[2 * k + 1] = S::template interleave<1>(square[k], square[k + kSide / 2]);
                }
                ALIGN_UNROLL for (int k = 0; k < kSide; ++k) square[k] = next[k];
            }
            ALIGN_UNROLL for (int k = 0; k < kSide; ++k) {
                S::store(static_cast<T*>(scores) + ((step - begin + k) * Depth + r) * S::kLanes, square[k]);
            }
        }
    }
}

}  // namespace align::ALIGN_ISA
