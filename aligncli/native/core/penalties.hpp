// Global alignment under a match score, a mismatch score and one affine gap cost, as penalties.
//
// Count half a match for each letter in advance. What is left is a penalty, to which a match adds
// nothing, and which never falls along a diagonal.
#pragma once

#include <optional>

#include "core/costs.hpp"

namespace align {

struct Penalties {
    Score match, unit;  // the score is (match * letters - unit * penalty) / 2
    Score mismatch, open, extend;

    Score gap(Index length) const { return open + extend * length; }
    Score score(Score penalty, Sequence a, Sequence b) const {
        return (match * (a.size + b.size) - unit * penalty) / 2;
    }
};

// Counts the matches on the diagonal that leads up to cell (i, j).
inline Index equal_before(Sequence a, Index i, Sequence b, Index j) {
    const Index most = std::min(i, j);
    Index equal = 0;
    for (; equal + 8 <= most; equal += 8) {
        const uint64_t differs = eight_letters(a.codes + i - equal - 8) ^ eight_letters(b.codes + j - equal - 8);
        if (differs) return equal + __builtin_clzll(differs) / 8;
    }
    while (equal < most && a[i - 1 - equal] == b[j - 1 - equal]) ++equal;
    return equal;
}

// Traces back the alignment with this penalty that the tie rule prefers. Returns nothing if the traceback fails, or
// would begin with a gap at a free start. `within(penalty, i, j)` says whether a cell is reached with at most that
// penalty. No gap is longer than `longest`. Of `ends`, only the starts matter.
template <class Within>
std::optional<Path> trace_penalties(Sequence a, Sequence b, Penalties costs, Score penalty, Index longest,
                                    Within within, Ends ends = {}) {
    const auto ends_in_pair = [&](Score left, Index i, Index j) {
        return i > 0 && j > 0 && (a[i - 1] == b[j - 1] || within(left - costs.mismatch, i - 1, j - 1));
    };
    // Returns the length of the shortest optimal deletion that follows a pair, or else of the longest, or 0.
    const auto deletion = [&](Score left, Index i, Index j) {
        Index found = 0;
        for (Index k = 1; k <= std::min(i, longest) && costs.gap(k) <= left; ++k) {
            if (!within(left - costs.gap(k), i - k, j)) continue;
            found = k;
            if (ends_in_pair(left - costs.gap(k), i - k, j)) break;
        }
        return found;
    };
    const auto insertion = [&](Score left, Index i, Index j) {
        for (Index k = 1; k <= std::min(j, longest); ++k) {
            if (within(left - costs.gap(k), i, j - k)) return k;
        }
        return 0;
    };

    Path path(costs.score(penalty, a, b), a.size, b.size);
    path.runs.reserve(8);
    for (Score left = penalty;;) {
        path.prepend(Move::Pair, equal_before(a, path.a_start, b, path.b_start));
        const Index i = path.a_start, j = path.b_start;
        if (i == 0 && j == 0) return path;
        if ((i == 0 && ends.b_start) || (j == 0 && ends.a_start)) {
            if (path.runs.empty() || path.runs.back().move != Move::Pair) return std::nullopt;
            return path;
        }
        if (ends_in_pair(left, i, j)) {
            left -= costs.mismatch;
            path.prepend(Move::Pair);
            continue;
        }
        const Index deleted = deletion(left, i, j), length = deleted ? deleted : insertion(left, i, j);
        if (length == 0) return std::nullopt;
        path.prepend(deleted ? Move::Delete : Move::Insert, length);
        left -= costs.gap(length);
    }
}

}  // namespace align
