#include "engines/batch/tile_table.hpp"

#include <utility>

namespace align {
namespace {

constexpr Index kShortestWorthGuessing = 16 * kTile;
constexpr int kDropPairs = 12;  // a guess follows what is within so many perfect pairs of a lane's best
constexpr int32_t kAnyScore = INT32_MIN / 2;

}  // namespace

TileTable::TileTable(const TileKernels& kernels, int lanes, int open, int extend)
    : kernels_(kernels),
      lanes_(lanes),
      open_(open),
      extend_(extend),
      edge_bytes_(2 * kTile * lanes),
      gap_edges_(2 * edge_bytes_),
      cells_(3 * kTile * kTile * lanes),
      rows_(lanes),
      columns_(lanes),
      least_(lanes),
      ends_(lanes) {
    for (int k = 0; k < 2 * kTile; ++k) {
        const int rise = k == kTile ? -open : 0;
        std::fill_n(&gap_edges_[2 * k * lanes], lanes, int8_t(rise));
        std::fill_n(&gap_edges_[(2 * k + 1) * lanes], lanes, int8_t(rise - open));
    }
}

size_t TileTable::bytes(Size size, int lanes) {
    return size_t(tiles(size.rows)) * tiles(size.columns) * 4 * kTile * lanes;
}

std::vector<Score> TileTable::solve(Input input, Job& job) {
    input_ = std::move(input);
    for (int lane = 0; lane < lanes_; ++lane) {
        rows_[whole_place(lane, lanes_)] = input_.sizes[lane].rows;
        columns_[whole_place(lane, lanes_)] = input_.sizes[lane].columns;
    }
    const Size most{*std::max_element(rows_.begin(), rows_.end()), *std::max_element(columns_.begin(), columns_.end())};
    edges_.reserve(bytes(most, lanes_));
    corners_ = Buffer<int32_t>(size_t(tiles(most.rows) + 1) * lanes_);
    strips_.resize(tiles(most.columns));

    std::fill(ends_.begin(), ends_.end(), kAnyScore);
    if (std::min(most.rows, most.columns) >= kShortestWorthGuessing) pass(true, job);
    const std::vector<int32_t> guesses = ends_;
    for (int k = 0; k < lanes_; ++k) least_[k] = guesses[k] - open_;
    pass(false, job);

    std::vector<Score> optima;
    for (int lane = 0; lane < lanes_; ++lane) {
        const int k = whole_place(lane, lanes_);
        ensure(ends_[k] >= guesses[k], "a pruned pass scores below its own lower bound");
        optima.push_back(ends_[k] - Score{extend_} * (rows_[k] + columns_[k]));
    }
    return optima;
}

// Computes the tiles behind live edges. An edge is live if some lane's bound there reaches its `least_`. In a guess,
// `least_` trails the best score of the strip. Otherwise the bounds assume perfect pairs, so that every optimal
// alignment crosses live edges only.
void TileTable::pass(bool guessing, Job& job) {
    const TileBounds bounds{rows_.data(), columns_.data(), guessing ? 2 * extend_ : input_.gain, least_.data()};
    Index first = 0, last_live = 0;
    used_ = 0;
    std::fill_n(corner(0), lanes_, 0);
    for (Index strip = 0; strip < Index(strips_.size()); ++strip) {
        const Index left = strip * kTile, right = left + kTile;
        strips_[strip] = {first, first, used_};
        if (tile(first, strip).top == gap_edge(true)) {
            for (int k = 0; k < lanes_; ++k) corner(first)[k] -= open_;
        }
        if (guessing) std::fill(least_.begin(), least_.end(), kAnyScore);
        Index row = first;
        do {
            kernels_.fill(tile(row, strip), right_edge(row, strip), bottom_edge(row, strip), corner(row),
                          corner(row + 1));
            if (guessing) kernels_.raise(bounds, corner(row + 1), row * kTile, right, kDropPairs * input_.gain);
            ++row;
        } while (row <= last_live || kernels_.reaches(bounds, corner(row), row * kTile, left));
        strips_[strip].stop = row;
        used_ += row - first;
        job.tick(size_t(row - first) * kTile * kTile * 2);
        score_ends(strip);

        if (strip + 1 == Index(strips_.size())) break;
        const auto live = [&](Index r) { return kernels_.reaches(bounds, corner(r + 1), r * kTile, right); };
        while (first < row && !live(first)) ++first;
        ensure(first < row, "a pruned pass lost every alignment");
        for (last_live = row - 1; !live(last_live);) --last_live;
    }
}

// Reads the final score of each lane that ends in this strip. It sums differences back along the diagonal, and then
// along the tile's edge to its top right corner.
void TileTable::score_ends(Index strip) {
    Index replayed = -1;
    for (int lane = 0; lane < lanes_; ++lane) {
        const Size size = input_.sizes[lane];
        if (tiles(size.columns) != strip + 1) continue;
        const Index row = tiles(size.rows) - 1;
        ensure(row >= strips_[strip].first && row < strips_[strip].stop, "a pruned pass missed the end of a table");
        const Tile last = tile(row, strip);
        if (std::exchange(replayed, row) != row) kernels_.replay(last, cells_.data());
        int32_t score = corner(row)[whole_place(lane, lanes_)];
        Index i = size.rows - row * kTile, j = size.columns - strip * kTile;
        while (i > 0 && j > 0) {
            const int8_t* const cell = values(--i, --j, lane);
            score += std::max({cell[0], cell[lanes_], cell[2 * lanes_]});
        }
        while (i > 0) score += last.left[2 * --i * lanes_ + lane];
        for (; j < kTile; ++j) score -= last.top[2 * j * lanes_ + lane];
        ends_[whole_place(lane, lanes_)] = score;
    }
}

// Where a neighbour was not computed, a gap runs along the edge in its place.
Tile TileTable::tile(Index row, Index strip) const {
    const TileColumn before = strip ? strips_[strip - 1] : TileColumn{-1, 0, 0};
    const size_t step = size_t(kTile) * input_.parts * lanes_;
    return {input_.parts,
            input_.scores + row * step,
            input_.letters + strip * step,
            int8_t(open_),
            row < before.stop ? right_edge(row, strip - 1) : gap_edge(row == before.stop),
            row > strips_[strip].first ? bottom_edge(row - 1, strip) : gap_edge(row != before.first)};
}

int8_t* TileTable::right_edge(Index row, Index strip) const {
    return &edges_[(strips_[strip].stored + (row - strips_[strip].first)) * 2 * edge_bytes_];
}

// Each tile in which some lane stands is computed once more, from the last to the first.
std::vector<Path> TileTable::trace(const std::vector<Score>& optima, Move preferred, Job& job) {
    std::vector<Path> paths;
    std::vector<Move> last(lanes_, Move::Pair);
    std::vector<int32_t> places(lanes_);
    constexpr int kRowBits = 16;
    const auto place = [](const Path& path) {
        return path.a_start && path.b_start ? (tiles(path.b_start) - 1) << kRowBits | (tiles(path.a_start) - 1) : -1;
    };
    for (int lane = 0; lane < lanes_; ++lane) {
        places[lane] = place(paths.emplace_back(optima[lane], input_.sizes[lane].rows, input_.sizes[lane].columns));
    }
    for (int32_t next; (next = *std::max_element(places.begin(), places.end())) >= 0;) {
        const Index strip = next >> kRowBits, row = next - (strip << kRowBits);
        ensure(row >= strips_[strip].first && row < strips_[strip].stop, "the traceback left its tiles");
        kernels_.replay(tile(row, strip), cells_.data());
        job.tick(kTile * kTile * 4);
        for (int lane = 0; lane < lanes_; ++lane) {
            if (places[lane] != next) continue;
            walk(paths[lane], last[lane], lane, row * kTile, strip * kTile, preferred);
            places[lane] = place(paths[lane]);
        }
    }
    for (Path& path : paths) {
        path.prepend(Move::Delete, path.a_start);
        path.prepend(Move::Insert, path.b_start);
    }
    return paths;
}

// Traces one lane back to the edge of the replayed tile. A gap of the `last` column's kind is not opened again.
void TileTable::walk(Path& path, Move& last, int lane, Index top, Index left, Move preferred) const {
    const ptrdiff_t lanes = lanes_, diagonal = 3 * (kTile + 1) * lanes;
    for (Index room; (room = std::min(path.a_start - top, path.b_start - left)) > 0;) {
        const int8_t* cell = values(path.a_start - top - 1, path.b_start - left - 1, lane);
        int down = cell[lanes] + open_ * (last == Move::Delete);
        int across = cell[2 * lanes] + open_ * (last == Move::Insert);
        Index pairs = 0;
        while (cell[0] >= std::max(down, across) && ++pairs < room) {
            cell -= diagonal;
            down = cell[lanes], across = cell[2 * lanes];
        }
        path.prepend(last = Move::Pair, pairs);
        if (pairs == room) return;
        path.prepend(last = down == across ? preferred : down > across ? Move::Delete : Move::Insert);
    }
}

}  // namespace align
