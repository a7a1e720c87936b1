/* A resolved datatype: everything that encoding its values depends on. */
#ifndef FOM_DATATYPE_H
#define FOM_DATATYPE_H

#include <treaty/codec.h>

#include "fom/report.h"
#include "fom/shape.h"

enum {
    DATUM_MAX_BYTES = 256 << 20,
    DATUM_MAX_PARTS = 16 << 20, /* Numbers, texts, arrays and records in one value */
    COUNT_WIDTH = 4,            /* Of an array's count and an extendable variant's length */
    EXTENDABLE_BOUNDARY = 8
};

/* How the end of an array or of an alternative is known. */
typedef enum {
    FRAMING_FIXED,      /* From the datatype alone */
    FRAMING_COUNTED,    /* A count comes first: HLAvariableArray, HLAextendableVariantRecord */
    FRAMING_LENGTHLESS, /* It runs to the end of the value: RPRlengthlessArray */
    FRAMING_TERMINATED, /* A zero octet follows: RPRnullTerminatedArray */
    FRAMING_PADDING     /* It runs to a multiple of `pad_to`: RPRpaddingTo32Array and 64 */
} type_framing;

/* A value of an enumeration, and the position of its enumerator or alternative. */
typedef struct {
    int64_t value;
    size_t position;
} type_case;

struct treaty_datatype {
    treaty_datatype_info info;
    const node *definition;
    const treaty_datatype *alias_of; /* A simple datatype that only renames a constructed one */
    size_t index;                    /* In the model's list */
    bool used;                       /* A module refers to it */
    bool little_endian;
    bool character;
    type_framing framing;
    size_t pad_to;

    treaty_field_info *fields;
    treaty_enumerator_info *enumerators;
    type_case *cases; /* By rising value */
    size_t case_count;
    size_t other; /* The position of the HLAother alternative, or 0 */

    size_t boundary;             /* The standard's octet boundary value */
    size_t alternative_boundary; /* The largest among a variant's alternatives */
    bool open_ended;             /* Only the end of the whole value shows where it ends */
    size_t min_bytes;            /* A lower bound, without padding */
    size_t min_parts;            /* Of the largest value that treaty_datum_new could make */
    size_t height;
};

/* What a NULL datatype stands for. */
const treaty_datatype *datatype_or_opaque(const treaty_datatype *type);

/* Whether a 1516-2010 module must define it: of the predefined ones, those that HLA 4 added. */
bool datatype_needs_defining(const treaty_datatype *type);
/* Whether it is an integer, a boolean or an enumeration. */
bool datatype_is_integral(const treaty_datatype *type);
/* Whether an integral datatype has room for a number, given as by text_to_integer. */
bool datatype_holds(const treaty_datatype *type, uint64_t bits, bool negative);
/* The case of an enumeration or a variant record for a value, or NULL. */
const type_case *datatype_case(const treaty_datatype *type, int64_t value);
/* The position among a variant's fields of the alternative that a value selects, or 0. */
size_t datatype_alternative(const treaty_datatype *variant, int64_t discriminant);

/* The datatypes of one model, while they are being resolved and afterwards. */
typedef struct {
    model_tree *tree;
    fom_report *report; /* NULL afterwards */
    GPtrArray *all;     /* By definition, then the inner dimensions of arrays */
    size_t named_count;
    size_t case_count;  /* Of all variant records */
    GPtrArray *ordered; /* All that are not opaque, each after those that it must contain */
} type_table;

/* Resolves every datatype in the tree. One that makes no sense is reported and becomes opaque. */
void types_resolve(type_table *types, model_tree *tree, fom_report *report);
void types_clear(type_table *types);
const treaty_datatype *types_find(const type_table *types, const char *name);
/* The datatype that an entry's property names. NULL, with a warning, if that is undefined. */
const treaty_datatype *types_follow(type_table *types, const node *entry, const node *reference);

/* The steps of types_resolve, and what they share. */
treaty_datatype *types_add(type_table *types, const node *definition, const char *name);
void type_make_opaque(type_table *types, treaty_datatype *type, problem_severity severity, place at,
                      const char *format, ...) G_GNUC_PRINTF(5, 6);
/* As types_follow, but a missing or undefined datatype makes `type` opaque. */
const treaty_datatype *type_require(type_table *types, treaty_datatype *type, const node *entry,
                                    node_tag property);
void type_sort_cases(treaty_datatype *type);
void resolve_basic(type_table *types, treaty_datatype *type);
void resolve_simple(type_table *types, treaty_datatype *type);
void resolve_enumerated(type_table *types, treaty_datatype *type);
void resolve_array(type_table *types, treaty_datatype *type);
void resolve_record(type_table *types, treaty_datatype *type);
void resolve_variant(type_table *types, treaty_datatype *type);
void types_lay_out(type_table *types);

#endif
