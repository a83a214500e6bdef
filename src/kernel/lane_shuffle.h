/* Moving numbers between lanes. */
#pragma once

#include "kernel/lanes.h"

/* The numbers of a mask's lanes, and after them the first again. */
LANE_INLINE lane_int list_lanes(lane_mask mask)
{
    int32_t first = __builtin_ctz(mask_bits(mask));
#if LANES == 16
    return (lane_int)_mm512_mask_compress_epi32((__m512i)lane_int_of(first), mask, (__m512i)lane_numbers());
#elif LANES == 8
    uint32_t numbers = _pext_u32(0x76543210, _pdep_u32(mask_bits(mask), 0x11111111) * 15);
    return lane_int_select(mask_first(mask_count(mask)),
                           lane_int_of((int32_t)numbers) >> 4 * lane_numbers() & 7, first);
#else
    int32_t numbers[LANES + 1] = {first, first, first, first, first}, count = 0;
    for (int32_t lane = 0; lane < LANES; lane++) {
        numbers[count] = lane;
        count -= mask[lane];
    }
    numbers[count] = first;
    return (lane_int){numbers[0], numbers[1], numbers[2], numbers[3]};
#endif
}

LANE_INLINE lane_int lane_permute(lane_int values, lane_int source)
{
#if LANES == 16
    return (lane_int)_mm512_permutexvar_epi32((__m512i)source, (__m512i)values);
#elif LANES == 8
    return (lane_int)_mm256_permutevar8x32_epi32((__m256i)values, (__m256i)source);
#else
    return (lane_int){values[source[0]], values[source[1]], values[source[2]], values[source[3]]};
#endif
}

LANE_INLINE void lane_store_where(lane_mask mask, lane_row *row, lane_int values)
{
#if LANES == 16
    _mm512_mask_store_epi32(row, mask, (__m512i)values);
#else
    *row = lane_int_select(mask, values, (lane_int)*row);
#endif
}
