#include "engines/codons/model.hpp"

#include "engines/lattice/gap_table.hpp"

namespace align {
namespace {

constexpr size_t kMostExactChords = 7;
constexpr Index kChordRatio = 4;
constexpr Index kSignalWindow = 4096, kSignalOverlap = 16;

}  // namespace

LengthCost::LengthCost(GapTable table, Index shortest, bool concave)
    : shortest(shortest), concave(concave && table[table.size - 1] < kForbidden), table_(table) {
    if (shortest >= table.size) return;
    if (this->concave && shortest == 1) pieces_ = pieces_of(table, kMostExactChords);
    if (std::is_sorted(table.begin() + shortest, table.end())) return;
    least_.assign(table.begin(), table.end());
    for (Index k = longest() - 1; k >= shortest; --k) least_[k] = std::min(least_[k], least_[k + 1]);
}

Chord LengthCost::through(Index first, Index last) const {
    const Score low = at_least(first);
    return {first, low, (Int128(at_least(last) - low) << Chord::kBits) / std::max(last - first, 1)};
}

Chord LengthCost::below(Index first, Index last, Index lead) const {
    Chord chord = through(first, last);
    chord.slope = std::min(chord.slope, (Int128(chord.at_first) << Chord::kBits) / (first + lead));
    for (const Score highest = chord.at_first;; chord.slope /= 2) {
        Score lowest = highest;
        for (Index k = first; k <= last; ++k) lowest = std::min(lowest, table_[k] - chord.rise(k));
        chord.at_first = lowest;
        if (lowest >= 0 && Int128(lowest) << Chord::kBits >= chord.slope * (first + lead)) return chord;
    }
}

std::vector<Chord> LengthCost::chords(Index last, size_t most, Index lead, Score close) const {
    std::vector<Chord> chords;
    if (!pieces_.empty() && pieces_[0].open >= lead * pieces_[0].extend) {
        for (const Piece piece : pieces_) chords.push_back({1, piece.cost(1), Int128(piece.extend) << Chord::kBits});
        return chords;
    }
    if (last < shortest) return chords;

    std::vector<Index> corners{shortest};
    for (Score next = shortest == 1 ? 3 : kChordRatio * Score(shortest); 2 * next <= last; next *= kChordRatio) {
        if (corners.size() < most) corners.push_back(Index(next));
    }
    corners.push_back(last);
    const auto straight = [&](size_t from, size_t to) {
        const Chord line = through(corners[from], corners[to]);
        return std::all_of(&corners[from], &corners[to],
                           [&](Index k) { return std::abs(at_least(k) - line.at_first - line.rise(k)) <= close; });
    };
    for (size_t from = 0, to = 1; to < corners.size(); from = to++) {
        while (to + 1 < corners.size() && straight(from, to + 1)) ++to;
        chords.push_back(below(corners[from], corners[to], lead));
    }
    return chords;
}

SignalCosts::SignalCosts(Sequence dna, const std::vector<Signal>& signals, bool closing)
    : dna_(dna), signals_(signals), closing_(closing) {
    for (const Signal& signal : signals) reach_ = std::max(reach_, Index(signal.first.size()));
}

Score SignalCosts::move_to(Index position) {
    if (position < 0 || position > dna_.size) return kForbidden;
    const Index start = position / kSignalWindow * kSignalWindow;
    const Index last = std::min(start + kSignalWindow + kSignalOverlap, dna_.size);
    first_ = std::max(start - kSignalOverlap, 0), size_ = last + 1 - first_;
    origin_ = std::max(first_ - reach_, 0);
    const Index letters = std::min(last + reach_, dna_.size) - origin_;
    costs_.resize(letters + 1);
    price_signals({dna_.codes + origin_, letters}, signals_, closing_, {costs_.data(), letters + 1});
    return costs_[position - origin_];
}

void CodonModel::set_code(const std::vector<uint8_t>& plain, uint8_t unknown) {
    // A set of several bases is split in two, whose codons are smaller numbers and so are known already.
    for (int codon = 0; codon < int(amino_acids.size()); ++codon) {
        int number = 0, part = 0, rest = 0;
        for (int shift = 8; shift >= 0; shift -= 4) {
            const int set = codon >> shift & 15, lowest = set & -set;
            number = 4 * number + __builtin_ctz(set | 8);
            if (set != lowest) part = codon - (lowest << shift), rest = codon - ((set - lowest) << shift);
        }
        const bool agree = amino_acids[part] == amino_acids[rest];
        amino_acids[codon] = !part ? plain.at(number) : agree ? amino_acids[part] : unknown;
    }
    for (uint8_t code = 0; code < kCodes; ++code) {
        if (code == unknown || std::count(plain.begin(), plain.end(), code)) coded.push_back(code);
    }
}

}  // namespace align
