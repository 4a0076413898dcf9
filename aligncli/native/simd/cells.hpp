// One cell of Gotoh's recurrence in each lane, for a gap cost that is the least of its pieces:
//
//     best(i, j)         = max(best(i-1, j-1) + s(i, j), delete_p(i, j), insert_p(i, j))
//     insert_p(i, j + 1) = max(insert_p(i, j) - extend_p, best(i, j) - g_p(1))
//     delete_p(i + 1, j) = max(delete_p(i, j) - extend_p, best(i, j) - g_p(1))
//
// A cell reads `across` from its left and `above` from the cell over it, and writes `right` and
// `below`. Field 0 of each concerns the best score, field p the gap of piece p.
#pragma once

#include "simd/vector.hpp"

namespace align::ALIGN_ISA {

// Besides a count, FixedPieces may be one of these. With a piece for each side, that of insertions is the second.
constexpr int kAnyPieces = 0, kPieceForEachSide = -1;

template <class T, Rule Kind, int FixedPieces>
struct Cell {
    using S = Simd<T>;
    using V = typename S::Vector;
    static constexpr int kSided = FixedPieces == kPieceForEachSide;
    static constexpr int kFields = 1 + (kSided ? 1 : FixedPieces ? FixedPieces : kMaxPieces);

    const int any_pieces;
    V match, mismatch, floor, first[kFields + kSided], extend[kFields + kSided];

    ALIGN_INLINE Cell(const T* costs, int piece_count) : any_pieces(piece_count) {
        match = S::splat(costs[0]);
        mismatch = S::splat(costs[1]);
        floor = S::splat(costs[2]);
        for (int p = 1; p <= pieces() + kSided; ++p) {
            first[p] = S::splat(costs[1 + 2 * p]);
            extend[p] = S::splat(costs[2 + 2 * p]);
        }
    }

    ALIGN_INLINE int pieces() const { return FixedPieces == kAnyPieces ? any_pieces : kFields - 1; }

    // Returns the cell's score if it ends in a pair, relative to the same origin as its gap fields.
    ALIGN_INLINE V pair(V score, const V* across) const {
        return Kind == Rule::Differences ? score : S::add(across[0], score);
    }

    // Computes the cell, and returns its best score.
    ALIGN_INLINE V compute(V pair, V* across, const V* above, V* below) const {
        if constexpr (Kind == Rule::Differences) return differences(pair, across, above, below);
        if constexpr (Kind == Rule::Absolute) return absolute(pair, across, above, below);
        if constexpr (Kind == Rule::Strict) return strict(pair, across, above, below);
    }

private:
    ALIGN_INLINE V best_of(V pair, const V* across, const V* above) const {
        V left = pair, up = above[1];
        for (int p = 1; p <= pieces(); ++p) left = S::max(left, across[p]);
        for (int p = 2; p <= pieces(); ++p) up = S::max(up, above[p]);
        return S::max(left, up);
    }

    // Every value is relative to best(i-1, j-1), so it is small however long the sequences are
    // (Suzuki and Kasahara 2018). across[0] is best(i, j-1), and above[0] is best(i-1, j).
    // The table is tilted by the first piece's extend for each letter, which makes that one 0.
    ALIGN_INLINE V differences(V pair, V* across, const V* above, V* below) const {
        const V best = best_of(pair, across, above), left = across[0], up = above[0];
        across[0] = S::sub(best, up);
        below[0] = S::sub(best, left);
        const auto advance = [&](int p, V insert, V remove) {
            across[p] = S::sub(S::max(insert, S::sub(best, first[p + kSided])), up);
            below[p] = S::sub(S::max(remove, S::sub(best, first[p])), left);
        };
        advance(1, across[1], above[1]);
        for (int p = 2; p <= pieces(); ++p) advance(p, S::sub(across[p], extend[p]), S::sub(above[p], extend[p]));
        return best;
    }

    // Every value is an absolute score, as local mode needs for its floor of 0. across[0] is best(i-1, j-1).
    ALIGN_INLINE V absolute(V pair, V* across, const V* above, V* below) const {
        const V best = best_of(S::max(pair, floor), across, above);
        across[0] = above[0];
        below[0] = best;
        for (int p = 1; p <= pieces(); ++p) {
            across[p] = S::max(S::sub(across[p], extend[p + kSided]), S::sub(best, first[p + kSided]));
            below[p] = S::max(S::sub(above[p], extend[p]), S::sub(best, first[p]));
        }
        return best;
    }

    // Absolute scores under one piece, where a gap may not open right after a gap of its own kind. That matters if two
    // short gaps would be cheaper than one long one.
    ALIGN_INLINE V strict(V pair, V* across, const V* above, V* below) const {
        pair = S::max(pair, floor);
        const V not_insert = S::max(pair, above[1]), not_delete = S::max(pair, across[1]);
        across[0] = above[0];
        across[1] = S::max(S::sub(across[1], extend[1]), S::sub(not_insert, first[1]));
        below[1] = S::max(S::sub(above[1], extend[1]), S::sub(not_delete, first[1]));
        return below[0] = S::max(not_insert, not_delete);
    }
};

}  // namespace align::ALIGN_ISA
