// A long sequence in which the seeds of many reads are looked up.
#pragma once

#include <atomic>
#include <mutex>

#include "core/buffer.hpp"
#include "engines/seeds/budget.hpp"

namespace align {

// A seed of a read equals the letters of A on this diagonal, which is row minus column.
struct Occurrence {
    Index diagonal, seed;
};

// Threads may share one. The caller owns the letters.
class Reference {
public:
    explicit Reference(Sequence letters);

    const Sequence letters;
    const int longest_seed;  // the longest seed that can be looked up, which occurs some 8 to 32 times by chance

    bool holds(int code) const { return codes_ >> code & 1; }

    // Letters other than bases are rare if there are few places that have them. The inside of a long run is no place.
    bool is_rare(int code) const { return rare_codes_ >> code & 1; }
    bool has_long_run(int code) const { return run_codes_ >> code & 1; }

    // The rows at which a seed that covers a rare letter can start, except inside a long run.
    const std::vector<Span>& rare_rows() const { return rare_rows_; }

    // Builds the index. Without it, each call of find() scans the whole sequence, with the same results.
    void index();
    size_t index_bytes() const { return (size_t(letters.size) + (size_t{1} << 2 * longest_seed)) * sizeof(Index); }

    // Returns all exact matches of the seeds of `read` with these starts and this length, in no order.
    std::vector<Occurrence> find(Sequence read, const std::vector<Index>& starts, int length, Budget& budget) const;

private:
    // Calls visit(position, key) from the last position to the first.
    template <class Visit>
    void each_kmer(Visit visit) const;

    void find_rare_letters();

    const uint32_t codes_;
    uint32_t rare_codes_ = 0, run_codes_ = 0;
    std::vector<Span> rare_rows_;
    std::once_flag indexing_;
    std::atomic<bool> indexed_{false};
    Buffer<Index> first_, next_;  // for each key, a chain of its positions
};

}  // namespace align
