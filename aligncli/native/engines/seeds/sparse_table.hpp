// The three-state recurrence, in losses and column by column, on only those cells whose loss so far
// and heuristic are together within a limit. Every alignment within the limit lies in them.
#pragma once

#include <deque>

#include "engines/seeds/deletions.hpp"

namespace align {

// `Heuristic` is SeedHeuristic or BlockHeuristic.
template <class Heuristic>
class SparseTable {
public:
    SparseTable(const Losses& losses, const Heuristic& heuristic, Score limit, Budget& budget)
        : losses_(losses),
          heuristic_(heuristic),
          limit_(limit),
          budget_(budget),
          taken_before_(budget.taken()),
          arrivals_(losses.b.size + 1),
          beyond_(losses.b.size + 2, kHopeless) {
        for (Index j = losses.b.size; j > 0; --j) {
            beyond_[j] = std::min(beyond_[j + 1], losses.clipped(0, j) + heuristic.lowest(j));
        }
        columns_.push_back(0);
        start(0);
        for (Index j = 1; j <= losses.b.size && (waiting_ || may_start(j)); ++j) fill(j);
        columns_.resize(losses.b.size + 2, cells_.size());
        each_end([&](TraceStep end) { least_ = std::min(least_, end.loss); });
    }

    ~SparseTable() { budget_.give_back(budget_.taken() - taken_before_); }

    Score least() const { return least_; }  // above the limit if no alignment is within it
    size_t visited() const { return visited_; }

    // Traces back the alignment that the tie rule prefers.
    Path path() const {
        TraceStep step{};
        each_end([&](TraceStep end) {
            if (ties(end.loss, least_) && (!step.cell || end.cell->row < step.cell->row)) step = end;
        });
        Path path(losses_.ideal() - least_, step.cell->row, step.column);
        while (step.column > 0) {
            if (starts_afresh(step)) {
                path.prepend(Move::Pair);
                break;
            }
            const TraceStep before = source(step);
            path.prepend(step.move, std::max(step.cell->row - before.cell->row, step.column - before.column));
            step = before;
        }
        return path;
    }

private:
    // These sizes allow for their containers to grow, and for what a column needs while it is filled.
    static constexpr size_t kCellBytes = 36, kArrivalBytes = 48, kWorkingBytes = 128, kSpanBytes = 24;
    static constexpr size_t kCellWork = 25, kArrivalWork = 40, kGapWork = 4;
    static constexpr Index kNear = 32;  // sources this close share their search for landings

    struct SparseCell {
        Index row;
        Score paired = kHopeless, deleted = kHopeless, inserted = kHopeless;

        Score not_deleted() const { return std::min(paired, inserted); }
        Score not_inserted() const { return std::min(paired, deleted); }
        Score best() const { return std::min(not_deleted(), deleted); }
    };

    struct Arrival {
        Index row;
        Move move;
        Score loss;
    };

    // A state of a cell, and the loss of some later state by way of it.
    struct TraceStep {
        const SparseCell* cell;
        Index column;
        Move move;
        Score loss;
    };

    bool ties(Score loss, Score target) const { return loss <= target + losses_.model.tolerance; }

    // Calls visit() once for each row of the table that the spans cover, in rising order.
    template <class Visit>
    void each_row(std::vector<Span>& spans, Visit visit) {
        std::sort(spans.begin(), spans.end(), [](Span x, Span y) { return x.first < y.first; });
        Index row = 0;
        for (const Span span : spans) {
            for (row = std::max(row, span.first); row <= std::min(span.last, losses_.a.size); ++row) visit(row);
        }
    }

    // Calls visit() for each state in which an alignment can end, by column.
    template <class Visit>
    void each_end(Visit visit) const {
        const Index last = losses_.b.size;
        for (Index j = losses_.ends.local ? 1 : last; j <= last; ++j) {
            for (size_t k = columns_[j]; k < columns_[j + 1]; ++k) {
                visit({&cells_[k], j, Move::Pair, cells_[k].paired + losses_.clipped(j, last)});
                if (!losses_.ends.local) visit({&cells_[k], j, Move::Insert, cells_[k].inserted});
            }
        }
    }

