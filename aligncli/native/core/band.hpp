// The part of the table that an engine visits: a span of columns for each row.
#pragma once

#include "core/path.hpp"

namespace align {

// Once closed, it is a staircase: neither end of the span ever moves left from one row to the next.
class Band {
public:
    // No cell yet, in a table of rows 0 to `rows` and columns 0 to `columns`.
    Band(Index rows, Index columns) : spans_(rows + 1), columns_(columns) {}

    static Band whole(Index rows, Index columns);

    // The cells within `margin` rows and columns of a path.
    static Band around(const Path& path, Index rows, Index columns, Index margin);

    // Add a rectangle, as far as it lies in the table. Call close() after the last.
    void cover(Index top, Index bottom, Span span);
    void close();

    // Add the way to each corner that these ends may not let an alignment miss.
    void reach(Ends ends);

    Index longest_gap = INT32_MAX / 2;  // no longer gap matters

    Index rows() const { return static_cast<Index>(spans_.size()) - 1; }
    Index columns() const { return columns_; }
    Span operator[](Index row) const { return spans_[row]; }
    Span hull(Index top, Index bottom) const { return {spans_[top].first, spans_[bottom].last}; }

    // The same cells in the table of the two reversed sequences.
    Band reversed() const;

    double cells() const;

    // The gaps that start and end inside: the terms of the Waterman-Smith-Beyer recurrence.
    double gaps() const;

private:
    std::vector<Span> spans_;
    Index columns_;
};

}  // namespace align
