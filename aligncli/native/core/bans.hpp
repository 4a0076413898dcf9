// The aligned pairs that a further local alignment may not use, because an earlier hit has them.
#pragma once

#include "core/types.hpp"

namespace align {

class Bans {
public:
    using Pair = std::pair<Index, Index>;  // positions in A and B, from 0

    void add(std::vector<Pair> more) {
        std::sort(more.begin(), more.end());
        const auto middle = pairs_.insert(pairs_.end(), more.begin(), more.end());
        std::inplace_merge(pairs_.begin(), middle, pairs_.end());
    }

    // Returns the banned pairs whose position in A lies in [first, stop), in order.
    Items<const Pair> of_letters(Index first, Index stop) const {
        const auto from = std::lower_bound(pairs_.begin(), pairs_.end(), Pair{first, 0});
        const auto to = std::lower_bound(from, pairs_.end(), Pair{stop, 0});
        return {pairs_.data() + (from - pairs_.begin()), Index(to - from)};
    }

    bool has(Index i, Index j) const { return std::binary_search(pairs_.begin(), pairs_.end(), Pair{i, j}); }
    size_t size() const { return pairs_.size(); }

    // Returns the banned pairs inside a window, in that window's coordinates.
    Bans within(Index a_start, Index a_end, Index b_start, Index b_end) const {
        Bans part;
        for (const auto& [i, j] : of_letters(a_start, a_end)) {
            if (j >= b_start && j < b_end) part.pairs_.emplace_back(i - a_start, j - b_start);
        }
        return part;
    }

private:
    std::vector<Pair> pairs_;
};

}  // namespace align
