// One pair as the strips see it: A's letters are the rows, and B's the columns.
#pragma once

#include "engines/strips/direction.hpp"

namespace align {

constexpr Index kWindowSteps = 256;  // at least twice the height of a strip

// Counts the plain codes: the first codes, among which a score depends only on whether the two are equal.
int count_plain_codes(const Matrix& matrix, bool stop_anywhere);

// Returns a bit for each code that occurs. Wide symbols count as codes 0 and 1.
uint32_t letters_of(Sequence sequence);

// Tells whether the differences between neighbouring cells stay within `limit`, if no pair scores over `gain`.
bool differences_fit(const AffineModel& model, Score gain, Score limit);

// Returns a pair score so low that it is on no optimal path, since two gaps would cost less.
inline Score lowest_difference(const AffineModel& model) { return -2 * model.pieces[0].cost(1) - 1; }

class Problem {
public:
    // `transposed` says that `a` and `b` are the model's B and A, and `reversed` that they are read backwards.
    Problem(const AffineModel& model, Sequence a, Sequence b, Ends ends, bool transposed, bool reversed = false);

    const AffineModel& model;
    const Sequence a, b;
    const Ends ends;
    const bool transposed, reversed;
    const uint32_t a_letters, b_letters;
    const bool priced_ends;  // gaps along the table's edges have costs of their own
    Direction down, across;

    const Direction& along(Move move) const { return move == Move::Delete ? down : across; }

    Score pair(int a_code, int b_code) const {
        return transposed ? model.matrix[b_code][a_code] : model.matrix[a_code][b_code];
    }

    // Returns the score of the letters that follow i rows and j columns.
    Score pair_at(Index i, Index j) const {
        return transposed ? pair_score(model.matrix, b, j, a, i) : pair_score(model.matrix, a, i, b, j);
    }

    // A row's gain is the best score of its letter, or 0 if that is more. These are the highest, the lowest and row
    // i's.
    Score gain() const { return gain_; }
    Score least_gain() const { return least_gain_; }
    Score gain_at(Index i) const { return a.wide() ? gain_ : gains_[a[i]]; }

    // Returns the fastest kernel whose lanes provably hold every letter and value of this problem. With `both_ways`,
    // they also hold those of a backward pass.
    const StripKernel& choose_kernel(bool with_windows, bool both_ways = false) const;

    // Tells whether the kernel's lanes hold scores only relative to a base that moves every kWindowSteps.
    bool needs_windows(const StripKernel& kernel) const;

    // Returns the value to which lower pair scores may be raised, and still be on no optimal path.
    Score lowest_pair(const StripKernel& kernel) const;

private:
    bool fits(const StripKernel& kernel) const;
    bool sided_differences_fit(Score limit) const;

    std::array<Score, kCodes> gains_{};
    Score gain_ = 0, least_gain_ = INT64_MAX, loss_ = 0;
    Symbol highest_symbol_ = 0;
};

}  // namespace align
