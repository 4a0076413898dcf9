// Any gap cost as the banded batch engine needs it: an affine lower bound inside a band of diagonals, and the least
// penalty of leaving that band.
#pragma once

#include "core/penalties.hpp"

namespace align {

class BandCosts {
public:
    static constexpr Index kLongest = 4096;  // letters; a longer pair is faster on its own

    // `gaps` runs from g(0) to the longest sequence. Scores within `tolerance` of each other are tied.
    BandCosts(const Matrix& matrix, std::vector<Score> gaps, Score tolerance, Ends ends);

    const Matrix& matrix;
    const Ends ends;  // not local
    Score gap(Index length) const { return gaps_[length]; }

    // These tell whether 8-bit lanes can hold the costs, and whether all of some codes score as a match or a mismatch.
    bool usable() const { return usable_; }
    bool serves(uint32_t codes) const { return !(codes >> plain_codes_); }

    // Returns the penalty of a letter that overhangs at a free end.
    Score overhang() const { return overhang_; }

    // Returns affine penalties that are exact at length 1, and too high for no gap that fits a band of this width.
    Penalties within(Index width) const;

    // Returns the narrowest width outside which every alignment of these lengths has more than this penalty.
    Index width_for(Score penalty, Index a_size, Index b_size) const;

private:
    std::vector<Score> gaps_;
    std::vector<Score> least_;    // item k is the least penalty of gaps that total k columns, times the unit
    std::vector<Score> extends_;  // for each length, the steepest extend that is low enough up to there
    Penalties penalties_{};
    Score first_ = 0, overhang_ = 0, tied_ = 0;
    int plain_codes_;
    bool usable_ = false;
};

}  // namespace align
