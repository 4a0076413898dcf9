// An alignment as a path through the table, and as a CIGAR.
#pragma once

#include <cstring>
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
    int64_t wildcards = 0;  // pairs that are neither equal nor different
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

    // Calls visit() with each run from the first, and the letters of A and of B that come before it.
    template <class Visit>
    void each_run(Visit visit) const {
        Index i = a_start, j = b_start;
        for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
            visit(*run, i, j);
            if (run->move != Move::Insert) i += run->length;
            if (run->move != Move::Delete) j += run->length;
        }
    }

    // Exchange the roles of A and B.
    void transpose();

    void move_by(Index i, Index j) { a_start += i, a_end += i, b_start += j, b_end += j; }

    std::string cigar(Sequence a, Sequence b) const;

    // Writes the CIGAR into cigar_room() bytes at `out`, adds its columns to `counts`, and returns its end.
    char* write_cigar(Sequence a, Sequence b, char* out, Tally& counts) const;
    size_t cigar_room() const { return 2 * (size_t(a_end - a_start) + size_t(b_end - b_start)) + kCigarSlack; }
    static constexpr size_t kCigarSlack = 16;

    // The path with gaps added up to each corner that these ends make it reach. Its score is not changed.
    Path completed(Ends ends, Index rows, Index columns) const;

    // Whether it lies in the table, and starts and ends where it may.
    bool obeys(Ends ends, Index rows, Index columns) const;
};

// Reads eight bytes as one word, with the first lowest.
inline uint64_t eight_letters(const void* codes) {
    uint64_t word;
    std::memcpy(&word, codes, sizeof word);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

// Counts the equal letters with which two sequences start, up to `most`.
template <class Letter>
Index common_prefix(const Letter* a, const Letter* b, Index most) {
    constexpr Index kInWord = sizeof(uint64_t) / sizeof(Letter);
    Index k = 0;
    for (; k + kInWord <= most; k += kInWord) {
        const uint64_t differs = eight_letters(a + k) ^ eight_letters(b + k);
        if (differs) return k + __builtin_ctzll(differs) / (8 * sizeof(Letter));
    }
    while (k < most && a[k] == b[k]) ++k;
    return k;
}

// Calls visit(length, operation) for each operation of a CIGAR.
template <class Visit>
void each_operation(std::string_view cigar, Visit visit) {
    int64_t length = 0;
    for (const char symbol : cigar) {
        const bool digit = symbol >= '0' && symbol <= '9';
        if (!digit) visit(length, symbol);
        length = digit ? 10 * length + (symbol - '0') : 0;
    }
}

Tally tally(std::string_view cigar);

// The CIGAR operation of each pair of codes, where more than their equality decides it.
struct PairKinds {
    explicit PairKinds(const std::vector<std::string>& rows);

    // The same alignment of `a` and `b`, with each pair named by this table.
    std::string rename(std::string_view cigar, Sequence a, Sequence b) const;

    std::array<std::array<char, kCodes>, kCodes> kinds{};
    uint32_t renamed_codes = 0;  // a bit for each code; among the others, only equality matters
};

}  // namespace align
