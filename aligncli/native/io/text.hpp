// Text under construction, with numbers spelled as numbers.py spells them.
#pragma once

#include <charconv>
#include <cmath>
#include <cstring>
#include <memory>
#include <string_view>

#include "core/types.hpp"

namespace align {

// The double that is nearest to the quotient, as Python divides integers.
inline double quotient(Score dividend, Score divisor) {
    constexpr Score kExact = Score{1} << 53;
    if (dividend == 0 || (std::abs(dividend) < kExact && divisor < kExact)) return double(dividend) / double(divisor);
    const int shift = 63 + __builtin_clzll(std::abs(dividend));
    const __uint128_t scaled = __uint128_t(std::abs(dividend)) << shift;
    return std::copysign(std::ldexp(double(scaled / divisor | (scaled % divisor != 0)), -shift), dividend);
}

// The magnitude of `value` in parts of 1 / `scale`, with an exact half rounded to even. It must be below 2^63.
inline __uint128_t in_parts(double value, uint32_t scale) {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    const int shift = 1075 - int(bits >> 52 & 0x7ff);
    if (shift > 100) return 0;
    const __uint128_t exact = __uint128_t((bits & ((uint64_t{1} << 52) - 1)) | uint64_t{1} << 52) * scale;
    if (shift <= 0) return exact << -shift;
    return (exact + (__uint128_t{1} << (shift - 1)) - 1 + (exact >> shift & 1)) >> shift;
}

constexpr uint32_t kMillion = 1'000'000;

// To six decimals. The magnitude must be below 2^33.
inline double rounded(double value) {
    return std::copysign(double(uint64_t(in_parts(value, kMillion))) / kMillion, value);
}

// The digits of each number below 1000, and in the last byte how many they are.
inline constexpr auto kSmallNumbers = [] {
    std::array<std::array<char, 4>, 1000> all{};
    for (int number = 0; number < 1000; ++number) {
        const char size = char(1 + (number > 9) + (number > 99));
        for (int k = size - 1, rest = number; k >= 0; --k, rest /= 10) all[number][k] = char('0' + rest % 10);
        all[number][3] = size;
    }
    return all;
}();

class Text {
public:
    std::string_view view() const { return {data_.get(), size_t(end_ - data_.get())}; }
    size_t size() const { return end_ - data_.get(); }

    // Where at least this many bytes may be written. end_at() then says how many were.
    char* room(size_t bytes) {
        if (size_t(limit_ - end_) <= bytes) grow(bytes);
        return end_;
    }
    void end_at(char* end) { end_ = end; }

    void add(char symbol) {
        char* const out = room(1);
        *out = symbol, end_ = out + 1;
    }
    void add(std::string_view text) {
        if (text.size() == 1) return add(text[0]);
        end_ = std::copy(text.begin(), text.end(), room(text.size()));
    }

    // A small number is looked up. It is written into kSmallRoom bytes, and the result is its end.
    static constexpr size_t kSmallRoom = sizeof kSmallNumbers[0];
    static bool is_small(int64_t number) { return uint64_t(number) < kSmallNumbers.size(); }
    static char* write_small(char* out, int64_t number) {
        std::memcpy(out, kSmallNumbers[number].data(), kSmallRoom);
        return out + kSmallNumbers[number].back();
    }

    [[gnu::always_inline]] void add_whole(int64_t number) {
        if (!is_small(number)) return add_large(number);
        end_ = write_small(room(kSmallRoom), number);
    }

    // As add_decimal<100>() spells the quotient. Only at an exact half does it matter how a double rounds it.
    void add_per_cent(int64_t part, int64_t all, bool padded) {
        if (!all) return add_decimal<100>(0, padded);
        const uint64_t doubled = 20'000 * uint64_t(part) + all, parts = doubled / (2 * all);
        if (parts * 2 * all == doubled) return add_decimal<100>(double(100 * part) / double(all), padded);
        add_whole(parts / 100);
        char* const out = room(3);
        out[0] = '.', out[1] = char('0' + parts / 10 % 10), out[2] = char('0' + parts % 10);
        end_ = out + (padded || parts % 10 ? 3 : parts % 100 ? 2 : 0);
    }

    // Rounded to parts of 1 / kScale, a power of ten. Unless it is `padded`, its decimals end with no zero.
    template <uint32_t kScale = kMillion>
    void add_decimal(double value, bool padded = false) {
        const __uint128_t parts = in_parts(value, kScale);
        const uint64_t whole = parts >> 64 ? uint64_t(parts / kScale) : uint64_t(parts) / kScale;
        uint32_t rest = uint32_t(uint64_t(parts) - whole * kScale);
        if (value < 0 && parts) add('-');
        add_whole(whole);
        if (rest || padded) add('.');
        for (uint32_t place = kScale; place > 1 && (rest || padded); rest %= kScale, place /= 10) {
            add(char('0' + (rest *= 10) / kScale));
        }
    }

    void add_score(Score score, Score unit) {
        unit == 1 ? add_whole(score) : score % unit ? add_decimal(quotient(score, unit)) : add_whole(score / unit);
    }

private:
    static constexpr size_t kDigits = 20;

    [[gnu::noinline]] void add_large(int64_t number) {
        char* const start = room(kDigits);
        end_ = std::to_chars(start, start + kDigits, number).ptr;
    }

    [[gnu::noinline]] void grow(size_t bytes) {
        const size_t used = size(), capacity = 2 * used + bytes + 64;
        std::unique_ptr<char[]> larger(new char[capacity]);
        end_ = std::copy_n(data_.get(), used, larger.get());
        limit_ = larger.get() + capacity;
        data_ = std::move(larger);
    }

    std::unique_ptr<char[]> data_;
    char *end_ = nullptr, *limit_ = nullptr;
};

}  // namespace align
