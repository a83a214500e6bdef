/* The lane types: one number for each of several rays. The usual operators work on them, lane by lane, and
 * a plain number stands for itself in every lane. A mask says yes or no for each lane, and has & and |.
 *
 * What a lane gets must never depend on its neighbours: that is why a picture does not depend on how its
 * samples were shared out. A mask may be used to skip work, but not to pick another formula. */
#pragma once

#include "kernel/isa.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX2__) || defined(__FMA__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h> /* much quicker to compile */
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

/* A file may ask for fewer lanes, by defining this first. */
#ifndef LANES
#define LANES KERNEL_LANES
#endif

typedef float lane_float __attribute__((vector_size(4 * LANES)));
typedef int32_t lane_int __attribute__((vector_size(4 * LANES)));
typedef uint32_t lane_uint __attribute__((vector_size(4 * LANES)));

LANE_INLINE lane_float lanes_as_they_are(lane_float lanes)
{
    return lanes;
}

LANE_INLINE lane_float lanes_from_number(float number)
{
    return number - (lane_float){0};
}

/* A number in every lane; lanes pass through. */
#define lane_of(value) _Generic(value, lane_float : lanes_as_they_are, default : lanes_from_number)(value)
#define lane_int_of(value) ((value) + (lane_int){0})
#define lane_uint_of(value) ((value) + (lane_uint){0})

#if LANES == 16
typedef __mmask16 lane_mask;
#define INTRINSIC(name) _mm512_##name
#define COMPARE(a, operator, b, predicate) _mm512_cmp_ps_mask(lane_of(a), lane_of(b), predicate)
#define COMPARE_INT(a, operator, b, predicate)                                                               \
    _mm512_cmp_epi32_mask((__m512i)lane_int_of(a), (__m512i)lane_int_of(b), predicate)
#else
typedef lane_int lane_mask;
#define COMPARE(a, operator, b, predicate) (lane_of(a) operator lane_of(b))
#define COMPARE_INT(a, operator, b, predicate) (lane_int_of(a) operator lane_int_of(b))
#if LANES == 8
#define INTRINSIC(name) _mm256_##name
#elif defined(__SSE2__)
#define INTRINSIC(name) _mm_##name
#endif
#endif

/* All are false for a NaN. */
#define lane_less(a, b) COMPARE(a, <, b, _CMP_LT_OQ)
#define lane_greater(a, b) COMPARE(a, >, b, _CMP_GT_OQ)
#define lane_at_most(a, b) COMPARE(a, <=, b, _CMP_LE_OQ)
#define lane_at_least(a, b) COMPARE(a, >=, b, _CMP_GE_OQ)
#define lane_equal(a, b) COMPARE(a, ==, b, _CMP_EQ_OQ)
#define lane_int_less(a, b) COMPARE_INT(a, <, b, _MM_CMPINT_LT)
#define lane_int_at_least(a, b) COMPARE_INT(a, >=, b, _MM_CMPINT_NLT)
#define lane_int_equal(a, b) COMPARE_INT(a, ==, b, _MM_CMPINT_EQ)

LANE_INLINE lane_int lane_numbers(void)
{
    static const int32_t numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    lane_int result;
    memcpy(&result, numbers, sizeof result);
    return result;
}

