// One strip of rows on its way along a stretch of columns: the state that a kernel works on.
#pragma once

#include "engines/strips/row.hpp"

namespace align {

template <class T>
class Strip {
public:
    explicit Strip(const Encoding<T>& encoding)
        : encoding_(encoding),
          state_(2 * encoding.fields * encoding.height),
          letters_(encoding.height),
          scores_(kGatherSteps * encoding.height),
          profiles_(encoding.height) {}

    // Starts a strip of `rows` rows, `offset` rows below `above`, whose planes must hold the row just above the strip.
    // The strip's last row is written to `below`, which has the layout of those planes.
    void start(const TableRow<T>& above, Index offset, Index rows, T* below) {
        place(above.index() + offset, above.border().column, rows, above.width());
        sweep_.above = above.plane(0);
        sweep_.below = below;
        sweep_.pitch = above.pitch();
        sweep_.base = encoding_.windowed ? above.border().below(encoding_.problem, offset, 0) : 0;
        load_border(above.border(), offset);
    }

    // Resumes a full strip of absolute scores after column `left`, in place on the planes of row `top`. `handed` is the
    // first half of the state() with which it left that column, and `corner` is the score of cell (top, left).
    void resume(Index top, Index left, Index width, T* planes, ptrdiff_t pitch, const T* handed, Score corner) {
        place(top, left, encoding_.height, width);
        sweep_.above = sweep_.below = planes;
        sweep_.pitch = pitch;
        sweep_.base = encoding_.windowed ? corner : 0;
        std::copy_n(handed, state_.size() / 2, state_.data());
    }

    Index steps() const { return sweep_.width + sweep_.rows - 1; }
    const Buffer<T>& state() const { return state_; }
    Score& base() { return sweep_.base; }  // with state(), all that later steps depend on

    // Runs steps [begin, end), and returns their best absolute score. `trace` receives every cell.
    Score run(Index begin, Index end, T* trace = nullptr) {
        Score peak = kUnreachable;
        Index window_end = encoding_.windowed ? begin : end;
        for (Index step = begin; step < end; step = sweep_.end) {
            if (step == window_end) {
                window_end = std::min(step + kWindowSteps, end);
                if (step < sweep_.width)
                    base() = Encoding<T>::unwrap(static_cast<const T*>(sweep_.above)[step], base());
            }
            sweep_.begin = step;
            sweep_.end = window_end;
            for (const Index edge : {encoding_.height, sweep_.width}) {
                if (step < edge) sweep_.end = std::min(sweep_.end, edge);
            }
            choose_scores();
            sweep_.trace = trace ? trace + (step - begin) * traced_per_step() : nullptr;
            encoding_.kernel.sweep(sweep_);
            peak = std::max(peak, sweep_.peak);
        }
        return peak;
    }

    // A traced step holds pair, then delete and insert of each piece, each for all rows.
    size_t traced_per_step() const { return size_t(2 * encoding_.fields - 1) * encoding_.height; }

    // Returns a row's best score in the last column, or its rise from the row above. All steps must have run.
    Score rightmost(Index row) const {
        if (encoding_.differences) return state_[encoding_.slot(row)] - encoding_.tilt_down;
        if (row + 1 < sweep_.rows) return state_[encoding_.slot(row + 1)];
        return static_cast<const T*>(sweep_.below)[sweep_.width - 1];
    }

    // Calls visit(pair, insertion) for each row, with how far those two steps into its last cell score below the best.
    // The strip must stand at the step at which its first row enters the last column, and it is left there.
    template <class Visit>
    void preview_last_column(Visit visit) {
        constexpr Index kSteps = 16;
        const size_t size = state_.size(), height = encoding_.height;
        if (!preview_.data()) preview_ = Buffer<T>(size + kSteps * traced_per_step());
        std::copy_n(state_.data(), size, preview_.data());
        for (Index row = 0; row < sweep_.rows; ++row) {
            const Index step = sweep_.width - 1 + row;
            if (row % kSteps == 0) run(step, std::min(step + kSteps, steps()), preview_.data() + size);
            const T* const cell = preview_.data() + size + row % kSteps * traced_per_step() + encoding_.slot(row);
            const Score best = std::max({cell[0], cell[height], cell[2 * height]});
            visit(best - cell[0], best - cell[2 * height]);
        }
        std::copy_n(preview_.data(), size, state_.data());
    }

private:
    void place(Index top, Index left, Index rows, Index width) {
        top_ = top, left_ = left;
        sweep_ = {};
        sweep_.rows = rows;
        sweep_.width = width;
        sweep_.pieces = encoding_.pieces;
        sweep_.state = state_.data();
        sweep_.costs = encoding_.costs();
        sweep_.row_letters = letters_.data();
        encoding_.aim(sweep_, left_);

        plain_ = encoding_.plain_rows(top_, rows);
        aimed_profiles_ = false;
        if (plain_) load_letters();
        if (encoding_.model.bans) load_bans();
        std::fill_n(state_.data(), state_.size(), T(0));
    }

