// The kernels for DNA against a protein of one instruction set. The build compiles this once for each, as ALIGN_ISA.
//
//     best(i, j) = max(ending(j),  best(i + 3, j + 1) + score,  deleted(i, j),  inserted(i, j),  spliced(i, j),
//                      best(i + 1 or 2, j or j + 1) - frameshift)
//
// The columns are striped (Farrar 2007). The first chord of each kind of gap is in the main loop, and the other chords
// and the introns have loops of their own, so that affine gaps pay nothing for them.
#include "engines/codons/rows.hpp"
#include "simd/vector.hpp"

namespace align::ALIGN_ISA {
namespace {

template <class T>
class CodonSweep {
    using S = Simd<T>;
    using V = typename S::Vector;
    static constexpr int kLanes = S::kLanes;
    static constexpr int64_t kDearest = sizeof(T) == 2 ? INT16_MAX : kWideCost;

public:
    explicit CodonSweep(const CodonRows& in)
        : in_(in), plane_(ptrdiff_t(in.segments) * kLanes), never_(all(in.never)) {}

    int32_t run() const {
        for (Index k = 0; k < in_.count; ++k) {
            const CodonRow& row = in_.rows[k];
            const Index number = in_.done + k;
            const T* base = plane(in_.ending);
            if (in_.deletion_count > 1) base = delete_far(number, base);
            if (in_.intron_count) base = start_introns(row, base);
            const V entering = fill(row, number, base);
            for (int chord = 1; chord < in_.insertion_count; chord += kInsertionGroup) insert_far(number, chord);
            settle(number, entering);
            if (!in_.intron_count) continue;
            in_.classes == kBaseClasses ? end_introns<kBaseClasses>(row, number) : end_introns<4>(row, number);
            if ((number + 1) % in_.block == 0) cross_block(number / in_.block);
        }
        V highest = never_;
        for (ptrdiff_t k = 0; k < plane_; k += kLanes) {
            raise(plane(in_.columns) + k, S::load(plane(in_.tier) + k));
            highest = S::max(highest, S::load(plane(in_.tier) + k));
        }
        return S::largest(highest);
    }

private:
    static ALIGN_INLINE V all(int32_t number) { return S::splat(T(number)); }
    static ALIGN_INLINE V cost(int64_t number) { return S::splat(T(number < kDearest ? number : kDearest)); }
    static ALIGN_INLINE V plus(V a, V b) { return sizeof(T) == 2 ? S::add_saturating(a, b) : S::add(a, b); }
    static ALIGN_INLINE V minus(V a, V b) { return sizeof(T) == 2 ? S::sub_saturating(a, b) : S::sub(a, b); }
    static ALIGN_INLINE void raise(T* to, V scores) { S::store(to, S::max(S::load(to), scores)); }

    static ALIGN_INLINE int32_t whole(LaneChord chord) { return int32_t(chord.slope >> 32); }
    static ALIGN_INLINE V decay(LaneChord chord, uint32_t turn) {
        return all(int32_t((uint32_t(chord.slope * turn) + chord.slope) >> 32));
    }

    ALIGN_INLINE T* plane(const void* planes, ptrdiff_t number = 0) const {
        return static_cast<T*>(const_cast<void*>(planes)) + number * plane_;
    }
    ALIGN_INLINE T* best(Index number) const { return plane(in_.best, number & 3); }

    // Returns the columns to the right of those in a plane's first vector.
    ALIGN_INLINE V beyond(const T* row) const { return S::shift_in(S::load(row + plane_ - kLanes), never_); }

    // Turns the insertions that leave each lane into those that enter each, from any lane above.
    ALIGN_INLINE V carried(V leaving, int32_t extend) const {
        const int64_t lane = int64_t(extend) * in_.segments;
        V gap = S::shift_in(leaving, never_);
        gap = S::max(gap, minus(S::template shift_in<1>(gap, never_), cost(lane)));
        gap = S::max(gap, minus(S::template shift_in<2>(gap, never_), cost(2 * lane)));
        if constexpr (kLanes > 4) gap = S::max(gap, minus(S::template shift_in<4>(gap, never_), cost(4 * lane)));
        if constexpr (kLanes > 8) gap = S::max(gap, minus(S::template shift_in<8>(gap, never_), cost(8 * lane)));
        if constexpr (kLanes > 16) gap = S::max(gap, minus(S::template shift_in<16>(gap, never_), cost(16 * lane)));
        return gap;
    }

