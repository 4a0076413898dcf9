#include "engines/splice/costs.hpp"

#include <numeric>

#include "engines/splice/block.hpp"

namespace align {
namespace {

constexpr Score kNarrowRoom = 65000, kWideRoom = 1 << 29;
constexpr Score kCapSteps = 256;  // no cost counts as more than so many good pairs
constexpr Score kLeastGain = 6;   // in 16 bits; with less, rounding would loosen the bound too much
constexpr Index kFirstCorner = 6, kCornerRatio = 4;

// Returns an affine cost that is not above the table at any length up to `longest`.
Piece line_below(GapTable table, Index longest) {
    const Score extend = longest > 1 ? std::clamp<Score>(table[2] - table[1], 0, table[1]) : 0;
    Int128 open = table[1] - extend;
    for (Index k = 2; k <= longest; ++k) open = std::min(open, table[k] - Int128(extend) * k);
    return open >= 0 ? Piece{Score(open), extend} : Piece{0, Score(std::max<Int128>(extend + open, 0))};
}

Int128 floor_of(Int128 number, Int128 divisor) { return number / divisor - (number % divisor < 0); }

}  // namespace

Score SpliceCosts::rounded_down(Score score) const {
    Score scaled = Score(double(score) * ratio_) + 1;
    while (Int128(scaled) * down > Int128(score) * up) --scaled;
    return scaled;
}

Score SpliceCosts::unscaled(Score score) const {
    return Score(std::clamp<Int128>(floor_of(Int128(score) * down, up), kUnreachable, -kUnreachable));
}

SpliceCosts::SpliceCosts(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b) {
    const GeneralModel& model = *models.at(0);
    const SideCosts deletions = model.side(Move::Delete);
    if (a.size < 1 || b.size < 1 || !deletions.intron || deletions.intron.shortest < 2) {
        throw std::invalid_argument("introns cannot be bounded here");
    }
    ends = model.ends, bans = model.bans;
    block = std::min(kSpliceBlockRows, deletions.intron.shortest - 1);
    const Piece deleting = line_below(deletions.inner.lengths, a.size);
    const Piece inserting = line_below(model.side(Move::Insert).inner.lengths, b.size);

    std::array<bool, kCodes> in_a{}, in_b{};
    for (Index i = 0; i < a.size; ++i) in_a[a[i]] = true;
    for (Index j = 0; j < b.size; ++j) in_b[b[j]] = true;
    Score best = 0, common = 0;
    for (const Piece line : {deleting, inserting}) common = std::gcd(common, std::gcd(line.open, line.extend));
    for (int x = 0; x < kCodes; ++x) {
        for (int y = 0; in_a[x] && y < kCodes; ++y) {
            if (in_b[y]) best = std::max(best, model.matrix[x][y]), common = std::gcd(common, model.matrix[x][y]);
        }
    }
    common = std::max<Score>(common, 1);

    // The optimum is no worse than two gaps. Below the floor there is room for three costs, and a lane's insertion.
    const Score step = std::max({best, deleting.extend, common});
    const Score true_cap =
        std::max({std::min(step, kForbidden / kCapSteps) * kCapSteps, deleting.cost(1), inserting.cost(1)});
    const Int128 top = Int128(best) * std::min(a.size, b.size);
    const bool crosses_a = !ends.stop_anywhere() && !ends.a_start && !ends.a_end;
    const Int128 two_gaps = inserting.open + Int128(inserting.extend) * b.size +
                            (crosses_a ? deleting.open + Int128(deleting.extend) * a.size : 0);
    const Int128 range =
        top + (ends.local ? 0 : top + two_gaps) + 3 * Int128(true_cap) + Int128(inserting.extend) * (b.size / 4 + 1);

    narrow = kNarrowRoom * Int128(common) / range * (step / common) >= kLeastGain;
    up = Score((narrow ? kNarrowRoom : kWideRoom) * Int128(common) / range);
    down = up ? common : Score(range / kWideRoom + 1);  // with `common`, pairs and plain gaps stay exact
    up = std::max<Score>(up, 1);
    ratio_ = double(up) / double(down);

    const auto cost = [&](Score value) { return int32_t(rounded_down(std::min(value, true_cap))); };
    cap = cost(true_cap);
    gain = int32_t(rounded_up(best));
    most = gain * std::min(a.size, b.size);
    floor = ends.local ? 0 : int32_t(-most - two_gaps * up / down - 2);
    deletion = {cost(deleting.cost(1)), cost(deleting.extend)};
    insertion = {cost(inserting.cost(1)), cost(inserting.extend)};
    for (int x = 0; x < kCodes; ++x) {
        for (int y = 0; y < kCodes; ++y) matrix[x][y] = in_a[x] && in_b[y] ? -cost(-model.matrix[x][y]) : -cap;
    }

    // Signals have few distinct costs, so each is rounded once.
    std::array<std::pair<Score, int32_t>, 256> rounded;
    rounded.fill({0, 0});
    const auto signal_cost = [&](Score value) {
        auto& [known, result] = rounded[uint64_t(value) * 0x9E3779B97F4A7C15 >> 56];
        if (known != value) known = value, result = cost(value);
        return result;
    };
    opening.assign(a.size, cap);
    closing.assign(a.size, cap);
    for (const GeneralModel* each : models) {
        const GapCost intron = each->side(Move::Delete).intron;
        for (Index i = 0; i < a.size; ++i) {
            opening[i] = std::min(opening[i], signal_cost(intron.opening[i]));
            closing[i] = std::min(closing[i], signal_cost(intron.closing[i + 1]));
        }
    }
    fit_introns(deletions.intron, a.size, true_cap);
}

// Fits affine pieces below the intron cost. Each is a chord over some lengths, lowered until it is nowhere above.
void SpliceCosts::fit_introns(const GapCost& intron, Index rows, Score true_cap) {
    if (rows < intron.shortest) return;

    // Item d is the least cost of an intron with d or more whole blocks between its first and its last letter.
    std::vector<Score> least((rows - 1) / block);
    Score running = true_cap;
    for (Index d = Index(least.size()) - 1, k = rows; d >= 0; --d) {
        for (; k >= std::max(d * block + 2, intron.shortest); --k) running = std::min(running, intron.lengths[k]);
        least[d] = rounded_down(running);
    }

    constexpr int kBits = IntronPiece::kBits;
    const Index farthest = Index(least.size()) - 1;
    Score corner = Score(kFirstCorner) * (intron.shortest / block);
    for (Index first = 0, last = -1; last < farthest; first = last, corner *= kCornerRatio) {
        last = pieces.size() + 1 == kIntronPieces || 2 * corner > farthest ? farthest : Index(corner);
        Score slope = ((least[last] - least[first]) << kBits) / std::max(last - first, 1), open = -1;
        for (;; slope /= 2) {
            open = least[first];
            for (Index d = first; d <= last; ++d) open = std::min(open, least[d] + (-slope * d >> kBits));
            if (open >= 0) break;
        }
        pieces.push_back({int32_t(open), slope});
    }
}

}  // namespace align
