/* The CRC-32 that PNG and gzip use. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Extends a checksum, which starts at 0, over more bytes. */
uint32_t crc_extend(uint32_t checksum, const void *data, size_t size);
