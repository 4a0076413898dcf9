// Deals pairs out to the lanes of a vector, and widens their bands of diagonals in rounds until each is proved.
#pragma once

#include "engines/batch/band.hpp"

namespace align {

class BandRounds {
public:
    static constexpr int kMostLanes = 64;

    struct Shape {
        size_t lanes, vector_bytes;
        size_t cell_bytes;  // of one cell of all lanes
        Index widest;
        Index first_guess;  // the width to try on short pairs of which nothing is known
        double alone;       // the time of a pair on its own, relative to an affine cost
    };

    struct PendingPair {
        const BandedPair* pair;
        Index width;  // the narrowest band that is worth trying
        uint64_t order;
    };

    BandRounds(Shape shape, Job& job, double& cells)
        : lanes_(shape.lanes),
          shape_(shape),
          most_cells_(std::min(kMostCells, job.memory / (4 * shape.cell_bytes))),
          job_(job),
          cells_(cells) {}
    virtual ~BandRounds() = default;

    void add(const BandedPair& pair) { wait(pair, std::abs(pair.a.size - pair.b.size) + 3); }

    void run() {
        std::vector<PendingPair> entries;
        for (int round = 0; round < kRounds && !waiting_.empty(); ++round) {
            entries.swap(waiting_);
            waiting_.clear();
            const auto before = [](const PendingPair& x, const PendingPair& y) { return x.order > y.order; };
            if (!std::is_sorted(entries.begin(), entries.end(), before))
                std::sort(entries.begin(), entries.end(), before);
            run_round(entries, round == 0);
        }
    }

protected:
    // Fills the bands of one vector of pairs.
    virtual void fill(const PendingPair* entries, size_t count, Index rows, Index width) = 0;

    // Returns the width that would prove the lane's optimum. If this one does, the pair may get its path.
    virtual Index read(const BandedPair& pair, size_t lane, Index width) = 0;

    static Index first_diagonal(const BandedPair& pair, Index width) {
        const Index corner = pair.b.size - pair.a.size;
        return std::min(corner, 0) - (width - 1 - std::abs(corner)) / 2;
    }

    const size_t lanes_;

private:
    static constexpr int kRounds = 4;
    static constexpr size_t kMostCells = 1 << 18;  // for each lane; larger tables leave the caches
    static constexpr Index kGrowth = 4;            // a path that left its band overstates the width that it needs
    static constexpr double kCycles = 7, kStripCycles = 8, kStripSetUp = 20'000;  // for a vector of cells, and a pair

    bool fits(Index rows, Index width) const {
        return size_t(rows + 1) * width <= most_cells_ && width <= shape_.widest;
    }

    void wait(const BandedPair& pair, Index width) {
        if (fits(pair.a.size, width))
            waiting_.push_back({&pair, width, uint64_t(width / 8) << 32 | uint32_t(pair.a.size)});
    }

    // Tries each pair once. With `guesses`, nothing is known of a pair yet, so it gets the width that served most
    // before it.
    void run_round(const std::vector<PendingPair>& entries, bool guesses) {
        Index guess = guesses ? shape_.first_guess + entries[0].pair->a.size / 64 : 0;
        size_t pause = 0;
        for (size_t first = 0; first < entries.size();) {
            Index rows = 0, width = 0;
            double apart = 0;
            size_t count = 0;
            for (; count < lanes_ && first + count < entries.size(); ++count) {
                const PendingPair& entry = entries[first + count];
                const Index size = entry.pair->a.size, wider = std::max(width, entry.width);
                if (!fits(std::max(rows, size), wider)) break;
                rows = std::max(rows, size), width = wider;
                apart += shape_.alone * (kStripSetUp + kStripCycles * size * entry.pair->b.size / shape_.vector_bytes);
            }
            const auto pays = [&](Index tried) { return kCycles * rows * tried <= apart / (guesses ? 2 : 1); };
            if (fits(rows, guess) && pays(guess)) width = std::max(width, guess);
            if (!pays(width)) {
                ++first;
                continue;
            }
            run_vector(&entries[first], count, rows, width);
            first += count;
            if (!guesses) continue;

            // Where no pair is close enough for a band, ever fewer are tried.
            pause = needs_.empty() ? 2 * pause + lanes_ : 0;
            first += pause;
            const auto usual = needs_.begin() + needs_.size() * 7 / 8;
            std::nth_element(needs_.begin(), usual, needs_.end());
            if (needs_.size() > count / 2) guess = std::min(*usual, kGrowth * width);
        }
    }

    void run_vector(const PendingPair* entries, size_t count, Index rows, Index width) {
        fill(entries, count, rows, width);
        job_.tick(size_t(rows) * width * 4);
        needs_.clear();
        for (size_t lane = 0; lane < count; ++lane) {
            const BandedPair& pair = *entries[lane].pair;
            const Index needed = read(pair, lane, width);
            if (needed > width) wait(pair, std::min(needed, kGrowth * std::max(width, shape_.first_guess)));
            if (fits(pair.a.size, needed)) needs_.push_back(needed);
            cells_ += double(pair.a.size) * std::min(width, pair.b.size);
        }
    }

    const Shape shape_;
    const size_t most_cells_;
    Job& job_;
    double& cells_;
    std::vector<PendingPair> waiting_;  // for the next round
    std::vector<Index> needs_;          // the widths that the last vector's pairs need, but for those that are too wide
};

}  // namespace align
