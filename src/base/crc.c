#include "base/crc.h"

#include <pthread.h>

enum { STRIDE = 8 };

/* remainders[n][byte] is that of the byte followed by n zero bytes, so a stride's look-ups are independent.
 */
static uint32_t remainders[STRIDE][256];

static void fill_remainders(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int zeros = 0; zeros < STRIDE; zeros++) {
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
            remainders[zeros][byte] = remainder;
        }
    }
}

uint32_t crc_extend(uint32_t checksum, const void *data, size_t size)
{
    static pthread_once_t filled = PTHREAD_ONCE_INIT;
    pthread_once(&filled, fill_remainders);
    const unsigned char *bytes = data;
    uint32_t state = ~checksum;
    for (; size >= STRIDE; size -= STRIDE, bytes += STRIDE) {
        uint64_t carried = state;
        state = 0;
#pragma GCC unroll 8
        for (int i = 0; i < STRIDE; i++)
            state ^= remainders[STRIDE - 1 - i][(bytes[i] ^ carried >> 8 * i) & 0xff];
    }
    for (size_t i = 0; i < size; i++)
        state = remainders[0][(state ^ bytes[i]) & 0xff] ^ (state >> 8);
    return ~state;
}
