/* The vocabulary of an object model: its tags, what each may contain, and the limits. */
#ifndef FOM_SCHEMA_H
#define FOM_SCHEMA_H

#include <stdbool.h>

#define MARK_NAMESPACE_STEM "urn:treaty:fom:"
#define MARK_NAMESPACE MARK_NAMESPACE_STEM "1"
#define OBJECT_ROOT "HLAobjectRoot"
#define INTERACTION_ROOT "HLAinteractionRoot"
#define PRIVILEGE_TO_DELETE "HLAprivilegeToDeleteObject"

enum {
    FOM_MAX_MODULE_BYTES = 64 << 20,
    FOM_MAX_NODES = 4000000, /* Elements and XML attributes in one module */
    FOM_MAX_XML_ATTRIBUTES = 1000,
    FOM_MAX_XML_NAMES = 20000,
    FOM_MAX_ENTITY_REFERENCES = 100000,
    FOM_MAX_ENTITY_BYTES = 16 << 20, /* What those stand for, in all */
    FOM_MAX_DEPTH = 100,             /* Of elements, classes and datatypes */
    FOM_MAX_NAME_BYTES = 4096,
    FOM_MAX_MEMBERSHIPS = 16000000, /* Members summed over classes, inherited ones too */
    FOM_MAX_GROUPS = 15
};

typedef enum {
    TAG_UNKNOWN,
    TAG_IGNORED, /* Standard, but with no meaning for Treaty and no place in a 1516-2010 module */
    TAG_TABLE,   /* Only groups entries */
    TAG_MODEL,
    TAG_IDENTIFICATION,
    TAG_TIME,
    TAG_TAGS,
    TAG_SWITCHES,

    /* Entries. Members come before classes so that sorting puts them first. */
    TAG_ATTRIBUTE,
    TAG_PARAMETER,
    TAG_OBJECT_CLASS,
    TAG_INTERACTION_CLASS,
    TAG_DIMENSION,
    TAG_TIME_TYPE,
    TAG_TAG_TYPE,
    TAG_SYNCHRONIZATION,
    TAG_TRANSPORTATION, /* Also a property */
    TAG_SWITCH,
    TAG_UPDATE_RATE,
    TAG_BASIC,
    TAG_SIMPLE,
    TAG_REFERENCE,
    TAG_ENUMERATED,
    TAG_ARRAY,
    TAG_RECORD,
    TAG_VARIANT,
    TAG_NOTE,
    TAG_ENUMERATOR, /* Also a property */
    TAG_FIELD,
    TAG_ALTERNATIVE,

    /* Properties */
    TAG_NAME,
    TAG_LABEL,
    TAG_NOTES,
    TAG_SEMANTICS,
    TAG_SHARING,
    TAG_DATATYPE,
    TAG_UPDATE_TYPE,
    TAG_UPDATE_CONDITION,
    TAG_OWNERSHIP,
    TAG_DIMENSIONS,
    TAG_ORDER,
    TAG_INPUT_DATATYPES,
    TAG_UPPER_BOUND,
    TAG_NORMALIZATION,
    TAG_VALUE,
    TAG_CAPABILITY,
    TAG_RELIABLE,
    TAG_RATE,
    TAG_IS_ENABLED,
    TAG_RESIGN_ACTION,
    TAG_SIZE,
    TAG_INTERPRETATION,
    TAG_ENDIAN,
    TAG_ENCODING,
    TAG_REPRESENTATION,
    TAG_UNITS,
    TAG_RESOLUTION,
    TAG_ACCURACY,
    TAG_CARDINALITY,
    TAG_DISCRIMINANT,
    TAG_EXTENSION, /* In no file: where a module gave a variant record other alternatives */

    /* Marks */
    TAG_KIND,
    TAG_MIN,
    TAG_MAX,
    TAG_GROUP,
    TAG_COUNT
} node_tag;

/* The tag that any edition spells so, in any letter case; or TAG_UNKNOWN. */
node_tag tag_named(const char *spelling);
/* As 1516-2010 spells it. */
const char *tag_spelling(node_tag tag);
/* What a message calls it. */
const char *tag_noun(node_tag tag);
/* What an entry may contain, in the order of 1516-2010, up to a TAG_UNKNOWN. The first is the
 * property that identifies it. */
const node_tag *tag_children(node_tag tag);
/* Whether `child` is an entry, and not a property, when it stands in `parent`. */
bool tag_is_entry(node_tag parent, node_tag child);
/* The words that a property may be, up to a NULL; or NULL if it is free text. */
const char *const *tag_keywords(node_tag tag);

static inline bool tag_is_class(node_tag tag)
{
    return tag == TAG_OBJECT_CLASS || tag == TAG_INTERACTION_CLASS;
}

static inline const char *tag_root_name(node_tag tag)
{
    return tag == TAG_OBJECT_CLASS ? OBJECT_ROOT : INTERACTION_ROOT;
}

static inline bool tag_is_member(node_tag tag)
{
    return tag == TAG_ATTRIBUTE || tag == TAG_PARAMETER;
}

static inline bool tag_is_datatype(node_tag tag)
{
    return tag >= TAG_BASIC && tag <= TAG_VARIANT;
}

static inline bool tag_is_mark(node_tag tag)
{
    return tag >= TAG_KIND;
}

#endif
