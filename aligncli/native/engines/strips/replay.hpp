// Gives the values of any cell of one strip, by computing a few steps again from a saved state.
#pragma once

#include "engines/strips/strip.hpp"

namespace align {

// A cell's scores after a pair and after each kind of gap. Under Rule::Differences they share an unknown offset.
template <class T>
struct CellView {
    const T* values;
    ptrdiff_t stride;
    Score base;

    Score pair() const { return base + values[0]; }
    Score gap(Move move, int piece) const {
        return base + values[(2 * piece + (move == Move::Delete ? 1 : 2)) * stride];
    }
};

template <class T>
class Replay {
public:
    static constexpr Index kSteps = 32;  // between saved states; their trace stays in the first cache

    Replay(const Encoding<T>& encoding, Strip<T>& strip) : encoding_(encoding), strip_(strip) {}

    // Prepares the `rows` rows below `above`, which must outlive the calls to cell().
    void load(const TableRow<T>& above, Index rows, Job& job) {
        top_ = above.index();
        left_ = above.border().column;
        discarded_.reserve(above.pitch() * encoding_.fields);
        strip_.start(above, 0, rows, discarded_.data());

        const Buffer<T>& state = strip_.state();
        traced_ = {};
        peaks_.resize((strip_.steps() + kSteps - 1) / kSteps);
        bases_.resize(peaks_.size());
        trace_.reserve(kSteps * strip_.traced_per_step());
        states_.reserve(peaks_.size() * state.size());
        for (size_t part = 0; part < peaks_.size(); ++part) {
            std::copy_n(state.data(), state.size(), states_.data() + part * state.size());
            bases_[part] = strip_.base();
            peaks_[part] = run(Index(part), nullptr);
            job.tick(kSteps * 8 * encoding_.pieces);
        }
    }

    // Returns the best absolute score of each run of kSteps steps.
    const std::vector<Score>& peaks() const { return peaks_; }

    // Returns the values of every cell of one step, as Strip::run() traces them.
    const T* step(Index number) {
        if (number < traced_.first || number > traced_.last) trace(number / kSteps);
        return trace_.data() + (number - traced_.first) * strip_.traced_per_step();
    }

    CellView<T> cell(Index i, Index j) {
        const Index row = i - top_ - 1;
        const T* const values = step(j - left_ - 1 + row);
        return {values + encoding_.slot(row), encoding_.height, strip_.base()};
    }

private:
    __attribute__((noinline)) void trace(Index part) {
        const Buffer<T>& state = strip_.state();
        std::copy_n(states_.data() + part * state.size(), state.size(), state.data());
        strip_.base() = bases_[part];
        traced_ = {part * kSteps, (part + 1) * kSteps - 1};
        run(part, trace_.data());
    }

    Score run(Index part, T* trace) {
        return strip_.run(part * kSteps, std::min((part + 1) * kSteps, strip_.steps()), trace);
    }

    const Encoding<T>& encoding_;
    Strip<T>& strip_;
    Buffer<T> trace_, states_, discarded_;
    std::vector<Score> peaks_, bases_;
    Index top_ = 0, left_ = 0;
    Span traced_;  // the steps that trace_ holds
};

}  // namespace align
