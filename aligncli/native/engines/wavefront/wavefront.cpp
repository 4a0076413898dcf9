// A penalty never falls along a diagonal. So the furthest row that each diagonal reaches within each penalty tells the
// penalty of every cell.
#include "engines/wavefront/wavefront.hpp"

#include <numeric>

#include "core/buffer.hpp"

namespace align {
namespace {

constexpr Index kNowhere = INT32_MIN / 2;
constexpr double kEntriesPerLetter = 30, kCellsPerEntry = 60, kEntriesPerPair = 2500;  // break-even with the strips
constexpr double kEntriesPerFront = 6;    // what making a front costs, in entries
constexpr double kTrialShare = 1.0 / 16;  // of the budget, after which progress must keep pace
constexpr Score kDearestStep = 1 << 7;

// A row for each diagonal j - i from -radius to radius. Past their ends, the sequences never match.
struct Front {
    const Index* middle;
    Index radius;

    Index operator[](Index diagonal) const { return std::abs(diagonal) > radius ? kNowhere : middle[diagonal]; }
};

class Wavefronts {
public:
    Wavefronts(Sequence a, Sequence b, Penalties penalties)
        : a_(a),
          b_(b),
          costs_(penalties),
          margin_(Index(std::max(penalties.mismatch, penalties.gap(1)) / penalties.extend + 2)),
          gaps_(2 * (penalties.extend + 1)) {
        best_.reserve(64);
    }

    // Advances until the last cell is reached. Returns false if that would take more than about `budget` entries.
    bool run(double budget, Job& job) {
        const double to_corner = std::abs(a_.size - b_.size);
        if (to_corner * to_corner * costs_.extend > budget) return false;
        while (best_.empty() || !within(penalty(), a_.size, b_.size)) {
            const double done = furthest_ / (double(a_.size) + b_.size);
            if (entries_ > budget * std::clamp(done * done, kTrialShare, 1.0)) return false;
            advance();
            job.tick(4 * best_.back().radius + 20);
        }
        return true;
    }

    double entries() const { return entries_; }
    Score score() const { return costs_.score(penalty(), a_, b_); }

    Path path() const {
        const auto reached = [this](Score most, Index i, Index j) { return within(most, i, j); };
        std::optional<Path> path = trace_penalties(a_, b_, costs_, penalty(), INT32_MAX, reached);
        ensure(path.has_value(), "no step leads to a cell of the path");
        return std::move(*path);
    }

private:
    Score penalty() const { return Score(best_.size()) - 1; }
    bool within(Score penalty, Index i, Index j) const { return penalty >= 0 && best_[penalty][j - i] >= i; }

    // Allocates a front, between margins that are wide enough for the larger fronts that will read it.
    Index* allocate(Index radius) {
        const size_t size = 2 * size_t(radius + margin_) + 1;
        if (size > spare_) {
            spare_ = std::max(size, size_t{2048} << std::min<size_t>(store_.size(), 7));
            next_ = store_.emplace_back(spare_).data();
        }
        Index* const middle = next_ + radius + margin_;
        std::fill_n(next_, margin_, kNowhere);
        std::fill_n(middle + radius + 1, margin_, kNowhere);
        next_ += size, spare_ -= size;
        return middle;
    }

    // Returns the deletion (0) or insertion (1) front of a penalty. Only the latest few are kept, in a ring.
    Index* gap_front(Score penalty, int kind) {
        const Score slots = costs_.extend + 1;
        return gaps_[2 * ((penalty + slots) % slots) + kind].data() + gap_radius_;
    }

    void widen_gaps(Index radius) {
        const Index wider = 2 * radius + 32;
        for (std::vector<Index>& front : gaps_) {
            std::vector<Index> widened(2 * wider + 1, kNowhere);
            std::copy(front.begin(), front.end(), widened.begin() + (wider - gap_radius_));
            front = std::move(widened);
        }
        gap_radius_ = wider;
    }

