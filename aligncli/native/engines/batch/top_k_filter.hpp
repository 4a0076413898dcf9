// Drops the pairs that cannot be among the best of their group, before Python sees them.
#pragma once

#include <mutex>
#include <set>
#include <unordered_map>

#include "core/types.hpp"

namespace align {

// Threads share one. The order in which they come changes what slips through, but never the best.
class TopKFilter {
public:
    enum class Group { Reference, Query, Run, EitherRecord };

    struct Entry {
        long double score;
        int64_t query, reference;

        // The better comes first, and of equals, the earlier.
        bool operator<(const Entry& other) const {
            return std::tie(other.score, query, reference) < std::tie(score, other.query, other.reference);
        }
    };

    TopKFilter(size_t top, int group) : top_(top), group_(Group(group)) {}

    // Whether each entry is among the best so far.
    std::vector<bool> sift(const std::vector<Entry>& entries) {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (group_ == Group::Query) best_.clear();  // queries stream past, and there may be no end of them
        for (const Entry& entry : entries) {
            for (const int64_t key : keys(entry)) {
                std::set<Entry>& best = best_[key];
                if (best.size() < top_ || entry < *best.rbegin()) best.insert(entry);
                if (best.size() > top_) best.erase(std::prev(best.end()));
            }
        }
        std::vector<bool> kept;
        for (const Entry& entry : entries) {
            const auto [one, other] = keys(entry);
            kept.push_back(!(*best_[one].rbegin() < entry) || !(*best_[other].rbegin() < entry));
        }
        return kept;
    }

private:
    std::array<int64_t, 2> keys(const Entry& entry) const {
        if (group_ == Group::Run) return {0, 0};
        return {group_ == Group::Query ? entry.query : entry.reference,
                group_ == Group::Reference ? entry.reference : entry.query};
    }

    const size_t top_;
    const Group group_;
    std::mutex mutex_;
    std::unordered_map<int64_t, std::set<Entry>> best_;
};

}  // namespace align
