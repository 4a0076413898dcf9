#include "engines/hits/peaks.hpp"

#include <atomic>
#include <deque>
#include <map>
#include <thread>

#include "core/team.hpp"
#include "engines/strips/strip.hpp"

namespace align {
namespace {

constexpr Index kGrain = 256;       // a tile's side is a multiple of this, and so of any strip's height
constexpr Index kDeepestProbe = 2;  // tiles from the border of a window

// The sequences, with A padded to whole strips, and the model with the bans so far.
struct Inputs {
    Inputs(const AffineModel& given, Sequence a, Sequence b)
        : model(given), letters(a.size), padded(a.codes, a.codes + a.size) {
        if (given.bans) bans = *given.bans;
        model.bans = &bans;
        padded.resize((a.size + kGrain - 1) / kGrain * kGrain, kPadding);
        problem.emplace(model, Sequence{padded.data(), Index(padded.size())}, b, model.ends, false);
    }

    Bans bans;
    AffineModel model;
    const Index letters;  // of A
    std::vector<uint8_t> padded;
    std::optional<Problem> problem;
};

template <class T>
class TypedPeakTable final : public PeakTable {
public:
    TypedPeakTable(std::unique_ptr<Inputs> inputs, const StripKernel& kernel, Index side, size_t ample, Job& job)
        : inputs_(std::move(inputs)),
          problem_(*inputs_->problem),
          encoding_(problem_, kernel),
          side_(fitting_side(side, ample, job)),
          rows_((problem_.a.size + side_ - 1) / side_),
          columns_((problem_.b.size + side_ - 1) / side_),
          tiles_(size_t(rows_) * columns_) {
        for (Index column = 0; column < columns_; ++column) at(0, column).top = border(width(column), width(column));
        for (Index row = 0; row < rows_; ++row) at(row, 0).left = border(height(row), encoding_.height);
        update(job);
    }

    void ban(const Bans& more, Job& job) override {
        const Items<const Bans::Pair> pairs = more.of_letters(0, INT32_MAX);
        inputs_->bans.add({pairs.begin(), pairs.end()});
        for (const auto& [i, j] : pairs) {
            ensure(i < inputs_->letters && j >= 0 && j < problem_.b.size, "a banned pair lies outside the table");
            at(i / side_, j / side_).stale = true;
        }
        update(job);
    }

    Score highest() const override {
        Score best = 0;
        for (const PeakTile& tile : tiles_) best = std::max(best, tile.peak);
        return best;
    }

    std::vector<Peak> peaks(Score least) const override {
        std::vector<Peak> found;
        for (Index k = 0; k < Index(tiles_.size()); ++k) {
            const Index row = k / columns_, column = k % columns_;
            if (tiles_[k].peak >= least)
                found.push_back({tiles_[k].peak, row, column, letters(row, row, column, column)});
        }
        return found;
    }

    Window window(const Peak& peak, Score least, Job& job) override {
        const Score boost = peak.score - least + 1;
        const bool fits = encoding_.windowed
                              ? boost == 1
                              : double(problem_.gain()) * (std::min(problem_.a.size, problem_.b.size) + 1.0) + boost <=
                                    double(std::numeric_limits<T>::max());
        for (Index back = Index(peak.score / std::max<Score>(problem_.gain(), 1) / side_);; back += 1 + back / 3) {
            const Index top = fits ? std::max(peak.row - back, 0) : 0,
                        left = fits ? std::max(peak.column - back, 0) : 0;
            if (sealed(top, left, peak, boost, job)) return letters(top, peak.row, left, peak.column);
        }
    }

    size_t bytes() const override { return bytes_at(side_); }
    double cells() const override { return cells_; }

private:
    // A tile's top has a plane for each field. Its left has what each strip's rows take from there.
    struct Edge {
        std::vector<T> values;
        Score corner = 0;  // for a left edge, the absolute score above it

        bool operator!=(const Edge& other) const { return corner != other.corner || values != other.values; }
    };

    struct PeakTile {
        Edge top, left;
        Score peak = 0;
        bool stale = true;
    };

    struct Swept {
        Edge bottom, right;
        Score peak = 0;
    };

    size_t bytes_at(Index side) const {
        const size_t tiles = (problem_.a.size / side + size_t{1}) * (problem_.b.size / side + 1);
        return tiles * (2 * side * encoding_.fields * sizeof(T) + sizeof(PeakTile)) + Encoding<T>::bytes(problem_);
    }

