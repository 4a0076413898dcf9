#include "seeds/fit.hpp"

#include "seeds/sparse_table.hpp"

namespace align {
namespace {

// Each letter less makes a piece occur four times as often.
constexpr int kMostShortening = 3;
constexpr double kOccurrenceWork = 250;
constexpr size_t kBytesPerColumn = 256, kScratch = 1 << 16;

class Fitter {
public:
    Fitter(const FitModel& model, const Reference& reference, Sequence read, Score floor, Allowance& allowance,
           Fit& fit)
        : reference_(reference),
          losses_(model, reference, read),
          margin_(4 * (read.size + Score{2}) * model.tolerance),
          wanted_(losses_.ideal() - std::max(floor, -kHopeless)),
          allowance_(allowance),
          fit_(fit) {}

    // Shorter pieces are more, and so can account for a greater loss.
    void run() {
        for (int length = reference_.word; length >= std::max(reference_.word - kMostShortening, 1); --length) {
            if (excluded_ < wanted_ && !fit_.path) attempt(length);
        }
        fit_.settled = fit_.path || excluded_ >= wanted_;
    }

private:
    void attempt(int length) {
        const ReadPieces pieces = losses_.cut(length);
        const Score ceiling = std::min(wanted_, pieces.all_spoiled() - 1 - margin_);
        const auto worthwhile = [&] { return promising_ || ceiling == wanted_; };
        const double by_chance = std::ldexp(double(pieces.count()) * losses_.a.size, -2 * length);
        if (ceiling <= excluded_ || !worthwhile() || !allowance_.affords(kOccurrenceWork * by_chance)) return;

        const size_t taken = allowance_.taken();
        const Outlook outlook(losses_, pieces, reference_.find(losses_.b, pieces.starts, length, allowance_),
                              allowance_);
        const Score lowest = outlook.lowest(0);
        promising_ = pieces.all_spoiled() - lowest > pieces.spoiling * std::min(pieces.count() / 4, 2);
        excluded_ = std::max(excluded_, lowest - 1);

        // The cells may grow exponentially with the limit, so it rises by small steps.
        for (Score step = 1; worthwhile() && excluded_ < ceiling && !fit_.path;) {
            search(outlook, std::min(ceiling, excluded_ + step));
            step = std::max({Score{1}, pieces.spoiling / 2, (excluded_ - lowest) / 16});
        }
        allowance_.give_back(allowance_.taken() - taken);
    }

    void search(const Outlook& outlook, Score limit) {
        const SparseTable table(losses_, outlook, limit + margin_, allowance_);
        fit_.cells += double(table.visited());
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
    bool promising_ = true;  // more pieces line up than by chance
    Allowance& allowance_;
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
        Allowance allowance(work, job);
        allowance.take(kScratch + kBytesPerColumn * read.size);
        Fitter(model, reference, read, floor, allowance, fit).run();
    } catch (const Allowance::Spent&) {
        fit.settled = false;
    }
    return fit;
}

}  // namespace align
