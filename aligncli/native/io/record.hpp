// A named sequence as it was read, and vectorised loops over its bases or residues.
#pragma once

#include <string>
#include <string_view>

#include "core/types.hpp"

namespace align {

// A view of one record. The caller owns the memory.
struct Record {
    std::string_view id, letters, description, quality;
    void* source = nullptr;  // the caller's own object for it, if there is one
};

// A table of what each byte is translated to.
using Translation = std::array<uint8_t, 256>;

// Checks that all characters are A to Z, in either case.
bool only_letters(std::string_view text);

// Checks that all characters are A, C, G or T, in either case.
bool only_bases(std::string_view text);

// Checks that a sequence needs no cleaning: it is only letters, and no oligo with sugar marks, such as rArCrG.
bool plain_letters(std::string_view text);

// Checks that all characters lie from `lowest` to '~'.
bool only_from(char lowest, std::string_view text);

// Gaps and the letters that mask (N, X and '?') say nothing about the alphabet, so they are not counted.
struct Composition {
    int64_t others = 0;  // letters other than ACGTU
    int64_t total = 0;
};

Composition composition(std::string_view letters);

// Checks whether a sequence is plainly of the other alphabet. Among nucleotides, that is one with E, F, L, P
// or Q. Among proteins, it is one of 30 letters or more that is 90% ACGTU.
bool is_other_kind(std::string_view letters, bool among_proteins);

// Writes a code for each letter, and returns a bit for each code that occurs. ACGT must have the first four.
uint32_t encode(std::string_view letters, const Translation& codes, uint8_t* out);

// Writes the codes of the other strand, and returns a bit for each code that occurs.
uint32_t reverse_complement(Sequence sequence, const Translation& complements, uint8_t* out);

}  // namespace align
