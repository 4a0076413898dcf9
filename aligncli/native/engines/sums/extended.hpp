// A real number with a double's precision and an exponent that no alignment's weight can exhaust.
#pragma once

#include <cmath>
#include <cstdint>

namespace align {

// The value is mantissa * 2^(512 * exponent). Unless it is 0, the mantissa's size is within 2^-256 and 2^256.
struct Extended {
    static constexpr double kStep = 0x1p512, kNatsPerStep = 512 * 0.693147180559945309417;
    static constexpr int64_t kZero = INT32_MIN;  // the exponent of 0

    double mantissa = 0;
    int64_t exponent = kZero;

    Extended() = default;
    Extended(double value, int64_t steps = 0) : mantissa(value), exponent(steps) {
        const double size = std::abs(value);
        if (size > 0x1p256) {
            mantissa *= 1 / kStep, ++exponent;
        } else if (size < 0x1p-256) {
            mantissa *= kStep, exponent = size == 0 ? kZero : exponent - 1;
        }
    }

    static Extended exp(double nats) {
        const double steps = std::floor(nats / kNatsPerStep + 0.5);
        return steps > kZero ? Extended(std::exp(nats - steps * kNatsPerStep), int64_t(steps)) : Extended();
    }

    double log() const { return std::log(mantissa) + exponent * kNatsPerStep; }

    explicit operator double() const {
        if (exponent == 0) return mantissa;
        if (exponent < 0) return exponent < -2 ? 0 : mantissa / kStep * (exponent == -2 ? 1 / kStep : 1);
        return mantissa * kStep * (exponent == 1 ? 1 : exponent == 2 ? kStep : HUGE_VAL);
    }

    friend Extended operator*(Extended x, Extended y) { return {x.mantissa * y.mantissa, x.exponent + y.exponent}; }
    friend Extended operator/(Extended x, Extended y) { return {x.mantissa / y.mantissa, x.exponent - y.exponent}; }

    friend Extended operator+(Extended x, Extended y) {
        const int64_t lead = x.exponent - y.exponent;
        if (lead == 0) return {x.mantissa + y.mantissa, x.exponent};
        if (lead == 1) return {x.mantissa + y.mantissa * (1 / kStep), x.exponent};
        if (lead == -1) return {y.mantissa + x.mantissa * (1 / kStep), y.exponent};
        return lead > 0 ? x : y;
    }

    friend bool operator<(Extended x, Extended y) { return (x + Extended(-y.mantissa, y.exponent)).mantissa < 0; }
};

}  // namespace align
