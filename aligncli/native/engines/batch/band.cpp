#include "engines/batch/band.hpp"

#include "core/buffer.hpp"
#include "simd/band.hpp"

namespace align {
namespace {

constexpr int kMostLanes = 64, kRounds = 4;
constexpr size_t kMostCells = 1 << 18;  // for each lane; larger tables leave the caches
constexpr Index kGrowth = 4;            // a path that left its band overstates the width that it needs
constexpr double kCycles = 7, kStripCycles = 8, kStripSetUp = 20'000;  // for a vector of cells, and for a pair
constexpr uint8_t kNoA = 254, kNoB = 255;

struct PendingPair {
    const BandedPair* pair;
    Index width;  // the narrowest band that is worth trying
    uint64_t order;

    PendingPair(const BandedPair& given, Index least_width)
        : pair(&given), width(least_width), order(uint64_t(width / 8) << 32 | uint32_t(given.a.size)) {}
};

class DiagonalBandAligner {
public:
    DiagonalBandAligner(const BandCosts& costs, const InstructionSet& kernels, double alone, Job& job, double& cells)
        : costs_(costs),
          kernel_(kernels.sweep_band),
          lanes_(kernels.vector_bytes),
          most_cells_(std::min(kMostCells, job.memory / (4 * lanes_))),
          alone_(alone),
          job_(job),
          cells_(cells) {}

    void align(const std::vector<BandedPair>& pairs) {
        std::vector<PendingPair> entries;
        for (const BandedPair& pair : pairs) {
            if (!without_gaps(pair)) wait(entries, pair, std::abs(pair.a.size - pair.b.size) + 3);
        }
        for (int round = 0; round < kRounds && !entries.empty(); ++round) {
            std::sort(entries.begin(), entries.end(),
                      [](const PendingPair& x, const PendingPair& y) { return x.order > y.order; });
            run_round(entries, round == 0);
            entries = std::move(waiting_);
            waiting_.clear();
        }
    }

private:
    bool fits(Index rows, Index width) const {
        return size_t(rows + 1) * width <= most_cells_ &&
               (width <= INT8_MAX || !costs_.ends.any_free());  // a slot is a byte
    }

    void wait(std::vector<PendingPair>& queue, const BandedPair& pair, Index width) const {
        if (fits(pair.a.size, width)) queue.emplace_back(pair, width);
    }

    // Aligns a pair without a table, if its mismatches are so few that no gap can pay. Returns whether it did.
    bool without_gaps(const BandedPair& pair) {
        const Sequence a = pair.a, b = pair.b;
        if (a.size != b.size) return false;
        uint16_t mismatches = 0;
        for (Index i = 0; i < a.size; ++i) mismatches += a[i] != b[i];
        const Penalties penalties = costs_.within(1);
        const Score penalty = mismatches * penalties.mismatch;
        if (penalty > 2 * penalties.gap(1) || costs_.width_for(penalty, a.size, b.size) > 1) return false;
        pair.path->emplace(penalties.score(penalty, a, b), a.size, b.size).prepend(Move::Pair, a.size);
        cells_ += a.size;
        return true;
    }

    // Tries each pair once. With `guesses`, nothing is known of a pair yet, so it gets the width that served most
    // before it.
    void run_round(const std::vector<PendingPair>& entries, bool guesses) {
        Index guess = guesses ? (costs_.ends.b_start || costs_.ends.b_end ? 20 : 10) + entries[0].pair->a.size / 64 : 0;
        size_t pause = 0;
        for (size_t first = 0; first < entries.size();) {
            Index rows = 0, width = 0;
            double apart = 0;
            size_t count = 0;
            for (; count < lanes_ && first + count < entries.size(); ++count) {
                const PendingPair& entry = entries[first + count];
                const Index size = entry.pair->a.size, wider = std::max(width, entry.width);
                if (!fits(std::max(rows, size), wider)) break;
                rows = std::max(rows, size), width = wider;
                apart += alone_ * (kStripSetUp + kStripCycles * size * entry.pair->b.size / lanes_);
            }
            if (fits(rows, guess)) width = std::max(width, guess);
            if (2 * kCycles * rows * width > apart * (guesses ? 1 : 2)) {
                ++first;
                continue;
            }
            std::vector<Index> needs = run_batch(&entries[first], count, rows, width);
            first += count;
            if (!guesses) continue;

            // Where no pair is close enough for a band, ever fewer are tried.
            pause = needs.empty() ? 2 * pause + lanes_ : 0;
            first += pause;
            const auto usual = needs.begin() + needs.size() * 7 / 8;
            std::nth_element(needs.begin(), usual, needs.end());
            if (needs.size() > count / 2) guess = std::min(*usual, kGrowth * width);
        }
    }

    static Index first_diagonal(const BandedPair& pair, Index width) {
        const Index corner = pair.b.size - pair.a.size;
        return std::min(corner, 0) - (width - 1 - std::abs(corner)) / 2;
    }

