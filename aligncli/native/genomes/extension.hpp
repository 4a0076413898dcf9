// Grows a seed into a rough local alignment, by the greedy X-drop method of Zhang and others (2000). Its scores are
// fixed: 1 for a match and -2 for an edit. They only find where two genomes agree, and no result is made of them.
#pragma once

#include "core/job.hpp"

namespace align {

// Letters [i, i + size) of A equal letters [j, j + size) of B.
struct ExactMatch {
    Index i, j, size;

    Index a_end() const { return i + size; }
    Index b_end() const { return j + size; }
};

// Exact matches in rising order, with a few edits between each and the next.
struct Extension {
    std::vector<ExactMatch> matches;

    // Returns the edits that lie before a match other than the first.
    Index edits_before(size_t k) const {
        return std::max(matches[k].i - matches[k - 1].a_end(), matches[k].j - matches[k - 1].b_end());
    }
    Index edits() const;
    Index score() const;
};

// How many letters of A and of B lie on one side of a seed, and may be used.
struct Room {
    Index a, b;
};

class Extender {
public:
    // Eight more letters than any room allows must be readable in both sequences.
    Extender(const uint8_t* a, const uint8_t* b, Job& job) : a_(a), b_(b), job_(job) {}

    // Extends from the point before letter i of A and j of B, both ways.
    Extension extend(Index i, Index j, Room before, Room after);

private:
    template <int kStep>
    std::vector<ExactMatch> one_way(const uint8_t* a, const uint8_t* b, Room room);

    // The furthest points that so many edits reach, on the diagonals j - i from `low` to `high`.
    struct Front {
        Index low, high;
        size_t first;  // in reaches_
    };
    Index reach(const Front& front, Index diagonal) const;
    std::pair<Index, Index> origin(const Front& before, Index diagonal) const;

    const uint8_t *a_, *b_;
    Job& job_;
    std::vector<Front> fronts_;
    std::vector<Index> reaches_;
};

}  // namespace align
