// The strip kernels for one affine cost of deletions, and another of insertions.
// The build compiles this once for each instruction set, as ALIGN_ISA.
#include "simd/gather.hpp"
#include "simd/sweep.hpp"

namespace align::ALIGN_ISA {

constexpr int kPieceForEachSide = -1;

// The rules of simd/cells.hpp. With differences, each side is tilted by its own extend.
template <class T, Rule Kind>
struct Cell<T, Kind, kPieceForEachSide> {
    using S = Simd<T>;
    using V = typename S::Vector;
    static constexpr int kFields = 2;

    V match, mismatch, floor, delete_first, delete_extend, insert_first, insert_extend;

    ALIGN_INLINE Cell(const T* costs, int)
        : match(S::splat(costs[0])),
          mismatch(S::splat(costs[1])),
          floor(S::splat(costs[2])),
          delete_first(S::splat(costs[3])),
          delete_extend(S::splat(costs[4])),
          insert_first(S::splat(costs[5])),
          insert_extend(S::splat(costs[6])) {}

    ALIGN_INLINE int pieces() const { return 1; }

    ALIGN_INLINE V pair(V score, const V* across) const {
        return Kind == Rule::Differences ? score : S::add(across[0], score);
    }

    ALIGN_INLINE V compute(V pair, V* across, const V* above, V* below) const {
        const V left = across[0], up = above[0], insert = across[1], remove = above[1];
        const V best = S::max(S::max(Kind == Rule::Differences ? pair : S::max(pair, floor), insert), remove);
        if constexpr (Kind == Rule::Differences) {
            across[0] = S::sub(best, up);
            below[0] = S::sub(best, left);
            across[1] = S::sub(S::max(insert, S::sub(best, insert_first)), up);
            below[1] = S::sub(S::max(remove, S::sub(best, delete_first)), left);
        } else {
            across[0] = up;
            below[0] = best;
            across[1] = S::max(S::sub(insert, insert_extend), S::sub(best, insert_first));
            below[1] = S::max(S::sub(remove, delete_extend), S::sub(best, delete_first));
        }
        return best;
    }
};

template <class T, Rule Kind>
constexpr StripKernel sided_kernel() {
    using Sweeps = Sweeper<T, Kind, kPieceForEachSide, kDeep>;
    return {Kind, sizeof(T), 1, Simd<T>::kLanes, kDeep, Sweeps::run, gather_scores<T, kDeep>};
}

extern const StripKernel kSided[kSidedKernels];
const StripKernel kSided[kSidedKernels] = {
    sided_kernel<int8_t, Rule::Differences>(), sided_kernel<int16_t, Rule::Differences>(),
    sided_kernel<int16_t, Rule::Absolute>(),   sided_kernel<int32_t, Rule::Absolute>(),
    sided_kernel<int64_t, Rule::Absolute>(),
};

}  // namespace align::ALIGN_ISA
