#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Index kLongestForShallow = 2500;

std::vector<Piece> useful_pieces(std::vector<Piece> pieces) {
    std::sort(pieces.begin(), pieces.end(), [](const Piece& x, const Piece& y) {
        return std::pair(x.cost(1), x.extend) < std::pair(y.cost(1), y.extend);
    });
    std::vector<Piece> useful;
    for (const Piece& piece : pieces) {
        if (useful.empty() || piece.extend < useful.back().extend) useful.push_back(piece);
    }
    const bool valid = !useful.empty() && useful.size() <= kMaxPieces && useful.back().extend >= 0 &&
                       useful[0].cost(1) >= 0 && (useful.size() == 1 || useful[0].open >= 0);
    if (!valid) throw std::invalid_argument("the vector kernels cannot run these gap pieces");
    return useful;
}

Score lane_limit(const StripKernel& kernel) { return INT64_MAX >> (64 - 8 * kernel.lane_bytes); }

bool differ(Piece x, Piece y) { return x.open != y.open || x.extend != y.extend; }

Piece dearer(Piece x, Piece y) { return {std::max(x.open, y.open), std::max(x.extend, y.extend)}; }

}  // namespace

int count_plain_codes(const Matrix& matrix, bool stop_anywhere) {
    const Score match = matrix[0][0], mismatch = matrix[0][1];
    if (stop_anywhere && mismatch > 0) return 0;  // the rows that pad a strip would beat the real ones
    for (int code = 1; code < kPadding; ++code) {
        bool plain = matrix[code][code] == match;
        for (int other = 0; other < code; ++other) {
            plain = plain && matrix[code][other] == mismatch && matrix[other][code] == mismatch;
        }
        if (!plain) return code;
    }
    return kPadding;
}

uint32_t letters_of(Sequence sequence) {
    if (sequence.wide()) return 0b11;
    uint8_t highest = 0;
    for (Index i = 0; i < sequence.size; ++i) highest = std::max(highest, sequence[i]);
    uint32_t letters = 0;  // the loop stops once every code up to the highest was seen
    for (Index i = 0; i < sequence.size && letters != (2u << highest) - 1;) {
        for (const Index end = std::min(i + 32, sequence.size); i < end; ++i) letters |= 1u << sequence[i];
    }
    return letters;
}

// A path to a cell can be bent to reach its neighbour, for one pair and one more gap letter.
// Where a row was continued past its computed part, a gap is also opened a second time.
bool differences_fit(const AffineModel& model, Score gain, Score limit) {
    const double steepest = model.pieces[0].extend;
    const double cheapest = model.pieces[0].cost(1), dearest = model.pieces.back().cost(1);
    const double highest = gain + cheapest + dearest + 2 * steepest;
    const double lowest = 2 * cheapest + dearest + steepest + 1;
    return std::max(highest, lowest) <= limit;
}

AffineModel::AffineModel(const Matrix& matrix, std::vector<Piece> pieces, Ends ends, const InstructionSet& kernels)
    : matrix(matrix),
      pieces(useful_pieces(std::move(pieces))),
      ends(ends),
      kernels(&kernels),
      plain_codes(count_plain_codes(matrix, ends.stop_anywhere())) {}

AffineModel::AffineModel(const Matrix& matrix, std::array<AffineSide, 2> both, Ends ends, const InstructionSet& kernels)
    : AffineModel(matrix, std::vector{dearer(both[0].inner, both[1].inner)}, ends, kernels) {
    sides = both;
    two_sided = differ(both[0].inner, both[1].inner);
    for (const AffineSide& side : both) {
        for (const Piece piece : {side.inner, side.start, side.end}) {
            if (piece.open < 0 || piece.extend < 0) throw std::invalid_argument("a side's cost has a negative part");
            priced_ends |= differ(piece, side.inner);
        }
    }
}

