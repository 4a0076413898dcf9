#include "engines/batch/band_costs.hpp"

#include <numeric>

#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Score kDearestMismatch = 40, kDearestFirst = 100;  // a lane has 255 steps

}  // namespace

BandCosts::BandCosts(const Matrix& matrix, std::vector<Score> gaps, Score tolerance, Ends ends)
    : matrix(matrix), ends(ends), gaps_(std::move(gaps)), plain_codes_(count_plain_codes(matrix, false)) {
    const Index size = Index(gaps_.size());
    const Score match = matrix[0][0], mismatch = 2 * (match - matrix[0][1]);
    const auto penalty = [&](Index length) { return 2 * gaps_[length] + match * length; };
    if (size < 3 || plain_codes_ < 2 || mismatch <= 0 || penalty(1) <= 0) return;

    // An overhang must cost less than any gap of its length. It may cost nothing if only A has free ends.
    const bool hangs = ends.any_free(), b_hangs = ends.b_start || ends.b_end;
    if (hangs && (match < b_hangs || *std::min_element(gaps_.begin() + 1, gaps_.end()) <= kMostTiedSteps * tolerance))
        return;

    Score unit = std::gcd(std::gcd(mismatch, penalty(1)), tolerance ? match : penalty(2));
    if (hangs) unit = std::gcd(unit, match), overhang_ = match / unit;
    penalties_ = {match, unit, mismatch / unit, 0, 0};
    first_ = penalty(1) / unit;
    if (penalties_.mismatch > kDearestMismatch || first_ > kDearestFirst) return;

    extends_.assign(size, first_);
    for (Index k = 2; k < size; ++k) {
        const Score rise = penalty(k) - penalty(1);
        if (rise < 0) return;
        const bool steep_enough = __int128(extends_[k - 1]) * unit * (k - 1) <= rise;
        extends_[k] = steep_enough ? extends_[k - 1] : rise / unit / (k - 1);
    }

    // Either one gap holds k letters or more, or each is shorter and so has no lower rate than the best of those.
    least_.assign(size + 1, INT64_MAX / 4);
    for (Index k = size - 1; k > 0; --k) least_[k] = std::min(least_[k + 1], penalty(k));
    for (Index k = 1, thriftiest = 1; k < size; ++k) {
        const __int128 spread = __int128(penalty(thriftiest)) * k;
        if (spread < __int128(least_[k]) * thriftiest) least_[k] = Score(spread / thriftiest);
        if (__int128(penalty(k)) * thriftiest < spread) thriftiest = k;
    }
    tied_ = kMostTiedSteps * tolerance;
    usable_ = true;
}

Penalties BandCosts::within(Index width) const {
    Penalties costs = penalties_;
    costs.extend = extends_[std::min<size_t>(width, extends_.size()) - 1];
    costs.open = first_ - costs.extend;
    return costs;
}

// To leave a band is to go past its radius by gaps or overhangs of one sequence, and to come back by the other's.
Index BandCosts::width_for(Score penalty, Index a_size, Index b_size) const {
    const Index excess = std::abs(a_size - b_size), whole = std::min(a_size, b_size);
    const Score limit = Score(std::min<__int128>(__int128(penalty) * penalties_.unit, INT64_MAX));
    const auto unpaired = [&](Index letters, bool may_hang) {
        return (may_hang ? penalties_.match * letters : least_[letters]) - tied_;
    };
    const auto detour = [&](Index radius) {
        return unpaired(a_size - whole + radius + 1, ends.a_start || ends.a_end) +
               unpaired(b_size - whole + radius + 1, ends.b_start || ends.b_end);
    };
    Index radius = 0;
    while (radius < whole && detour(radius) <= limit) ++radius;
    return excess + 2 * radius + 1;
}

}  // namespace align
