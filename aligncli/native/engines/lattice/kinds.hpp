// The best gap of one kind into each cell of a row, whatever its place adds to its cost.
#pragma once

#include <optional>
#include <variant>

#include "engines/lattice/candidates.hpp"
#include "engines/lattice/lattice.hpp"
#include "engines/lattice/periodic.hpp"
#include "engines/lattice/scans.hpp"

namespace align {

// Under an affine cost a gap's past does not matter, so each line needs one number (Gotoh 1982).
template <class T>
class AffineGaps {
public:
    AffineGaps(const Band& band, T first, T extend)
        : first_(first), extend_(extend), columns_(band.columns() + 1, kNever<T>) {}

    size_t work(Span span) const { return size_t(span.size()) * 3; }

    void deletions(Index, Span span, T* best) { std::copy_n(&columns_[span.first], span.size(), best + span.first); }

    void insertions(Span span, T* sources, T* best) {
        T running = kNever<T>;
        for (Index j = span.first; j <= span.last; ++j) {
            best[j] = running;
            running = std::max<T>(running - extend_, sources[j] - first_);
        }
    }

    void record(Index, Span span, const T* __restrict sources) {
        T* __restrict const columns = columns_.data();
        const T first = first_, extend = extend_;
        for (Index j = span.first; j <= span.last; ++j)
            columns[j] = std::max<T>(columns[j] - extend, sources[j] - first);
    }

private:
    const T first_, extend_;
    std::vector<T> columns_;  // the best deletion into the next row
};

// Finds the best gaps of one kind by the fastest method that its cost allows. The term for a gap's start is subtracted
// before that method sees it, and the term for its end afterwards. A gap with a minimum length enters that much later,
// and then counts as one column long.
template <class T>
class GapKind {
public:
    // No gap is longer than `longest`. `stored` has the scores from which deletions start.
    GapKind(const GeneralModel& model, const GapCost& cost, Index longest, const Band& band, const PanelLayout& layout,
            const Panels<T>& stored, bool deletions, Job& job)
        : cost_(cost),
          delay_(cost.shortest - 1),
          stored_(stored),
          padded_(std::max(band.rows(), band.columns()) + 1 + 2 * kScanMargin, -(kNever<T> + 1)),
          sources_(cost.opening || delay_ ? band.columns() + 1 + 2 * kScanMargin : 0, kNever<T>) {
        T* const costs = padded_.data() + kScanMargin;
        const Index lengths = std::max(longest - delay_, 0);
        std::copy_n(cost.lengths.begin() + std::min(cost.shortest, longest), lengths, costs + 1);
        bool affine = model.quick && lengths > 1 && costs[2] >= costs[1];
        for (Index k = 3; affine && k <= lengths; ++k) affine = costs[k] - costs[k - 1] == costs[2] - costs[1];

        if (affine) {
            gaps_.emplace(std::in_place_type<AffineGaps<T>>, band, costs[1], costs[2] - costs[1]);
        } else if (model.lists(cost)) {
            gaps_.emplace(std::in_place_type<CandidateGaps<T>>, band, layout, costs);
        } else if (const std::optional<Period> period = model.period(cost, longest)) {
            gaps_.emplace(std::in_place_type<PeriodicGaps<T>>, band, *period, costs);
        } else {
            if (deletions && !sources_.empty()) own_.emplace(layout, job);
            gaps_.emplace(std::in_place_type<ScannedGaps<T>>, band, layout, own_ ? *own_ : stored, costs,
                          *model.kernels);
        }
    }

    size_t work(Span span) {
        return std::visit([&](auto& gaps) { return gaps.work(span); }, *gaps_);
    }

    void deletions(Index i, Span span, T* best) {
        std::visit([&](auto& gaps) { gaps.deletions(i, span, best); }, *gaps_);
        for (Index j = span.first; cost_.across && j <= span.last; ++j) best[j] = less(best[j], cost_.across[j]);
        if (cost_.closing) lower(span, best, cost_.closing[i], best);
    }

    void insertions(Index i, Span span, T* sources, T* best) {
        if (cost_.opening) {
            T* const lowered = sources_.data() + kScanMargin;
            for (Index j = span.first; j <= span.last; ++j) lowered[j] = less(sources[j], cost_.opening[j]);
            sources = lowered;
        }
        std::visit([&](auto& gaps) { gaps.insertions(span, sources, best); }, *gaps_);
        if (cost_.across) lower(span, best, cost_.across[i], best);
    }

    // Records the scores of row i from which deletions may start, once that row is stored.
    void record(Index i, Span span, const T* sources) {
        if (!sources_.empty()) {
            T* const lowered = sources_.data() + kScanMargin;
            const Index start = i - delay_;
            if (delay_) stored_.load(start, span, lowered);
            lower(span, delay_ ? lowered : sources, start >= 0 && cost_.opening ? cost_.opening[start] : 0, lowered);
            if (own_) own_->store(i, span, lowered);
            sources = lowered;
        }
        std::visit([&](auto& gaps) { gaps.record(i, span, sources); }, *gaps_);
    }

private:
    static T less(T score, Score cost) { return reachable(score) && cost < kForbidden ? T(score - cost) : kNever<T>; }

    static void lower(Span span, const T* from, Score cost, T* to) {
        for (Index j = span.first; j <= span.last; ++j) to[j] = less(from[j], cost);
    }

    const GapCost cost_;
    const Index delay_;
    const Panels<T>& stored_;
    std::vector<T> padded_, sources_;
    std::optional<Panels<T>> own_;  // the starts as they entered, which scans read again
    std::optional<std::variant<AffineGaps<T>, CandidateGaps<T>, PeriodicGaps<T>, ScannedGaps<T>>> gaps_;
};

}  // namespace align
