// The loops over a row that take most of the time of the sums.
#pragma once

#include <cstdint>

namespace align {

constexpr int kTermsPerGroup = 4;  // a tail has one term, or whole groups of them

template <class Number>
struct SumLoops {
    // out[j] += factor * in[j]
    void (*add)(Number* out, const Number* in, Number factor, int32_t size);

    // Carries one term of the deletions down a row: now[j] = decay * before[j] + gain * in[j], and adds share * now[j]
    // to out[j].
    void (*descend)(Number* out, Number* now, const Number* before, const Number* in, Number decay, Number gain,
                    Number share, int32_t size);

    // Carries all terms of the insertions along a row. It adds shares[t] * decays[t]^k * in[j - k] to out[j], for each
    // term t and each k from 0 to j.
    void (*scan)(Number* out, const Number* in, const Number* decays, const Number* shares, int terms, int32_t size);
};

}  // namespace align
