/* Byte buffers, and the little-endian and variable-length numbers that the protocol is made of.
 * These are inline because every update passes through them several times. */
#ifndef AMBASSADOR_WIRE_BYTES_H
#define AMBASSADOR_WIRE_BYTES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { VARINT_MAX = 10 };

/* Bytes that someone else owns. */
typedef struct {
    const uint8_t *data;
    size_t size;
} span;

/* Zero is an empty buffer. */
typedef struct {
    uint8_t *data;
    size_t size, capacity;
} buffer;

void buffer_grow(buffer *self, size_t more);
void buffer_free(buffer *self);

/* Empties the buffer, and gives back the memory of an unusually large one. */
void buffer_recycle(buffer *self);

/* Makes room for `more` bytes and returns where they go, without counting them yet. */
static inline uint8_t *buffer_room(buffer *self, size_t more)
{
    if (G_UNLIKELY(self->capacity - self->size <= more))
        buffer_grow(self, more);
    return self->data + self->size;
}

static inline void *buffer_extend(buffer *self, size_t more)
{
    uint8_t *place = buffer_room(self, more);
    self->size += more;
    return place;
}

static inline void buffer_append(buffer *self, span bytes)
{
    if (bytes.size)
        memcpy(buffer_extend(self, bytes.size), bytes.data, bytes.size);
}

static inline span buffer_span(const buffer *self)
{
    return (span){self->data, self->size};
}

static inline span span_of_text(const char *text)
{
    return (span){(const uint8_t *)text, text ? strlen(text) : 0};
}

static inline bool span_equal(span a, span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* The write_ functions need room, and return the position after what they wrote. */
static inline uint8_t *write_u64(uint8_t *at, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *at++ = (uint8_t)(number | 0x80);
    *at++ = (uint8_t)number;
    return at;
}

static inline uint8_t *write_i64(uint8_t *at, int64_t number)
{
    return write_u64(at, ((uint64_t)number << 1) ^ (number < 0 ? UINT64_MAX : 0));
}

static inline uint8_t *write_fixed(uint8_t *at, uint64_t number)
{
    number = GUINT64_TO_LE(number);
    memcpy(at, &number, sizeof number);
    return at + sizeof number;
}

static inline uint8_t *write_f64(uint8_t *at, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return write_fixed(at, bits);
}

/* Bytes with no length, which can only end a record. */
static inline uint8_t *write_rest(uint8_t *at, span bytes)
{
    if (bytes.size)
        memcpy(at, bytes.data, bytes.size);
    return at + bytes.size;
}

static inline uint8_t *write_bytes(uint8_t *at, span bytes)
{
    return write_rest(write_u64(at, bytes.size), bytes);
}

/* Text travels with its NUL, so that the receiver can use it where it lies. */
static inline uint8_t *write_text(uint8_t *at, const char *text)
{
    return write_bytes(at, (span){(const uint8_t *)text, text && *text ? strlen(text) + 1 : 0});
}

static inline void put_u64(buffer *out, uint64_t number)
{
    uint8_t *end = write_u64(buffer_room(out, VARINT_MAX), number);
    out->size = (size_t)(end - out->data);
}

static inline void put_fixed(buffer *out, uint64_t number)
{
    write_fixed(buffer_extend(out, sizeof number), number);
}

static inline void put_f64(buffer *out, double number)
{
    write_f64(buffer_extend(out, sizeof number), number);
}

/* Reading past the end or reading nonsense gives zero, sets `failed` and ends the input. */
typedef struct {
    const uint8_t *at, *end;
    bool failed;
} reader;

static inline reader reader_of(span bytes)
{
    return (reader){bytes.data, bytes.size ? bytes.data + bytes.size : bytes.data, false};
}

static inline bool reader_more(const reader *in)
{
    return in->at != in->end;
}

static inline uint64_t reader_fail(reader *in)
{
    in->failed = true;
    in->at = in->end;
    return 0;
}

static inline span read_raw(reader *in, uint64_t size)
{
    if (G_UNLIKELY(size > (uint64_t)(in->end - in->at)))
        return (span){NULL, reader_fail(in)};
    span bytes = {in->at, size};
    if (size)
        in->at += size;
    return bytes;
}

static inline uint64_t read_u64(reader *in)
{
    if (G_LIKELY(in->at != in->end && *in->at < 0x80))
        return *in->at++;
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && in->at != in->end; shift += 7) {
        uint8_t byte = *in->at++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    return reader_fail(in);
}

static inline uint64_t read_at_most(reader *in, uint64_t highest)
{
    uint64_t number = read_u64(in);
    return G_LIKELY(number <= highest) ? number : reader_fail(in);
}

static inline int64_t read_i64(reader *in)
{
    uint64_t folded = read_u64(in);
    return (int64_t)((folded >> 1) ^ (folded & 1 ? UINT64_MAX : 0));
}

static inline uint64_t read_fixed(reader *in)
{
    uint64_t number = 0;
    span bytes = read_raw(in, sizeof number);
    if (bytes.data)
        memcpy(&number, bytes.data, sizeof number);
    return GUINT64_FROM_LE(number);
}

/* No message may carry NaN, so that every comparison of times and bounds is an order. */
static inline double read_f64(reader *in)
{
    uint64_t bits = read_fixed(in);
    double number;
    memcpy(&number, &bits, sizeof number);
    return G_UNLIKELY(__builtin_isnan(number)) ? (double)reader_fail(in) : number;
}

static inline span read_bytes(reader *in)
{
    return read_raw(in, read_u64(in));
}

static inline span read_rest(reader *in)
{
    return read_raw(in, (uint64_t)(in->end - in->at));
}

/* Valid UTF-8, and never NULL. */
static inline const char *read_text(reader *in)
{
    span bytes = read_bytes(in);
    if (G_LIKELY(bytes.size == 0))
        return "";
    const char *text = (const char *)bytes.data;
    if (text[bytes.size - 1] == '\0' && g_utf8_validate_len(text, bytes.size - 1, NULL))
        return text;
    reader_fail(in);
    return "";
}

#endif
