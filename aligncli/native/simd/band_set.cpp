// The kernel for bands of diagonals. The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/band.hpp"
#include "simd/gather.hpp"

namespace align::ALIGN_ISA {

// Runs the recurrence of simd/cells.hpp for one affine piece. A band shifts right by one column in each row, so slot k
// takes its pair from slot k of the row above, its deletion from slot k + 1, and its insertion from its left.
void sweep_band(const DiagonalBandSweep& given) {
    using S = Simd<int8_t>;
    using V = S::Vector;
    constexpr ptrdiff_t kItem = S::kLanes;
    const DiagonalBandSweep band = given;
    const V mismatch = S::splat(band.mismatch), first = S::splat(band.first), extend = S::splat(band.extend);
    const V lowest = S::splat(INT8_MIN), highest = S::splat(INT8_MAX);
    const ptrdiff_t row_bytes = band.width * kItem;

    int8_t *const a = band.letters, *const b = a + (band.rows + 15) * kItem;
    gather_scores<int8_t, 1>(band.a, 0, band.rows, a);
    gather_scores<int8_t, 1>(band.b, 0, band.rows + band.width, b);

    // Item k of `down` is the deletion from slot k into slot k - 1 of the next row.
    int8_t *const down = band.working, *const lifted = down + row_bytes + kItem;
    for (ptrdiff_t k = 0; k < row_bytes; k += kItem)
        S::store(down + k, S::sub_saturating(S::load(band.cells + k), first));
    S::store(down + row_bytes, lowest);

    V border = highest, border_slot = band.origins ? S::load(band.origins) : lowest;
    for (Index i = 0; i < band.rows; ++i) {
        const int8_t* above = band.cells + i * row_bytes;
        int8_t* const row = band.cells + (i + 1) * row_bytes;
        if (i > 0 && i % (1 << band.period_bits) == 0) {
            V best = lowest;
            for (ptrdiff_t k = 0; k < row_bytes; k += kItem) best = S::max(best, S::load(above + k));
            const V lift = S::sub_saturating(highest, best);
            S::store(band.lifts + ((i >> band.period_bits) - 1) * kItem, lift);
            for (ptrdiff_t k = 0; k < row_bytes; k += kItem) {
                S::store(lifted + k, S::add(S::load(above + k), lift));
                S::store(down + k, S::add(S::load(down + k), lift));
            }
            above = lifted;
            border = S::add(border, lift);
        }

        const V own = S::load(a + i * kItem);
        const int8_t* const others = b + i * kItem;
        V insertion = lowest;
        const auto fill = [&](ptrdiff_t k, V pair) {
            const V deletion = S::load(down + k + kItem);
            const V best = S::max(S::max(pair, deletion), insertion), opened = S::sub_saturating(best, first);
            S::store(row + k, best);
            S::store(down + k, S::max(S::sub_saturating(deletion, extend), opened));
            insertion = S::max(S::sub_saturating(insertion, extend), opened);
        };
        const auto pair = [&](ptrdiff_t k) {
            return S::sub_saturating(S::load(above + k), mismatch & ~(own == S::load(others + k)));
        };
        if (band.origins && i < band.width) {
            border = S::sub_saturating(border, S::splat(band.overhang));
            border_slot = S::sub_saturating(border_slot, S::splat(1));
            for (Index slot = 0; slot < band.width; ++slot) {
                const V starts = border_slot == S::splat(int8_t(slot));
                fill(slot * kItem, S::max(pair(slot * kItem), (border & starts) | (lowest & ~starts)));
            }
        } else {
            _Pragma("GCC unroll 2") for (ptrdiff_t k = 0; k < row_bytes; k += kItem) fill(k, pair(k));
        }
    }
}

}  // namespace align::ALIGN_ISA
