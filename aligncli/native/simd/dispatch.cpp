#include "simd/dispatch.hpp"

namespace align {

namespace avx512 {
extern const InstructionSet kKernels;
}
namespace avx2 {
extern const InstructionSet kKernels;
}
namespace neon {
extern const InstructionSet kKernels;
}
namespace baseline {
extern const InstructionSet kKernels;
}

std::vector<const InstructionSet*> instruction_sets() {
    std::vector<const InstructionSet*> sets;
#ifdef ALIGN_X86
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq")) {
        sets.push_back(&avx512::kKernels);
    }
    if (__builtin_cpu_supports("avx2")) sets.push_back(&avx2::kKernels);
#endif
#ifdef ALIGN_ARM
    sets.push_back(&neon::kKernels);  // every 64-bit Arm processor has it
#endif
    sets.push_back(&baseline::kKernels);
    return sets;
}

}  // namespace align
