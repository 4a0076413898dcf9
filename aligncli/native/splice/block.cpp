#include "splice/block.hpp"

#include <string_view>

namespace align {

namespace avx512 {
extern const SpliceKernels kSpliceKernels;
}
namespace avx2 {
extern const SpliceKernels kSpliceKernels;
}
namespace baseline {
extern const SpliceKernels kSpliceKernels;
}

void SpliceKernels::sweep(const SpliceBlock<int16_t>& block) const { narrow(block); }
void SpliceKernels::sweep(const SpliceBlock<int32_t>& block) const { wide(block); }

const SpliceKernels& splice_kernels([[maybe_unused]] const InstructionSet& set) {
#ifdef ALIGN_X86
    if (set.name == std::string_view("avx512")) return avx512::kSpliceKernels;
    if (set.name == std::string_view("avx2")) return avx2::kSpliceKernels;
#endif
    return baseline::kSpliceKernels;
}

}  // namespace align
