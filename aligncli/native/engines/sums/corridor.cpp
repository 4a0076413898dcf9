#include "engines/sums/corridor.hpp"

namespace align {

std::pair<Span, Span> extent_of(const Band& band) {
    Span rows, columns;
    for (Index i = 0; i <= band.rows(); ++i) {
        if (!band[i].empty()) rows.cover({i, i}), columns.cover(band[i]);
    }
    return {rows, columns};
}

Corridor::Corridor(Index rows, Index columns)
    : columns_(columns), path_(rows + 1, Span{0, columns}), spans_(path_), inner_(path_), radii_(rows + 1) {}

Corridor::Corridor(Index rows, Index columns, Index a_start, Index b_start, std::string_view cigar, Index radius)
    : columns_(columns), path_(rows + 1), radii_(rows + 1, radius) {
    Index i = 0, j = 0;
    path_[0] = {0, 0};
    const auto walk = [&](int64_t length, bool down, bool right) {
        ensure(length >= 0 && i + length * down <= rows && j + length * right <= columns, "a path leaves the table");
        while (length--) i += down, j += right, path_[i].cover({j, j});
    };
    walk(a_start, true, false), walk(b_start, false, true);
    each_operation(cigar, [&](int64_t length, char kind) { walk(length, kind != 'I', kind != 'D' && kind != 'N'); });
    walk(columns - j, false, true), walk(rows - i, true, false);
    lay_out();
}

size_t Corridor::cells() const {
    size_t count = 0;
    for (const Span span : spans_) count += span.size();
    return count;
}

std::pair<Index, Index> Corridor::longest_gaps() const {
    Index deletion = 1, insertion = 1;
    for (Index i = 0, top = 0; i < Index(spans_.size()); ++i) {
        while (top < i && spans_[top].last < spans_[i].first) ++top;
        deletion = std::max(deletion, i - top), insertion = std::max(insertion, spans_[i].size() - 1);
    }
    return {deletion, insertion};
}

void Corridor::include(const Band& band, Index top, Index left) {
    ensure(top >= 0 && top + Index(path_.size()) <= band.rows() + 1, "a band does not cover its corridor");
    for (Index i = 0; i < Index(path_.size()); ++i) {
        const Span span = band[top + i];
        if (!span.empty()) path_[i].cover(Span{span.first - left, span.last - left}.within({0, columns_}));
    }
    lay_out();
}

void Corridor::widen(const std::vector<Index>& rows) {
    const Index last = Index(path_.size()) - 1, most = std::max(last, columns_) * 2;
    std::vector<Index> wider = radii_;
    Index done = -1, done_radius = 0;
    for (const Index row : rows) {
        const Index radius = Index(std::min<int64_t>(3 * int64_t(radii_[row]), most));
        const Index first = std::max(row - radius, radius <= done_radius ? done + 1 : 0);
        done = std::min(row + radius, last), done_radius = radius;
        for (Index i = first; i <= done; ++i) wider[i] = std::max(wider[i], radius);
    }
    radii_ = std::move(wider);
    lay_out();
}

RowSpans Corridor::around(int divisor) const {
    const Index last = Index(path_.size()) - 1;
    RowSpans spans(path_.size());
    for (Index i = 0; i <= last; ++i) {
        const Index radius = radii_[i] / divisor;
        spans[i].cover(Span{path_[i].first - radius, path_[i].last + radius}.within({0, columns_}));
        spans[std::max(i - radius, 0)].cover(path_[i]);
        spans[std::min(i + radius, last)].cover(path_[i]);
    }
    for (Index i = 1; i <= last; ++i) spans[i].last = std::max(spans[i].last, spans[i - 1].last);
    for (Index i = last; i--;) spans[i].first = std::min(spans[i].first, spans[i + 1].first);
    return spans;
}

}  // namespace align
