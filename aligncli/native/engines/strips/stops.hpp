// Finds the stops of all global alignments that come within some slack of the optimum: the cells that they reach other
// than in the middle of a gap. It sums regrets from the last cell back, as near.hpp does, but for a whole step of a
// strip at once. That suits tables in which long gaps cross many cells.
#pragma once

#include <optional>
#include <utility>

#include "engines/strips/gotoh.hpp"
#include "engines/strips/pruner.hpp"
#include "engines/strips/replay.hpp"

namespace align {

template <class T>
class StopWalk {
    // A regret and a difference of scores each take at most half of this type, so their sum fits.
    using Regret = std::make_unsigned_t<std::conditional_t<sizeof(T) == 1, int16_t, T>>;
    static constexpr Regret kHalf = std::numeric_limits<Regret>::max() / 2;

public:
    static bool holds(Score slack) { return uint64_t(slack) < kHalf; }

    StopWalk(const Encoding<T>& encoding, const Pruner& pruner, Strip<T>& strip, Score slack, Job& job)
        : encoding_(encoding),
          pruner_(pruner),
          replay_(encoding, strip),
          height_(encoding.height),
          fields_(1 + 2 * encoding.pieces),
          far_(Regret(slack + 1)),
          job_(job),
          regrets_(size_t(fields_ + 3) * height_, far_),
          best_(height_),
          exits_{{encoding.problem.b.size, kPair, 0}} {}

    size_t found() const { return stops_.size(); }

    // Walks the strip between two rows. Strips must come in order, from the last.
    void walk(const TableRow<T>& top, const TableRow<T>& bottom) {
        const std::vector<Exit> entries = std::move(exits_);
        exits_.clear();
        if (entries.empty()) return;
        const Index rows = bottom.index() - top.index(), last = entries.front().column;
        Score least = INT64_MAX;
        const Span computed{bottom.border().column, bottom.last()};
        bottom.each({std::clamp(entries.back().column, computed.first, computed.last),
                     std::clamp(last, computed.first, computed.last)},
                    [&](Index, Score best) { least = std::min(least, best); });
        least -= Score(far_) + encoding_.model.pieces.back().open;

        // A column that the pass left out could raise a score above the saved one, and so overstate a regret.
        const Index first = std::max(pruner_.first_promising(top, bottom.index(), least), computed.first + 1);
        const TableRow<T> above = top.slice({std::min(first, last), last});
        replay_.load(above, rows, job_);

        // At step s, row r of the strip is in column s - r + left + 1.
        const Index left = above.border().column, lowest = encoding_.slot(rows - 1);
        auto entry = entries.begin();
        for (Index step = INT32_MAX; step >= -1; --step) {
            if (!open_ && entry == entries.end()) break;
            if (!open_) step = entry->column - left + rows - 2;
            for (; entry != entries.end() && entry->column - left + rows - 2 == step; ++entry) {
                if (entry->column < left) continue;
                field(entry->field)[lowest] = entry->regret;
                open_ |= uint64_t{1} << entry->field;
            }
            if (step >= -1 && step + 1 < rows) reach_border(top.index() + step + 2, left, encoding_.slot(step + 1));
            if (step >= 0) step_back(top.index(), left, step);
            job_.tick(4 * height_);
        }
        std::fill(regrets_.begin(), regrets_.end(), far_);
        open_ = 0;
    }

    // Returns the stops by rows, and then by columns.
    std::vector<Stop> stops() && {
        stops_.push_back({0, 0});
        for (const Exit& exit : exits_) stops_.push_back({0, exit.column});
        std::sort(stops_.begin(), stops_.end());
        stops_.erase(std::unique(stops_.begin(), stops_.end()), stops_.end());
        return std::move(stops_);
    }

private:
    // A field says what follows a cell, in the order of a trace: a pair, then a deletion and an insertion of each
    // piece.
    static constexpr int kPair = 0;

    // A path that leaves a strip for the row above it. They are listed from the right.
    struct Exit {
        Index column;
        int field;
        Regret regret;
    };

    Regret* field(int number) { return regrets_.data() + size_t(number) * height_; }

    // Only a first deletion leads to column 0, and nothing that matters to any other border.
    void reach_border(Index i, Index j, int slot) {
        for (int f = 0; f < fields_; ++f) {
            if (std::exchange(field(f)[slot], far_) < far_ && j == 0) stops_.push_back({i, 0});
        }
    }

