#include "simd/sided.hpp"

#include <string_view>

namespace align {

namespace avx512 {
extern const StripKernel kSided[kSidedKernels];
}
namespace avx2 {
extern const StripKernel kSided[kSidedKernels];
}
namespace baseline {
extern const StripKernel kSided[kSidedKernels];
}

const StripKernel* sided_kernels([[maybe_unused]] const InstructionSet& set) {
#ifdef ALIGN_X86
    if (set.name == std::string_view("avx512")) return avx512::kSided;
    if (set.name == std::string_view("avx2")) return avx2::kSided;
#endif
    return baseline::kSided;
}

}  // namespace align
