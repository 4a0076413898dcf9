#include "engines/splice/live_cells.hpp"

#include <map>

namespace align {
namespace {

constexpr Score kDeadCell = INT64_MIN / 2;
constexpr size_t kMostLiveBytes = size_t{48} << 20;

bool is_alive(Score score) { return score > kDeadCell / 2; }

// Returns the cost of the first letter and of each further one, if the table is a line that does not fall.
std::optional<std::pair<Score, Score>> as_rising_line(GapTable table, Index longest) {
    const Score extend = longest > 1 ? table[2] - table[1] : 0;
    bool straight = extend >= 0 && table[longest] < kForbidden;
    for (Index k = 3; k <= longest; ++k) straight &= table[k] - table[k - 1] == extend;
    return straight ? std::optional(std::pair{table[1], extend}) : std::nullopt;
}

class LiveTable {
public:
    LiveTable(const GeneralModel& model, const SpliceBound& bound, Score lowest)
        : model_(model),
          bound_(bound),
          a_(bound.a),
          b_(bound.b),
          ends_(model.ends),
          intron_(model.side(Move::Delete).intron),
          lowest_(lowest) {}

    // Returns false if it gives up.
    bool fill(double most_cells, Job& job) {
        const auto down = as_rising_line(model_.side(Move::Delete).inner.lengths, a_.size);
        const auto across = as_rising_line(model_.side(Move::Insert).inner.lengths, b_.size);
        if (!down || !across || (ends_.stop_anywhere() && ties(0, lowest_))) return false;
        std::tie(delete_first_, delete_extend_) = *down;
        std::tie(insert_first_, insert_extend_) = *across;

        const TierMaxima& rest = bound_.rest();
        job.require(sizeof(Index) * (size_t(a_.size) + 2));
        const size_t room = std::min(kMostLiveBytes, job.memory / 4) / sizeof(LiveCell);
        find_cheapest_introns(rest.height);
        row_starts_.assign(size_t(a_.size) + 2, 0);
        for (Index tier = 0, i = 0; tier < rest.tiers; ++tier) {
            open_tier(tier);
            for (const Index last = std::min((tier + 1) * rest.height, a_.size); i <= last; ++i) {
                const double before = visited;
                fill_row(i);
                row_starts_[i + 1] = Index(cells_.size());
                job.tick(1 + 8 * size_t(visited - before));
                if (visited > most_cells || cells_.size() > room) return false;
            }
        }
        return true;
    }

    Path path(Job& job) const {
        Node node = first_end();
        Path path(optimum, node.i, node.j);
        while (node.state != State::Start) {
            const Node before = source(node);
            path.prepend(Move(node.state), std::max(node.i - before.i, node.j - before.j));
            job.tick(node.state == State::Pair ? 30 : node.i + node.j);
            node = before;
        }
        model_.verify(path, a_, b_);
        return path;
    }

    Score optimum = kDeadCell;
    double visited = 0;

private:
    struct LiveCell {
        Index j;
        Score not_delete = kDeadCell, not_insert = kDeadCell;
        Score deletion = kDeadCell;  // the best plain one into the cell below

        Score best() const { return std::max(not_delete, not_insert); }
    };

    struct Donor {
        Index i;
        Score score;  // with its signal's cost taken off
    };

    bool ties(Score score, Score target) const { return score >= target - model_.tolerance; }

    // Returns the least score with which an alignment can stand in column j of this tier, between two of its steps.
    Score needed(Index j) const {
        return j < span_.first || j > span_.last ? -kDeadCell : lowest_ - bound_.at_most(rest_[j]);
    }

    void find_cheapest_introns(Index height) {
        cheapest_.assign(a_.size / height + 1, kForbidden);
        Score least = kForbidden;
        for (Index d = Index(cheapest_.size()) - 1, k = a_.size; d >= 0; --d) {
            for (; k >= std::max(d * height, intron_.shortest); --k) least = std::min(least, intron_.lengths[k]);
            cheapest_[d] = least;
        }
    }

    // Lists the columns in which a live cell may have no live neighbour: it starts an alignment or ends an intron.
    void open_tier(Index tier) {
        const TierMaxima& rest = bound_.rest();
        rest_ = rest[tier], span_ = rest.spans[tier];
        entries_.clear();
        if (ends_.local && bound_.at_most(rest.highest[tier]) >= lowest_) {
            for (Index j = span_.first; j <= std::min(span_.last, b_.size - 1); ++j) {
                if (needed(j) <= 0) entries_[j + 1] = nullptr;
            }
        }
        if (!ends_.local && (tier == 0 || ends_.a_start) && needed(0) <= 0) entries_[0] = nullptr;
        has_starts_ = !entries_.empty(), dearest_acceptor_ = -1;
        for (auto column = donors_.lower_bound(span_.first); column != donors_.end(); ++column) {
            const auto& [j, donors] = *column;
            if (j > span_.last) break;
            Score best = kDeadCell;
            for (const Donor& donor : donors) {
                best = std::max(best, donor.score - cheapest_[(tier * rest.height - donor.i) / rest.height]);
            }
            expect_intron(j, best, donors);
            visited += 0.25 * double(donors.size());
        }
    }

