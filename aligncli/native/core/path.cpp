#include "core/path.hpp"

#include <charconv>
#include <memory>
#include <utility>

namespace align {

void Path::transpose() {
    std::swap(a_start, b_start);
    std::swap(a_end, b_end);
    for (Run& run : runs) {
        if (run.move != Move::Pair) run.move = run.move == Move::Delete ? Move::Insert : Move::Delete;
    }
}

Path Path::completed(Ends ends, Index rows, Index columns) const {
    if (ends.local) return *this;
    const bool to_row = !ends.extend && !ends.a_end, to_column = !ends.extend && !ends.b_end;
    Path whole(score, to_row ? rows : a_end, to_column ? columns : b_end);
    whole.prepend(Move::Delete, whole.a_end - a_end);
    whole.prepend(Move::Insert, whole.b_end - b_end);
    for (const Run& run : runs) whole.prepend(run.move, run.length);
    if (!ends.a_start) whole.prepend(Move::Delete, a_start);
    if (!ends.b_start) whole.prepend(Move::Insert, b_start);
    return whole;
}

bool Path::obeys(Ends ends, Index rows, Index columns) const {
    if (a_start < 0 || b_start < 0 || a_end > rows || b_end > columns) return false;
    const auto allowed = [](bool a_hangs, bool a_free, bool b_hangs, bool b_free) {
        return a_hangs ? a_free && !b_hangs : b_free || !b_hangs;
    };
    if (ends.extend) return a_start == 0 && b_start == 0;
    return ends.local || (allowed(a_start > 0, ends.a_start, b_start > 0, ends.b_start) &&
                          allowed(a_end < rows, ends.a_end, b_end < columns, ends.b_end));
}

std::string Path::cigar(Sequence a, Sequence b) const {
    const std::unique_ptr<char[]> text(new char[cigar_room()]);
    Tally counts;
    return {text.get(), write_cigar(a, b, text.get(), counts)};
}

char* Path::write_cigar(Sequence a, Sequence b, char* out, Tally& counts) const {
    const auto write = [&out](Index length, char operation) {
        out = std::to_chars(out, out + kCigarSlack, length).ptr;
        *out++ = operation;
    };
    const auto write_pairs = [&](const auto* rows, const auto* columns, Index length) {
        for (Index k = 0; k < length;) {
            const Index same = common_prefix(rows + k, columns + k, length - k);
            if (same) write(same, '=');
            const Index start = k += same;
            while (k < length && rows[k] != columns[k]) ++k;
            if (k > start) write(k - start, 'X');
            counts.identities += same;
            counts.mismatches += k - start;
        }
    };
    each_run([&](Run run, Index i, Index j) {
        if (run.move == Move::Pair) {
            a.wide() ? write_pairs(a.symbols + i, b.symbols + j, run.length)
                     : write_pairs(a.codes + i, b.codes + j, run.length);
        } else {
            write(run.length, run.move == Move::Delete ? 'D' : 'I');
            ++counts.gap_opens;
            counts.gap_columns += run.length;
        }
    });
    return out;
}

Tally tally(std::string_view cigar) {
    Tally counts;
    each_operation(cigar, [&](int64_t length, char symbol) {
        if (symbol == '=') counts.identities += length;
        if (symbol == 'X') counts.mismatches += length;
        if (symbol == 'M') counts.wildcards += length;
        if (symbol == 'D' || symbol == 'I') ++counts.gap_opens, counts.gap_columns += length;
    });
    return counts;
}

PairKinds::PairKinds(const std::vector<std::string>& rows) {
    for (size_t x = 0; x < rows.size(); ++x) {
        rows[x].copy(kinds.at(x).data(), kCodes);
        for (size_t y = 0; y <= x; ++y) {
            if (!(renamed_codes >> y & 1) && kinds[x][y] != (x == y ? '=' : 'X')) renamed_codes |= 1u << x;
        }
    }
}

std::string PairKinds::rename(std::string_view cigar, Sequence a, Sequence b) const {
    std::string renamed;
    Index i = 0, j = 0, waiting = 0;
    char last = 0;
    const auto add = [&](Index count, char operation) {
        if (operation != last && waiting) renamed += std::to_string(std::exchange(waiting, 0)) + last;
        waiting += count, last = operation;
    };
    each_operation(cigar, [&](Index length, char symbol) {
        const bool in_a = symbol != 'I', in_b = symbol != 'D' && symbol != 'N';
        ensure(i + length * in_a <= a.size && j + length * in_b <= b.size, "a CIGAR outruns its letters");
        if (!in_a || !in_b) add(length, symbol);
        for (Index k = 0; in_a && in_b && k < length; ++k) add(1, kinds[a[i + k]][b[j + k]]);
        i += length * in_a, j += length * in_b;
    });
    add(0, 0);
    return renamed;
}

}  // namespace align