/* Bit i is lane i. */
LANE_INLINE unsigned mask_bits(lane_mask mask)
{
#if LANES == 16
    return mask;
#elif defined(INTRINSIC)
    return (unsigned)INTRINSIC(movemask_ps)((lane_float)mask);
#else
    lane_int bits = mask & (lane_int){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

LANE_INLINE lane_mask mask_not(lane_mask mask)
{
    return (lane_mask)~mask;
}

LANE_INLINE bool mask_any(lane_mask mask)
{
    return mask_bits(mask) != 0;
}

LANE_INLINE uint32_t mask_count(lane_mask mask)
{
#if LANES == 4
    return (uint32_t)(0x4332322132212110U >> 4 * mask_bits(mask)) & 7; /* SSE2 cannot count bits. */
#else
    return (uint32_t)__builtin_popcount(mask_bits(mask));
#endif
}

/* The first `count` lanes. */
LANE_INLINE lane_mask mask_first(uint32_t count)
{
    return lane_int_less(lane_numbers(), (int32_t)count);
}

#define MASK_NONE ((lane_mask){0})
#define MASK_ALL mask_not(MASK_NONE)

/* Runs the next statement with `lane` set to each lane of the mask in turn. */
#define FOR_EACH_LANE(lane, mask)                                                                            \
    for (unsigned lanes_left = mask_bits(mask), (lane);                                                      \
         lanes_left && ((lane) = (unsigned)__builtin_ctz(lanes_left), true); lanes_left &= lanes_left - 1)

LANE_INLINE lane_float select_lanes(lane_mask mask, lane_float yes, lane_float no)
{
#if LANES == 16
    return _mm512_mask_blend_ps(mask, no, yes);
#elif LANES == 8
    return _mm256_blendv_ps(no, yes, (lane_float)mask);
#else
    return (lane_float)((mask & (lane_int)yes) | (~mask & (lane_int)no));
#endif
}

#define lane_select(mask, yes, no) select_lanes(mask, lane_of(yes), lane_of(no))
#define lane_int_select(mask, yes, no)                                                                       \
    ((lane_int)select_lanes(mask, (lane_float)lane_int_of(yes), (lane_float)lane_int_of(no)))

/* One member of a struct of lanes, whatever its type. */
typedef int32_t lane_row __attribute__((vector_size(4 * LANES), may_alias));

/* Copies the lanes of `mask` from one struct of lanes to another. */
#define LANES_MERGE(mask, into, from) merge_rows(mask, into, 1 ? (from) : (into), sizeof *(into))

LANE_INLINE void merge_rows(lane_mask mask, void *into, const void *from, size_t size)
{
    lane_row *rows = into;
#pragma GCC unroll 32
    for (size_t i = 0; i < size / sizeof(lane_row); i++)
        rows[i] = lane_int_select(mask, (lane_int)((const lane_row *)from)[i], (lane_int)rows[i]);
}

/* Where `a` is a NaN, these give `b`. */
#if defined(INTRINSIC)
#define lane_min(a, b) ((lane_float)INTRINSIC(min_ps)(lane_of(a), lane_of(b)))
#define lane_max(a, b) ((lane_float)INTRINSIC(max_ps)(lane_of(a), lane_of(b)))
#define lane_sqrt(a) ((lane_float)INTRINSIC(sqrt_ps)(a))
#elif defined(__aarch64__)
#define lane_min(a, b) ((lane_float)vminnmq_f32(lane_of(a), lane_of(b)))
#define lane_max(a, b) ((lane_float)vmaxnmq_f32(lane_of(a), lane_of(b)))
#define lane_sqrt(a) ((lane_float)vsqrtq_f32(a))
#else
#define lane_min(a, b) lane_select(lane_less(a, b), a, b)
#define lane_max(a, b) lane_select(lane_greater(a, b), a, b)
LANE_INLINE lane_float lane_sqrt(lane_float a)
{
    return (lane_float){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
#endif

#define lane_clamp(value, low, high) lane_min(lane_max(value, low), high)
#define lane_to_float(integers) __builtin_convertvector(integers, lane_float)
#define lane_truncate(floats) __builtin_convertvector(floats, lane_int)

LANE_INLINE lane_float lane_abs(lane_float a)
{
    return (lane_float)((lane_int)a & INT32_MAX);
}

/* `a`, negated where `sign` is negative. */
LANE_INLINE lane_float lane_times_sign(lane_float a, lane_float sign)
{
    return (lane_float)((lane_int)a ^ ((lane_int)sign & INT32_MIN));
}

LANE_INLINE lane_float lane_load(const void *unaligned)
{
    lane_float result;
    memcpy(&result, unaligned, sizeof result);
    return result;
}

/* Rounds the same way wherever it stands, which a * b + c need not. */
LANE_INLINE lane_float lane_multiply_add(lane_float a, lane_float b, lane_float c)
{
#if defined(__FMA__)
    return INTRINSIC(fmadd_ps)(a, b, c);
#elif defined(__aarch64__)
    return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
}

LANE_INLINE float lane_least(lane_float values)
{
#if LANES == 16
    return _mm512_reduce_min_ps(values);
#elif LANES == 8
    values = lane_min(values, _mm256_permute2f128_ps(values, values, 1));
    values = lane_min(values, _mm256_permute_ps(values, 0x4e));
    return lane_min(values, _mm256_permute_ps(values, 0xb1))[0];
#else
    values = lane_min(values, ((lane_float){values[2], values[3], values[0], values[1]}));
    return lane_min(values, ((lane_float){values[1], values[0], values[3], values[2]}))[0];
#endif
}

/* a·b - c·d to within two roundings of the result, and so always with the right sign (Kahan's method). */
LANE_INLINE lane_float lane_difference_of_products(lane_float a, lane_float b, lane_float c, lane_float d)
{
#if defined(__FMA__)
    lane_float rounded = c * d;
    return INTRINSIC(fmsub_ps)(a, b, rounded) + INTRINSIC(fnmadd_ps)(c, d, rounded);
#elif defined(__aarch64__)
    lane_float rounded = c * d;
    return vfmaq_f32(-rounded, a, b) + vfmsq_f32(rounded, c, d);
#else
    typedef double lane_double __attribute__((vector_size(8 * LANES)));
#define WIDEN(value) __builtin_convertvector(value, lane_double)
    return __builtin_convertvector(WIDEN(a) * WIDEN(b) - WIDEN(c) * WIDEN(d), lane_float);
#endif
}

LANE_INLINE lane_uint lane_reverse_bits(lane_uint x)
{
#if LANES >= 8
#if LANES == 16
    typedef __m512i bytes;
#define REPEAT(...) _mm512_broadcast_i32x4(_mm_setr_epi8(__VA_ARGS__))
#else
    typedef __m256i bytes;
#define REPEAT(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))
#endif
    bytes backwards = REPEAT(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    bytes nibbles = REPEAT(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
    x = (lane_uint)INTRINSIC(shuffle_epi8)((bytes)x, backwards);
    return (lane_uint)INTRINSIC(shuffle_epi8)((bytes)((lane_uint)nibbles << 4), (bytes)(x & 0x0f0f0f0f)) |
           (lane_uint)INTRINSIC(shuffle_epi8)(nibbles, (bytes)(x >> 4 & 0x0f0f0f0f));
#else
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    x = (x & 0x0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f);
    x = (x & 0x00ff00ff) << 8 | (x >> 8 & 0x00ff00ff);
    return x << 16 | x >> 16;
#endif
}

/* Makes this thread treat denormal numbers, which are slow, as 0. Returns what to restore. */
static inline unsigned lanes_flush_denormals(void)
{
#if defined(__SSE2__)
    unsigned before = _mm_getcsr();
    _mm_setcsr(before | 0x8040);
    return before;
#else
    return 0;
#endif
}

static inline void lanes_restore_denormals(unsigned before)
{
#if defined(__SSE2__)
    _mm_setcsr(before);
#else
    (void)before;
#endif
}
