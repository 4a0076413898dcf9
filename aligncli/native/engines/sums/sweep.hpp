// The recurrence with sums, row by row. The backward sums are the forward sums of the reversed sequences.
#pragma once

#include <type_traits>

#include "engines/sums/corridor.hpp"
#include "engines/sums/loops.hpp"
#include "engines/sums/model.hpp"

namespace align {

// In doubles, each pair gains this share of its row's unit. That outweighs what underflow takes away.
constexpr double kWeightFloor = 1e-250;

// A Number is a double, in a unit that changes with each row, or an Extended.
template <class Number>
class SumSweep {
    using Numbers = std::vector<Number>;
    static constexpr bool kScaled = std::is_same_v<Number, double>;

public:
    SumSweep(const SumModel& model, Sequence a, Sequence b, const RowSpans& spans, bool backward,
             const SumLoops<Number>& loops)
        : model_(model),
          a_(a),
          b_(b),
          spans_(spans),
          backward_(backward),
          loops_(loops),
          starts_anywhere_(backward ? model.ends.stop_anywhere() : model.ends.local),
          stops_anywhere_(backward ? model.ends.local : model.ends.stop_anywhere()),
          insertion_(kind(model.insertions.inner, *model.insertion_weights, b.size, a.size)) {
        for (const Span span : spans) width_ = std::max(width_, span.size() + 1);
        deletions_.push_back(kind(model.deletions.inner, *model.deletion_weights, a.size, b.size));
        if (model.intron_weights) {
            deletions_.push_back(kind(model.deletions.intron, *model.intron_weights, a.size, b.size));
        }
        for (Kind& each : deletions_) {
            for (Numbers& held : each.held) held.resize(each.decays.size() * width_);
            listed_ = std::max(listed_, Index(each.weights->head.size()));
        }
        above_.resize(std::min(listed_, a.size) + 1);
        for (Numbers* row : {&pair_, &deleted_, &inserted_, &best_, &spare_}) row->resize(width_);
        insertion_sources_.resize(kRowsPerGroup + width_);
        if (model.ends.stop_anywhere()) total_ = 1;  // the empty alignment
    }

    // Computes the next row, from row 0 on.
    void advance() {
        const Span before = span_;
        span_ = span_of(++i_);
        i_ ? fill_row(before) : fill_first_row();
        const Index size = span_.size();
        Above& kept = above_[i_ % above_.size()];
        kept.sources.resize(size), kept.span = span_, kept.unit = unit_;
        const Number fresh = starts_anywhere_ ? Number(1 / unit_) : Number();
        Number* __restrict sources = kept.sources.data(), * __restrict best = best_.data();
        for (Index x = 0; x < size; ++x) {
            sources[x] = pair_[x] + inserted_[x];
            best[x] = sources[x] + deleted_[x] + fresh;
        }
        if constexpr (kScaled) row_sum_ = sum(best_);
        add_endings(kept.sources);
    }

    // These describe the last row that was computed. Its arrays start at the first column of its span.
    Span span() const { return span_; }
    Extended unit() const { return unit_; }
    const Number* pairs() const { return pair_.data(); }  // the alignments that end with the cell's pair
    const Number* best() const { return best_.data(); }   // all that a pair may follow
    double row_sum() const { return row_sum_; }           // of best(), if it is in doubles

    // The rough nanoseconds that a cell takes.
    size_t work() const {
        return (4 + listed_ / 2 + insertion_.head.size() / 2 + insertion_.decays.size()) * (kScaled ? 1 : 10);
    }

    // The weight of all alignments, once the last row is computed.
    Extended total() const { return total_; }

private:
    // One kind of inner gap. Its terms by start, end and place are empty where the cost has none.
    struct Kind {
        const GapWeights* weights;
        Numbers head, decays, shares, opening, closing, across;
        Numbers held[2];  // of deletions: a row for each term of the tail, for even rows and for odd ones
    };

    // A row from which deletions may start.
    struct Above {
        Numbers sources;
        Span span;
        Extended unit;
    };

