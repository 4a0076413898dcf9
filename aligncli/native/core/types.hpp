// The values that every part of the core shares. All scores are integers, and all are maximised.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "simd/kernels.hpp"

namespace align {

// For products of scores.
using Int128 = __int128;

// A score below every real one, with room to subtract a cost from it.
constexpr Score kUnreachable = -(Score{1} << 62);

// A view of an array whose memory the caller owns.
template <class T>
struct Items {
    T* data;
    Index size;

    T& operator[](Index k) const { return data[k]; }
    T* begin() const { return data; }
    T* end() const { return data + size; }
};

// A letter of an alphabet that is too large for a matrix. Two symbols are only ever compared for equality.
using Symbol = uint32_t;

// A view of a sequence. Its letters (bases, residues or text) are codes below kPadding or, if it is wide, symbols. The
// two sequences of a pair are both wide, or neither is. The caller owns the memory.
struct Sequence {
    const uint8_t* codes;
    Index size;
    const Symbol* symbols = nullptr;

    bool wide() const { return symbols; }
    uint8_t operator[](Index position) const { return codes[position]; }

    // Calls visit() with a pointer to the letters, of whichever kind they are.
    template <class Visit>
    void with_letters(Visit visit) const {
        wide() ? visit(symbols) : visit(codes);
    }
};

// A sequence read backwards, in memory of its own.
class Reversed {
public:
    explicit Reversed(Sequence of) : size_(of.size) {
        if (of.wide()) symbols_.assign(std::reverse_iterator(of.symbols + size_), std::reverse_iterator(of.symbols));
        if (!of.wide()) codes_.assign(std::reverse_iterator(of.codes + size_), std::reverse_iterator(of.codes));
    }

    operator Sequence() const { return {codes_.data(), size_, symbols_.empty() ? nullptr : symbols_.data()}; }

private:
    Index size_;
    std::vector<uint8_t> codes_;
    std::vector<Symbol> symbols_;
};

// Where an alignment may start and end. `a_start`: the first letters of A may overhang for free.
struct Ends {
    bool local, a_start, a_end, b_start, b_end;
    bool extend = false;  // the alignment starts at the first letters, and may stop anywhere

    bool stop_anywhere() const { return local || extend; }
    bool any_free() const { return a_start || a_end || b_start || b_end; }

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

// Thrown if a job needs at least `needed` bytes, which is more than it may use. It might need as many as `most`.
struct MemoryLimit : std::runtime_error {
    explicit MemoryLimit(size_t needed, size_t most = 0)
        : std::runtime_error("memory limit"), needed(needed), most(std::max(needed, most)) {}
    size_t needed, most;
};

// Checks an invariant. Python reports the std::logic_error as an internal error.
inline void ensure(bool holds, const char* fault) {
    if (!holds) throw std::logic_error(fault);
}

}  // namespace align
