// The inner loop of Waterman-Smith-Beyer: a max-plus convolution, as `Scan` describes it.
#pragma once

#include "simd/vector.hpp"

namespace align::ALIGN_ISA {

template <class T>
void scan_gaps(const Scan& scan) {
    using S = Simd<T>;
    T* const result = static_cast<T*>(scan.best);
    const T* sources = static_cast<const T*>(scan.sources);
    const T* costs = static_cast<const T*>(scan.costs);
    const ptrdiff_t source_stride = scan.source_stride, cost_step = scan.cost_step;

    typename S::Vector best[kScanRows];
    ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) best[c] = S::load(result + c * scan.best_stride);
    for (Index t = 0; t < scan.count; ++t) {
        const auto source = S::load(sources + t * source_stride);
        ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) {
            best[c] = S::max(best[c], S::sub(source, S::splat(costs[c * cost_step - t])));
        }
    }
    ALIGN_UNROLL for (int c = 0; c < kScanRows; ++c) S::store(result + c * scan.best_stride, best[c]);
}

}  // namespace align::ALIGN_ISA
