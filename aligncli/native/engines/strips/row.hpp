// A stretch of one row of the table, as a strip reads and writes it.
//
// Skipped cells are never taken to be minus infinity, which differences could not hold. The column
// left of a stretch is filled by a gap from above, and a row is continued by a gap from the left.
// These are real alignments, so every value is a lower bound, and exact on the paths that matter.
#pragma once

#include "engines/strips/encoding.hpp"

namespace align {

// The column left of a stretch, from its row downwards.
struct Border {
    Index column;
    bool free;    // column 0, where A may overhang
    bool priced;  // column 0, where a start gap has a cost of its own
    Index row;
    Score best;
    Score deletion[kMaxPieces];  // of the cell below

    // Returns the best score `rows` rows further down.
    Score below(const Problem& problem, Index rows, Score floor) const {
        if (free || rows == 0) return best;
        if (priced) return std::max(floor, -problem.down.start_gap(row + rows));
        for (size_t p = 0; p < problem.model.pieces.size(); ++p) {
            floor = std::max(floor, deletion[p] - problem.down.pieces[p].extend * (rows - 1));
        }
        return floor;
    }
};

template <class T>
class TableRow {
public:
    // Columns are looked up, bounded and decoded in blocks of this many.
    static constexpr Index kBlock = 64;

    // Makes row 0.
    explicit TableRow(const Encoding<T>& encoding) : TableRow(encoding, 0, 0, encoding.problem.b.size) {
        const Problem& problem = encoding.problem;
        const Ends ends = problem.ends;
        border_.free = ends.local || ends.a_start;
        for (int p = 0; p < encoding.pieces; ++p) border_.deletion[p] = -problem.down.pieces[p].cost(1);
        border_.priced = problem.priced_ends;
        problem.priced_ends && !ends.b_start ? fill_with_start_gap() : fill_with_gap(0, ends.local || ends.b_start);
        mark_blocks();
    }

    // Returns a copy that covers a span as nearly as it can, for strips to work on.
    TableRow slice(Span span) const {
        const Index columns = encoding_->problem.b.size;
        const Index left = std::clamp(std::min(span.first, columns) - 1, border_.column, last_);
        TableRow part(*encoding_, index(), left, std::clamp(span.last, left + 1, columns));
        part.border_.free = border_.free && left == 0;
        part.border_.priced = border_.priced && left == 0;
        part.border_.best = best(left);
        const Score before = left > border_.column ? best(left - 1) : 0;
        for (int p = 0; p < encoding_->pieces; ++p) part.border_.deletion[p] = deletion(left, p, before);

        const Index shared = std::min(last_, part.last_) - left;
        for (int f = 0; f < encoding_->fields; ++f) {
            std::copy_n(plane(f) + left - border_.column, shared, part.plane(f));
        }
        if (encoding_->differences) part.fill_with_gap(shared, false);
        if (!encoding_->differences) part.fill_to_floor(shared, encoding_->windowed ? best(left + shared) : 0);
        return part;
    }

    // Moves the border down, after strips have overwritten the planes with the row `rows` further down.
    void descend(Index rows) {
        const Problem& problem = encoding_->problem;
        border_.best = border_.below(problem, rows, encoding_->floor);
        border_.row += rows;
        for (int p = 0; !border_.free && p < encoding_->pieces; ++p) {
            const Score lowered = border_.deletion[p] - problem.down.pieces[p].extend * rows;
            border_.deletion[p] = std::max(lowered, kUnreachable);
        }
        mark_blocks();
    }

    Index index() const { return border_.row; }
    const Border& border() const { return border_; }
    Index last() const { return last_; }
    Index width() const { return last_ - border_.column; }
    ptrdiff_t pitch() const { return pitch_; }
    T* plane(int field) const { return cells_.data() + field * pitch_; }
    size_t bytes() const { return sizeof *this + cells_.size() * sizeof(T) + marks_.size() * sizeof(Score); }

    Score best(Index column) const {
        const Index offset = column - border_.column;
        if (offset == 0) return border_.best;
        if (encoding_->windowed) return Encoding<T>::unwrap(plane(0)[offset - 1], marks_[offset / kBlock]);
        if (!encoding_->differences) return plane(0)[offset - 1];
        return marks_[offset / kBlock] + rise(offset - offset % kBlock, offset % kBlock);
    }

    // Returns the best score of a column, given that of the column before.
    Score best_after(Index column, Score before) const {
        if (column == border_.column) return border_.best;
        const Score value = plane(0)[column - border_.column - 1];
        if (encoding_->windowed) return Encoding<T>::unwrap(T(value), before);
        return encoding_->differences ? before + value - encoding_->tilt_across : value;
    }

