#include "engines/lattice/bounded.hpp"

#include "engines/lattice/sparse.hpp"

namespace align {
namespace {

constexpr double kFilledWhole = 2000;     // a table with no more cells than this is filled whole
constexpr double kCellsPerLetter = 10;    // where more lie near the optimum, a backward pass is faster
constexpr size_t kStopsPerLetter = 48;    // where there are more, a band is faster
constexpr Score kTiedSteps = 1024;        // an alignment that ties may fall short by the tolerance this often
constexpr int kPatience = 3, kRetry = 8;  // after this many failures in a row, only one pair in so many is tried

// Returns how far the exact optimum usually lies below the bound's.
Score usual_slack(const BoundedModel& model, Sequence a, Sequence b) {
    return model.bound->gap(1) * (2 + std::min(a.size, b.size) / 256) / 4;
}

// Returns the least score under the bound of any alignment that ties with this exact score.
Score threshold(const BoundedModel& model, Score score) {
    const __int128 scaled = __int128(score - kTiedSteps * model.exact->tolerance) * model.up;
    return Score(std::max<__int128>(scaled / model.down + (scaled % model.down > 0), kUnreachable / 4));
}

}  // namespace

std::unique_ptr<Lattice> settle_nearby(const BoundedModel& model, AffineTable& table, Score swept, Score upper,
                                       Sequence a, Sequence b, Job& job) {
    const double most_cells = kCellsPerLetter * (a.size + b.size);
    Job rest = job.without(table.bytes());

    // The first band is a guess. Its exact score proves it, or tells how wide the second must be.
    // Beyond the price of two gaps, each cell of the best path has rivals on both sides.
    Score least = std::max(swept, upper - std::min(usual_slack(model, a, b), 2 * model.bound->gap(1)));
    for (int round = 0; least >= swept; ++round) {
        ensure(round < 2, "a pruned table scores below its own lower bound");
        std::optional<Band> band = table.near(least, most_cells, job);
        if (!band || band->cells() > 4 * most_cells) break;
        if (Lattice::bytes(*model.exact, a, b, *band) > rest.memory) break;
        std::unique_ptr<Lattice> lattice = Lattice::of(*model.exact, a, b, *band, rest);
        const Score needed = threshold(model, lattice->score());
        if (needed >= least) return lattice;
        least = needed;
    }
    return nullptr;
}

std::optional<Path> settle_by_stops(const BoundedModel& model, AffineTable& table, Score swept, Score least,
                                    Score upper, Sequence a, Sequence b, Job& job) {
    const size_t letters = size_t(a.size) + b.size, room = job.without(table.bytes()).memory / kBytesPerStop;
    if (room < 4 * letters) return std::nullopt;
    const size_t most = std::min(kStopsPerLetter * letters, room / 2);

    // As above, the first slack is a guess. Below the price of a gap, few rivals leave the best paths.
    least = std::max({least, swept, upper - model.bound->gap(1) + 1});
    for (int round = 0; least >= swept; ++round) {
        ensure(round < 2, "a pruned table scores below its own lower bound");
        const std::optional<std::vector<Stop>> stops = table.stops(least, most, job);
        std::optional<Path> path = stops ? path_through_stops(*model.exact, a, b, *stops, job) : std::nullopt;
        if (!path) break;
        const Score needed = threshold(model, path->score);
        if (needed >= least) return path;
        least = needed;
    }
    return std::nullopt;
}

std::unique_ptr<Lattice> BoundedAligner::settle(Sequence a, Sequence b, Job& job) const {
    if (double(a.size) * b.size <= kFilledWhole) {
        return Lattice::of(*model_.exact, a, b, Band::whole(a.size, b.size), job);
    }
    if (failures_ >= kPatience && failures_ % kRetry) return nullptr;
    Job alone = job.on_one_thread();  // threads would not save every strip's row
    const std::unique_ptr<AffineTable> table = AffineTable::of(*model_.bound, a, b, false, alone);
    const Score swept = std::max(table->estimate(alone) - 4 * usual_slack(model_, a, b), kUnreachable);
    return settle_nearby(model_, *table, swept, table->run(swept, true, alone), a, b, alone);
}

Path BoundedAligner::align(Sequence a, Sequence b, Job& job, double& cells) {
    const std::unique_ptr<Lattice> settled = settle(a, b, job);
    failures_ = settled ? 0 : failures_ + 1;
    cells += settled ? settled->band().cells() : double(a.size) * b.size;
    return settled ? settled->path(job) : model_.otherwise(a, b, job);
}

}  // namespace align
