// The kernels of engines/batch/lanes.cpp: one pair in each 8-bit lane, all sharing the sequence of the rows. A few
// columns are carried down all rows together, so that memory is touched once for them all.
#pragma once

#include "simd/cells.hpp"

namespace align::ALIGN_ISA {

// Looks up the score of each code of the shared sequence against the lanes' letters, in a step's first `columns`.
template <class Vector, int Width>
ALIGN_INLINE void build_profile(const LaneStep& step, int columns, Vector (*profile)[Width]) {
    using S = Simd<int8_t>;
    for (uint32_t codes = step.row_codes; codes; codes &= codes - 1) {
        const int code = __builtin_ctz(codes);
        for (int c = 0; c < columns; ++c) {
            profile[code][c] = S::look_up(step.matrix + code * kCodes, S::load(step.letters + c * S::kLanes));
        }
    }
}

struct LaneKernels {
    using S = Simd<int8_t>;
    using V = S::Vector;

    static void advance(const LaneStep& step) {
        static_assert(kLaneColumns == 4);
        constexpr void (*kByWidth[])(const LaneStep&) = {run<false, 1>, run<false, 2>, run<false, 3>, run<false, 4>};
        step.local ? run<true, kLaneColumns>(step) : kByWidth[step.columns - 1](step);
    }

    // Sums of differences outgrow 8 bits, so the even and the odd lanes each get a vector of 16.
    static void sum_rows(const int8_t* state, Index rows, int8_t tilt, int16_t* sums, int16_t* highest) {
        using Int16 = Simd<int16_t>;
        Int16::Vector sum[2] = {}, best[2] = {Int16::splat(INT16_MIN), Int16::splat(INT16_MIN)};
        for (Index row = 0; row < rows; ++row) {
            const auto pairs = Int16::Unsigned(S::load(state + 2 * row * S::kLanes));
            const Int16::Vector rises[2] = {Int16::Vector(pairs << 8) >> 8, Int16::Vector(pairs) >> 8};
            for (int odd = 0; odd < 2; ++odd) {
                sum[odd] += rises[odd] - Int16::splat(tilt);
                best[odd] = Int16::max(best[odd], sum[odd]);
            }
        }
        for (int lane = 0; lane < S::kLanes; ++lane) {
            sums[lane] = sum[lane % 2][lane / 2];
            highest[lane] = best[lane % 2][lane / 2];
        }
    }

private:
    template <bool Local, int Columns>
    static void run(const LaneStep& step) {
        V profile[kCodes][kLaneColumns];
        build_profile(step, Columns, profile);
        if constexpr (Local) {
            const V fresh = S::load(step.edge + S::kLanes);
            S::largest(-fresh) ? local<true>(step, profile) : local<false>(step, profile);
        } else {
            differences<Columns>(step, profile);
        }
    }

    // Advances under Rule::Differences. `edge` has the two fields above each column, and receives those below it.
    template <int Columns>
    static ALIGN_INLINE void differences(const LaneStep& step, const V (*profile)[kLaneColumns]) {
        const int8_t costs[] = {0, 0, 0, step.first, 0};
        const Cell<int8_t, Rule::Differences, 1> cell(costs, 1);
        V down[Columns][2];
        ALIGN_UNROLL for (int c = 0; c < Columns; ++c) {
            for (int f = 0; f < 2; ++f) down[c][f] = S::load(step.edge + (2 * c + f) * S::kLanes);
        }
        int8_t* state = step.state;
        for (const uint8_t *row = step.rows, *end = row + step.row_count; row < end; ++row, state += 2 * S::kLanes) {
            V across[2] = {S::load(state), S::load(state + S::kLanes)};
            ALIGN_UNROLL for (int c = 0; c < Columns; ++c) {
                const V above[2] = {down[c][0], down[c][1]};
                cell.compute(profile[*row][c], across, above, down[c]);
            }
            S::store(state, across[0]);
            S::store(state + S::kLanes, across[1]);
        }
        ALIGN_UNROLL for (int c = 0; c < Columns; ++c) S::store(step.edge + 2 * c * S::kLanes, down[c][0]);
    }

    // Advances local alignments by kLaneColumns. A lane holds its score minus 128, so that saturation is the floor at
    // 0. `edge` has the best scores so far, and then a vector with -1 in each lane that starts a new table.
    template <bool Restarts>
    static ALIGN_INLINE void local(const LaneStep& step, const V (*profile)[kLaneColumns]) {
        const V zero = S::splat(INT8_MIN), first = S::splat(step.first), extend = S::splat(step.extend);
        const V ceiling = S::load(step.edge + S::kLanes) ^ S::splat(INT8_MAX);
        const auto carried = [&](const int8_t* from) {
            const V value = S::load(from);
            return Restarts ? (value < ceiling ? value : ceiling) : value;
        };
        V peak = carried(step.edge), pair[kLaneColumns], deletion[kLaneColumns];
        ALIGN_UNROLL for (int c = 0; c < kLaneColumns; ++c) {
            pair[c] = S::add_saturating(zero, profile[step.rows[0]][c]);
            deletion[c] = zero;
        }
        int8_t* state = step.state;
        const auto advance_row = [&](const V* scores_below) __attribute__((always_inline)) {
            V left = carried(state), insertion = carried(state + S::kLanes);
            ALIGN_UNROLL for (int c = 0; c < kLaneColumns; ++c) {
                peak = S::settled(S::max(peak, pair[c]));
                const V best = S::max(S::settled(S::max(pair[c], deletion[c])), insertion);
                pair[c] = S::settled(S::add_saturating(left, scores_below[c]));
                left = best;
                const V opened = S::sub_saturating(best, first);
                insertion = S::max(S::sub_saturating(insertion, extend), opened);
                deletion[c] = S::settled(S::max(S::sub_saturating(deletion[c], extend), opened));
            }
            S::store(state, left);
            S::store(state + S::kLanes, insertion);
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
