#include "engines/seeds/fit.hpp"

#include "engines/seeds/sparse_table.hpp"
#include "engines/seeds/sweep.hpp"

namespace align {
namespace {

// Each base less makes a seed occur four times as often.
constexpr int kMostShortening = 3;
constexpr double kOccurrenceWork = 250;
constexpr double kFewCells = 1000;
constexpr double kDirectWorkPerColumn = 5000;  // about what a sweep around one place takes
constexpr size_t kEmptyColumnWork = 5, kBytesPerColumn = 320, kScratch = 1 << 16;
// Away from the read's place, a tile outlasts this many columns, and some more for each seed's worth of room.
constexpr double kChanceColumns = 8, kColumnsPerSeedLoss = 4;

class ReadFitter {
public:
    ReadFitter(const FitModel& model, const Reference& reference, Sequence read, FitRequest request, Budget& budget,
               Fit& fit)
        : reference_(reference),
          losses_(model, reference, read, request.local),
          tiling_(losses_),
          margin_(4 * (read.size + Score{2}) * model.tolerance),
          asked_(losses_.ideal() - std::max(request.floor, -kHopeless)),
          // The empty alignment is left to the next engine.
          wanted_(request.local ? std::min(asked_, losses_.ideal() - 1 - 2 * margin_) : asked_),
          budget_(budget),
          fit_(fit) {}

    // Tries ever shorter seeds, which are more, and so can account for a greater loss. Then it sweeps what they leave.
    void run_seeded() {
        const int longest = reference_.longest_seed, shortest = std::max(longest - kMostShortening, 1);
        for (int length = longest; length >= shortest; --length) {
            const Seeds seeds = losses_.cut(length);
            if (seeds.seed_loss <= 0 || !budget_.affords(kOccurrenceWork * by_chance(seeds))) break;
            const bool suffice = seeds.all_missed() - 2 * seeds.clip_rebate - margin_ > wanted_;
            if (heuristic_ && !suffice && (!promising_ || (fit_.path && length > shortest))) continue;
            adopt(seeds);
            if (!fit_.path && (promising_ || ceiling() == wanted_)) search_directly();
            if (done()) return;
            if (promising_ && !fit_.path) guess();
            // If a deletion reaches everywhere from the read's place, more seeds rule out few more tiles.
            if (ceiling() == wanted_ || (fit_.path && heuristic_->deleted(losses_.a.size) <= wanted_)) break;
        }
        if (heuristic_ && (fit_.path || wanted_ < losses_.ideal()) && budget_.affords(sweep_work())) sweep_by_seeds();
    }

    void run_unseeded() {
        if (done()) return;
        const std::vector<Approach> all = approaches_to([](Index) { return Score{0}; }, 0);
        finish(BackwardSweep(losses_, wanted_ + margin_, budget_).run([&](Index) -> auto& { return all; }));
    }

    bool settled() const { return solved_ || excluded_ >= asked_; }

private:
    bool done() const { return solved_ || excluded_ >= wanted_; }
    Score ceiling() const { return std::min(wanted_, heuristic_->ceiling() - margin_); }
    double by_chance(const Seeds& seeds) const {
        return std::ldexp(double(seeds.count()) * losses_.a.size, -2 * seeds.length);
    }

    void adopt(const Seeds& seeds) {
        heuristic_.reset();
        budget_.give_back(seed_bytes_);
        const size_t before = budget_.taken();
        seeds_ = seeds;
        found_ = reference_.find(losses_.b, seeds.starts, seeds.length, budget_);
        losses_.add_overhangs(seeds, found_);
        losses_.add_near_matches(seeds, found_, budget_);
        heuristic_.emplace(losses_, seeds, found_, budget_);
        seed_bytes_ = budget_.taken() - before;
        const Score matched = heuristic_->ceiling() + 1 - heuristic_->least();
        promising_ |= matched > seeds.seed_loss * std::min(seeds.count() / 4, 2);
        excluded_ = std::max(excluded_, heuristic_->least() - 1);
    }

    // Searches under the bound of the seeds alone, for about as long as a sweep would take.
    void search_directly() {
        const double far = heuristic_->deleted(losses_.a.size) <= ceiling() ? losses_.a.size : 0;
        const double work = kDirectWorkPerColumn * losses_.b.size + kOccurrenceWork * found_.size() + far;
        budget_.within(work, [&] { solved_ = deepen(*heuristic_, ceiling(), excluded_); });
    }

    // Finds the best alignment around the seeds that line up. No greater loss is then of interest.
    void guess() {
        if (heuristic_->likely_diagonals().empty()) return;
        std::vector<Score> before(tiling_.count, kHopeless);
        const Index reach = std::min(heuristic_->deleted.reach(seeds_.all_missed()), kTileDiagonals);
        for (const Index diagonal : heuristic_->likely_diagonals()) {
            const Index first = std::max(tiling_.of(diagonal - reach), 0);
            const Index last = std::min(tiling_.of(diagonal + reach), tiling_.count - 1);
            for (Index tile = first; tile <= last; ++tile) before[tile] = 0;
        }
        const std::vector<Approach> likely = approaches_to([&](Index tile) { return before[tile]; }, 0);
        const size_t taken = budget_.taken();
        const BlockHeuristic bound =
            BackwardSweep(losses_, wanted_ + margin_, budget_).run([&](Index) -> auto& { return likely; });
        Score excluded = std::max(excluded_, bound.least() - 1);
        if (bound.least() < kHopeless && deepen(bound, wanted_, excluded)) wanted_ = losses_.ideal() - fit_.path->score;
        budget_.give_back(budget_.taken() - taken);
    }

