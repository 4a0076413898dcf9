// Count half a match for each letter in advance. What is left is a penalty, to which a match adds
// nothing, and which never falls along a diagonal. So the furthest row that each diagonal reaches
// within each penalty tells the penalty of every cell.
#include "wavefront/wavefront.hpp"

#include <cstring>
#include <numeric>
#include <utility>

namespace align {
namespace {

constexpr Index kNowhere = INT32_MIN / 2;
constexpr double kEntriesPerLetter = 30, kCellsPerEntry = 100;  // as slow as the strips at their best
constexpr double kMostEntries = 1 << 24;
constexpr double kEntriesPerFront = 24;  // what making one costs, in time and in memory
constexpr double kTrialShare = 1.0 / 8;  // of the budget, after which progress must keep pace

struct Penalties {
    Score match, unit;  // the score is (match * letters - unit * penalty) / 2
    Score mismatch, open, extend;
};

std::optional<Penalties> penalties_of(const Problem& problem) {
    const Ends ends = problem.ends;
    if (ends.local || ends.a_start || ends.a_end || ends.b_start || ends.b_end) return std::nullopt;
    if (problem.a.wide() || problem.model.pieces.size() > 1 || problem.model.strict()) return std::nullopt;
    if ((problem.a_letters | problem.b_letters) >> problem.model.plain_codes) return std::nullopt;

    const Piece gap = problem.model.pieces[0];
    const Score match = problem.pair(0, 0), mismatch = 2 * (match - problem.pair(0, 1));
    const Score open = 2 * gap.open, extend = 2 * gap.extend + match;
    if (mismatch <= 0 || extend <= 0) return std::nullopt;
    const Score unit = std::gcd(mismatch, std::gcd(open, extend));
    return Penalties{match, unit, mismatch / unit, open / unit, extend / unit};
}

// A row for each diagonal j - i from -radius to radius. Past their ends, the sequences never match.
class Front {
public:
    Front() = default;
    explicit Front(Index radius) : rows_(2 * radius + 1, kNowhere), radius_(radius) {}

    Index radius() const { return radius_; }
    Index operator[](Index diagonal) const {
        return std::abs(diagonal) > radius_ ? kNowhere : rows_[radius_ + diagonal];
    }
    Index* middle() { return rows_.data() + radius_; }

    // Take over the points of a narrower front, moved by some diagonals and rows.
    void raise(const Front& from, Index diagonals, Index rows) {
        Index* const to = middle() - from.radius_ + diagonals;
        const Index* const source = from.rows_.data();
        for (size_t k = 0, size = from.rows_.size(); k < size; ++k) to[k] = std::max(to[k], source[k] + rows);
    }

private:
    std::vector<Index> rows_;
    Index radius_ = -1;
};

class Wavefronts {
public:
    Wavefronts(const Problem& problem, Penalties penalties) : a_(problem.a), b_(problem.b), costs_(penalties) {}

    // Whether the last cell was reached within about this many entries.
    bool run(double budget, Job& job) {
        const double to_corner = std::abs(a_.size - b_.size);
        if (to_corner * to_corner * costs_.extend > budget) return false;
        while (best_.empty() || !within(penalty(), a_.size, b_.size)) {
            const double done = furthest_ / (double(a_.size) + b_.size);
            if (entries_ > budget * std::clamp(done * done, kTrialShare, 1.0)) return false;
            advance();
            job.tick(4 * best_.back().radius() + 100);
        }
        return true;
    }

    double entries() const { return entries_; }
    Score score() const { return (costs_.match * (a_.size + b_.size) - costs_.unit * penalty()) / 2; }

    Path path() const {
        Path path(score(), a_.size, b_.size);
        for (Score left = penalty(); path.a_start > 0 || path.b_start > 0;) {
            const Index i = path.a_start, j = path.b_start;
            if (ends_in_pair(left, i, j)) {
                Index matches = 0;
                while (matches < std::min(i, j) && a_[i - 1 - matches] == b_[j - 1 - matches]) ++matches;
                if (matches == 0) left -= costs_.mismatch;
                path.prepend(Move::Pair, std::max(matches, 1));
                continue;
            }
            const Index deleted = deletion(left, i, j), length = deleted ? deleted : insertion(left, i, j);
            path.prepend(deleted ? Move::Delete : Move::Insert, length);
            left -= gap(length);
        }
        return path;
    }

private:
    Score penalty() const { return Score(best_.size()) - 1; }
    Score gap(Index length) const { return costs_.open + costs_.extend * length; }
    bool within(Score penalty, Index i, Index j) const { return penalty >= 0 && best_[penalty][j - i] >= i; }

