// Sweeps a strip of rows along the table, with the strip's state in registers.
//
// Each row runs one column behind the row above, so the cells of a step are independent. A row
// and the next lie in the same lane of successive vectors. Only the last vector feeds another
// lane, so a step needs one lane shift for each field, however deep the strip is.
//
// At the edges, rows that have not begun or have ended compute garbage, which reaches no real cell. Their true state
// waits in memory. In each step at most one row loads its state, and at most one stores it.
#pragma once

#include "simd/cells.hpp"
#include "simd/gather.hpp"

namespace align::ALIGN_ISA {

// A tuned kernel has a loop of its own for each kind of step. The others run every step as one at an edge, which is a
// little slower and compiles in a quarter of the time. The plain instruction set is seldom used, so it tunes fewer.
enum Use { kRare, kFrequent, kCommonest };
#ifdef ALIGN_BASELINE
constexpr Use kLeastTuned = kCommonest;
#else
constexpr Use kLeastTuned = kFrequent;
#endif

template <class T, Rule Kind, int FixedPieces, int Depth, bool Tuned>
struct StripSweeper {
    using S = Simd<T>;
    using V = typename S::Vector;
    using Rules = Cell<T, Kind, FixedPieces>;
    static constexpr int kLanes = S::kLanes, kRows = kLanes * Depth, kFields = Rules::kFields;

    static void run(Sweep& sweep) {
        if (sweep.trace) return steps<kEither, kTraced>(sweep);
        if constexpr (Tuned) {
            sweep.scores ? run_with<kGathered>(sweep) : run_with<kCompared>(sweep);
        } else {
            steps<kEither, kEdge>(sweep);
        }
    }

private:
    static constexpr bool kWindows = Kind == Rule::Absolute && sizeof(T) == 2;

    // The kinds of step. Inside, every lane is on a column of the strip, though a short strip has rows of padding.
    enum Part { kInside, kInsideShort, kEdge, kTraced };

    // Where the pair scores come from.
    enum Scores { kGathered, kCompared, kEither };

    template <Scores From>
    static void run_with(Sweep& sweep) {
        if (sweep.begin < kRows || sweep.end > sweep.width) return steps<From, kEdge>(sweep);
        sweep.rows == kRows ? steps<From, kInside>(sweep) : steps<From, kInsideShort>(sweep);
    }

    struct Ramp {
        T lanes[2 * kLanes] = {};
        constexpr Ramp() {
            for (int lane = kLanes; lane < 2 * kLanes; ++lane) lanes[lane] = -1;
        }
    };

    // Returns a mask of the lanes that hold the first `count` rows of a vector.
    static ALIGN_INLINE V first_rows(size_t count) {
        alignas(kVectorBytes) static constexpr Ramp kRamp;
        return S::load(kRamp.lanes + count);
    }

    // Returns a mask of the lanes of vector r whose rows are on a column of the strip at this step.
    static ALIGN_INLINE V active_lanes(int r, Index step, Index width) {
        const auto begun = [r](Index by) {
            return first_rows(by < r ? 0 : by >= kRows ? kLanes : (by - r) / Depth + 1);
        };
        return begun(step) & ~begun(step - width);
    }

