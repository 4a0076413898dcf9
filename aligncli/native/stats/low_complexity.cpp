#include "stats/low_complexity.hpp"

#include <cmath>

#include "core/path.hpp"

namespace align {
namespace {

// A state counts a letter among `copies` earlier ones, mixed with `prior` letters of the usual composition.
struct Family {
    int shortest_period, longest_period, copies;
    double prior;
};

constexpr Family kFamilies[] = {
    {1, 12, 2, 0.1},   // nearly perfect repeats, which may shift their phase
    {13, 20, 1, 0.1},  // one copy only, as two would reach the period of a domain, such as a zinc finger
    {1, 10, 6, 0.7},   // imperfect ones, and collagen
    {1, 7, 16, 6},     // loose ones, such as coiled coils
    {1, 1, 48, 12},    // a biased composition
};
constexpr int kMemory = 64;   // letters
constexpr int kPeriodic = 1;  // this bit of a predictability tells a period from a mere bias
constexpr int kEntryCost = 12 * RepeatModel::kUnitsPerNat;  // so that ordinary sequences have no repeat at all

// Where each letter stood among the last 64.
class History {
public:
    // Notes the letter at `position`. Bit d - 1 of the result says that it also stood d letters before.
    uint64_t add(uint8_t code, size_t position) {
        const size_t age = position - last_[code];
        const uint64_t before = age && age <= kMemory ? places_[code] << (age - 1) : 0;
        places_[code] = before << 1 | 1;
        last_[code] = position;
        return before;
    }

private:
    uint64_t places_[kCodes] = {};
    size_t last_[kCodes] = {};
};

}  // namespace

RepeatModel::RepeatModel(const std::vector<double>& usual) : counts_(kMemory / 8 * 256) {
    for (const Family& family : kFamilies) {
        for (int period = family.shortest_period; period <= family.longest_period; ++period) {
            const int copies = std::min(family.copies, kMemory / period);
            const size_t state = offsets_.size();
            ensure(state < kStates, "the model of repeats has too many states");
            for (int copy = 1; copy <= copies; ++copy) {
                const int bit = copy * period - 1;
                for (int value = 0; value < 256; ++value) {
                    counts_[bit / 8 * 256 + value].parts[state / 16][state % 16] += value >> bit % 8 & 1;
                }
            }
            periodic_.push_back(period > 1 || family.prior < 1);
            offsets_.push_back(gains_[0].size());
            for (size_t code = 0; code < kCodes; ++code) {
                const double share = code < usual.size() ? usual[code] : 0;
                for (int count = 0; count <= copies; ++count) {
                    const double odds = share > 0 ? (count / share + family.prior) / (copies + family.prior) : 1;
                    gains_[code].push_back(int16_t(std::lround(kUnitsPerNat * std::log(odds))));
                }
            }
        }
    }
}

inline RepeatModel::StateCounts RepeatModel::count(uint64_t places) const {
    StateCounts sum{};
#pragma GCC unroll 8
    for (int byte = 0; byte < kMemory / 8; ++byte) {
        const StateCounts& own = counts_[byte * 256 + (places >> 8 * byte & 0xff)];
        static_assert(kStates == 3 * sizeof(Counts));
        sum.parts[0] += own.parts[0], sum.parts[1] += own.parts[1], sum.parts[2] += own.parts[2];
    }
    return sum;
}

std::vector<uint8_t> RepeatModel::predictability(Sequence codes) const {
    // Reading both ways covers a repeat's first unit too, and gives both strands the same figures.
    std::vector<uint8_t> highest(codes.size);
    scan(codes, false, highest);
    scan(codes, true, highest);
    return highest;
}

void RepeatModel::scan(Sequence codes, bool backwards, std::vector<uint8_t>& highest) const {
    const size_t size = codes.size, states = offsets_.size();
    const auto place = [&](size_t k) { return backwards ? size - 1 - k : k; };

    // A repeat ends at no cost. So each state's score is kept relative to the best path, which is then 0.
    struct Repeat {
        size_t start, end, state;
    };
    std::vector<Repeat> ends;  // wherever the best path is in a repeat, its last segment
    int16_t scores[kStates], gains[kStates] = {}, lead = 0;
    Index starts[kStates] = {};
    std::fill_n(scores, kStates, -kEntryCost);
    History history;
    for (size_t k = 0; k < size; ++k) {
        const uint8_t code = codes[place(k)];
        const StateCounts counts = count(history.add(code, k));
        const int16_t* const own = gains_[code].data();
#pragma GCC unroll 8
        for (size_t state = 0; state < states; ++state) gains[state] = own[offsets_[state] + counts[state]];
        int16_t best = 0;
        for (size_t state = 0; state < kStates; ++state) {  // without branches, so that it runs in vectors
            const int16_t stayed = scores[state] - lead, kept = -(stayed > -kEntryCost);
            const int16_t score = ((stayed & kept) | (-kEntryCost & ~kept)) + gains[state];
            starts[state] = (starts[state] & kept) | (Index(k) & ~kept);
            scores[state] = score;
            best = score > best ? score : best;
        }
        if ((lead = best) > 0) {
            const size_t state = std::find(scores, scores + states, best) - scores;
            ends.push_back({size_t(starts[state]), k + 1, state});
        }
    }

    size_t reached = size;
    for (auto segment = ends.rbegin(); segment != ends.rend(); ++segment) {
        if (segment->end > reached) continue;
        reached = segment->start;
        History again;
        for (size_t k = reached - std::min<size_t>(reached, kMemory); k < segment->end; ++k) {
            const uint8_t code = codes[place(k)];
            const int seen = count(again.add(code, k))[segment->state];
            const int own = std::clamp<int>(gains_[code][offsets_[segment->state] + seen], 2, UINT8_MAX);
            const int units = (own & ~kPeriodic) | (periodic_[segment->state] ? kPeriodic : 0);
            if (k >= reached && units > highest[place(k)]) highest[place(k)] = uint8_t(units);
        }
    }
}

StretchScorer::StretchScorer(std::vector<std::vector<double>> scores, double per_nat)
    : scores_(std::move(scores)), per_unit_(per_nat / RepeatModel::kUnitsPerNat) {}

double StretchScorer::best(std::string_view cigar, PredictedLetters a, PredictedLetters b,
                           const std::vector<double>& gaps) const {
    double sum = 0, best = 0;
    size_t i = 0, j = 0, gap = 0;
    each_operation(cigar, [&](size_t size, char kind) {
        if (kind == 'I' || kind == 'D' || kind == 'N') {
            (kind == 'I' ? j : i) += size;
            sum = std::max(sum + gaps.at(gap++), 0.0);
        } else {
            for (const size_t end = i + size; i < end; ++i, ++j) {
                const double score = scores_.at(uint8_t(a.codes.at(i))).at(uint8_t(b.codes.at(j)));
                // A bias on one side only does not help an ordinary sequence to match. A period on one side is enough,
                // since its partner is often a like repeat that was too short to be found.
                const uint8_t in_a = a.predictability.at(i), in_b = b.predictability.at(j);
                const int units = (in_a && in_b) || ((in_a | in_b) & kPeriodic) ? std::max(in_a, in_b) : 0;
                sum = std::max(sum + std::max(score - per_unit_ * units, std::min(score, 0.0)), 0.0);
                best = std::max(best, sum);
            }
        }
    });
    return best;
}

}  // namespace align