    // Adds multiples of rows to `out`, several in each pass over it. No row may be longer than the one before it.
    class RowSum {
    public:
        RowSum(const SumLoops<Number>& loops, Number* out) : loops_(loops), out_(out) {}

        // Adds factor * row[x] to out[x], for each x under `size`.
        void add(const Number* row, Number factor, Index size) {
            if (!(Number() < factor)) return;
            rows_[count_] = row, factors_[count_] = factor, sizes_[count_] = size;
            if (++count_ == kRowsPerGroup) finish();
        }

        void finish() {
            if (count_ == 0) return;
            const Index common = sizes_[count_ - 1];
            loops_.add(out_, rows_, factors_, count_, common);
            for (int r = 0; sizes_[r] > common; ++r) {
                const Number* const rest = rows_[r] + common;
                loops_.add(out_ + common, &rest, &factors_[r], 1, sizes_[r] - common);
            }
            count_ = 0;
        }

    private:
        const SumLoops<Number>& loops_;
        Number* const out_;
        const Number* rows_[kRowsPerGroup];
        Number factors_[kRowsPerGroup];
        Index sizes_[kRowsPerGroup];
        int count_ = 0;
    };

    Kind kind(const GapCost& cost, const GapWeights& weights, Index along, Index across) const {
        const auto converted = [](const std::vector<Extended>& values) {
            Numbers numbers;
            for (const Extended value : values) numbers.push_back(Number(value));
            return numbers;
        };
        const auto terms = [&](const Score* costs, Index last) {
            Numbers numbers(costs ? last + 1 : 0);
            for (Index k = 0; k < Index(numbers.size()); ++k) {
                numbers[k] = Number(weight_of_cost(costs[backward_ ? last - k : k], model_.nats));
            }
            return numbers;
        };
        return {&weights,
                converted(weights.head),
                converted(weights.decays),
                converted(weights.shares),
                terms(backward_ ? cost.closing : cost.opening, along),
                terms(backward_ ? cost.opening : cost.closing, along),
                terms(cost.across, across),
                {}};
    }

    static Number term(const Numbers& terms, Index k) { return terms.empty() ? Number(1) : terms[k]; }

    Span span_of(Index i) const {
        if (!backward_) return spans_[i];
        return {b_.size - spans_[a_.size - i].last, b_.size - spans_[a_.size - i].first};
    }

    Number sum(const Numbers& row) const {
        Number parts[4] = {};
        Index x = 0;
        for (const Index size = span_.size(); x + 4 <= size; x += 4) {
            for (int k = 0; k < 4; ++k) parts[k] = parts[k] + row[x + k];
        }
        for (; x < span_.size(); ++x) parts[0] = parts[0] + row[x];
        return (parts[0] + parts[1]) + (parts[2] + parts[3]);
    }

    // Returns the weight of a gap along an edge of the table, before the sweep's first pair or after its last.
    Extended edge_gap(bool deletion, bool leading, Index length) const {
        const Ends& ends = model_.ends;
        const bool at_start = leading != backward_;
        if (deletion ? (at_start ? ends.a_start : ends.a_end) : (at_start ? ends.b_start : ends.b_end)) return 1;
        const Index along = deletion ? a_.size : b_.size, across = deletion ? b_.size : a_.size;
        const Index from = at_start ? 0 : along - length;
        const SideCosts& costs = deletion ? model_.deletions : model_.insertions;
        return weight_of_cost(costs(from, from + length, at_start ? 0 : across, across), model_.nats);
    }

    void fill_first_row() {
        if (starts_anywhere_) return;
        pair_[0] = 1;
        for (Index j = 1; j <= span_.last; ++j) inserted_[j] = Number(edge_gap(false, true, j));
    }