    Index fitting_side(Index side, size_t ample, Job& job) const {
        const size_t budget = std::min(ample, job.memory / 4) + Encoding<T>::bytes(problem_);
        side = (std::max(side, 1) + kGrain - 1) / kGrain * kGrain;
        while (bytes_at(side) > budget && side < std::min(problem_.a.size, problem_.b.size)) side += kGrain;
        job.require(2 * bytes_at(side));
        return side;
    }

    PeakTile& at(Index row, Index column) { return tiles_[size_t(row) * columns_ + column]; }
    Index height(Index row) const { return std::min(side_, problem_.a.size - row * side_); }
    Index width(Index column) const { return std::min(side_, problem_.b.size - column * side_); }

    Window letters(Index top, Index bottom, Index left, Index right) const {
        return {top * side_, std::min(bottom * side_ + height(bottom), inputs_->letters), left * side_,
                right * side_ + width(right)};
    }

    // Returns an edge on the border of the whole table, in groups that hold `group` cells of each field.
    Edge border(Index cells, Index group) const {
        Edge edge;
        for (Index first = 0; first < cells; first += group) {
            edge.values.insert(edge.values.end(), group, 0);
            for (const Piece& piece : problem_.model.pieces)
                edge.values.insert(edge.values.end(), group, T(-piece.cost(1)));
        }
        return edge;
    }

    Score follow(T bits, Score near) const { return encoding_.windowed ? Encoding<T>::unwrap(bits, near) : bits; }

    // A tile can take seconds, so `goes_on(work)` is asked after each strip. If it says no, the result has no meaning.
    template <class GoesOn>
    Swept sweep(Strip<T>& strip, Index row, Index column, const Edge& top, const Edge& left, GoesOn goes_on) const {
        constexpr Index kSlack = 64;  // a strip reads a little ahead
        const Index columns = width(column), pitch = columns + kSlack, rows = encoding_.height;
        const size_t handed = size_t(encoding_.fields) * rows;
        std::vector<T> planes(size_t(pitch) * encoding_.fields);
        for (int f = 0; f < encoding_.fields; ++f) std::copy_n(&top.values[f * columns], columns, &planes[f * pitch]);

        Swept swept{{}, {{}, left.corner}};
        swept.right.values.reserve(left.values.size());
        for (Index j = (columns - 1) % rows; j < columns; j += rows)
            swept.right.corner = follow(planes[j], swept.right.corner);
        Score corner = left.corner;
        for (Index k = 0; k < height(row) / rows; ++k) {
            const T* const state = &left.values[k * handed];
            corner = follow(state[encoding_.slot(0)], corner);
            strip.resume(row * side_ + k * rows, column * side_, columns, planes.data(), pitch, state, corner);
            swept.peak = std::max(swept.peak, strip.run(0, strip.steps()));
            swept.right.values.insert(swept.right.values.end(), strip.state().data(), strip.state().data() + handed);
            if (!goes_on(size_t(rows) * columns / 8)) break;
        }
        swept.bottom.values.resize(top.values.size());
        for (int f = 0; f < encoding_.fields; ++f)
            std::copy_n(&planes[f * pitch], columns, &swept.bottom.values[f * columns]);
        return swept;
    }

    Strip<T>& strip(size_t number) {
        while (strips_.size() <= number) strips_.emplace_back(encoding_);
        return strips_[number];
    }

    // Computes the stale tiles again. The tiles of an antidiagonal are independent, so threads share them.
    void update(Job& job) {
        for (Index diagonal = 0; diagonal < rows_ + columns_ - 1; ++diagonal) {
            std::vector<Index> stale;
            for (Index row = std::max(diagonal - columns_ + 1, 0); row <= std::min(diagonal, rows_ - 1); ++row) {
                if (at(row, diagonal - row).stale) stale.push_back(row);
            }
            if (stale.empty()) continue;
            job.set_progress(double(diagonal) / (rows_ + columns_));
            std::vector<Swept> swept = sweep_all(diagonal, stale, job);
            for (size_t k = 0; k < stale.size(); ++k) {
                const Index row = stale[k], column = diagonal - row;
                at(row, column).peak = swept[k].peak, at(row, column).stale = false;
                cells_ += double(height(row)) * width(column);
                const auto hand = [](Edge& edge, PeakTile& next, Edge PeakTile::*side) {
                    if (edge != next.*side) next.*side = std::move(edge), next.stale = true;
                };
                if (row + 1 < rows_) hand(swept[k].bottom, at(row + 1, column), &PeakTile::top);
                if (column + 1 < columns_) hand(swept[k].right, at(row, column + 1), &PeakTile::left);
            }
        }
    }