    // Computes a row but for the insertions from other lanes, which it returns.
    ALIGN_INLINE V fill(const CodonRow& row, Index number, const T* base) const {
        const T *const one = best(number - 1), *const two = best(number - 2), *const three = best(number - 3);
        const T* const scores = plane(row.scores);
        T *const out = best(number), *const deleted = plane(in_.deleted, number % 3 * in_.deletion_count);
        const V delete_first = all(in_.deletions[0].open), delete_extend = decay(in_.deletions[0], number / 3);
        const V insert_first = all(in_.insertions[0].open), insert_extend = all(whole(in_.insertions[0]));
        const V frameshift = all(in_.frameshift);
        V diagonal = beyond(three), shifted = S::max(beyond(one), beyond(two)), insertion = never_;
        _Pragma("GCC unroll 2") for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) {
            const V below = S::load(three + k), near = S::max(S::load(one + k), S::load(two + k));
            const V deletion = S::max(minus(S::load(deleted + k), delete_extend), minus(below, delete_first));
            S::store(deleted + k, deletion);
            const V pair = S::max(plus(diagonal, S::load(scores + k)), S::load(base + k));
            const V cell = S::max(S::max(pair, deletion), minus(S::max(near, shifted), frameshift));
            S::store(out + k, S::max(cell, insertion));
            insertion = S::max(minus(insertion, insert_extend), minus(cell, insert_first));
            diagonal = below, shifted = near;
        }
        return carried(insertion, whole(in_.insertions[0]));
    }

    ALIGN_INLINE void settle(Index number, V entering) const {
        T *const row = best(number), *const tier = plane(in_.tier);
        const V extend = all(whole(in_.insertions[0]));
        _Pragma("GCC unroll 2") for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) {
            const V cell = S::max(S::load(row + k), entering);
            S::store(row + k, cell);
            raise(tier + k, cell);
            entering = minus(entering, extend);
        }
    }

    void insert_far(Index number, int chord) const {
        T* const row = best(number);
        const ptrdiff_t size = plane_;
        const LaneChord* const chords = in_.insertions + chord;
        V first[kInsertionGroup], extend[kInsertionGroup], gaps[kInsertionGroup];
        ALIGN_UNROLL for (int c = 0; c < kInsertionGroup; ++c) {
            first[c] = all(chords[c].open), extend[c] = all(whole(chords[c])), gaps[c] = never_;
        }
        for (ptrdiff_t k = 0; k < size; k += kLanes) {
            const V cell = S::load(row + k);
            S::store(row + k, S::max(S::max(cell, gaps[0]), S::max(gaps[1], gaps[2])));
            ALIGN_UNROLL for (int c = 0; c < kInsertionGroup; ++c) {
                gaps[c] = S::max(minus(gaps[c], extend[c]), minus(cell, first[c]));
            }
        }
        ALIGN_UNROLL for (int c = 0; c < kInsertionGroup; ++c) gaps[c] = carried(gaps[c], whole(chords[c]));
        for (ptrdiff_t k = 0; k < size; k += kLanes) {
            raise(row + k, S::max(gaps[0], S::max(gaps[1], gaps[2])));
            ALIGN_UNROLL for (int c = 0; c < kInsertionGroup; ++c) gaps[c] = minus(gaps[c], extend[c]);
        }
    }

