// Carries a row down the table, strip by strip, on one thread or several.
#pragma once

#include <atomic>
#include <deque>
#include <thread>

#include "core/team.hpp"
#include "engines/strips/checkpoints.hpp"
#include "engines/strips/ending.hpp"
#include "engines/strips/strip.hpp"

namespace align {

// Where alignments can end within the rows (top, bottom] of one strip.
struct Finish {
    Index top, bottom;
    Score score = kUnreachable;  // the best score of such an end
    Span columns;                // the columns of all ends that reach the threshold
    Index row = 0;               // outside local mode, the first row with the best score
    Score rise = 0;              // under Rule::Differences, how much the last column rises over the strip
    Move entry = Move::Pair;     // with priced ends, the step into the last column at that row
};

template <class T>
class Pass {
public:
    explicit Pass(const Encoding<T>& encoding) : encoding_(encoding) { strips_.emplace_back(encoding); }

    // Makes descend() append to `finishes` each strip whose ends reach `threshold`. Null turns that off.
    void watch(std::vector<Finish>* finishes, Score threshold) {
        finishes_ = finishes;
        threshold_ = threshold;
    }

    // Computes the table down to row `bottom`. `guide(row, height)` returns the columns to compute below a row, and
    // `visit(row)` receives the last row of each group of strips.
    template <class Guide, class Visit>
    SharedRow<T> descend(SharedRow<T> row, Index bottom, Guide guide, Visit visit, Job& job) {
        while (row->index() < bottom) {
            const Index remaining = bottom - row->index();
            Index height = std::min(encoding_.height, remaining);
            Span span = guide(*row, height);

            // Threads share a group of strips, which all take the columns that any of them needs.
            const Index affordable = span.size() / (kColumnsPerGroupRow * encoding_.height);
            const int threads = std::clamp<int>(affordable, 1, job.threads);
            if (threads > 1) {
                const Index strips = std::min(affordable / threads, kStripsPerThread) * threads;
                height = std::min(strips * encoding_.height, remaining);
                span = guide(*row, height);
            }
            auto next = std::make_shared<TableRow<T>>(row->slice(span));
            run_group(*next, height, threads, job);
            cells_ += double(height) * next->width();
            row = std::move(next);
            visit(row);
        }
        return row;
    }

    double cells() const { return cells_; }
    Strip<T>& strip() { return strips_[0]; }

private:
    static constexpr Index kColumnsPerGroupRow = 16, kStripsPerThread = 16;
    static constexpr Index kLead = 64;  // a strip reads a little ahead of its step

    // For each row, how far a pair and an insertion into the last column lie below that cell's best.
    using LastColumnDeficits = std::vector<std::pair<Score, Score>>;

    struct Progress {
        std::atomic<bool> taken{false};  // by a thread, or for good once the strip is done
        std::atomic<Index> written{0};   // columns of its last row
        Index step = 0;
        LastColumnDeficits deficits;
    };

    struct StripGroup {
        TableRow<T>& row;
        Index height;
        int threads;
        std::vector<Finish> finishes;
        std::vector<Progress> progress;
        std::atomic<bool> over{false};
    };

    // The strips of a group work in place on one row, each following the one above it.
    void run_group(TableRow<T>& row, Index height, int threads, Job& job) {
        const size_t strips = (height + encoding_.height - 1) / encoding_.height;
        StripGroup group{row, height, threads, std::vector<Finish>(strips), std::vector<Progress>(strips)};
        while (strips_.size() < strips) strips_.emplace_back(encoding_);

        run_as_team(threads, group.over, [&](int worker) { work(group, worker ? nullptr : &job); });
        row.descend(height);
        if (finishes_) record_finishes(group);
    }

    // A thread that catches up with the strip above turns to another, so a slow core holds up no fast one.
    void work(StripGroup& group, Job* job) {
        while (!group.over) {
            for (size_t s = 0; s < group.progress.size(); ++s) {
                Progress& progress = group.progress[s];
                if (progress.taken || progress.taken.exchange(true)) continue;
                if (!advance(group, s, job)) progress.taken = false;
            }
            if (!group.over) std::this_thread::yield();
        }
    }