Problem::Problem(const AffineModel& model, Sequence a, Sequence b, Ends ends, bool transposed, bool reversed)
    : model(model),
      a(a),
      b(b),
      ends(ends),
      transposed(transposed),
      reversed(reversed),
      a_letters(letters_of(a)),
      b_letters(letters_of(b)),
      priced_ends(model.priced_ends && !ends.local),
      down(model, model.sides ? &(*model.sides)[transposed] : nullptr, reversed, ends.a_start, ends.a_end),
      across(model, model.sides ? &(*model.sides)[!transposed] : nullptr, reversed, ends.b_start, ends.b_end) {
    for (uint32_t rows = a_letters; rows; rows &= rows - 1) {
        const int code = __builtin_ctz(rows);
        for (uint32_t columns = b_letters; columns; columns &= columns - 1) {
            const Score score = pair(code, __builtin_ctz(columns));
            gains_[code] = std::max(gains_[code], score);
            loss_ = std::max(loss_, -score);
        }
        gain_ = std::max(gain_, gains_[code]);
        least_gain_ = std::min(least_gain_, gains_[code]);
    }
    for (const Sequence side : {a, b}) {
        for (Index i = 0; side.wide() && i < side.size; ++i)
            highest_symbol_ = std::max(highest_symbol_, side.symbols[i]);
    }
    // A first pair, and then an inner gap, lead to wherever a start gap and one more step do.
    if (priced_ends && std::min(a.size, b.size) > 1) {
        for (Direction* direction : {&down, &across}) direction->cap_start(loss_ + gain_ + 1);
    }
}

const StripKernel& Problem::choose_kernel(bool with_windows, bool both_ways) const {
    // A backward pass starts with the end gaps, which may cost more than any start gap.
    std::optional<Problem> mirror;
    if (both_ways && priced_ends && !ends.extend) mirror.emplace(model, a, b, ends.reversed(), transposed, !reversed);
    const InstructionSet& set = *model.kernels;
    const StripKernel* const kernels = model.two_sided ? set.sided_kernels : set.strip_kernels;
    for (int k = 0; k < (model.two_sided ? kSidedKernels : set.strip_kernel_count); ++k) {
        if (mirror && !mirror->fits(kernels[k])) continue;
        if (fits(kernels[k]) && (with_windows || !needs_windows(kernels[k]))) return kernels[k];
    }
    throw std::overflow_error("the scores do not fit in 64 bits");
}

bool Problem::fits(const StripKernel& kernel) const {
    if (kernel.pieces && kernel.pieces != static_cast<int>(model.pieces.size())) return false;
    if (highest_symbol_ / 2 >= lane_limit(kernel)) return false;  // all ones is the padding
    if (kernel.depth == kShallow && kernel.pieces == 1 && b.size > kLongestForShallow) return false;
    if (model.strict() && kernel.rule != Rule::Strict) return false;
    if (kernel.rule == Rule::Differences) {
        if (ends.stop_anywhere()) return false;
        return model.sides ? sided_differences_fit(lane_limit(kernel))
                           : differences_fit(model, gain_, lane_limit(kernel));
    }

    const double limit = lane_limit(kernel), gain = gain_;
    const double steepest = model.pieces[0].extend, dearest = model.pieces.back().cost(1);
    const double pairs = std::min(a.size, b.size) + 1.0;
    if (needs_windows(kernel)) return differences_fit(model, gain_, kWindowReach / (kWindowSteps + 8));
    if (ends.local) return std::max(gain * pairs, dearest + steepest) <= limit;

    // Cells may be raised to the floor, half way down the range, since no path gets back to 0 from there.
    if (ends.extend) return gain * pairs + dearest + steepest < limit / 2 - 1;

    // Half of the range is left to unreachable cells, which must stay below the others.
    const double letters = 2.0 + a.size + b.size;
    const double starts = priced_ends ? double(down.start_excess(a.size)) + across.start_excess(b.size) : 0;
    return std::max<double>(gain, loss_) * pairs + std::max(dearest, steepest) * letters + starts <= limit / 8;
}

// In the tilted table a gap costs only its opening. So along a row or a column, scores fall by at most two
// openings, or by a start gap's excess. A cell lies above its neighbour by at most that and one tilted pair.
bool Problem::sided_differences_fit(Score limit) const {
    const Score open = model.pieces[0].open;
    const Score fall = std::max({2 * open, down.start_excess(a.size), across.start_excess(b.size)});
    return std::max(gain_ + down.slope() + across.slope() + fall, std::max(fall, loss_) + open) <= limit;
}

bool Problem::needs_windows(const StripKernel& kernel) const {
    const bool may = ends.local && kernel.rule == Rule::Absolute && kernel.lane_bytes == 2;
    return may && gain_ * (std::min(a.size, b.size) + 1.0) > lane_limit(kernel);
}

Score Problem::lowest_pair(const StripKernel& kernel) const {
    if (kernel.rule == Rule::Differences && model.sides) return -loss_;  // two end gaps may cost more than any pair
    if (kernel.rule == Rule::Differences || needs_windows(kernel)) return lowest_difference(model);
    return -lane_limit(kernel) / (ends.local ? 1 : 2);
}

}  // namespace align
