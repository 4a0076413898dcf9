// An alignment's loss is how far it scores below the ideal, in which each letter of the read gains
// all that it could. No column has a negative loss.
#pragma once

#include <numeric>

#include "engines/seeds/fit.hpp"
#include "engines/seeds/gap_floor.hpp"

namespace align {

// Disjoint stretches of the read, of one length. Each that is not matched exactly loses `spoiling` or more.
struct ReadPieces {
    std::vector<Index> starts;
    int length;
    Score spoiling;

    Index count() const { return Index(starts.size()); }
    Score all_spoiled() const { return spoiling * count(); }
};

class Losses {
public:
    Losses(const FitModel& model, const Reference& reference, Sequence read)
        : model(model), a(reference.letters), b(read), ideals_(b.size + 1) {
        while (blanks_ < a.size && a[blanks_] == kBlank) ++blanks_;
        for (int own = 0; own < kCodes; ++own) {
            Score other = -kHopeless;
            for (int code = 0; code < kCodes; ++code) {
                if (!reference.holds(code) || code == kBlank) continue;
                gains_[own] = std::max(gains_[own], model.matrix[code][own]);
                if (code != own) other = std::max(other, model.matrix[code][own]);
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
        telling_ = std::max<Score>(mismatches[b.size / 2] / 2, 1);
    }

    const FitModel& model;
    const Sequence a, b;
    std::vector<Score> least_insertions;  // by class of length

    Score ideal() const { return ideals_.back(); }

    // Of the step that leaves cell (i, j).
    Score pair(Index i, Index j) const { return gains_[b[j]] - model.matrix[a[i]][b[j]]; }
    Score insertion(Index j, Index length) const { return model.gap(length) + ideals_[j + length] - ideals_[j]; }

    // The first `offset` letters are left out, and those that lose little by a mismatch, such as N.
    ReadPieces cut(int length, int offset) const {
        ReadPieces pieces{{}, length, *std::min_element(model.least_gaps.begin(), model.least_gaps.end())};
        for (Index j = offset, run = 0; j < b.size; ++j) {
            run = mismatches_[b[j]] >= telling_ ? run + 1 : 0;
            if (run) pieces.spoiling = std::min(pieces.spoiling, mismatches_[b[j]]);
            if (run && blanks_) pieces.spoiling = std::min(pieces.spoiling, length * gains_[b[j]]);
            if (run == length) pieces.starts.push_back(j + 1 - length), run = 0;
        }
        for (int number = 1; number < int(least_insertions.size()); ++number) {
            const Index longest = shortest_in_class(number + 1) - 1, touched = (longest + length - 2) / length + 1;
            pieces.spoiling = std::min(pieces.spoiling, least_insertions[number] / touched);
        }
        pieces.spoiling = std::min(pieces.spoiling, kHopeless / 4 / b.size);
        return pieces;
    }

    // A piece that lies over only a few blanks loses less than a spoiled one must, so it counts as occurring there.
    void add_overhangs(const ReadPieces& pieces, std::vector<Occurrence>& found) const {
        for (Index piece = 0; blanks_ && piece < pieces.count(); ++piece) {
            const Index start = pieces.starts[piece], end = start + pieces.length;
            for (Index k = 1; k < pieces.length; ++k) {
                if (ideals_[start + k] - ideals_[start] < pieces.spoiling)
                    found.push_back({blanks_ - k - start, piece});
                if (ideals_[end] - ideals_[end - k] < pieces.spoiling)
                    found.push_back({a.size - blanks_ + k - end, piece});
            }
        }
    }

private:
    Index blanks_ = 0;                                  // at each end of the reference
    std::array<Score, kCodes> gains_{}, mismatches_{};  // by the read's letter; the least loss of a mismatch
    std::vector<Score> ideals_;                         // of each prefix of the read
    Score telling_;
};

}  // namespace align
