// What a pair of letters costs, what a gap costs, and so what an alignment is worth.
#pragma once

#include "path.hpp"

namespace align {

// Pair scores: the row is the code of A's letter, the column B's.
using Matrix = std::array<std::array<Score, kCodes>, kCodes>;

// Wide symbols have no rows of their own. They score as codes 0 and 0 if equal, and else as 0 and 1.
inline Score symbol_score(const Matrix& matrix, bool equal) { return matrix[0][!equal]; }

// Of letter i of A with letter j of B, both from 0.
inline Score pair_score(const Matrix& matrix, Sequence a, Index i, Sequence b, Index j) {
    return a.wide() ? symbol_score(matrix, a.symbols[i] == b.symbols[j]) : matrix[a[i]][b[j]];
}

// One affine gap cost, open + extend * k.
struct Piece {
    Score open, extend;

    Score cost(Score length) const { return open + extend * length; }
};

inline Score least_cost(const std::vector<Piece>& pieces, Score length) {
    Score least = pieces[0].cost(length);
    for (const Piece& piece : pieces) least = std::min(least, piece.cost(length));
    return length ? least : 0;
}

// Any gap cost: item k is g(k).
using GapTable = Items<const Score>;

// What a path's columns are worth under a model, which has a `matrix` and a cost `gap(length)`.
template <class Model>
Score price(const Model& model, const Path& path, Sequence a, Sequence b) {
    Score total = 0;
    Index i = path.a_end, j = path.b_end;
    for (const Run& run : path.runs) {
        if (run.move == Move::Pair) {
            for (Index k = 0; k < run.length; ++k) total += pair_score(model.matrix, a, --i, b, --j);
        } else {
            total = std::max(total - model.gap(run.length), kUnreachable);
            (run.move == Move::Delete ? i : j) -= run.length;
        }
    }
    return total;
}

// Throws unless the path is an alignment under the model's `ends`, and worth its score to within `slack`.
template <class Model>
void verify(const Model& model, const Path& path, Sequence a, Sequence b, Score slack = 0) {
    ensure(path.obeys(model.ends, a.size, b.size), "a path starts or ends where its mode forbids");
    ensure(std::abs(price(model, path, a, b) - path.score) <= slack, "a path does not price to its score");
}

}  // namespace align
