// Fills a corridor with the three-state recurrence, and tells which steps through it are optimal.
#pragma once

#include "lattice/candidates.hpp"
#include "lattice/lattice.hpp"
#include "lattice/scans.hpp"

namespace align {

template <class T>
class Table {
public:
    Table(const GeneralModel& model, Sequence a, Sequence b, const Corridor& corridor, Job& job)
        : model(model),
          a(a),
          b(b),
          corridor(corridor),
          layout_(corridor),
          not_delete_(layout_, job),
          not_insert_(layout_, job) {
        const Index longest = std::max(a.size, b.size);
        std::vector<T> padded(longest + 1 + 2 * kScanMargin, -(kNever<T> + 1));
        T* const costs = padded.data() + kScanMargin;
        std::copy_n(model.costs.begin() + 1, longest, costs + 1);
        if (model.concave) fill(CandidateGaps<T>(corridor, layout_, costs), job);
        if (!model.concave) fill(ScannedGaps<T>(corridor, layout_, not_delete_, costs, *model.kernels), job);
    }

    const GeneralModel& model;
    const Sequence a, b;
    const Corridor corridor;

    size_t bytes() const { return 2 * layout_.cells() * sizeof(T); }
    Score optimum() const { return optimum_; }

    // Two maxima are stored; the three states follow from them wherever they are optimal.
    T not_delete(Index i, Index j) const { return not_delete_(i, j); }
    T not_insert(Index i, Index j) const { return not_insert_(i, j); }
    T best(Index i, Index j) const { return std::max(not_delete(i, j), not_insert(i, j)); }

    T pair(Index i, Index j) const {
        if (i == 0 || j == 0) return start(i, j);
        return paired(best(i - 1, j - 1), pair_score(model.matrix, a, i - 1, b, j - 1));
    }

    bool ties(Score score, Score target) const { return score >= target - model.tolerance; }

    // A local alignment starts with the pair before which nothing has been gained.
    bool starts_with_pair(Index i, Index j) const { return model.ends.local && ties(0, best(i - 1, j - 1)); }

    // A local alignment does not run on from a cell that is optimal already.
    bool may_continue(Score score) const { return !model.ends.local || !ties(score, optimum_); }

    // Calls visit(k) for each length of a gap into (i, j) that ties with any other way but the
    // opposite gap, from the shortest, for as long as it returns true.
    template <class Visit>
    void each_gap(Move move, Index i, Index j, Visit visit) const {
        const bool deletion = move == Move::Delete;
        const Score target = deletion ? not_insert(i, j) : not_delete(i, j);
        const Index longest = deletion ? i - layout_.panel_of(j).top : j - corridor[i].first;
        for (Index k = 1; k <= longest; ++k) {
            const Score source = deletion ? not_delete(i - k, j) : not_insert(i, j - k);
            if (ties(source - model.costs[k], target) && may_continue(source) && !visit(k)) return;
        }
    }

private:
    T start(Index i, Index j) const {
        const Ends ends = model.ends;
        return !ends.local && (i == 0 || ends.a_start) && (j == 0 || ends.b_start) ? 0 : kNever<T>;
    }

    T paired(T diagonal, Score score) const {
        if (model.ends.local) diagonal = std::max<T>(diagonal, 0);
        return reachable(diagonal) ? T(diagonal + score) : kNever<T>;
    }

    static T settled(T score) { return reachable(score) ? score : kNever<T>; }

    // `best` holds the columns `above` of the row before.
    void fill_pairs(Index i, Span span, Span above, const T* __restrict best, T* __restrict pairs) const {
        if (i == 0) {
            for (Index j = span.first; j <= span.last; ++j) pairs[j] = start(0, j);
            return;
        }
        if (a.wide()) {
            const T match = T(symbol_score(model.matrix, true)), mismatch = T(symbol_score(model.matrix, false));
            const Symbol own = a.symbols[i - 1], *const symbols = b.symbols;
            add_scores(i, span, above, best, pairs, [=](Index j) { return symbols[j] == own ? match : mismatch; });
        } else {
            const Score* const scores = model.matrix[a[i - 1]].data();
            const uint8_t* const codes = b.codes;
            add_scores(i, span, above, best, pairs, [=](Index j) { return scores[codes[j]]; });
        }
    }

    // `score(j)` is that of row i's letter with letter j of B, from 0.
    template <class Scores>
    void add_scores(Index i, Span span, Span above, const T* __restrict best, T* __restrict pairs, Scores score) const {
        const T floor = model.ends.local ? 0 : kNever<T>;
        const auto after = [&](T diagonal, Index j) {
            const T sum = T(diagonal + score(j - 1));
            return reachable(diagonal) ? sum : kNever<T>;
        };
        Index j = span.first;
        if (j == 0) pairs[j++] = start(i, 0);
        for (; j <= std::min(span.last, above.first); ++j) pairs[j] = after(floor, j);
        for (; j <= std::min(span.last, above.last + 1); ++j) pairs[j] = after(std::max(best[j - 1], floor), j);
        for (; j <= span.last; ++j) pairs[j] = after(floor, j);
    }

    template <class Gaps>
    void fill(Gaps gaps, Job& job) {
        const size_t width = b.size + 1 + 2 * kScanMargin;
        std::vector<T> storage(5 * width, kNever<T>);
        const auto row = [&](int number) { return storage.data() + number * width + kScanMargin; };
        T *const best = row(0), *const pairs = row(1), *const gap = row(2), *const no_insert = row(3),
                 *const no_delete = row(4);
        const Ends ends = model.ends;
        optimum_ = ends.local ? 0 : kNever<T>;

        Span above;
        for (Index i = 0; i <= a.size; above = corridor[i++]) {
            const Span span = corridor[i];
            if (span.empty()) continue;
            fill_pairs(i, span, above, best, pairs);
            gaps.deletions(i, span, gap);
            if (ends.a_start) gap[0] = kNever<T>;
            for (Index j = span.first; j <= span.last; ++j) no_insert[j] = settled(std::max(pairs[j], gap[j]));

            gaps.insertions(span, no_insert, gap);
            if (ends.b_start && i == 0) std::fill(gap + span.first, gap + span.last + 1, kNever<T>);
            T highest = kNever<T>;
            for (Index j = span.first; j <= span.last; ++j) {
                no_delete[j] = settled(std::max(pairs[j], gap[j]));
                best[j] = std::max(no_delete[j], no_insert[j]);
                highest = std::max(highest, best[j]);
            }
            not_delete_.store(i, span, no_delete);
            not_insert_.store(i, span, no_insert);
            gaps.record(i, span, no_delete);

            // No gap gains anything, so an alignment that ends in an overhang cannot be the only best.
            if (ends.local || (i == a.size && ends.b_end)) optimum_ = std::max<Score>(optimum_, highest);
            if (span.last == b.size && (i == a.size || ends.a_end)) optimum_ = std::max<Score>(optimum_, best[b.size]);
            job.set_progress(double(i) / (a.size + 1));
            job.tick(gaps.work(span));
        }
    }

    const PanelLayout layout_;
    Panels<T> not_delete_, not_insert_;
    Score optimum_ = 0;
};

}  // namespace align
