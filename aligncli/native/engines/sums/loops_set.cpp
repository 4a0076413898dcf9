// The loops of the sums for one instruction set. The build compiles this once for each, as ALIGN_ISA.
#include "engines/sums/loops.hpp"

namespace align::ALIGN_ISA {
namespace {

// AVX-512 has four lanes too, since eight took longer on an Intel Xeon.
#ifdef __AVX2__
constexpr int kDoubles = 4;
#else
constexpr int kDoubles = 2;
#endif
typedef double Doubles __attribute__((vector_size(8 * kDoubles)));

// Rows start anywhere. A reference to a vector would let Clang take it to be aligned.
Doubles doubles_at(const double* place) {
    Doubles doubles;
    __builtin_memcpy(&doubles, place, sizeof doubles);
    return doubles;
}

void set_doubles(double* place, Doubles doubles) { __builtin_memcpy(place, &doubles, sizeof doubles); }

template <int kRows>
void add_group(double* out, const double* const* given_rows, const double* given_factors, int32_t size) {
    const double* rows[kRows];
    double factors[kRows];
    for (int r = 0; r < kRows; ++r) rows[r] = given_rows[r], factors[r] = given_factors[r];
    int32_t j = 0;
    for (; j + kDoubles <= size; j += kDoubles) {
        Doubles sum = doubles_at(out + j);
#pragma GCC unroll 8
        for (int r = 0; r < kRows; ++r) sum += factors[r] * doubles_at(rows[r] + j);
        set_doubles(out + j, sum);
    }
    for (; j < size; ++j) {
        double sum = out[j];
        for (int r = 0; r < kRows; ++r) sum += factors[r] * rows[r][j];
        out[j] = sum;
    }
}

void add_rows(double* out, const double* const* rows, const double* factors, int count, int32_t size) {
    static constexpr decltype(&add_group<1>) kByCount[kRowsPerGroup] = {
        add_group<1>, add_group<2>, add_group<3>, add_group<4>, add_group<5>, add_group<6>, add_group<7>, add_group<8>};
    kByCount[count - 1](out, rows, factors, size);
}

template <int kTerms>
void descend_group(const Descent<double>& step, int first) {
    double *const out = step.out, *const now = step.now + first * step.stride;
    const double *const before = step.before + first * step.stride, *const in = step.in, gain = step.gain;
    const int64_t stride = step.stride;
    const int32_t size = step.size;
    double decays[kTerms], shares[kTerms];
    for (int t = 0; t < kTerms; ++t) {
        decays[t] = step.shrink * step.decays[first + t], shares[t] = step.closing * step.shares[first + t];
    }
    int32_t j = 0;
    for (; j + kDoubles <= size; j += kDoubles) {
        const Doubles entering = gain * doubles_at(in + j);
        Doubles sum = doubles_at(out + j);
#pragma GCC unroll 4
        for (int t = 0; t < kTerms; ++t) {
            const Doubles held = decays[t] * doubles_at(before + t * stride + j) + entering;
            set_doubles(now + t * stride + j, held);
            sum += shares[t] * held;
        }
        set_doubles(out + j, sum);
    }
    for (; j < size; ++j) {
        for (int t = 0; t < kTerms; ++t) {
            out[j] += shares[t] * (now[t * stride + j] = decays[t] * before[t * stride + j] + gain * in[j]);
        }
    }
}

void descend_terms(const Descent<double>& step) {
    if (step.terms == 1) return descend_group<1>(step, 0);
    for (int t = 0; t < step.terms; t += kTermsPerGroup) descend_group<kTermsPerGroup>(step, t);
}

// Each lane holds one term, so that the terms' chains of dependent steps run side by side.
template <int kVectors>
void scan_vectors(double* out, const double* in, const double* decays, const double* shares, int32_t size) {
    Doubles held[kVectors] = {};
    for (int32_t j = 0; j < size; ++j) {
        const double entering = in[j];
        Doubles sum = {};
#pragma GCC unroll 8
        for (int v = 0; v < kVectors; ++v) {
            held[v] = held[v] * doubles_at(decays + v * kDoubles) + entering;
            const Doubles part = held[v] * doubles_at(shares + v * kDoubles);
            sum = v ? sum + part : part;
        }
#ifdef __AVX2__
        out[j] += (sum[0] + sum[2]) + (sum[1] + sum[3]);
#else
        out[j] += sum[0] + sum[1];
#endif
    }
}

// Takes two columns at a step, which halves the chain.
void scan_one_term(double* out, const double* in, double decay, double share, int32_t size) {
    const double twice = decay * decay;
    double held = 0;
    int32_t j = 0;
    for (; j + 1 < size; j += 2) {
        out[j] += share * (held * decay + in[j]);
        held = held * twice + (in[j] * decay + in[j + 1]);
        out[j + 1] += share * held;
    }
    if (j < size) out[j] += share * (held * decay + in[j]);
}

void scan_terms(double* out, const double* in, const double* decays, const double* shares, int terms, int32_t size) {
    if (terms == 1) return scan_one_term(out, in, *decays, *shares, size);
    constexpr int kGroup = kTermsPerGroup / kDoubles;
    for (int t = 0; t < terms; t += 3 * kTermsPerGroup) {
        const int groups = (terms - t) / kTermsPerGroup;
        const auto scan = groups == 1   ? scan_vectors<kGroup>
                          : groups == 2 ? scan_vectors<2 * kGroup>
                                        : scan_vectors<3 * kGroup>;
        scan(out, in, decays + t, shares + t, size);
    }
}

}  // namespace

extern const SumLoops<double> kSumLoops{add_rows, descend_terms, scan_terms};

}  // namespace align::ALIGN_ISA
