// A traceback that may backtrack: depth-first branch and bound under the true costs. A lane's table bounds the score of
// all that comes before each cell. Where that table is exact, the search never turns back.
#pragma once

#include <optional>

#include "engines/batch/score_band_costs.hpp"

namespace align {

// One lane of a table that ScoreBandSweep has filled.
struct BandLane {
    const int16_t *cells, *row_best;
    ptrdiff_t lanes;
    Index width, first;  // the band's number of diagonals, and its lowest

    Index slot(Index i, Index j) const { return j - i - first; }
    ptrdiff_t place(Index i, Index j) const { return ptrdiff_t(i) * width + slot(i, j); }
    Score best(Index i, Index j) const { return cells[2 * place(i, j) * lanes]; }
    Score after_gap(Index i, Index j) const { return cells[(2 * place(i, j) + 1) * lanes]; }
};

class BandSearch {
public:
    explicit BandSearch(const ScoreBandCosts& costs) : costs_(costs), ends_(costs.ends), unit_(costs.unit()) {}

    // Turns to a pair, and returns a score that no alignment inside its band exceeds.
    Score open(Sequence a, Sequence b, BandLane lane) {
        a_ = a, b_ = b, lane_ = lane;
        ceiling_ = ends_.stop_anywhere() ? 0 : kUnreachable;
        const auto raise = [&](Score score) { ceiling_ = std::max(ceiling_, score); };
        if (ends_.stop_anywhere()) {
            for (Index i = 0; i < a.size; ++i) raise(lane.row_best[i * lane.lanes] * unit_);
            return ceiling_;
        }
        const Index n = a.size, m = b.size;
        const bool priced = costs_.priced_ends();
        raise(priced ? best(n - 1, m - 1) + costs_.matrix[a[n - 1]][b[m - 1]] : best(n, m));
        for (Index k = 1; (priced || ends_.a_end) && k <= room_above(n, m); ++k)
            raise(best(n - k, m) - (ends_.a_end ? 0 : costs_.gaps(Move::Delete, ScoreBandCosts::End)[k]));
        for (Index k = 1; (priced || ends_.b_end) && k <= room_left(n, m); ++k)
            raise(best(n, m - k) - (ends_.b_end ? 0 : costs_.gaps(Move::Insert, ScoreBandCosts::End)[k]));
        return ceiling_;
    }

    // Returns the band's optimal alignment, or nothing if the search takes more than this many steps.
    std::optional<Path> optimum(int64_t steps) {
        const size_t cells = size_t(a_.size + 1) * lane_.width;
        if (visits_.size() < cells) visits_.resize(cells);
        steps_ = steps;
        const Score first_slack = std::max(costs_.gaps(Move::Delete, ScoreBandCosts::Inner)[1] / 8, unit_);
        for (Score slack = 0; steps_ > 0 && slack < kMostSlack; slack += std::max(first_slack, slack / 2)) {
            // Whatever ties with the optimum must be seen too.
            floor_ = ceiling_ - slack - costs_.tolerance;
            found_.reset();
            ++attempt_;
            try_ends();
            if (steps_ <= 0 || !found_ || floor_ <= ceiling_ - slack) continue;
            found_->score = floor_ - 1;
            return std::move(found_);
        }
        return std::nullopt;
    }

private:
    static constexpr Score kMostSlack = Score{1} << 58;
    static constexpr size_t kMostRuns = 400;  // each takes a frame of the stack

    struct Visit {
        uint64_t attempt = 0;
        Score after = 0;
    };

    Score best(Index i, Index j) const { return lane_.best(i, j) * unit_; }
    Index room_above(Index i, Index j) const { return std::min(i, lane_.width - 1 - lane_.slot(i, j)); }
    Index room_left(Index i, Index j) const { return std::min(j, lane_.slot(i, j)); }
    bool over() const { return floor_ > ceiling_ || steps_ <= 0; }
    bool starts(Index i, Index j) const { return (i == 0 && (j == 0 || ends_.b_start)) || (j == 0 && ends_.a_start); }

    // In all that follows, alignments are met in the order of the tie rule, and `after` is the true score of the
    // columns that follow cell (i, j).
    void try_ends() {
        const Index n = a_.size, m = b_.size;
        if (!ends_.stop_anywhere()) {
            for (Index k = ends_.a_end ? room_above(n, m) : 0; k > 0; --k) try_end(n - k, m);
            for (Index k = ends_.b_end ? room_left(n, m) : 0; k >= 0; --k) try_end(n, m - k);
            return;
        }
        a_end_ = b_end_ = 0;
        offer(0);
        steps_ -= n;
        for (Index i = 1; i <= n && !over(); ++i) {
            if (lane_.row_best[(i - 1) * lane_.lanes] * unit_ < floor_) continue;
            const Index first = std::max(i + lane_.first, 1), last = std::min(i + lane_.first + lane_.width - 1, m);
            steps_ -= std::max(last - first, 0);
            for (Index j = first; j <= last; ++j) {
                if (best(i, j) >= floor_) a_end_ = i, b_end_ = j, try_pairs(i, j, 0);
            }
        }
    }

