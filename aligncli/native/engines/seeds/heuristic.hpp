// A lower bound on the loss still to come after a cell, from where the read's seeds occur.
//
// The rest of an alignment either misses every seed that is left, or has a first one that it matches exactly. Then it
// misses the seeds before that one, and has the gaps that lead to that match's diagonal.
#pragma once

#include "engines/seeds/losses.hpp"

namespace align {

class SeedHeuristic {
public:
    SeedHeuristic(const Losses& losses, const Seeds& seeds, const std::vector<Occurrence>& found, Budget& budget)
        : deleted(losses.model.least_gaps, 0),
          inserted(losses.least_insertions, 0),
          excess_(losses.model.least_gaps, seeds.seed_loss),
          seed_loss_(seeds.seed_loss),
          rebate_(seeds.clip_rebate),
          count_(seeds.count()),
          most_inserted_(inserted.reach(seeds.all_missed())),
          lowest_(count_ + 1),
          budget_(budget) {
        for (Index j = 0, seed = 0; j <= losses.b.size; ++j) {
            next_seed_.push_back(seed);
            seed += seed < count_ && seeds.starts[seed] == j;
        }
        budget.spend(kMatchWork * found.size());
        matches_.reserve(found.size());
        for (const auto& [diagonal, seed] : found) matches_.push_back({diagonal, seed, kHopeless});
        std::sort(matches_.begin(), matches_.end(), [](const SeedMatch& x, const SeedMatch& y) {
            return std::pair(x.diagonal, x.seed) < std::pair(y.diagonal, y.seed);
        });
        chain();
    }

    const GapFloor deleted, inserted;

    // Returns the bound on the loss of a whole alignment.
    Score least() const { return std::max<Score>(lowest_[0] - 2 * rebate_, 0); }

    // Returns the highest limit below which an alignment must match some seed.
    Score ceiling() const { return all_missed(0) - 2 * rebate_ - 1; }

    // Returns the lowest bound of any cell of column j.
    Score lowest(Index j) const { return std::max<Score>(lowest_[next_seed_[j]] - rebate_, 0); }

    // Columns with the same next seed have the same bound on each diagonal.
    Index next_seed(Index j) const { return next_seed_[j]; }

    // Returns false only if the rest of every alignment through (i, j) loses more than `room`.
    bool allows(Index i, Index j, Score room) const {
        const Index seed = next_seed_[j], diagonal = i - j;
        if (room < lowest(j)) return false;
        room += rebate_;
        if (room >= all_missed(seed)) return true;
        bool allowed = false;
        each_match(seed, {diagonal, diagonal}, room, [&](const SeedMatch& match) {
            allowed = by_way_of(match, seed, diagonal) <= room;
            return !allowed;
        });
        return allowed;
    }

    // Adds spans that cover the rows of column j where an alignment can start, under a limit up to ceiling().
    void add_starts(Index j, Score room, std::vector<Span>& rows) const {
        const Index seed = next_seed_[j];
        if (room < lowest(j)) return;
        room += rebate_;
        budget_.spend(kStepWork * matches_.size());
        for (const SeedMatch& match : matches_) {
            if (match.seed < seed || base(match, seed) > room) continue;
            const Span diagonals = around(match, seed, room);
            rows.push_back({diagonals.first + j, diagonals.last + j});
        }
    }

    // Adds spans that cover the rows of column j where a deletion from one of `sources` can end.
    void add_landings(Span sources, Index j, Score room, std::vector<Span>& rows) const {
        const Index seed = next_seed_[j];
        room += rebate_;
        const Score after = room - deleted(1);
        const auto below = [&](Score later) {
            return Span{sources.first + 1, sources.last + deleted.reach(room - later)};
        };
        if (after < lowest_[seed]) return;
        if (after >= all_missed(seed)) rows.push_back(below(all_missed(seed)));
        each_match(seed, {sources.first - j, sources.last - j}, room, [&](const SeedMatch& match) {
            if (base(match, seed) > after) return true;
            budget_.spend(kSearchWork);
            const Span diagonals = around(match, seed, after);
            const Span span = below(base(match, seed)).within({diagonals.first + j, diagonals.last + j});
            if (!span.empty()) rows.push_back(span);
            return true;
        });
    }

    // Calls visit(seed, bounds) for each seed, from one past the last down to the first. The bounds hold where that
    // seed is next, for each of `count` runs of `width` diagonals from `origin` on. One above `room` may be too high.
    template <class Visit>
    void each_seed_by_runs(Index origin, Index width, Index count, Score room, Visit visit) const {
        std::vector<std::vector<const SeedMatch*>> by_seed(count_ + 1);
        for (const SeedMatch& match : matches_) by_seed[match.seed].push_back(&match);
        std::vector<Score> carried(count, -seed_loss_), bounds(count);  // `carried` grows by each seed that is missed
        const auto run_of = [&](Index diagonal) { return std::clamp((diagonal - origin) / width, 0, count - 1); };
        for (Index seed = count_; seed >= 0; --seed) {
            for (Index run = 0; run < count; ++run) bounds[run] = carried[run] += seed_loss_;
            const Score useless = std::min(all_missed(seed), room + rebate_ + 1);
            for (const SeedMatch* match : by_seed[seed]) {
                const Index last = run_of(match->diagonal + most_inserted_);
                Index run = last;
                for (; run >= 0; --run) {
                    const Index first = origin + run * width,
                                nearest = std::clamp(match->diagonal, first, first + width - 1);
                    const Score chained = match->rest + excess_(std::max(match->diagonal - nearest, 0));
                    if (chained >= useless) break;
                    carried[run] = std::min(carried[run], chained);
                    bounds[run] = std::min(bounds[run], by_way_of(*match, seed, nearest));
                }
                budget_.spend(2 * kStepWork * (last - run + 1));
            }
            budget_.spend(kStepWork * count);
            for (Score& bound : bounds) bound = std::max<Score>(bound - rebate_, 0);
            visit(seed, bounds);
        }
    }

