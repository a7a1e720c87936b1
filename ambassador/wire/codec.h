/* Records, and the machinery that turns one description of a message into its struct, its writer
 * and its reader. A link's frames form one stream of records: a type byte, a 32-bit length, a body.
 *
 * DEFINE_FIELDS(name, FIELDS) gives name_fields, put_name_fields and read_name_fields.
 * DEFINE_MESSAGE(name, TYPE, FIELDS) gives name_message, put_name and get_name. Bytes and text in
 * a decoded struct point into the input. */
#ifndef AMBASSADOR_WIRE_CODEC_H
#define AMBASSADOR_WIRE_CODEC_H

#include "ambassador/wire/bytes.h"
#include "ambassador/wire/tag.h"

enum { RECORD_HEADER = 5 };

typedef struct {
    uint8_t type;
    span body;
    span whole; /* With its header, for forwarding */
} record;

static inline uint32_t record_length(const uint8_t *header)
{
    uint32_t length;
    memcpy(&length, header + 1, sizeof length);
    return GUINT32_FROM_LE(length);
}

/* Starts a record, and returns the place to give record_close. */
static inline size_t record_open(buffer *out, uint8_t type)
{
    *(uint8_t *)buffer_extend(out, RECORD_HEADER) = type;
    return out->size - RECORD_HEADER;
}

static inline span record_close(buffer *out, size_t start)
{
    uint32_t length = GUINT32_TO_LE((uint32_t)(out->size - start - RECORD_HEADER));
    memcpy(out->data + start + 1, &length, sizeof length);
    return (span){out->data + start, out->size - start};
}

/* A record with no body. */
static inline void put_signal(buffer *out, uint8_t type)
{
    record_close(out, record_open(out, type));
}

/* False at the end of the input, or if the record is cut short. */
static inline bool read_record(reader *in, record *next)
{
    if (!reader_more(in))
        return false;
    span header = read_raw(in, RECORD_HEADER);
    if (!header.data)
        return false;
    next->type = header.data[0];
    next->body = read_raw(in, record_length(header.data));
    next->whole = (span){header.data, RECORD_HEADER + next->body.size};
    return !in->failed;
}

static inline uint8_t *write_tag(uint8_t *at, tag value)
{
    return write_u64(write_f64(at, value.time), value.round);
}

static inline tag read_tag(reader *in)
{
    double time = read_f64(in);
    return (tag){time, read_u64(in)};
}

/* For each kind of field: its C type, how it is written and read, and its size beyond FIELD_MAX. */
enum { FIELD_MAX = 8 + VARINT_MAX };
typedef bool field_flag;
typedef uint8_t field_u8;
typedef uint16_t field_u16;
typedef uint32_t field_u32;
typedef uint64_t field_u64, field_fixed;
typedef int64_t field_i64;
typedef double field_f64;
typedef tag field_tag;
typedef span field_bytes, field_rest;
typedef const char *field_text;

#define write_flag write_u64
#define write_u8 write_u64
#define write_u16 write_u64
#define write_u32 write_u64
#define read_flag(in) (read_at_most(in, 1) == 1)
#define read_u8(in) ((uint8_t)read_at_most(in, UINT8_MAX))
#define read_u16(in) ((uint16_t)read_at_most(in, UINT16_MAX))
#define read_u32(in) ((uint32_t)read_at_most(in, UINT32_MAX))

#define extra_flag(value) 0
#define extra_u8(value) 0
#define extra_u16(value) 0
#define extra_u32(value) 0
#define extra_u64(value) 0
#define extra_fixed(value) 0
#define extra_i64(value) 0
#define extra_f64(value) 0
#define extra_tag(value) 0
#define extra_bytes(value) ((value).size)
#define extra_rest(value) ((value).size)
#define extra_text(value) ((value) && *(value) ? strlen(value) : 0)

#define FIELD_DECLARE(kind, name) field_##kind name;
#define FIELD_MEASURE(kind, name) room += FIELD_MAX + extra_##kind(fields->name);
#define FIELD_WRITE(kind, name) cursor = write_##kind(cursor, fields->name);
#define FIELD_READ(kind, name) fields->name = read_##kind(&local);

#define DEFINE_FIELDS(name, FIELDS)                                                                \
    typedef struct {                                                                               \
        FIELDS(FIELD_DECLARE)                                                                      \
    } name##_fields;                                                                               \
                                                                                                   \
    static inline void put_##name##_fields(buffer *out, const name##_fields *fields)               \
    {                                                                                              \
        size_t room = 0;                                                                           \
        FIELDS(FIELD_MEASURE)                                                                      \
        uint8_t *cursor = buffer_room(out, room);                                                  \
        FIELDS(FIELD_WRITE)                                                                        \
        out->size = (size_t)(cursor - out->data);                                                  \
    }                                                                                              \
                                                                                                   \
    /* Works on a copy of the reader, which the compiler can keep in registers. */                 \
    static inline bool read_##name##_fields(reader *in, name##_fields *fields)                     \
    {                                                                                              \
        reader local = *in;                                                                        \
        FIELDS(FIELD_READ)                                                                         \
        *in = local;                                                                               \
        return !local.failed;                                                                      \
    }

#define DEFINE_MESSAGE(name, TYPE, FIELDS)                                                         \
    DEFINE_FIELDS(name, FIELDS)                                                                    \
    typedef name##_fields name##_message;                                                          \
                                                                                                   \
    static inline span put_##name(buffer *out, const name##_message *message)                      \
    {                                                                                              \
        size_t start = record_open(out, TYPE);                                                     \
        put_##name##_fields(out, message);                                                         \
        return record_close(out, start);                                                           \
    }                                                                                              \
                                                                                                   \
    static inline bool get_##name(const record *from, name##_message *message)                     \
    {                                                                                              \
        reader in = reader_of(from->body);                                                         \
        return read_##name##_fields(&in, message) && !reader_more(&in) && from->type == (TYPE);    \
    }

/* One item in a list of attributes or parameters, which may have a value. */
typedef struct {
    uint16_t member;
    bool present;
    span value;
} entry;

static inline void put_entry(buffer *out, entry item)
{
    uint8_t *at = buffer_room(out, 2 * VARINT_MAX + item.value.size);
    at = write_u64(write_u64(at, item.member), item.present ? item.value.size + 1 : 0);
    if (item.value.size)
        memcpy(at, item.value.data, item.value.size);
    out->size = (size_t)(at - out->data) + item.value.size;
}

static inline void put_bare_entry(buffer *out, unsigned member)
{
    put_entry(out, (entry){.member = (uint16_t)member});
}

/* Left to itself, GCC splits this and keeps the reader in memory. */
__attribute__((always_inline)) static inline bool read_entry(reader *in, entry *item)
{
    if (!reader_more(in))
        return false;
    item->member = read_u16(in);
    uint64_t size_and_one = read_u64(in);
    item->present = size_and_one > 0;
    item->value = read_raw(in, size_and_one - item->present);
    return !in->failed;
}

/* Runs the next statement for each entry of a list, with `item` declared by the caller. */
#define FOR_EACH_ENTRY(item, list)                                                                 \
    for (reader item##_reader = reader_of(list); read_entry(&item##_reader, &(item));)

#endif