    template <Scores From, Part Where>
    __attribute__((noinline)) static void steps(Sweep& result) {
        constexpr bool edge = Where == kEdge || Where == kTraced;
        constexpr bool peaks = Kind != Rule::Differences && Where != kTraced;
        const Sweep sweep = result;
        const bool gathered = From == kEither ? sweep.scores != nullptr : From == kGathered;
        Rules cell(static_cast<const T*>(sweep.costs), sweep.pieces);
        const T base = kWindows ? T(sweep.base) : 0;
        if (kWindows && sweep.base) cell.floor = S::splat(T(sweep.base < kWindowReach ? -sweep.base : -kWindowReach));
        const V entering_base = S::splat(base) & first_rows(1);
        const int fields = 1 + cell.pieces();
        T* const state = static_cast<T*>(sweep.state);
        const T* const above_row = static_cast<const T*>(sweep.above);
        T* const below_row = static_cast<T*>(sweep.below);
        const T* scores = static_cast<const T*>(sweep.scores);
        T* trace = static_cast<T*>(sweep.trace);
        const int last_vector = (sweep.rows - 1) % Depth, last_lane = kLanes - 1 - (sweep.rows - 1) / Depth;
        static constexpr T kOn[S::kGroupLanes] = {-1}, kOff[S::kGroupLanes] = {};

        const auto column_letters = [&](Index step) {
            const size_t column = sweep.first_column + step;
            return static_cast<const T*>(sweep.column_letters) + column % Depth * sweep.letter_pitch + column / Depth;
        };
        const auto saved = [=](int field, int r) {
            return S::sub(S::load(state + field * kRows + r * kLanes), S::splat(base));
        };
        const auto save = [=](int field, int r, V value) {
            S::store(state + field * kRows + r * kLanes, S::add(value, S::splat(base)));
        };

        V across[Depth][kFields], down[Depth][kFields], active[Depth], peak = cell.floor;
        const T* letters[Depth] = {};
        ALIGN_UNROLL for (int r = 0; r < Depth; ++r) {
            for (int f = 0; f < fields; ++f) across[r][f] = saved(f, r), down[r][f] = saved(fields + f, r);
            if (edge && peaks) active[r] = active_lanes(r, sweep.begin - 1, sweep.width);
            if (!gathered) letters[r] = column_letters(sweep.begin - 1 - r);
        }

        for (Index step = sweep.begin; step < sweep.end; ++step) {
            const bool entering = !edge || step < sweep.width;
            V top[kFields], top_active;
            for (int f = 0; f < fields; ++f) {
                // The row above is not read past its end, since another thread may be writing there.
                top[f] = S::shift_in(down[Depth - 1][f], entering ? above_row + f * sweep.pitch + step : kOff);
                if (kWindows) top[f] = S::sub(top[f], entering_base);
            }
            if (edge && peaks) top_active = S::shift_in(active[Depth - 1], entering ? kOn : kOff);
            const T* const top_letters = gathered ? nullptr : letters[Depth - 1] + 1;

            const size_t beginning = step, ended = step - sweep.width;
            ALIGN_UNROLL for (int r = 0; r < Depth; ++r) {
                if (edge && ended < kRows && ended % Depth == size_t(r)) {
                    const V lane = first_rows(ended / Depth) ^ first_rows(ended / Depth + 1);
                    for (int f = 0; f < fields; ++f) save(f, r, S::select(lane, across[r][f], saved(f, r)));
                }
                if (edge && beginning < kRows && beginning % Depth == size_t(r)) {
                    const V begun = first_rows(beginning / Depth);
                    for (int f = 0; f < fields; ++f) across[r][f] = S::select(begun, across[r][f], saved(f, r));
                }
            }

            ALIGN_UNROLL for (int r = Depth - 1; r >= 0; --r) {
                const V* const above = r ? down[r - 1] : top;
                if (edge && peaks) active[r] = r ? active[r - 1] : top_active;
                V score;
                if (gathered) {
                    score = S::load(scores + r * kLanes);
                } else {
                    letters[r] = r ? letters[r - 1] : top_letters;
                    const V own = S::load(static_cast<const T*>(sweep.row_letters) + r * kLanes);
                    score = own == S::load(letters[r]) ? cell.match : cell.mismatch;
                }
                const V pair = cell.pair(score, across[r]);
                if (Where == kTraced) {
                    S::store(trace + r * kLanes, pair);
                    for (int p = 1; p < fields; ++p) {
                        S::store(trace + (2 * p - 1) * kRows + r * kLanes, above[p]);
                        S::store(trace + 2 * p * kRows + r * kLanes, across[r][p]);
                    }
                }
                const V best = cell.compute(pair, across[r], above, down[r]);
                if (peaks) peak = S::max(peak, edge ? S::select(active[r], best, cell.floor) : best);
            }
            if (gathered) scores += kRows;
            if (Where == kTraced) trace += (2 * fields - 1) * kRows;

            const Index finished = step - (sweep.rows - 1);
            if (Where == kTraced || (edge && finished < 0)) continue;
            if (Where == kInside || (Where == kEdge && sweep.rows == kRows)) {
                for (int f = 0; f < fields; ++f)
                    below_row[f * sweep.pitch + finished] = T(down[Depth - 1][f][0] + base);
                continue;
            }
            ALIGN_UNROLL for (int r = 0; r < Depth; ++r) {
                for (int f = 0; r == last_vector && f < fields; ++f) {
                    alignas(kVectorBytes) T lanes[kLanes];
                    S::store(lanes, down[r][f]);
                    below_row[f * sweep.pitch + finished] = T(lanes[last_lane] + base);
                }
            }
        }

        ALIGN_UNROLL for (int r = 0; r < Depth; ++r) {
            const V running = edge ? active_lanes(r, sweep.end - 1, sweep.width) : S::splat(-1);
            for (int f = 0; f < fields; ++f) {
                save(f, r, edge ? S::select(running, across[r][f], saved(f, r)) : across[r][f]);
                save(fields + f, r, down[r][f]);
            }
        }
        if (peaks) result.peak = sweep.base + S::largest(peak);
    }
};

template <class T, Rule Kind, int Pieces, Use Used, int Depth = kDeep>
constexpr StripKernel strip_kernel() {
    constexpr int kCount = Pieces == kPieceForEachSide ? 1 : Pieces;
    constexpr auto kSweep = StripSweeper<T, Kind, Pieces, Depth, Used >= kLeastTuned>::run;
    return {Kind, sizeof(T), kCount, Simd<T>::kLanes, Depth, kSweep, gather_scores<T, Depth>};
}

}  // namespace align::ALIGN_ISA
