#include "engines/lattice/sparse.hpp"

#include <utility>

#include "engines/lattice/candidates.hpp"

namespace align {
namespace {

constexpr double kMostGapsPerStop = 200;

class StopTable {
public:
    StopTable(const GeneralModel& model, Sequence a, Sequence b, const std::vector<Stop>& stops)
        : model_(model), a_(a), b_(b), stops_(stops), cells_(stops.size()) {}

    // Returns false if it would try too many gaps.
    bool fill(Job& job) {
        const Score* const costs = model_.costs.data;
        std::vector<Index> lowest(b_.size + 1, -1);  // the latest stop in each column
        std::vector<CandidateList<Score>> columns(model_.concave ? b_.size + 1 : 0);
        CandidateList<Score> row;
        double gaps = kMostGapsPerStop * stops_.size();
        for (Index n = 0, diagonal = 0; n < Index(stops_.size()); ++n) {
            const auto [i, j] = stops_[n];
            Cell& cell = cells_[n];
            cell.above = std::exchange(lowest[j], n);
            while (stops_[diagonal] < Stop{i - 1, j - 1}) ++diagonal;
            if (n == 0) cell.pair = 0;
            if (stops_[diagonal] == Stop{i - 1, j - 1} && reachable(cells_[diagonal].best())) {
                cell.diagonal = diagonal;
                cell.pair = cells_[diagonal].best() + pair_score(model_.matrix, a_, i - 1, b_, j - 1);
            }

            Score deleted = kNever<Score>, inserted = kNever<Score>;
            if (model_.concave) {
                if (left_of(n) < 0) row.clear();
                deleted = columns[j].best(i, costs), inserted = row.best(j, costs);
            } else {
                const double before = gaps;
                for (Index m = cell.above; m >= 0; m = cells_[m].above, --gaps) deleted = std::max(deleted, down(m, n));
                for (Index m = left_of(n); m >= 0; m = left_of(m), --gaps) inserted = std::max(inserted, across(m, n));
                if (gaps < 0) return false;
                job.tick(size_t(before - gaps));
            }
            const auto settled = [](Score score) { return reachable(score) ? score : kNever<Score>; };
            cell.not_insert = settled(std::max(cell.pair, deleted));
            cell.not_delete = settled(std::max(cell.pair, inserted));
            if (model_.concave) {
                columns[j].offer(i, cell.not_delete, a_.size, costs);
                row.offer(j, cell.not_insert, b_.size, costs);
            }
            job.tick(60);
        }
        return reachable(cells_.back().best());
    }

    // Takes the same steps as Lattice::path().
    Path path() const {
        Index n = Index(stops_.size()) - 1;
        Path path(cells_[n].best(), a_.size, b_.size);
        for (Move move = best_move(n); n > 0;) {
            const Cell& cell = cells_[n];
            Index from = -1;
            Move before = Move::Pair;
            if (move == Move::Pair) {
                from = cell.diagonal, before = best_move(from);
            } else if (move == Move::Insert) {
                for (from = left_of(n); from >= 0 && !ties(across(from, n), cell.not_delete);) from = left_of(from);
                if (from >= 0 && !ties(cells_[from].pair, cells_[from].not_insert)) before = Move::Delete;
            } else {
                // The shortest deletion that follows a pair, or else the longest.
                before = Move::Insert;
                for (Index m = cell.above; m >= 0 && before != Move::Pair; m = cells_[m].above) {
                    if (!ties(down(m, n), cell.not_insert)) continue;
                    from = m;
                    if (ties(cells_[m].pair, cells_[m].not_delete)) before = Move::Pair;
                }
            }
            ensure(from >= 0, "no step leads to a cell of the path");
            path.prepend(move, std::max(stops_[n].first - stops_[from].first, stops_[n].second - stops_[from].second));
            n = from, move = before;
        }
        model_.verify(path, a_, b_);
        return path;
    }

private:
    struct Cell {
        Score pair = kNever<Score>, not_delete, not_insert;
        Index above, diagonal = -1;  // the numbers of the nearest stop in its column, and of the one before its pair

        Score best() const { return std::max(not_delete, not_insert); }
    };

    Index left_of(Index n) const { return n > 0 && stops_[n - 1].first == stops_[n].first ? n - 1 : -1; }

    // These return the score of a gap from stop m to stop n.
    Score down(Index m, Index n) const { return cells_[m].not_delete - model_.gap(stops_[n].first - stops_[m].first); }
    Score across(Index m, Index n) const {
        return cells_[m].not_insert - model_.gap(stops_[n].second - stops_[m].second);
    }

    bool ties(Score score, Score target) const { return score >= target - model_.tolerance; }

    Move best_move(Index n) const {
        const Cell& cell = cells_[n];
        if (ties(cell.pair, cell.best())) return Move::Pair;
        return ties(cell.not_insert, cell.best()) ? Move::Delete : Move::Insert;
    }

    const GeneralModel& model_;
    const Sequence a_, b_;
    const std::vector<Stop>& stops_;
    std::vector<Cell> cells_;
};

}  // namespace

std::optional<Path> path_through_stops(const GeneralModel& model, Sequence a, Sequence b,
                                       const std::vector<Stop>& stops, Job& job) {
    ensure(stops.front() == Stop{0, 0} && stops.back() == Stop{a.size, b.size}, "the stops lack a corner");
    StopTable table(model, a, b, stops);
    return table.fill(job) ? std::optional(table.path()) : std::nullopt;
}

}  // namespace align
