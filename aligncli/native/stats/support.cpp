#include "stats/support.hpp"

#include <cmath>

#include "core/path.hpp"

namespace align {
namespace {

constexpr float kPseudocount = 10;  // of each base, so that a short B has a composition near the even one
constexpr double kCertain = 4;      // a stretch whose chance is below e^-4 is taken to be related
constexpr int kFixedPoint = 1 << 10;

// A run of matches, one pair of letters that differ, or a gap.
struct ColumnRun {
    enum Kind : uint8_t { kMatches, kPair, kGap } kind;
    uint8_t a, b;  // the codes of a pair
    Index columns;
    Index known;  // the matches that carry information
    float value;  // the part of its evidence that is the same under every model
};

double log_odds_of(const ColumnRun& step, const DivergenceModel& model) {
    if (step.kind == ColumnRun::kPair) return model.pairs[step.a][step.b];
    return step.value + (step.kind == ColumnRun::kGap ? model.gap : step.known * model.match);
}

// Returns the information of a match of each code, in fixed point, so that summing a run takes only additions.
std::array<int32_t, kCodes> information_for(const Evidence& evidence, Sequence b) {
    std::array<int32_t, kCodes> information;
    for (int code = 0; code < kCodes; ++code) information[code] = int32_t(evidence.information[code] * kFixedPoint);
    if (!evidence.nucleotides) return information;
    Index a_count = 0, c_count = 0, g_count = 0, t_count = 0;
    for (Index j = 0; j < b.size; ++j) {
        a_count += b[j] == 0, c_count += b[j] == 1, g_count += b[j] == 2, t_count += b[j] == 3;
    }
    const float total = a_count + c_count + g_count + t_count + 4 * kPseudocount;
    int code = 0;
    for (const Index count : {a_count, c_count, g_count, t_count}) {
        information[code++] = int32_t(std::log(total / (count + kPseudocount)) * kFixedPoint);
    }
    return information;
}

void read_steps(const Evidence& evidence, const Columns& columns, std::vector<ColumnRun>& steps) {
    const std::array<int32_t, kCodes> information = information_for(evidence, columns.b);
    Index i = 0, j = 0;
    each_operation(columns.cigar, [&](Index size, char symbol) {
        const bool in_a = symbol != 'I', in_b = symbol != 'D' && symbol != 'N';
        ensure(i + size * in_a <= columns.a.size && j + size * in_b <= columns.b.size, "a CIGAR outruns its letters");
        const uint8_t *const a = columns.a.codes + i, *const b = columns.b.codes + j;
        if (!in_a || !in_b) {  // a gap has length k with probability 1 / (k (k + 1))
            steps.push_back({ColumnRun::kGap, 0, 0, size, 0, -std::log(float(size) * (size + 1.f))});
        } else if (symbol == '=') {
            int64_t sum = 0;
            Index known = 0;
            for (Index k = 0; k < size; ++k) {
                const int32_t own = std::min(information[a[k]], information[b[k]]);
                sum += own, known += own > 0;
            }
            steps.push_back({ColumnRun::kMatches, 0, 0, size, known, float(sum) / kFixedPoint});
        } else {
            for (Index k = 0; k < size; ++k) steps.push_back({ColumnRun::kPair, a[k], b[k], 1, 0, 0});
        }
        i += size * in_a, j += size * in_b;
    });
}

// The steps [first, last) that have the most evidence, and the most that any prefix of all the steps has.
struct ScoredRange {
    double evidence = -INFINITY, of_prefix = -INFINITY;
    const ColumnRun *first = nullptr, *last = nullptr;
};

ScoredRange best_stretch(const ColumnRun* first, const ColumnRun* last, const DivergenceModel& model) {
    ScoredRange best;
    double sum = 0, lowest = 0;
    const ColumnRun* start = first;
    for (const ColumnRun* step = first; step != last; ++step) {
        sum += log_odds_of(*step, model);
        best.of_prefix = std::max(best.of_prefix, sum);
        if (sum - lowest > best.evidence) best.evidence = sum - lowest, best.first = start, best.last = step + 1;
        if (sum < lowest) lowest = sum, start = step + 1;
    }
    return best;
}

// Counts the columns to cut from one end. The walk inwards stops at the first stretch that is surely related, so an
// unrelated stretch further in is never taken for part of the end.
template <class Iterator>
Index unrelated_end(Iterator step, Iterator stop, const DivergenceModel& model, double tolerance, double certain) {
    double sum = 0, lowest = INFINITY;
    Index columns = 0, cut = 0;
    for (; step != stop && sum - std::min(lowest, 0.0) < certain; ++step) {
        const double own = log_odds_of(*step, model);
        sum += own, columns += step->columns;
        if (own < 0 && sum < lowest) lowest = sum, cut = columns;
    }
    return lowest < -tolerance ? cut : 0;
}

}  // namespace

Support weigh(const Evidence& evidence, const Columns& columns, double places, double tolerance) {
    thread_local std::vector<ColumnRun> steps;
    steps.clear();
    read_steps(evidence, columns, steps);

    Support support{INFINITY, 0, 0, 0};
    for (const ColumnRun& step : steps) support.column_count += step.columns;
    const ColumnRun *first = steps.data(), *last = first + steps.size();
    for (; first != last && first->kind == ColumnRun::kGap; ++first) support.first += first->columns;
    support.last = support.column_count;
    for (; first != last && last[-1].kind == ColumnRun::kGap; --last) support.last -= last[-1].columns;
    if (first == last) return support;
    if (std::max(columns.a_length, columns.b_length) < evidence.toy_length) {
        support.log_chance = -INFINITY;
        return support;
    }

    // Half of the prior is on alignments that start with B's first letter, and the rest is spread over B.
    const double log_starts = std::log(2 * places * evidence.models.size()), log_b = std::log(columns.b_length);
    const bool starts_b = columns.starts_b && columns.cigar[columns.cigar.find_first_not_of("0123456789")] != 'I';
    const DivergenceModel* fitting = nullptr;
    ScoredRange best;
    for (const DivergenceModel& model : evidence.models) {
        const ScoredRange own = best_stretch(first, last, model);
        const double odds = std::max(own.evidence - log_b, starts_b ? own.of_prefix : -INFINITY);
        support.log_chance = std::min(support.log_chance, log_starts - odds);
        if (own.evidence > best.evidence) best = own, fitting = &model;
    }

    const double certain = log_starts + log_b + kCertain;
    const Index head = unrelated_end(first, best.last, *fitting, tolerance, certain);
    const Index tail =
        unrelated_end(std::reverse_iterator(last), std::reverse_iterator(best.first), *fitting, tolerance, certain);
    if (support.first + head < support.last - tail) support.first += head, support.last -= tail;
    return support;
}

}  // namespace align