    // The lanes know nothing of the prices of end gaps. A gap along a free end is an overhang.
    void try_end(Index i, Index j) {
        --steps_;
        const bool priced = costs_.priced_ends() && i == a_.size && j == b_.size;
        if (over() || (!priced && best(i, j) < floor_)) return;
        a_end_ = i, b_end_ = j;
        if (starts(i, j)) return offer(0);
        try_pairs(i, j, 0);
        if (!(ends_.a_end && j == b_.size)) try_deletions(i, j, 0);
        if (!(ends_.b_end && i == a_.size)) try_insertions(i, j, 0);
    }

    // Goes as far up the diagonal as can pay, and tries the gaps on the way back.
    void try_pairs(Index i, Index j, Score after) {
        if (runs_.size() >= kMostRuns) steps_ = 0;
        if (over()) return;
        runs_.push_back({Move::Pair, 0});
        const Index from = i;
        while (i > 0 && j > 0) {
            const Score further = after + costs_.matrix[a_[i - 1]][b_[j - 1]];
            if (best(i - 1, j - 1) + further < floor_) break;
            Visit& visit = visits_[lane_.place(i - 1, j - 1)];
            if (visit.attempt == attempt_ && visit.after >= further) break;
            visit = {attempt_, further};
            --i, --j, after = further;
            if (after >= floor_ && (ends_.local || starts(i, j))) runs_.back().length = from - i, offer(after);
        }
        steps_ -= 1 + from - i;
        for (; i < from && !over(); after -= costs_.matrix[a_[i++]][b_[j++]]) {
            if (!may_follow_gap(i, j, after)) continue;
            runs_.back().length = from - i;
            try_deletions(i, j, after);
            try_insertions(i, j, after);
        }
        runs_.pop_back();
    }

    bool may_follow_gap(Index i, Index j, Score after) const {
        return lane_.after_gap(i, j) * unit_ + after >= floor_ && !starts(i, j);
    }

    const Score* gaps_at(Move move, Index place, Index last) const {
        const bool ends = place == last && !ends_.stop_anywhere();
        return costs_.gaps(move, place == 0 ? ScoreBandCosts::Start
                                 : ends     ? ScoreBandCosts::End
                                            : ScoreBandCosts::Inner);
    }

    // A deletion that follows a pair is preferred short, and one that follows an insertion long.
    void try_deletions(Index i, Index j, Score after) {
        if (runs_.size() >= kMostRuns) steps_ = 0;
        if (over()) return;
        const Score* const gaps = gaps_at(Move::Delete, j, b_.size);
        const Index most = room_above(i, j);
        Index shortest = most + 1, longest = 0;
        steps_ -= 1 + most / 2;
        runs_.push_back({Move::Delete, 0});
        for (Index k = 1; k <= most; ++k) {
            if (best(i - k, j) + after - gaps[k] < floor_) continue;
            shortest = std::min(shortest, k), longest = runs_.back().length = k;
            starts(i - k, j) ? offer(after - gaps[k]) : try_pairs(i - k, j, after - gaps[k]);
            if (over()) break;
        }
        for (Index k = longest; k >= shortest && !over(); --k) {
            runs_.back().length = k;
            if (may_follow_gap(i - k, j, after - gaps[k])) try_insertions(i - k, j, after - gaps[k]);
        }
        runs_.pop_back();
    }

    void try_insertions(Index i, Index j, Score after) {
        if (over()) return;
        const Score* const gaps = gaps_at(Move::Insert, i, a_.size);
        const Index most = room_left(i, j);
        steps_ -= 1 + most / 2;
        runs_.push_back({Move::Insert, 0});
        for (Index k = 1; k <= most; ++k) {
            if (best(i, j - k) + after - gaps[k] < floor_) continue;
            runs_.back().length = k;
            starts(i, j - k) ? offer(after - gaps[k]) : try_pairs(i, j - k, after - gaps[k]);
            if (may_follow_gap(i, j - k, after - gaps[k])) try_deletions(i, j - k, after - gaps[k]);
            if (over()) break;
        }
        runs_.pop_back();
    }

    // The runs so far are a whole alignment. One that was met earlier wins a tie.
    void offer(Score score) {
        if (score < floor_) return;
        floor_ = score + 1;
        if (found_ && score <= found_->score + costs_.tolerance) return;
        found_.emplace(score, a_end_, b_end_).runs.reserve(runs_.size());
        for (const Run& run : runs_) found_->prepend(run.move, run.length);
    }

    const ScoreBandCosts& costs_;
    const Ends ends_;
    const Score unit_;

    Sequence a_{}, b_{};
    BandLane lane_{};
    Score ceiling_ = 0;
    Score floor_ = 0;  // only an alignment that scores this much is of interest
    int64_t steps_ = 0;

    Index a_end_ = 0, b_end_ = 0;
    std::vector<Run> runs_;  // from that end back to where the search stands
    std::optional<Path> found_;
    std::vector<Visit> visits_;  // for each cell, the best score with which it was reached before a pair
    uint64_t attempt_ = 0;
};

}  // namespace align
