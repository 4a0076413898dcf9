// The kernels of simd/screen.hpp. The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/screen.hpp"
#include "simd/vector.hpp"

namespace align::ALIGN_ISA {
namespace {

// Each group of columns shares its gap states.
// No sum saturates, since many processors add faster that way. A lane that wraps around has passed its limit before.
struct Screen {
    using S = Simd<int8_t>;
    using V = S::Vector;
    static constexpr int kWidth = 8, kGroups = kWidth / kScreenGroup;  // of the columns that fit in registers

    static void advance(const ScreenStep& step) {
        V letters[kScreenColumns];
        transpose(step.letters, letters);
        for (int lane = 0; lane < S::kLanes; ++lane) {  // a processor would not follow so many streams by itself
            __builtin_prefetch(static_cast<const char*>(step.letters[lane]) + kScreenColumns * 2 - 1);
        }
        if (step.band) {
            sweep_tilted<0>(step, letters), sweep_tilted<kWidth>(step, letters + kWidth);
        } else {
            sweep_level<0>(step, letters), sweep_level<kWidth>(step, letters + kWidth);
        }
    }

private:
    static ALIGN_INLINE void transpose(const void* const* lanes, V* columns) {
        static_assert(kScreenColumns == kGroupBytes && kScreenColumns == 2 * kWidth);
        V mixed[kScreenColumns];
        const auto riffle = [](const V* from, V* to) __attribute__((always_inline)) {
            ALIGN_UNROLL for (int k = 0; k < kWidth; ++k) {
                to[2 * k] = S::interleave<0>(from[k], from[k + kWidth]);
                to[2 * k + 1] = S::interleave<1>(from[k], from[k + kWidth]);
            }
        };
        ALIGN_UNROLL for (int k = 0; k < kScreenColumns; ++k) columns[k] = S::load_groups(lanes + k, 0);
        for (int round = 0; round < 2; ++round) riffle(columns, mixed), riffle(mixed, columns);
    }

    static ALIGN_INLINE void build_profile(const ScreenStep& step, const V* letters, V (*profile)[kWidth]) {
        for (uint32_t codes = step.row_codes; codes; codes &= codes - 1) {
            const int code = __builtin_ctz(codes);
            int8_t scores[kCodes];  // a copy, which the stores below cannot change
            __builtin_memcpy(scores, step.matrix + code * kCodes, kCodes);
            ALIGN_UNROLL for (int c = 0; c < kWidth; ++c) profile[code][c] = S::look_up(scores, letters[c]);
        }
    }

    // Carries kWidth columns down all rows. A sweep's peak leaves out its last column, which the next sweep sees.
    template <int First>
    static void sweep_level(const ScreenStep& step, const V* letters) {
        V profile[kCodes][kWidth];
        build_profile(step, letters, profile);
        const V zero = S::splat(step.zero), first = S::splat(int8_t(step.open + step.extend));
        const V extend = S::splat(step.extend), crossing = S::splat(int8_t(kScreenGroup * step.extend));
        const V fresh = S::load(step.fresh);
        const auto carried = [&](const int8_t* from) {
            return First ? S::load(from) : S::select(fresh, zero, S::load(from));
        };
        V peak = carried(step.peaks), pair[kWidth], down[kGroups];
        ALIGN_UNROLL for (int c = 0; c < kWidth; ++c) pair[c] = zero;
        ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) down[g] = zero;
        int8_t* state = step.state;
        for (const uint8_t *row = step.rows, *end = row + step.row_count; row < end; ++row, state += 2 * S::kLanes) {
            const V* const scores = profile[*row];
            V left = carried(state), across = carried(state + S::kLanes);
            ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) {
                V* const own = pair + g * kScreenGroup;
                const V top = S::settled(S::max(S::settled(S::max(left, own[0])), S::settled(S::max(own[1], own[2]))));
                const V opened = S::sub(top, first), entering = S::settled(S::max(S::max(down[g], zero), across));
                const V gap = S::settled(S::max(entering, opened));
                peak = S::settled(S::max(peak, top));
                down[g] = S::max(S::sub(entering, extend), opened);
                across = S::max(S::sub(across, crossing), opened);
                ALIGN_UNROLL for (int c = 0; c < kScreenGroup; ++c) {
                    const V below = S::settled(S::add(S::max(left, gap), scores[g * kScreenGroup + c]));
                    left = own[c], own[c] = below;
                }
            }
            S::store(state, left);
            S::store(state + S::kLanes, across);
        }
        S::store(step.peaks, peak);
    }

