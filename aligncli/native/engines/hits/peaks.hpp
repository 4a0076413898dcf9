// A local table as square tiles, of which only the edges and the best score are kept. After pairs are banned, only
// the tiles that change are computed again. docs/method.md has the argument.
#pragma once

#include "engines/strips/gotoh.hpp"

namespace align {

// Letters [start, end) of each sequence.
struct Window {
    Index a_start, a_end, b_start, b_end;
};

struct Peak {
    Score score;  // no alignment that ends in the tile has more
    Index row, column;
    Window tile;
};

class PeakTable {
public:
    // The model is local, and has no sides. Unless it is `exact`, window() may be asked for less than a tile's peak.
    static std::unique_ptr<PeakTable> of(const AffineModel& model, Sequence a, Sequence b, bool exact, Index side,
                                         Job& job);
    virtual ~PeakTable() = default;

    virtual void ban(const Bans& more, Job& job) = 0;
    virtual Score highest() const = 0;

    // The tiles that reach a score, row by row.
    virtual std::vector<Peak> peaks(Score least) const = 0;

    // It holds each alignment that ends in this tile, and scores `least` or more.
    virtual Window window(const Peak& peak, Score least, Job& job) = 0;

    virtual size_t bytes() const = 0;
    virtual double cells() const = 0;  // computed so far
};

}  // namespace align