    void load_bans() {
        const Problem& problem = encoding_.problem;
        const Index first = problem.reversed ? problem.a.size - top_ - sweep_.rows : top_;
        banned_.clear();
        for (const auto& [i, j] : problem.model.bans->of_letters(first, first + sweep_.rows)) {
            const Index row = (problem.reversed ? problem.a.size - 1 - i : i) - top_;
            const Index column = (problem.reversed ? problem.b.size - 1 - j : j) - left_;
            if (column >= 0 && column < sweep_.width) banned_.emplace_back(row + column, row);
        }
        std::sort(banned_.begin(), banned_.end());
    }

    int letter(Index row) const { return row < sweep_.rows ? encoding_.problem.a[top_ + row] : kPadding; }

    void load_letters() {
        const uint8_t* const slots = encoding_.slots();
        T* const letters = letters_.data();
        std::fill_n(letters, encoding_.height, Encoding<T>::kNoLetter);
        encoding_.problem.a.with_letters([=, top = top_, rows = sweep_.rows](const auto* own) {
            for (Index row = 0; row < rows; ++row) letters[slots[row]] = T(own[top + row]);
        });
    }

    void load_border(const Border& border, Index offset) {
        const Problem& problem = encoding_.problem;
        const Index height = encoding_.height;
        const Score tilt = encoding_.tilt_down;
        const auto set = [&](int slot, int count, Score first_field, Score left) {
            std::fill_n(state_.data() + slot, count, T(first_field));
            for (int p = 0; p < encoding_.pieces; ++p) {
                std::fill_n(state_.data() + (1 + p) * height + slot, count,
                            T(left - problem.across.pieces[p].cost(1) + encoding_.lift));
            }
        };
        // A long gap falls at a steady rate, so only its first rows differ from the rest.
        // Absolute rows that only pad the strip start at 0, from where no pair score wraps around.
        const Score steady = border.free || !encoding_.differences ? 0 : -problem.down.slope();
        set(0, height, steady + tilt, steady);
        Score above = border.below(problem, offset, encoding_.floor);
        for (Index row = 0; row < (encoding_.windowed ? height : sweep_.rows) && !border.free; ++row) {
            const Score here = border.below(problem, offset + row + 1, encoding_.floor);
            if (encoding_.differences && here - above == steady && !border.priced) break;
            if (encoding_.differences) set(encoding_.slot(row), 1, here - above + tilt, here - above);
            if (!encoding_.differences) set(encoding_.slot(row), 1, above, here);
            above = here;
        }
    }

    // Compares letters while all in the strip are plain and no pair is banned, and otherwise gathers scores.
    void choose_scores() {
        sweep_.scores = nullptr;
        auto ban = std::lower_bound(banned_.begin(), banned_.end(), std::pair(sweep_.begin, 0));
        if (plain_) {
            const Index rare = encoding_.next_rare(left_ + std::max(sweep_.begin - sweep_.rows + 1, 0)) - left_;
            const Index odd =
                std::min(rare < sweep_.width ? rare : INT32_MAX, ban == banned_.end() ? INT32_MAX : ban->first);
            if (odd > sweep_.begin) {
                sweep_.end = std::min(sweep_.end, odd);
                return;
            }
        }
        gather_scores();
        for (; ban != banned_.end() && ban->first < sweep_.end; ++ban) {
            scores_[(ban->first - sweep_.begin) * encoding_.height + encoding_.slot(ban->second)] = encoding_.banned();
        }
    }

    void gather_scores() {
        sweep_.end = std::min(sweep_.end, sweep_.begin + kGatherSteps);
        sweep_.scores = scores_.data();
        if (encoding_.problem.a.wide()) return encoding_.score_symbols(top_, left_, sweep_, scores_.data());
        for (Index row = 0; !aimed_profiles_ && row < encoding_.height; ++row) {
            profiles_[encoding_.slot(row)] = encoding_.profile(letter(row), left_ - row);
        }
        aimed_profiles_ = true;
        encoding_.kernel.gather(profiles_.data(), sweep_.begin, sweep_.end, scores_.data());
    }

    const Encoding<T>& encoding_;
    Buffer<T> state_, letters_, scores_, preview_;
    Buffer<const void*> profiles_;
    std::vector<std::pair<Index, Index>> banned_;  // the step and the row of each banned pair, in order
    Sweep sweep_{};
    Index top_ = 0, left_ = 0;
    bool plain_ = false, aimed_profiles_ = false;
};

}  // namespace align
