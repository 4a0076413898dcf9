// A band: the part of the dynamic-programming table that an engine visits, as one span of columns for each row. It may
// have any outline, unlike the bands of diagonals in engines/batch/band.hpp.
#pragma once

#include "core/path.hpp"

namespace align {

// A closed band is a staircase: neither end of the span ever moves left from one row to the next.
class Band {
public:
    // Makes an empty band in a table of rows 0 to `rows` and columns 0 to `columns`.
    Band(Index rows, Index columns) : spans_(rows + 1), columns_(columns) {}

    static Band whole(Index rows, Index columns);

    // Returns the cells within `margin` rows and columns of a path.
    static Band around(const Path& path, Index rows, Index columns, Index margin);

    // Adds a rectangle, as far as it lies in the table. Call close() after the last one.
    void cover(Index top, Index bottom, Span span);
    void close();

    // Extends the band to each corner of the table through which these ends force an alignment to pass.
    void reach(Ends ends);

    Index longest_gap = INT32_MAX / 2;  // longer gaps need not be tried

    Index rows() const { return static_cast<Index>(spans_.size()) - 1; }
    Index columns() const { return columns_; }
    Span operator[](Index row) const { return spans_[row]; }
    Span hull(Index top, Index bottom) const { return {spans_[top].first, spans_[bottom].last}; }

    // Returns the same cells in the table of the two reversed sequences.
    Band reversed() const;

    double cells() const;

    // Counts the gaps that start and end in the band, which are the terms of the Waterman-Smith-Beyer recurrence.
    double gaps() const;

private:
    std::vector<Span> spans_;
    Index columns_;
};

}  // namespace align
