#include "io/record.hpp"

#include <cstring>

namespace align {
namespace {

constexpr size_t kWidth = 16;  // every processor has vectors of this many bytes
using Bytes = uint8_t __attribute__((vector_size(kWidth)));
using Words = uint64_t __attribute__((vector_size(kWidth)));

Bytes load(const void* from) {
    Bytes bytes;
    std::memcpy(&bytes, from, kWidth);
    return bytes;
}

bool any(Bytes bytes) { return Words(bytes)[0] | Words(bytes)[1]; }

// Checks that the predicate `wrong`, which takes a byte or a vector of them, holds for no byte of the text.
template <class Wrong>
bool none(std::string_view text, Wrong wrong) {
    if (text.size() < kWidth) {
        return std::none_of(text.begin(), text.end(), [&](char byte) { return wrong(uint8_t(byte), uint8_t()); });
    }
    Bytes found = Bytes(wrong(load(text.data() + text.size() - kWidth), Bytes()));
    for (size_t k = 0; k + kWidth < text.size(); k += kWidth) found |= Bytes(wrong(load(text.data() + k), Bytes()));
    return !any(found);
}

template <class T>
auto no_base(T bytes) {
    const T small = bytes | 0x20;
    return ((small == 'a') | (small == 'c') | (small == 'g') | (T(small - 't') < 2)) == 0;
}

template <class T>
auto only_in_proteins(T bytes) {
    const T small = bytes | 0x20;
    return (T(small - 'e') < 2) | (small == 'l') | (T(small - 'p') < 2);
}

uint32_t bit_of(uint8_t code) {
    if (code >= kPadding) throw std::invalid_argument("not a sequence of letters");
    return uint32_t{1} << code;
}

}  // namespace

bool only_letters(std::string_view text) {
    return none(text, [](auto bytes, auto type) { return decltype(type)((bytes | 0x20) - 'a') > 25; });
}

bool only_bases(std::string_view text) {
    return none(text, [](auto bytes, auto) { return no_base(bytes) | ((bytes | 0x20) == 'u'); });
}

bool plain_letters(std::string_view text) {
    const auto sugar = [](auto bytes) { return (bytes == 'r') | (bytes == 'm'); };
    const auto unusual = [=](auto bytes, auto type) {
        return (decltype(type)((bytes | 0x20) - 'a') > 25) | sugar(bytes);
    };
    if (none(text, unusual)) return true;
    const auto sugar_and_base = [&](size_t k) { return text[k + 1] <= 'Z' && sugar(text[k]); };
    for (size_t k = 0; k + 3 < text.size(); ++k) {
        if (sugar_and_base(k) && sugar_and_base(k + 2)) return false;
    }
    return only_letters(text);
}

bool only_from(char lowest, std::string_view text) {
    const uint8_t first = lowest, span = '~' - lowest;
    return none(text, [=](auto bytes, auto type) { return decltype(type)(bytes - first) > span; });
}

Composition composition(std::string_view letters) {
    Composition counts{0, int64_t(letters.size())};
    if (none(letters, [](auto bytes, auto) { return no_base(bytes); })) return counts;
    for (const char letter : letters) {
        const bool silent = (letter == '?') | (letter == '-') | ((letter | 0x20) == 'n') | ((letter | 0x20) == 'x');
        counts.total -= silent;
        counts.others += no_base(uint8_t(letter)) & !silent;
    }
    return counts;
}

bool is_other_kind(std::string_view letters, bool among_proteins) {
    if (!among_proteins) return !none(letters, [](auto bytes, auto) { return only_in_proteins(bytes); });
    constexpr int64_t kSureLength = 30;  // a shorter peptide can look like bases by chance
    if (int64_t(letters.size()) < kSureLength) return false;
    const Composition counts = composition(letters);
    return 10 * (counts.total - counts.others) >= 9 * std::max(counts.total, kSureLength);
}

uint32_t encode(std::string_view letters, const Translation& codes, uint8_t* out) {
    uint32_t seen = 0;
    const auto one_by_one = [&](size_t first, size_t last) {
        for (size_t k = first; k < last; ++k) seen |= bit_of(out[k] = codes[uint8_t(letters[k])]);
    };
    if (letters.size() < kWidth) {
        one_by_one(0, letters.size());
        return seen;
    }
    constexpr size_t kStretch = 16 * kWidth;  // letters that are taken for bases, and done again if one is none
    for (size_t next = 0; next < letters.size(); next += kStretch) {
        const size_t first = std::min(next, letters.size() - kWidth), last = std::min(next + kStretch, letters.size());
        Bytes others{}, bases{};
        const auto translate = [&](size_t k) {
            const Bytes small = load(letters.data() + k) | 0x20;
            const Bytes a = Bytes(small == 'a'), c = Bytes(small == 'c'), g = Bytes(small == 'g'),
                        t = Bytes(small == 't');
            const Bytes bit = (a & 1) | (c & 2) | (g & 4) | (t & 8), found = -(c | t) - (g | t) - (g | t);
            std::memcpy(out + k, &found, kWidth);
            bases |= bit, others |= Bytes(bit == 0);
        };
        for (size_t k = first; k + kWidth < last; k += kWidth) translate(k);
        translate(last - kWidth);
        if (any(others)) one_by_one(first, last);
        uint64_t folded = Words(bases)[0] | Words(bases)[1];
        for (int shift = 32; shift >= 8; shift /= 2) folded |= folded >> shift;
        seen |= folded & 15;
    }
    return seen;
}

uint32_t reverse_complement(Sequence sequence, const Translation& complements, uint8_t* out) {
    uint32_t seen = 0;
    for (Index k = 0; k < sequence.size; ++k) seen |= bit_of(out[k] = complements[sequence[sequence.size - 1 - k]]);
    return seen;
}

}  // namespace align
