#include "engines/batch/score_band_costs.hpp"

#include <cmath>
#include <numeric>

#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr int kFewestPlainCodes = 4;                 // with fewer, the lanes would flatter most pairs of letters
constexpr Score kCoarsestLaneUnit = Score{1} << 44;  // so that a lane's score times its unit stays in range
constexpr Score kDearestBandGap = Score{1} << 56;    // so that a few gaps do too
constexpr Index kWorthMostPieces = 128;              // diagonals. A pair that needs so many has gaps of all lengths

}  // namespace

ScoreBandCosts::ScoreBandCosts(const Matrix& matrix, uint32_t codes, const GapCosts& gap, Index longest,
                               Score tolerance, Ends ends)
    : matrix(matrix), ends(ends), tolerance(tolerance) {
    scores_.plain_codes = int16_t(count_plain_codes(matrix, false));
    if (scores_.plain_codes < kFewestPlainCodes || longest < 2) return;
    for (int side = 0; side < 2; ++side) {
        for (const Place place : {Inner, Start, End}) {
            std::vector<Score>& table = gaps_[side][place];
            table.resize(longest + 1);
            for (Index k = 1; k <= longest; ++k) {
                table[k] = gap(side ? Move::Insert : Move::Delete, place, k);
                if (table[k] < 0 || table[k] > kDearestBandGap) return;
            }
        }
        const std::vector<Score>& inner = gaps_[side][Inner];
        priced_ends_ |= gaps_[side][End] != inner;
        for (Index k = 3; k <= longest; ++k) affine_ &= inner[k] - inner[k - 1] == inner[2] - inner[1];
    }
    price_letters(codes, longest);
    if (!usable()) return;
    price_side(0, ends.local || ends.a_start);
    price_side(1, ends.local || ends.b_start);
}

// Chooses the unit, in which every pair's score is whole, and so is an affine gap's cost if the range allows.
void ScoreBandCosts::price_letters(uint32_t codes, Index longest) {
    const int plain = scores_.plain_codes;
    const Score match = matrix[0][0], mismatch = matrix[0][1];
    Score unit = std::gcd(match, mismatch), other_match = kUnreachable;
    std::array<Score, kCodes> unequal;
    unequal.fill(mismatch);
    gain_ = std::max({match, mismatch, Score{0}});
    for (int x = plain; x < kPadding; ++x) {
        for (int y = 0; (codes >> x & 1) && y < kPadding; ++y) {
            if (!(codes >> y & 1)) continue;
            const Score score = std::max(matrix[x][y], matrix[y][x]);
            Score& most = x == y ? other_match : unequal[x];
            most = std::max(most, score), gain_ = std::max(gain_, score), unit = std::gcd(unit, score);
        }
    }
    const Score largest = std::max(gain_, -mismatch);
    const auto holds = [&](Score tried) {
        return tried > 0 && largest / tried <= std::min<Score>(BandScores::kDearest, BandScores::kRange / longest);
    };
    if (!holds(unit)) return;
    for (const auto& side : gaps_) {
        const Score finer = std::gcd(unit, std::gcd(side[Inner][1], side[Inner][2]));
        if (!tolerance && holds(finer)) unit = finer;
    }
    const Score dearest_first = std::max(gaps_[0][Inner][1], gaps_[1][Inner][1]);
    while (unit % 2 == 0 && dearest_first / unit <= BandScores::kDearest / 4 && holds(unit / 2)) unit /= 2;
    if (unit > kCoarsestLaneUnit) return;

    unit_ = unit;
    const auto in_lanes = [&](Score score) { return int16_t(std::max<Score>(score / unit, -BandScores::kDearest)); };
    scores_.match = in_lanes(match), scores_.other_match = in_lanes(other_match);
    scores_.floor = ends.local ? 0 : -BandScores::kRange;
    for (int code = 0; code < kCodes; ++code) letters_[code] = int16_t(in_lanes(unequal[code]) * kCodes + code);
}

void ScoreBandCosts::price_side(int side, bool free_start) {
    const auto& gaps = gaps_[side];
    const Index size = Index(gaps[Inner].size());
    borders_[side].assign(size, 0);
    for (Index k = 1; !free_start && k < size; ++k)
        borders_[side][k] = int16_t(-std::min<Score>(gaps[Start][k] / unit_, BandScores::kRange));

    // Either one gap holds k letters or more, or each is shorter and so has no lower rate than the best of those.
    const auto cheapest = [&](Index k) { return std::min({gaps[Inner][k], gaps[Start][k], gaps[End][k]}); };
    std::vector<Score>& least = least_[side];
    least.assign(size + 1, kDearestBandGap);
    for (Index k = size - 1; k > 0; --k) least[k] = std::min(least[k + 1], cheapest(k));
    for (Index k = 1, thriftiest = 1; k < size; ++k) {
        const Int128 spread = Int128(cheapest(thriftiest)) * k;
        if (spread < Int128(least[k]) * thriftiest) least[k] = Score(spread / thriftiest);
        if (Int128(cheapest(k)) * thriftiest < spread) thriftiest = k;
    }
}

// Returns an affine piece that is no higher than the cost at these lengths, and starts as high as it can.
BandScores::Gap ScoreBandCosts::chord(int side, Index from, Index to) const {
    const Score* const gaps = gaps_[side][Inner].data();
    const Score start = std::min<Score>(*std::min_element(gaps + from, gaps + to + 1) / unit_, BandScores::kDearest);
    Score extend = start / from;
    for (Index k = from + 1; k <= to; ++k) {
        const Score rise = gaps[k] - start * unit_;
        if (Int128(extend * unit_) * (k - from) > rise) extend = rise / unit_ / (k - from);
    }
    return {int16_t(start - extend * (from - 1)), int16_t(extend)};
}

BandScores ScoreBandCosts::within(Index width) const {
    const Index longest = std::clamp(width - 1, 2, Index(gaps_[0][Inner].size()) - 1);
    BandScores scores = scores_;
    scores.pieces = affine_ ? 1 : width > kWorthMostPieces ? BandScores::kMostPieces : 2;
    Index last = 0;
    for (int p = 0; p < scores.pieces; ++p) {  // each serves lengths that are some times those of the one before
        const Index first = std::min(last + 1, longest);
        last = std::clamp(Index(std::ceil(std::pow(longest, (p + 1.0) / scores.pieces))), first, longest);
        scores.deletions[p] = chord(0, first, last), scores.insertions[p] = chord(1, first, last);
    }
    return scores;
}

// An alignment that goes r diagonals beyond the corners pairs r letters fewer than the shorter sequence has. It gets
// there by gaps in one row and comes back by gaps in the other, unless it may start or end out there.
Index ScoreBandCosts::width_for(Score score, Index a_size, Index b_size) const {
    const Index whole = std::min(a_size, b_size);
    const auto ceiling = [&](Index beyond) {
        const Score deleted = least_[0][a_size - whole + beyond], inserted = least_[1][b_size - whole + beyond];
        const bool stops = ends.stop_anywhere();
        const Score right = (ends.local || ends.b_start ? 0 : inserted) + (stops || ends.a_end ? 0 : deleted);
        const Score left = (ends.local || ends.a_start ? 0 : deleted) + (stops || ends.b_end ? 0 : inserted);
        return gain_ * (whole - beyond) - std::min(right, left);
    };
    Index radius = 0;
    while (radius < whole && ceiling(radius + 1) >= score - kMostTiedSteps * tolerance) ++radius;
    return std::abs(a_size - b_size) + 2 * radius + 1;
}

}  // namespace align
