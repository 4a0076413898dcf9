// Prices each position of a sequence as a donor or an acceptor.
#pragma once

#include "core/costs.hpp"

namespace align {

// A splice signal: for each letter of its pattern, a bit for each code that matches, and then its cost.
using Signal = std::pair<std::vector<uint32_t>, Score>;

// Sets item k to the least cost of the signals that start after k letters or, if `closing`, end there.
//
// As many patterns as fit in a word are matched at once, by Shift-And (Baeza-Yates and Gonnet 1992). The cheaper ones
// have the lower bits. Donors are read backwards, so that each pattern is complete at the position that it prices.
inline void price_signals(Sequence letters, std::vector<Signal> signals, bool closing, Items<Score> costs) {
    constexpr Index kWordBits = 63;  // the last bit stands for no match
    if (costs.size != letters.size + 1) throw std::invalid_argument("the costs are of another sequence");
    std::fill(costs.begin(), costs.end(), kForbidden);
    std::stable_sort(signals.begin(), signals.end(), [](auto& x, auto& y) { return x.second < y.second; });
    for (auto signal = signals.begin(); signal != signals.end();) {
        if (const Index length = Index(signal->first.size()); length < 1 || length > kWordBits) {
            for (Index k = 0; length && k + length <= letters.size; ++k) {
                Index same = 0;
                while (same < length && signal->first[same] >> letters[k + same] & 1) ++same;
                Score& cost = costs[closing ? k + length : k];
                if (same == length) cost = std::min(cost, signal->second);
            }
            ++signal;
            continue;
        }
        std::array<uint64_t, kCodes> fitting{};
        std::array<Score, kWordBits + 1> by_bit;
        by_bit.fill(kForbidden);
        uint64_t firsts = 0, lasts = 0;
        for (Index bit = 0; signal != signals.end(); ++signal) {
            const Index length = Index(signal->first.size());
            if (length < 1 || bit + length > kWordBits) break;
            firsts |= uint64_t{1} << bit;
            for (Index k = 0; k < length; ++k, ++bit) {
                const uint64_t allowed = signal->first[closing ? k : length - 1 - k];
                for (int code = 0; code < kCodes; ++code) fitting[code] |= (allowed >> code & 1) << bit;
            }
            lasts |= uint64_t{1} << (bit - 1);
            by_bit[bit - 1] = signal->second;
        }
        uint64_t state = 0;
        for (Index step = 0; step < letters.size; ++step) {
            const Index k = closing ? step : letters.size - 1 - step;
            state = (state << 1 | firsts) & fitting[letters[k]];
            Score& cost = costs[k + closing];
            cost = std::min(cost, by_bit[__builtin_ctzll((state & lasts) | uint64_t{1} << kWordBits)]);
        }
    }
}

}  // namespace align
