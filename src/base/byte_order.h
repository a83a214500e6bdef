/* Unsigned integers of `size` bytes, up to 4, in either byte order. */
#pragma once

#include <stdint.h>

static inline uint32_t load_big_endian(const unsigned char *bytes, int size)
{
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline uint32_t load_little_endian(const unsigned char *bytes, int size)
{
    return __builtin_bswap32(load_big_endian(bytes, size)) >> (32 - 8 * size);
}

static inline void store_little_endian(unsigned char *bytes, uint32_t value, int size)
{
    for (int i = 0; i < size; i++)
        bytes[i] = (unsigned char)(value >> 8 * i);
}

static inline void store_big_endian(unsigned char *bytes, uint32_t value, int size)
{
    store_little_endian(bytes, __builtin_bswap32(value) >> (32 - 8 * size), size);
}
