// A named sequence as it was read, and loops over its letters.
#pragma once

#include <string>
#include <string_view>

#include "core/types.hpp"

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

// The same, but false also for an oligo with a sugar before each base, as in rArCrG, which must be cleaned.
bool plain_letters(std::string_view text);

// Whether all lie from `lowest` to '~'.
bool only_from(char lowest, std::string_view text);

// Gaps and the letters that mask (N, X and '?') say nothing about the alphabet, so they are not counted.
struct Composition {
    int64_t others = 0;  // than ACGTU
    int64_t total = 0;
};

Composition composition(std::string_view letters);

// Whether the letters are plainly not of the given alphabet. Among nucleotides, that is a sequence with E, F, L, P
// or Q. Among proteins, it is one of 30 letters or more that is 90% ACGTU.
bool is_other_kind(std::string_view letters, bool among_proteins);

// Writes a code for each letter, and returns a bit for each code that occurs. ACGT must have the first four.
uint32_t encode(std::string_view letters, const Translation& codes, uint8_t* out);

// The same for the other strand, from the codes of this one.
uint32_t reverse_complement(Sequence sequence, const Translation& complements, uint8_t* out);

}  // namespace align
