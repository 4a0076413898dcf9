// Gotoh's algorithm (1982): Needleman-Wunsch and Smith-Waterman under a gap cost that is the least of a few affine
// pieces. Strips of rows are swept in vectors of score differences (Suzuki and Kasahara 2018), and cells that cannot
// reach a known score are skipped (Ukkonen 1985). simd/cells.hpp has the recurrence.
//
// It is picked for such costs whenever no more special engine takes the pair, and it computes the bounds for other
// costs.
#pragma once

#include <memory>
#include <optional>

#include "core/band.hpp"
#include "core/bans.hpp"
#include "core/costs.hpp"
#include "core/job.hpp"

namespace align {

// The affine costs of deletions, or of insertions: of inner gaps, and of gaps at the two ends.
struct AffineSide {
    Piece inner, start, end;
};

// A scheme for Gotoh's algorithm. No `extend` may be negative, and `open` only if there is a single piece.
struct AffineModel {
    AffineModel(const Matrix& matrix, std::vector<Piece> pieces, Ends ends, const InstructionSet& kernels);

    // Takes costs for deletions and for insertions, none negative. The lanes and tiles of a batch refuse these.
    AffineModel(const Matrix& matrix, std::array<AffineSide, 2> sides, Ends ends, const InstructionSet& kernels);

    Matrix matrix;
    std::vector<Piece> pieces;  // the steepest first, which is also the cheapest at length 1
    Ends ends;
    const InstructionSet* kernels;
    int plain_codes;  // among codes below this, a score depends only on whether they are equal

    // If this is set, `pieces` is an upper bound on inner gaps, and serves only to prove that scores fit their lanes.
    std::optional<std::array<AffineSide, 2>> sides;
    bool two_sided = false;    // inner deletions and insertions differ
    bool priced_ends = false;  // some end differs from the inner gaps of its side

    const Bans* bans = nullptr;  // for one pair in local mode; a batch cannot have bans

    // Tells whether two short gaps are cheaper than one long one, so that a gap must not open after its own kind.
    bool strict() const { return pieces[0].open < 0; }

    // Returns the lowest cost of a column of any gap.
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

// Which kernel found a result, and how many cells it computed.
struct Effort {
    const StripKernel* kernel = nullptr;  // null if no strip was needed
    double cells = 0;
    bool bits = false;  // the bit-parallel engine found it
};

// The row and column of a cell that an alignment reaches other than in the middle of a gap.
using Stop = std::pair<Index, Index>;

// The table of one pair of sequences, neither of them empty. Only some of its rows are ever held in memory.
class AffineTable {
public:
    // With `may_transpose`, the table may swap A and B for speed, and then must not be given or asked for a band.
    static std::unique_ptr<AffineTable> of(const AffineModel& model, Sequence a, Sequence b, bool may_transpose,
                                           Job& job);
    virtual ~AffineTable() = default;

    // Restricts later passes to a band. path() must not be called after that.
    virtual void confine(const Band& band) = 0;

    // Returns the score of some alignment that is found quickly, or kUnreachable if the sequences are not alike.
    virtual Score estimate(Job& job) = 0;

    // Returns the optimum, which must be at least `threshold`, and skips the cells that cannot reach that. `keep` saves
    // rows for path(), narrow() and near().
    virtual Score run(Score threshold, bool keep, Job& job) = 0;

    // Tells whether the optimum is at least `threshold`. The higher that is, the fewer cells are computed.
    virtual bool reaches(Score threshold, Job& job) = 0;

    // Traces back the optimal alignment that the tie rule prefers.
    virtual Path path(Job& job) = 0;

    // Returns a band that holds every alignment which scores `threshold` or more, by a backward pass. run() must not
    // have had a higher threshold.
    virtual Band narrow(Score threshold, Job& job) = 0;

    // Returns the narrowest band that holds every global alignment which scores `threshold` or more. Returns nothing if
    // it has more than about `most_cells`, or if end gaps have costs of their own.
    virtual std::optional<Band> near(Score threshold, double most_cells, Job& job) = 0;

    // Returns the stops of those alignments, sorted. Returns nothing if there are more than about `most`.
    virtual std::optional<std::vector<Stop>> stops(Score threshold, size_t most, Job& job) = 0;

    // These describe the last run().
    virtual Effort effort() const = 0;
    virtual size_t bytes() const = 0;
    virtual bool sparse() const = 0;  // not every strip's row was saved, which makes a band coarse
};

// Aligns any two sequences by wavefronts, bit vectors or strips, whichever applies first. Without `trace`, only the
// score of the path is set.
Path optimal_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job, Effort& effort);

}  // namespace align