    // Makes a column an entry if an intron that reaches this tier with `score`, before its acceptor, may be live.
    void expect_intron(Index j, Score score, const std::vector<Donor>& donors) {
        if (score < needed(j)) return;
        entries_[j] = &donors;
        dearest_acceptor_ = std::max(dearest_acceptor_, score - needed(j));
    }

    Score start(Index i, Index j) const {
        return !ends_.local && (i == 0 || ends_.a_start) && (j == 0 || ends_.b_start) ? 0 : kDeadCell;
    }

    Score paired(Index i, Index j, Score diagonal) const {
        if (i == 0 || j == 0) return start(i, j);
        if (ends_.local) diagonal = std::max<Score>(diagonal, 0);
        if (!is_alive(diagonal) || (model_.bans && model_.bans->has(i - 1, j - 1))) return kDeadCell;
        return diagonal + model_.matrix[a_[i - 1]][b_[j - 1]];
    }

    Score best_intron(const std::vector<Donor>& donors, Index i) {
        if (intron_.closing[i] >= kForbidden) return kDeadCell;
        Score best = kDeadCell;
        for (const Donor& donor : donors) {
            if (i - donor.i < intron_.shortest) break;
            best = std::max(best, donor.score - intron_.lengths[i - donor.i]);
        }
        visited += 0.25 * double(donors.size());
        return best - intron_.closing[i];
    }

    void note_donor(Index i, Index j, Score score) {
        if (j == 0 || j == b_.size || i == a_.size || intron_.opening[i] >= kForbidden) return;
        score -= intron_.opening[i];
        if (score - cheapest_[0] + bound_.at_most(bound_.rest().column_highest[j]) < lowest_) return;
        std::vector<Donor>& donors = donors_[j];
        donors.push_back({i, score});
        expect_intron(j, score - cheapest_[0], donors);
    }

    // Visits the entries, and each cell to the right of a live one, below it or diagonally below it.
    void fill_row(Index i) {
        const Index stop = row_starts_[i];
        Index above = i ? row_starts_[i - 1] : 0;
        auto entry = has_starts_ || intron_.closing[i] <= dearest_acceptor_ ? entries_.begin() : entries_.end();
        const Score delete_opening = std::max<Score>(delete_first_ - delete_extend_, 0);
        const Score insert_opening = std::max<Score>(insert_first_ - insert_extend_, 0);
        const bool overhangs = (ends_.b_start && i == 0) || (ends_.b_end && i == a_.size);
        Score insertion = kDeadCell;
        bool goes_on = i == 0;
        for (Index j = 0;; ++j) {
            while (above < stop && cells_[above].j < j - 1) ++above;
            while (entry != entries_.end() && entry->first < j) ++entry;
            if (!goes_on) {
                const Index below = above < stop ? std::max(cells_[above].j, j) : INT32_MAX;
                j = std::min(below, entry != entries_.end() ? entry->first : INT32_MAX);
                insertion = kDeadCell;
            }
            if (j > b_.size) return;
            ++visited;

            const bool has_diagonal = above < stop && cells_[above].j == j - 1;
            const Index up = above + has_diagonal;
            const Score pair = paired(i, j, has_diagonal ? cells_[above].best() : kDeadCell);
            const bool may_delete = !(ends_.a_start && j == 0) && !(ends_.a_end && j == b_.size);
            const Score deletion = may_delete && up < stop && cells_[up].j == j ? cells_[up].deletion : kDeadCell;
            const bool lands = entry != entries_.end() && entry->first == j && entry->second;
            const Score spliced = lands ? best_intron(*entry->second, i) : kDeadCell;
            if (overhangs) insertion = kDeadCell;

            LiveCell cell{j, std::max(pair, insertion), std::max({pair, deletion, spliced})};
            const bool live =
                std::max({cell.best(), deletion + delete_opening, insertion + insert_opening}) >= needed(j);
            goes_on = live || (i == 0 && ends_.b_start);
            if (!live) continue;
            cell.deletion = std::max({deletion - delete_extend_, cell.not_delete - delete_first_, kDeadCell});
            insertion = std::max({insertion - insert_extend_, cell.not_insert - insert_first_, kDeadCell});
            cells_.push_back(cell);
            note_donor(i, j, cell.not_delete);
            if (may_end(i, j)) optimum = std::max(optimum, cell.best());
        }
    }