    // Computes the fronts of penalty s, which hold a row for each diagonal k. slide() then follows the matches.
    //
    //     deletion(s, k)  = max(best(s - g(1), k + 1), deletion(s - extend, k + 1)) + 1
    //     insertion(s, k) = max(best(s - g(1), k - 1), insertion(s - extend, k - 1))
    //     best(s, k)      = max(deletion(s, k), insertion(s, k), best(s - mismatch, k) + 1)
    static void step(Index radius, const Index* __restrict opening, const Index* __restrict deleting,
                     const Index* __restrict inserting, const Index* __restrict mismatching, Index* __restrict deletion,
                     Index* __restrict insertion, Index* __restrict rows) {
        for (Index k = -radius; k <= radius; ++k) {
            deletion[k] = std::max(opening[k + 1], deleting[k + 1]) + 1;
            insertion[k] = std::max(opening[k - 1], inserting[k - 1]);
            rows[k] = std::max(std::max(deletion[k], insertion[k]), mismatching[k] + 1);
        }
    }

    void advance() {
        const Score now = penalty() + 1;
        const Index radius = Index(std::max<Score>(now - costs_.open, 0) / costs_.extend);
        if (now == 0) *(nothing_ = allocate(0)) = kNowhere;
        if (radius >= gap_radius_) widen_gaps(radius);
        const auto earlier = [&](Score by) { return now >= by ? best_[now - by].middle : nothing_; };

        Index* const rows = allocate(radius);
        const Score extended = now - costs_.extend;
        step(radius, earlier(costs_.gap(1)), gap_front(extended, 0), gap_front(extended, 1), earlier(costs_.mismatch),
             gap_front(now, 0), gap_front(now, 1), rows);
        if (now == 0) *rows = 0;

        const Index* const before = earlier(1);
        for (Index k = -radius; k <= radius; ++k) {
            rows[k] = rows[k] > before[k] && rows[k] >= 0 ? slide(rows[k], rows[k] + k) : before[k];
        }
        best_.push_back({rows, radius});
        entries_ += 2 * radius + kEntriesPerFront + margin_;
    }

    // Returns the row at which the run of matches from this cell ends.
    Index slide(Index i, Index j) {
        const Index diagonal = j - i, most = std::min(a_.size - i, b_.size - j);
        if (most > 0) i += common_prefix(a_.codes + i, b_.codes + j, most);
        furthest_ = std::max(furthest_, 2 * i + diagonal);
        return i;
    }

    const Sequence a_, b_;
    const Penalties costs_;
    const Index margin_;
    std::vector<Front> best_;  // by penalty
    std::vector<std::vector<Index>> gaps_;
    Index gap_radius_ = 0;
    std::vector<Buffer<Index>> store_;
    Index *next_ = nullptr, *nothing_ = nullptr;
    size_t spare_ = 0;
    double entries_ = 0;
    Index furthest_ = 0;
};

}  // namespace

std::optional<Penalties> penalties_of(const AffineModel& model, Sequence a, Sequence b) {
    if (model.ends.local || model.ends.any_free()) return std::nullopt;
    if (a.wide() || model.pieces.size() > 1 || model.strict()) return std::nullopt;
    for (const Sequence side : {a, b}) {
        uint8_t highest = 0;
        for (Index i = 0; i < side.size; ++i) highest = std::max(highest, side[i]);
        if (highest >= model.plain_codes) return std::nullopt;
    }
    const Piece gap = model.pieces[0];
    const Score match = model.matrix[0][0], mismatch = 2 * (match - model.matrix[0][1]);
    const Score open = 2 * gap.open, extend = 2 * gap.extend + match;
    if (mismatch <= 0 || extend <= 0) return std::nullopt;
    const Score unit = std::gcd(mismatch, std::gcd(open, extend));
    const Penalties penalties{match, unit, mismatch / unit, open / unit, extend / unit};
    return std::max(penalties.mismatch, penalties.gap(1)) <= kDearestStep ? std::optional(penalties) : std::nullopt;
}

std::optional<Path> wavefront_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job,
                                   Effort& effort, double most_entries) {
    const std::optional<Penalties> penalties = penalties_of(model, a, b);
    if (!penalties) return std::nullopt;
    const double rows = a.size, columns = b.size;
    const double strips = kEntriesPerPair + std::min(rows * kEntriesPerLetter, rows * columns / kCellsPerEntry);
    Wavefronts wavefronts(a, b, *penalties);
    if (!wavefronts.run(std::min({strips, most_entries, job.memory / (6.0 * sizeof(Index))}), job)) return std::nullopt;
    effort = {nullptr, wavefronts.entries()};
    return trace ? wavefronts.path() : Path(wavefronts.score(), 0, 0);
}

}  // namespace align
