#include "batch/lanes.hpp"

#include <cstring>

namespace align {
namespace {

constexpr Index kBlockRows = 32;  // are summed at a time, and so closely is an alignment's end known
constexpr size_t kMostStateBytes = 128 << 20;
constexpr int kMostLanes = 64;
constexpr int kAloneCost = 4;  // of a cell outside the lanes

// How many of the longest would keep the other lanes waiting for longer than they take alone.
size_t outliers(const std::vector<Sequence>& others, int64_t letters, int64_t lanes) {
    size_t count = others.size();
    int64_t least = kAloneCost * letters, alone = 0;
    for (size_t k = 0; k < others.size(); alone += others[k++].size) {
        const int64_t cost = kAloneCost * alone + std::max(lanes * others[k].size, letters - alone);
        if (cost < least) least = cost, count = k;
    }
    return count;
}

}  // namespace

LaneScorer::LaneScorer(const AffineModel& model, Sequence shared, uint32_t others, bool transposed, const Job& job)
    : model_(model),
      shared_(shared),
      ends_(transposed ? model.ends.transposed() : model.ends),
      lanes_(model.kernels->vector_bytes),
      row_codes_(letters_of(shared)) {
    const Piece gap = model.pieces[0];
    const Score lowest = ends_.local ? INT8_MIN : lowest_difference(model), lift = ends_.local ? 0 : 2 * gap.extend;
    Score loss = 0;
    std::fill_n(matrix_, sizeof matrix_, int8_t(lowest + lift));
    for (int row = 0; row < kPadding; ++row) {
        for (int lane = 0; (row_codes_ >> row & 1) && lane < kPadding; ++lane) {
            if (!(others >> lane & 1)) continue;
            const Score score = transposed ? model.matrix[lane][row] : model.matrix[row][lane];
            gain_ = std::max(gain_, score);
            loss = std::max(loss, -score);
            matrix_[row * kCodes + lane] = int8_t(std::max(score, lowest) + lift);
        }
    }
    const bool fits =
        ends_.local ? std::max({gain_, loss, gap.cost(1)}) <= INT8_MAX : differences_fit(model, gain_, INT8_MAX);
    const size_t state_bytes = size_t(shared.size) * 2 * lanes_;
    usable_ = fits && model.pieces.size() == 1 && !model.strict() && shared.size > 0 &&
              state_bytes <= std::min(kMostStateBytes, job.memory / 2);
}

std::vector<LaneScore> LaneScorer::score(const std::vector<Sequence>& others, Job& job) {
    std::vector<LaneScore> scores(others.size());
    if (!state_.data()) {
        state_ = Buffer<int8_t>(size_t(2) * lanes_ * shared_.size);
        edge_ = Buffer<int8_t>(2 * lanes_ * kLaneColumns);
    }
    ends_.local ? score_local(others, scores, job) : score_global(prepare(others), others, scores, job);
    return scores;
}

LaneStep LaneScorer::prepare(const std::vector<Sequence>& others) {
    const size_t lanes = lanes_, size = (size_t(others[0].size) + kLaneColumns) * lanes;
    if (letters_.size() < size) letters_ = Buffer<int8_t>(size);
    std::memset(letters_.data(), kPadding, size);
    for (size_t lane = 0; lane < others.size(); ++lane) {
        const Sequence other = others[lane];
        int8_t* const letters = letters_.data() + lane;
        for (Index j = 0; j < other.size; ++j) letters[j * lanes] = int8_t(other[j]);
    }
    return step_over(letters_.data());
}

LaneStep LaneScorer::step_over(const int8_t* letters) const {
    const Piece gap = model_.pieces[0];
    const int8_t first = int8_t(ends_.local ? gap.cost(1) : gap.open), extend = int8_t(gap.extend);
    return {ends_.local, shared_.codes, shared_.size, row_codes_,    letters,     kLaneColumns,
            matrix_,     first,         extend,       state_.data(), edge_.data()};
}

// A lane takes the next sequence as soon as its own has ended or overflowed.
void LaneScorer::score_local(const std::vector<Sequence>& others, std::vector<LaneScore>& scores, Job& job) {
    const int lanes = lanes_;
    int64_t waiting = 0;  // letters
    for (const Sequence other : others) waiting += other.size;
    size_t next = 0;
    for (const size_t skipped = outliers(others, waiting, lanes); next < skipped;) waiting -= others[next++].size;

    alignas(kMostLanes) int8_t letters[kLaneColumns * kMostLanes];
    uint32_t upcoming[kMostLanes];  // a byte for each column, the first lowest
    static_assert(kLaneColumns == sizeof upcoming[0]);
    const uint8_t* places[kMostLanes] = {};
    Index left[kMostLanes] = {};
    LaneScore* results[kMostLanes] = {};
    int8_t *const peaks = edge_.data(), *const fresh = peaks + lanes;
    std::fill_n(state_.data(), state_.size(), INT8_MIN);
    std::fill_n(peaks, lanes, INT8_MIN);

    // The last few are left out if most lanes would idle beside them.
    const auto restart = [&](int lane) {
        if (results[lane] && peaks[lane] != INT8_MAX) results[lane]->score = peaks[lane] - INT8_MIN;
        results[lane] = nullptr, left[lane] = 0;
        for (; next < others.size() && !results[lane]; waiting -= others[next++].size) {
            const Sequence other = others[next];
            const bool few = kAloneCost * waiting < int64_t{lanes} * other.size;
            if (few && kAloneCost * waiting < int64_t{lanes} * (other.size - *std::max_element(left, left + lanes)))
                continue;
            results[lane] = &scores[next], places[lane] = other.codes, left[lane] = other.size, fresh[lane] = -1;
        }
    };
    for (const LaneStep step = step_over(letters);;) {
        std::fill_n(fresh, lanes, 0);
        bool busy = false;
        for (int lane = 0; lane < lanes; ++lane) {
            if (left[lane] <= 0 || peaks[lane] == INT8_MAX) restart(lane);
            const Index count = left[lane];
            const uint8_t* const from = places[lane];
            if (count >= kLaneColumns) {
                std::memcpy(&upcoming[lane], from, kLaneColumns);
                places[lane] += kLaneColumns;
            } else {
                upcoming[lane] = kPadding * 0x01010101;
                if (count > 0) std::memcpy(&upcoming[lane], from, count);
            }
            busy |= count > 0;
            left[lane] = count - kLaneColumns;
        }
        if (!busy) return;
        for (int c = 0; c < kLaneColumns; ++c) {
            for (int lane = 0; lane < lanes; ++lane) letters[c * lanes + lane] = int8_t(upcoming[lane] >> 8 * c);
        }
        model_.kernels->advance_lanes(step);
        job.tick(size_t(shared_.size) * kLaneColumns);
    }
}

// The two fields of a cell in row or column 0, for every lane.
void LaneScorer::fill_border(int8_t* fields, Index position, bool free) const {
    const Piece gap = model_.pieces[0];
    const Score rise = border(position, free) - border(position - 1, free) + gap.extend;
    std::fill_n(fields, lanes_, int8_t(rise));
    std::fill_n(fields + lanes_, lanes_, int8_t(rise - gap.open));
}

void LaneScorer::score_global(LaneStep step, const std::vector<Sequence>& others, std::vector<LaneScore>& scores,
                              Job& job) {
    for (Index i = 0; i < shared_.size; ++i) fill_border(&state_[size_t(i) * 2 * lanes_], i + 1, ends_.a_start);
    std::vector<Score> corner(lanes_, border(shared_.size, ends_.a_start)), along_bottom = corner;
    const Score tilt = model_.pieces[0].extend, slope = model_.slope();

    // Where the shared sequence may overhang, a lane's whole last column is read, so a step stops there.
    size_t running = others.size();
    for (Index column = 0; running > 0; step.letters += step.columns * lanes_) {
        step.columns = std::min(kLaneColumns, others[ends_.a_end ? running - 1 : 0].size - column);
        for (int c = 0; c < step.columns; ++c) fill_border(&edge_[2 * c * lanes_], column + c + 1, ends_.b_start);
        model_.kernels->advance_lanes(step);
        job.tick(size_t(shared_.size) * kLaneColumns);

        for (int c = 0; c < step.columns; ++c) {
            for (size_t lane = 0; lane < running; ++lane) {
                corner[lane] += edge_[2 * c * lanes_ + lane] - tilt;
                along_bottom[lane] = std::max(along_bottom[lane], corner[lane]);
            }
            if (others[running - 1].size > ++column) continue;
            const Column last = ends_.a_end ? read_column(column) : Column{corner, {}};
            for (; running > 0 && others[running - 1].size == column; --running) {
                const size_t lane = running - 1;
                const Score score = std::max(last.best[lane], ends_.b_end ? along_bottom[lane] : kUnreachable);
                scores[lane].score = score;
                if (!ends_.a_start || !ends_.a_end || ends_.b_start || ends_.b_end || slope == 0) continue;
                const Score longest = column + (gain_ * column - score) / slope;
                scores[lane].rows = {Index(std::max<Score>(last.block[lane] - longest, 0)),
                                     last.block[lane] + kBlockRows};
            }
        }
    }
}

LaneScorer::Column LaneScorer::read_column(Index column) const {
    std::vector<Score> above(lanes_, border(column, ends_.b_start));
    Column last{above, std::vector<Index>(lanes_)};
    std::vector<int16_t> sums(lanes_), highest(lanes_);
    for (Index top = 0; top < shared_.size; top += kBlockRows) {
        model_.kernels->sum_lane_rows(&state_[size_t(top) * 2 * lanes_], std::min(kBlockRows, shared_.size - top),
                                      int8_t(model_.pieces[0].extend), sums.data(), highest.data());
        for (int lane = 0; lane < lanes_; ++lane) {
            if (above[lane] + highest[lane] > last.best[lane])
                last.best[lane] = above[lane] + highest[lane], last.block[lane] = top;
            above[lane] += sums[lane];
        }
    }
    return last;
}

}  // namespace align