    // Does the same in tilted numbers, in which a gap of any length and direction costs just its opening:
    //
    //     reach[i][g]        = the highest pair[r][c] with r <= i, and c in group g or before it
    //     pair[i + 1][j + 1] = max(pair[i][j], reach[i][group of j] - open) + score
    //
    // The first sweep of a step takes away the tilt of the step before.
    template <int First>
    static void sweep_tilted(const ScreenStep& step, const V* letters) {
        V profile[kCodes][kWidth];
        build_profile(step, letters, profile);

        // Each square of kScreenGroup rows and columns has one floor and one peak. Its tilt depends on its
        // antidiagonal, so the squares of one antidiagonal share them.
        constexpr int kSquares = kScreenBand / kScreenGroup + kGroups - 1;
        const int band = step.band / kScreenGroup, squares = band + kGroups - 1;
        const V lowest = S::splat(INT8_MIN), open = S::splat(step.open);
        const V slope = S::splat(int8_t(kScreenGroup * step.extend)), rise = S::splat(int8_t(step.band * step.extend));
        const V drop = S::select(S::load(step.fresh), S::splat(INT8_MAX), S::splat(int8_t(2 * kWidth * step.extend)));
        V floors[kSquares], peaks[kSquares], pair[kWidth], reach[kGroups];
        V floor = S::splat(int8_t(step.zero + step.open + (First + 2 * kScreenGroup - 2) * step.extend));
        for (int k = 0; k < squares; ++k, floor = S::add(floor, slope)) floors[k] = floor, peaks[k] = lowest;
        ALIGN_UNROLL for (int c = 0; c < kWidth; ++c) pair[c] = lowest;
        ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) reach[g] = lowest;

        int8_t* state = step.state;
        const auto carried = [&](const int8_t* from) {
            return First ? S::load(from) : S::sub_saturating(S::load(from), drop);
        };
        const auto advance_row = [&](const V* scores) __attribute__((always_inline)) {
            static_assert(kScreenGroup == 4 && kGroups == 2);
            const auto higher = [](V x, V y) { return S::settled(S::max(x, y)); };
            const V left = S::settled(carried(state));
            S::store(state, pair[7]);
            reach[0] = higher(higher(reach[0], carried(state + S::kLanes)), left);
            reach[0] = higher(higher(reach[0], pair[2]), higher(pair[0], pair[1]));
            const V top = higher(higher(pair[3], pair[4]), higher(pair[5], pair[6]));
            reach[1] = higher(higher(reach[1], reach[0]), top);
            S::store(state + S::kLanes, reach[1]);
            ALIGN_UNROLL for (int g = kGroups - 1; g >= 0; --g) {
                const V gap = S::sub(reach[g], open);
                ALIGN_UNROLL for (int c = (g + 1) * kScreenGroup - 1; c >= g * kScreenGroup; --c) {
                    pair[c] = S::settled(S::add(S::max(c ? pair[c - 1] : left, gap), scores[c]));
                }
            }
            state += 2 * S::kLanes;
        };
        int square = 0;
        for (const uint8_t *row = step.rows, *end = row + step.row_count; row < end; row += kScreenGroup) {
            ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) reach[g] = S::max(reach[g], floors[square + g]);
            ALIGN_UNROLL for (int r = 0; r < kScreenGroup; ++r) advance_row(profile[row[r]]);
            ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) peaks[square + g] = S::max(peaks[square + g], reach[g]);
            if (++square < band) continue;
            square = 0;
            ALIGN_UNROLL for (int c = 0; c < kWidth; ++c) pair[c] = S::sub(pair[c], rise);
            ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) reach[g] = S::sub(reach[g], rise);
        }

        V peak = S::load(step.peaks), tilt = S::splat(int8_t(First * step.extend));
        if (First == 0) peak = S::select(S::load(step.fresh), lowest, peak);
        for (int k = 0; k < squares; ++k, tilt = S::add(tilt, slope)) {
            peak = S::max(peak, S::sub(S::max(peaks[k], floors[k]), tilt));
        }
        S::store(step.peaks, peak);
    }
};

