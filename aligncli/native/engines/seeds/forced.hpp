// Finds forced pairs: the aligned pairs that every optimal alignment must have.
// docs/methods/long-pairs.md has the proof.
#pragma once

#include "core/job.hpp"
#include "engines/seeds/anchors.hpp"

namespace align {

// A scheme as losses against a perfect alignment, in which each letter earns half of the best pair's score.
// All are doubled, and none is negative.
class LossModel {
public:
    LossModel(const Matrix& matrix, std::function<Score(Index)> gap, Ends ends, Score tolerance, bool concave,
              Sequence a, Sequence b);

    const Matrix& matrix;
    const Ends ends;
    const Score margin;  // alignments this close may count as tied
    Score best = INT64_MIN;
    bool equal_is_best = true;  // every match scores `best`

    // One sequence is cut into disjoint k-mers. An alignment loses `kmer_loss` for each that it does not match exactly.
    bool kmers_of_a = true;
    Index kmer_length = 0;
    Score kmer_loss = 0;

    // Tells whether k-mers can prove anything under this scheme.
    bool usable() const { return kmer_loss > 0; }

    Score gap(Index length) const { return 2 * gap_(length) + best * length; }

private:
    std::function<Score(Index)> gap_;
};

// Returns forced pairs among those of `path`, which may be any alignment. They are in order, and at least `apart`.
std::vector<Anchor> forced_pairs(const LossModel& losses, const Path& path, Sequence a, Sequence b, Index apart,
                                 Job& job);

}  // namespace align
