// Finds tandem repeats and stretches of low complexity, and scores an alignment without what they explain.
//
// The model is a hidden Markov model in the manner of tantan (Frith 2011), decoded by Viterbi's algorithm. One state
// draws letters at their usual frequencies. Each other state predicts a letter from those that stand one or more
// periods before it. E-values use it; no alignment depends on it.
#pragma once

#include <string_view>

#include "core/types.hpp"

namespace align {

class RepeatModel {
public:
    static constexpr int kUnitsPerNat = 32;

    // `usual` has the frequency of each letter code, and 0 for ambiguous ones.
    explicit RepeatModel(const std::vector<double>& usual);

    // Returns the log of how much likelier its neighbours make each letter, in 1/kUnitsPerNat. It is 0 outside repeats
    // only.
    std::vector<uint8_t> predictability(Sequence codes) const;

private:
    static constexpr size_t kStates = 48;  // the last few are spare, and never gain

    // For each state, how often a letter stands at the places that the state looks back to.
    typedef uint8_t Counts __attribute__((vector_size(16)));
    struct StateCounts {
        Counts parts[kStates / sizeof(Counts)];

        uint8_t operator[](size_t state) const { return reinterpret_cast<const uint8_t*>(parts)[state]; }
    };

    void scan(Sequence codes, bool backwards, std::vector<uint8_t>& highest) const;
    StateCounts count(uint64_t places) const;

    std::vector<StateCounts> counts_;  // for each byte of History's places, and each value of it
    std::vector<bool> periodic_;
    std::vector<uint32_t> offsets_;  // of each state in a row of gains_
    std::vector<int16_t> gains_[kCodes];
};

// The letters of one side of an alignment, with their predictability.
struct PredictedLetters {
    std::string_view codes, predictability;
};

class StretchScorer {
public:
    // `scores` has a row for each code. Where a repeat explains a pair, a positive score loses `per_nat` for each nat
    // of the higher predictability, but stops at 0.
    StretchScorer(std::vector<std::vector<double>> scores, double per_nat);

    // Returns the highest sum over consecutive columns. `gaps` has the score of each gap of the CIGAR.
    double best(std::string_view cigar, PredictedLetters a, PredictedLetters b, const std::vector<double>& gaps) const;

private:
    std::vector<std::vector<double>> scores_;
    double per_unit_;
};

}  // namespace align