    // Takes some chords one turn on, lets each start anew from `from`, and sets `to` to the best of them and `base`.
    template <int Count>
    ALIGN_INLINE void advance_some(const LaneChord* chords, Index turn, T* held, const T* from, const T* base,
                                   T* to) const {
        V open[Count], slope[Count];
        ALIGN_UNROLL for (int c = 0; c < Count; ++c) open[c] = all(chords[c].open), slope[c] = decay(chords[c], turn);
        for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes, held += Count * kLanes) {
            const V source = S::load(from + k);
            V highest = S::load(base + k);
            ALIGN_UNROLL for (int c = 0; c < Count; ++c) {
                const V gap = S::max(minus(S::load(held + c * kLanes), slope[c]), minus(source, open[c]));
                S::store(held + c * kLanes, gap);
                highest = S::max(highest, gap);
            }
            S::store(to + k, highest);
        }
    }

    __attribute__((noinline)) void advance(const LaneChord* chords, int count, Index turn, T* held, const T* from,
                                           const T* base, T* to) const {
        for (int c = 0, taken; c < count; c += taken, base = to) {
            taken = count - c >= 4 ? 4 : count - c >= 2 ? 2 : 1;
            if (taken == 4) advance_some<4>(chords + c, turn, plane(held, c), from, base, to);
            if (taken == 2) advance_some<2>(chords + c, turn, plane(held, c), from, base, to);
            if (taken == 1) advance_some<1>(chords + c, turn, plane(held, c), from, base, to);
        }
    }

    const T* delete_far(Index number, const T* base) const {
        T* const held = plane(in_.deleted, number % 3 * in_.deletion_count + 1);
        advance(in_.deletions + 1, in_.deletion_count - 1, number / 3, held, best(number - 3), base, plane(in_.jumped));
        return plane(in_.jumped);
    }

    // The classes of introns are: phase 0, phase 1 by its codon's first base, and phase 2 by its codon's last base.
    const T* start_introns(const CodonRow& row, const T* base) const {
        return in_.classes == kBaseClasses ? start_introns<kBaseClasses>(row, base) : start_introns<4>(row, base);
    }

    template <int Classes>
    const T* start_introns(const CodonRow& row, const T* base) const {
        const T *const between = plane(in_.spliced), *const after_one = plane(in_.spliced, 1 + row.next);
        const T *after_two[Classes], *scores[Classes];
        ALIGN_UNROLL for (int c = 0; c < Classes; ++c) {
            after_two[c] = plane(in_.spliced, 1 + Classes + c), scores[c] = plane(in_.profile, row.started[c]);
        }
        const V opening[] = {all(row.opening[0]), all(row.opening[1]), all(row.opening[2])};
        T* const jumped = plane(in_.jumped);
        for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) {
            V split = plus(S::load(after_two[0] + k), S::load(scores[0] + k));
            ALIGN_UNROLL for (int c = 1; c < Classes; ++c) {
                split = S::max(split, plus(S::load(after_two[c] + k), S::load(scores[c] + k)));
            }
            const V rest = S::max(minus(S::load(between + k), opening[0]), minus(S::load(after_one + k), opening[1]));
            S::store(jumped + k, S::max(S::max(minus(split, opening[2]), S::load(base + k)), rest));
        }
        return jumped;
    }

    template <int Classes>
    void end_introns(const CodonRow& row, Index number) const {
        const T *const cells = best(number), *scores[Classes];
        T *const between = plane(in_.landed), *const after_two = plane(in_.landed, 1 + Classes + row.previous);
        T* after_one[Classes];
        ALIGN_UNROLL for (int c = 0; c < Classes; ++c) {
            after_one[c] = plane(in_.landed, 1 + c), scores[c] = plane(in_.profile, row.ended[c]);
        }
        const V closing[] = {all(row.closing[0]), all(row.closing[1]), all(row.closing[2])};
        V diagonal = beyond(cells);
        for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) {
            const V cell = S::load(cells + k), split = minus(diagonal, closing[1]);
            raise(between + k, minus(cell, closing[0]));
            raise(after_two + k, minus(diagonal, closing[2]));
            ALIGN_UNROLL for (int c = 0; c < Classes; ++c) raise(after_one[c] + k, plus(split, S::load(scores[c] + k)));
            diagonal = cell;
        }
    }

    void cross_block(Index turn) const {
        T* const between = plane(in_.landed);
        between[in_.first_column] = between[in_.last_column] = T(in_.never);  // an intron has residues on both sides
        for (int kind = 0; kind < 1 + 2 * in_.classes; ++kind) {
            T *const landed = plane(in_.landed, kind), *const spliced = plane(in_.spliced, kind);
            for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) S::store(spliced + k, never_);
            T* const held = plane(in_.held, kind * in_.intron_count);
            advance(in_.introns, in_.intron_count, turn, held, landed, spliced, spliced);
            for (ptrdiff_t k = 0, size = plane_; k < size; k += kLanes) S::store(landed + k, never_);
        }
    }

    const CodonRows in_;
    const ptrdiff_t plane_;
    const V never_;
};

template <class T>
int32_t sweep_codons(const CodonRows& rows) {
    return CodonSweep<T>(rows).run();
}

}  // namespace

extern const CodonKernels kCodonKernels{sweep_codons<int16_t>, sweep_codons<int32_t>};

}  // namespace align::ALIGN_ISA
