// Vector operations for the instruction set that is being compiled. All of the core's intrinsics are here.
#pragma once

#include <type_traits>
#include <utility>

#include "simd/kernels.hpp"

#ifdef __SSE2__
// GCC 12 takes the placeholder operands in its own AVX-512 headers for uninitialised variables.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

// Only the `neon` build uses these, so that `baseline` stays portable.
#ifdef ALIGN_NEON
#include <arm_neon.h>
#endif

#define ALIGN_INLINE inline __attribute__((always_inline))
#define ALIGN_UNROLL _Pragma("GCC unroll 16")

namespace align::ALIGN_ISA {

// The macros name the x86 intrinsics of each width of vector.
#if defined(__AVX512BW__)
constexpr int kVectorBytes = 64;
#define ALIGN_BYTEWISE(name, a, b) _mm512_##name##_epi8(__m512i(a), __m512i(b))
#define ALIGN_WORDWISE(name, a, b) _mm512_##name##_epi16(__m512i(a), __m512i(b))
#define ALIGN_IN_EACH_GROUP _mm512_broadcast_i32x4
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
#define ALIGN_BYTEWISE(name, a, b) _mm256_##name##_epi8(__m256i(a), __m256i(b))
#define ALIGN_WORDWISE(name, a, b) _mm256_##name##_epi16(__m256i(a), __m256i(b))
#define ALIGN_IN_EACH_GROUP _mm256_broadcastsi128_si256
#else
constexpr int kVectorBytes = 16;
#define ALIGN_BYTEWISE(name, a, b) _mm_##name##_epi8(__m128i(a), __m128i(b))
#define ALIGN_WORDWISE(name, a, b) _mm_##name##_epi16(__m128i(a), __m128i(b))
#endif

// Shuffles are cheap only within a group of 16 bytes.
constexpr int kGroupBytes = 16;

template <class T>
struct Simd {
    typedef T Vector __attribute__((vector_size(kVectorBytes)));
    typedef std::make_unsigned_t<T> Unsigned __attribute__((vector_size(kVectorBytes)));
    static constexpr int kLanes = kVectorBytes / sizeof(T);
    static constexpr int kGroupLanes = kGroupBytes / sizeof(T);

    static ALIGN_INLINE Vector splat(T value) { return Vector{} + value; }
    static ALIGN_INLINE Vector max(Vector a, Vector b) { return a > b ? a : b; }

    static ALIGN_INLINE Vector select(Vector mask, Vector yes, Vector no) {
#if defined(__AVX2__) && !defined(__AVX512BW__)
        return Vector(_mm256_blendv_epi8(__m256i(no), __m256i(yes), __m256i(mask)));
#elif defined(ALIGN_NEON)
        return Vector(vbslq_s8(uint8x16_t(mask), int8x16_t(yes), int8x16_t(no)));
#else
        return no ^ ((yes ^ no) & mask);
#endif
    }

    // Keeps the compiler from regrouping the maxima, for which it runs out of registers.
    static ALIGN_INLINE Vector settled(Vector value) {
#ifdef __SSE2__
        asm volatile("" : "+v"(value));
#elif defined(ALIGN_NEON)
        asm volatile("" : "+w"(value));
#endif
        return value;
    }

    // These wrap around, as lanes that lie outside the table may.
    static ALIGN_INLINE Vector add(Vector a, Vector b) { return Vector(Unsigned(a) + Unsigned(b)); }
    static ALIGN_INLINE Vector sub(Vector a, Vector b) { return Vector(Unsigned(a) - Unsigned(b)); }

    // These take 8-bit or 16-bit lanes.
#ifdef __SSE2__
    static ALIGN_INLINE Vector add_saturating(Vector a, Vector b) {
        return sizeof(T) == 1 ? Vector(ALIGN_BYTEWISE(adds, a, b)) : Vector(ALIGN_WORDWISE(adds, a, b));
    }
    static ALIGN_INLINE Vector sub_saturating(Vector a, Vector b) {
        return sizeof(T) == 1 ? Vector(ALIGN_BYTEWISE(subs, a, b)) : Vector(ALIGN_WORDWISE(subs, a, b));
    }
#elif defined(ALIGN_NEON)
    static ALIGN_INLINE Vector add_saturating(Vector a, Vector b) {
        return sizeof(T) == 1 ? Vector(vqaddq_s8(int8x16_t(a), int8x16_t(b)))
                              : Vector(vqaddq_s16(int16x8_t(a), int16x8_t(b)));
    }
    static ALIGN_INLINE Vector sub_saturating(Vector a, Vector b) {
        return sizeof(T) == 1 ? Vector(vqsubq_s8(int8x16_t(a), int8x16_t(b)))
                              : Vector(vqsubq_s16(int16x8_t(a), int16x8_t(b)));
    }
#else
    static ALIGN_INLINE Vector add_saturating(Vector a, Vector b) { return saturated(add(a, b), a, ~(a ^ b)); }
    static ALIGN_INLINE Vector sub_saturating(Vector a, Vector b) { return saturated(sub(a, b), a, a ^ b); }

    // `risky` is negative where the result's sign must be that of `a`.
    static ALIGN_INLINE Vector saturated(Vector result, Vector a, Vector risky) {
        constexpr int kSignBit = 8 * sizeof(T) - 1;
        return (risky & (result ^ a)) < splat(0) ? (a >> kSignBit) ^ splat(T((1u << kSignBit) - 1)) : result;
    }
#endif

