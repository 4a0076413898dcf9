// Finds forced pairs: the aligned pairs that every optimal alignment must have.
// docs/methods/long-pairs.md has the proof.
#pragma once

#include "core/costs.hpp"
#include "core/job.hpp"
#include "engines/seeds/anchors.hpp"

namespace align {

// The costs under which pairs are to be proved.
struct ProofCosts {
    static constexpr Index kShortGap = 64;  // letters

    // A cost that is made of affine pieces, and so is concave.
    ProofCosts(const Matrix& matrix, std::function<Score(Index)> gap) : matrix(matrix), gap(std::move(gap)) {}

    // Any cost, for sequences of up to `longest` letters.
    ProofCosts(const Matrix& matrix, GapTable table, Index longest, Score margin, Job& job);

    const Matrix& matrix;
    std::function<Score(Index)> gap;
    bool concave = true;
    Score margin = 0;  // alignments this close may count as tied

    // Unless `concave`, some lengths from kShortGap on. No length between two of them costs less than their chord.
    std::vector<Index> corners;
};

// One way to count losses. Each is sound, and each proves pairs that the others cannot.
struct Proof {
    bool kmers_of_a;  // A is the sequence that is cut into k-mers: the own sequence. B is then the other.
    bool tilted;      // letters of the other sequence earn as little as they can, so that skipping them loses little
    int edits;        // the most that a k-mer can vouch for: 1, or 2 for an inexact seed
};

// A scheme as losses against a perfect alignment, in which each letter earns a share of its best pair's score.
// All are doubled, and none is negative.
class LossModel {
public:
    LossModel(const ProofCosts& costs, Proof proof, Ends ends, Sequence a, Sequence b);

    const ProofCosts& costs;
    const Proof proof;
    const Ends ends;
    const Sequence own, other;

    std::array<Score, kCodes> own_share{};  // what each code earns
    Score other_share = 0;
    uint32_t vague_codes = 0;   // a bit for each own code, such as N, whose k-mers prove nothing
    bool equal_is_best = true;  // no match of any other code loses anything

    // An alignment loses `edit_loss` for each edit that a k-mer vouches for.
    Index kmer_length = 0;
    Score edit_loss = 0;
    Score two_gaps = 0;  // the least loss of a deletion and an insertion

    // Tells whether k-mers can prove anything under this scheme.
    bool usable() const { return edit_loss > 0; }

    Score score(int own_code, int other_code) const {
        return proof.kmers_of_a ? costs.matrix[own_code][other_code] : costs.matrix[other_code][own_code];
    }
    Score pair(int own_code, int other_code) const {
        return own_share[own_code] + other_share - 2 * score(own_code, other_code);
    }

private:
    template <class Visit>
    void each_length(Visit visit) const;
    void bound_by_gaps(Score surplus);
};

// Tells whether A can gain no more than B, if each letter gets its best pair. Its k-mers then make the tighter proof.
bool a_gains_less(const Matrix& matrix, Sequence a, Sequence b);

// Returns forced pairs among those of `path`, which may be any alignment. They are in order, and about `apart` or
// more. Those of the path's pairs that are `wanted` are taken if they can be.
std::vector<Anchor> forced_pairs(const LossModel& losses, const Path& path, const std::vector<Anchor>& wanted,
                                 Index apart, Job& job);

}  // namespace align
