// Many pairs at once, one in each 8-bit lane (Rognes 2011). They share the sequence of the rows.
// A few columns are carried down all rows together, so that memory is touched once for them all.
#pragma once

#include "simd/cells.hpp"

namespace align::ALIGN_ISA {

struct Lanes {
    using S = Simd<int8_t>;
    using V = S::Vector;

    static void advance(const LaneStep& step) { step.local ? with_rule<true>(step) : with_rule<false>(step); }

    // Sums of differences outgrow 8 bits, so the even and the odd lanes each get a vector of 16.
    static void sum_rows(const int8_t* state, Index rows, int8_t tilt, int16_t* sums, int16_t* highest) {
        using Wide = Simd<int16_t>;
        Wide::Vector sum[2] = {}, best[2] = {Wide::splat(INT16_MIN), Wide::splat(INT16_MIN)};
        for (Index row = 0; row < rows; ++row) {
            const auto pairs = Wide::Unsigned(S::load(state + 2 * row * S::kLanes));
            const Wide::Vector rises[2] = {Wide::Vector(pairs << 8) >> 8, Wide::Vector(pairs) >> 8};
            for (int odd = 0; odd < 2; ++odd) {
                sum[odd] += rises[odd] - Wide::splat(tilt);
                best[odd] = Wide::max(best[odd], sum[odd]);
            }
        }
        for (int lane = 0; lane < S::kLanes; ++lane) {
            sums[lane] = sum[lane % 2][lane / 2];
            highest[lane] = best[lane % 2][lane / 2];
        }
    }

private:
    template <bool Local>
    static void with_rule(const LaneStep& step) {
        static_assert(kLaneColumns == 4);
        constexpr void (*kByWidth[])(const LaneStep&) = {run<Local, 1>, run<Local, 2>, run<Local, 3>, run<Local, 4>};
        kByWidth[step.columns - 1](step);
    }

    template <bool Local, int Columns>
    static void run(const LaneStep& step) {
        V profile[kCodes][kLaneColumns];
        for (uint32_t codes = step.row_codes; codes; codes &= codes - 1) {
            const int code = __builtin_ctz(codes);
            for (int c = 0; c < Columns; ++c) {
                profile[code][c] = S::look_up(step.matrix + code * kCodes, S::load(step.letters + c * S::kLanes));
            }
        }
        Local ? local<Columns>(step, profile) : differences<Columns>(step, profile);
    }

    // The rule of Cell::differences. `edge` has the two fields over each column, and gets those under it.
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

    // Whole scores less 128, so that saturation is the floor at 0. `edge` has the best so far.
    template <int Columns>
    static ALIGN_INLINE void local(const LaneStep& step, const V (*profile)[kLaneColumns]) {
        const V zero = S::splat(INT8_MIN), first = S::splat(step.first), extend = S::splat(step.extend);
        V peak = S::load(step.edge), diagonal[Columns], deletion[Columns];
        ALIGN_UNROLL for (int c = 0; c < Columns; ++c) diagonal[c] = deletion[c] = zero;
        int8_t* state = step.state;
        for (const uint8_t *row = step.rows, *end = row + step.row_count; row < end; ++row, state += 2 * S::kLanes) {
            const V* const scores = profile[*row];
            V left = S::load(state), insertion = S::load(state + S::kLanes);
            ALIGN_UNROLL for (int c = 0; c < Columns; ++c) {
                const V pair = S::add_saturating(diagonal[c], scores[c]);
                peak = S::max(peak, pair);
                diagonal[c] = left;
                left = S::max(S::max(pair, deletion[c]), insertion);
                const V opened = S::sub_saturating(left, first);
                insertion = S::max(S::sub_saturating(insertion, extend), opened);
                deletion[c] = S::max(S::sub_saturating(deletion[c], extend), opened);
            }
            S::store(state, left);
            S::store(state + S::kLanes, insertion);
        }
        S::store(step.edge, peak);
    }
};

}  // namespace align::ALIGN_ISA
