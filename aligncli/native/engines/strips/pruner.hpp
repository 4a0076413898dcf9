// Prunes the columns of a row (Ukkonen 1985). A cell is live if its score, plus the most that the rest of an alignment
// could add, reaches a score that some alignment is known to have. Only live cells need to be computed.
#pragma once

#include "engines/strips/row.hpp"

namespace align {

struct Target {
    Index row, column;             // paths end here,
    bool free_rows, free_columns;  // or further up, or further left
    Score threshold;
};

class Pruner {
public:
    explicit Pruner(const Problem& problem) : problem_(problem), gains_(problem.a.size + 1) {
        gains_[0] = 0;
        Score total = 0;
        for (Index i = 0; i < problem.a.size; ++i) gains_[i + 1] = total += problem.gain_at(i);
        if (!problem.priced_ends) return;
        down_slope_ = std::min({down_slope_, problem.down.start_slope(), problem.down.end_slope()});
        across_slope_ = std::min(across_slope_, problem.across.end_slope());
        top_open_ = std::max(top_open_, problem.across.start_excess(problem.b.size));
    }

    // Returns a span that holds every live cell of `row` and of the `height` rows below it.
    template <class T>
    Span below(const TableRow<T>& row, const Target& target, Index height) const {
        const Index first = first_live(row, target);
        if (problem_.model.strict()) return {first, target.column};

        // A path to a cell further down does no better than a gap along this row to the same
        // diagonal, followed by perfect pairs. That gap may have been open already.
        Target lenient = target;
        lenient.threshold -= row.index() ? problem_.across.open() : top_open_;
        const Index last = std::max(first, last_live(row, lenient, first));
        return {first, std::min(target.column, last + height)};
    }

    // Returns the leftmost live column, or the last column if none is live.
    template <class T>
    Index first_live(const TableRow<T>& row, const Target& target) const {
        const Index limit = std::min(row.last(), target.column);
        for (Index block = 0; block <= row.block_of(limit); ++block) {
            const Span live = live_in_block(row, target, block);
            if (!live.empty()) return live.first;
        }
        return limit;
    }

    // Returns the first column of `row` that could reach `threshold` with perfect pairs down to row `bottom`. If there
    // is none, it returns the row's first column.
    template <class T>
    Index first_promising(const TableRow<T>& row, Index bottom, Score threshold) const {
        threshold -= gains_[bottom] - gains_[row.index()];
        for (Index block = 0; block <= row.block_of(row.last()); ++block) {
            if (row.ceiling(block) >= threshold) return row.block(block).first;
        }
        return row.border().column;
    }

private:
    // Returns the most that a path from (i, j) to the target can add. That is highest on the target's diagonal.
    Score bound(const Target& target, Index i, Index j) const {
        const Score rows = target.row - i, columns = target.column - j;
        const Score gains = gains_[target.row] - gains_[i];
        if (columns >= rows) return gains - (target.free_columns ? 0 : across_slope_ * (columns - rows));

        // Where A may overhang, column 0 must stay live for as long as a path could start lower down.
        const bool free = target.free_rows || problem_.ends.a_start;
        const Score unpaired = rows - columns;
        return std::min(problem_.gain() * columns, gains - problem_.least_gain() * unpaired) -
               (free ? 0 : down_slope_ * unpaired);
    }

    template <class T>
    Span live_in_block(const TableRow<T>& row, const Target& target, Index block) const {
        Span span = row.block(block), live;
        span.last = std::min(span.last, target.column);
        const Index best_column = std::clamp(target.column - (target.row - row.index()), span.first, span.last);
        if (row.ceiling(block) + bound(target, row.index(), best_column) < target.threshold) return live;
        row.each(span, [&](Index j, Score best) {
            if (best + bound(target, row.index(), j) >= target.threshold) live.cover({j, j});
        });
        return live;
    }

    template <class T>
    Index last_live(const TableRow<T>& row, const Target& target, Index first) const {
        const Index limit = std::min(row.last(), target.column);
        const Score edge = row.best(limit), floor = problem_.ends.local ? 0 : kUnreachable;
        const auto live_beyond = [&](Index j) {
            const Score best = std::max(edge - problem_.across.slope() * (j - limit), floor);
            return best + bound(target, row.index(), j) >= target.threshold;
        };
        if (live_beyond(limit)) {
            Index live = limit, dead = target.column + 1;
            while (dead - live > 1) {
                const Index middle = live + (dead - live) / 2;
                (live_beyond(middle) ? live : dead) = middle;
            }
            return live;
        }
        for (Index block = row.block_of(limit); block >= row.block_of(first); --block) {
            const Span live = live_in_block(row, target, block);
            if (!live.empty()) return live.last;
        }
        return first;
    }

    const Problem& problem_;
    Buffer<Score> gains_;  // the most that the letters of A before each row can score

    // The least that a letter costs in any gap that may lie ahead, and the dearest opening in row 0.
    Score down_slope_ = problem_.down.slope(), across_slope_ = problem_.across.slope();
    Score top_open_ = problem_.across.open();
};

}  // namespace align
