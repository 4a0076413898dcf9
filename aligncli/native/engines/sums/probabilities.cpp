#include "engines/sums/probabilities.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include "engines/sums/sweep.hpp"

namespace align {

namespace avx512 {
extern const SumLoops<double> kSumLoops;
}
namespace avx2 {
extern const SumLoops<double> kSumLoops;
}
namespace neon {
extern const SumLoops<double> kSumLoops;
}
namespace baseline {
extern const SumLoops<double> kSumLoops;
}

namespace {

constexpr double kMostNatsInDoubles = 100;  // of a pair's score, a gap's first letter, or a term in i or j
constexpr double kMostFromFloor = 1e-15;    // the share of all weight that one row's floor may add
constexpr double kMostInMargin = 1e-6;      // the probability that one row's pairs in the margin may have
constexpr int64_t kTiedParts = 1 << 11;     // sums of probabilities within 2e-6 are tied

const SumLoops<double>& sum_loops([[maybe_unused]] std::string_view simd) {
#ifdef ALIGN_X86
    if (simd == "avx512") return avx512::kSumLoops;
    if (simd == "avx2") return avx2::kSumLoops;
#endif
#ifdef ALIGN_ARM
    if (simd == "neon") return neon::kSumLoops;
#endif
    return baseline::kSumLoops;
}

const SumLoops<Extended> kExtendedLoops{
    [](Extended* out, const Extended* const* rows, const Extended* factors, int count, Index size) {
        for (int r = 0; r < count; ++r) {
            for (Index j = 0; j < size; ++j) out[j] = out[j] + factors[r] * rows[r][j];
        }
    },
    [](const Descent<Extended>& step) {
        for (int t = 0; t < step.terms; ++t) {
            const Extended decay = step.shrink * step.decays[t], share = step.closing * step.shares[t];
            for (int64_t j = 0, at = t * step.stride; j < step.size; ++j, ++at) {
                step.now[at] = decay * step.before[at] + step.gain * step.in[j];
                step.out[j] = step.out[j] + share * step.now[at];
            }
        }
    },
    [](Extended* out, const Extended* in, const Extended* decays, const Extended* shares, int terms, Index size) {
        for (int t = 0; t < terms; ++t) {
            Extended held;
            for (Index j = 0; j < size; ++j) out[j] = out[j] + shares[t] * (held = held * decays[t] + in[j]);
        }
    }};

// While it lives, results too small for a normal double are 0. An x86 processor is very slow to compute them.
struct FlushedUnderflow {
#ifdef __SSE2__
    const unsigned before = _mm_getcsr();
    FlushedUnderflow() { _mm_setcsr(before | _MM_FLUSH_ZERO_ON); }
    ~FlushedUnderflow() { _mm_setcsr(before); }
#endif
};

// The upper half of a double has its whole range, and six digits.
int32_t upper_half(double value) {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return int32_t((bits + (uint64_t{1} << 31)) >> 32);
}

double from_upper_half(int32_t half) {
    const uint64_t bits = uint64_t(uint32_t(half)) << 32;
    double value;
    std::memcpy(&value, &bits, sizeof bits);
    return value;
}

// Tells whether no single step changes a weight by so much that underflow could take more than the floor adds.
bool steps_suit_doubles(const SumModel& model, Index rows, Index columns) {
    const auto mild = [&](Score cost) { return std::abs(double(cost)) * model.nats <= kMostNatsInDoubles; };
    const auto all_mild = [&](const Score* terms, Index last) {
        return !terms || std::all_of(terms, terms + last + 1, [&](Score x) { return x >= kForbidden || mild(x); });
    };
    const auto suits = [&](const GapCost& cost, Index along, Index across) {
        return !cost ||
               ((cost.shortest > along || mild(cost.lengths[cost.shortest])) && all_mild(cost.opening, along) &&
                all_mild(cost.closing, along) && all_mild(cost.across, across));
    };
    for (const auto& row : model.matrix) {
        if (!std::all_of(row.begin(), row.end(), mild)) return false;
    }
    return suits(model.deletions.inner, rows, columns) && suits(model.deletions.intron, rows, columns) &&
           suits(model.insertions.inner, columns, rows);
}

// Returns the memory that the sums take, with numbers of this size.
size_t bytes_of_sums(const SumModel& model, const RowSpans& spans, size_t cells, size_t number) {
    size_t width = 0, listed = 0, rows = 9;
    for (const Span span : spans) width = std::max(width, size_t(span.size()));
    for (const GapWeights* weights : {model.deletion_weights, model.intron_weights}) {
        if (weights) listed = std::max(listed, weights->head.size()), rows += 2 * weights->decays.size();
    }
    const size_t by_letter = 96 * spans.size() + 8 * size_t(spans.back().last);
    return cells * (number / 2 + 1) + (rows + listed) * width * number + by_letter;
}

}  // namespace

PairProbabilities::PairProbabilities(const SumModel& model, Sequence a, Sequence b, const Corridor& corridor,
                                     std::string_view simd, Job& job)
    : spans_(corridor.spans()), starts_{0} {
    ensure(a.size && b.size && Index(spans_.size()) == a.size + 1 && spans_.back().last == b.size,
           "a corridor is not that of its pair");
    for (const Span span : spans_) starts_.push_back(starts_.back() + span.size());
    job.require(bytes_of_sums(model, spans_, starts_.back(), sizeof(double)));
    cells_ = Buffer<int32_t>(starts_.back());
    [[maybe_unused]] const FlushedUnderflow flushed;
    if (steps_suit_doubles(model, a.size, b.size) && sum<double>(model, a, b, corridor.inner(), sum_loops(simd), job)) {
        return;
    }
    extended_ = true;
    job.require(bytes_of_sums(model, spans_, starts_.back(), sizeof(Extended)));
    ensure(sum<Extended>(model, a, b, corridor.inner(), kExtendedLoops, job), "the forward and backward sums differ");
}

// Returns whether the numbers had the range for it.
template <class Number, class Loops>
bool PairProbabilities::sum(const SumModel& model, Sequence a, Sequence b, const RowSpans& inner, const Loops& loops,
                            Job& job) {
    constexpr bool kScaled = std::is_same_v<Number, double>;
    // The cells first hold the weight of all that may follow their pairs.
    Buffer<int32_t> exponents(kScaled ? 0 : starts_.back());
    std::vector<std::pair<Extended, double>> units_and_sums(a.size + 1);
    Extended total;
    {
        SumSweep<Number> backward(model, a, b, spans_, true, loops);
        for (Index i = a.size; i >= 0; --i) {
            backward.advance();
            if (!(backward.row_sum() > 1e-150 && backward.row_sum() < 1e150)) return false;
            units_and_sums[i] = {backward.unit(), backward.row_sum()};
            const Index size = spans_[i].size();
            const Number* const after = backward.best() + size - 1;
            int32_t* const row = &cells_[starts_[i]];
            for (Index x = 0; x < size; ++x) {
                if constexpr (kScaled) {
                    row[x] = upper_half(after[-x]);
                } else {
                    row[x] = upper_half(after[-x].mantissa);
                    exponents[starts_[i] + x] = int32_t(std::max(after[-x].exponent, Extended::kZero));
                }
            }
            job.set_progress(0.5 - 0.5 * starts_[i] / starts_.back());
            job.tick(size * backward.work());
        }
        total = backward.total();
    }
    if (!(total.mantissa > 0)) return false;

    a_paired_.assign(a.size + 1, 0), b_paired_.assign(b.size + 1, 0), strained_.clear();
    SumSweep<Number> forward(model, a, b, spans_, false, loops);
    for (Index i = 0; i <= a.size; ++i) {
        forward.advance();
        const auto [unit, after_sum] = units_and_sums[i];
        const Extended both_units = forward.unit() * unit / total;
        if (!(forward.row_sum() > 1e-150 && forward.row_sum() < 1e150)) return false;
        if (kScaled && !(double(both_units * (forward.row_sum() + after_sum)) * kWeightFloor < kMostFromFloor)) {
            return false;
        }
        const Index first = spans_[i].first, size = spans_[i].size();
        const Number factor = i ? Number(both_units * kCertain) : Number(), *const pairs = forward.pairs();
        int32_t* __restrict row = &cells_[starts_[i]], * __restrict columns = &b_paired_[first];
        uint32_t paired = 0, in_margin = 0;
        for (Index x = 0; x < size; ++x) {
            Number after = from_upper_half(row[x]);
            if constexpr (!kScaled) after = Extended(from_upper_half(row[x]), exponents[starts_[i] + x]);
            const double parts = double(pairs[x] * factor * after) + 0.5;
            row[x] = int32_t(parts < kCertain ? parts : kCertain);
            paired += row[x], columns[x] = int32_t(uint32_t(columns[x]) + row[x]);
        }
        for (Index j = first; j < inner[i].first; ++j) in_margin += row[j - first];
        for (Index j = inner[i].last + 1; j < first + size; ++j) in_margin += row[j - first];
        a_paired_[i] = paired;
        if (in_margin > kMostInMargin * kCertain) strained_.push_back(i);
        job.set_progress(0.5 + 0.5 * starts_[i] / starts_.back());
        job.tick(size * forward.work());
    }
    return std::abs(double(forward.total() / total) - 1) < 1e-4;
}

std::vector<double> PairProbabilities::of_columns(Index i, Index j, std::string_view cigar) const {
    const auto paired = [](const std::vector<int32_t>& parts, Index k) {
        return size_t(k) < parts.size() ? parts[k] : 0;
    };
    std::vector<double> columns;
    each_operation(cigar, [&](int64_t length, char kind) {
        const bool down = kind != 'I', right = kind != 'D' && kind != 'N';
        while (length--) {
            i += down, j += right;
            const double parts =
                down && right ? at(i, j) : kCertain - (down ? paired(a_paired_, i) : paired(b_paired_, j));
            columns.push_back(std::max(parts, 0.0) / kCertain);
        }
    });
    return columns;
}

std::vector<std::tuple<Index, Index, double>> PairProbabilities::at_least(double least) const {
    std::vector<std::tuple<Index, Index, double>> pairs;
    for (Index i = 1; i < Index(spans_.size()); ++i) {
        for (Index j = std::max(spans_[i].first, 1); j <= spans_[i].last; ++j) {
            if (const double share = at(i, j) / kCertain; share >= least) pairs.emplace_back(i - 1, j - 1, share);
        }
    }
    return pairs;
}

std::vector<PairProbabilities::Diagonal> PairProbabilities::best_chain(Job& job) const {
    // sums[j] is the best sum within the rows so far and j columns. Past a row's span it is that of the span's end.
    std::vector<int64_t> sums(b_paired_.size());
    Buffer<Move> moves(starts_.back());
    for (Index i = 1; i < Index(spans_.size()); ++i) {
        const Index first = spans_[i].first, size = spans_[i].size(), known = spans_[i - 1].last;
        std::fill(sums.begin() + known + 1, sums.begin() + first + size, sums[known]);
        const int32_t* const row = &cells_[starts_[i]];
        Move* const move = &moves[starts_[i]];
        int64_t *const sum = &sums[first], diagonal = first ? sum[-1] : 0, left = diagonal;
        for (Index x = 0; x < size; ++x) {
            const int64_t parts = row[x], paired = diagonal + parts, above = sum[x];
            const int gap = 1 + (above < left);
            left = std::max(left, std::max(paired, above));
            move[x] = Move(gap * !((parts > 0) & (paired + std::min(kTiedParts, parts >> 10) >= left)));
            diagonal = above, sum[x] = left;
        }
        job.tick(2 * size);
    }
    std::vector<Diagonal> chain;
    for (Index i = Index(spans_.size()) - 1, j = spans_.back().last; i > 0 && j > 0;) {
        j = std::min(j, spans_[i].last);
        const Move move = j < spans_[i].first ? Move::Delete : moves[starts_[i] + (j - spans_[i].first)];
        if (move == Move::Pair) {
            const bool joins = !chain.empty() && std::get<0>(chain.back()) == i && std::get<1>(chain.back()) == j;
            if (!joins) chain.emplace_back();
            chain.back() = {i - 1, j - 1, std::get<2>(chain.back()) + 1};
        }
        i -= move != Move::Insert, j -= move != Move::Delete;
    }
    std::reverse(chain.begin(), chain.end());
    return chain;
}

}  // namespace align