    // Runs a strip as far as the one above allows, and returns whether it reached its end.
    bool advance(StripGroup& group, size_t s, Job* job) {
        const Problem& problem = encoding_.problem;
        const Index width = group.row.width(), left = group.row.border().column;
        const Index offset = Index(s) * encoding_.height, rows = std::min(encoding_.height, group.height - offset);
        const Index stride = problem.ends.stop_anywhere() ? 512 : 2048, steps = width + rows - 1;
        Strip<T>& strip = strips_[s];
        Finish& finish = group.finishes[s];
        LastColumnDeficits& deficits = group.progress[s].deficits;
        for (Index& begin = group.progress[s].step; begin < steps; begin += stride) {
            const Index end = std::min(begin + stride, steps);
            if (group.over || (s > 0 && group.progress[s - 1].written < std::min(end + kLead, width))) return false;
            if (begin == 0) {
                finish.top = group.row.index() + offset;
                finish.bottom = finish.top + rows;
                strip.start(group.row, offset, rows, group.row.plane(0));
            }
            if (group.threads > 1) claim(group.row, begin, std::min(end, width));
            const bool previews = problem.priced_ends && reads_last_column(group.row) && begin < width && width <= end;
            if (previews) {
                strip.run(begin, width - 1);
                strip.preview_last_column([&](Score pair, Score gap) { deficits.emplace_back(pair, gap); });
            }
            const Score peak = strip.run(previews ? width - 1 : begin, end);
            if (problem.ends.stop_anywhere() && peak >= threshold_) {
                finish.score = std::max(finish.score, peak);
                finish.columns.cover({left + std::max(begin - rows + 2, 1), left + std::min(end, width)});
            }
            if (end == steps && reads_last_column(group.row)) read_last_column(strip, deficits, finish);
            group.progress[s].written.store(end - rows + 1, std::memory_order_release);
            if (job) job->tick(size_t(end - begin) * 4 * encoding_.pieces);
        }
        if (s + 1 == group.progress.size()) group.over = true;
        return true;
    }

    // Claims the cache lines of columns that another core wrote. That is far faster than having the kernel wait for
    // each.
    void claim(const TableRow<T>& row, Index begin, Index end) const {
        for (int field = 0; field < encoding_.fields; ++field) {
            volatile T* const cells = row.plane(field);
            for (Index k = begin; k < end; k += 64 / sizeof(T)) cells[k] = cells[k];
        }
    }

    bool reads_last_column(const TableRow<T>& row) const {
        const Problem& problem = encoding_.problem;
        const bool may_end = !problem.ends.stop_anywhere() && (problem.ends.a_end || problem.priced_ends);
        return finishes_ && may_end && row.last() == problem.b.size;
    }

    void read_last_column(const Strip<T>& strip, const LastColumnDeficits& deficits, Finish& finish) const {
        const Problem& problem = encoding_.problem;
        finish.columns = {problem.b.size, problem.b.size};
        Ending best;
        for (Index row = 0; row < finish.bottom - finish.top; ++row) {
            const Score score = encoding_.differences ? finish.rise += strip.rightmost(row) : strip.rightmost(row);
            const Index i = finish.top + row + 1;
            if (!problem.priced_ends) {
                if (score > best.score) best = {score, i};
            } else if (i < problem.a.size) {
                const auto [pair, insertion] = deficits[row];
                offer_ending(problem, best, i, problem.b.size, score - pair, score - insertion);
            }
        }
        finish.score = best.score, finish.row = best.i, finish.entry = best.entry;
    }

    void record_finishes(StripGroup& group) {
        if (encoding_.differences && reads_last_column(group.row)) {
            Score corner = group.row.best(group.row.last());
            for (auto finish = group.finishes.rbegin(); finish != group.finishes.rend(); ++finish) {
                corner -= finish->rise;
                finish->score += corner;
            }
        }
        for (const Finish& finish : group.finishes) {
            if (!finish.columns.empty() && finish.score >= threshold_) finishes_->push_back(finish);
        }
    }

    const Encoding<T>& encoding_;
    std::deque<Strip<T>> strips_;  // one for each of a group; growing must not move the one that strip() lent
    std::vector<Finish>* finishes_ = nullptr;
    Score threshold_ = kUnreachable;
    double cells_ = 0;
};

}  // namespace align
