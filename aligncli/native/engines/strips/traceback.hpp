// Walks back from the end of an alignment, computing again only the cells that could be on it.
//
// Of all optimal alignments it takes the one whose columns, read from the end, come first in the
// order pair, delete, insert. Every cell of every optimal alignment is exact however the table was
// pruned, and no other cell is too high, so the result does not depend on strips or on memory.
#pragma once

#include "engines/strips/pass.hpp"
#include "engines/strips/pruner.hpp"
#include "engines/strips/replay.hpp"

namespace align {

template <class T>
class Traceback {
public:
    Traceback(const Encoding<T>& encoding, const Pruner& pruner, Pass<T>& pass, Job& job)
        : encoding_(encoding),
          problem_(encoding.problem),
          pruner_(pruner),
          pass_(pass),
          job_(job),
          replay_(encoding, pass.strip()),
          preferred_(problem_.transposed ? Move::Insert : Move::Delete) {}

    // Traces back the alignment that ends at cell (i, j) with this score.
    Path from_cell(const Checkpoints<T>& checkpoints, Score score, Index i, Index j) {
        path_ = Path(score, i, j);
        score_ = score;
        return complete(checkpoints);
    }

    // Traces back from an ending, where end gaps have costs of their own.
    Path from_ending(const Checkpoints<T>& checkpoints, const Ending& ending) {
        const Tail tail(problem_, ending.i, ending.j);
        path_ =
            tail.free ? Path(ending.score, ending.i, ending.j) : Path(ending.score, problem_.a.size, problem_.b.size);
        if (!tail.free) path_.prepend(tail.move, tail.length);
        score_ = ending.score + tail.cost;
        entry_ = ending.entry;
        return complete(checkpoints);
    }

    // Traces back from the first cell of a strip that has the strip's best score.
    Path from_peak(const Checkpoints<T>& checkpoints, const Finish& finish) {
        const Target target{finish.bottom, finish.columns.last, true, true, finish.score};
        SharedRow<T> row;
        for (const SharedRow<T>& saved : checkpoints.rows()) {
            if (saved->index() <= finish.top) row = saved;
        }
        row = descend(row, finish.top, target, [](const SharedRow<T>&) {});
        const Index rows = finish.bottom - finish.top;
        const TableRow<T> above = row->slice({pruner_.first_live(*row, target), target.column});
        replay_.load(above, rows, job_);

        std::pair<Index, Index> first{INT32_MAX, 0};
        for (size_t part = 0; part < replay_.peaks().size(); ++part) {
            if (replay_.peaks()[part] != finish.score) continue;
            for (Index r = 0; r < rows; ++r) {
                const Index i = finish.top + 1 + r, start = Index(part) * Replay<T>::kSteps - r;
                for (Index k = std::max(start, 0); k < std::min(start + Replay<T>::kSteps, above.width()); ++k) {
                    const Index j = above.border().column + 1 + k;
                    if (replay_.cell(i, j).pair() == finish.score) first = std::min(first, {i, j});
                }
            }
        }
        if (first.first == INT32_MAX) throw std::logic_error("the best cell was not found again");
        return from_cell(checkpoints, finish.score, first.first, first.second);
    }

private:
    Index row() const { return path_.a_start; }
    Index column() const { return path_.b_start; }
    bool done() const { return row() == 0 || column() == 0 || (problem_.ends.local && score_ == 0); }

    Path complete(const Checkpoints<T>& checkpoints) {
        walk(checkpoints);
        if (!problem_.ends.local) {
            if (!problem_.ends.a_start) path_.prepend(Move::Delete, path_.a_start);
            if (!problem_.ends.b_start) path_.prepend(Move::Insert, path_.b_start);
        }
        return std::move(path_);
    }

    // A local alignment may start anywhere, so the way to here need not cross any row or column.
    Target current_target() const {
        const bool local = problem_.ends.local;
        return {row(), column(), local, local, score_ + problem_.along(gap_).slope() * length_};
    }

    template <class Visit>
    SharedRow<T> descend(SharedRow<T> from, Index bottom, const Target& target, Visit visit) {
        const auto guide = [&](const TableRow<T>& above, Index height) { return pruner_.below(above, target, height); };
        return pass_.descend(std::move(from), bottom, guide, visit, job_);
    }

