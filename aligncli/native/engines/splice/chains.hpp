// Chains of exact seeds bound a spliced alignment, much as the gap-chaining seed heuristic of Groot Koerkamp and Ivanov
// (2024) bounds an edit distance. They confine the vector pass to a band. docs/methods/introns.md has the proof.
#pragma once

#include "engines/lattice/lattice.hpp"

namespace align {

// An alignment's loss is how far it falls short of the best pair's score for each letter of B.
class SeedChains {
public:
    // The splice signals are not read, so the bound holds on both splice strands.
    SeedChains(const GeneralModel& model, Sequence a, Sequence b, Job& job);

    // Returns an upper bound on the optimum.
    Score upper() const { return perfect_ - least_loss_; }

    // Returns a band, from corner to corner, that holds every alignment which scores `lowest` or more.
    Band band(Score lowest, Job& job) const;

private:
    struct SeedMatch {
        Index i, j;
        Index seed;           // how many seeds come before its own
        Score before, after;  // the least losses on each side
    };

    void price_edits(const GeneralModel& model, Sequence a, Sequence b);
    void find_matches(const Bans* bans, Sequence a, Sequence b, Job& job);
    void chain(Job& job);

    bool precedes(const SeedMatch& x, const SeedMatch& y) const { return x.seed < y.seed && x.i + length_ <= y.i; }
    Score skipping(const SeedMatch& x, const SeedMatch& y) const { return edit_ * (y.seed - x.seed - 1); }
    Score link(const SeedMatch& x, const SeedMatch& y) const;

    // These count one seed less for each end, since a seed that is partly left out may lose less than an edit.
    Score head(const SeedMatch& x) const { return edit_ * std::max(x.seed - 1, 0); }
    Score tail(const SeedMatch& x) const { return edit_ * std::max(seeds_ - x.seed - 2, 0); }
    Score unseeded() const { return edit_ * std::max(seeds_ - 2, 0); }

    const Index rows_, columns_, length_;
    Index seeds_ = 0;
    Score gain_ = 0, perfect_ = 0, least_loss_ = 0;
    Score edit_ = 0;                  // the least loss for each seed that is not matched
    std::vector<Score> deleting_;     // the least cost of a deletion or an intron of each length or more
    std::vector<SeedMatch> matches_;  // in the order of their seeds
};

}  // namespace align
