#include "lattice/bounded.hpp"

namespace align {
namespace {

constexpr double kFilledWhole = 1000;  // cells
constexpr double kWalkedShare = 0.04;  // of the table; where more is near the optimum, a closer bound pays
constexpr Score kTiedSteps = 1024;     // an alignment that ties may fall short by the tolerance this often

class Solver {
public:
    Solver(const GeneralModel& exact, Sequence a, Sequence b, Job& job, double& cells)
        : exact_(exact), a_(a), b_(b), job_(job), cells_(cells) {}

    std::unique_ptr<Lattice> whole() { return fill(Corridor::whole(a_.size, b_.size), job_); }

    // The table of all optimal alignments. Null if the bound is too loose, unless it is the `last`.
    std::unique_ptr<Lattice> under(const Bound& bound, bool last) {
        Job alone = job_.on_one_thread();  // threads would not save every strip's row
        const std::unique_ptr<AffineTable> table = AffineTable::of(*bound.model, a_, b_, false, alone);

        // Guess how far the optimum lies below the bound's. The exact table then tells.
        const Score guess = bound.model->gap(1) * (2 + std::min(a_.size, b_.size) / 256) / 4;
        Score swept = std::max(threshold(bound), std::max(table->estimate(alone) - 2 * guess, kUnreachable));
        const Score upper = table->run(swept, true, alone);
        for (Score least = std::max(threshold(bound), upper - guess);; least = threshold(bound)) {
            if (least < swept) table->run(swept = least, true, alone);
            const double most = (last ? 3 : 1) * kWalkedShare * a_.size * b_.size + 4 * (a_.size + b_.size);
            std::optional<Corridor> corridor = table->near(least, most, alone);
            if (!corridor && !last) return nullptr;
            if (!corridor) corridor = table->narrow(least, alone);

            const bool sure = threshold(bound) >= least;
            if (sure) corridor->longest_gap = longest_gap(bound, upper - least);

            Job rest = job_.without(table->bytes());
            const Score lowest = known_ - margin();
            std::unique_ptr<Lattice> lattice = fill(*corridor, rest);
            ensure(!sure || lattice->score() >= lowest, "a pruned table scores below its own lower bound");
            if (threshold(bound) >= least) return lattice;
        }
    }

private:
    Score margin() const { return kTiedSteps * exact_.tolerance; }

    std::unique_ptr<Lattice> fill(const Corridor& corridor, Job& job) {
        std::unique_ptr<Lattice> lattice = Lattice::of(exact_, a_, b_, corridor, job);
        known_ = std::max(known_, lattice->score());
        cells_ += corridor.cells();
        return lattice;
    }

    // Every longer gap costs more than `slack` above what the bound charges for it.
    Index longest_gap(const Bound& bound, Score slack) const {
        const Piece flattest = bound.model->pieces.back();
        const GapTable reachable{exact_.costs.data, std::max(a_.size, b_.size) + 1};
        return ScaledTable{reachable, bound.up, bound.down}.last_within({flattest.open + slack, flattest.extend});
    }

    // Under the bound, every optimal alignment scores this much.
    Score threshold(const Bound& bound) const {
        if (known_ == kUnreachable) return kUnreachable;
        const __int128 scaled = __int128(known_ - margin()) * bound.up;
        const __int128 rounded_up = scaled / bound.down + (scaled % bound.down > 0);
        return Score(std::max<__int128>(rounded_up, kUnreachable / 4));
    }

    const GeneralModel& exact_;
    const Sequence a_, b_;
    Job& job_;
    double& cells_;
    Score known_ = kUnreachable;  // the best true score so far
};

}  // namespace

Path bounded_path(const BoundedModel& model, Sequence a, Sequence b, bool trace, Job& job, double& cells) {
    Solver solver(*model.exact, a, b, job, cells);
    std::unique_ptr<Lattice> lattice;
    if (double(a.size) * b.size <= kFilledWhole) lattice = solver.whole();
    for (size_t k = 0; !lattice; ++k) lattice = solver.under(model.bounds.at(k), k + 1 == model.bounds.size());
    return trace ? lattice->path(job) : Path(lattice->score(), 0, 0);
}

}  // namespace align
