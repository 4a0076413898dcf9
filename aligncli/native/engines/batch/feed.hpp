// Feeds sequences to the lanes of a local kernel. A lane takes the next as soon as its own has ended or saturated.
#pragma once

#include <cstring>

#include "core/types.hpp"

namespace align {

// A step has `Columns` columns.
template <int Columns>
struct LaneFeed {
    static constexpr int kMostLanes = 64;

    int lanes;
    Index padding;       // columns that each sequence needs after its last
    int64_t alone_cost;  // the relative cost of a cell if its sequence is aligned on its own
    int8_t* edge;        // each lane's peak, and then whether it starts a new table

    // Runs all sequences, which come longest first. `full(k)` is the peak at which a lane gives up sequence k.
    // `advance(letters)` does a step, given each lane's next letters. `finish(k, lane, ended)` is called when a lane
    // is done with a sequence. Some of the first and last are left out, if most lanes would idle beside them.
    template <class Full, class Advance, class Finish>
    void run(const std::vector<Sequence>& others, Full full, Advance advance, Finish finish) const {
        constexpr size_t kIdle = SIZE_MAX;
        const int width = lanes;
        const Index done = -padding;
        int64_t waiting = 0;  // letters
        for (const Sequence other : others) waiting += other.size;
        size_t next = 0;
        for (const size_t skipped = outliers(others, waiting); next < skipped;) waiting -= others[next++].size;

        const void* letters[kMostLanes] = {};
        uint8_t tails[kMostLanes][Columns];
        Index left[kMostLanes] = {};
        int8_t limits[kMostLanes] = {};
        size_t held[kMostLanes];
        std::fill_n(held, width, kIdle);
        int8_t *const peaks = edge, *const fresh = edge + width;

        const auto restart = [&](int lane) {
            if (held[lane] != kIdle) finish(held[lane], lane, peaks[lane] < limits[lane]);
            held[lane] = kIdle, left[lane] = done;
            for (; next < others.size() && held[lane] == kIdle; waiting -= others[next++].size) {
                const Sequence other = others[next];
                const int64_t alone = alone_cost * waiting / width;
                if (alone < other.size && alone < other.size - *std::max_element(left, left + width)) continue;
                if (other.size == 0) continue;
                held[lane] = next, letters[lane] = other.codes, left[lane] = other.size;
                limits[lane] = full(next), fresh[lane] = -1;
                if (next + 2 < others.size()) __builtin_prefetch(others[next + 2].codes);
            }
        };
        std::fill_n(left, width, done);
        for (int idle = 0;; idle = 0) {
            // Most lanes just read on. They are told from the others without a branch for each.
            uint8_t due[kMostLanes];
            for (int lane = 0; lane < width; ++lane) due[lane] = (left[lane] < Columns) | (peaks[lane] >= limits[lane]);
            std::fill_n(fresh, width, 0);
            uint64_t lanes_due = 0;
            for (int lane = 0; lane < width; lane += 8) lanes_due |= low_bits(due + lane) << lane;
            for (; lanes_due; lanes_due &= lanes_due - 1) {
                const int lane = __builtin_ctzll(lanes_due);
                if (left[lane] <= done || peaks[lane] >= limits[lane]) restart(lane);
                idle += held[lane] == kIdle;
                if (left[lane] >= Columns) continue;
                std::memset(tails[lane], kPadding, Columns);
                if (left[lane] > 0) std::memcpy(tails[lane], letters[lane], left[lane]);
                letters[lane] = tails[lane];
            }
            if (idle == width) return;
            advance(letters);
            for (int lane = 0; lane < width; ++lane) left[lane] -= Columns;
            for (int lane = 0; lane < width; ++lane)
                letters[lane] = static_cast<const uint8_t*>(letters[lane]) + Columns;
        }
    }

    // Writes a vector for each column. It takes 16 lanes at a time, in a form that the compiler turns into shuffles.
    void transpose(const void* const* letters, int8_t* vectors) const {
        for (int first = 0; first < lanes; first += 16) {
            int8_t bytes[16][Columns], columns[Columns][16];
            for (int lane = 0; lane < 16; ++lane) std::memcpy(bytes[lane], letters[first + lane], Columns);
            for (int lane = 0; lane < 16; ++lane) {
                for (int c = 0; c < Columns; ++c) columns[c][lane] = bytes[lane][c];
            }
            for (int c = 0; c < Columns; ++c) std::memcpy(vectors + c * lanes + first, columns[c], 16);
        }
    }

private:
    // Packs eight bytes, each 0 or 1, into as many bits. The first is lowest.
    static uint64_t low_bits(const uint8_t* bytes) {
        uint64_t word;
        std::memcpy(&word, bytes, sizeof word);
        return word * 0x0102040810204080 >> 56;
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
