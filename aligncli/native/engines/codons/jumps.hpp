// The starts of the gaps, or of the introns, that may yet end at some position of one line of the table.
//
// Under a concave cost they form a stack, as in lattice/candidates.hpp (Miller and Myers 1988). Under any other cost
// all are kept, and are tried from the nearest on, until none that is farther can win.
#pragma once

#include "engines/codons/model.hpp"

namespace align {

class JumpStarts {
public:
    // Origins must rise, and so must the positions that are asked for. No origin may lie before such a position.
    void add(Index origin, Score score) { waiting_.push_back({score, score, origin, 0}); }

    // Returns the best score of a jump that ends at `position`. None ends after `limit`.
    Score best(const LengthCost& cost, Index position, Index limit) {
        admit(cost, position, limit);
        if (cost.concave) return held_.empty() ? kUnreachable : held_.back().at(cost, position);
        Score best = kUnreachable;
        for (auto start = held_.rbegin(); start != held_.rend() && start->hope(cost, position) > best; ++start) {
            best = std::max(best, start->at(cost, position));
        }
        return best;
    }

    // Returns a score that no jump passes which ends at `position` or later.
    Score hope(const LengthCost& cost, Index position, Index limit) {
        admit(cost, position, limit);
        Score best = kUnreachable;
        for (const Start& start : waiting_) best = std::max(best, start.score - cost.at_least(0));
        for (auto start = held_.rbegin(); start != held_.rend() && start->hope(cost, position) > best; ++start) {
            best = std::max(best, start->score - cost.at_least(position - start->origin));
        }
        return best;
    }

    // Takes in the starts whose jumps are long enough at `position`, and drops those that are beaten from there on.
    void admit(const LengthCost& cost, Index position, Index limit) {
        auto start = waiting_.begin();
        for (; start != waiting_.end() && position - start->origin >= cost.shortest; ++start) {
            start->until = limit;
            if (cost.concave && !displaces(cost, *start, position)) continue;
            if (!held_.empty()) start->peak = std::max(start->score, held_.back().peak);
            held_.push_back(*start);
        }
        waiting_.erase(waiting_.begin(), start);
        expire(position);
    }

    void clear() { held_.clear(), waiting_.clear(); }
    size_t bytes() const { return (held_.capacity() + waiting_.capacity()) * sizeof(Start); }
    size_t work(const LengthCost& cost) const { return cost.concave ? 1 : 1 + held_.size() / 8; }

private:
    struct Start {
        Score score, peak;    // `peak` is the highest score of this and the earlier ones
        Index origin, until;  // in a stack, it is the best up to the position `until`

        Score at(const LengthCost& cost, Index position) const { return score - cost[position - origin]; }
        Score hope(const LengthCost& cost, Index position) const { return peak - cost.at_least(position - origin); }
    };

    void expire(Index position) {
        while (!held_.empty() && held_.back().until < position) held_.pop_back();
    }

    // Returns whether a new start is the best at `position`. If so, it drops those that it beats for good.
    bool displaces(const LengthCost& cost, Start& fresh, Index position) {
        const auto wins = [&](Index where) { return fresh.at(cost, where) >= held_.back().at(cost, where); };
        expire(position);
        if (!held_.empty() && !wins(position)) return false;
        for (; !held_.empty() && wins(held_.back().until); held_.pop_back()) position = held_.back().until;
        if (held_.empty()) return true;
        for (Index unknown = held_.back().until - position; unknown > 1;) {
            const Index half = unknown / 2;
            position += wins(position + half) ? half : 0;
            unknown -= half;
        }
        fresh.until = position;
        return true;
    }

    std::vector<Start> held_, waiting_;  // a start waits until its jump is long enough
};

}  // namespace align
