// Fills a band with the three-state recurrence, and tells which steps through it are optimal.
#pragma once

#include "engines/lattice/kinds.hpp"

namespace align {

template <class T>
class ExactTable {
public:
    ExactTable(const GeneralModel& model, Sequence a, Sequence b, const Band& band, Job& job)
        : model(model), a(a), b(b), band(band), layout_(band), not_delete_(layout_, job), not_insert_(layout_, job) {
        fill(job);
    }

    const GeneralModel& model;
    const Sequence a, b;
    const Band band;

    size_t bytes() const { return 2 * layout_.cells() * sizeof(T); }
    Score optimum() const { return optimum_; }

    // Two maxima are stored; the three states follow from them wherever they are optimal.
    T not_delete(Index i, Index j) const { return not_delete_(i, j); }
    T not_insert(Index i, Index j) const { return not_insert_(i, j); }
    T best(Index i, Index j) const { return std::max(not_delete(i, j), not_insert(i, j)); }

    T pair(Index i, Index j) const {
        if (i == 0 || j == 0) return start(i, j);
        if (model.bans && model.bans->has(i - 1, j - 1)) return kNever<T>;
        return paired(best(i - 1, j - 1), pair_score(model.matrix, a, i - 1, b, j - 1));
    }

    bool ties(Score score, Score target) const { return score >= target - model.tolerance; }

    // A local alignment starts with the pair before which nothing has been gained.
    bool starts_with_pair(Index i, Index j) const { return model.ends.local && ties(0, best(i - 1, j - 1)); }

    // An alignment that may stop anywhere does not run on from a cell that is optimal already.
    bool may_continue(Score score) const { return !model.ends.stop_anywhere() || !ties(score, optimum_); }

    // Calls visit(k) for each length of a gap into (i, j) that ties with any other way but the
    // opposite gap, from the shortest, for as long as it returns true.
    template <class Visit>
    void each_gap(Move move, Index i, Index j, Visit visit) const {
        const bool deletion = move == Move::Delete;
        const Score target = deletion ? not_insert(i, j) : not_delete(i, j);
        const Index longest = deletion ? i - layout_.panel_of(j).top : j - band[i].first;
        for (Index k = 1; k <= longest; ++k) {
            const Score source = deletion ? not_delete(i - k, j) : not_insert(i, j - k);
            const Score cost = gap_cost(model, {move, k}, i - k * deletion, j - k * !deletion, a, b);
            if (ties(source - cost, target) && may_continue(source) && !visit(k)) return;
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

    // Computes the pair state of row i. `best` holds the columns `above` of the row before.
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
        if (!model.bans) return;
        for (const Bans::Pair& banned : model.bans->of_letters(i - 1, i)) pairs[banned.second + 1] = kNever<T>;
    }

    // Adds pair scores to the row before. `score(j)` is that of row i's letter against letter j of B, from 0.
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

    // Returns the best end gap into cell (i, j), where end gaps have a cost of their own. In the last row or column,
    // only a gap that runs to the corner can be part of an alignment.
    T end_gap(const GapCost& cost, Move move, Index i, Index j, const T* row) const {
        const bool deletion = move == Move::Delete;
        const Index end = deletion ? i : j, place = deletion ? j : i;
        const Index starts = place == 0 ? std::min(end, 1) : i == a.size && j == b.size ? end : 0;
        Score best = kNever<T>;
        for (Index start = deletion ? 0 : band[i].first; start < starts; ++start) {
            const T source = deletion ? not_delete(start, j) : row[start];
            if (reachable(source)) best = std::max(best, source - cost(start, end, place));
        }
        return T(best);
    }

    // Runs the recurrence of lattice.hpp row by row: pairs, then deletions, then insertions. Deletions start only from
    // not_delete and insertions only from not_insert, so no gap follows one of its own kind.
    void fill(Job& job) {
        const SideCosts down = model.side(Move::Delete), across = model.side(Move::Insert);
        const auto kind = [&](std::optional<GapKind<T>>& made, const GapCost& cost, Index longest, bool deletions) {
            made.emplace(model, cost, longest, band, layout_, not_delete_, deletions, job);
        };
        std::optional<GapKind<T>> deleting, own_inserting, introns;
        kind(deleting, down.inner, model.placed ? a.size : std::max(a.size, b.size), true);
        if (model.placed) kind(own_inserting, across.inner, b.size, false);
        if (down.intron) kind(introns, down.intron, a.size, true);
        GapKind<T>& inserting = own_inserting ? *own_inserting : *deleting;

        const size_t width = b.size + 1 + 2 * kScanMargin;
        std::vector<T> storage(5 * width, kNever<T>);
        const auto row = [&](int number) { return storage.data() + number * width + kScanMargin; };
        T *const best = row(0), *const pairs = row(1), *const gap = row(2), *const no_insert = row(3),
                 *const no_delete = row(4);
        const Ends ends = model.ends;
        optimum_ = ends.stop_anywhere() ? 0 : kNever<T>;

        Span above;
        for (Index i = 0; i <= a.size; above = band[i++]) {
            const Span span = band[i];
            if (span.empty()) continue;
            fill_pairs(i, span, above, best, pairs);
            deleting->deletions(i, span, gap);
            if (introns) {
                T* const spliced = no_insert;
                introns->deletions(i, span, spliced);
                const Span inside = span.within({1, b.size - 1});
                for (Index j = inside.first; j <= inside.last; ++j) gap[j] = std::max(gap[j], spliced[j]);
            }
            for (const Index j : {span.first, span.last}) {
                if (const GapCost* own = down.at_end(j, b.size)) gap[j] = end_gap(*own, Move::Delete, i, j, nullptr);
            }
            if (ends.a_end && model.placed) gap[b.size] = kNever<T>;  // an overhang, whose terms might gain
            if (ends.a_start) gap[0] = kNever<T>;
            for (Index j = span.first; j <= span.last; ++j) no_insert[j] = settled(std::max(pairs[j], gap[j]));

            inserting.insertions(i, span, no_insert, gap);
            if (const GapCost* own = across.at_end(i, a.size)) {
                for (Index j = span.first; j <= span.last; ++j) gap[j] = end_gap(*own, Move::Insert, i, j, no_insert);
            }
            const bool overhangs = (ends.b_start && i == 0) || (ends.b_end && i == a.size && model.placed);
            if (overhangs) std::fill(gap + span.first, gap + span.last + 1, kNever<T>);
            T highest = kNever<T>;
            for (Index j = span.first; j <= span.last; ++j) {
                no_delete[j] = settled(std::max(pairs[j], gap[j]));
                best[j] = std::max(no_delete[j], no_insert[j]);
                highest = std::max(highest, best[j]);
            }
            not_delete_.store(i, span, no_delete);
            not_insert_.store(i, span, no_insert);
            deleting->record(i, span, no_delete);
            if (introns) introns->record(i, span, no_delete);

            // No gap gains anything, so an alignment that ends in an overhang cannot be the only best.
            if (ends.stop_anywhere() || (i == a.size && ends.b_end)) optimum_ = std::max<Score>(optimum_, highest);
            if (span.last == b.size && (i == a.size || ends.a_end)) optimum_ = std::max<Score>(optimum_, best[b.size]);
            job.set_progress(double(i) / (a.size + 1));
            job.tick(deleting->work(span) + inserting.work(span) + (introns ? introns->work(span) : 0));
        }
    }

    const PanelLayout layout_;
    Panels<T> not_delete_, not_insert_;
    Score optimum_ = 0;
};

}  // namespace align
