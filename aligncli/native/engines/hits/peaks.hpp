// Further local hits in the manner of Waterman and Eggert (1987). The table is cut into square tiles, of which only the
// edges and the best score, or peak, are kept. After a hit's pairs are banned, only the tiles that change are computed
// again. It is picked for several hits in a table of a million cells or more. docs/methods/hits.md has the proof.
#pragma once

#include <tuple>

#include "engines/strips/gotoh.hpp"

namespace align {

// A part of the table: the half-open range of A, and then that of B.
using Window = std::tuple<Index, Index, Index, Index>;

struct Peak {
    Score score;  // no alignment that ends in the tile has more
    Index row, column;
    Window tile;
};

class PeakTable {
public:
    // The model must be local, with one cost for both sides, and may have bans. Unless `exact`, window() may be asked
    // for less than a peak. Tiles have at least this `side`, and more if their edges would take over `ample` bytes.
    static std::unique_ptr<PeakTable> of(const AffineModel& model, Sequence a, Sequence b, bool exact, Index side,
                                         size_t ample, Job& job);
    virtual ~PeakTable() = default;

    virtual void ban(const Bans& more, Job& job) = 0;
    virtual Score highest() const = 0;

    // Returns the tiles that reach a score, row by row.
    virtual std::vector<Peak> peaks(Score least) const = 0;

    // Returns a window that holds every alignment which ends in this tile and scores `least` or more.
    virtual Window window(const Peak& peak, Score least, Job& job) = 0;

    virtual size_t bytes() const = 0;
    virtual double cells() const = 0;  // computed so far
};

}  // namespace align
