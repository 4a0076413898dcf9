// Finds the cells of all global alignments that come within some slack of the optimum, by walking back from the last
// cell. A step's regret is how far it scores below the best step into its cell, and the regrets of a path sum to its
// distance from the optimum. So the walk looks at no cells but those that it returns.
#pragma once

#include <optional>
#include <utility>

#include "engines/strips/checkpoints.hpp"
#include "engines/strips/pruner.hpp"
#include "engines/strips/replay.hpp"

namespace align {

template <class T>
class NearWalk {
public:
    NearWalk(const Encoding<T>& encoding, const Pruner& pruner, Strip<T>& strip, Score slack, Job& job)
        : encoding_(encoding),
          pruner_(pruner),
          replay_(encoding, strip),
          pieces_(encoding.pieces),
          fields_(1 + 2 * pieces_),
          slack_(slack),
          job_(job),
          band_(encoding.problem.a.size, encoding.problem.b.size),
          regrets_(3 * size_t(encoding.height + 1) * fields_, kFar) {
        for (int p = 0; p < pieces_; ++p) {
            for (const Move move : {Move::Delete, Move::Insert})
                opens_[field(move, p)] = encoding.problem.along(move).pieces[p].open;
        }
    }

    // Returns the band, or nothing if it has more than `most_cells`. Every strip's row must have been saved.
    std::optional<Band> walk(const Checkpoints<T>& checkpoints, double most_cells) {
        exits_.push_back({band_.columns(), kPair, 0});
        const auto& saved = checkpoints.rows();
        for (size_t k = saved.size() - 1; k > 0 && !exits_.empty(); --k) {
            if (!walk_strip(*saved[k - 1], *saved[k], most_cells)) return std::nullopt;
        }
        for (const Exit& exit : exits_) band_.cover(0, 0, {0, exit.column});
        band_.close();
        return std::move(band_);
    }

private:
    // A field says what follows a cell: a pair, or a deletion or an insertion of some piece.
    static constexpr int kPair = 0;
    static constexpr Score kFar = INT64_MAX / 4;
    static int field(Move move, int piece) { return 2 * piece + (move == Move::Delete ? 1 : 2); }

    // A path that leaves a strip for the row above it.
    struct Exit {
        Index column;
        int field;
        Score regret;
    };

    // Walks one strip by antidiagonals, as the kernel computes it. Three antidiagonals are open at a time.
    bool walk_strip(const TableRow<T>& top, const TableRow<T>& bottom, double most_cells) {
        std::vector<Exit> entries = std::move(exits_);
        exits_.clear();
        std::sort(entries.begin(), entries.end(), [](const Exit& x, const Exit& y) { return x.column < y.column; });
        Score least = INT64_MAX;
        for (const Exit& entry : entries) {
            least = std::min(least, bottom.best(std::clamp(entry.column, bottom.border().column, bottom.last())));
        }
        least -= slack_ + encoding_.model.pieces.back().open;
        const Index rows = bottom.index() - top.index(), last = entries.back().column;

        // A column that the pass left out could raise a score above the saved one, and so overstate a regret.
        const Index first = std::max(pruner_.first_promising(top, bottom.index(), least), bottom.border().column + 1);
        const TableRow<T> above = top.slice({std::min(first, last), last});
        replay_.load(above, rows, job_);
        const double pace = most_cells * (1.1 - double(top.index()) / band_.rows());

        for (Index sum = rows + last; !entries.empty() || !open_[sum % 3].empty() || !open_[(sum + 2) % 3].empty();
             --sum) {
            for (; !entries.empty() && entries.back().column == sum - rows; entries.pop_back()) {
                offer(rows, sum - rows, entries.back().field, entries.back().regret);
            }
            const Span open = std::exchange(open_[sum % 3], {});
            for (Index row = open.first; row <= open.last; ++row) visit(above, row, sum - row);
            if ((cells_ += open.size()) > pace) return false;
            job_.tick(30 * size_t(open.size()));
        }
        return true;
    }

    Score* regrets(Index row, Index column) {
        return &regrets_[(size_t((row + column) % 3) * (encoding_.height + 1) + row) * fields_];
    }

    void offer(Index row, Index column, int field, Score regret) {
        if (regret > slack_) return;
        if (row == 0) return exits_.push_back({column, field, regret});
        Score& least = regrets(row, column)[field];
        least = std::min(least, regret);
        open_[(row + column) % 3].cover({row, row});
    }

    void visit(const TableRow<T>& above, Index row, Index j) {
        Score* const after = regrets(row, j);
        if (*std::min_element(after, after + fields_) == kFar) return;
        const Index i = above.index() + row;
        if (j == 0) band_.cover(0, 0, {0, 0});  // one deletion leads there, and closing adds its cells
        band_.cover(i, i, {j, j});
        if (j > above.border().column) step_back(replay_.cell(i, j), after, row, j);
        std::fill_n(after, fields_, kFar);
    }

    void step_back(CellView<T> cell, const Score* after, Index row, Index j) {
        Score best = cell.pair(), gaps[2 * kMaxPieces + 1], onward[2 * kMaxPieces + 1];
        for (int p = 0; p < pieces_; ++p) {
            for (const Move move : {Move::Delete, Move::Insert})
                best = std::max(best, gaps[field(move, p)] = cell.gap(move, p));
        }
        // A gap that follows either opens here, after the cell's best, or goes on through it.
        Score any = after[kPair];
        for (int f = 1; f < fields_; ++f) {
            const Score through = gaps[f] + opens_[f], better = std::max(best, through);
            any = std::min(any, after[f] + better - best);
            onward[f] = after[f] + better - through;
        }
        offer(row - 1, j - 1, kPair, any + best - cell.pair());
        for (int f = 1; f < fields_; ++f) onward[f] = std::min(onward[f], any + best - gaps[f]);
        offer_gaps(row - 1, j, field(Move::Delete, 0), onward);
        offer_gaps(row, j - 1, field(Move::Insert, 0), onward);
    }

    // Offers a cell the regrets of every affine piece of one kind of gap, whose first field is `first`.
    void offer_gaps(Index row, Index column, int first, const Score* offered) {
        Score least = kFar;
        for (int f = first; f < fields_; f += 2) least = std::min(least, offered[f]);
        if (least > slack_) return;
        if (row == 0) {
            for (int f = first; f < fields_; f += 2) offer(row, column, f, offered[f]);
            return;
        }
        Score* const kept = regrets(row, column);
        for (int f = first; f < fields_; f += 2) kept[f] = std::min(kept[f], offered[f]);
        open_[(row + column) % 3].cover({row, row});
    }

    const Encoding<T>& encoding_;
    const Pruner& pruner_;
    Replay<T> replay_;
    const int pieces_, fields_;
    const Score slack_;
    Score opens_[2 * kMaxPieces + 1] = {};  // of each field
    Job& job_;
    Band band_;
    std::vector<Score> regrets_;  // the lowest regret from each open cell to the end
    Span open_[3];                // for each open antidiagonal, the rows that have a regret
    std::vector<Exit> exits_;
    double cells_ = 0;
};

}  // namespace align
