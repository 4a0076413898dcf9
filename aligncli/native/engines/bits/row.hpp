// Rows of a table of edit distances.
#pragma once

#include <atomic>
#include <numeric>

#include "core/buffer.hpp"
#include "core/types.hpp"

namespace align {

constexpr Index kNoLimit = INT32_MAX / 2;

// Part of a row: the value of its first cell, and the differences from there on.
struct EditRow {
    Index first, value;
    const int8_t* steps;
    Index size;

    Index last() const { return first + size; }
    Index sum(Index from, Index to) const { return std::accumulate(steps + (from - first), steps + (to - first), 0); }

    // Returns the first column, with its value, from which column `aim` is reached within `limit` edits, or a column
    // past the last if there is none. The search can skip, since one column changes that number by at most 2.
    std::pair<Index, Index> first_within(Index aim, Index limit) const {
        Index j = first, here = value;
        for (Index excess; (excess = here + std::abs(aim - j) - limit) > 0;) {
            const Index next = j + (excess + 1) / 2;
            if (next > last()) return {last() + 1, kNoLimit};
            here += sum(j, next), j = next;
        }
        return {j, here};
    }

    // Returns the last column, with its value, from which `aim` is reached within `limit` edits. There must be one.
    std::pair<Index, Index> last_within(Index aim, Index limit) const {
        Index j = last(), here = value + sum(first, j);
        for (Index excess; (excess = here + std::abs(aim - j) - limit) > 0;) {
            const Index next = j - (excess + 1) / 2;
            here -= sum(next, j), j = next;
        }
        return {j, here};
    }
};

// The row under a strip. One thread may read it from the left while another writes it.
class GrowingRow {
public:
    // The first `lag` steps of a strip lie left of the row, and lead up to its first value.
    GrowingRow(Index columns, Index lag) : steps_(columns + lag), lag_(lag) {}

    int8_t* steps() const { return steps_.data(); }

    // Publishes the row, once its first `lag` steps are written. `value` is the score before those steps.
    void begin(Index index, Index first, Index value) {
        first_ = first, value_ = std::accumulate(steps(), steps() + lag_, value);
        whole_ = false, written_ = lag_, index_ = index;
    }

    void grow(Index written, bool whole) { written_ = written, whole_ = whole; }

    bool is_row(Index index) const { return index_ == index; }
    bool whole() const { return whole_; }
    EditRow so_far() const { return {first_, value_, steps() + lag_, written_ - lag_}; }

private:
    const Buffer<int8_t> steps_;
    const Index lag_;
    Index first_ = 0, value_ = 0;
    std::atomic<Index> index_{-1}, written_{0};
    std::atomic<bool> whole_{false};
};

}  // namespace align
