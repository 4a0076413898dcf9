// The bands of band.hpp in 8-bit lanes.
#include "simd/band.hpp"
#include "core/buffer.hpp"
#include "engines/batch/band_rounds.hpp"

namespace align {
namespace {

constexpr uint8_t kNoA = 254, kNoB = 255;

// Counts the places at which two runs of codes differ, eight at a time.
Index count_mismatches(const uint8_t* a, const uint8_t* b, Index size) {
    constexpr uint64_t kOnes = 0x0101010101010101;
    const auto differing = [&](Index k) {
        return ((eight_letters(a + k) ^ eight_letters(b + k)) + (kCodes - 1) * kOnes) / kCodes & kOnes;
    };
    Index count = 0, k = 0;
    for (; k + 8 <= size; k += 8) count += differing(k) * kOnes >> 56;
    if (k && k < size) return count + Index((differing(size - 8) >> 8 * (k + 8 - size)) * kOnes >> 56);
    for (; k < size; ++k) count += a[k] != b[k];
    return count;
}

class PenaltyBandAligner final : public BandRounds {
public:
    PenaltyBandAligner(const BandCosts& costs, const InstructionSet& kernels, double alone, Job& job, double& cells)
        : BandRounds(shape_of(costs.ends, kernels.vector_bytes, alone), job, cells),
          costs_(costs),
          kernel_(kernels.sweep_band),
          gapless_(costs.within(1)) {
        // Between equal lengths, the cost of leaving the main diagonal is the same whatever they are.
        while (most_gapless_ < 2 * gapless_.gap(1) && costs.width_for(most_gapless_ + 1, 1, 1) == 1) ++most_gapless_;
    }

    // Aligns a pair without a table, if its mismatches are so few that no gap can pay. Returns whether it did.
    bool without_gaps(const BandedPair& pair) {
        const Sequence a = pair.a, b = pair.b;
        if (a.size != b.size) return false;
        const Score penalty = count_mismatches(a.codes, b.codes, a.size) * gapless_.mismatch;
        if (penalty > most_gapless_) return false;
        pair.path->emplace(gapless_.score(penalty, a, b), a.size, b.size).prepend(Move::Pair, a.size);
        return true;
    }

private:
    // With free ends, a slot must fit in a byte.
    static Shape shape_of(Ends ends, size_t bytes, double alone) {
        return {bytes, bytes, bytes, ends.any_free() ? INT8_MAX : INT32_MAX, ends.b_start || ends.b_end ? 20 : 10,
                alone};
    }

    void fill(const PendingPair* entries, size_t count, Index rows, Index width) override {
        const Penalties penalties = penalties_ = costs_.within(width);
        period_bits_ = penalties.mismatch + penalties.gap(1) > 12 ? 3 : 4;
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
        const PenaltyBandSweep sweep{rows,
                                     width,
                                     int8_t(penalties.mismatch),
                                     int8_t(penalties.gap(1)),
                                     int8_t(penalties.extend),
                                     period_bits_,
                                     a,
                                     b,
                                     letters_.reserve(lanes_ * (a_pitch + b_pitch)),
                                     cells,
                                     working_.reserve(lanes_ * (2 * width + 1)),
                                     lifts_.reserve(lanes_ * (rows / 8 + 1)),
                                     int8_t(costs_.overhang()),
                                     costs_.ends.a_start ? origins : nullptr};
        kernel_({&sweep, nullptr});
    }

    Index read(const BandedPair& pair, size_t lane, Index width) override {
        const Penalties penalties = penalties_;
        const int period_bits = period_bits_;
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
        if (path && true_score(*path, a, b) == path->score) *pair.path = std::move(path);
        return needed;
    }

    Score true_score(const Path& path, Sequence a, Sequence b) const {
        const Score match = costs_.matrix[0][0], loss = match - costs_.matrix[0][1];
        Score total = 0;
        path.each_run([&](Run run, Index i, Index j) {
            total += run.move == Move::Pair
                         ? match * run.length - loss * count_mismatches(a.codes + i, b.codes + j, run.length)
                         : -costs_.gap(run.length);
            total = std::max(total, kUnreachable);
        });
        return total;
    }

    const BandCosts& costs_;
    void (*const kernel_)(const DiagonalBandSweep&);
    const Penalties gapless_;
    Score most_gapless_ = -1;
    Penalties penalties_{};
    int period_bits_ = 0;
    Buffer<uint8_t> padded_;
    Buffer<int8_t> letters_, working_, lifts_;
    static inline thread_local Buffer<int8_t> table_;  // kept, since fresh pages would cost more than filling them
    Buffer<Index> lifted_;  // for each period of one lane, what a cell with no penalty would hold
};

}  // namespace

void align_in_bands(const BandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells) {
    PenaltyBandAligner aligner(costs, kernels, alone, job, cells);
    for (const BandedPair& pair : pairs) {
        if (aligner.without_gaps(pair)) {
            cells += pair.a.size;
        } else {
            aligner.add(pair);
        }
    }
    aligner.run();
}

}  // namespace align
