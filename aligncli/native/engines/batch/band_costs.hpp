// Any gap cost as a band sees it: an affine cost below it inside, and a price for leaving.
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

    // Whether 8-bit lanes can hold these costs, and for which letters.
    bool usable() const { return usable_; }
    bool serves(uint32_t codes) const { return !(codes >> plain_codes_); }

    bool has_free_ends() const { return ends.a_start || ends.a_end || ends.b_start || ends.b_end; }

    // The penalty of a letter that hangs over a free end.
    Score overhang() const { return overhang_; }

    // No gap that fits a band of this width costs less, and one of a single letter costs just that.
    Penalties within(Index width) const;

    // The narrowest band outside which every alignment of these lengths has more than this penalty.
    Index width_for(Score penalty, Index a_size, Index b_size) const;

private:
    std::vector<Score> gaps_;
    std::vector<Score>
        least_;  // for each number of letters, the least that gaps which hold as many cost, before the unit
    std::vector<Score> extends_;  // for each length, the steepest extend that is low enough up to there
    Penalties penalties_{};
    Score first_ = 0, overhang_ = 0, tied_ = 0;
    int plain_codes_;
    bool usable_ = false;
};

}  // namespace align
