// Finds pairs of letters that every optimal alignment must have. docs/method.md has the proof.
#pragma once

#include "core/job.hpp"
#include "engines/seeds/anchors.hpp"

namespace align {

// A scheme as losses against a perfect alignment, in which each letter earns half of the best pair's score.
// All are doubled, and none is negative.
class Shortfalls {
public:
    Shortfalls(const Matrix& matrix, std::function<Score(Index)> gap, Ends ends, Score tolerance, bool concave,
               Sequence a, Sequence b);

    const Matrix& matrix;
    const Ends ends;
    const Score margin;  // alignments this close may count as tied
    Score best = INT64_MIN;
    bool equal_is_best = true;  // for each letter

    // Words are cut from one of the two sequences. An alignment loses `spoiling` for each that it does not keep whole.
    bool words_of_a = true;
    Index word = 0;
    Score spoiling = 0;

    // Whether words can prove anything under this scheme.
    bool usable() const { return spoiling > 0; }

    Score gap(Index length) const { return 2 * gap_(length) + best * length; }

private:
    std::function<Score(Index)> gap_;
};

// Such pairs among those of `path`, which may be any alignment of the two. They are in order, and `apart` letters or
// more.
std::vector<Anchor> forced_pairs(const Shortfalls& losses, const Path& path, Sequence a, Sequence b, Index apart,
                                 Job& job);

}  // namespace align
