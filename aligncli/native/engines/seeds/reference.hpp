// A long sequence in which the pieces of many reads are looked up.
#pragma once

#include <atomic>
#include <mutex>

#include "core/buffer.hpp"
#include "engines/seeds/allowance.hpp"

namespace align {

// Piece number `piece` of a read equals the letters of A on this diagonal, which is row less column.
struct Occurrence {
    Index diagonal, piece;
};

// Threads may share one. The caller owns the letters.
class Reference {
public:
    explicit Reference(Sequence letters);

    const Sequence letters;
    const int word;  // the longest piece that can be looked up; chance puts it in some 8 to 32 places

    bool holds(int code) const { return codes_ >> code & 1; }

    // Without an index, each call of find() reads all the letters. The results are the same.
    void index();
    size_t index_bytes() const { return (size_t(letters.size) + (size_t{1} << 2 * word)) * sizeof(Index); }

    // Everywhere that the pieces of `read` with these starts and this length occur, in no order.
    std::vector<Occurrence> find(Sequence read, const std::vector<Index>& starts, int length,
                                 Allowance& allowance) const;

private:
    // Calls visit(position, key) from the last position to the first.
    template <class Visit>
    void each_word(Visit visit) const;

    uint32_t codes_ = 0;
    std::once_flag indexing_;
    std::atomic<bool> indexed_{false};
    Buffer<Index> first_, next_;  // for each key, a chain of its positions
};

}  // namespace align
