// An alignment as a path through the table, and as a CIGAR.
#pragma once

#include <string>
#include <string_view>

#include "types.hpp"

namespace align {

// The kinds of column, in the order in which ties are broken. Delete is A's letter over a gap.
enum class Move : uint8_t { Pair, Delete, Insert };

struct Run {
    Move move;
    Index length;
};

// Built from the end: it covers letters [a_start, a_end) of A and [b_start, b_end) of B, from 0.
struct Path {
    Path(Score score, Index a_end, Index b_end)
        : score(score), a_start(a_end), a_end(a_end), b_start(b_end), b_end(b_end) {}

    Score score;
    Index a_start, a_end, b_start, b_end;
    std::vector<Run> runs;  // the last column first

    void prepend(Move move, Index length = 1) {
        if (length == 0) return;
        if (runs.empty() || runs.back().move != move) runs.push_back({move, 0});
        runs.back().length += length;
        if (move != Move::Insert) a_start -= length;
        if (move != Move::Delete) b_start -= length;
    }

    // Exchange the roles of A and B.
    void transpose();

    std::string cigar(Sequence a, Sequence b) const;

    // What its columns are worth, if a gap of length k costs gap(k).
    template <class Gap>
    Score price(const Matrix& matrix, Gap gap, Sequence a, Sequence b) const {
        Score total = 0;
        Index i = a_end, j = b_end;
        for (const Run& run : runs) {
            if (run.move == Move::Pair) {
                for (Index k = 0; k < run.length; ++k) total += matrix[a[--i]][b[--j]];
            } else {
                total = std::max(total - gap(run.length), kUnreachable);
                (run.move == Move::Delete ? i : j) -= run.length;
            }
        }
        return total;
    }

    // Whether it lies in the table, and starts and ends where it may.
    bool obeys(Ends ends, Index rows, Index columns) const;

    // Throws unless it is an alignment under these ends, and worth its score to within `slack`.
    template <class Gap>
    void verify(const Matrix& matrix, Gap gap, Ends ends, Sequence a, Sequence b, Score slack = 0) const {
        ensure(obeys(ends, a.size, b.size), "a path starts or ends where its mode forbids");
        ensure(std::abs(price(matrix, gap, a, b) - score) <= slack, "a path does not price to its score");
    }
};

struct Tally {
    int64_t identities = 0, mismatches = 0, gap_opens = 0, gap_columns = 0;
};

Tally tally(std::string_view cigar);

}  // namespace align
