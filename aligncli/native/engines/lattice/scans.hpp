// The best gap into each cell under any cost, by trying every length (Waterman, Smith and Beyer
// 1976). No gap follows one of its own kind, so all of a row's gaps are independent, and each is a
// lane of a max-plus scan.
#pragma once

#include "engines/lattice/panels.hpp"

namespace align {

// Rows and cost tables have this much room before and after, for scans that work on whole blocks.
// Lengths outside the table, such as 0 and less, cost so much that they never win.
constexpr Index kScanMargin = (kScanRows + 2) * kPanelWidth;

template <class T>
class ScannedGaps {
public:
    ScannedGaps(const Band& band, const PanelLayout& layout, const Panels<T>& sources, const T* costs,
                const InstructionSet& kernels)
        : band_(band),
          layout_(layout),
          sources_(sources),
          costs_(costs),
          scan_(sizeof(T) == 4 ? kernels.scan32 : kernels.scan64),
          lanes_(kernels.vector_bytes / sizeof(T)),
          ahead_(size_t(band.columns() / kPanelWidth + 1) * kPanelWidth * kScanRows) {}

    size_t work(Span span) const { return size_t(span.size()) * (span.size() + band_.rows()) / 16; }

    // One pass up each panel serves a block of rows, which saves most of the reading.
    void deletions(Index i, Span span, T* best) {
        if (i >= block_ + kScanRows) {
            block_ = i;
            const Span hull = band_.hull(i, std::min(i + kScanRows - 1, band_.rows()));
            for (Index j = hull.first - hull.first % kPanelWidth; j <= hull.last; j += kPanelWidth) {
                std::fill_n(ahead(0, j), kScanRows * kPanelWidth, kNever<T>);
                const PanelLayout::Panel& panel = layout_.panel_of(j);
                const Index top = std::max(panel.top, i - band_.longest_gap);
                scan_panel(j, top, std::min(i, panel.top + panel.rows) - top);
            }
        }
        for (Index j = span.first - span.first % kPanelWidth; j <= span.last; j += kPanelWidth) {
            std::copy_n(ahead(i - block_, j), kPanelWidth, best + j);
        }
    }

    void insertions(Span span, T* sources, T* best) {
        const Index block = kScanRows * lanes_;
        std::fill(sources + span.first - (lanes_ - 1), sources + span.first, kNever<T>);
        for (Index j = span.first; j <= span.last; j += block) {
            std::fill_n(best + j, block, kNever<T>);
            const Index start = std::max(span.first, j - band_.longest_gap) - (lanes_ - 1);
            const Index count = std::min(j + block - lanes_, span.last) - start;
            scan_({best + j, lanes_, sources + start, 1, costs_ + (j - start), lanes_, count});
        }
    }

    // Offers the deletions that start in row i, which has just been stored, to the rest of its block of rows.
    void record(Index i, Span span, const T*) {
        for (Index j = span.first - span.first % kPanelWidth; j <= span.last; j += kPanelWidth) scan_panel(j, i, 1);
    }

private:
    T* ahead(Index row, Index j) const {
        return ahead_.data() + (size_t(j / kPanelWidth) * kScanRows + row) * kPanelWidth + j % kPanelWidth;
    }

    void scan_panel(Index first, Index top, Index rows) {
        for (Index j = first; rows > 0 && j < first + kPanelWidth; j += lanes_) {
            scan_({ahead(0, j), kPanelWidth, sources_.address(top, j), kPanelWidth, costs_ + (block_ - top), 1, rows});
        }
    }

    const Band& band_;
    const PanelLayout& layout_;
    const Panels<T>& sources_;
    const T* const costs_;
    void (*const scan_)(const Scan&);
    const Index lanes_;
    Buffer<T> ahead_;  // the best deletions so far into the rows of the block
    Index block_ = -kScanRows;
};

}  // namespace align