    static Regret below(T best, T score) { return std::min(Regret(Regret(best) - Regret(score)), kHalf); }
    static Regret excess(Regret x, Regret y) { return Regret(std::max(x, y) - y); }

    // Moves each regret to the slot of the row above. That of the first row leaves the strip.
    void lift(const Regret* from, Regret* to, Index column, int number) {
        const int lanes = encoding_.kernel.lanes;
        if (from[lanes - 1] < far_) exits_.push_back({column, number, from[lanes - 1]});
        std::copy(from + lanes, from + height_, to);
        to[height_ - lanes] = far_;
        std::copy_n(from, lanes - 1, to + height_ - lanes + 1);
    }

    // Turns the regrets of one step into those of the step before. A pair goes back two steps, so it waits for one.
    void step_back(Index top, Index left, Index step) {
        const T* const trace = replay_.step(step);
        const Index height = height_, column = left + 1 + step;
        const Regret far = far_;
        T* __restrict const best = best_.data();
        Regret* __restrict const any = field(fields_), * __restrict const onward = field(fields_ + 1);
        Regret* const waiting = field(fields_ + 2);
        const auto opening = [&](int f) {
            return Regret(encoding_.problem.along(f % 2 ? Move::Delete : Move::Insert).pieces[(f - 1) / 2].open);
        };
        const auto is_open = [=](const Regret* regrets) {
            Regret room = 0;
            for (Index k = 0; k < height; ++k) room |= regrets[k] ^ far;
            return room != 0;
        };
        std::copy_n(trace, height, best);
        for (const T* scores = trace + height; scores < trace + fields_ * height; scores += 2 * height) {
            for (Index k = 0; k < height; ++k) best[k] = std::max(best[k], std::max(scores[k], scores[height + k]));
        }

        // A gap that follows either opens here, after the cell's best, or goes on through it.
        std::copy_n(field(kPair), height, any);
        for (int f = 1; f < fields_; ++f) {
            if (!(open_ >> f & 1)) continue;
            const Regret *const after = field(f), open = opening(f);
            const T* const scores = trace + f * height;
            for (Index k = 0; k < height; ++k) {
                any[k] = std::min(any[k], Regret(after[k] + excess(open, below(best[k], scores[k]))));
            }
        }
        const bool stops = is_open(any);
        for (Index row = 0; stops && row < height; ++row) {
            if (any[encoding_.slot(row)] < far) stops_.push_back({top + row + 1, column - row});
        }

        uint64_t still_open = 0;
        for (int f = 1; f < fields_; ++f) {
            if (!stops && !(open_ >> f & 1)) continue;
            Regret *const after = field(f), open = opening(f);
            const T* const scores = trace + f * height;
            for (Index k = 0; k < height; ++k) {
                const Regret deficit = below(best[k], scores[k]);
                onward[k] = std::min({Regret(after[k] + excess(deficit, open)), Regret(any[k] + deficit), far});
            }
            still_open |= uint64_t(is_open(onward)) << f;
            f % 2 ? lift(onward, after, column, f) : void(std::copy_n(onward, height, after));
        }
        const uint64_t waits = uint64_t{1} << fields_;
        if (stops || open_ & (waits | 1)) {
            std::copy_n(waiting, height, field(kPair));
            for (Index k = 0; k < height; ++k) onward[k] = std::min(Regret(any[k] + below(best[k], trace[k])), far);
            lift(onward, waiting, column - 1, kPair);
            still_open |= (stops ? waits : 0) | (open_ & waits ? 1 : 0);
        }
        open_ = still_open;
    }

    const Encoding<T>& encoding_;
    const Pruner& pruner_;
    Replay<T> replay_;
    const Index height_;
    const int fields_;
    const Regret far_;  // stands for every regret beyond the slack
    Job& job_;
    std::vector<Regret> regrets_;  // for each field and row, the lowest from this step's cell to the end; and scratch
    std::vector<T> best_;
    uint64_t open_ = 0;  // a bit for each field that may have a regret within the slack, and one for waiting pairs
    std::vector<Exit> exits_;
    std::vector<Stop> stops_;
};

}  // namespace align
