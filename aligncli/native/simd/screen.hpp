// An upper bound on local scores, one pair in each 8-bit lane, for about half the work of the scores themselves.
// Each group of columns shares its gap states. docs/methods/vector-gotoh.md has the argument.
#pragma once

#include "simd/lanes.hpp"

namespace align::ALIGN_ISA {

// No sum saturates, since many processors add faster that way. A lane that wraps around has passed its limit before.
struct Screen {
    using S = Simd<int8_t>;
    using V = S::Vector;

    // Advances by kScreenColumns. `edge` has the best scores so far, and then a vector with -1 in each lane that starts
    // a new table. A step's peak leaves out its last column, which the next step sees.
    static void advance(const LaneStep& step, int8_t zero) {
        V profile[kCodes][kScreenColumns];
        build_profile(step, kScreenColumns, profile);
        const bool restarts = S::largest(-S::load(step.edge + S::kLanes));
        restarts ? run<true>(step, profile, S::splat(zero)) : run<false>(step, profile, S::splat(zero));
    }

private:
    static constexpr int kGroups = kScreenColumns / kScreenGroup;

    template <bool Restarts>
    static ALIGN_INLINE void run(const LaneStep& step, const V (*profile)[kScreenColumns], V zero) {
        const V first = S::splat(step.first), extend = S::splat(step.extend);
        const V crossing = S::splat(int8_t(kScreenGroup * step.extend)), fresh = S::load(step.edge + S::kLanes);
        const auto carried = [&](const int8_t* from) {
            return Restarts ? S::select(fresh, zero, S::load(from)) : S::load(from);
        };
        V peak = carried(step.edge), pair[kScreenColumns], down[kGroups];
        ALIGN_UNROLL for (int c = 0; c < kScreenColumns; ++c) pair[c] = S::add(zero, profile[step.rows[0]][c]);
        ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) down[g] = zero;
        int8_t* state = step.state;
        const auto advance_row = [&](const V* scores_below) __attribute__((always_inline)) {
            V left = carried(state), across = carried(state + S::kLanes);
            ALIGN_UNROLL for (int g = 0; g < kGroups; ++g) {
                V* const own = pair + g * kScreenGroup;
                static_assert(kScreenGroup == 4);
                const V top = S::settled(S::max(S::settled(S::max(left, own[0])), S::settled(S::max(own[1], own[2]))));
                const V opened = S::sub(top, first), entering = S::settled(S::max(S::max(down[g], zero), across));
                const V gap = S::settled(S::max(entering, opened));
                peak = S::settled(S::max(peak, top));
                down[g] = S::max(S::sub(entering, extend), opened);
                across = S::max(S::sub(across, crossing), opened);
                ALIGN_UNROLL for (int c = 0; c < kScreenGroup; ++c) {
                    const V below = S::settled(S::add(S::max(left, gap), scores_below[g * kScreenGroup + c]));
                    left = own[c], own[c] = below;
                }
            }
            S::store(state, left);
            S::store(state + S::kLanes, across);
            state += 2 * S::kLanes;
        };
        for (const uint8_t *row = step.rows + 1, *end = step.rows + step.row_count; row < end; ++row) {
            advance_row(profile[*row]);
        }
        advance_row(profile[step.rows[0]]);
        S::store(step.edge, peak);
    }
};

}  // namespace align::ALIGN_ISA