// A gap state holds the best score from which its gap could have opened, less the columns after the gap's first.
struct Pieces {
    using S = Simd<int16_t>;
    using V = S::Vector;

    static void advance(const PieceStep& step) {
        static_assert(kMostLanePieces == 4);
        step.pieces == 2 ? run<2>(step) : run<4>(step);
    }

private:
    static ALIGN_INLINE V look_up(const PieceStep& step, int code, V letters) {
        using Bytes = Simd<int8_t>;
        const auto half = [&](const int8_t* table) {
            return V(Bytes::look_up(table + code * kCodes, Bytes::Vector(letters)));
        };
        return (half(step.low) & S::splat(0xff)) | (half(step.high) & S::splat(~0xff));
    }

    template <int Count>
    static void run(const PieceStep& step) {
        V profile[kCodes][kPieceColumns];
        for (uint32_t codes = step.row_codes; codes; codes &= codes - 1) {
            const int code = __builtin_ctz(codes);
            for (int c = 0; c < kPieceColumns; ++c) {
                profile[code][c] = look_up(step, code, S::load(step.letters + c * S::kLanes));
            }
        }
        const V floor = S::splat(step.floor);
        V first[Count], extend[Count], down[kPieceColumns][Count], above[1 + kPieceColumns], peak[kPieceColumns];
        ALIGN_UNROLL for (int p = 0; p < Count; ++p) {
            first[p] = S::splat(step.firsts[p]), extend[p] = S::splat(step.extends[p]);
            ALIGN_UNROLL for (int c = 0; c < kPieceColumns; ++c) down[c][p] = S::splat(step.border[c + 1]);
        }
        ALIGN_UNROLL for (int c = 0; c <= kPieceColumns; ++c) above[c] = S::splat(step.border[c]);
        ALIGN_UNROLL for (int c = 0; c < kPieceColumns; ++c) peak[c] = above[c + 1];

        int16_t* state = step.state;
        for (const uint8_t *row = step.rows, *end = row + step.row_count; row < end; ++row) {
            const V* const scores = profile[*row];
            V best = S::load(state), across[Count];
            ALIGN_UNROLL for (int p = 0; p < Count; ++p) across[p] = S::load(state + (1 + p) * S::kLanes);
            ALIGN_UNROLL for (int c = 0; c < kPieceColumns; ++c) {
                const V pair = S::max(S::add(above[c], scores[c]), floor);
                above[c] = best;
                best = pair;
                ALIGN_UNROLL for (int p = 0; p < Count; ++p) {
                    best = S::settled(S::max(best, S::sub(S::max(across[p], down[c][p]), first[p])));
                }
                ALIGN_UNROLL for (int p = 0; p < Count; ++p) {
                    across[p] = S::max(S::sub(across[p], extend[p]), best);
                    down[c][p] = S::max(S::sub(down[c][p], extend[p]), best);
                }
                peak[c] = S::max(peak[c], best);
            }
            above[kPieceColumns] = best;
            S::store(state, best);
            ALIGN_UNROLL for (int p = 0; p < Count; ++p) S::store(state + (1 + p) * S::kLanes, across[p]);
            state += (1 + Count) * S::kLanes;
        }
        ALIGN_UNROLL for (int c = 0; c < kPieceColumns; ++c) {
            S::store(step.peaks + c * S::kLanes, peak[c]);
            S::store(step.bottoms + c * S::kLanes, above[c + 1]);
        }
    }
};

}  // namespace

extern const ScreenKernels kScreenKernels = {Screen::advance, Pieces::advance};

}  // namespace align::ALIGN_ISA
