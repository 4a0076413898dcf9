// Any mode and any gap costs by side and end, as the 16-bit bands need them: the true costs, scores for the lanes that
// are no lower, and the most that an alignment outside a band can score.
#pragma once

#include <functional>

#include "core/costs.hpp"
#include "simd/band.hpp"

namespace align {

class ScoreBandCosts {
public:
    // A gap lies inside its row, before the row's first letter or after its last.
    enum Place { Inner, Start, End };
    using GapCosts = std::function<Score(Move, Place, Index length)>;

    // `codes` has a bit for each code that occurs. Scores within `tolerance` of each other are tied.
    ScoreBandCosts(const Matrix& matrix, uint32_t codes, const GapCosts& gap, Index longest, Score tolerance,
                   Ends ends);

    const Matrix& matrix;
    const Ends ends;
    const Score tolerance;

    // Tells whether the lanes can follow these costs closely.
    bool usable() const { return unit_ > 0; }

    // Returns the true cost of each length of gap. The table runs from 0 to the longest sequence.
    const Score* gaps(Move move, Place place) const { return gaps_[move == Move::Insert][place].data(); }
    bool priced_ends() const { return priced_ends_; }

    // Returns the score that counts as 1 in a lane.
    Score unit() const { return unit_; }

    // Returns a letter as ScoreBandSweep takes it.
    int16_t letter(uint8_t code) const { return letters_[code]; }

    // Returns a lane's score for the cell that lies this far along column 0, for a deletion, or else along row 0.
    const int16_t* border(Move move) const { return borders_[move == Move::Insert].data(); }

    // Returns the lanes' costs. No inner gap that fits a band of this width costs more there than it truly does.
    BandScores within(Index width) const;

    // Returns a width outside which every alignment of these lengths scores too little to tie with `score`.
    Index width_for(Score score, Index a_size, Index b_size) const;

private:
    void price_letters(uint32_t codes, Index longest);
    void price_side(int side, bool free_start);
    BandScores::Gap chord(int side, Index from, Index to) const;

    std::vector<Score> gaps_[2][3];  // of deletions and of insertions, by place
    std::vector<Score> least_[2];    // item k is the least cost of gaps that total k columns or more
    std::vector<int16_t> borders_[2];
    std::array<int16_t, kCodes> letters_{};
    BandScores scores_{};
    Score unit_ = 0, gain_ = 0;
    bool priced_ends_ = false, affine_ = true;
};

}  // namespace align