    bool may_end(Index i, Index j) const {
        return ends_.stop_anywhere() || (i == a_.size && (j == b_.size || ends_.b_end)) ||
               (j == b_.size && ends_.a_end);
    }

    Items<const LiveCell> row(Index i) const {
        return {cells_.data() + row_starts_[i], row_starts_[i + 1] - row_starts_[i]};
    }

    LiveCell at(Index i, Index j) const {
        const auto cells = row(i);
        const auto found =
            std::partition_point(cells.begin(), cells.end(), [&](const LiveCell& cell) { return cell.j < j; });
        return found != cells.end() && found->j == j ? *found : LiveCell{j};
    }

    Score pair_at(Index i, Index j) const { return paired(i, j, i && j ? at(i - 1, j - 1).best() : kDeadCell); }

    // Returns the first of a cell's best states, among the pair and the kinds of gap that are allowed.
    Node first_state(Index i, Index j, bool deletion, bool insertion) const {
        const LiveCell cell = at(i, j);
        const Score pair = pair_at(i, j);
        const Score deleted = deletion ? cell.not_insert : pair, inserted = insertion ? cell.not_delete : pair;
        const Score target = std::max(deleted, inserted);
        if (ties(pair, target)) return {i, j, i && j ? State::Pair : State::Start};
        return {i, j, deletion && ties(deleted, target) ? State::Delete : State::Insert};
    }

    Node first_end() const {
        for (Index i = 0; i <= a_.size; ++i) {
            for (const LiveCell& cell : row(i)) {
                if (!may_end(i, cell.j) || !ties(cell.best(), optimum)) continue;
                if (!ends_.stop_anywhere()) return first_state(i, cell.j, true, true);
                if (ties(pair_at(i, cell.j), optimum)) return {i, cell.j, State::Pair};
            }
        }
        throw std::logic_error("no alignment has the optimal score");
    }

    // Returns the node before this one that the tie rule prefers.
    Node source(Node node) const {
        const Index i = node.i, j = node.j;
        if (node.state == State::Pair) {
            if (ends_.local && ties(0, at(i - 1, j - 1).best())) return {i - 1, j - 1, State::Start};
            return first_state(i - 1, j - 1, true, true);
        }
        const bool deletion = node.state == State::Delete;
        const Score target = deletion ? at(i, j).not_insert : at(i, j).not_delete;
        std::optional<Node> farthest;
        for (Index k = 1; k <= (deletion ? i : j); ++k) {
            const Index from_i = i - k * deletion, from_j = j - k * !deletion;
            const Score score = deletion ? at(from_i, j).not_delete : at(i, from_j).not_insert;
            if (!is_alive(score) || (ends_.stop_anywhere() && ties(score, optimum))) continue;
            if (!ties(score - gap_cost(model_, {Move(node.state), k}, from_i, from_j, a_, b_), target)) continue;
            // Read backwards, a deletion that goes on comes before one that an insertion precedes.
            farthest = first_state(from_i, from_j, !deletion, deletion);
            if (farthest->state != State::Insert) break;
        }
        ensure(farthest.has_value(), "no step leads to a cell of the path");
        return *farthest;
    }

    const GeneralModel& model_;
    const SpliceBound& bound_;
    const Sequence a_, b_;
    const Ends ends_;
    const GapCost intron_;
    const Score lowest_;
    Score delete_first_ = 0, delete_extend_ = 0, insert_first_ = 0, insert_extend_ = 0;
    std::vector<Score> cheapest_;  // of the introns that are at least so many tiers long

    std::vector<LiveCell> cells_;
    std::vector<Index> row_starts_;
    std::map<Index, std::vector<Donor>> donors_;  // by column, and then in the order of rows

    // These describe the current tier.
    const int32_t* rest_ = nullptr;
    Span span_;
    std::map<Index, const std::vector<Donor>*> entries_;
    bool has_starts_ = false;
    Score dearest_acceptor_ = -1;  // with which an intron can still be live
};

}  // namespace

LiveResult align_live_cells(const GeneralModel& model, const SpliceBound& bound, Score lowest, double most_cells,
                            Job& job) {
    LiveTable table(model, bound, lowest);
    const bool settled = table.fill(most_cells, job);
    LiveResult result{settled, settled && is_alive(table.optimum) ? table.optimum : kUnreachable, {}, table.visited};
    if (settled && table.optimum >= lowest) result.path = table.path(job);
    return result;
}

}  // namespace align
