#include "engines/batch/lanes.hpp"

#include <cstring>

#include "engines/batch/feed.hpp"

namespace align {
namespace {

constexpr Index kSummedRows = 32;  // rows are summed so many at a time, which also locates an alignment's end
constexpr size_t kMostStateBytes = 128 << 20;
constexpr int kAloneCost = 4;          // the time of a cell outside the lanes, relative to one inside
constexpr int kUnscreenedCost = 8;     // and relative to a cell of the screen
constexpr size_t kWorthScreening = 4;  // with fewer sequences for each lane, the screen is not tried

}  // namespace

LaneScorer::LaneScorer(const AffineModel& model, Sequence shared, uint32_t others, bool transposed, const Job& job)
    : model_(model),
      shared_(shared),
      ends_(transposed ? model.ends.transposed() : model.ends),
      lanes_(model.kernels->vector_bytes),
      row_codes_(letters_of(shared)) {
    const Piece gap = model.pieces[0];
    const Score lowest = ends_.local ? INT8_MIN : lowest_difference(model), lift = ends_.local ? 0 : 2 * gap.extend;
    std::fill_n(matrix_, sizeof matrix_, int8_t(lowest + lift));
    for (int row = 0; row < kPadding; ++row) {
        for (int lane = 0; (row_codes_ >> row & 1) && lane < kPadding; ++lane) {
            if (!(others >> lane & 1)) continue;
            const Score score = transposed ? model.matrix[lane][row] : model.matrix[row][lane];
            gain_ = std::max(gain_, score);
            loss_ = std::max(loss_, -score);
            matrix_[row * kCodes + lane] = int8_t(std::max(score, lowest) + lift);
        }
    }
    const bool fits =
        ends_.local ? std::max({gain_, loss_, gap.cost(1)}) <= INT8_MAX : differences_fit(model, gain_, INT8_MAX);
    const size_t state_bytes = size_t(shared.size) * 2 * lanes_;
    usable_ = fits && model.pieces.size() == 1 && !model.strict() && shared.size > 0 &&
              state_bytes <= std::min(kMostStateBytes, job.memory / 2);
}

std::vector<LaneScore> LaneScorer::score(const std::vector<Sequence>& others, Score floor, Job& job) {
    std::vector<LaneScore> scores(others.size());
    if (!state_.data()) {
        state_ = Buffer<int8_t>(size_t(2) * lanes_ * shared_.size);
        edge_ = Buffer<int8_t>(2 * lanes_ * kLaneColumns);
    }
    if (ends_.local) screen(others, floor, scores, job);
    ends_.local ? score_local(others, scores, job) : score_global(prepare(others), others, scores, job);
    return scores;
}

LaneStep LaneScorer::prepare(const std::vector<Sequence>& others) {
    const size_t lanes = lanes_, size = (size_t(others[0].size) + kLaneColumns) * lanes;
    std::memset(letters_.reserve(size), kPadding, size);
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

void LaneScorer::score_local(const std::vector<Sequence>& others, std::vector<LaneScore>& scores, Job& job) {
    std::vector<Sequence> open;
    std::vector<LaneScore*> results;
    for (size_t k = 0; k < others.size(); ++k) {
        if (scores[k].score == kUnreachable) open.push_back(others[k]), results.push_back(&scores[k]);
    }
    clear(INT8_MIN);
    static_assert(kLaneColumns == sizeof(uint32_t));
    LaneFeed<uint32_t>{lanes_, INT8_MAX, 0, kAloneCost, edge_.data()}.run(
        open,
        [&](const int8_t* letters) {
            model_.kernels->advance_lanes(step_over(letters));
            job.tick(size_t(shared_.size) * kLaneColumns);
        },
        [&](size_t k, int8_t peak) { results[k]->score = peak - INT8_MIN; });
}

// Gives a score below `floor` to each sequence whose upper bound from simd/screen.hpp stays below it. The kernel's
// numbers have room for a pair and a gap below 0, and for a pair above the limit.
void LaneScorer::screen(const std::vector<Sequence>& others, Score floor, std::vector<LaneScore>& scores, Job& job) {
    const Piece gap = model_.pieces[0];
    const Score zero = INT8_MIN + loss_ + gap.cost(1 + kScreenGroup), full = std::min(zero + floor, INT8_MAX - gain_);
    if (floor <= gain_ || zero >= 0 || others.size() < kWorthScreening * lanes_) return;
    int8_t matrix[kCodes * kCodes];
    for (size_t k = 0; k < sizeof matrix; ++k) matrix[k] = std::max(matrix_[k], int8_t(-loss_));

    static_assert(kScreenColumns == sizeof(uint64_t));
    const LaneFeed<uint64_t> feed{lanes_, int8_t(full), 1, kUnscreenedCost, edge_.data()};
    const auto advance = [&](const int8_t* letters) {
        LaneStep step = step_over(letters);
        step.matrix = matrix;
        model_.kernels->screen_lanes(step, int8_t(zero));
        job.tick(size_t(shared_.size) * kLaneColumns);
    };

    // A trial on one vector of sequences of middling length shows whether the screen pays.
    int64_t half = 0;
    for (const Sequence other : others) half += other.size;
    size_t middle = 0;
    for (half /= 2; half > 0 && middle + lanes_ < others.size();) half -= others[middle++].size;
    const auto trial = others.begin() + middle;
    int dismissed = 0;
    clear(int8_t(zero));
    feed.run({trial, trial + lanes_}, advance,
             [&](size_t k, int8_t) { scores[middle + k].score = floor - 1, ++dismissed; });
    if (3 * dismissed < 2 * lanes_) return;

    std::vector<Sequence> rest(others.begin(), trial);
    rest.insert(rest.end(), trial + lanes_, others.end());
    feed.run(rest, advance, [&](size_t k, int8_t) { scores[k < middle ? k : k + lanes_].score = floor - 1; });
}

void LaneScorer::clear(int8_t zero) {
    std::fill_n(state_.data(), state_.size(), zero);
    std::fill_n(edge_.data(), lanes_, zero);
}

// Sets the two fields of a cell in row 0 or column 0, in every lane.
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
                                     last.block[lane] + kSummedRows};
            }
        }
    }
}

LaneScorer::Column LaneScorer::read_column(Index column) const {
    std::vector<Score> above(lanes_, border(column, ends_.b_start));
    Column last{above, std::vector<Index>(lanes_)};
    std::vector<int16_t> sums(lanes_), highest(lanes_);
    for (Index top = 0; top < shared_.size; top += kSummedRows) {
        model_.kernels->sum_lane_rows(&state_[size_t(top) * 2 * lanes_], std::min(kSummedRows, shared_.size - top),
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
