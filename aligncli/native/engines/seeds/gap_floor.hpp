// The least that any number of gaps can cost, given their total length.
#pragma once

#include <cmath>

#include "core/types.hpp"

namespace align {

// A loss above every one that matters, with room to add a few.
constexpr Score kHopeless = Score{1} << 60;

// Returns the class of a length. Each length below 32 has its own, and then there are 16 to each doubling.
inline int length_class(Index length) {
    if (length < 32) return length;
    const int shift = 27 - __builtin_clz(length);
    return 16 * shift + (length >> shift);
}

inline Index shortest_in_class(int number) { return number < 32 ? number : (16 + number % 16) << (number / 16 - 1); }

// Returns the least cost(length) in each class of the lengths from 1 to `longest`. Class 0 is unused.
template <class Cost>
std::vector<Score> least_by_class(Index longest, bool rising, Cost cost) {
    std::vector<Score> least(length_class(longest) + 1, kHopeless);
    for (int number = 1; number < int(least.size()); ++number) {
        const Index first = shortest_in_class(number);
        const Index last = rising ? first : std::min(longest, shortest_in_class(number + 1) - 1);
        for (Index length = first; length <= last; ++length) least[number] = std::min(least[number], cost(length));
    }
    return least;
}

// Of gaps that total k letters or more, either one has k letters or more, or all are shorter, and then
// each letter costs at least the lowest rate of a shorter gap. The floor never falls as k grows.
class GapFloor {
public:
    // Each gap costs `rebate` less than `least` says, which leaves none negative.
    GapFloor(const std::vector<Score>& least, Score rebate) : floors_(least.size()) {
        const int classes = int(least.size());
        Score single = kHopeless;
        for (int number = classes - 1; number > 0; --number) {
            floors_[number] = single = std::min(single, least[number] - rebate);
        }
        constexpr double kRoundedDown = 1 - 1e-14;
        double rate = double(kHopeless);
        for (int number = 1; number < classes; ++number) {
            const double several = std::ceil(rate * shortest_in_class(number) * kRoundedDown);
            if (several < double(floors_[number])) floors_[number] = std::min(floors_[number], Score(several));
            floors_[number] = std::max(floors_[number], floors_[number - 1]);
            rate = std::min(rate, double(least[number] - rebate) / (shortest_in_class(number + 1) - 1));
        }
    }

    Score operator()(Index total) const {
        const size_t number = length_class(total);
        return number < floors_.size() ? floors_[number] : kHopeless;
    }

    // Returns the greatest total length that `room` could pay for. `room` must not be negative.
    Index reach(Score room) const {
        return shortest_in_class(int(std::upper_bound(floors_.begin(), floors_.end(), room) - floors_.begin())) - 1;
    }

private:
    std::vector<Score> floors_;
};

}  // namespace align
