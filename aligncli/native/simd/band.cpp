#include "simd/band.hpp"

#include <string_view>

namespace align {

namespace avx512 {
void sweep_band(const BandSweep&);
}
namespace avx2 {
void sweep_band(const BandSweep&);
}
namespace baseline {
void sweep_band(const BandSweep&);
}

BandKernel band_kernel([[maybe_unused]] const InstructionSet& set) {
#ifdef ALIGN_X86
    if (set.name == std::string_view("avx512")) return avx512::sweep_band;
    if (set.name == std::string_view("avx2")) return avx2::sweep_band;
#endif
    return baseline::sweep_band;
}

}  // namespace align
