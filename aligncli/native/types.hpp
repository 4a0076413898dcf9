// The values that every part of the core shares. All scores are integers, and all are maximised.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "simd/kernels.hpp"

namespace align {

// Below every real score, with room to subtract a cost from it.
constexpr Score kUnreachable = -(Score{1} << 62);

// Letters as codes below kPadding. The caller owns the memory.
struct Sequence {
    const uint8_t* codes;
    Index size;

    uint8_t operator[](Index position) const { return codes[position]; }
};

// Pair scores: the row is the code of A's letter, the column B's.
using Matrix = std::array<std::array<Score, kCodes>, kCodes>;

// One affine gap cost, open + extend * k.
struct Piece {
    Score open, extend;

    Score cost(Score length) const { return open + extend * length; }
};

// Where an alignment may start and end. `a_start`: the first letters of A may overhang for free.
struct Ends {
    bool local, a_start, a_end, b_start, b_end;

    Ends transposed() const { return {local, b_start, b_end, a_start, a_end}; }
    Ends reversed() const { return {local, a_end, a_start, b_end, b_start}; }
};

// Columns `first` to `last` of the table, both included. Column j lies after j letters of B.
struct Span {
    Index first = INT32_MAX, last = -1;

    bool empty() const { return first > last; }
    Index size() const { return empty() ? 0 : last - first + 1; }
    Span within(Span other) const { return {std::max(first, other.first), std::min(last, other.last)}; }
    void cover(Span other) {
        if (!other.empty()) *this = {std::min(first, other.first), std::max(last, other.last)};
    }
};

// The job needs at least `needed` bytes, which is more than it may use. It may come to need `most`.
struct MemoryLimit : std::runtime_error {
    explicit MemoryLimit(size_t needed, size_t most = 0)
        : std::runtime_error("memory limit"), needed(needed), most(std::max(needed, most)) {}
    size_t needed, most;
};

// For what is true of every right result. Python reports a std::logic_error as a bug of ours.
inline void ensure(bool holds, const char* fault) {
    if (!holds) throw std::logic_error(fault);
}

}  // namespace align
