// Feeds sequences to the lanes of a local kernel. A lane takes the next as soon as its own has ended or saturated.
#pragma once

#include <cstring>

#include "core/types.hpp"

namespace align {

// A step has as many columns as `Packed` has bytes.
template <class Packed>
struct LaneFeed {
    int lanes;
    int8_t full;         // a peak at which a lane gives up its sequence
    Index padding;       // columns that each sequence needs after its last
    int64_t alone_cost;  // the relative cost of a cell if its sequence is aligned on its own
    int8_t* edge;        // each lane's peak, and then whether it starts a new table

    // Runs all sequences, which come longest first. `advance(letters)` does a step, and `finish(k, peak)` receives each
    // sequence that ran to its end. Some of the first and last are left out, if most lanes would idle beside them.
    template <class Advance, class Finish>
    void run(const std::vector<Sequence>& others, Advance advance, Finish finish) const {
        constexpr int kColumns = sizeof(Packed), kMostLanes = 64;
        constexpr size_t kIdle = SIZE_MAX;
        const int width = lanes;
        const int8_t limit = full;
        int64_t waiting = 0;  // letters
        for (const Sequence other : others) waiting += other.size;
        size_t next = 0;
        for (const size_t skipped = outliers(others, waiting); next < skipped;) waiting -= others[next++].size;

        alignas(kMostLanes) int8_t letters[kColumns * kMostLanes];
        Packed upcoming[kMostLanes];  // a byte for each column, the first lowest
        const uint8_t* places[kMostLanes] = {};
        Index left[kMostLanes] = {};
        size_t held[kMostLanes];
        std::fill_n(held, width, kIdle);
        int8_t *const peaks = edge, *const fresh = edge + width;

        const auto restart = [&](int lane) {
            if (held[lane] != kIdle && peaks[lane] < limit) finish(held[lane], peaks[lane]);
            held[lane] = kIdle, left[lane] = -padding;
            for (; next < others.size() && held[lane] == kIdle; waiting -= others[next++].size) {
                const Sequence other = others[next];
                const int64_t alone = alone_cost * waiting / width;
                if (alone < other.size && alone < other.size - *std::max_element(left, left + width)) continue;
                held[lane] = next, places[lane] = other.codes, left[lane] = other.size, fresh[lane] = -1;
            }
        };
        for (std::fill_n(left, width, -padding);; advance(letters)) {
            std::fill_n(fresh, width, 0);
            bool busy = false;
            for (int lane = 0; lane < width; ++lane) {
                if (left[lane] <= -padding || peaks[lane] >= limit) restart(lane);
                const Index count = left[lane];
                const uint8_t* const from = places[lane];
                if (count >= kColumns) {
                    std::memcpy(&upcoming[lane], from, kColumns);
                    places[lane] += kColumns;
                } else {
                    upcoming[lane] = kPadding * Packed(0x0101010101010101);
                    if (count > 0) std::memcpy(&upcoming[lane], from, count);
                }
                busy |= count > -padding;
                left[lane] = count - kColumns;
            }
            if (!busy) return;
            for (int lane = 0; lane < width; lane += 16) transpose(upcoming + lane, letters + lane, width);
        }
    }

private:
    // Transposes the letters of 16 lanes, in a form that the compiler turns into shuffles.
    static void transpose(const Packed* upcoming, int8_t* letters, int width) {
        int8_t bytes[16][sizeof(Packed)], columns[sizeof(Packed)][16];
        std::memcpy(bytes, upcoming, sizeof bytes);
        for (int lane = 0; lane < 16; ++lane) {
            for (size_t c = 0; c < sizeof(Packed); ++c) columns[c][lane] = bytes[lane][c];
        }
        for (size_t c = 0; c < sizeof(Packed); ++c) std::memcpy(letters + c * width, columns[c], 16);
    }

    // Counts the longest sequences that would keep the other lanes waiting for longer than they take alone.
    size_t outliers(const std::vector<Sequence>& others, int64_t letters) const {
        size_t count = others.size();
        int64_t least = alone_cost * letters, alone = 0;
        for (size_t k = 0; k < others.size(); alone += others[k++].size) {
            const int64_t cost = alone_cost * alone + std::max(int64_t{lanes} * others[k].size, letters - alone);
            if (cost < least) least = cost, count = k;
        }
        return count;
    }
};

}  // namespace align