    // Estimates the work of sweeping the tiles in which an alignment may miss all seeds.
    double sweep_work() const {
        const double room = double(wanted_ - ceiling()) / double(seeds_.seed_loss);
        const double columns = room ? std::min<double>(kChanceColumns + kColumnsPerSeedLoss * room, losses_.b.size) : 0;
        return columns * tiling_.count * BackwardSweep::kTileWork;
    }

    // The sweep runs backwards, so the seeds of the reversed read bound the loss that it has yet to see.
    void sweep_by_seeds() {
        const Index columns = losses_.b.size, corner = losses_.a.size - columns;
        for (Occurrence& each : found_) each = {corner - each.diagonal, seeds_.count() - 1 - each.seed};
        heuristic_.emplace(losses_, seeds_.mirrored(columns), found_, budget_);
        BackwardSweep sweep(losses_, wanted_ + margin_, budget_);
        const Score room = wanted_ + margin_ + sweep.overcharge();
        const Index origin = corner - (tiling_.first(tiling_.count) - 1);
        std::vector<std::vector<Approach>> by_seed(seeds_.count() + 1);
        heuristic_->each_seed_by_runs(origin, kTileDiagonals, tiling_.count, room, [&](Index seed, const auto& before) {
            by_seed[seed] = approaches_to([&](Index tile) { return before[tiling_.count - 1 - tile]; }, room);
            budget_.take(sizeof(Approach) * by_seed[seed].capacity());
        });
        finish(sweep.run([&](Index j) -> auto& { return by_seed[heuristic_->next_seed(columns - j)]; }));
    }

    // Returns the tiles that can be reached with a loss within `room`.
    template <class Before>
    std::vector<Approach> approaches_to(Before before, Score room) const {
        std::vector<Approach> approaches;
        for (Index tile = tiling_.count - 1; tile >= 0; --tile) {
            if (before(tile) <= room) approaches.push_back({tile, before(tile)});
        }
        return approaches;
    }

    void finish(const BlockHeuristic& bound) {
        excluded_ = std::max(excluded_, bound.least() < kHopeless ? std::min(bound.least() - 1, wanted_) : wanted_);
        solved_ = deepen(bound, wanted_, excluded_);
        ensure(solved_ || !fit_.path, "a sweep has lost the alignment that set its limit");
    }

    // Raises the limit from `excluded` to `most`, and returns true once an alignment is within it. The steps are small,
    // as cells can grow exponentially.
    template <class Heuristic>
    bool deepen(const Heuristic& heuristic, Score most, Score& excluded) {
        for (double cells = 0; excluded < most;) {
            const Score slack = excluded - heuristic.least(), usual = losses_.typical_mismatch();
            const Score step = slack < 0 ? 1 : std::max({Score{1}, usual / (cells > kFewCells ? 3 : 2), slack / 16});
            const Score limit = std::min(most, excluded + step);
            budget_.spend(kEmptyColumnWork * losses_.b.size);
            const SparseTable<Heuristic> table(losses_, heuristic, limit + margin_, budget_);
            fit_.cells += cells = double(table.visited());
            if (table.least() <= limit) {
                ensure(table.least() + margin_ > excluded_, "an alignment scores above its own upper bound");
                fit_.path = table.path();
                verify(losses_, *fit_.path, losses_.a, losses_.b, margin_);
                return true;
            }
            excluded = limit;
        }
        return false;
    }

    const Reference& reference_;
    const Losses losses_;
    const DiagonalTiling tiling_;
    const Score margin_;   // an alignment that ties may lose this much more
    const Score asked_;    // a greater loss is below the floor
    Score wanted_;         // no greater loss is of interest
    Score excluded_ = -1;  // every alignment loses more
    bool solved_ = false;
    bool promising_ = false;  // more seeds line up than would by chance
    Seeds seeds_{};
    std::vector<Occurrence> found_;
    std::optional<SeedHeuristic> heuristic_;
    size_t seed_bytes_ = 0;
    Budget& budget_;
    Fit& fit_;
};

}  // namespace

FitModel::FitModel(const Matrix& matrix, std::vector<Piece> pieces, GapTable table, Index longest, Score tolerance,
                   bool concave)
    : matrix(matrix),
      pieces(std::move(pieces)),
      table(table),
      longest(this->pieces.empty() ? std::min(longest, table.size - 1) : longest),
      tolerance(tolerance),
      concave(concave),
      least_gaps(least_by_class(this->longest, !this->pieces.empty(), [&](Index length) { return gap(length); })) {}

Fit fit_read(const FitModel& model, const Reference& reference, Sequence read, FitRequest request, Job& job) {
    if (std::max(reference.letters.size, read.size) > model.longest) {
        throw std::invalid_argument("the table of gap costs is too short");
    }
    Fit fit;
    if (read.size == 0 || reference.letters.size == 0) return fit;
    if (*std::min_element(model.least_gaps.begin(), model.least_gaps.end()) < 0) return fit;
    try {
        Budget budget(request.work, job);
        budget.take(kScratch + kBytesPerColumn * read.size);
        ReadFitter fitter(model, reference, read, request, budget, fit);
        request.seeded ? fitter.run_seeded() : fitter.run_unseeded();
        fit.settled = fitter.settled();
    } catch (const Budget::Spent&) {
        fit.settled = false;
    }
    return fit;
}

}  // namespace align
