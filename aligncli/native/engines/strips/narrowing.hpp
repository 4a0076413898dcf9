// Finds a band that holds all alignments which reach a threshold. A cell lies on such an alignment exactly if the best
// path to it, from a forward pass, and the best path from it, from a backward pass, sum to the threshold or more.
#pragma once

#include "engines/strips/pass.hpp"
#include "engines/strips/pruner.hpp"

namespace align {

// Where such alignments cross one row, and the most that any of them gains from there on.
struct Crossings {
    Span columns;
    Score rest = kUnreachable;
};

// Finds the crossings of one row. `backward` is the same row in the table of the reversed sequences.
template <class T>
Crossings crossings(const Encoding<T>& encoding, const TableRow<T>& forward, const TableRow<T>& backward,
                    Score threshold) {
    const Direction& down = encoding.problem.down;
    const Index columns = encoding.problem.b.size;
    const Span shared{std::max(forward.border().column, columns - backward.last()),
                      std::min(forward.last(), columns - backward.border().column)};
    const Score near = threshold - std::max<Score>(down.open(), 0);
    const auto before = [](const TableRow<T>& row, Index j) { return j > row.border().column ? row.best(j - 1) : 0; };

    // A deletion through the row is opened in both passes, and both count a letter past the row.
    const auto gap_crosses = [&](Index j) {
        const Score left = before(forward, j), right = before(backward, columns - j);
        for (int p = 0; p < encoding.pieces; ++p) {
            const Score rest = threshold - down.pieces[p].cost(2) - backward.deletion(columns - j, p, right);
            if (forward.deletion(j, p, left) >= rest) return true;
        }
        return false;
    };

    Crossings live;
    for (Index first = shared.first; first <= shared.last; first += TableRow<T>::kBlock) {
        const Span block{first, std::min(first + TableRow<T>::kBlock - 1, shared.last)};
        Score onward[TableRow<T>::kBlock];
        backward.each({columns - block.last, columns - block.first},
                      [&](Index j, Score best) { onward[columns - j - first] = best; });
        forward.each(block, [&](Index j, Score best) {
            const Score rest = onward[j - first];
            if (best < near - rest || (best < threshold - rest && !gap_crosses(j))) return;
            live.columns.cover({j, j});
            live.rest = std::max(live.rest, rest + (threshold - near));
        });
    }
    return live;
}

// Runs the backward pass. `swept` holds the cells that the forward pass computed, and `finishes` the ends it found.
template <class T>
Band narrow_band(const Encoding<T>& encoding, const Pruner& pruner, const Checkpoints<T>& checkpoints,
                 const std::vector<Finish>& finishes, const Band& swept, Score threshold, Job& job) {
    const Problem& problem = encoding.problem;
    const Index rows = problem.a.size, columns = problem.b.size;
    const Reversed a(problem.a), b(problem.b);

    // Read backwards, an extension starts anywhere, as a local alignment does.
    const Ends ends = problem.ends.extend ? Ends{true, false, false, false, false} : problem.ends.reversed();
    const Problem mirror(problem.model, a, b, ends, false, true);
    const Encoding<T> mirror_encoding(mirror, encoding.kernel);
    const Band mirror_swept = swept.reversed();

    Pass<T> pass(mirror_encoding);
    std::vector<Finish> starts;
    if (!problem.ends.extend || problem.ends.a_start || problem.priced_ends) pass.watch(&starts, threshold);
    SharedRow<T> backward = std::make_shared<TableRow<T>>(mirror_encoding);
    Crossings lower = crossings(encoding, *checkpoints.rows().back(), *backward, threshold);

    // Alignments that end higher up may lie further right than those below.
    std::vector<Index> rightmost_end{-1};
    for (const Finish& finish : finishes) {
        rightmost_end.push_back(std::max(rightmost_end.back(), finish.score >= threshold ? finish.columns.last : -1));
    }

    Band band(rows, columns);
    auto finish = finishes.rbegin();
    for (auto saved = checkpoints.rows().rbegin() + 1; saved != checkpoints.rows().rend(); ++saved) {
        const Index top = (*saved)->index(), bottom = rows - backward->index();
        const Index last = std::max(lower.columns.last, rightmost_end[finishes.rend() - finish]);
        auto [span, rest] = lower;
        for (; finish != finishes.rend() && finish->top >= top; ++finish) {
            if (finish->score >= threshold) span.cover(finish->columns), rest = std::max<Score>(rest, 0);
        }
        // An alignment that ends on the top row may run along it, so the pass must reach where that run begins.
        const bool ends_on_top = finish != finishes.rend() && finish->bottom == top && finish->score >= threshold;
        if (ends_on_top) rest = std::max<Score>(rest, 0);
        const Index first =
            span.empty() && !ends_on_top ? last : pruner.first_promising(**saved, bottom, threshold - rest);
        const Span needed{columns - last, columns - first};
        const auto guide = [&](const TableRow<T>& row, Index height) {
            return needed.within(mirror_swept.hull(row.index(), row.index() + height));
        };
        backward = pass.descend(
            backward, rows - top, guide, [](const SharedRow<T>&) {}, job);
        job.set_progress(double(rows - top) / rows);

        lower = crossings(encoding, **saved, *backward, threshold);
        span.cover(lower.columns);
        for (const Finish& start : starts) span.cover({columns - start.columns.last, columns - start.columns.first});
        starts.clear();
        band.cover(top, bottom, span);
    }
    band.close();
    return band;
}

}  // namespace align
