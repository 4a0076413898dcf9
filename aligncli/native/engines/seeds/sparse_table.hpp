// The three-state recurrence, in losses and column by column, on only those cells whose loss so far
// and heuristic are together within a limit. Every alignment within the limit lies in them.
#pragma once

#include <deque>

#include "engines/seeds/deletions.hpp"

namespace align {

class SparseTable {
public:
    SparseTable(const Losses& losses, const SeedHeuristic& heuristic, Score limit, Budget& budget)
        : losses_(losses),
          heuristic_(heuristic),
          limit_(limit),
          budget_(budget),
          taken_before_(budget.taken()),
          arrivals_(losses.b.size + 1) {
        start();
        for (Index j = 1; j <= losses.b.size && waiting_; ++j) fill(j);
        columns_.resize(losses.b.size + 2, cells_.size());
        for (size_t k = columns_[losses.b.size]; k < cells_.size(); ++k) least_ = std::min(least_, cells_[k].best());
    }

    ~SparseTable() { budget_.give_back(budget_.taken() - taken_before_); }

    Score least() const { return least_; }  // above the limit if no alignment is within it
    size_t visited() const { return visited_; }

    // Traces back the alignment that the tie rule prefers.
    Path path() const {
        Index j = losses_.b.size;
        const SparseCell* cell = &cells_[columns_[j]];
        for (size_t k = columns_[j]; !ties(cell->best(), least_);) cell = &cells_[++k];
        TraceStep step{cell, j, ties(cell->paired, least_) ? Move::Pair : Move::Insert, 0};
        Path path(losses_.ideal() - least_, cell->row, j);
        while (step.column > 0) {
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

    void start() {
        columns_.push_back(0);
        heuristic_.add_starts(limit_, spans_);
        each_row(spans_, [&](Index row) { leave({row, 0}, 0); });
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
        for (; j + length <= losses_.b.size && loss + heuristic_.inserted(length) <= limit_; ++length) {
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
    const SeedHeuristic& heuristic_;
    const Score limit_;
    Budget& budget_;
    const size_t taken_before_;
    std::vector<std::vector<Arrival>> arrivals_;  // by column
    std::deque<SparseCell> cells_;                // by column, and then by row
    std::vector<size_t> columns_;                 // where each column begins in cells_
    std::vector<Span> spans_;
    size_t waiting_ = 0, visited_ = 0, most_spans_ = 0;
    Score least_ = kHopeless;
};

}  // namespace align