    // These take 8-bit lanes. look_up() maps codes below 32 through a table of 32 entries. in_group() picks each lane's
    // slot from its own group, or 0 for slot -1, and exists only where the instruction set can shuffle bytes.
#ifdef __AVX2__
    static ALIGN_INLINE Vector look_up(const T* table, Vector codes) {
        const auto half = [&](int from) { return in_group(Vector(ALIGN_IN_EACH_GROUP(group(table + from))), codes); };
        return codes < splat(16) ? half(0) : half(16);
    }
    static ALIGN_INLINE Vector in_group(Vector groups, Vector slots) {
        return Vector(ALIGN_BYTEWISE(shuffle, groups, slots));
    }
#elif defined(ALIGN_NEON)
    static ALIGN_INLINE Vector look_up(const T* table, Vector codes) {
        return Vector(vqtbl2q_s8(vld1q_s8_x2(table), uint8x16_t(codes)));
    }
    static ALIGN_INLINE Vector in_group(Vector groups, Vector slots) {
        return Vector(vqtbl1q_s8(int8x16_t(groups), uint8x16_t(slots)));
    }
#else
    static ALIGN_INLINE Vector look_up(const T* table, Vector codes) {
        T lanes[kLanes];
        store(lanes, codes);
        for (T& lane : lanes) lane = table[lane];
        return load(lanes);
    }
#endif

    static ALIGN_INLINE Vector load(const T* from) {
        Vector vector;
        __builtin_memcpy(&vector, from, sizeof vector);
        return vector;
    }

    static ALIGN_INLINE void store(T* to, Vector vector) { __builtin_memcpy(to, &vector, sizeof vector); }

    static ALIGN_INLINE T largest(Vector vector) {
#ifdef ALIGN_NEON
        if constexpr (sizeof(T) == 1) return vmaxvq_s8(int8x16_t(vector));
        if constexpr (sizeof(T) == 2) return vmaxvq_s16(int16x8_t(vector));
        if constexpr (sizeof(T) == 4) return vmaxvq_s32(int32x4_t(vector));
#endif
        T lanes[kLanes];
        store(lanes, vector);
        T best = lanes[0];
        for (const T lane : lanes) best = lane > best ? lane : best;
        return best;
    }

    // Loads the first group of lanes, and leaves the others undefined.
    static ALIGN_INLINE Vector load_first(const T* from) {
#if defined(__AVX512BW__)
        return Vector(_mm512_castsi128_si512(group(from)));
#elif defined(__AVX2__)
        return Vector(_mm256_castsi128_si256(group(from)));
#else
        return load(from);
#endif
    }

    // Moves each lane down by `Count`, a power of 2, and puts the first lanes of `next` in the last.
    template <int Count = 1>
    static ALIGN_INLINE Vector shift_in(Vector vector, Vector next) {
        [[maybe_unused]] constexpr int kBytes = Count * sizeof(T);
#if defined(__AVX512BW__)
        const __m512i following = _mm512_alignr_epi64(__m512i(next), __m512i(vector), kBytes > kGroupBytes ? 4 : 2);
        if constexpr (kBytes >= kGroupBytes) return Vector(following);
        return Vector(_mm512_alignr_epi8(following, __m512i(vector), kBytes));
#elif defined(__AVX2__)
        const __m256i following = _mm256_permute2x128_si256(__m256i(vector), __m256i(next), 0x21);
        if constexpr (kBytes == kGroupBytes) return Vector(following);
        return Vector(_mm256_alignr_epi8(following, __m256i(vector), kBytes));
#elif defined(__SSE2__)
        return Vector(_mm_srli_si128(__m128i(vector), kBytes) | _mm_slli_si128(__m128i(next), 16 - kBytes));
#elif defined(ALIGN_NEON)
        return Vector(vextq_s8(int8x16_t(vector), int8x16_t(next), kBytes));
#else
        return shuffle<Shifted<Count>>(vector, next, std::make_index_sequence<kLanes>{});
#endif
    }

    static ALIGN_INLINE Vector shift_in(Vector vector, const T* next) { return shift_in(vector, load_first(next)); }

    // Loads each group g from rows[g * kGroupLanes] + offset.
    static ALIGN_INLINE Vector load_groups(const void* const* rows, Index offset) {
        const auto at = [&](int g) { return static_cast<const T*>(rows[g * kGroupLanes]) + offset; };
#if defined(__AVX512BW__)
        __m512i vector = _mm512_castsi128_si512(group(at(0)));
        vector = _mm512_inserti32x4(vector, group(at(1)), 1);
        vector = _mm512_inserti32x4(vector, group(at(2)), 2);
        return Vector(_mm512_inserti32x4(vector, group(at(3)), 3));
#elif defined(__AVX2__)
        return Vector(_mm256_inserti128_si256(_mm256_castsi128_si256(group(at(0))), group(at(1)), 1));
#else
        return load(at(0));
#endif
    }

    // Interleaves the lower or upper halves of a and b, within each group.
    template <int Half>
    static ALIGN_INLINE Vector interleave(Vector a, Vector b) {
        return shuffle<Interleaved<Half>>(a, b, std::make_index_sequence<kLanes>{});
    }

private:
    template <int Count>
    struct Shifted {
        static constexpr int source(int lane) { return lane + Count; }
    };

    template <int Half>
    struct Interleaved {
        static constexpr int source(int lane) {
            const int within = lane % kGroupLanes;
            return lane - within + Half * kGroupLanes / 2 + within / 2 + within % 2 * kLanes;
        }
    };

    template <class Order, size_t... Lanes>
    static ALIGN_INLINE Vector shuffle(Vector a, Vector b, std::index_sequence<Lanes...>) {
#ifdef __clang__
        return __builtin_shufflevector(a, b, Order::source(Lanes)...);
#else
        return __builtin_shuffle(a, b, Vector{T(Order::source(Lanes))...});
#endif
    }

#ifdef __SSE2__
    static ALIGN_INLINE __m128i group(const T* from) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from)); }
#endif
};

}  // namespace align::ALIGN_ISA
