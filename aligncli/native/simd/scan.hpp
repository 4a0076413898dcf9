// The inner loop of Waterman-Smith-Beyer: the max-plus convolution that `Scan` describes.
#pragma once

#include "simd/vector.hpp"

namespace align::ALIGN_ISA {

// Before AVX-512, x86 has no maximum of 64-bit integers. But positive ones compare as the doubles
// with the same bits do, and a negative one, be it a NaN or not, never compares greater than those.
#if defined(__SSE2__) && !defined(__AVX512BW__)
template <class T>
constexpr bool kComparedAsDoubles = sizeof(T) == 8;
#else
template <class T>
constexpr bool kComparedAsDoubles = false;
#endif

template <class T>
void scan_gaps(const Scan& scan) {
    using S = Simd<T>;
    using V = typename S::Vector;
    typedef double Doubles __attribute__((vector_size(kVectorBytes)));
    using Compared = std::conditional_t<kComparedAsDoubles<T>, Doubles, V>;
    const V bias = S::splat(kComparedAsDoubles<T> ? T(Score{3} << 61) : 0);  // makes every `best` positive

    T* const result = static_cast<T*>(scan.best);
    const T* sources = static_cast<const T*>(scan.sources);
    const T* costs = static_cast<const T*>(scan.costs);
    const ptrdiff_t source_stride = scan.source_stride, cost_step = scan.cost_step;

    Compared best[kScanRows];
    ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) best[c] = Compared(S::load(result + c * scan.best_stride) + bias);
    for (Index t = 0; t < scan.count; ++t) {
        const V source = S::load(sources + t * source_stride) + bias;
        ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) {
            const Compared term = Compared(S::sub(source, S::splat(costs[c * cost_step - t])));
            best[c] = term > best[c] ? term : best[c];
        }
    }
    ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) S::store(result + c * scan.best_stride, V(best[c]) - bias);
}

}  // namespace align::ALIGN_ISA
