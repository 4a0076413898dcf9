// The best gap into each cell under a cost that repeats itself, as one that keeps a reading frame does.
//
// If g(k + p) = g(k) + e beyond the first few lengths, the starts that lie a multiple of p apart need
// one number between them: run(x) = max(source(x), run(x - p) - e). A cell then tries p runs, and the
// first few lengths on their own.
#pragma once

#include "engines/lattice/gap_table.hpp"
#include "engines/lattice/panels.hpp"

namespace align {

template <class T>
class PeriodicGaps {
public:
    PeriodicGaps(const Band& band, Period period, const T* costs)
        : period_(period),
          costs_(costs),
          pitch_(band.columns() + 1),
          rows_(pitch_ * (1 + period.terms() + period.head), kNever<T>) {}

    size_t work(Span span) const { return size_t(span.size()) * period_.terms(); }

    void deletions(Index i, Span span, T* best) {
        std::fill_n(best + span.first, span.size(), kNever<T>);
        for (Index k = 1; k <= std::min(period_.terms(), i); ++k) {
            raise(span, k <= period_.head ? sources_of(i - k) : runs_of(i - k), costs_[k], best);
        }
    }

    void insertions(Span span, T* sources, T* best) {
        T* const runs = row(0);
        const T step = T(period_.step);
        const Index length = period_.length;
        for (Index first = span.first; first < span.first + length; ++first) {
            T run = kNever<T>;
            for (Index j = first; j <= span.last; j += length) runs[j] = run = std::max<T>(sources[j], run - step);
        }
        std::fill_n(best + span.first, span.size(), kNever<T>);
        for (Index k = 1; k <= period_.terms(); ++k) {
            raise({span.first, span.last - k}, k <= period_.head ? sources : runs, costs_[k], best + k);
        }
    }

    // A column's rows in a band are consecutive, so what it finds in the rings is its own, or was never set.
    void record(Index i, Span span, const T* sources) {
        T* const runs = runs_of(i);
        const T* const before = runs_of(i + period_.terms() - period_.length);
        const T step = T(period_.step);
        for (Index j = span.first; j <= span.last; ++j) runs[j] = std::max<T>(sources[j], before[j] - step);
        if (period_.head) std::copy_n(sources + span.first, span.size(), sources_of(i) + span.first);
    }

private:
    static void raise(Span span, const T* __restrict from, T cost, T* __restrict best) {
        for (Index j = span.first; j <= span.last; ++j) best[j] = std::max<T>(best[j], from[j] - cost);
    }

    T* row(Index number) { return rows_.data() + number * pitch_; }
    T* runs_of(Index i) { return row(1 + i % period_.terms()); }
    T* sources_of(Index i) { return row(1 + period_.terms() + i % period_.head); }

    const Period period_;
    const T* const costs_;
    const size_t pitch_;
    std::vector<T> rows_;  // the runs along a row, then rings of the last rows' runs and sources
};

}  // namespace align
