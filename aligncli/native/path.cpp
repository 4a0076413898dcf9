#include "path.hpp"

#include <charconv>

namespace align {

void Path::transpose() {
    std::swap(a_start, b_start);
    std::swap(a_end, b_end);
    for (Run& run : runs) {
        if (run.move != Move::Pair) run.move = run.move == Move::Delete ? Move::Insert : Move::Delete;
    }
}

bool Path::obeys(Ends ends, Index rows, Index columns) const {
    if (a_start < 0 || b_start < 0 || a_end > rows || b_end > columns) return false;
    const auto allowed = [](bool a_hangs, bool a_free, bool b_hangs, bool b_free) {
        return a_hangs ? a_free && !b_hangs : b_free || !b_hangs;
    };
    return ends.local || (allowed(a_start > 0, ends.a_start, b_start > 0, ends.b_start) &&
                          allowed(a_end < rows, ends.a_end, b_end < columns, ends.b_end));
}

std::string Path::cigar(Sequence a, Sequence b) const {
    std::string text;
    const auto write = [&text](Index length, char operation) {
        char digits[16];
        char* end = std::to_chars(digits, digits + sizeof digits - 1, length).ptr;
        *end++ = operation;
        text.append(digits, end - digits);
    };
    Index i = a_start, j = b_start;
    const auto write_pairs = [&](const auto* rows, const auto* columns, Index end) {
        while (i < end) {
            const Index start = i;
            const bool same = rows[i] == columns[j];
            while (i < end && (rows[i] == columns[j]) == same) ++i, ++j;
            write(i - start, same ? '=' : 'X');
        }
    };
    for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
        if (run->move == Move::Pair) {
            const Index end = i + run->length;
            a.wide() ? write_pairs(a.symbols, b.symbols, end) : write_pairs(a.codes, b.codes, end);
        } else {
            write(run->length, run->move == Move::Delete ? 'D' : 'I');
            (run->move == Move::Delete ? i : j) += run->length;
        }
    }
    return text;
}

Tally tally(std::string_view cigar) {
    Tally counts;
    int64_t length = 0;
    for (const char symbol : cigar) {
        if (symbol >= '0' && symbol <= '9') {
            length = length * 10 + (symbol - '0');
            continue;
        }
        if (symbol == '=') counts.identities += length;
        if (symbol == 'X') counts.mismatches += length;
        if (symbol == 'D' || symbol == 'I') ++counts.gap_opens, counts.gap_columns += length;
        length = 0;
    }
    return counts;
}

}  // namespace align