    bool may_start(Index j) const {
        return losses_.ends.local && j < losses_.b.size && losses_.clipped(0, j) <= limit_;
    }

    // Returns whether this state is the first pair of a local alignment, which it is if nothing before it gains.
    bool starts_afresh(const TraceStep& step) const {
        if (!losses_.ends.local || step.move != Move::Pair) return false;
        const SparseCell* before = find(step.cell->row - 1, step.column - 1);
        return !before || ties(losses_.clipped(0, step.column - 1), before->best());
    }

    void start(Index j) {
        const Score loss = losses_.clipped(0, j);
        spans_.clear();
        heuristic_.add_starts(j, limit_ - loss, spans_);
        each_row(spans_, [&](Index row) {
            if (!losses_.ends.local) return leave({row, 0}, 0);
            ++visited_, budget_.spend(kCellWork);
            if (row < losses_.a.size) arrive(row + 1, j + 1, Move::Pair, loss + losses_.pair(row, j));
        });
    }

    void fill(Index j) {
        columns_.push_back(cells_.size());
        const size_t working = kWorkingBytes * arrivals_[j].size();
        budget_.take(working);
        const std::vector<SparseCell> reached = collect(j);
        if (j < losses_.b.size) {
            add_deletions(reached, j);
        } else {
            for (const SparseCell& cell : reached) keep(cell);
        }
        budget_.give_back(working);
        if (may_start(j)) start(j);
    }

    // Returns the cells of column j that a pair or an insertion has reached, by row.
    std::vector<SparseCell> collect(Index j) {
        std::vector<Arrival> arrivals = std::move(arrivals_[j]);
        const auto above = [](const Arrival& x, const Arrival& y) { return x.row < y.row; };
        if (!std::is_sorted(arrivals.begin(), arrivals.end(), above))
            std::stable_sort(arrivals.begin(), arrivals.end(), above);
        std::vector<SparseCell> reached;
        reached.reserve(arrivals.size());
        for (const auto& [row, move, loss] : arrivals) {
            if (reached.empty() || reached.back().row != row) reached.push_back({row});
            Score& state = move == Move::Pair ? reached.back().paired : reached.back().inserted;
            state = std::min(state, loss);
        }
        waiting_ -= arrivals.size();
        budget_.give_back(kArrivalBytes * arrivals.size());
        return reached;
    }

    void add_deletions(const std::vector<SparseCell>& reached, Index j) {
        spans_.clear();
        for (auto cell = reached.begin(); cell != reached.end();) {
            Span rows{cell->row, cell->row};
            Score least = kHopeless;
            for (; cell != reached.end() && cell->row <= rows.last + kNear; ++cell) {
                rows.last = cell->row, least = std::min(least, cell->not_deleted());
            }
            heuristic_.add_landings(rows, j, limit_ - least, spans_);
            if (spans_.size() > most_spans_) {
                budget_.take(kSpanBytes * (spans_.size() - most_spans_));
                most_spans_ = spans_.size();
            }
        }

        Deletions deletions(losses_.model, losses_.a.size, heuristic_.deleted, budget_);
        const Score room = limit_ - heuristic_.lowest(j);
        const auto settle = [&](const SparseCell& cell) {
            if (!spans_.empty() && cell.not_deleted() + heuristic_.deleted(1) <= room) {
                deletions.offer(cell.row, cell.not_deleted());
            }
            leave(cell, j);
        };
        auto next = reached.begin();
        each_row(spans_, [&](Index row) {
            while (next != reached.end() && next->row < row) settle(*next++);
            SparseCell cell = next != reached.end() && next->row == row ? *next++ : SparseCell{row};
            if (const Score loss = deletions.into(row, room); loss <= room) cell.deleted = loss;
            settle(cell);
        });
        while (next != reached.end()) settle(*next++);
    }

