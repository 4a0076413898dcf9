#include "core/band.hpp"

namespace align {

Band Band::whole(Index rows, Index columns) {
    Band band(rows, columns);
    band.cover(0, rows, {0, columns});
    return band;
}

Band Band::around(const Path& path, Index rows, Index columns, Index margin) {
    Band band(rows, columns);
    Index i = path.a_end, j = path.b_end;
    const auto cover = [&] {
        band.cover(i, i, {j - margin, j + margin});
        for (const Index row : {i - margin, i + margin}) {
            band.cover(std::clamp(row, 0, rows), std::clamp(row, 0, rows), {j, j});
        }
    };
    cover();
    for (const Run& run : path.runs) {
        for (Index step = 0; step < run.length; ++step) {
            i -= run.move != Move::Insert;
            j -= run.move != Move::Delete;
            cover();
        }
    }
    band.close();
    return band;
}

void Band::cover(Index top, Index bottom, Span span) {
    span = {std::max(span.first, 0), std::min(span.last, columns_)};
    for (Index row = std::max(top, 0); row <= std::min(bottom, rows()); ++row) spans_[row].cover(span);
}

void Band::close() {
    for (Index row = 1; row <= rows(); ++row) {
        spans_[row].last = std::max(spans_[row].last, spans_[row - 1].last);
    }
    for (Index row = rows() - 1; row >= 0; --row) {
        spans_[row].first = std::min(spans_[row].first, spans_[row + 1].first);
    }
}

void Band::reach(Ends ends) {
    if (!ends.local && !(ends.a_start && ends.b_start)) cover(0, 0, {0, 0});
    if (!ends.stop_anywhere() && !(ends.a_end && ends.b_end)) cover(rows(), rows(), {columns_, columns_});
    close();
}

Band Band::reversed() const {
    Band mirror(rows(), columns_);
    for (Index row = 0; row <= rows(); ++row) {
        const Span span = spans_[row];
        if (!span.empty()) mirror.spans_[rows() - row] = {columns_ - span.last, columns_ - span.first};
    }
    mirror.close();
    return mirror;
}

double Band::cells() const {
    double total = 0;
    for (const Span span : spans_) total += span.size();
    return total;
}

double Band::gaps() const {
    double total = 0;
    std::vector<Index> height_change(columns_ + 2);
    for (const Span span : spans_) {
        if (span.empty()) continue;
        total += span.size() * std::min<double>(0.5 * span.size(), longest_gap);
        ++height_change[span.first];
        --height_change[span.last + 1];
    }
    double height = 0;
    for (const Index change : height_change) {
        height += change;
        total += height * std::min<double>(0.5 * height, longest_gap);
    }
    return total;
}

}  // namespace align