    void fill_row(Span before) {
        const Extended edge = span_.first == 0 && !starts_anywhere_ ? edge_gap(true, true, i_) : Extended();
        Number shrink = 1;  // from the unit of the row above to this one's
        if constexpr (kScaled) {
            const Extended unit = unit_ * row_sum_ + edge;
            shrink = double(unit_ / unit), unit_ = unit;
        }
        fill_pairs(before, shrink);
        fill_deletions(before, shrink);
        if (span_.first == 0) deleted_[0] = Number(edge / unit_);
        fill_insertions();
    }

    // Returns the weights of a letter of A against each code of B.
    const Number* weights_of(int code) {
        Numbers& weights = pair_weights_[code];
        for (int other = weights.size(); other < kCodes; ++other) {
            weights.push_back(Number(Extended::exp(double(model_.matrix[code][other]) * model_.nats)));
        }
        return weights.data();
    }

    void fill_pairs(Span before, Number shrink) {
        const Index row = backward_ ? a_.size - i_ : i_ - 1, first = span_.first;
        const Span reached = span_.within({before.first + 1, before.last + 1});
        const Number *const weights = weights_of(a_.wide() ? 0 : a_[row]), *const best = best_.data();
        const Number floor = kScaled ? kWeightFloor : 0;
        Number* const pair = pair_.data();
        std::fill_n(pair, span_.size(), floor);
        if (first == 0) pair[0] = Number();
        const Index step = backward_ ? -1 : 1, origin = backward_ ? b_.size : -1;
        const auto fill = [&](auto code_at) {
            for (Index j = reached.first; j <= reached.last; ++j) {
                pair[j - first] = best[j - 1 - before.first] * shrink * weights[code_at(origin + step * j)] + floor;
            }
        };
        if (a_.wide()) fill([&](Index column) { return a_.symbols[row] != b_.symbols[column]; });
        if (!a_.wide()) fill([codes = b_.codes](Index column) { return codes[column]; });
        if (!model_.bans) return;
        for (const auto& banned : model_.bans->of_letters(row, row + 1)) {
            const Index j = (banned.second - origin) * step;
            if (j >= first && j <= span_.last) pair[j - first] = Number();
        }
    }

    void fill_deletions(Span before, Number shrink) {
        const Index first = span_.first, size = span_.size();
        std::fill_n(deleted_.data(), size, Number());
        RowSum listed(loops_, deleted_.data());
        for (Index k = 1; k <= std::min(listed_, i_) && add_listed_deletion(k, listed);) ++k;
        listed.finish();
        for (Kind& each : deletions_) {
            const Index length = each.head.size() + 1;
            if (each.decays.empty() || length > i_) continue;
            const Above& from = above_[(i_ - length) % above_.size()];
            // The terms are held only in the columns that the rows of their sources have reached.
            const Index shared = std::max(from.span.last - first + 1, 0);
            const Index known = length < i_ ? std::max(span_of(i_ - length - 1).last - first + 1, 0) : 0;
            if (shared == 0) continue;
            const Number gain = Number(from.unit / unit_) * term(each.opening, i_ - length);
            Number* const out = each.across.empty() ? deleted_.data() : spare_.data();
            if (!each.across.empty()) std::fill_n(out, shared, Number());
            Number* const held = &each.held[~i_ & 1][first - before.first];
            const int terms = each.decays.size();
            for (int t = 0; t < terms; ++t) {
                for (Index x = known; x < shared; ++x) held[int64_t(t) * width_ + x] = Number();
            }
            loops_.descend({out, each.held[i_ & 1].data(), held, &from.sources[first - from.span.first],
                            each.decays.data(), each.shares.data(), shrink, gain, term(each.closing, i_), terms, width_,
                            shared});
            for (Index x = 0; x < shared && !each.across.empty(); ++x) {
                deleted_[x] = deleted_[x] + out[x] * each.across[first + x];
            }
        }
    }

