// The kernels of tile_kernels.hpp. The build compiles this for each instruction set that can shuffle bytes.
#include "simd/cells.hpp"
#include "simd/tile_kernels.hpp"

namespace align::ALIGN_ISA {
namespace {

using S = Simd<int8_t>;
using V = S::Vector;
using Half = Simd<int16_t>;
using Whole = Simd<int32_t>;

constexpr int kColumns = 4;  // so many columns are carried down the rows together

ALIGN_INLINE V item(const int8_t* items, int k) { return S::load(items + k * S::kLanes); }
ALIGN_INLINE void set_item(int8_t* items, int k, V value) { S::store(items + k * S::kLanes, value); }

template <int Parts, bool Replay>
void compute(const Tile tile, int8_t* right, int8_t* out) {
    const int8_t costs[] = {0, 0, 0, tile.open, 0};
    const Cell<int8_t, Rule::Differences, 1> cell(costs, 1);
    for (int first = 0; first < kTile; first += kColumns) {
        const int8_t* const left = first ? right : tile.left;
        const int8_t* const letters = tile.letters + first * Parts * S::kLanes;
        V down[kColumns][2];
        ALIGN_UNROLL for (int c = 0; c < kColumns; ++c) {
            for (int f = 0; f < 2; ++f) down[c][f] = item(tile.top, 2 * (first + c) + f);
        }
        _Pragma("GCC unroll 1") for (int row = 0; row < kTile; ++row) {
            V across[2] = {item(left, 2 * row), item(left, 2 * row + 1)};
            const V scores[2] = {item(tile.scores, Parts * row), item(tile.scores, Parts * row + Parts - 1)};
            ALIGN_UNROLL for (int c = 0; c < kColumns; ++c) {
                V pair = S::in_group(scores[0], item(letters, Parts * c));
                if (Parts == 2) pair |= S::in_group(scores[1], item(letters, Parts * c + 1));
                const V above[2] = {down[c][0], down[c][1]};
                if (Replay) {
                    int8_t* const values = out + 3 * (row * kTile + first + c) * S::kLanes;
                    set_item(values, 0, pair), set_item(values, 1, above[1]), set_item(values, 2, across[1]);
                }
                cell.compute(pair, across, above, down[c]);
            }
            set_item(right, 2 * row, across[0]), set_item(right, 2 * row + 1, across[1]);
        }
        if (Replay) continue;
        ALIGN_UNROLL for (int c = 0; c < kColumns; ++c) {
            for (int f = 0; f < 2; ++f) set_item(out, 2 * (first + c) + f, down[c][f]);
        }
    }
}

void fill(const Tile& tile, int8_t* right, int8_t* bottom, const int32_t* corner, int32_t* next) {
    tile.parts == 1 ? compute<1, false>(tile, right, bottom) : compute<2, false>(tile, right, bottom);
    Half::Vector sums[2] = {};
    for (int row = 0; row < kTile; ++row) {
        const auto rises = Half::Unsigned(item(right, 2 * row));
        sums[0] += Half::Vector(rises << 8) >> 8;
        sums[1] += Half::Vector(rises) >> 8;
    }
    ALIGN_UNROLL for (int k = 0; k < 4; ++k) {
        const auto both = Whole::Unsigned(sums[k % 2]);
        const auto sum = Whole::Vector(k < 2 ? both << 16 : both) >> 16;
        Whole::store(next + k * Whole::kLanes, Whole::load(corner + k * Whole::kLanes) + sum);
    }
}

void replay(const Tile& tile, int8_t* cells) {
    alignas(kVectorBytes) int8_t right[2 * kTile * S::kLanes];
    tile.parts == 1 ? compute<1, true>(tile, right, cells) : compute<2, true>(tile, right, cells);
}

// Returns the bounds of the lanes from place k on, with `none` for a lane that has no bound.
ALIGN_INLINE Whole::Vector upper_bound(const TileBounds& all, const int32_t* scores, int k, Index i, Index j,
                                       int32_t none) {
    const auto rows = Whole::load(all.rows + k) - i, columns = Whole::load(all.columns + k) - j;
    const auto pairs = rows < columns ? rows : columns;
    return pairs > 0 ? Whole::load(scores + k) + pairs * all.rate : Whole::splat(none);
}

bool reaches(const TileBounds& all, const int32_t* scores, Index i, Index j) {
    Whole::Vector any = {};
    for (int k = 0; k < S::kLanes; k += Whole::kLanes) {
        any |= upper_bound(all, scores, k, i, j, INT32_MIN) >= Whole::load(all.least + k);
    }
    return Whole::largest(-any);
}

void raise(const TileBounds& all, const int32_t* scores, Index i, Index j, int32_t drop) {
    for (int k = 0; k < S::kLanes; k += Whole::kLanes) {
        const auto least = upper_bound(all, scores, k, i, j, INT32_MIN + drop) - drop;
        Whole::store(all.least + k, Whole::max(Whole::load(all.least + k), least));
    }
}

}  // namespace

extern const TileKernels kTileKernels = {fill, replay, reaches, raise};

}  // namespace align::ALIGN_ISA
