// The costs of aligning DNA, which is A, with a protein, which is B. docs/methods/codons.md defines the steps.
#pragma once

#include <optional>

#include "core/bans.hpp"
#include "engines/splice/signals.hpp"

namespace align {

// A line that is not above a cost on some stretch of lengths, the first of which is `first`.
struct Chord {
    static constexpr int kBits = 32;  // of the slope's fraction
    Index first;
    Score at_first;
    Int128 slope;

    Score rise(Index length) const { return Score((slope * (length - first) + (Int128(1) << kBits) - 1) >> kBits); }
};

// The cost of one kind of gap, or of an intron, by its length. The caller owns the table.
class LengthCost {
public:
    LengthCost(GapTable table, Index shortest, bool concave);

    Score operator[](Index length) const { return table_[length]; }
    Index longest() const { return table_.size - 1; }
    bool is_line() const { return pieces_.size() == 1 && pieces_[0].open >= 0 && shortest == 1; }

    // Returns the least cost of this length or any greater one.
    Score at_least(Index length) const {
        length = std::max(length, shortest);
        return length > longest() ? kForbidden : least_.empty() ? table_[length] : least_[length];
    }

    // Returns up to `most` chords, of which the lowest is nowhere above the cost, up to the length `last`. None is
    // negative at the length -`lead`. Chords that are within `close` of one line are joined.
    std::vector<Chord> chords(Index last, size_t most, Index lead, Score close) const;

    const Index shortest;
    const bool concave;

private:
    Chord through(Index first, Index last) const;
    Chord below(Index first, Index last, Index lead) const;

    GapTable table_;
    std::vector<Score> least_;   // is empty if the cost never falls
    std::vector<Piece> pieces_;  // if the cost is exactly the least of a few
};

// The cost of the donor that starts, or of the acceptor that ends, at each position. It is computed window by window.
class SignalCosts {
public:
    SignalCosts(Sequence dna, const std::vector<Signal>& signals, bool closing);

    Score operator[](Index position) {
        if (uint32_t(position - first_) >= size_) return move_to(position);
        return costs_[position - origin_];
    }

private:
    Score move_to(Index position);

    const Sequence dna_;
    const std::vector<Signal>& signals_;
    const bool closing_;
    Index reach_ = 0;               // the length of the longest signal
    Index origin_ = 0, first_ = 0;  // the position of the first item, and of the first valid one
    uint32_t size_ = 0;
    std::vector<Score> costs_;
};

struct CodonModel {
    using BaseSets = std::array<uint8_t, kCodes>;  // for each code, a bit for each of A, C, G and T that it may be

    // Fills the table of codons from the 64 plain ones, in alphabetical order.
    void set_code(const std::vector<uint8_t>& plain, uint8_t unknown);

    uint8_t amino_acid(uint8_t x, uint8_t y, uint8_t z) const {
        return amino_acids[bases[x] << 8 | bases[y] << 4 | bases[z]];
    }

    Matrix matrix;  // the row is the codon's amino acid
    BaseSets bases;
    uint8_t stop;
    Score frameshift;
    LengthCost deletion, insertion;  // in codons and in residues
    std::optional<LengthCost> intron;
    std::vector<Signal> donors, acceptors;
    Ends ends;
    Score tolerance;
    const InstructionSet* kernels;

    std::array<uint8_t, 1 << 12> amino_acids{};  // by the three sets of bases
    std::vector<uint8_t> coded{};                // each amino acid that a codon can give
};

struct CodonPair {
    const CodonModel& model;
    Sequence dna, protein;
    const Bans* bans;  // each has the last base of a codon, and a residue
};

}  // namespace align
