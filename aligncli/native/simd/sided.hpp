// The strip kernels for one affine cost of deletions, and another of insertions.
#pragma once

#include "simd/kernels.hpp"

namespace align {

constexpr int kSidedKernels = 5;

// So many, the fastest first. Their costs end with g(1) and extend of a deletion, and then of an insertion.
const StripKernel* sided_kernels(const InstructionSet& set);

}  // namespace align
