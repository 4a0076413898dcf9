// An alignment as a path through the table, and as a CIGAR.
#pragma once

#include <string>
#include <string_view>

#include "core/types.hpp"

namespace align {

// The kinds of column, in the order in which ties are broken. Delete is A's letter over a gap.
enum class Move : uint8_t { Pair, Delete, Insert };

struct Run {
    Move move;
    Index length;
};

struct Tally {
    int64_t identities = 0, mismatches = 0, gap_opens = 0, gap_columns = 0;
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

    // The same, into cigar_room() bytes. It returns the end, and adds to `counts`.
    char* write_cigar(Sequence a, Sequence b, char* out, Tally& counts) const;
    size_t cigar_room() const { return 2 * (size_t(a_end - a_start) + size_t(b_end - b_start)) + kCigarSlack; }
    static constexpr size_t kCigarSlack = 16;

    // With gaps to the corners that these ends do not let it miss. The score stays.
    Path completed(Ends ends, Index rows, Index columns) const;

    // Whether it lies in the table, and starts and ends where it may.
    bool obeys(Ends ends, Index rows, Index columns) const;
};

Tally tally(std::string_view cigar);

}  // namespace align
