// The kernels for introns of one instruction set. The build compiles this once for each, as ALIGN_ISA.
#include "engines/splice/block.hpp"
#include "simd/vector.hpp"

namespace align::ALIGN_ISA {
namespace {

// Adds the donors of the block before to each piece. The best of the pieces then serves all rows of this block.
template <class T>
void gather_introns(const SpliceBlock<T>& block) {
    using S = Simd<T>;
    const ptrdiff_t plane = ptrdiff_t(block.segments) * S::kLanes;
    const int pieces = block.pieces;
    T *const donors = block.donors, *const arriving = block.arriving, *held = block.introns;
    const auto floor = S::splat(block.floor);
    typename S::Vector open[kIntronPieces], decay[kIntronPieces];
    for (int p = 0; p < pieces; ++p) open[p] = S::splat(block.open[p]), decay[p] = S::splat(block.decay[p]);
    for (ptrdiff_t k = 0; k < plane; k += S::kLanes) {
        const auto started = S::load(donors + k);
        auto best = floor;
        for (int p = 0; p < pieces; ++p, held += S::kLanes) {
            const auto piece = S::max(S::sub(S::load(held), decay[p]), S::sub(started, open[p]));
            S::store(held, piece);
            best = S::max(best, piece);
        }
        S::store(arriving + k, best);
        S::store(donors + k, floor);
    }
    if (block.last >= 0) arriving[block.last] = block.floor;  // an intron has letters of B on both sides
}

// Computes a block by the recurrence of simd/cells.hpp, with one more way into a cell: the best arriving intron, minus
// the row's acceptor cost. An insertion from another lane is known only after its row, so the next row applies it.
template <class T>
void sweep(const SpliceBlock<T>& block) {
    using S = Simd<T>;
    using V = typename S::Vector;
    gather_introns(block);

    const ptrdiff_t plane = ptrdiff_t(block.segments) * S::kLanes;
    T *const best = block.best, *const deleted = block.deleted, *const donors = block.donors,
             *const highest = block.highest;
    const T* const arriving = block.arriving;
    const V floor = S::splat(block.floor);
    const V delete_first = S::splat(block.delete_first), delete_extend = S::splat(block.delete_extend);
    const V insert_first = S::splat(block.insert_first), insert_extend = S::splat(block.insert_extend);
    const int32_t lowest = block.floor, lane_cost = block.segments * block.insert_extend;
    const V to_last = S::splat(T(lane_cost - block.insert_extend));

    V entering = floor;
    T lanes[S::kLanes + 1];
    for (Index row = 0; row < block.rows; ++row) {
        lanes[0] = block.edge[row];
        S::store(lanes + 1, S::max(S::load(best + plane - S::kLanes), S::sub(entering, to_last)));
        V diagonal = S::load(lanes), insertion = floor;
        const V opening = S::splat(block.opening[row]), closing = S::splat(block.closing[row]);
        const T* const scores = block.scores[row];
        _Pragma("GCC unroll 2") for (ptrdiff_t k = 0; k < plane; k += S::kLanes) {
            const V above = S::max(S::load(best + k), entering);
            entering = S::sub(entering, insert_extend);
            S::store(highest + k, S::max(S::load(highest + k), above));
            S::store(donors + k, S::max(S::load(donors + k), S::sub(above, opening)));
            const V deletion = S::max(S::sub(S::load(deleted + k), delete_extend), S::sub(above, delete_first));
            S::store(deleted + k, deletion);
            const V spliced = S::max(S::sub(S::load(arriving + k), closing), floor);
            const V cell = S::max(S::max(S::add(diagonal, S::load(scores + k)), spliced), deletion);
            S::store(best + k, S::max(cell, insertion));
            insertion = S::max(S::sub(insertion, insert_extend), S::sub(cell, insert_first));
            diagonal = above;
        }

        S::store(lanes, insertion);
        int32_t running = block.edge[row + 1] - block.insert_first;
        ALIGN_UNROLL for (int lane = 0; lane < S::kLanes; ++lane) {
            const int32_t leaving = lanes[lane];
            lanes[lane] = T(running);
            running = running - lane_cost > leaving ? running - lane_cost : leaving;
        }
        entering = S::max(S::load(lanes), S::splat(T(lowest)));
    }

    for (ptrdiff_t k = 0; k < plane; k += S::kLanes) {
        const V cell = S::max(S::load(best + k), entering);
        entering = S::sub(entering, insert_extend);
        S::store(best + k, cell);
        S::store(highest + k, S::max(S::load(highest + k), cell));
    }
}

}  // namespace

extern const SpliceKernels kSpliceKernels{kVectorBytes, sweep<int16_t>, sweep<int32_t>};

}  // namespace align::ALIGN_ISA
