#include "engines/sums/gap_weights.hpp"

#include <numeric>

#include "engines/sums/loops.hpp"

namespace align {
namespace {

using Reals = std::vector<double>;

constexpr int kMostTailTerms = 48;
constexpr int kStepsPerTerm = 2;          // a term takes as long as this many listed lengths
constexpr double kMostCancelling = 1e7;   // how far the terms' sizes may add up to more than their sum
constexpr double kStraightWithin = 1e-7;  // nats

// How far the rates of a tail go beyond the cost's own slopes. No one choice suits every cost.
struct RateRange {
    double below;     // the slope at the longest length, in units of 1 / that length
    double above;     // the slope at the shortest length, in square roots of the curvature there
    double widening;  // of the spaces between the rates above
};
constexpr RateRange kRateRanges[] = {{1, 2, 1}, {2, 2, 0.5}, {1, 3, 0.2}};

// Returns lengths from `first` to `last`: each one at first, and then spaced by a ratio.
std::vector<Index> sampled_lengths(Index first, Index last) {
    std::vector<Index> lengths;
    for (Index k = first; k < last; k += 1 + std::min(k / 16, (last - k) / 3)) lengths.push_back(k);
    lengths.push_back(last);
    return lengths;
}

// Returns the mixture of the columns that is closest to 1 in every row, by modified Gram-Schmidt.
Reals closest_to_ones(std::vector<Reals> columns) {
    const size_t count = columns.size();
    columns.emplace_back(columns[0].size(), 1.0);
    std::vector<Reals> parts(count, Reals(count + 1));
    const auto dot = [](const Reals& x, const Reals& y) {
        return std::inner_product(x.begin(), x.end(), y.begin(), 0.);
    };
    for (size_t p = 0; p < count; ++p) {
        const double square = dot(columns[p], columns[p]);
        for (size_t q = p + 1; q <= count; ++q) {
            const double part = parts[p][q] = dot(columns[p], columns[q]) / square;
            for (size_t row = 0; row < columns[q].size(); ++row) columns[q][row] -= part * columns[p][row];
        }
    }
    Reals mixture(count);
    for (size_t p = count; p--;) {
        mixture[p] = parts[p][count];
        for (size_t q = p + 1; q < count; ++q) mixture[p] -= parts[p][q] * mixture[q];
    }
    return mixture;
}

// Fits exponentials to the weights of the lengths from `first` to `last`, relative to the weight of `first`.
struct TailFit {
    GapTable costs;
    double nats;
    Index first, last;
    Reals rates{}, shares{};

    double rise(Index from, Index to) const { return double(costs[to] - costs[from]) * nats; }
    double term(int t, Index k) const { return std::exp(rise(first, k) - rates[t] * (k - first)); }

    // A term serves the lengths at which the cost's slope is near its rate. So the rates follow the slope, and lie
    // closer where it bends less. They bend at least as ln k does.
    void choose_rates(int terms, RateRange range) {
        const std::vector<Index> at = sampled_lengths(first, last);
        const auto slope = [&](size_t s) { return rise(at[s], at[s + 1]) / (at[s + 1] - at[s]); };
        Reals along{0}, rate{slope(at.size() - 2) - range.below / last};
        double spread = 0;
        for (size_t s = at.size() - 2; s > 0; --s) {
            const double step = (at[s + 1] - at[s - 1]) / 2.0;
            const double bend = std::max(slope(s - 1) - slope(s), step / at[s] / at[s - 1]);
            along.push_back(along.back() + std::sqrt(bend * step));
            rate.push_back(rate.back() + bend);
            spread = std::sqrt(bend / step);
        }
        const double end = along.back(), steepest = rate.back();
        for (double past = 0.125; past <= range.above; past += 0.125) {
            along.push_back(end + past), rate.push_back(steepest + spread * past * (1 + range.widening * past));
        }
        rates.clear();
        for (size_t t = 0, s = 1; t < size_t(terms); ++t) {
            const double place = along.back() * t / (terms - 1);
            while (s + 1 < along.size() && along[s] < place) ++s;
            rates.push_back(rate[s] - (rate[s] - rate[s - 1]) * (along[s] - place) / (along[s] - along[s - 1]));
        }
    }

    bool holds_at(Index k) const {
        double sum = 0, sizes = 0;
        for (size_t t = 0; t < rates.size(); ++t) {
            const double part = shares[t] * term(t, k);
            sum += part, sizes += std::abs(part);
        }
        return std::abs(sum - 1) <= GapWeights::kMostError && sizes <= kMostCancelling;
    }

    bool succeeds(int terms, RateRange range) {
        const std::vector<Index> lengths = sampled_lengths(first, last);
        if (lengths.size() < size_t(terms)) return false;
        choose_rates(terms, range);
        std::vector<Reals> columns(terms);
        for (int t = 0; t < terms; ++t) {
            for (const Index k : lengths) columns[t].push_back(term(t, k));
        }
        shares = closest_to_ones(std::move(columns));
        if (!std::all_of(lengths.begin(), lengths.end(), [&](Index k) { return holds_at(k); })) return false;
        for (Index k = first; k <= last; ++k) {
            if (!holds_at(k)) return false;
        }
        return true;
    }
};

// Returns the least length, from `least` on, after which the cost is a straight line up to `last`.
Index straight_from(GapTable costs, double nats, Index least, Index last) {
    const Score step = costs[last] - costs[last - 1];
    const auto off = [&](Index k) { return double(costs[last] - costs[k] - Int128(step) * (last - k)) * nats; };
    Index first = last;
    while (first > least && std::abs(off(first - 1)) <= kStraightWithin) --first;
    return first;
}

}  // namespace

GapWeights::GapWeights(GapTable costs, Index shortest, double nats, Index longest, Index listed) {
    ensure(longest < costs.size, "a table of gap costs is too short");
    while (longest > 0 && costs[longest] >= kForbidden / 2) --longest;
    const Index least = std::max(listed, shortest - 1);
    Index size = longest;
    if (least + 1 < longest) {
        const Index first = straight_from(costs, nats, least + 1, longest);
        if (first + 1 < longest) {
            size = first - 1;
            decays = {Extended::exp(-double(costs[longest] - costs[longest - 1]) * nats)};
            shares = {weight_of_cost(costs[first], nats)};
        }
    }
    for (const Index more : {2, 5, 11, 47, 191}) {
        TailFit fit{costs, nats, least + more + 1, longest};
        for (int terms = kTermsPerGroup; terms <= kMostTailTerms; terms += kTermsPerGroup) {
            if (fit.first + kStepsPerTerm * terms > size + kStepsPerTerm * Index(decays.size())) break;
            const auto succeeds = [&](RateRange range) { return fit.succeeds(terms, range); };
            if (std::none_of(std::begin(kRateRanges), std::end(kRateRanges), succeeds)) continue;
            size = fit.first - 1;
            decays.clear(), shares.clear();
            for (int t = 0; t < terms; ++t) {
                decays.push_back(Extended::exp(-fit.rates[t]));
                shares.push_back(fit.shares[t] * weight_of_cost(costs[fit.first], nats));
            }
        }
    }
    for (Index k = 1; k <= size; ++k) head.push_back(k < shortest ? Extended() : weight_of_cost(costs[k], nats));
}

}  // namespace align
