// A problem's costs and letters in the lane type and layout of its kernel.
#pragma once

#include <limits>

#include "core/buffer.hpp"
#include "engines/strips/problem.hpp"

namespace align {

template <class T>
class Encoding {
public:
    static constexpr T kNoLetter = -1;  // pads the letters that lanes compare

    Encoding(const Problem& problem, const StripKernel& kernel)
        : problem(problem),
          model(problem.model),
          kernel(kernel),
          differences(kernel.rule == Rule::Differences),
          windowed(problem.needs_windows(kernel)),
          pieces(static_cast<int>(model.pieces.size())),
          fields(1 + pieces),
          height(kernel.lanes * kernel.depth),
          tilt_down(differences ? problem.down.pieces[0].extend : 0),
          tilt_across(differences ? problem.across.pieces[0].extend : 0),
          lift(tilt_down + tilt_across),
          floor(problem.ends.local ? 0
                : differences      ? kUnreachable
                                   : std::numeric_limits<T>::min() / 2),
          margin_(height + kGatherSteps),
          padded_(problem.b.size + 2 * margin_) {
        costs_[0] = encode_pair(problem.pair(0, 0));
        costs_[1] = encode_pair(problem.pair(0, 1));
        costs_[2] = differences ? 0 : T(floor);
        const auto encode_piece = [&](int p, Piece piece, Score tilt) {
            costs_[3 + 2 * p] = T(piece.cost(1) - tilt);
            costs_[4 + 2 * p] = T(piece.extend - tilt);
        };
        for (int p = 0; p < pieces; ++p) encode_piece(p, problem.down.pieces[p], tilt_down);
        if (model.two_sided) encode_piece(1, problem.across.pieces[0], tilt_across);
        for (int lane = kernel.lanes - 1, row = 0; lane >= 0; --lane) {
            for (int vector = 0; vector < kernel.depth; ++vector) slots_[row++] = uint8_t(vector * kernel.lanes + lane);
        }
        if (compares(problem)) interleave_letters();
        if (gathers(problem) && !problem.a.wide()) build_profiles();
    }

    static size_t bytes(const Problem& problem) {
        const size_t profiles = gathers(problem) ? __builtin_popcount(problem.a_letters) + 1 : 0;
        return ((profiles + 1) * sizeof(T) + sizeof(Index)) * (problem.b.size + 1024);
    }

    const Problem& problem;
    const AffineModel& model;
    const StripKernel& kernel;
    const bool differences;
    const bool windowed;  // scores are absolute, but only their low bits are stored
    const int pieces, fields;
    const Index height;                  // of a full strip
    const Score tilt_down, tilt_across;  // what the kernel adds to a cell for each row, and each column, before it
    const Score lift;                    // the sum of the two tilts
    const Score floor;                   // no cell scores less

    // Recovers a score from its low bits and a score that lies near it.
    static Score unwrap(T bits, Score near) { return near + T(uint64_t(bits) - uint64_t(near)); }

    const T* costs() const { return costs_; }
    T banned() const { return encode_pair(kUnreachable); }  // a pair that scores this is on no optimal path

    // Returns where a row of a strip lies among the lanes of its vectors.
    int slot(Index row) const { return slots_[row]; }
    const uint8_t* slots() const { return slots_; }

    // Tells whether these rows can be scored against plain letters by comparison, without a profile.
    bool plain_rows(Index top, Index rows) const {
        if (!letters_.data() || !gathers(problem) || problem.a.wide()) return letters_.data();
        const uint8_t* codes = problem.a.codes + top;
        return *std::max_element(codes, codes + rows) < model.plain_codes;
    }

    // Returns the first position of B, from `position` on, whose letter is not plain.
    Index next_rare(Index position) const {
        const auto found = std::lower_bound(rare_.begin(), rare_.end(), position);
        return found == rare_.end() ? INT32_MAX : *found;
    }

    // Points a sweep at B's letters, for a strip that starts with the letter at `position`.
    void aim(Sweep& sweep, Index position) const {
        sweep.column_letters = letters_.data();
        sweep.letter_pitch = letter_pitch();
        sweep.first_column = margin_ + position - (height - kernel.depth);
    }

    // Returns the scores of a letter of A against B's letters from `position` on.
    const T* profile(int code, Index position) const { return profiles_[code].data() + margin_ + position; }

    // Writes the pair scores of a sweep's steps for wide symbols, which have no profiles to gather from.
    void score_symbols(Index top, Index left, const Sweep& sweep, T* scores) const {
        const Sequence a = problem.a, b = problem.b;
        std::fill_n(scores, size_t(sweep.end - sweep.begin) * height, encode_pair(kUnreachable));
        for (Index step = sweep.begin; step < sweep.end; ++step, scores += height) {
            const Index column = left + step;
            for (Index row = std::max(column - b.size + 1, 0); row < std::min(sweep.rows, column + 1); ++row) {
                scores[slots_[row]] = costs_[a.symbols[top + row] != b.symbols[column - row]];
            }
        }
    }

private:
    static constexpr int kMaxHeight = 256;

    static uint32_t plain(const Problem& problem) { return (1u << problem.model.plain_codes) - 1; }
    static bool compares(const Problem& problem) { return problem.model.plain_codes > 1; }
    static bool gathers(const Problem& problem) {
        return !compares(problem) || problem.model.bans || (problem.a_letters | problem.b_letters) & ~plain(problem);
    }

    Index letter_pitch() const { return padded_ / kernel.depth + 1; }

    // Scores of letters that do not occur may not fit; they are never used.
    T encode_pair(Score score) const { return T(std::max(score, problem.lowest_pair(kernel)) + lift); }

    void interleave_letters() {
        const Sequence b = problem.b;
        const Index depth = kernel.depth, pitch = letter_pitch();
        letters_ = Buffer<T>(size_t(pitch) * depth);
        std::fill_n(letters_.data(), letters_.size(), kNoLetter);
        for (Index plane = 0; plane < depth; ++plane) {
            T* letter = letters_.data() + size_t(plane) * pitch + margin_ / depth;
            b.with_letters([&](const auto* letters) {
                for (Index j = plane; j < b.size; j += depth) *letter++ = T(letters[j]);
            });
        }
        if (!(problem.b_letters & ~plain(problem))) return;
        for (Index j = 0; j < b.size; ++j) {
            if (b[j] >= model.plain_codes) rare_.push_back(j);
        }
    }

    void build_profiles() {
        const Sequence b = problem.b;
        const T padding = encode_pair(kUnreachable);
        for (uint32_t codes = problem.a_letters | 1u << kPadding; codes; codes &= codes - 1) {
            const int code = __builtin_ctz(codes);
            profiles_[code] = Buffer<T>(padded_);
            T* const profile = profiles_[code].data();
            std::fill_n(profile, padded_, padding);
            if (code == kPadding) continue;
            T scores[kCodes];
            for (int other = 0; other < kCodes; ++other) scores[other] = encode_pair(problem.pair(code, other));
            T* const inside = profile + margin_;
            for (Index j = 0; j < b.size; ++j) inside[j] = scores[b[j]];
        }
    }

    const Index margin_, padded_;  // lanes that lie before or after B read padding
    T costs_[3 + 2 * kMaxPieces];
    uint8_t slots_[kMaxHeight];
    Buffer<T> letters_;
    std::vector<Index> rare_;
    std::array<Buffer<T>, kCodes> profiles_;
};

}  // namespace align
