// A named sequence as it was read, and loops over its letters.
#pragma once

#include <string>
#include <string_view>

#include "types.hpp"

namespace align {

// The caller owns the memory.
struct Record {
    std::string_view id, letters, description, quality;
    void* source = nullptr;  // the caller's own object for it, if there is one
};

// What each byte becomes.
using Translation = std::array<uint8_t, 256>;

// Whether all are A to Z, in either case.
bool only_letters(std::string_view text);

// Whether all lie from `lowest` to '~'.
bool only_from(char lowest, std::string_view text);

struct Composition {
    int64_t others = 0;  // than ACGTUN
    int64_t total = 0;
};

// Gaps and '?' do not count.
Composition composition(std::string_view letters);

// Writes a code for each letter, and returns a bit for each code that occurs. ACGT must have the first four.
uint32_t encode(std::string_view letters, const Translation& codes, uint8_t* out);

// The same for the other strand, from the codes of this one.
uint32_t reverse_complement(Sequence sequence, const Translation& complements, uint8_t* out);

}  // namespace align
