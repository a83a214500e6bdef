#include "base/inflate.h"

#include "base/memory.h"

#include <stdint.h>
#include <string.h>

enum { STORED_BLOCK, FIXED_BLOCK, DYNAMIC_BLOCK };
enum { END_OF_BLOCK = 256, LONGEST_COPY_SYMBOL = 285, LONGEST_COPY = 258, LAST_DISTANCE_SYMBOL = 29 };
enum { LITERAL_SYMBOLS = 288, DISTANCE_SYMBOLS = 32, LENGTH_SYMBOLS = 19, NO_SYMBOL = LITERAL_SYMBOLS };
enum { LONGEST_CODE = 15, QUICK_BITS = 10, GROWTH = 1 << 16 };

/* A canonical Huffman code. */
typedef struct {
    uint16_t counts[LONGEST_CODE + 1]; /* of the codes of each length */
    uint16_t symbols[LITERAL_SYMBOLS]; /* in the order of their codes */
    uint16_t quick[1 << QUICK_BITS];   /* by the next bits: 16 * symbol + length, or 0 for a longer code */
} huffman_code;

typedef struct {
    const unsigned char *data;
    size_t size, at;
    uint64_t bits; /* fetched but not yet taken, the next one lowest; beyond the data they are 0 */
    unsigned bit_count;
    byte_buffer *output;
    size_t start, room; /* in the output */
} inflater;

static size_t bytes_taken(const inflater *stream)
{
    return stream->at - stream->bit_count / 8;
}

static bool is_past_end(const inflater *stream)
{
    return bytes_taken(stream) > stream->size;
}

static bool fail(const inflater *stream, error *err)
{
    return error_set(err, "the compressed data is %s", is_past_end(stream) ? "cut short" : "damaged");
}

/* Up to 16 bits. */
static inline unsigned peek(inflater *stream, unsigned count)
{
    if (stream->bit_count < count)
        for (; stream->bit_count <= 56; stream->bit_count += 8, stream->at++)
            stream->bits |= (uint64_t)(stream->at < stream->size ? stream->data[stream->at] : 0)
                            << stream->bit_count;
    return (unsigned)stream->bits & ((1U << count) - 1);
}

static inline unsigned take(inflater *stream, unsigned count)
{
    unsigned value = peek(stream, count);
    stream->bits >>= count;
    stream->bit_count -= count;
    return value;
}

static unsigned reverse_bits(unsigned value, unsigned count)
{
    unsigned reversed = 0;
    for (unsigned i = 0; i < count; i++)
        reversed = reversed << 1 | (value >> i & 1);
    return reversed;
}

/* False if there are more codes of some length than it has room for. */
static bool make_code(huffman_code *code, const uint8_t *lengths, unsigned symbol_count)
{
    *code = (huffman_code){0};
    unsigned next_code = 0, rank = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++, next_code *= 2) {
        for (unsigned symbol = 0; symbol < symbol_count; symbol++) {
            if (lengths[symbol] != length)
                continue;
            if (next_code >> length)
                return false;
            code->counts[length]++;
            code->symbols[rank++] = (uint16_t)symbol;
            for (unsigned i = reverse_bits(next_code++, length); length <= QUICK_BITS && i >> QUICK_BITS == 0;
                 i += 1U << length)
                code->quick[i] = (uint16_t)(16 * symbol + length);
        }
    }
    return true;
}

static inline unsigned take_symbol(inflater *stream, const huffman_code *code)
{
    unsigned entry = code->quick[peek(stream, QUICK_BITS)];
    if (entry) {
        take(stream, entry % 16);
        return entry / 16;
    }
    /* `place` is the code so far, counted from the first code of its length. */
    for (unsigned length = 1, place = 0, rank = 0; length <= LONGEST_CODE; length++) {
        place = 2 * place + take(stream, 1);
        if (place < code->counts[length])
            return code->symbols[rank + place];
        place -= code->counts[length];
        rank += code->counts[length];
    }
    return NO_SYMBOL;
}

/* Lengths and distances are coded alike: after every `steps` symbols, one more bit follows the symbol. */
static inline size_t take_amount(inflater *stream, unsigned symbol, unsigned steps)
{
    if (symbol < 2 * steps)
        return symbol;
    unsigned extra_bits = symbol / steps - 1;
    return ((size_t)(steps + symbol % steps) << extra_bits) + take(stream, extra_bits);
}