    // Adds the deletions of one listed length, each as the cheapest of its kinds. Returns whether any is inside.
    bool add_listed_deletion(Index length, RowSum& listed) {
        const Above& from = above_[(i_ - length) % above_.size()];
        const Index first = span_.first, shared = from.span.last - first + 1;
        if (shared <= 0) return false;
        Number factors[2] = {};
        bool by_place = false;
        for (size_t k = 0; k < deletions_.size(); ++k) {
            const Kind& each = deletions_[k];
            if (length > Index(each.head.size())) continue;
            factors[k] = Number(each.weights->head[length - 1] * from.unit / unit_) * term(each.opening, i_ - length) *
                         term(each.closing, i_);
            by_place |= !each.across.empty();
        }
        const Number* const sources = &from.sources[first - from.span.first];
        const Number factor = std::max(factors[0], factors[1]);
        if (!by_place) listed.add(sources, factor, shared);
        for (Index x = 0; x < shared && by_place; ++x) {
            deleted_[x] = deleted_[x] + sources[x] * std::max(factors[0] * term(deletions_[0].across, first + x),
                                                              factors[1] * term(deletions_.back().across, first + x));
        }
        return true;
    }

    void fill_insertions() {
        const Kind& each = insertion_;
        const Index first = span_.first, size = span_.size(), listed = each.head.size();
        Number* __restrict sources = &insertion_sources_[kRowsPerGroup], * __restrict out = inserted_.data();
        for (Index x = 0; x < size; ++x) sources[x] = pair_[x] + deleted_[x];
        for (Index x = 0; x < size && !each.opening.empty(); ++x) sources[x] = sources[x] * each.opening[first + x];
        std::fill_n(out, size, Number());
        const Index longest = std::min(listed, size - 1);
        for (Index shortest = 1; shortest <= longest; shortest += kRowsPerGroup) {
            RowSum group(loops_, out + shortest);
            for (Index k = shortest; k < shortest + kRowsPerGroup && k <= longest; ++k) {
                group.add(sources - (k - shortest), each.head[k - 1], size - shortest);
            }
            group.finish();
        }
        if (!each.decays.empty() && listed + 1 < size) {
            loops_.scan(out + listed + 1, sources, each.decays.data(), each.shares.data(), each.decays.size(),
                        size - listed - 1);
        }
        if (each.closing.empty() && each.across.empty()) return;
        for (Index x = 0; x < size; ++x) out[x] = out[x] * term(each.closing, first + x) * term(each.across, i_);
    }

    // Adds to the total the alignments that end in this row, or leave it by a gap along the last column.
    void add_endings(const Numbers& undeleted) {
        const Index last = span_.size() - 1;
        if (stops_anywhere_) {
            if (i_ > 0) total_ = total_ + unit_ * sum(pair_);
        } else if (i_ < a_.size) {
            if (span_.last == b_.size) total_ = total_ + unit_ * undeleted[last] * edge_gap(true, false, a_.size - i_);
        } else {
            // With four free ends the empty alignment lies along both pairs of edges, and counts once.
            const Ends& ends = model_.ends;
            const bool counted = span_.first == 0 && ends.a_start && ends.a_end && ends.b_start && ends.b_end &&
                                 spans_[0].last == b_.size && spans_.back().first == 0;
            total_ = total_ + unit_ * pair_[last];
            for (Index x = counted; x < last; ++x) {
                total_ = total_ + unit_ * (pair_[x] + deleted_[x]) * edge_gap(false, false, last - x);
            }
        }
    }

    const SumModel& model_;
    const Sequence a_, b_;
    const RowSpans& spans_;
    const bool backward_;
    const SumLoops<Number>& loops_;
    const bool starts_anywhere_, stops_anywhere_;
    const Kind insertion_;
    std::vector<Kind> deletions_;  // plain ones, and introns
    std::array<Numbers, kCodes> pair_weights_;
    Index width_ = 0, listed_ = 0, i_ = -1;
    Span span_;
    Extended unit_ = 1, total_;
    double row_sum_ = 1;
    Numbers pair_, deleted_, inserted_, best_, spare_;
    Numbers insertion_sources_;  // after zeros, which let a group of lengths start at one column
    std::vector<Above> above_;  // a ring
};

}  // namespace align
