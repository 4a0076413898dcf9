#include "engines/lattice/gap_table.hpp"

#include <cmath>
#include <numeric>

namespace align {

std::pair<Index, double> settle_costs(Items<double> costs, double noise) {
    double dearest = 0;
    for (Index k = 0; k < costs.size; ++k) {
        if (!(costs[k] >= -noise && costs[k] < INFINITY)) return {k, dearest};
        costs[k] = std::max(costs[k], 0.0);
        dearest = std::max(dearest, costs[k]);
    }
    return {costs.size, dearest};
}

bool all_whole(Items<const double> costs, double unit, double range) {
    return std::all_of(costs.begin(), costs.end(), [=](double cost) {
        const double value = cost * unit;
        return value > range || std::abs(value - std::rint(value)) <= 4e-15 * std::abs(value);
    });
}

void scale_costs(Items<const double> costs, double unit, double cap, Items<Score> table) {
    for (Index k = 0; k < table.size; ++k) table[k] = std::llrint(std::min(costs[k], cap) * unit);
}

Score cancel(Items<Score> table, Score number) {
    for (Index k = 0; k < table.size && number > 1; ++k) number = std::gcd(number, table[k]);
    for (Index k = 0; k < table.size && number > 1; ++k) table[k] /= number;
    return number;
}

void tabulate_pieces(const std::vector<Piece>& pieces, Items<Score> table) {
    for (Index k = 1; k < table.size; ++k) table[k] = least_cost(pieces, k);
}

void lower_costs(Items<Score> table, Items<Score> other, Index shortest, Score extra, bool or_longer) {
    if (other.size != table.size) throw std::invalid_argument("two tables of gap costs differ in size");
    for (Index k = shortest; k < table.size; ++k) table[k] = std::min(table[k], std::max<Score>(other[k] + extra, 0));
    for (Index k = table.size - 1; or_longer && k > 0; --k) table[k - 1] = std::min(table[k - 1], table[k]);
}

std::vector<Index> cheapest_splits(std::vector<Score> costs, Score tolerance, Job& job) {
    std::vector<Index> last(costs.size()), whole;  // a split only needs lengths that are best left whole
    for (Index k = 1; k < Index(costs.size()); ++k) {
        last[k] = k;
        for (const Index part : whole) {
            const Score split = costs[k - part] + costs[part];
            if (split < costs[k] - tolerance) costs[k] = split, last[k] = part;
        }
        if (last[k] == k) whole.push_back(k);
        job.tick(whole.size());
    }
    return last;
}

Score greatest_rise(GapTable table) {
    Score rise = 0, least = INT64_MAX;
    for (Index k = 2; k < table.size; ++k) {
        const Score step = table[k] - table[k - 1];
        least = std::min(least, step);
        rise = std::max(rise, step - least);
    }
    return rise;
}

std::vector<Piece> pieces_of(GapTable table, size_t most) {
    std::vector<Piece> pieces;
    for (Index k = 1; k + 1 < table.size; ++k) {
        const Score step = table[k + 1] - table[k];
        if (!pieces.empty() && step == pieces.back().extend) continue;
        if (pieces.size() == most || step < 0) return {};
        pieces.push_back({table[k] - step * k, step});
    }
    return pieces;
}

std::optional<Period> period_of(GapTable table) {
    std::optional<Period> best;
    const Index last = table.size - 1;
    for (Index length = 1; length <= kMostPeriodicTerms && length < last; ++length) {
        Period period{last - length, length, table[last] - table[last - length]};
        while (period.head > 0 && table[period.head + length] - table[period.head] == period.step) --period.head;
        if (period.step >= 0 && period.terms() <= (best ? best->terms() - 1 : kMostPeriodicTerms)) best = period;
    }
    return best;
}

std::vector<Index> lower_hull(GapTable table, Index first, Index last) {
    std::vector<Index> hull{first};
    for (Index k = first + 1; k <= last; ++k) {
        for (; hull.size() > 1; hull.pop_back()) {
            const Index before = hull[hull.size() - 2], middle = hull.back();
            if (Int128(table[middle] - table[before]) * (k - before) <
                Int128(table[k] - table[before]) * (middle - before))
                break;
        }
        hull.push_back(k);
    }
    return hull;
}

Score highest_open(GapTable table, Score up, Score down, Score extend, Index first, Index last) {
    const Int128 step = Int128(extend) * down;
    Int128 least = Int128(table[first]) * up - step * first;
    for (Index k = first + 1; k <= last; ++k) least = std::min(least, Int128(table[k]) * up - step * k);
    return least < 0 ? -1 : Score(least / down);
}

Index last_within(GapTable table, Score up, Score down, Score open, Score extend) {
    Index k = table.size - 1;
    while (k > 0 && Int128(table[k]) * up > (open + Int128(extend) * k) * down) --k;
    return k;
}

}  // namespace align
