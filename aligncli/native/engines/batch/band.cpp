// The bands of band.hpp in 8-bit lanes.
#include "simd/band.hpp"
#include "core/buffer.hpp"
#include "engines/batch/band_rounds.hpp"

namespace align {
namespace {

constexpr uint8_t kNoA = 254, kNoB = 255;

class PenaltyBandAligner final : public BandRounds {
public:
    PenaltyBandAligner(const BandCosts& costs, const InstructionSet& kernels, double alone, Job& job, double& cells)
        : BandRounds(shape_of(costs.ends, kernels.vector_bytes, alone), job, cells),
          costs_(costs),
          kernel_(kernels.sweep_band) {}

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
        if (path && price(costs_, *path, a, b) == path->score) *pair.path = std::move(path);
        return needed;
    }

    const BandCosts& costs_;
    void (*const kernel_)(const DiagonalBandSweep&);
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
