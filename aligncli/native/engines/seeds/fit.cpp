#include "engines/seeds/fit.hpp"

#include "engines/seeds/sparse_table.hpp"

namespace align {
namespace {

// Each base less makes a seed occur four times as often.
constexpr int kMostShortening = 3;
constexpr double kOccurrenceWork = 250;
constexpr double kFewCells = 1000, kScansToSpare = 12;
constexpr size_t kBytesPerColumn = 256, kScratch = 1 << 16;

class ReadFitter {
public:
    ReadFitter(const FitModel& model, const Reference& reference, Sequence read, Score floor, Budget& budget, Fit& fit)
        : reference_(reference),
          losses_(model, reference, read),
          margin_(4 * (read.size + Score{2}) * model.tolerance),
          wanted_(losses_.ideal() - std::max(floor, -kHopeless)),
          budget_(budget),
          fit_(fit) {}

    // Tries ever shorter seeds, which are more, and so can account for a greater loss. Edits that share a seed count as
    // one, which loosens the bound and crowds the table, so seeds at other offsets are tried too.
    void run() {
        for (int length = reference_.longest_seed; length >= std::max(reference_.longest_seed - kMostShortening, 1);
             --length) {
            const double by_chance = std::ldexp(double(losses_.b.size / length) * losses_.a.size, -2 * length);
            for (int offset = 0; offset < length; ++offset) {
                const bool spare = budget_.affords(kScansToSpare * losses_.a.size);
                deepen(spare ? kFewCells + by_chance * (8 + by_chance / 50) : INFINITY);
                if (settled() || !budget_.affords(kOccurrenceWork * by_chance) || (offset && !can_deepen())) break;
                if (offset) budget_.spend(losses_.a.size);
                consider(losses_.cut(length, offset));
            }
        }
        deepen(INFINITY);
        fit_.settled = settled();
    }

private:
    bool settled() const { return fit_.path || excluded_ >= wanted_; }
    bool worthwhile(Score ceiling) const { return excluded_ < ceiling && (promising_ || ceiling == wanted_); }
    bool can_deepen() const { return !fit_.path && heuristic_ && worthwhile(ceiling_); }

    // Adopts these seeds if they bound the loss more closely, or if the current ones are of no more use.
    void consider(const Seeds& seeds) {
        const Score ceiling = std::min(wanted_, seeds.all_missed() - 1 - margin_);
        if (!worthwhile(ceiling)) return;
        const size_t before = budget_.taken();
        std::vector<Occurrence> found = reference_.find(losses_.b, seeds.starts, seeds.length, budget_);
        losses_.add_overhangs(seeds, found);
        auto heuristic = std::make_unique<SeedHeuristic>(losses_, seeds, found, budget_);
        const Score lowest = heuristic->lowest(0);
        size_t bytes = budget_.taken() - before;
        if (!can_deepen() || lowest > heuristic_->lowest(0)) {
            heuristic_ = std::move(heuristic);
            std::swap(bytes, heuristic_bytes_);
            promising_ = seeds.all_missed() - lowest > seeds.seed_loss * std::min(seeds.count() / 4, 2);
            excluded_ = std::max(excluded_, lowest - 1);
            ceiling_ = ceiling, seed_loss_ = seeds.seed_loss, last_cells_ = 0;
        }
        budget_.give_back(bytes);
    }

    // Raises the limit until a table has more than `crowded` cells. The steps are small, as cells can grow
    // exponentially.
    void deepen(double crowded) {
        while (can_deepen() && last_cells_ <= crowded) {
            const Score slack = excluded_ - heuristic_->lowest(0);
            const Score step =
                slack < 0 ? 1 : std::max({Score{1}, seed_loss_ / (last_cells_ > kFewCells ? 4 : 2), slack / 32});
            search(std::min(ceiling_, excluded_ + step));
        }
    }

    void search(Score limit) {
        const SparseTable table(losses_, *heuristic_, limit + margin_, budget_);
        fit_.cells += last_cells_ = double(table.visited());
        if (table.least() <= limit) {
            ensure(table.least() + margin_ > excluded_, "an alignment scores above its own upper bound");
            fit_.path = table.path();
            verify(losses_.model, *fit_.path, losses_.a, losses_.b, margin_);
        } else {
            excluded_ = limit;
        }
    }

    const Reference& reference_;
    const Losses losses_;
    const Score margin_;     // an alignment that ties may lose this much more
    const Score wanted_;     // no greater loss is of interest
    Score excluded_ = -1;    // every alignment loses more
    bool promising_ = true;  // more seeds line up than would by chance
    std::unique_ptr<SeedHeuristic> heuristic_;
    size_t heuristic_bytes_ = 0;
    Score ceiling_ = 0, seed_loss_ = 0;  // the highest limit that the seeds serve, and the loss of each
    double last_cells_ = 0;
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

Fit fit_read(const FitModel& model, const Reference& reference, Sequence read, Score floor, double work, Job& job) {
    if (std::max(reference.letters.size, read.size) > model.longest) {
        throw std::invalid_argument("the table of gap costs is too short");
    }
    Fit fit;
    if (read.size == 0 || reference.letters.size == 0) return fit;
    try {
        Budget budget(work, job);
        budget.take(kScratch + kBytesPerColumn * read.size);
        ReadFitter(model, reference, read, floor, budget, fit).run();
    } catch (const Budget::Spent&) {
        fit.settled = false;
    }
    return fit;
}

}  // namespace align
