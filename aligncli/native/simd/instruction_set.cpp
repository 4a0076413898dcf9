// The table of kernels. The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/lanes.hpp"
#include "simd/scan.hpp"
#include "simd/sweep.hpp"

#define ALIGN_QUOTE(name) #name
#define ALIGN_NAME(name) ALIGN_QUOTE(name)

namespace align::ALIGN_ISA {

constexpr int kBoundPieces = 6;  // as many as the first bound of engines/pruning.py has

constexpr StripKernel kStripKernels[] = {
    strip_kernel<int8_t, Rule::Differences, 1, kFrequent, kShallow>(),
    strip_kernel<int8_t, Rule::Differences, 1, kCommonest>(),
    strip_kernel<int8_t, Rule::Differences, 2, kFrequent, kShallow>(),
    strip_kernel<int16_t, Rule::Differences, 1, kFrequent>(),
    strip_kernel<int16_t, Rule::Absolute, 1, kCommonest>(),
    strip_kernel<int16_t, Rule::Absolute, 2, kFrequent>(),
    strip_kernel<int16_t, Rule::Differences, kBoundPieces, kFrequent, kShallow>(),
    strip_kernel<int16_t, Rule::Differences, kAnyPieces, kRare>(),
    strip_kernel<int32_t, Rule::Absolute, 1, kFrequent>(),
    strip_kernel<int32_t, Rule::Absolute, kBoundPieces, kRare, kShallow>(),
    strip_kernel<int32_t, Rule::Absolute, kAnyPieces, kRare>(),
    strip_kernel<int32_t, Rule::Differences, kAnyPieces, kRare>(),
    strip_kernel<int64_t, Rule::Strict, 1, kRare>(),
    strip_kernel<int64_t, Rule::Absolute, kAnyPieces, kRare>(),
};

// These are compiled apart, so that the build can use more cores.
extern const StripKernel kSided[kSidedKernels];
void sweep_band(const DiagonalBandSweep&);
void sweep_bits(const BitStrip&);
extern const ScreenKernels kScreenKernels;
extern const SpliceKernels kSpliceKernels;
extern const CodonKernels kCodonKernels;
#ifdef ALIGN_TILES
extern const TileKernels kTileKernels;
constexpr const TileKernels* kTiles = &kTileKernels;
#else
constexpr const TileKernels* kTiles = nullptr;
#endif

extern const InstructionSet kKernels = {
    ALIGN_NAME(ALIGN_ISA),
    kVectorBytes,
    kStripKernels,
    sizeof kStripKernels / sizeof kStripKernels[0],
    scan_gaps<int32_t>,
    scan_gaps<int64_t>,
    LaneKernels::advance,
    &kScreenKernels,
    LaneKernels::sum_rows,
    kSided,
    sweep_band,
    sweep_bits,
    &kSpliceKernels,
    &kCodonKernels,
    kTiles,
};

}  // namespace align::ALIGN_ISA
