// Substitution scores and gap costs, and the score of a path under them.
#pragma once

#include "core/path.hpp"

namespace align {

// Pair scores: the row is the code of A's letter, the column B's.
using Matrix = std::array<std::array<Score, kCodes>, kCodes>;

// Wide symbols have no rows of their own. They score as codes 0 and 0 if equal, and else as 0 and 1.
inline Score symbol_score(const Matrix& matrix, bool equal) { return matrix[0][!equal]; }

// Returns the score of letter i of A against letter j of B, both counted from 0.
inline Score pair_score(const Matrix& matrix, Sequence a, Index i, Sequence b, Index j) {
    return a.wide() ? symbol_score(matrix, a.symbols[i] == b.symbols[j]) : matrix[a[i]][b[j]];
}

// An affine piece: the gap cost open + extend * k.
struct Piece {
    Score open, extend;

    Score cost(Score length) const { return open + extend * length; }
};

template <class Pieces>
Score least_cost(const Pieces& pieces, Score length) {
    Score least = pieces[0].cost(length);
    for (const Piece& piece : pieces) least = std::min(least, piece.cost(length));
    return length ? least : 0;
}

// Where costs were rounded, an alignment that ties may fall short by the tolerance at most this often.
constexpr Score kMostTiedSteps = 4096;

// Any gap cost as a table, in which item k is the cost g(k) of a gap of length k.
using GapTable = Items<const Score>;

// A term of this size rules a gap out.
constexpr Score kForbidden = Score{1} << 59;

// The cost of one kind of gap. A gap covers positions [start, end) of one sequence, after `place` letters of the other.
struct GapCost {
    GapTable lengths{};
    const Score *opening = nullptr, *closing = nullptr, *across = nullptr;  // terms by start, end and place, or null
    Index shortest = 1;
    bool concave = false;

    explicit operator bool() const { return lengths.data; }

    Score operator()(Index start, Index end, Index place) const {
        const Score first = opening ? opening[start] : 0, last = closing ? closing[end] : 0;
        if (end - start < shortest || std::max(first, last) >= kForbidden) return 2 * kForbidden;
        return lengths[end - start] + first + last + (across ? across[place] : 0);
    }
};

// The costs of all kinds of deletion, or of all kinds of insertion. Only `inner` is required.
struct SideCosts {
    GapCost inner, start, end;  // `start` and `end` price the gaps at the two ends of their sequence
    GapCost intron;             // an inner gap costs the cheaper of this and `inner`

    // Returns the cost of an end gap at this place, or null if the place is no end or has no cost of its own.
    const GapCost* at_end(Index place, Index last) const {
        const GapCost* const own = place == 0 ? &start : place == last ? &end : nullptr;
        return own && *own ? own : nullptr;
    }

    Score operator()(Index from, Index to, Index place, Index last) const {
        if (const GapCost* own = at_end(place, last)) return (*own)(from, to, place);
        const Score plain = inner(from, to, place);
        return intron && place > 0 && place < last ? std::min(plain, intron(from, to, place)) : plain;
    }
};

// Returns the cost of a gap that follows i letters of A and j of B. Models that price more than length overload it.
template <class Model>
Score gap_cost(const Model& model, Run run, Index, Index, Sequence, Sequence) {
    return model.gap(run.length);
}

// Returns the score of a path's columns under a model, which needs a `matrix` and a `gap_cost`.
template <class Model>
Score price(const Model& model, const Path& path, Sequence a, Sequence b) {
    Score total = 0;
    Index i = path.a_end, j = path.b_end;
    for (const Run& run : path.runs) {
        if (run.move == Move::Pair) {
            for (Index k = 0; k < run.length; ++k) total += pair_score(model.matrix, a, --i, b, --j);
        } else {
            (run.move == Move::Delete ? i : j) -= run.length;
            total = std::max(total - gap_cost(model, run, i, j, a, b), kUnreachable);
        }
    }
    return total;
}

// Throws unless the path obeys the model's `ends`, and its columns add up to its score to within `slack`.
template <class Model>
void verify(const Model& model, const Path& path, Sequence a, Sequence b, Score slack = 0) {
    ensure(path.obeys(model.ends, a.size, b.size), "a path starts or ends where its mode forbids");
    ensure(std::abs(price(model, path, a, b) - path.score) <= slack, "a path does not price to its score");
}

}  // namespace align
