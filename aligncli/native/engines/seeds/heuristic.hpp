// A lower bound on the loss still to come after a cell, from where the read's seeds occur.
//
// The rest of an alignment either misses every seed that is left, or has a first one that it matches exactly. Then it
// misses the seeds before that one, and has the gaps that lead to that match's diagonal.
#pragma once

#include <utility>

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

    // Returns the bound in column j for each of `count` runs of `width` diagonals, of which the first starts at
    // `origin`. A bound above `room` may be too high.
    std::vector<Score> by_runs(Index j, Index origin, Index width, Index count, Score room) const {
        const Index seed = next_seed_[j];
        const Score useless = std::min(all_missed(seed), room + rebate_ + 1);
        std::vector<Score> bounds(count, all_missed(seed));
        size_t steps = count + matches_.size();
        for (const SeedMatch& match : matches_) {
            if (match.seed < seed || base(match, seed) >= useless) continue;
            const auto lower = [&](Index run) {
                const Index first = origin + run * width;
                const Score bound = by_way_of(match, seed, std::clamp(match.diagonal, first, first + width - 1));
                bounds[run] = std::min(bounds[run], bound), ++steps;
                return bound < useless;
            };
            const Index own = std::clamp((match.diagonal - origin) / width, 0, count - 1);
            for (Index run = own; run >= 0 && lower(run);) --run;
            for (Index run = own + 1; run < count && lower(run);) ++run;
            budget_.spend(kStepWork * std::exchange(steps, 0));
        }
        budget_.spend(kStepWork * steps);
        for (Score& bound : bounds) bound = std::max<Score>(bound - rebate_, 0);
        return bounds;
    }

    // Returns the diagonals of the best match of each seed, where it lines up with a later one.
    std::vector<Index> likely_diagonals() const {
        std::vector<const SeedMatch*> best(count_);
        for (const SeedMatch& match : matches_) {
            const SeedMatch*& rival = best[match.seed];
            if (match.rest < (rival ? rival->rest : all_missed(match.seed + 1))) rival = &match;
        }
        std::vector<Index> diagonals;
        for (const SeedMatch* match : best) {
            if (match) diagonals.push_back(match->diagonal);
        }
        return diagonals;
    }

private:
    static constexpr size_t kMatchWork = 60, kSearchWork = 30, kStepWork = 3;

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
        auto match = first;
        for (; match != matches_.end(); ++match) {
            const Index shift = match->diagonal - diagonals.last;
            if (shift > 0 && (lowest_[seed] + excess_(shift) > room || deleted(shift) > room)) break;
            if (match->seed >= seed && !visit(*match)) break;
        }
        budget_.spend(kSearchWork + kStepWork * (match - first));
    }

    void chain() {
        std::vector<std::vector<SeedMatch*>> by_seed(count_);
        for (SeedMatch& match : matches_) by_seed[match.seed].push_back(&match);
        for (Index seed = count_ - 1; seed >= 0; --seed) {
            lowest_[seed] = seed_loss_ + lowest_[seed + 1];
            for (SeedMatch* match : by_seed[seed]) {
                Score rest = all_missed(seed + 1);
                each_match(seed + 1, {match->diagonal, match->diagonal}, rest, [&](const SeedMatch& next) {
                    rest = std::min(rest, by_way_of(next, seed + 1, match->diagonal));
                    return rest > lowest_[seed + 1];
                });
                match->rest = rest;
                lowest_[seed] = std::min(lowest_[seed], rest);
            }
        }
    }

    const GapFloor excess_;
    const Score seed_loss_, rebate_;
    const Index count_, most_inserted_;
    std::vector<Index> next_seed_;    // for each column, the first seed that lies wholly after it
    std::vector<Score> lowest_;       // for each seed, the least bound from it on
    std::vector<SeedMatch> matches_;  // by diagonal
    Budget& budget_;
};

}  // namespace align