    // The diagonals of the matches that give the lowest bound from their seed on, where they line up with a later one.
    const std::vector<Index>& likely_diagonals() const { return likely_; }

private:
    static constexpr size_t kMatchWork = 60, kSearchWork = 30, kStepWork = 3;
    static constexpr size_t kGroup = 64;  // neighbouring matches, which a search may skip together

    struct SeedMatch {
        Index diagonal, seed;
        Score rest;  // the bound from its last cell
    };

    Score all_missed(Index seed) const { return seed_loss_ * (count_ - seed); }
    Score base(const SeedMatch& match, Index seed) const { return seed_loss_ * (match.seed - seed) + match.rest; }

    // Returns the bound if this match comes first. A deletion breaks at most one seed, so its further cost is added.
    Score by_way_of(const SeedMatch& match, Index seed, Index diagonal) const {
        const Index shift = match.diagonal - diagonal;
        if (shift <= 0) return std::max(base(match, seed), inserted(-shift) + match.rest);
        return std::max(base(match, seed) + excess_(shift), deleted(shift) + match.rest);
    }

    // Returns the diagonals from which by_way_of() may be within `room`, given that base() is.
    Span around(const SeedMatch& match, Index seed, Score room) const {
        const Index before = std::min(excess_.reach(room - base(match, seed)), deleted.reach(room - match.rest));
        return {match.diagonal - before, match.diagonal + inserted.reach(room - match.rest)};
    }

    // Visits the matches of this seed or a later one that `room` may reach from these diagonals, until visit() is
    // false.
    template <class Visit>
    void each_match(Index seed, Span diagonals, const Score& room, Visit visit) const {
        const auto first = std::partition_point(matches_.begin(), matches_.end(), [&](const SeedMatch& match) {
            return match.diagonal < diagonals.first - most_inserted_;
        });
        size_t steps = 0;
        for (size_t k = first - matches_.begin(); k < matches_.size(); ++k, ++steps) {
            const SeedMatch* const match = &matches_[k];
            const Index shift = match->diagonal - diagonals.last;
            if (shift > 0 && (lowest_[seed] + excess_(shift) > room || deleted(shift) > room)) break;
            if (all_missed(seed) - savings_[k / kGroup] + excess_(std::max(shift, 0)) > room) {
                k |= kGroup - 1;
            } else if (match->seed >= seed && !visit(*match)) {
                break;
            }
        }
        budget_.spend(kSearchWork + kStepWork * steps);
    }

    void chain() {
        std::vector<std::vector<SeedMatch*>> by_seed(count_);
        for (SeedMatch& match : matches_) by_seed[match.seed].push_back(&match);
        savings_.resize(matches_.size() / kGroup + 1);
        const SeedMatch* best = nullptr;  // of the later seeds. Trying it first lets most groups be skipped
        for (Index seed = count_ - 1; seed >= 0; --seed) {
            const SeedMatch* const later = best;
            lowest_[seed] = seed_loss_ + lowest_[seed + 1];
            for (SeedMatch* match : by_seed[seed]) {
                Score rest = all_missed(seed + 1);
                if (later) rest = std::min(rest, by_way_of(*later, seed + 1, match->diagonal));
                each_match(seed + 1, {match->diagonal, match->diagonal}, rest, [&](const SeedMatch& next) {
                    rest = std::min(rest, by_way_of(next, seed + 1, match->diagonal));
                    return rest > lowest_[seed + 1];
                });
                match->rest = rest;
                if (rest < lowest_[seed]) lowest_[seed] = rest, best = match;
                Score& saving = savings_[(match - matches_.data()) / kGroup];
                saving = std::max(saving, all_missed(seed) - rest);
            }
            if (best != later && best->rest < all_missed(seed + 1)) likely_.push_back(best->diagonal);
        }
    }

    const GapFloor excess_;
    const Score seed_loss_, rebate_;
    const Index count_, most_inserted_;
    std::vector<Index> next_seed_;    // for each column, the first seed that lies wholly after it
    std::vector<Score> lowest_;       // for each seed, the least bound from it on
    std::vector<SeedMatch> matches_;  // by diagonal
    std::vector<Score> savings_;      // for each group, the most that a match lowers the loss of missing all seeds
    std::vector<Index> likely_;
    Budget& budget_;
};

}  // namespace align
