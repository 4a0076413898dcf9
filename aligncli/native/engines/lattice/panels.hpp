// One number for each cell of a band. Columns are stored in narrow panels, so that a scan up a
// column reads consecutive memory.
#pragma once

#include <cstring>
#include <limits>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "core/band.hpp"
#include "core/buffer.hpp"
#include "core/job.hpp"

namespace align {

constexpr Index kPanelWidth = 16;

// Real scores lie within a quarter of this, and no cost is larger than its negation.
template <class T>
constexpr T kNever = std::numeric_limits<T>::min() / 2;

template <class T>
constexpr bool reachable(T score) {
    return score > kNever<T> / 2;
}

// Asks for huge pages under memory that is about to be filled. Faulting in small ones takes as long as the recurrence.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr size_t kHugePage = 2 << 20;
    const size_t skip = -reinterpret_cast<uintptr_t>(memory) % kHugePage;
    if (bytes >= skip + kHugePage)
        madvise(static_cast<char*>(memory) + skip, (bytes - skip) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

class PanelLayout {
public:
    struct Panel {
        Index top = 0, rows = 0;
        size_t offset = 0;
    };

    explicit PanelLayout(const Band& band) : panels_(band.columns() / kPanelWidth + 1) {
        size_t opened = 0, closed = panels_.size();
        for (Index i = 0; i <= band.rows(); ++i) {
            while (Index(opened) * kPanelWidth <= band[i].last) panels_[opened++].top = i;
        }
        for (Index i = band.rows(); i >= 0; --i) {
            for (; closed > 0 && Index(closed) * kPanelWidth > band[i].first; --closed) {
                Panel& panel = panels_[closed - 1];
                if (closed <= opened) panel.rows = std::max(i + 1 - panel.top, 0);
            }
        }
        for (Panel& panel : panels_) {
            panel.offset = cells_;
            cells_ += size_t(panel.rows) * kPanelWidth;
        }
    }

    const Panel& panel_of(Index column) const { return panels_[column / kPanelWidth]; }
    size_t cells() const { return cells_; }

private:
    std::vector<Panel> panels_;
    size_t cells_ = 0;
};

template <class T>
class Panels {
public:
    Panels(const PanelLayout& layout, Job& job) : layout_(layout), cells_(layout.cells()) {
        prefer_huge_pages(cells_.data(), cells_.size() * sizeof(T));
        constexpr size_t kPart = 1 << 16;
        for (size_t done = 0; done < cells_.size(); done += kPart) {
            std::fill_n(cells_.data() + done, std::min(kPart, cells_.size() - done), kNever<T>);
            job.tick(kPart);
        }
    }

    // Returns the address of a cell, which must be in its panel. The cell below lies kPanelWidth further on.
    T* address(Index i, Index j) const {
        const PanelLayout::Panel& panel = layout_.panel_of(j);
        return cells_.data() + panel.offset + size_t(i - panel.top) * kPanelWidth + j % kPanelWidth;
    }

    T operator()(Index i, Index j) const {
        const PanelLayout::Panel& panel = layout_.panel_of(j);
        return i >= panel.top && i < panel.top + panel.rows ? *address(i, j) : kNever<T>;
    }

    // Copies a span of row i, which need not exist, into `row`, which is indexed by column.
    void load(Index i, Span span, T* row) const {
        for (Index j = span.first; j <= span.last;) {
            const Index count = std::min(kPanelWidth - j % kPanelWidth, span.last + 1 - j);
            const PanelLayout::Panel& panel = layout_.panel_of(j);
            const bool held = i >= panel.top && i < panel.top + panel.rows;
            held ? std::copy_n(address(i, j), count, row + j) : std::fill_n(row + j, count, kNever<T>);
            j += count;
        }
    }

    void store(Index i, Span span, const T* row) {
        for (Index j = span.first; j <= span.last;) {
            const Index count = std::min(kPanelWidth - j % kPanelWidth, span.last + 1 - j);
            if (count == kPanelWidth) std::memcpy(address(i, j), row + j, kPanelWidth * sizeof(T));  // inlined
            if (count < kPanelWidth) std::copy_n(row + j, count, address(i, j));
            j += count;
        }
    }

private:
    const PanelLayout& layout_;
    Buffer<T> cells_;
};

}  // namespace align
