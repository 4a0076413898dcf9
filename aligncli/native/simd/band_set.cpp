// The kernels for bands of diagonals. The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/band.hpp"
#include "simd/gather.hpp"

namespace align::ALIGN_ISA {
namespace {

// Runs the recurrence of simd/cells.hpp for one affine piece. A band shifts right by one column in each row, so slot k
// takes its pair from slot k of the row above, its deletion from slot k + 1, and its insertion from its left.
void sweep_penalty_band(const PenaltyBandSweep& given) {
    using S = Simd<int8_t>;
    using V = S::Vector;
    constexpr ptrdiff_t kItem = S::kLanes;
    const PenaltyBandSweep band = given;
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

// The same recurrence, in scores, with costs by side and a floor.
template <int Pieces>
void sweep_score_band(const ScoreBandSweep& given) {
    using S = Simd<int16_t>;
    using V = S::Vector;
    constexpr ptrdiff_t kItem = S::kLanes, kCell = 2 * kItem;
    constexpr int kCodeBits = __builtin_ctz(kCodes);
    const ScoreBandSweep band = given;
    const V floor = S::splat(band.scores.floor), none = floor - BandScores::kDearest;
    V down_first[Pieces], down_extend[Pieces], across_first[Pieces], across_extend[Pieces];
    for (int p = 0; p < Pieces; ++p) {
        down_first[p] = S::splat(band.scores.deletions[p].first);
        down_extend[p] = S::splat(band.scores.deletions[p].extend);
        across_first[p] = S::splat(band.scores.insertions[p].first);
        across_extend[p] = S::splat(band.scores.insertions[p].extend);
    }

    int16_t *const a = band.letters, *const b = a + (band.rows + 7) * kItem;
    gather_scores<int16_t, 1>(band.a, 0, band.rows, a);
    gather_scores<int16_t, 1>(band.b, 0, band.rows + band.width, b);

    const auto down = [&](ptrdiff_t slot, int piece) { return band.working + (slot * Pieces + piece) * kItem; };
    for (int p = 0; p < Pieces; ++p) {
        for (Index k = 0; k < band.width; ++k) S::store(down(k, p), S::load(band.cells + k * kCell) - down_first[p]);
        S::store(down(band.width, p), none);
    }

    for (Index i = 1; i <= band.rows; ++i) {
        int16_t* const row = band.cells + i * (band.width * kCell);
        const int16_t *const above = row - band.width * kCell, *const others = b + (i - 1) * kItem;
        const V own = S::load(a + (i - 1) * kItem), border = S::splat(band.border[i]);
        const V plain = (own & int16_t(kCodes - 1)) < S::splat(band.scores.plain_codes);
        const V match = S::select(plain, S::splat(band.scores.match), S::splat(band.scores.other_match));
        V highest = floor, insertions[Pieces];
        for (V& insertion : insertions) insertion = none;

        const auto fill = [&](ptrdiff_t k, auto near_border) {
            const V other = S::load(others + k * kItem);
            const V score = S::select(own == other, match, S::max(own, other) >> kCodeBits);
            V deletions[Pieces];
            for (int p = 0; p < Pieces; ++p) deletions[p] = S::load(down(k + 1, p));
            V gapped = S::max(deletions[0], insertions[0]);
            for (int p = 1; p < Pieces; ++p) gapped = S::max(gapped, S::max(deletions[p], insertions[p]));
            V best = S::max(S::settled(S::max(S::load(above + k * kCell) + score, floor)), gapped);
            if (near_border) {
                const V there = other == S::splat(ScoreBandSweep::kBorder);
                best = S::select(there, border, best), gapped = S::select(there, border, gapped);
            }
            S::store(row + k * kCell, best);
            S::store(row + k * kCell + kItem, gapped);
            highest = S::max(highest, best);
            for (int p = 0; p < Pieces; ++p) {
                S::store(down(k, p), S::max(deletions[p] - down_extend[p], best - down_first[p]));
                insertions[p] = S::max(insertions[p] - across_extend[p], best - across_first[p]);
            }
        };
        const Index stop = band.reach - i < band.width ? band.reach - i + 1 : band.width;
        Index k = band.least_origin > i ? band.least_origin - i : 0;
        if (k > 0) S::store(row + (k - 1) * kCell, floor);  // the next row starts there
        for (; k <= band.most_origin - i; ++k) fill(k, std::true_type());
        for (; k < stop; ++k) fill(k, std::false_type());
        S::store(band.row_best + (i - 1) * kItem, highest);
    }
}

}  // namespace

void sweep_band(const DiagonalBandSweep& band) {
    if (band.penalties) return sweep_penalty_band(*band.penalties);
    const int pieces = band.scores->scores.pieces;
    if (pieces == BandScores::kMostPieces) return sweep_score_band<BandScores::kMostPieces>(*band.scores);
    pieces == 1 ? sweep_score_band<1>(*band.scores) : sweep_score_band<2>(*band.scores);
}

}  // namespace align::ALIGN_ISA
