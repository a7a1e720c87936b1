/* A decoded value, and the operations that paths, bytes and JSON share. */
#ifndef FOM_DATUM_H
#define FOM_DATUM_H

#include "fom/datatype.h"

enum { DATUM_MAX_DEPTH = 256 };

/* The name, in JSON and in paths, of an extendable variant's alternative that the FOM lacks. */
#define UNKNOWN_ALTERNATIVE "(unknown)"

/* A zeroed datum, with no type, holds nothing and may be cleared. */
struct treaty_datum {
    const treaty_datatype *type;
    union {
        uint64_t bits;       /* A float's own, or an integer's with its sign extended */
        uint8_t *bytes;      /* Text, bytes and opaque values, as they are encoded */
        treaty_datum *parts; /* Elements, fields, or a discriminant and perhaps an alternative */
    };
    uint32_t count; /* Of bytes or parts */
    uint32_t capacity;
};

/* The bounds on one operation, and where it failed. */
typedef struct {
    size_t parts_left;
    unsigned depth;
    GString *path; /* Built from its end, as a failure unwinds */
} datum_walk;

#define DATUM_WALK ((datum_walk){.parts_left = DATUM_MAX_PARTS})

/* Steps into a part, if the limits allow. */
treaty_status walk_enter(datum_walk *walk);
/* Steps out of part `position` of `parent`, noting it if `status` is a failure. */
treaty_status walk_leave(datum_walk *walk, const treaty_datum *parent, size_t position,
                         treaty_status status);
/* Ends the walk. A failure's message gets what was being done, and to which part, in front. */
treaty_status walk_finish(datum_walk *walk, const char *verb, const treaty_datatype *type,
                          treaty_status status);

static inline bool datum_has_parts(const treaty_datum *datum)
{
    return datum->type->info.kind >= TREATY_TYPE_ARRAY;
}

static inline bool datum_has_bytes(const treaty_datum *datum)
{
    return !datum_has_parts(datum) && !datum->type->info.width;
}

/* The bytes in each element of text, bytes or an opaque value. */
static inline size_t datum_unit(const treaty_datatype *type)
{
    return type->info.element ? type->info.element->info.width : 1;
}

/* Makes the default value. After a failure too, the datum must be cleared. */
treaty_status datum_init(treaty_datum *datum, const treaty_datatype *type, datum_walk *walk);
void datum_clear(treaty_datum *datum);
/* Adds a zeroed part. */
treaty_datum *datum_append(treaty_datum *datum);
/* Takes a copy of bytes, with no check. */
void datum_hold_bytes(treaty_datum *datum, const void *bytes, size_t length);
/* The field that part `position` of a record or a variant is. */
const treaty_field_info *datum_field(const treaty_datum *datum, size_t position);
/* Gives a variant a discriminant and an alternative, which it takes over. NULL asks for the
 * default of the alternative that the discriminant selects. */
treaty_status datum_select(treaty_datum *variant, uint64_t discriminant, treaty_datum *alternative,
                           datum_walk *walk);
/* A discriminant that selects the alternative at that position. */
treaty_status variant_discriminant(const treaty_datatype *type, size_t position, uint64_t *value);

/* Each of these changes nothing if it fails. */
treaty_status datum_set_integer(treaty_datum *datum, uint64_t bits, bool negative);
treaty_status datum_set_real(treaty_datum *datum, double value);
treaty_status datum_set_text(treaty_datum *datum, const char *text, size_t length);
treaty_status datum_set_bytes(treaty_datum *datum, const void *bytes, size_t length);
treaty_status datum_set_length(treaty_datum *datum, size_t length, datum_walk *walk);
treaty_status datum_set_json(treaty_datum *datum, const char *json, datum_walk *walk);
treaty_status datum_check_length(const treaty_datatype *type, size_t length);
/* The failure of taking a datum for `what`, such as "a string". */
treaty_status datum_mismatch(const treaty_datum *datum, const char *what);

bool datum_is_negative(const treaty_datum *datum);
double datum_real(const treaty_datum *datum);
/* NULL if the value has no enumerator. */
const char *datum_enumerator(const treaty_datum *datum);
/* Appends text as valid UTF-8. */
void datum_append_text(const treaty_datum *datum, GString *out);
void datum_append_json(const treaty_datum *datum, GString *out);

#endif
