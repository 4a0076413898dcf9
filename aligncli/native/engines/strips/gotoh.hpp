// Vector Gotoh: the optimal alignment under a gap cost that is the least of a few affine pieces.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/bans.hpp"
#include "core/band.hpp"
#include "core/costs.hpp"
#include "core/job.hpp"

namespace align {

// The affine costs of deletions, or of insertions: inside their row, and before and after its letters.
struct AffineSide {
    Piece inner, start, end;
};

// No extend may be negative, and only a single piece may have a negative open.
struct AffineModel {
    AffineModel(const Matrix& matrix, std::vector<Piece> pieces, Ends ends, const InstructionSet& kernels);

    // Of deletions and of insertions, with no negative part. Only AffineTable and optimal_path() take such a model.
    AffineModel(const Matrix& matrix, std::array<AffineSide, 2> sides, Ends ends, const InstructionSet& kernels);

    Matrix matrix;
    std::vector<Piece> pieces;  // the steepest first, which is also the cheapest at length 1
    Ends ends;
    const InstructionSet* kernels;
    int plain_codes;  // among codes below this, a score depends only on whether they are equal

    // With these, `pieces` is one that no inner gap exceeds, and serves only to prove ranges.
    std::optional<std::array<AffineSide, 2>> sides;
    bool two_sided = false;    // inner deletions and insertions differ
    bool priced_ends = false;  // some end differs from the inner gaps of its side

    const Bans* bans = nullptr;  // of one pair, in local mode. Blocks do not take such a model

    // Two short gaps are cheaper than one long one, so a gap must not open after its own kind.
    bool strict() const { return pieces[0].open < 0; }

    // No letter of a gap costs less.
    Score slope() const { return std::min(pieces.back().extend, pieces[0].cost(1)); }

    Score gap(Score length) const { return least_cost(pieces, length); }

    friend Score gap_cost(const AffineModel& model, Run run, Index i, Index j, Sequence a, Sequence b) {
        if (!model.sides) return model.gap(run.length);
        const bool deletion = run.move == Move::Delete;
        const AffineSide& side = (*model.sides)[!deletion];
        const Index place = deletion ? j : i, last = model.ends.extend ? -1 : deletion ? b.size : a.size;
        return (place == 0 ? side.start : place == last ? side.end : side.inner).cost(run.length);
    }
};

// What a result took.
struct Effort {
    const StripKernel* kernel = nullptr;  // null if no strip was needed
    double cells = 0;
    bool bits = false;  // a cell took one
};

// The table of one pair, neither of them empty. Only some of its rows are ever held in memory.
class AffineTable {
public:
    // With `may_transpose`, bands are neither given nor asked for.
    static std::unique_ptr<AffineTable> of(const AffineModel& model, Sequence a, Sequence b, bool may_transpose,
                                           Job& job);
    virtual ~AffineTable() = default;

    // From now on, only the alignments within a band matter. path() cannot follow.
    virtual void confine(const Band& band) = 0;

    // The score of some alignment, found quickly, or kUnreachable if the sequences are not alike.
    virtual Score estimate(Job& job) = 0;

    // The optimum, which must be at least `threshold`. Cells that cannot reach that are skipped.
    // `keep` saves rows for path() and narrow().
    virtual Score run(Score threshold, bool keep, Job& job) = 0;

    // Whether the optimum is at least `threshold`. The higher that is, the fewer cells it takes to tell.
    virtual bool reaches(Score threshold, Job& job) = 0;

    // The optimal alignment that the tie rule prefers.
    virtual Path path(Job& job) = 0;

    // A band that holds every alignment which scores `threshold` or more. The threshold of
    // run() must not have been higher.
    virtual Band narrow(Score threshold, Job& job) = 0;

    // The same, and as narrow as can be, for global mode. Nothing if it has more than about `most_cells`,
    // or if ends are priced.
    virtual std::optional<Band> near(Score threshold, double most_cells, Job& job) = 0;

    // Of the last run().
    virtual Effort effort() const = 0;
    virtual size_t bytes() const = 0;
    virtual bool sparse() const = 0;  // not every strip's row was saved, which makes a band coarse
};

// The optimal alignment of any two sequences. Without `trace`, only its score is set.
Path optimal_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job, Effort& effort);

}  // namespace align
