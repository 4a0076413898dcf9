#include "engines/batch/tiles.hpp"

#include "engines/batch/tile_table.hpp"
#include "engines/strips/problem.hpp"

namespace align {

namespace {

// Larger tables, and vectors that would be emptier, are faster one pair at a time.
constexpr Index kLongest = 4096;
constexpr size_t kMostBytesPerLane = 2 << 20;
constexpr double kLeastTileFill = 0.25;
constexpr double kStripLetter = 40;  // what the strips spend on each letter besides its cells, in vectors

// Assigns pairs to lanes. The shared sequences are the rows, and each group of lanes looks its scores up in a few
// slots: one for each shared sequence in the group and each letter that meets it there.
class TileBatcher {
public:
    TileBatcher(const AffineModel& model, bool transposed, Job& job, double& cells)
        : model_(model),
          transposed_(transposed),
          job_(job),
          cells_(cells),
          lanes_(model.kernels->vector_bytes),
          table_(*model.kernels->tile_kernels, lanes_, int(model.pieces[0].open), int(model.pieces[0].extend)) {}

    void align(std::vector<TiledPair>& pairs) {
        for (TiledPair& pair : pairs) {
            const auto [shorter, longer] = std::minmax(pair.shared.size, pair.own.size);
            if (shorter > 0 && longer <= kLongest && fits({pair.shared.size, pair.own.size}))
                waiting_.push_back({&pair});
        }
        if (waiting_.size() < kLeastTileFill * lanes_) return;
        std::sort(waiting_.begin(), waiting_.end(),
                  [](const Waiting& x, const Waiting& y) { return x.key() > y.key(); });
        if (!read_letters()) return;
        for (size_t first = 0; first < waiting_.size();) {
            const size_t assigned = assign(first);
            if (worthwhile()) {
                solve();
                first += assigned;
            } else {
                first += (assigned + 7) / 8;
            }
        }
    }

private:
    struct Waiting {
        TiledPair* pair;
        uint32_t letters = 0;  // a bit for each code in its own sequence

        std::tuple<Index, uintptr_t, Index> key() const {
            return {pair->shared.size, reinterpret_cast<uintptr_t>(pair->shared.codes), pair->own.size};
        }
    };

    struct Lane {
        TiledPair* pair = nullptr;
        std::array<int8_t, kCodes> slots{};  // by code
    };

    struct ScoreSlot {
        Sequence shared;
        int code, group, number;
    };

    static bool same(Sequence x, Sequence y) { return x.codes == y.codes && x.size == y.size; }

    // Tells whether a table fits in memory, with room for its growth, its letters and its corners.
    bool fits(TileTable::Size size) const {
        const size_t others = (size_t(size.rows) + size.columns + 1024) * 3 * lanes_;
        return TileTable::bytes(size, lanes_) + others <= std::min(kMostBytesPerLane * lanes_, job_.memory / 2);
    }

    // Tabulates the scores of the waiting pairs' letters. Returns false if they do not fit in 8 bits.
    bool read_letters() {
        uint32_t in_rows = 0, in_columns = 0;
        Sequence previous{nullptr, 0};
        for (Waiting& each : waiting_) {
            in_columns |= each.letters = letters_of(each.pair->own);
            if (!same(previous, each.pair->shared)) in_rows |= letters_of(previous = each.pair->shared);
        }
        parts_ = __builtin_popcount(in_columns) <= kSlots ? 1 : 2;
        const Score lift = 2 * model_.pieces[0].extend;
        Score gain = 0;
        for (uint32_t rows = in_rows; rows; rows &= rows - 1) {
            for (uint32_t columns = in_columns; columns; columns &= columns - 1) {
                const int row = __builtin_ctz(rows), column = __builtin_ctz(columns);
                const Score score = transposed_ ? model_.matrix[column][row] : model_.matrix[row][column];
                gain = std::max(gain, score);
                by_column_[column][row] = int8_t(std::max(score, lowest_difference(model_)) + lift);
            }
        }
        gain_ = int(gain + lift);
        return differences_fit(model_, gain, INT8_MAX);
    }

