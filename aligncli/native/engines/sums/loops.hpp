// The loops over a row that take most of the time of the sums.
#pragma once

#include <cstdint>

namespace align {

constexpr int kTermsPerGroup = 4;  // a tail has one term, or whole groups of them
constexpr int kRowsPerGroup = 8;   // the most listed lengths that are added in one pass over a row

// One row's step for the terms of the deletions. Each term has a row of `now` and of `before`, `stride` apart.
template <class Number>
struct Descent {
    Number *out, *now;
    const Number *before, *in, *decays, *shares;
    Number shrink, gain, closing;
    int terms;
    int64_t stride;
    int32_t size;
};

template <class Number>
struct SumLoops {
    // out[j] += factors[r] * rows[r][j], for each of up to kRowsPerGroup rows
    void (*add)(Number* out, const Number* const* rows, const Number* factors, int count, int32_t size);

    // For each term, now[j] = shrink * decay * before[j] + gain * in[j], and out[j] gains closing * share * now[j].
    void (*descend)(const Descent<Number>& step);

    // Carries all terms of the insertions along a row. It adds shares[t] * decays[t]^k * in[j - k] to out[j], for each
    // term t and each k from 0 to j.
    void (*scan)(Number* out, const Number* in, const Number* decays, const Number* shares, int terms, int32_t size);
};

}  // namespace align