    // Returns the score of the cell below if it ends in a deletion, given the best score of the column before.
    Score deletion(Index column, int piece, Score before) const {
        if (column == border_.column) return border_.deletion[piece];
        const Score value = plane(1 + piece)[column - border_.column - 1];
        if (encoding_->windowed) return Encoding<T>::unwrap(T(value), before);
        return encoding_->differences ? before + value - encoding_->lift : value;
    }

    Index block_of(Index column) const { return (column - border_.column) / kBlock; }
    Span block(Index number) const {
        const Index first = border_.column + number * kBlock;
        return {first, std::min(first + kBlock - 1, last_)};
    }

    // Returns an upper bound on the scores of a block.
    Score ceiling(Index number) const {
        const T* const cells = plane(0) + number * kBlock;
        const Index count = block(number).size() - 1;
        const Score first = best(block(number).first);
        if (encoding_->differences) {
            const T tilt = T(encoding_->tilt_across);
            Sum sum = 0;
            for (Index k = 0; k < count; ++k) sum += std::max(cells[k], tilt);
            return first + sum - count * encoding_->tilt_across;
        }
        const T base = encoding_->windowed ? T(first) : 0;
        T highest = T(encoding_->floor);
        for (Index k = 0; k < count; ++k) highest = std::max(highest, T(cells[k] - base));
        return encoding_->windowed ? first + highest : std::max<Score>(first, highest);
    }

    // Calls visit(column, best) on the columns of a span, from the left.
    template <class Visit>
    void each(Span span, Visit visit) const {
        Score value = best(span.first);
        for (Index column = span.first; column <= span.last; ++column) {
            if (column > span.first) value = best_after(column, value);
            visit(column, value);
        }
    }

private:
    // Wide enough for the differences of one block.
    using Sum = std::conditional_t<sizeof(T) == 1, int16_t, std::conditional_t<sizeof(T) == 2, int32_t, Score>>;

    TableRow(const Encoding<T>& encoding, Index index, Index left, Index last)
        : encoding_(&encoding),
          border_{left, false, false, index, 0, {}},
          last_(last),
          pitch_(last - left + kBlock),
          cells_(pitch_ * encoding.fields) {}

    Score rise(Index offset, Index count) const {
        const T* const cells = plane(0) + offset;
        Sum sum = 0;
        for (Index k = 0; k < count; ++k) sum += cells[k];
        return sum - count * encoding_->tilt_across;
    }

    void mark_blocks() {
        if (!encoding_->differences && !encoding_->windowed) return;
        marks_.resize(width() / kBlock + 1);
        marks_[0] = border_.best;
        for (Index b = 1; b < Index(marks_.size()); ++b) {
            marks_[b] = encoding_->windowed ? Encoding<T>::unwrap(plane(0)[b * kBlock - 1], marks_[b - 1])
                                            : marks_[b - 1] + rise((b - 1) * kBlock, kBlock);
        }
    }

    // Sets cells [begin, end) to one `value`: the best score or, for differences, its rise from the column before.
    void fill(Index begin, Index end, Score value) {
        std::fill(plane(0) + begin, plane(0) + end, T(value + encoding_->tilt_across));
        for (int p = 0; p < encoding_->pieces; ++p) {
            const T deletion = T(value - encoding_->problem.down.pieces[p].cost(1) + encoding_->lift);
            std::fill(plane(1 + p) + begin, plane(1 + p) + end, deletion);
        }
    }

    // Fills the rest of the row with the floor. Windowed scores must not jump, so a gap from `from` leads down to it.
    void fill_to_floor(Index offset, Score from) {
        const Direction& across = encoding_->problem.across;
        for (Index k = 1; from > 0 && offset < width() && from > across.gap(k); ++k, ++offset) {
            fill(offset, offset + 1, from - across.gap(k));
        }
        fill(offset, width(), encoding_->floor);
    }

    // Fills the row from `offset` on with one gap. For absolute scores, that gap starts from 0.
    void fill_with_gap(Index offset, bool free) {
        if (free) return fill(offset, width(), 0);
        const Direction& across = encoding_->problem.across;
        for (Index k = 1; offset < width(); ++k, ++offset) {
            const Score step = across.gap(k - 1) - across.gap(k);
            if (encoding_->differences && step == -across.slope()) return fill(offset, width(), step);
            fill(offset, offset + 1, encoding_->differences ? step : std::max(-across.gap(k), encoding_->floor));
        }
    }

    void fill_with_start_gap() {
        const Direction& across = encoding_->problem.across;
        for (Index k = 1; k <= width(); ++k) {
            const Score before = encoding_->differences ? across.start_gap(k - 1) : 0;
            fill(k - 1, k, std::max(before - across.start_gap(k), encoding_->floor));
        }
    }

    const Encoding<T>* encoding_;
    Border border_;
    Index last_;
    ptrdiff_t pitch_;
    Buffer<T> cells_;           // from the column after the border: best, then deletion of each piece
    std::vector<Score> marks_;  // unless cells hold it whole, the best score at the start of each block
};

}  // namespace align