    void walk(const Checkpoints<T>& checkpoints) {
        for (auto saved = checkpoints.rows().rbegin(); saved != checkpoints.rows().rend() && !done(); ++saved) {
            const Index top = (*saved)->index();
            if (top >= row()) continue;
            const Target target = current_target();
            const Index last_strip = top + (row() - top - 1) / encoding_.height * encoding_.height;
            if (last_strip == top) {
                walk_strip(**saved, target);
            } else {
                Checkpoints<T> finer(*saved, checkpoints.budget() / 2);
                descend(*saved, last_strip, target, [&](const SharedRow<T>& passed) { finer.add(passed); });
                walk(finer);
            }
        }
    }

    void walk_strip(const TableRow<T>& saved, const Target& target) {
        const TableRow<T> above = saved.slice({pruner_.first_live(saved, target), column()});
        replay_.load(above, row() - above.index(), job_);
        walk_cells(above);
    }

    // Left alone, the compiler calls the small functions of a step, which slows a short pair.
    __attribute__((flatten, noinline)) void walk_cells(const TableRow<T>& above) {
        while (row() > above.index() && !done()) {
            if (column() <= above.border().column) throw std::logic_error("the traceback left its strip");
            step(replay_.cell(row(), column()));
        }
    }

    static Move opposite(Move move) { return move == Move::Delete ? Move::Insert : Move::Delete; }

    Score best_gap(CellView<T> cell, Move move) const {
        Score best = cell.gap(move, 0);
        for (int p = 1; p < encoding_.pieces; ++p) best = std::max(best, cell.gap(move, p));
        return best;
    }

    // Prepends the column that ends at this cell.
    void step(CellView<T> cell) {
        const Move move = length_ ? before_gap(cell) : entry_ ? *entry_ : best_move(cell);
        entry_.reset();
        if (length_ && move != gap_) {
            score_ += problem_.along(gap_).gap(length_);
            length_ = 0;
        }
        if (move == Move::Pair) {
            score_ -= problem_.pair_at(row() - 1, column() - 1);
        } else if (length_++ == 0) {
            gap_ = move;
            pieces_ = 0;
            const Score best = best_gap(cell, move);
            for (int p = 0; p < encoding_.pieces; ++p) pieces_ |= uint32_t(cell.gap(move, p) == best) << p;
        }
        path_.prepend(move);
    }

    Move best_move(CellView<T> cell) const {
        const Score preferred = best_gap(cell, preferred_), other = best_gap(cell, opposite(preferred_));
        if (cell.pair() >= std::max(preferred, other)) return Move::Pair;
        return preferred >= other ? preferred_ : opposite(preferred_);
    }

    // Returns the move into a cell that a gap follows: the same gap if it goes on, or else what it opened after.
    Move before_gap(CellView<T> cell) {
        const Score crossing = best_gap(cell, opposite(gap_));
        uint32_t continuing = 0;
        bool after_crossing = false;
        for (int p = 0; p < encoding_.pieces; ++p) {
            if (!(pieces_ >> p & 1)) continue;
            const Score same = cell.gap(gap_, p) + problem_.along(gap_).pieces[p].open;
            const Score best = std::max({cell.pair(), same, crossing});
            if (cell.pair() == best) return Move::Pair;
            continuing |= uint32_t(same == best) << p;
            after_crossing |= crossing == best;
        }
        pieces_ = continuing;
        return continuing && (gap_ == preferred_ || !after_crossing) ? gap_ : opposite(gap_);
    }

    const Encoding<T>& encoding_;
    const Problem& problem_;
    const Pruner& pruner_;
    Pass<T>& pass_;
    Job& job_;
    Replay<T> replay_;
    const Move preferred_;  // the gap that wins a tie, which is a deletion in the caller's orientation

    Path path_{0, 0, 0};
    Score score_ = 0;  // of the alignment up to here or, within a gap, up to that gap's end
    Move gap_ = Move::Delete;
    Index length_ = 0;     // how much of a gap has been walked
    uint32_t pieces_ = 0;  // a bit for each affine piece that gives this gap its optimal cost

    std::optional<Move> entry_;  // the first step, if an ending has chosen it
};

}  // namespace align
