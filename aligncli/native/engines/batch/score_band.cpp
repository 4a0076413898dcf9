// The bands of band.hpp in 16-bit lanes.
#include "core/buffer.hpp"
#include "engines/batch/band_rounds.hpp"
#include "engines/batch/band_search.hpp"

namespace align {
namespace {

constexpr double kSearchStepsPerLetter = 16, kSearchStepsPerCell = 0.2;  // the latter under an affine cost

class ScoreBandAligner final : public BandRounds {
public:
    ScoreBandAligner(const ScoreBandCosts& costs, const InstructionSet& kernels, double alone, Job& job, double& cells)
        : BandRounds(shape_of(size_t(kernels.vector_bytes), alone), job, cells),
          costs_(costs),
          kernel_(kernels.sweep_band),
          alone_(alone),
          search_(costs) {}

private:
    static Shape shape_of(size_t bytes, double alone) { return {bytes / 2, bytes, 2 * bytes, INT32_MAX, 32, alone}; }

    void fill(const PendingPair* entries, size_t count, Index rows, Index width) override {
        if (width != priced_width_) scores_ = costs_.within(priced_width_ = width);
        const size_t a_pitch = rows + 8, b_pitch = rows + width + 8;
        int16_t* const padded = padded_.reserve(lanes_ * (a_pitch + b_pitch));
        int16_t* const cells = table_.reserve(2 * lanes_ * (rows + 1) * width);
        std::fill_n(padded, lanes_ * (a_pitch + b_pitch), ScoreBandSweep::kNoLetter);
        std::fill_n(cells, 2 * lanes_ * width, scores_.floor);

        const void *a[kMostLanes], *b[kMostLanes];
        Span origins;
        Index reach = 0;
        for (size_t lane = 0; lane < lanes_; ++lane) {
            int16_t *const own = padded + lane * a_pitch, *const other = padded + lanes_ * a_pitch + lane * b_pitch;
            a[lane] = own, b[lane] = other;
            if (lane >= count) continue;
            const BandedPair& pair = *entries[lane].pair;
            const Index origin = -first_diagonal(pair, width);
            const auto letter = [this](uint8_t code) { return costs_.letter(code); };
            std::transform(pair.a.codes, pair.a.codes + pair.a.size, own, letter);
            std::transform(pair.b.codes, pair.b.codes + pair.b.size, other + origin, letter);
            if (origin) other[origin - 1] = ScoreBandSweep::kBorder;
            origins.cover({origin, origin});
            reach = std::max(reach, origin + pair.b.size);
            for (Index j = 0; j <= pair.b.size && origin + j < width; ++j) {
                int16_t* const cell = cells + 2 * (origin + j) * lanes_ + lane;
                cell[0] = cell[lanes_] = costs_.border(Move::Insert)[j];
            }
        }
        const ScoreBandSweep sweep{rows,
                                   width,
                                   scores_,
                                   a,
                                   b,
                                   letters_.reserve(lanes_ * (a_pitch + b_pitch)),
                                   cells,
                                   working_.reserve(scores_.pieces * lanes_ * (width + 1)),
                                   row_best_.reserve(lanes_ * rows),
                                   costs_.border(Move::Delete),
                                   origins.first,
                                   origins.last,
                                   reach};
        kernel_({nullptr, &sweep});
    }

    Index read(const BandedPair& pair, size_t lane, Index width) override {
        const Sequence a = pair.a, b = pair.b;
        const BandLane table{table_.data() + lane, row_best_.data() + lane, ptrdiff_t(lanes_), width,
                             first_diagonal(pair, width)};
        const Score ceiling = search_.open(a, b, table);
        const Score least = pair.needed - kMostTiedSteps * costs_.tolerance;
        Index needed = costs_.width_for(std::max(ceiling, least), a.size, b.size);
        if (needed > width) return needed;
        if (ceiling < least) {
            *pair.score = pair.needed - 1;
            return needed;
        }
        const double cells = double(a.size) * std::min(width, b.size);
        const double steps = kSearchStepsPerLetter * (a.size + b.size) + kSearchStepsPerCell * alone_ * cells;
        std::optional<Path> path = search_.optimum(int64_t(steps));
        if (!path) return needed;
        needed = costs_.width_for(path->score, a.size, b.size);
        if (needed <= width) *pair.path = std::move(path);
        return needed;
    }

    const ScoreBandCosts& costs_;
    void (*const kernel_)(const DiagonalBandSweep&);
    const double alone_;
    BandSearch search_;
    BandScores scores_{};
    Index priced_width_ = 0;
    Buffer<int16_t> padded_, letters_, working_, row_best_;
    static inline thread_local Buffer<int16_t> table_;  // kept, since fresh pages would cost more than filling them
};

}  // namespace

void align_in_bands(const ScoreBandCosts& costs, const InstructionSet& kernels, const std::vector<BandedPair>& pairs,
                    double alone, Job& job, double& cells) {
    ScoreBandAligner aligner(costs, kernels, alone, job, cells);
    for (const BandedPair& pair : pairs) aligner.add(pair);
    aligner.run();
}

}  // namespace align
