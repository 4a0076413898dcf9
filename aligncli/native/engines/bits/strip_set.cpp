// Myers's (1999) step in every lane at once. The build compiles this once for each instruction set, as ALIGN_ISA.
#include "engines/bits/strip.hpp"
#include "simd/vector.hpp"

namespace align::ALIGN_ISA {
namespace {

using S = Simd<int16_t>;
using V = S::Vector;
constexpr int kBlocks = S::kLanes * kBitDepth;

// Advances a strip. `rises` and `falls` mark the rows that are 1 more, or 1 less, than the cell above (Myers's Pv and
// Mv), and `level` those that equal the cell diagonally before (his D0). The trace receives `rises` and `level`.
template <int Planes, bool Traces>
void sweep(const BitStrip strip) {
    V letters[kBitDepth][Planes], rises[kBitDepth], falls[kBitDepth], across[kBitDepth];
    for (int d = 0; d < kBitDepth; ++d) {
        for (int p = 0; p < Planes; ++p) letters[d][p] = S::load(strip.rows + p * kBlocks + d * S::kLanes);
        const int16_t* const state = strip.state + d * S::kLanes;
        rises[d] = strip.resumes ? S::load(state) : S::splat(-1);
        falls[d] = strip.resumes ? S::load(state + kBlocks) : S::splat(0);
        across[d] = strip.resumes ? S::load(state + 2 * kBlocks) : S::splat(-1);
    }
    for (Index t = 0; t < strip.steps; ++t) {
        ALIGN_UNROLL for (int d = 0; d < kBitDepth; ++d) {
            const V entering =
                S::shift_in(across[d], d + 1 < kBitDepth ? across[d + 1] : S::load_first(strip.above + t));
            V differs = S::splat(0);
            ALIGN_UNROLL for (int p = 0; p < Planes; ++p) {
                differs |= letters[d][p] ^ S::load(strip.columns + p * strip.pitch + t + d * S::kLanes);
            }
            const V fell = V(S::Unsigned(entering) >> 15), rose = S::max(entering, S::splat(0));
            const V free = ~differs | falls[d] | fell;
            const V level = (S::add(free & rises[d], rises[d]) ^ rises[d]) | free;
            V up = falls[d] | ~(level | rises[d]), down = rises[d] & level;
            across[d] = (down >> 15) - (up >> 15);
            up = S::add(up, up) | rose;
            down = S::add(down, down) | fell;
            rises[d] = down | ~(level | up);
            falls[d] = up & level;
            if constexpr (Traces) {
                int16_t* const item = strip.trace + ptrdiff_t(t) * 2 * kBlocks + d * S::kLanes;
                S::store(item, rises[d]);
                S::store(item + kBlocks, level);
            }
        }
        if constexpr (!Traces) strip.below[t] = across[0][0];
    }
    for (int d = 0; d < kBitDepth; ++d) {
        int16_t* const state = strip.state + d * S::kLanes;
        S::store(state, rises[d]);
        S::store(state + kBlocks, falls[d]);
        S::store(state + 2 * kBlocks, across[d]);
    }
}

template <int Planes>
void sweep_planes(const BitStrip& strip) {
    strip.trace ? sweep<Planes, true>(strip) : sweep<Planes, false>(strip);
}

}  // namespace

void sweep_bits(const BitStrip& strip) {
    strip.planes == 2 ? sweep_planes<2>(strip) : sweep_planes<kMostPlanes>(strip);
}

}  // namespace align::ALIGN_ISA
