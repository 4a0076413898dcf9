// The best gap into each cell under a concave cost, in O(log length) time (Miller and Myers 1988).
//
// A concave cost grows ever more slowly, so once an older start of a gap has overtaken a newer one,
// it stays ahead. The starts that can still win therefore form a stack: the newest is best for the
// nearest positions, and each hands over to the one beneath at a position found by bisection.
#pragma once

#include "engines/lattice/panels.hpp"

namespace align {

template <class T>
class CandidateList {
public:
    // Returns the best score of a gap that ends at `position`. Positions must be asked for in rising order.
    T best(Index position, const T* costs) {
        while (!stack_.empty() && stack_.back().until < position) stack_.pop_back();
        return stack_.empty() ? kNever<T> : stack_.back().at(position, costs);
    }

    // Adds a gap that starts after `origin` from this score, and may run as far as `limit`.
    void offer(Index origin, T score, Index limit, const T* costs) {
        if (origin >= limit || !reachable(score)) return;
        Candidate fresh{score, origin, origin + 1};
        if (fresh.at(fresh.until, costs) <= best(fresh.until, costs)) return;

        const auto wins = [&](Index position) {
            return fresh.at(position, costs) >= stack_.back().at(position, costs);
        };
        while (!stack_.empty() && wins(stack_.back().until)) {
            fresh.until = stack_.back().until;
            stack_.pop_back();
        }
        if (stack_.empty()) {
            fresh.until = limit;
        } else {
            for (Index unknown = stack_.back().until - fresh.until; unknown > 1;) {
                const Index half = unknown / 2;
                fresh.until += wins(fresh.until + half) ? half : 0;
                unknown -= half;
            }
        }
        stack_.push_back(fresh);
    }

    void clear() { stack_.clear(); }

private:
    struct Candidate {
        T score;
        Index origin, until;

        T at(Index position, const T* costs) const { return score - costs[position - origin]; }
    };

    std::vector<Candidate> stack_;
};

template <class T>
class CandidateGaps {
public:
    CandidateGaps(const Band& band, const PanelLayout& layout, const T* costs)
        : layout_(layout), costs_(costs), columns_(band.columns() + 1) {}

    size_t work(Span span) const { return size_t(span.size()) * 20; }

    void deletions(Index i, Span span, T* best) {
        for (; finished_ < span.first; ++finished_) columns_[finished_] = {};
        for (Index j = span.first; j <= span.last; ++j) best[j] = columns_[j].best(i, costs_);
    }

    void insertions(Span span, T* sources, T* best) {
        row_.clear();
        for (Index j = span.first; j <= span.last; ++j) {
            best[j] = row_.best(j, costs_);
            row_.offer(j, sources[j], span.last, costs_);
        }
    }

    // Records the scores of row i from which deletions may start.
    void record(Index i, Span span, const T* sources) {
        for (Index j = span.first; j <= span.last; ++j) {
            const PanelLayout::Panel& panel = layout_.panel_of(j);
            columns_[j].offer(i, sources[j], panel.top + panel.rows - 1, costs_);
        }
    }

private:
    const PanelLayout& layout_;
    const T* const costs_;
    std::vector<CandidateList<T>> columns_;
    CandidateList<T> row_;
    Index finished_ = 0;
};

}  // namespace align
