// Chooses the end of an alignment if end gaps have costs of their own. The last row and column of the table still price
// gaps as inner ones. No other cell depends on them, so the end is chosen among the steps that enter them.
#pragma once

#include <tuple>

#include "engines/strips/row.hpp"

namespace align {

// An alignment that enters the last row or column at cell (i, j). An end gap or an overhang follows.
struct Ending {
    Score score = kUnreachable;  // of the whole alignment
    Index i = 0, j = 0;
    Move entry = Move::Pair;  // Pair also stands for an alignment that starts at that cell
};

// The end gap or overhang that follows an ending.
struct Tail {
    Move move;
    Index length;
    bool free;
    Score cost;

    Tail(const Problem& problem, Index i, Index j)
        : move(i < problem.a.size ? Move::Delete : Move::Insert),
          length(problem.a.size - i + problem.b.size - j),
          free(move == Move::Delete ? problem.ends.a_end : problem.ends.b_end),
          cost(problem.along(move).end_gap(length)) {}
};

// Returns the tie rule's sort key, in the caller's orientation: the earlier end, then the columns from the last.
inline auto tie_order(const Problem& problem, const Ending& ending) {
    const Tail tail(problem, ending.i, ending.j);
    const Index i = tail.free ? ending.i : problem.a.size, j = tail.free ? ending.j : problem.b.size;
    const bool deletion = (tail.move == Move::Delete) != problem.transposed;
    const int last_column = tail.free || tail.length == 0 ? 0 : deletion ? 1 : 2;

    // Read backwards, a deletion that goes on comes before one that an insertion precedes.
    const Index rank = deletion && ending.entry != Move::Pair ? INT32_MAX - tail.length : tail.length;
    return std::tuple(problem.transposed ? j : i, problem.transposed ? i : j, last_column, rank);
}

inline void prefer(const Problem& problem, Ending& best, const Ending& other) {
    if (other.score < best.score) return;
    if (other.score > best.score || tie_order(problem, other) < tie_order(problem, best)) best = other;
}

// Offers the better of two ways into cell (i, j): by a pair, or by a gap.
inline void offer_ending(const Problem& problem, Ending& best, Index i, Index j, Score paired, Score gapped) {
    const Move gap = i < problem.a.size ? Move::Insert : Move::Delete;
    const Score score = std::max(paired, gapped) - Tail(problem, i, j).cost;
    prefer(problem, best, {score, i, j, paired >= gapped ? Move::Pair : gap});
}

// Returns the ending that runs along row 0.
inline Ending top_ending(const Problem& problem) {
    const Score start = -problem.across.start_gap(problem.b.size);
    Ending ending;
    offer_ending(problem, ending, 0, problem.b.size, problem.ends.b_start ? start : kUnreachable, start);
    return ending;
}

// Offers the endings that enter the last row from the row `above` it.
template <class T>
void offer_last_row(const Problem& problem, Ending& best, const TableRow<T>& above) {
    const Index rows = problem.a.size, columns = problem.b.size, left = above.border().column;
    const Score down = left ? above.deletion(left, 0, 0) : -problem.down.start_gap(rows);
    offer_ending(problem, best, rows, left, left == 0 && problem.ends.a_start ? down : kUnreachable, down);
    above.each({left, std::min(above.last(), columns - 1)}, [&](Index j, Score diagonal) {
        const Score deleted = j < above.last() && j + 1 < columns ? above.deletion(j + 1, 0, diagonal) : kUnreachable;
        offer_ending(problem, best, rows, j + 1, diagonal + problem.pair_at(rows - 1, j), deleted);
    });
}

}  // namespace align