static bool make_room(inflater *stream, size_t count, error *err)
{
    if (stream->output->size + count < stream->room)
        return true;
    stream->room = stream->output->size + count + GROWTH;
    return memory_reserve(&stream->output->data, stream->room, 1, err);
}

static bool read_symbols(inflater *stream, const huffman_code *literals, const huffman_code *distances,
                         error *err)
{
    byte_buffer *output = stream->output;
    while (!is_past_end(stream)) {
        if (!make_room(stream, LONGEST_COPY, err))
            return false;
        unsigned symbol = take_symbol(stream, literals);
        if (symbol < END_OF_BLOCK) {
            output->data[output->size++] = (unsigned char)symbol;
            continue;
        }
        if (symbol == END_OF_BLOCK)
            return true;
        if (symbol > LONGEST_COPY_SYMBOL)
            break;
        size_t length = symbol == LONGEST_COPY_SYMBOL ? LONGEST_COPY
                                                      : 3 + take_amount(stream, symbol - END_OF_BLOCK - 1, 4);
        symbol = take_symbol(stream, distances);
        size_t distance = symbol > LAST_DISTANCE_SYMBOL ? SIZE_MAX : 1 + take_amount(stream, symbol, 2);
        if (distance > output->size - stream->start)
            break;
        /* Byte by byte, since a copy may repeat its own start. */
        unsigned char *to = output->data + output->size;
        for (size_t i = 0; i < length; i++)
            to[i] = (to - distance)[i];
        output->size += length;
    }
    return fail(stream, err);
}

/* A dynamic block's code lengths are themselves coded, with symbols 16 to 18 for runs. */
static bool read_code_lengths(inflater *stream, uint8_t *lengths, unsigned count)
{
    static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t own_lengths[LENGTH_SYMBOLS] = {0};
    for (unsigned i = 0, listed = 4 + take(stream, 4); i < listed; i++)
        own_lengths[order[i]] = (uint8_t)take(stream, 3);
    huffman_code code;
    if (!make_code(&code, own_lengths, LENGTH_SYMBOLS))
        return false;
    for (unsigned i = 0, run; i < count; i += run) {
        unsigned symbol = take_symbol(stream, &code);
        run = symbol < 16 ? 1 : symbol == 18 ? 11 + take(stream, 7) : 3 + take(stream, symbol == 16 ? 2 : 3);
        if (symbol == NO_SYMBOL || (symbol == 16 && i == 0) || i + run > count)
            return false;
        memset(lengths + i, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[i - 1] : 0, run);
    }
    return true;
}

static bool read_coded_block(inflater *stream, bool is_dynamic, error *err)
{
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
    for (unsigned i = 0; i < sizeof lengths; i++) /* the fixed code */
        lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < LITERAL_SYMBOLS ? 8 : 5;
    unsigned literal_count = is_dynamic ? 257 + take(stream, 5) : LITERAL_SYMBOLS;
    unsigned distance_count = is_dynamic ? 1 + take(stream, 5) : DISTANCE_SYMBOLS;
    huffman_code literals, distances;
    if ((is_dynamic && !read_code_lengths(stream, lengths, literal_count + distance_count)) ||
        !make_code(&literals, lengths, literal_count) ||
        !make_code(&distances, lengths + literal_count, distance_count))
        return fail(stream, err);
    return read_symbols(stream, &literals, &distances, err);
}

static bool read_stored_block(inflater *stream, error *err)
{
    take(stream, stream->bit_count % 8);
    unsigned length = take(stream, 16);
    if (take(stream, 16) != 0xFFFF - length)
        return fail(stream, err);
    if (!make_room(stream, length, err))
        return false;
    for (unsigned i = 0; i < length; i++)
        stream->output->data[stream->output->size++] = (unsigned char)take(stream, 8);
    return true;
}

bool inflate_stream(byte_buffer *output, const unsigned char *data, size_t size, size_t *at, error *err)
{
    inflater stream = {.data = data, .size = size, .at = *at, .output = output, .start = output->size};
    bool done = true;
    for (bool is_last = false; done && !is_last;) {
        is_last = take(&stream, 1);
        unsigned kind = take(&stream, 2);
        done = kind == STORED_BLOCK    ? read_stored_block(&stream, err)
               : kind <= DYNAMIC_BLOCK ? read_coded_block(&stream, kind == DYNAMIC_BLOCK, err)
                                       : fail(&stream, err);
        done = done && (!is_past_end(&stream) || fail(&stream, err));
    }
    *at = is_past_end(&stream) ? size : bytes_taken(&stream);
    if (done)
        output->data[output->size] = 0;
    return done;
}
