// The rows that a pass saves, so that parts of the table can be computed again.
#pragma once

#include "engines/strips/row.hpp"

namespace align {

template <class T>
using SharedRow = std::shared_ptr<const TableRow<T>>;

// Holds the first row, the latest, and evenly spaced ones between, as many as the budget allows.
template <class T>
class Checkpoints {
public:
    Checkpoints(SharedRow<T> first, size_t budget) : rows_{std::move(first)}, budget_(budget) {}

    const std::vector<SharedRow<T>>& rows() const { return rows_; }
    size_t budget() const { return budget_; }
    size_t bytes() const { return bytes_; }

    void add(SharedRow<T> row) {
        const size_t count = rows_.size();
        if (count > 1 && rows_[count - 1]->index() - rows_[count - 2]->index() < spacing_) {
            bytes_ -= rows_.back()->bytes();
            rows_.pop_back();
        }
        bytes_ += row->bytes();
        rows_.push_back(std::move(row));
        while (bytes_ > budget_ && rows_.size() > kFewest) thin();
    }

private:
    // With a row near the middle, each level of a recursive traceback is half as long.
    static constexpr size_t kFewest = 4;

    void thin() {
        std::vector<SharedRow<T>> kept{rows_[0]};
        bytes_ = 0;
        for (size_t k = 1; k < rows_.size(); ++k) {
            if (k % 2 && k + 1 < rows_.size()) continue;
            kept.push_back(rows_[k]);
            bytes_ += rows_[k]->bytes();
        }
        rows_ = std::move(kept);
        spacing_ = std::max(2 * spacing_, rows_[1]->index() - rows_[0]->index());
    }

    std::vector<SharedRow<T>> rows_;
    size_t budget_, bytes_ = 0;
    Index spacing_ = 0;
};

}  // namespace align
