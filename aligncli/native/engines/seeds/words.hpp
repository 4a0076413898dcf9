// Words of up to 16 letters, compared and hashed whole.
#pragma once

#include <cstring>

#include "core/types.hpp"

namespace align {

constexpr Index kLongestWord = 16;

using Word = std::pair<uint64_t, uint64_t>;

class Words {
public:
    explicit Words(Index length) { std::memset(mask_, 0xff, length); }

    // kLongestWord letters must follow the position, whatever the length.
    Word at(Sequence sequence, Index position) const {
        uint64_t letters[2];
        std::memcpy(letters, sequence.codes + position, sizeof letters);
        return {letters[0] & mask_[0], letters[1] & mask_[1]};
    }

    // Its high bits are the best.
    static uint64_t hash(Word word) { return word.first * 0x9e3779b97f4a7c15 + word.second * 0xc2b2ae3d27d4eb4f; }

private:
    uint64_t mask_[2] = {};
};

// Roughly how often a letter of one sequence equals a letter of the other.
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
