#include "engines/batch/piece_lanes.hpp"

namespace align {
namespace {

constexpr Score kDearestLaneColumn = 1 << 13;
constexpr size_t kMostPieceBytes = 64 << 20;
constexpr int kMostWideLanes = 32;

}  // namespace

PieceLanes::PieceLanes(const AffineModel& model, Sequence shared, bool transposed, const Job& job)
    : model_(model),
      shared_(shared),
      ends_(transposed ? model.ends.transposed() : model.ends),
      lanes_(model.kernels->vector_bytes / 2),
      pieces_(int(model.pieces.size() + 1) / 2 * 2) {
    for (int row = 0; row < kCodes; ++row) {
        for (int lane = 0; lane < kCodes; ++lane) {
            const Score given = transposed ? model.matrix[lane][row] : model.matrix[row][lane];
            const Score score = std::max(row, lane) == kPadding ? 0 : std::max(given, -kDearestLaneColumn);
            gain_ = std::max(gain_, score), loss_ = std::max(loss_, -score);
            low_[row * kCodes + lane] = int8_t(score), high_[row * kCodes + lane] = int8_t(score >> 8);
        }
    }
    for (int p = 0; p < std::min(pieces_, kMostLanePieces); ++p) {
        const Piece piece = model.pieces[std::min<size_t>(p, model.pieces.size() - 1)];
        firsts_[p] = int16_t(piece.cost(1)), extends_[p] = int16_t(piece.extend);
        loss_ = std::max({loss_, piece.cost(1), piece.extend});
    }
    const size_t items = size_t(shared.size) * (1 + pieces_) * lanes_;
    usable_ = pieces_ <= kMostLanePieces && std::max(gain_, loss_) <= kDearestLaneColumn && !model.strict() &&
              shared.size > 0 && items * sizeof(int16_t) <= std::min(kMostPieceBytes, job.memory / 2);
    if (usable_) state_ = Buffer<int16_t>(items);
}

std::vector<Score> PieceLanes::ceilings(const std::vector<Sequence>& others, Job& job) {
    std::vector<Score> found(others.size(), kUnbounded);
    for (size_t first = 0; usable_ && first < others.size(); first += lanes_) {
        run({&others[first], Index(std::min<size_t>(lanes_, others.size() - first))}, &found[first], job);
    }
    return found;
}

// A score that would fall out of a lane is raised, which leaves it a bound. One that might rise out of it is given up.
void PieceLanes::run(Items<const Sequence> others, Score* ceilings, Job& job) {
    Index longest = 0;
    for (const Sequence other : others) longest = std::max(longest, other.size);
    const Score depth = ends_.local ? 0 : model_.gap(shared_.size) + model_.gap(longest);
    const Score floor = INT16_MIN + loss_, zero = std::min<Score>(floor + depth, 0), limit = INT16_MAX - gain_;
    const auto border = [&](Index position, bool free) {
        return int16_t(free || ends_.local ? zero : std::max(zero - model_.gap(position), floor));
    };
    const size_t per_row = (1 + pieces_) * lanes_;
    for (Index i = 0; i < shared_.size; ++i) std::fill_n(&state_[i * per_row], per_row, border(i + 1, ends_.a_start));

    constexpr int kMost = kPieceColumns * kMostWideLanes;
    int16_t letters[kMost] = {}, peaks[kMost], bottoms[kMost];
    PieceStep step{shared_.codes, shared_.size, letters_of(shared_), letters, low_,          high_, pieces_,
                   firsts_,       extends_,     int16_t(floor),      {},      state_.data(), peaks, bottoms};
    const bool anywhere = model_.ends.stop_anywhere();
    std::vector<Score> highest(others.size, zero), along_bottom(others.size, border(shared_.size, ends_.a_start));
    for (Index column = 0, running = 1; running; column += kPieceColumns) {
        for (int c = 0; c <= kPieceColumns; ++c) step.border[c] = border(column + c, ends_.b_start);
        for (int c = 0; c < kPieceColumns; ++c) {
            for (Index lane = 0; lane < others.size; ++lane) {
                const Sequence other = others[lane];
                letters[c * lanes_ + lane] = int16_t(0x101 * (column + c < other.size ? other[column + c] : kPadding));
            }
        }
        model_.kernels->screen_kernels->advance_pieces(step);
        job.tick(shared_.size * per_row / 8 + 100);

        running = 0;
        for (Index lane = 0; lane < others.size; ++lane) {
            for (Index c = 0, left = others[lane].size - column; c < std::min(left, kPieceColumns); ++c) {
                const Score peak = peaks[c * lanes_ + lane], bottom = bottoms[c * lanes_ + lane];
                highest[lane] = std::max(highest[lane], peak);
                along_bottom[lane] = std::max(along_bottom[lane], bottom);
                if (c + 1 < left || highest[lane] > limit) continue;
                const Score last = std::max(ends_.a_end ? peak : bottom, ends_.b_end ? along_bottom[lane] : bottom);
                ceilings[lane] = (anywhere ? highest[lane] : last) - zero;
            }
            running += others[lane].size > column + kPieceColumns && highest[lane] <= limit;
        }
    }
}

}  // namespace align
