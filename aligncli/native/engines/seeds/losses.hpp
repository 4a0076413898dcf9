// An alignment's loss is how far it scores below the ideal, in which each letter of the read gains
// all that it could. No column has a negative loss.
#pragma once

#include <numeric>

#include "engines/seeds/fit.hpp"
#include "engines/seeds/gap_floor.hpp"

namespace align {

// Disjoint k-mers of the read. An alignment loses `seed_loss` or more for each that it does not match exactly.
struct Seeds {
    std::vector<Index> starts;
    int length;
    Score seed_loss;
    Score clip_rebate = 0;  // a seed in which a local alignment starts or stops may lose this much less

    Index count() const { return Index(starts.size()); }
    Score all_missed() const { return seed_loss * count(); }

    // Returns the same seeds in the reversed read.
    Seeds mirrored(Index read_length) const {
        Seeds other = *this;
        std::transform(starts.rbegin(), starts.rend(), other.starts.begin(),
                       [&](Index start) { return read_length - start - length; });
        return other;
    }
};

class Losses {
public:
    Losses(const FitModel& model, const Reference& reference, Sequence read, bool local)
        : model(model),
          matrix(model.matrix),
          ends{local, true, true, local, local},
          a(reference.letters),
          b(read),
          reference_(reference),
          ideals_(b.size + 1) {
        while (blanks_ < a.size && a[blanks_] == kBlank) ++blanks_;
        for (int own = 0; own < kCodes; ++own) {
            Score other = -kHopeless;
            for (int code = 0; code < kCodes; ++code) {
                if (!reference.holds(code) || code == kBlank) continue;
                gains_[own] = std::max(gains_[own], model.matrix[code][own]);
                if (code != own && !reference.is_rare(code)) other = std::max(other, model.matrix[code][own]);
            }
            mismatches_[own] = gains_[own] - other;
        }
        std::vector<Score> gains(b.size), mismatches(b.size);
        for (Index j = 0; j < b.size; ++j) {
            gains[j] = gains_[b[j]], mismatches[j] = mismatches_[b[j]];
            ideals_[j + 1] = ideals_[j] + gains[j];
        }
        std::sort(gains.begin(), gains.end());
        std::partial_sum(gains.begin(), gains.end(), gains.begin());
        least_insertions = least_by_class(b.size, false, [&](Index k) { return model.gap(k) + gains[k - 1]; });
        std::nth_element(mismatches.begin(), mismatches.begin() + b.size / 2, mismatches.end());
        typical_mismatch_ = mismatches[b.size / 2];
        informative_loss_ = std::max<Score>(typical_mismatch_ / 2, 1);
    }

    const FitModel& model;
    const Matrix& matrix;
    const Ends ends;
    const Sequence a, b;
    std::vector<Score> least_insertions;  // the least loss of an insertion in each length_class()

    Score ideal() const { return ideals_.back(); }
    Score gap(Index length) const { return model.gap(length); }
    Score typical_mismatch() const { return std::min(typical_mismatch_, ideal() + gap(1)); }
    bool occurs(int code) const { return reference_.holds(code); }

    // Returns the loss of leaving out the read's letters from `first` up to `end`.
    Score clipped(Index first, Index end) const { return ideals_[end] - ideals_[first]; }

    // These return the loss of a step that leaves cell (i, j).
    Score pair(Index i, Index j) const { return pair_with(a[i], j); }
    Score pair_with(int code, Index j) const { return gains_[b[j]] - matrix[code][b[j]]; }
    Score insertion(Index j, Index length) const { return gap(length) + clipped(j, j + length); }

    // Cuts the read into seeds. It skips the letters that lose little by a mismatch, such as N.
    Seeds cut(int length) const {
        Score least_gain = kHopeless;
        uint32_t seeded_codes = 0;
        Seeds seeds{{}, length, *std::min_element(model.least_gaps.begin(), model.least_gaps.end())};
        for (Index j = 0, run = 0; j < b.size; ++j) {
            run = mismatches_[b[j]] >= informative_loss_ ? run + 1 : 0;
            if (run) seeds.seed_loss = std::min(seeds.seed_loss, mismatches_[b[j]]);
            if (run) least_gain = std::min(least_gain, gains_[b[j]]), seeded_codes |= 1u << b[j];
            if (run == length) seeds.starts.push_back(j + 1 - length), run = 0;
        }
        for (int number = 1; number < int(least_insertions.size()); ++number) {
            const Index longest = shortest_in_class(number + 1) - 1, touched = (longest + length - 2) / length + 1;
            seeds.seed_loss = std::min(seeds.seed_loss, least_insertions[number] / touched);
        }
        seeds.seed_loss = std::min(seeds.seed_loss, kHopeless / 4 / b.size);
        if ((blanks_ || ends.local) && seeds.count()) seeds.seed_loss = std::min(seeds.seed_loss, length * least_gain);
        for (int code = 0; code < kCodes; ++code) {
            for (int own = 0; reference_.has_long_run(code) && own < kCodes; ++own) {
                if (!(seeded_codes >> own & 1)) continue;
                seeds.seed_loss = std::min(seeds.seed_loss, length * (gains_[own] - matrix[code][own]));
            }
        }
        if (ends.local) seeds.clip_rebate = std::max<Score>(seeds.seed_loss - least_gain, 0);
        return seeds;
    }

    // Adds a match wherever a seed lies over so few blanks that it loses less than `seed_loss`.
    void add_overhangs(const Seeds& seeds, std::vector<Occurrence>& found) const {
        for (Index seed = 0; blanks_ && seed < seeds.count(); ++seed) {
            const Index start = seeds.starts[seed], end = start + seeds.length;
            for (Index k = 1; k < seeds.length; ++k) {
                if (ideals_[start + k] - ideals_[start] < seeds.seed_loss) found.push_back({blanks_ - k - start, seed});
                if (ideals_[end] - ideals_[end - k] < seeds.seed_loss)
                    found.push_back({a.size - blanks_ + k - end, seed});
            }
        }
    }

    // Adds a match wherever a seed lies over a rare letter and loses less than `seed_loss`.
    void add_near_matches(const Seeds& seeds, std::vector<Occurrence>& found, Budget& budget) const {
        for (const Span rows : reference_.rare_rows()) {
            budget.spend(kNearMatchWork * rows.size() * seeds.count());
            for (Index seed = 0; seed < seeds.count(); ++seed) {
                const Index start = seeds.starts[seed];
                for (Index i = rows.first; i <= std::min(rows.last, a.size - seeds.length); ++i) {
                    Score loss = 0;
                    for (int k = 0; k < seeds.length && loss < seeds.seed_loss; ++k) loss += pair(i + k, start + k);
                    if (loss < seeds.seed_loss) budget.take(kNearMatchBytes), found.push_back({i - start, seed});
                }
            }
        }
    }

private:
    static constexpr size_t kNearMatchWork = 6, kNearMatchBytes = 48;

    const Reference& reference_;
    Index blanks_ = 0;  // at each end of the reference
    // For each code, its best score and the least loss of a mismatch.
    std::array<Score, kCodes> gains_{}, mismatches_{};
    std::vector<Score> ideals_;  // of each prefix of the read
    Score typical_mismatch_, informative_loss_;
};

}  // namespace align