    // Takes the pair and the insertions out of a cell, and keeps it if an alignment can go on from it.
    void leave(const SparseCell& cell, Index j) {
        ++visited_;
        bool useful = j > 0 && cell.not_deleted() <= limit_;
        if (cell.row < losses_.a.size) {
            useful |= arrive(cell.row + 1, j + 1, Move::Pair, cell.best() + losses_.pair(cell.row, j));
        }
        const Score loss = cell.not_inserted();
        Index length = 1;
        const Score room = limit_ - loss + losses_.clipped(0, j);
        for (; j + length <= losses_.b.size && heuristic_.deleted(length) + beyond_[j + length] <= room; ++length) {
            useful |= arrive(cell.row, j + length, Move::Insert, loss + losses_.insertion(j, length));
        }
        budget_.spend(kCellWork + kGapWork * length);
        if (useful) keep(cell);
    }

    bool arrive(Index i, Index j, Move move, Score loss) {
        if (!heuristic_.allows(i, j, limit_ - loss)) return false;
        budget_.take(kArrivalBytes);
        budget_.spend(kArrivalWork);
        arrivals_[j].push_back({i, move, loss});
        ++waiting_;
        return true;
    }

    void keep(const SparseCell& cell) {
        budget_.take(kCellBytes);
        cells_.push_back(cell);
    }

    // Returns the index of column j's first cell that is not above this row.
    size_t place(Index row, Index j) const {
        const auto above = [&](const SparseCell& cell) { return cell.row < row; };
        return std::partition_point(cells_.begin() + columns_[j], cells_.begin() + columns_[j + 1], above) -
               cells_.begin();
    }

    const SparseCell* find(Index row, Index j) const {
        const size_t k = place(row, j);
        return k < columns_[j + 1] && cells_[k].row == row ? &cells_[k] : nullptr;
    }

    // Calls visit() for each way into a state, in the order of the tie rule.
    template <class Visit>
    void each_source(const TraceStep& step, Visit visit) const {
        const Index i = step.cell->row, j = step.column;
        if (step.move == Move::Pair) {
            if (const SparseCell* cell = find(i - 1, j - 1)) {
                visit({cell, j - 1, Move::Pair, cell->paired});
                visit({cell, j - 1, Move::Delete, cell->deleted});
                visit({cell, j - 1, Move::Insert, cell->inserted});
            }
        } else if (step.move == Move::Insert) {
            for (Index k = 1; k <= j; ++k) {
                if (const SparseCell* cell = find(i, j - k)) {
                    visit({cell, j - k, Move::Pair, cell->paired + losses_.insertion(j - k, k)});
                    visit({cell, j - k, Move::Delete, cell->deleted + losses_.insertion(j - k, k)});
                }
            }
        } else {
            const size_t first = columns_[j], end = place(i, j);
            const auto gap = [&](size_t k) { return losses_.model.gap(i - cells_[k].row); };
            for (size_t k = end; k-- > first;) visit({&cells_[k], j, Move::Pair, cells_[k].paired + gap(k)});
            for (size_t k = first; k < end; ++k) visit({&cells_[k], j, Move::Insert, cells_[k].inserted + gap(k)});
        }
    }

    TraceStep source(const TraceStep& step) const {
        Score least = kHopeless;
        each_source(step, [&](TraceStep before) { least = std::min(least, before.loss); });
        ensure(least <= limit_, "no step leads to a cell of the path");
        TraceStep first{};
        each_source(step, [&](TraceStep before) {
            if (!first.cell && ties(before.loss, least)) first = before;
        });
        return first;
    }

    const Losses& losses_;
    const Heuristic& heuristic_;
    const Score limit_;
    Budget& budget_;
    const size_t taken_before_;
    std::vector<std::vector<Arrival>> arrivals_;  // by column
    // For each column, the least of the bound and the gains so far, there or later. It says when insertions may stop.
    std::vector<Score> beyond_;
    std::deque<SparseCell> cells_;  // by column, and then by row
    std::vector<size_t> columns_;   // where each column begins in cells_
    std::vector<Span> spans_;
    size_t waiting_ = 0, visited_ = 0, most_spans_ = 0;
    Score least_ = kHopeless;
};

}  // namespace align
