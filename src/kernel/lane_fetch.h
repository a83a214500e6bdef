/* Reading tables with an index for each lane. */
#pragma once

#include "kernel/lane_vec.h"

#include <stddef.h>

/* One word from a table of words. */
LANE_INLINE lane_float lane_gather(const void *table, lane_int index)
{
#if LANES == 16
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion" /* unoptimised, gcc's macro passes the mask as signed */
    return _mm512_mask_i32gather_ps(lane_of(0), MASK_ALL, (__m512i)index, table, 4);
#pragma GCC diagnostic pop
#elif LANES == 8
    return _mm256_i32gather_ps(table, (__m256i)index, 4);
#else
    float words[LANES];
    for (int lane = 0; lane < LANES; lane++)
        memcpy(&words[lane], (const float *)table + index[lane], sizeof(float));
    return (lane_float){words[0], words[1], words[2], words[3]};
#endif
}

/* A record of a table for each lane. */
typedef struct {
    lane_uint offsets; /* in words */
    const float *table;
    uint32_t first_offset;
    bool all_same;
} lane_records;

/* One record for all lanes. */
LANE_INLINE lane_records record_for_all(const void *record)
{
    return (lane_records){lane_uint_of(0U), record, 0, true};
}

/* Only the lanes of `mask`, which has at least one, need an index that is valid. */
#define records_at(table, index, mask) find_records(table, sizeof *(table), index, mask)

LANE_INLINE lane_records find_records(const void *table, size_t size, lane_int index, lane_mask mask)
{
    uint32_t words = (uint32_t)(size / sizeof(float));
    int32_t first = index[__builtin_ctz(mask_bits(mask))];
    return (lane_records){(lane_uint)lane_int_select(mask, index, first) * words, table,
                          (uint32_t)first * words, !mask_any(mask & mask_not(lane_int_equal(index, first)))};
}

typedef struct {
    lane_vec xyz;
    lane_float w;
} lane_quad;

LANE_INLINE lane_quad quad_mix(lane_quad from, lane_quad to, lane_float share)
{
    return (lane_quad){vec_mix(from.xyz, to.xyz, share), lane_mix(from.w, to.w, share)};
}

/* The four words that start at a field. A load for each lane and a transposition beat four gathers. */
#define FETCH(records, type, field) fetch_quad(records, offsetof(type, field) / sizeof(float))

#if defined(INTRINSIC)
/* The records of lanes `lane`, `lane` + 4 and so on, side by side. */
LANE_INLINE lane_float load_every_fourth(const float *words, const uint32_t offsets[LANES], int lane)
{
    __m128 first = _mm_loadu_ps(words + offsets[lane]);
#if LANES == 16
    __m512 all = _mm512_castps128_ps512(first);
    all = _mm512_insertf32x4(all, _mm_loadu_ps(words + offsets[lane + 4]), 1);
    all = _mm512_insertf32x4(all, _mm_loadu_ps(words + offsets[lane + 8]), 2);
    return _mm512_insertf32x4(all, _mm_loadu_ps(words + offsets[lane + 12]), 3);
#elif LANES == 8
    return _mm256_insertf128_ps(_mm256_castps128_ps256(first), _mm_loadu_ps(words + offsets[lane + 4]), 1);
#else
    return first;
#endif
}

/* Transposes each block of four by four. */
LANE_INLINE lane_quad transpose_quads(lane_float a, lane_float b, lane_float c, lane_float d)
{
    lane_float ab_low = INTRINSIC(unpacklo_ps)(a, b), ab_high = INTRINSIC(unpackhi_ps)(a, b);
    lane_float cd_low = INTRINSIC(unpacklo_ps)(c, d), cd_high = INTRINSIC(unpackhi_ps)(c, d);
    return (lane_quad){{INTRINSIC(shuffle_ps)(ab_low, cd_low, 0x44),
                        INTRINSIC(shuffle_ps)(ab_low, cd_low, 0xee),
                        INTRINSIC(shuffle_ps)(ab_high, cd_high, 0x44)},
                       INTRINSIC(shuffle_ps)(ab_high, cd_high, 0xee)};
}
#else
LANE_INLINE lane_float load_every_fourth(const float *words, const uint32_t offsets[LANES], int lane)
{
    return lane_load(words + offsets[lane]);
}

