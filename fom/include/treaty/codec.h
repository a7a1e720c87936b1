/* A FOM's datatypes, and their values in the encodings of IEEE 1516.2.
 *
 *     treaty_datum *spatial;
 *     treaty_datum_decode(&spatial, member->datatype, bytes, length);
 *     treaty_datum_get_float(spatial, "SpatialFPW.WorldLocation.X", &x);
 *     treaty_datum_free(spatial);
 *
 * Datatypes and data are valid for as long as their model is. */
#ifndef TREATY_CODEC_H
#define TREATY_CODEC_H

#include <treaty/fom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a value is to a program, and how it appears in JSON. */
typedef enum treaty_type_kind {
    TREATY_TYPE_OPAQUE,     /* Bytes of unknown layout: {"opaque": "00ff"} */
    TREATY_TYPE_INTEGER,    /* A number */
    TREATY_TYPE_FLOAT,      /* A number, or "NaN", "Infinity" or "-Infinity" */
    TREATY_TYPE_BOOLEAN,    /* An enumeration of false and true: false or true */
    TREATY_TYPE_ENUMERATED, /* The enumerator's name, or a number if it has none */
    TREATY_TYPE_STRING,     /* An array of HLAASCIIchar or HLAunicodeChar: a string */
    TREATY_TYPE_BYTES,      /* An array of octets: a string of hexadecimal digits */
    TREATY_TYPE_ARRAY,      /* An array */
    TREATY_TYPE_RECORD,     /* An object */
    TREATY_TYPE_VARIANT     /* An object with the discriminant and the alternative, if any */
} treaty_type_kind;

/* The library owns the three structs below, and later releases may add fields at their ends. */
typedef struct treaty_datatype_info {
    const char *name;
    treaty_type_kind kind;
    const char *opaque_reason; /* Why the layout is unknown; NULL for the other kinds */
    const char *units;         /* Or NULL */
    const char *semantics;     /* Or NULL */
    size_t width;              /* Of a number, a boolean or an enumerator, in bytes; else 0 */
    bool is_signed;
    const treaty_datatype *element; /* Of an array */
    size_t min_length, max_length;  /* Of an array, text or bytes, in elements */
    size_t field_count; /* A record's fields; a variant's discriminant, then its alternatives */
    size_t enumerator_count;
} treaty_datatype_info;

typedef struct treaty_field_info {
    const char *name;
    const treaty_datatype *datatype; /* NULL for an alternative that has no value */
    const char *enumerators;         /* Those that select an alternative, as written; else NULL */
} treaty_field_info;

typedef struct treaty_enumerator_info {
    const char *name;
    int64_t value;
} treaty_enumerator_info;

/* Name to datatype. On failure it returns NULL and sets a message that suggests near misses. */
TREATY_API const treaty_datatype *treaty_fom_find_datatype(const treaty_fom *fom, const char *name);

/* All datatypes, the predefined ones too, from index 0; NULL past the last. */
TREATY_API const treaty_datatype *treaty_fom_datatype(const treaty_fom *fom, size_t index);

/* Describes a datatype. Here and below, a NULL datatype is an opaque one. */
TREATY_API const treaty_datatype_info *treaty_datatype_describe(const treaty_datatype *datatype);

/* A datatype's parts from index 0, in the order of their definition; NULL past the last. */
TREATY_API const treaty_field_info *treaty_datatype_field(const treaty_datatype *datatype,
                                                          size_t index);
TREATY_API const treaty_enumerator_info *treaty_datatype_enumerator(const treaty_datatype *datatype,
                                                                    size_t index);

/* Bytes to JSON and back in one call. Free the result with treaty_free. */
TREATY_API treaty_status treaty_decode_json(const treaty_datatype *datatype, const void *bytes,
                                            size_t length, char **json);
TREATY_API treaty_status treaty_encode_json(const treaty_datatype *datatype, const char *json,
                                            void **bytes, size_t *length);

/* A decoded value, whose parts can be read and changed. */
typedef struct treaty_datum treaty_datum;

/* Makes a value of zeros and shortest arrays. An enumeration with no zero takes its lowest. */
TREATY_API treaty_status treaty_datum_new(treaty_datum **datum, const treaty_datatype *datatype);

/* Decodes bytes. TREATY_ERROR_TYPE's message says where they stop fitting the datatype. */
TREATY_API treaty_status treaty_datum_decode(treaty_datum **datum, const treaty_datatype *datatype,
                                             const void *bytes, size_t length);

/* Encodes a value. Free the bytes with treaty_free. */
TREATY_API treaty_status treaty_datum_encode(const treaty_datum *datum, void **bytes,
                                             size_t *length);

/* Frees a value; NULL is allowed. */
TREATY_API void treaty_datum_free(treaty_datum *datum);

/* A path names a part: "" is the whole, and "Route[2].X" a field of an element of a field. In a
 * variant record it names the discriminant or an alternative.
 *
 * Reading a part that is not there, such as an alternative that is not selected, gives
 * TREATY_ERROR_NOT_FOUND, and reading one of another kind gives TREATY_ERROR_TYPE. Integers,
 * booleans and enumerators can be read as any number that holds them. Strings are UTF-8: text, or
 * an enumerator's name. Free strings, bytes and JSON with treaty_free. */
TREATY_API treaty_status treaty_datum_get_integer(const treaty_datum *datum, const char *path,
                                                  int64_t *value);
TREATY_API treaty_status treaty_datum_get_unsigned(const treaty_datum *datum, const char *path,
                                                   uint64_t *value);
TREATY_API treaty_status treaty_datum_get_float(const treaty_datum *datum, const char *path,
                                                double *value);
TREATY_API treaty_status treaty_datum_get_string(const treaty_datum *datum, const char *path,
                                                 char **value);
TREATY_API treaty_status treaty_datum_get_bytes(const treaty_datum *datum, const char *path,
                                                void **bytes, size_t *length);
TREATY_API treaty_status treaty_datum_get_length(const treaty_datum *datum, const char *path,
                                                 size_t *length);
TREATY_API treaty_status treaty_datum_get_json(const treaty_datum *datum, const char *path,
                                               char **json);
TREATY_API treaty_status treaty_datum_get_datatype(const treaty_datum *datum, const char *path,
                                                   const treaty_datatype **datatype);

/* Writing to an alternative selects it, and writing the element just past the end of an array
 * appends it. A value that does not fit gives TREATY_ERROR_TYPE. A failed call changes nothing.
 * JSON replaces the whole part; fields that it leaves out become as in treaty_datum_new. */
TREATY_API treaty_status treaty_datum_set_integer(treaty_datum *datum, const char *path,
                                                  int64_t value);
TREATY_API treaty_status treaty_datum_set_unsigned(treaty_datum *datum, const char *path,
                                                   uint64_t value);
TREATY_API treaty_status treaty_datum_set_float(treaty_datum *datum, const char *path,
                                                double value);
TREATY_API treaty_status treaty_datum_set_string(treaty_datum *datum, const char *path,
                                                 const char *value);
TREATY_API treaty_status treaty_datum_set_bytes(treaty_datum *datum, const char *path,
                                                const void *bytes, size_t length);
TREATY_API treaty_status treaty_datum_set_length(treaty_datum *datum, const char *path,
                                                 size_t length);
TREATY_API treaty_status treaty_datum_set_json(treaty_datum *datum, const char *path,
                                               const char *json);

#ifdef __cplusplus
}
#endif

#endif
