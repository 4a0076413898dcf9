// Prices each position of a sequence as a donor or an acceptor.
#pragma once

#include "core/costs.hpp"

namespace align {

// A splice signal: for each letter of its pattern, a bit for each code that matches, and then its cost.
using Signal = std::pair<std::vector<uint32_t>, Score>;

// Sets item k to the least cost of the signals that start after k letters or, if `closing`, end there.
inline void price_signals(Sequence letters, const std::vector<Signal>& signals, bool closing, Items<Score> costs) {
    if (costs.size != letters.size + 1) throw std::invalid_argument("the costs are of another sequence");
    std::fill(costs.begin(), costs.end(), kForbidden);
    std::vector<uint32_t> bits(letters.size), fits(letters.size);
    for (Index k = 0; k < letters.size; ++k) bits[k] = uint32_t{1} << letters[k];
    for (const auto& [pattern, cost] : signals) {
        const Index length = Index(pattern.size()), places = letters.size - length + 1;
        if (places < 1 || length < 1) continue;
        std::fill_n(fits.begin(), places, 1);
        for (Index offset = 0; offset < length; ++offset) {
            const uint32_t allowed = pattern[offset];
            for (Index k = 0; k < places; ++k) fits[k] &= (bits[k + offset] & allowed) != 0;
        }
        Score* const shifted = costs.data + (closing ? length : 0);
        for (Index k = 0; k < places; ++k)
            shifted[k] = std::min(shifted[k], cost + (kForbidden & (Score(fits[k]) - 1)));
    }
}

}  // namespace align