    // Runs one vector of pairs, and returns the widths that they need, leaving out those that are too wide.
    std::vector<Index> run_batch(const PendingPair* entries, size_t count, Index rows, Index width) {
        const Penalties penalties = costs_.within(width);
        const int period_bits = penalties.mismatch + penalties.gap(1) > 12 ? 3 : 4;
        const size_t a_pitch = rows + 16, b_pitch = rows + width + 16;
        uint8_t* const padded = padded_.reserve(lanes_ * (a_pitch + b_pitch));
        int8_t* const cells = table_.reserve(lanes_ * (rows + 1) * width);
        std::memset(padded, kNoA, lanes_ * a_pitch);
        std::memset(padded + lanes_ * a_pitch, kNoB, lanes_ * b_pitch);
        std::memset(cells, INT8_MIN, lanes_ * width);

        const void *a[kMostLanes], *b[kMostLanes];
        alignas(kMostLanes) int8_t origins[kMostLanes] = {};
        const auto top = [&](Index j) { return costs_.ends.b_start || !j ? costs_.overhang() * j : penalties.gap(j); };
        for (size_t lane = 0; lane < lanes_; ++lane) {
            uint8_t *const own = padded + lane * a_pitch, *const other = padded + lanes_ * a_pitch + lane * b_pitch;
            a[lane] = own, b[lane] = other;
            if (lane >= count) continue;
            const BandedPair& pair = *entries[lane].pair;
            const Index origin = -first_diagonal(pair, width);
            std::memcpy(own, pair.a.codes, pair.a.size);
            std::memcpy(other + origin, pair.b.codes, pair.b.size);
            origins[lane] = int8_t(origin);
            for (Index j = 0; origin + j < width && top(j) < 255; ++j) {
                cells[(origin + j) * lanes_ + lane] = int8_t(INT8_MAX - top(j));
            }
        }
        kernel_({rows, width, int8_t(penalties.mismatch), int8_t(penalties.gap(1)), int8_t(penalties.extend),
                 period_bits, a, b, letters_.reserve(lanes_ * (a_pitch + b_pitch)), cells,
                 working_.reserve(lanes_ * (2 * width + 1)), lifts_.reserve(lanes_ * (rows / 8 + 1)),
                 int8_t(costs_.overhang()), costs_.ends.a_start ? origins : nullptr});
        job_.tick(size_t(rows) * width * 4);

        std::vector<Index> needs;
        for (size_t lane = 0; lane < count; ++lane) {
            const BandedPair& pair = *entries[lane].pair;
            const Index needed = read_lane(pair, lane, width, penalties, period_bits);
            if (needed > width) wait(waiting_, pair, std::min(needed, kGrowth * width));
            if (fits(pair.a.size, needed)) needs.push_back(needed);
            cells_ += double(pair.a.size) * std::min(width, pair.b.size);
        }
        return needs;
    }

    // Returns the width that would prove the lane's penalty. If this one does, the pair may get its path.
    Index read_lane(const BandedPair& pair, size_t lane, Index width, Penalties penalties, int period_bits) {
        const Sequence a = pair.a, b = pair.b;
        const Index periods = ((a.size - 1) >> period_bits) + 1, first = first_diagonal(pair, width);
        Index* const lifted = lifted_.reserve(periods);
        lifted[0] = INT8_MAX;
        for (Index p = 1; p < periods; ++p) lifted[p] = lifted[p - 1] + lifts_[(p - 1) * lanes_ + lane];

        const int8_t* const cells = table_.data() + lane;
        const size_t lanes = lanes_;
        const auto penalty_at = [=](Index i, Index slot) -> Score {
            return lifted[std::max(i - 1, 0) >> period_bits] - cells[(size_t(i) * width + slot) * lanes];
        };

        // Of equal ends, take the one that uses the fewest letters of A, and then of B.
        const Index corner = b.size - a.size - first;
        Score penalty = INT64_MAX;
        Index a_end = 0, b_end = 0;
        const auto offer = [&](Index i, Index j) {
            const Score total = penalty_at(i, j - i - first) + costs_.overhang() * (a.size - i + b.size - j);
            if (total < penalty) penalty = total, a_end = i, b_end = j;
        };
        for (Index k = costs_.ends.a_end ? std::min(width - 1 - corner, a.size) : 0; k > 0; --k)
            offer(a.size - k, b.size);
        for (Index k = costs_.ends.b_end ? std::min(corner, b.size) : 0; k >= 0; --k) offer(a.size, b.size - k);
        const Index needed = costs_.width_for(penalty, a.size, b.size);
        if (needed > width) return needed;

        const auto within = [=](Score most, Index i, Index j) {
            const Index slot = j - i - first;
            return slot >= 0 && slot < width && penalty_at(i, slot) <= most;
        };
        std::optional<Path> path =
            trace_penalties({a.codes, a_end}, {b.codes, b_end}, penalties, penalty_at(a_end, b_end - a_end - first),
                            width - 1, within, costs_.ends);
        // No alignment scores more than the lane says, so one that is truly worth that much is optimal.
        if (path && price(costs_, *path, a, b) == path->score) *pair.path = std::move(path);
        return needed;
    }

    const BandCosts& costs_;
    void (*const kernel_)(const DiagonalBandSweep&);
    const size_t lanes_, most_cells_;
    const double alone_;
    Job& job_;
    double& cells_;
    std::vector<PendingPair> waiting_;  // for the next round
    Buffer<uint8_t> padded_;
    Buffer<int8_t> letters_, working_, lifts_;
    static inline thread_local Buffer<int8_t> table_;  // kept, since fresh pages would cost more than filling them
    Buffer<Index> lifted_;  // for each period of one lane, what a cell with no penalty would hold
};

}  // namespace

void align_in_bands(const BandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells) {
    DiagonalBandAligner(costs, kernels, alone, job, cells).align(pairs);
}

}  // namespace align
