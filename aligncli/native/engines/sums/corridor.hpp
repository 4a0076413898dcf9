// The cells over which alignments are summed: the whole table, or those around a path.
#pragma once

#include "core/band.hpp"

namespace align {

// A span for each row, from row 0. Neither end ever moves left, and the two corners are inside.
using RowSpans = std::vector<Span>;

// Returns the rows and the columns in which a band has cells.
std::pair<Span, Span> extent_of(const Band& band);

class Corridor {
public:
    // The whole table.
    Corridor(Index rows, Index columns);

    // The cells within `radius` of a path, which is continued to both corners.
    Corridor(Index rows, Index columns, Index a_start, Index b_start, std::string_view cigar, Index radius);

    const RowSpans& spans() const { return spans_; }

    // The part in which all weight should lie. The rest is a margin.
    const RowSpans& inner() const { return inner_; }

    size_t cells() const;

    // Returns the longest deletion and the longest insertion that fit, off the table's edges.
    std::pair<Index, Index> longest_gaps() const;

    // Takes in a band, as though the path ran through all of it. This table starts at row `top` and column `left` of
    // the band's.
    void include(const Band& band, Index top, Index left);

    // Widens it at and around these rows.
    void widen(const std::vector<Index>& rows);

private:
    RowSpans around(int divisor) const;
    void lay_out() { spans_ = around(1), inner_ = around(2); }

    Index columns_;
    RowSpans path_, spans_, inner_;
    std::vector<Index> radii_;
};

}  // namespace align