    // Fills the lanes from this pair on, and returns how many it took.
    size_t assign(size_t first) {
        assigned_.assign(lanes_, {});
        slots_.clear();
        size_t next = first;
        for (int group = 0; group < lanes_ / kSlots; ++group) {
            int used = 0;
            uint32_t known = 0;
            Lane lane;
            for (int k = 0; k < kSlots && next < waiting_.size(); ++k, ++next) {
                const auto [pair, letters] = waiting_[next];
                if (lane.pair && !same(lane.pair->shared, pair->shared)) known = 0;
                if (used + __builtin_popcount(letters & ~known) > parts_ * kSlots) break;
                for (uint32_t fresh = letters & ~known; fresh; fresh &= fresh - 1) {
                    slots_.push_back({pair->shared, __builtin_ctz(fresh), group, used});
                    lane.slots[__builtin_ctz(fresh)] = int8_t(used++);
                }
                known |= letters;
                lane.pair = pair;
                assigned_[group * kSlots + k] = lane;
            }
        }
        return next - first;
    }

    bool worthwhile() {
        double cells = 0, letters = 0;
        most_ = {0, 0};
        for (const Lane& lane : assigned_) {
            if (!lane.pair) continue;
            cells += double(lane.pair->shared.size) * lane.pair->own.size;
            letters += lane.pair->shared.size + lane.pair->own.size;
            most_ = {std::max(most_.rows, lane.pair->shared.size), std::max(most_.columns, lane.pair->own.size)};
        }
        const double together = double(most_.rows) * most_.columns, apart = cells / lanes_ + kStripLetter * letters;
        return cells >= kLeastTileFill * lanes_ * together && together <= apart && fits(most_);
    }

    Buffer<int8_t> items(Index letters, int8_t padding) const {
        Buffer<int8_t> all(size_t(TileTable::tiles(letters)) * kTile * parts_ * lanes_);
        std::fill_n(all.data(), all.size(), padding);
        return all;
    }

    void solve() {
        const size_t pitch = size_t(parts_) * lanes_;
        const Buffer<int8_t> scores = items(most_.rows, 0), letters = items(most_.columns, kNoSlot);
        for (const ScoreSlot slot : slots_) {
            int8_t* const to = &scores[slot.number / kSlots * lanes_ + slot.group * kSlots + slot.number % kSlots];
            for (Index i = 0; i < slot.shared.size; ++i) to[i * pitch] = by_column_[slot.code][slot.shared[i]];
        }
        std::vector<TileTable::Size> sizes(lanes_);
        for (int k = 0, lanes = lanes_; k < lanes; ++k) {
            const Lane lane = assigned_[k];
            if (!lane.pair) continue;
            const Sequence own = lane.pair->own;
            sizes[k] = {lane.pair->shared.size, own.size};
            int8_t* const to = &letters[k];
            for (Index j = 0; j < own.size; ++j) {
                const unsigned slot = lane.slots[own[j]];
                to[j * pitch + slot / kSlots * lanes] = int8_t(slot % kSlots);
            }
        }

        const std::vector<Score> optima = table_.solve({sizes, parts_, scores.data(), letters.data(), gain_}, job_);
        std::vector<Path> paths = table_.trace(optima, transposed_ ? Move::Insert : Move::Delete, job_);
        for (int k = 0; k < lanes_; ++k) {
            TiledPair* const pair = assigned_[k].pair;
            if (!pair) continue;
            cells_ += std::min(table_.cells(), double(sizes[k].rows) * sizes[k].columns);
            Path& path = pair->path->emplace(std::move(paths[k]));
            if (transposed_) path.transpose();
            verify(model_, path, transposed_ ? pair->own : pair->shared, transposed_ ? pair->shared : pair->own);
        }
    }

    const AffineModel& model_;
    const bool transposed_;
    Job& job_;
    double& cells_;
    const int lanes_;
    TileTable table_;

    std::vector<Waiting> waiting_;
    int parts_ = 1, gain_ = 0;
    int8_t by_column_[kCodes][kCodes];

    // The pairs that are now in the lanes.
    std::vector<Lane> assigned_;
    std::vector<ScoreSlot> slots_;
    TileTable::Size most_{};
};

}  // namespace

bool suits_tiles(const AffineModel& model) {
    const bool global = !model.ends.stop_anywhere() && !model.ends.any_free() && !model.sides;
    return global && model.pieces.size() == 1 && !model.strict() && differences_fit(model, 0, INT8_MAX) &&
           model.kernels->tile_kernels;
}

void align_in_tiles(const AffineModel& model, std::vector<TiledPair>& pairs, bool transposed, Job& job, double& cells) {
    TileBatcher(model, transposed, job, cells).align(pairs);
}

}  // namespace align
