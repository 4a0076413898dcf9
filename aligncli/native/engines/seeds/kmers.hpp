// K-mers of up to 16 letters, compared and hashed whole.
#pragma once

#include <cstring>

#include "core/types.hpp"

namespace align {

constexpr Index kLongestKmer = 16;

using Kmer = std::pair<uint64_t, uint64_t>;

class KmerReader {
public:
    explicit KmerReader(Index length) { std::memset(mask_, 0xff, length); }

    // Reads the k-mer at a position. kLongestKmer letters must follow that position, whatever k is.
    Kmer at(Sequence sequence, Index position) const {
        uint64_t letters[2];
        std::memcpy(letters, sequence.codes + position, sizeof letters);
        return {letters[0] & mask_[0], letters[1] & mask_[1]};
    }

    // Returns a hash whose high bits are the best mixed.
    static uint64_t hash(Kmer word) { return word.first * 0x9e3779b97f4a7c15 + word.second * 0xc2b2ae3d27d4eb4f; }

private:
    uint64_t mask_[2] = {};
};

// Estimates how often a random letter of one sequence equals a random letter of the other.
inline double chance_of_equal(Sequence a, Sequence b) {
    constexpr Index kSamples = 512;
    std::array<double, kCodes> in_a{}, in_b{};
    for (int64_t k = 0; k < kSamples; ++k) {
        ++in_a[a[Index(k * a.size / kSamples)]];
        ++in_b[b[Index(k * b.size / kSamples)]];
    }
    double equal = 0;
    for (int code = 0; code < kCodes; ++code) equal += in_a[code] * in_b[code] / (kSamples * kSamples);
    return std::clamp(equal, 0.01, 0.9);
}

}  // namespace align
