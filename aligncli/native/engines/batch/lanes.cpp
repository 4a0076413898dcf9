#include "engines/batch/lanes.hpp"

#include <cstring>
#include <numeric>

#include "engines/batch/feed.hpp"
#include "simd/screen.hpp"

namespace align {
namespace {

constexpr Index kSummedRows = 32;  // rows are summed so many at a time, which also locates an alignment's end
constexpr size_t kMostStateBytes = 128 << 20;
constexpr int kAloneCost = 4;          // the time of a cell outside the lanes, relative to one inside
constexpr int kUnscreenedCost = 8;     // and relative to a cell of the screen
constexpr size_t kWorthScreening = 4;  // with fewer sequences for each lane, the screen is not tried
constexpr Score kSteepestTilt = 1;     // under a dearer extension, the tilted screen dismisses too few

}  // namespace

LaneScorer::LaneScorer(const AffineModel& model, Sequence shared, uint32_t others, bool transposed, const Job& job)
    : model_(model),
      shared_(shared),
      ends_(transposed ? model.ends.transposed() : model.ends),
      lanes_(model.kernels->vector_bytes),
      row_codes_(letters_of(shared)),
      edge_(2 * lanes_ * kLaneColumns) {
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
    if (ends_.local) return score_local(others, std::vector<Score>(others.size(), floor), job);
    std::vector<LaneScore> scores(others.size());
    state_.reserve(size_t(2) * lanes_ * shared_.size);
    score_global(prepare(others), others, scores, job);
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

std::vector<LaneScore> LaneScorer::score_local(const std::vector<Sequence>& others, const std::vector<Score>& floors,
                                               Job& job) {
    std::vector<LaneScore> scores(others.size());
    state_.reserve(size_t(2) * lanes_ * (shared_.size + kScreenGroup));
    screen(others, floors, scores, job);

    std::vector<Sequence> open;
    std::vector<LaneScore*> results;
    for (size_t k = 0; k < others.size(); ++k) {
        if (scores[k].score == kUnreachable) open.push_back(others[k]), results.push_back(&scores[k]);
    }
    clear();
    const LaneFeed<kLaneColumns> feed{lanes_, 0, kAloneCost, edge_.data()};
    const LaneStep step = step_over(letters_.reserve(kLaneColumns * lanes_));
    const auto advance = [&](const void* const* letters) {
        feed.transpose(letters, letters_.data());
        model_.kernels->advance_lanes(step);
        job.tick(size_t(shared_.size) * kLaneColumns);
    };
    const auto finish = [&](size_t k, int lane, bool ended) {
        if (ended) results[k]->score = edge_[lane] - INT8_MIN;
    };
    const auto full = [](size_t) { return int8_t{INT8_MAX}; };
    feed.run(open, full, advance, finish);
    return scores;
}

// The tilted screen is quicker, and the level one closer. Trials on one vector of sequences of middling length show
// which pays, if any.
void LaneScorer::screen(const std::vector<Sequence>& others, const std::vector<Score>& floors,
                        std::vector<LaneScore>& scores, Job& job) {
    if (others.size() < kWorthScreening * lanes_) return;
    int64_t half = 0;
    for (const Sequence other : others) half += other.size;
    size_t middle = 0;
    for (half /= 2; half > 0 && middle + lanes_ < others.size();) half -= others[middle++].size;
    std::vector<uint32_t> places(lanes_);
    std::iota(places.begin(), places.end(), middle);

    const bool gentle = model_.pieces[0].extend <= kSteepestTilt;
    const bool tilted = gentle && 8 * screen_some(true, others, floors, places, scores, job) >= 7 * lanes_;
    if (!tilted && 3 * screen_some(false, others, floors, places, scores, job) < 2 * lanes_) return;

    places.resize(others.size() - lanes_);
    std::iota(places.begin(), places.begin() + middle, 0);
    std::iota(places.begin() + middle, places.end(), middle + lanes_);
    screen_some(tilted, others, floors, places, scores, job);
}

// Gives a score below its floor to each sequence at `places` whose ceiling from simd/screen.hpp stays below that, and
// counts them. The kernel's numbers have room for a pair below 0, and for the tilt and a pair above the limit.
int LaneScorer::screen_some(bool tilted, const std::vector<Sequence>& others, const std::vector<Score>& floors,
                            const std::vector<uint32_t>& places, std::vector<LaneScore>& scores, Job& job) {
    const Score open = model_.pieces[0].open, extend = model_.pieces[0].extend;
    const Score band = tilted ? kScreenBand : 0, slope = tilted ? extend : 0, tilt = (band + kScreenColumns) * slope;
    const Score zero = INT8_MIN + loss_ + (tilted ? 0 : model_.gap(1 + kScreenGroup));
    const Score room = INT8_MAX - gain_ - tilt - zero;
    if (zero >= 0 || room <= gain_ + (tilted ? open + 2 * kScreenGroup * extend : 0)) return 0;

    int8_t matrix[kCodes * kCodes];
    for (size_t k = 0; k < sizeof matrix; ++k) matrix[k] = int8_t(std::max<Score>(matrix_[k], -loss_) + 2 * slope);
    std::vector<uint8_t> rows(shared_.codes, shared_.codes + shared_.size);
    rows.resize((rows.size() / kScreenGroup + 1) * kScreenGroup, kPadding);
    ScreenStep step{rows.data(),
                    Index(rows.size()),
                    row_codes_ | 1u << kPadding,
                    nullptr,
                    matrix,
                    int8_t(open),
                    int8_t(extend),
                    int8_t(zero),
                    int(band),
                    state_.data(),
                    edge_.data(),
                    edge_.data() + lanes_};
    const auto advance = [&](const void* const* letters) {
        step.letters = letters;
        model_.kernels->screen_kernels->screen(step);
        job.tick(rows.size() * kLaneColumns);
    };
    const auto full = [&](size_t k) { return int8_t(zero + std::clamp<Score>(floors[places[k]], 0, room)); };
    int dismissed = 0;
    const auto finish = [&](size_t k, int lane, bool ended) {
        if (ended) scores[places[k]].score = edge_[lane] - zero, ++dismissed;
        // A restart lowers a tilted lane only by 127. What that leaves of a high score would loosen the next ceiling.
        if (!tilted || (ended && edge_[lane] + tilt < loss_ + open)) return;
        for (size_t item = 0; item < 2 * rows.size(); ++item) state_[item * lanes_ + lane] = INT8_MIN;
    };
    std::vector<Sequence> chosen(places.size());
    for (size_t k = 0; k < places.size(); ++k) chosen[k] = others[places[k]];
    clear();
    LaneFeed<kScreenColumns>{lanes_, 1, kUnscreenedCost, edge_.data()}.run(chosen, full, advance, finish);
    return dismissed;
}

void LaneScorer::clear() {
    std::fill_n(state_.data(), state_.size(), INT8_MIN);
    std::fill_n(edge_.data(), lanes_, INT8_MIN);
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
