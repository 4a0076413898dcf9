// Counts optimal alignments backwards from their ends, so that only cells on one get a number.
// A number is dropped as soon as the cells before it have taken it over.
#pragma once

#include <map>

#include "engines/lattice/table.hpp"

namespace align {

// A natural number of any size, which can only grow.
struct Count {
    static Count one() { return Count{{1}}; }

    explicit operator bool() const { return !digits.empty(); }

    void add(const Count& other) {
        if (digits.empty()) return void(digits = other.digits);
        if (digits.size() < other.digits.size()) digits.resize(other.digits.size());
        unsigned __int128 carry = 0;
        size_t k = 0;
        for (; k < other.digits.size(); ++k, carry >>= 64) {
            carry = carry + digits[k] + other.digits[k];
            digits[k] = uint64_t(carry);
        }
        for (; carry && k < digits.size(); ++k) carry = ++digits[k] == 0;
        if (carry) digits.push_back(1);
    }

    // Adds `other`, and leaves it at 0.
    void take(Count& other) {
        if (digits.size() < other.digits.size()) digits.swap(other.digits);
        if (other) add(other);
        other.digits.clear();
    }

    std::vector<uint64_t> digits;
};

template <class T>
class Counter {
public:
    Counter(const ExactTable<T>& table, const std::vector<Node>& ends)
        : table_(table),
          end_(ends.rbegin()),
          last_end_(ends.rend()),
          after_pair_(table.b.size + 1),
          before_pair_(table.b.size + 1),
          columns_(table.b.size + 1) {}

    Count count(Job& job) {
        for (Index i = table_.a.size; i >= 0; --i) {
            const Span span = table_.band[i];
            OpenGaps row;
            for (Index j = span.last; j >= span.first; --j) {
                if (after_pair_[j] || columns_[j].any() || row.any() || is_end(i, j)) visit(i, j, row);
            }
            for (Index j = span.last + 1; i < table_.a.size && j <= table_.band[i + 1].last; ++j) columns_[j] = {};
            after_pair_.swap(before_pair_);

            const size_t numbers = 3 * size_t(span.size()) + waiting_;
            const size_t needed = table_.bytes() + numbers * (64 + 8 * longest_);
            if (needed > job.memory) throw MemoryLimit(needed, most_bytes());
            job.set_progress(1 - double(i) / (table_.a.size + 1));
            job.tick(span.size() * (10 + longest_));
        }
        for (; end_ != last_end_; ++end_) total_.add(Count::one());  // the empty local alignment
        return total_;
    }

private:
    // The alignments that are in a gap along one row or column, on their way to where it opens.
    struct OpenGaps {
        std::map<Index, Count> by_source;

        // Under an affine cost they travel together, since a gap's past does not matter. That is
        // what keeps a long repeat quadratic. `score` is what a gap into this cell must have.
        Count travelling;
        Score score = 0;

        bool any() const { return travelling || !by_source.empty(); }
    };

    bool is_end(Index i, Index j) const { return end_ != last_end_ && end_->i == i && end_->j == j; }

    // Returns the most memory that counting could take, given that there are fewer than 2^(1.3 (n + m)) alignments.
    size_t most_bytes() const {
        const size_t digits = (size_t(table_.a.size) + table_.b.size) / 48 + 2;
        return table_.bytes() + (3 * size_t(table_.b.size + 1) + 2 * waiting_) * (64 + 8 * digits);
    }

    void visit(Index i, Index j, OpenGaps& row) {
        Count &any = after_pair_[j], pair, deletion, insertion;
        const Score no_delete = table_.not_delete(i, j), no_insert = table_.not_insert(i, j);
        Count after_delete = arrivals(columns_[j], i, no_delete), after_insert = arrivals(row, j, no_insert);
        if (!any && !after_delete && !after_insert && !is_end(i, j)) return;

        const Score paired = table_.pair(i, j), best = std::max(no_delete, no_insert);
        if (table_.ties(paired, no_delete)) pair.add(after_delete);
        if (table_.ties(paired, no_insert)) pair.add(after_insert);
        insertion.take(after_delete);
        deletion.take(after_insert);
        if (table_.ties(no_insert, best)) deletion.add(any);
        if (table_.ties(no_delete, best)) insertion.add(any);
        if (table_.ties(paired, best)) pair.take(any);
        any = {};
        for (; is_end(i, j); ++end_) {
            Count* const by_state[] = {&pair, &deletion, &insertion, &total_};
            by_state[int(end_->state)]->add(Count::one());
        }
        longest_ = std::max({longest_, pair.digits.size(), deletion.digits.size(), insertion.digits.size()});

        const Ends ends = table_.model.ends;
        if (deletion && !(j == 0 && ends.a_start)) depart(columns_[j], Move::Delete, i, j, no_insert, deletion);
        if (insertion && !(i == 0 && ends.b_start)) depart(row, Move::Insert, i, j, no_delete, insertion);
        if (!pair) return;
        if (i == 0 || j == 0 || table_.starts_with_pair(i, j)) {
            total_.take(pair);
        } else if (table_.may_continue(table_.best(i - 1, j - 1))) {
            before_pair_[j - 1].take(pair);
        }
    }

    // Returns the count of the alignments whose gap opens after `position`, where the other two states score `source`.
    Count arrivals(OpenGaps& line, Index position, Score source) {
        Count arrived;
        if (line.travelling) {
            const GapTable costs = table_.model.costs;
            if (table_.ties(source - costs[1], line.score) && table_.may_continue(source)) arrived = line.travelling;
            line.score += costs.size > 2 ? costs[2] - costs[1] : 0;
        } else if (!line.by_source.empty() && line.by_source.rbegin()->first == position) {
            arrived = std::move(line.by_source.extract(position).mapped());
            --waiting_;
        }
        return arrived;
    }

    void depart(OpenGaps& line, Move move, Index i, Index j, Score score, Count& count) {
        if (table_.model.affine) {
            // No gap into this cell beats either score, so the higher of the two cannot be met.
            if (!line.travelling || score < line.score) line.travelling = {}, line.score = score;
            if (score == line.score) line.travelling.take(count);
            return;
        }
        waiting_ -= line.by_source.size();
        table_.each_gap(move, i, j, [&](Index k) {
            line.by_source[(move == Move::Delete ? i : j) - k].add(count);
            return true;
        });
        waiting_ += line.by_source.size();
    }

    const ExactTable<T>& table_;
    std::vector<Node>::const_reverse_iterator end_, last_end_;
    std::vector<Count> after_pair_, before_pair_;  // by column: of this row, and of the one above
    std::vector<OpenGaps> columns_;
    Count total_;
    size_t waiting_ = 0, longest_ = 1;
};

}  // namespace align