    std::vector<Swept> sweep_all(Index diagonal, const std::vector<Index>& rows, Job& job) {
        constexpr size_t kCellsWorthAThread = 1 << 21, kCellsWorthAWatch = 1 << 26;
        const size_t area = size_t(side_) * side_;
        const size_t threads =
            std::min({size_t(job.threads), rows.size(), 1 + rows.size() * area / kCellsWorthAThread});
        std::vector<Swept> swept(rows.size());
        std::atomic<size_t> next{0}, done{0};
        std::atomic<bool> over{false};
        strip(threads);
        run_as_team(int(threads), over, [&](int worker) {
            const auto goes_on = [&](size_t work) {
                if (worker == 0) job.tick(work);
                return !over;
            };
            for (size_t k; !over && (k = next++) < rows.size(); ++done) {
                const PeakTile& tile = at(rows[k], diagonal - rows[k]);
                swept[k] = sweep(strips_[worker], rows[k], diagonal - rows[k], tile.top, tile.left, goes_on);
            }
            // Only this thread can hear a cancellation, so it keeps listening while the others finish large tiles.
            while (worker == 0 && area > kCellsWorthAWatch && done < rows.size() && goes_on(1'000'000)) {
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
            }
        });
        return swept;
    }

    static Edge raised(Edge edge, Score boost, bool is_left) {
        for (T& value : edge.values) value = T(uint64_t(value) + boost);
        edge.corner += is_left ? boost : 0;
        return edge;
    }

    // Tells whether the peak stays the same if all that enters the window gains `boost`. In doubt, it returns false.
    bool sealed(Index top, Index left, const Peak& peak, Score boost, Job& job) {
        std::map<std::pair<Index, Index>, std::pair<std::optional<Edge>, std::optional<Edge>>> changed;
        for (Index column = left; top && column <= peak.column; ++column) {
            changed[{top, column}].first = raised(at(top, column).top, boost, false);
        }
        for (Index row = top; left && row <= peak.row; ++row) {
            changed[{row, left}].second = raised(at(row, left).left, boost, true);
        }
        for (; !changed.empty(); changed.erase(changed.begin())) {
            const auto& [place, edges] = *changed.begin();
            const auto [row, column] = place;
            if ((!top || row - top >= kDeepestProbe) && (!left || column - left >= kDeepestProbe)) return false;
            const PeakTile& tile = at(row, column);
            Swept swept =
                sweep(strip(0), row, column, edges.first ? *edges.first : tile.top,
                      edges.second ? *edges.second : tile.left, [&](size_t work) { return job.tick(work), true; });
            cells_ += double(height(row)) * width(column);
            if (row == peak.row && column == peak.column) return swept.peak <= peak.score;
            if (row < peak.row && swept.bottom != at(row + 1, column).top)
                changed[{row + 1, column}].first = std::move(swept.bottom);
            if (column < peak.column && swept.right != at(row, column + 1).left)
                changed[{row, column + 1}].second = std::move(swept.right);
        }
        return true;
    }

    const std::unique_ptr<Inputs> inputs_;
    const Problem& problem_;
    const Encoding<T> encoding_;
    const Index side_, rows_, columns_;
    std::vector<PeakTile> tiles_;
    std::deque<Strip<T>> strips_;  // one for each thread
    double cells_ = 0;
};

}  // namespace

std::unique_ptr<PeakTable> PeakTable::of(const AffineModel& model, Sequence a, Sequence b, bool exact, Index side,
                                         size_t ample, Job& job) {
    if (!model.ends.local || model.sides || a.wide() || !a.size || !b.size) {
        throw std::invalid_argument("this table cannot be cut into tiles");
    }
    auto inputs = std::make_unique<Inputs>(model, a, b);
    const StripKernel& kernel = inputs->problem->choose_kernel(exact);
    if (kernel.lane_bytes == 2)
        return std::make_unique<TypedPeakTable<int16_t>>(std::move(inputs), kernel, side, ample, job);
    if (kernel.lane_bytes == 4)
        return std::make_unique<TypedPeakTable<int32_t>>(std::move(inputs), kernel, side, ample, job);
    return std::make_unique<TypedPeakTable<int64_t>>(std::move(inputs), kernel, side, ample, job);
}

}  // namespace align
