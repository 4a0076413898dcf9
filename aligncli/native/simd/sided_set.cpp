// The strip kernels for one affine cost of deletions, and another of insertions.
// The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/sweep.hpp"

namespace align::ALIGN_ISA {

extern const StripKernel kSided[kSidedKernels] = {
    strip_kernel<int8_t, Rule::Differences, kPieceForEachSide, kFrequent>(),
    strip_kernel<int16_t, Rule::Differences, kPieceForEachSide, kRare>(),
    strip_kernel<int16_t, Rule::Absolute, kPieceForEachSide, kRare>(),
    strip_kernel<int32_t, Rule::Absolute, kPieceForEachSide, kRare>(),
    strip_kernel<int64_t, Rule::Absolute, kPieceForEachSide, kRare>(),
};

}  // namespace align::ALIGN_ISA