    bool ends_in_pair(Score left, Index i, Index j) const {
        return i > 0 && j > 0 && (a_[i - 1] == b_[j - 1] || within(left - costs_.mismatch, i - 1, j - 1));
    }

    // The shortest that follows a pair, or else the longest, or 0 if none is optimal.
    Index deletion(Score left, Index i, Index j) const {
        Index longest = 0;
        for (Index k = 1; k <= i && gap(k) <= left; ++k) {
            if (!within(left - gap(k), i - k, j)) continue;
            longest = k;
            if (ends_in_pair(left - gap(k), i - k, j)) break;
        }
        return longest;
    }

    Index insertion(Score left, Index i, Index j) const {
        for (Index k = 1; k <= j; ++k) {
            if (within(left - gap(k), i, j - k)) return k;
        }
        throw std::logic_error("no step leads to this cell");
    }

    void advance() {
        const Score now = penalty() + 1;
        const Index radius = Index(std::max<Score>(now - costs_.open, 0) / costs_.extend);
        Front best(radius), deletion(radius), insertion(radius);
        if (now >= gap(1)) {
            Front &deleting = deletions_[now - costs_.extend], &inserting = insertions_[now - costs_.extend];
            deletion.raise(best_[now - gap(1)], -1, 1);
            deletion.raise(std::exchange(deleting, {}), -1, 1);
            insertion.raise(best_[now - gap(1)], 1, 0);
            insertion.raise(std::exchange(inserting, {}), 1, 0);
            best.raise(deletion, 0, 0);
            best.raise(insertion, 0, 0);
        }
        if (now >= costs_.mismatch) best.raise(best_[now - costs_.mismatch], 0, 1);
        if (now == 0) *best.middle() = 0;

        const Front none, &before = now ? best_.back() : none;
        Index* const rows = best.middle();
        for (Index k = -radius; k <= radius; ++k) {
            rows[k] = rows[k] > before[k] && rows[k] >= 0 ? slide(rows[k], rows[k] + k) : before[k];
        }
        best_.push_back(std::move(best));
        deletions_.push_back(std::move(deletion));
        insertions_.push_back(std::move(insertion));
        entries_ += 2 * radius + kEntriesPerFront;
    }

    // The row at which the matches from this cell end.
    Index slide(Index i, Index j) {
        const Index end = i + std::min(a_.size - i, b_.size - j);
        while (i + 8 <= end && std::memcmp(a_.codes + i, b_.codes + j, 8) == 0) i += 8, j += 8;
        while (i < end && a_[i] == b_[j]) ++i, ++j;
        furthest_ = std::max(furthest_, i + j);
        return i;
    }

    const Sequence a_, b_;
    const Penalties costs_;
    std::vector<Front> best_, deletions_, insertions_;  // by penalty; gaps are dropped once used
    double entries_ = 0;
    Index furthest_ = 0;
};

}  // namespace

std::optional<Path> wavefront_path(const Problem& problem, bool trace, Job& job, Effort& effort) {
    const std::optional<Penalties> penalties = penalties_of(problem);
    if (!penalties) return std::nullopt;
    const double rows = problem.a.size, columns = problem.b.size;
    const double budget = std::min(
        {rows * kEntriesPerLetter, rows * columns / kCellsPerEntry, kMostEntries, job.memory / (6.0 * sizeof(Index))});
    Wavefronts wavefronts(problem, *penalties);
    if (!wavefronts.run(budget, job)) return std::nullopt;
    effort = {nullptr, wavefronts.entries()};
    return trace ? wavefronts.path() : Path(wavefronts.score(), 0, 0);
}

}  // namespace align