LANE_INLINE lane_quad transpose_quads(lane_float a, lane_float b, lane_float c, lane_float d)
{
    return (lane_quad){{{a[0], b[0], c[0], d[0]}, {a[1], b[1], c[1], d[1]}, {a[2], b[2], c[2], d[2]}},
                       {a[3], b[3], c[3], d[3]}};
}
#endif

LANE_INLINE lane_quad fetch_quad(const lane_records *records, size_t word)
{
    const float *words = records->table + word;
    if (records->all_same) {
        int32_t bits[4];
        memcpy(bits, words + records->first_offset, sizeof bits);
        return (lane_quad){{(lane_float)lane_int_of(bits[0]), (lane_float)lane_int_of(bits[1]),
                            (lane_float)lane_int_of(bits[2])},
                           (lane_float)lane_int_of(bits[3])};
    }
    _Alignas(lane_uint) uint32_t offsets[LANES];
    memcpy(offsets, &records->offsets, sizeof offsets);
    __asm__("" : "+m"(offsets)); /* Loading an offset is cheaper than extracting it. */
    return transpose_quads(load_every_fourth(words, offsets, 0), load_every_fourth(words, offsets, 1),
                           load_every_fourth(words, offsets, 2), load_every_fourth(words, offsets, 3));
}

/* A quad's numbers, lane by lane. */
typedef float four_floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef union {
    lane_quad rows;
    four_floats fours[LANES];
} turned_quad;

LANE_INLINE void turn_quad(lane_quad values, turned_quad *turned)
{
    turned->rows = transpose_quads(values.xyz.x, values.xyz.y, values.xyz.z, values.w);
    __asm__("" : "+m"(*turned));
}

LANE_INLINE four_floats four_of_lane(const turned_quad *turned, unsigned lane)
{
    return turned->fours[lane % 4 * (LANES / 4) + lane / 4];
}

/* Adds each lane's four numbers to its row of the table, in the order of the lanes. */
LANE_INLINE void lane_add_to_rows(float (*table)[4], lane_int row, lane_quad values)
{
    turned_quad turned;
    turn_quad(values, &turned);
    __asm__("" : "+m"(row));
#pragma GCC unroll 16
    for (unsigned lane = 0; lane < LANES; lane++)
        *(four_floats *)table[row[lane]] += four_of_lane(&turned, lane);
}

/* A record that holds one lane of a struct of lanes, whose members come to a multiple of four. */
#define RECORD_OF(type)                                                                                      \
    struct {                                                                                                 \
        float words[sizeof(type) / sizeof(lane_row)];                                                        \
    }

/* Copy between such a struct and a table of those records. A load's mask is not empty. */
#define LANES_STORE(table, index, lanes, mask) store_records(table, index, lanes, sizeof *(lanes), mask)
#define LANES_LOAD(table, index, lanes, mask)                                                                \
    load_records(records_at(table, index, mask), lanes, sizeof *(lanes))

LANE_INLINE void store_records(void *table, lane_int index, const void *lanes, size_t size, lane_mask mask)
{
    size_t quads = size / sizeof(lane_quad);
    turned_quad turned[quads];
    for (size_t i = 0; i < quads; i++) {
        lane_quad quad;
        memcpy(&quad, (const char *)lanes + i * sizeof quad, sizeof quad);
        turn_quad(quad, &turned[i]);
    }
    FOR_EACH_LANE (lane, mask)
        for (size_t i = 0; i < quads; i++)
            ((four_floats *)table)[(size_t)index[lane] * quads + i] = four_of_lane(&turned[i], lane);
}

LANE_INLINE void load_records(lane_records records, void *lanes, size_t size)
{
    for (size_t i = 0; i < size / sizeof(lane_quad); i++) {
        lane_quad quad = fetch_quad(&records, 4 * i);
        memcpy((char *)lanes + i * sizeof quad, &quad, sizeof quad);
    }
}
