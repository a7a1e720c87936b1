/* The tables behind schema.h. */
#include "fom/schema.h"

#include <glib.h>

#define CHILDREN(...) .children = ((const node_tag[]){__VA_ARGS__, TAG_UNKNOWN})
#define KEYWORDS(...) .keywords = ((const char *const[]){__VA_ARGS__, NULL})

static const struct {
    const char *spelling, *noun;
    const node_tag *children;
    const char *const *keywords;
} tags[TAG_COUNT] = {
    [TAG_MODEL] = {"objectModel"},
    [TAG_IDENTIFICATION] = {"modelIdentification"},
    [TAG_TIME] = {"time"},
    [TAG_TAGS] = {"tags"},
    [TAG_SWITCHES] = {"switches"},
    [TAG_ATTRIBUTE] = {"attribute",
                       CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_UPDATE_TYPE, TAG_UPDATE_CONDITION,
                                TAG_OWNERSHIP, TAG_SHARING, TAG_DIMENSIONS, TAG_TRANSPORTATION,
                                TAG_ORDER, TAG_SEMANTICS, TAG_KIND, TAG_MIN, TAG_MAX, TAG_GROUP)},
    [TAG_PARAMETER] = {"parameter", CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_SEMANTICS)},
    [TAG_OBJECT_CLASS] = {"objectClass", "object class",
                          CHILDREN(TAG_NAME, TAG_SHARING, TAG_SEMANTICS, TAG_ATTRIBUTE,
                                   TAG_OBJECT_CLASS)},
    [TAG_INTERACTION_CLASS] = {"interactionClass", "interaction class",
                               CHILDREN(TAG_NAME, TAG_SHARING, TAG_DIMENSIONS, TAG_TRANSPORTATION,
                                        TAG_ORDER, TAG_SEMANTICS, TAG_PARAMETER,
                                        TAG_INTERACTION_CLASS)},
    [TAG_DIMENSION] = {"dimension", CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_UPPER_BOUND,
                                             TAG_NORMALIZATION, TAG_VALUE)},
    [TAG_TIME_TYPE] = {NULL, "time representation",
                       CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_SEMANTICS)},
    [TAG_TAG_TYPE] = {NULL, "tag", CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_SEMANTICS)},
    [TAG_SYNCHRONIZATION] = {"synchronizationPoint", "synchronisation point",
                             CHILDREN(TAG_LABEL, TAG_DATATYPE, TAG_CAPABILITY, TAG_SEMANTICS)},
    [TAG_TRANSPORTATION] = {"transportation", CHILDREN(TAG_NAME, TAG_RELIABLE, TAG_SEMANTICS)},
    [TAG_SWITCH] = {NULL, "switch", CHILDREN(TAG_NAME, TAG_IS_ENABLED, TAG_RESIGN_ACTION)},
    [TAG_UPDATE_RATE] = {"updateRate", "update rate", CHILDREN(TAG_NAME, TAG_RATE, TAG_SEMANTICS)},
    [TAG_BASIC] = {"basicData", "basic datatype",
                   CHILDREN(TAG_NAME, TAG_SIZE, TAG_INTERPRETATION, TAG_ENDIAN, TAG_ENCODING)},
    [TAG_SIMPLE] = {"simpleData", "simple datatype",
                    CHILDREN(TAG_NAME, TAG_REPRESENTATION, TAG_UNITS, TAG_RESOLUTION, TAG_ACCURACY,
                             TAG_SEMANTICS)},
    [TAG_REFERENCE] = {"referenceDataType"},
    [TAG_ENUMERATED] = {"enumeratedData", "enumerated datatype",
                        CHILDREN(TAG_NAME, TAG_REPRESENTATION, TAG_SEMANTICS, TAG_ENUMERATOR)},
    [TAG_ARRAY] = {"arrayData", "array",
                   CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_CARDINALITY, TAG_ENCODING, TAG_SEMANTICS)},
    [TAG_RECORD] = {"fixedRecordData", "fixed record",
                    CHILDREN(TAG_NAME, TAG_ENCODING, TAG_SEMANTICS, TAG_FIELD)},
    [TAG_VARIANT] = {"variantRecordData", "variant record",
                     CHILDREN(TAG_NAME, TAG_DISCRIMINANT, TAG_DATATYPE, TAG_ALTERNATIVE,
                              TAG_ENCODING, TAG_SEMANTICS)},
    [TAG_NOTE] = {"note", CHILDREN(TAG_LABEL, TAG_SEMANTICS)},
    [TAG_ENUMERATOR] = {"enumerator", CHILDREN(TAG_NAME, TAG_VALUE)},
    [TAG_FIELD] = {"field", CHILDREN(TAG_NAME, TAG_DATATYPE, TAG_SEMANTICS)},
    [TAG_ALTERNATIVE] = {"alternative",
                         CHILDREN(TAG_ENUMERATOR, TAG_NAME, TAG_DATATYPE, TAG_SEMANTICS)},
    [TAG_NAME] = {"name"},
    [TAG_LABEL] = {"label"},
    [TAG_NOTES] = {"notes"},
    [TAG_SEMANTICS] = {"semantics"},
    [TAG_SHARING] = {"sharing", KEYWORDS("Publish", "Subscribe", "PublishSubscribe", "Neither")},
    [TAG_DATATYPE] = {"dataType", "datatype"},
    [TAG_UPDATE_TYPE] = {"updateType", KEYWORDS("Static", "Periodic", "Conditional", "NA")},
    [TAG_UPDATE_CONDITION] = {"updateCondition"},
    [TAG_OWNERSHIP] = {"ownership", KEYWORDS("Divest", "Acquire", "DivestAcquire", "NoTransfer")},
    [TAG_DIMENSIONS] = {"dimensions"},
    [TAG_ORDER] = {"order", KEYWORDS("Receive", "TimeStamp")},
    [TAG_INPUT_DATATYPES] = {"inputDataTypes"},
    [TAG_UPPER_BOUND] = {"upperBound", "upper bound"},
    [TAG_NORMALIZATION] = {"normalization"},
    [TAG_VALUE] = {"value"},
    [TAG_CAPABILITY] = {"capability"},
    [TAG_RELIABLE] = {"reliable"},
    [TAG_RATE] = {"rate"},
    [TAG_IS_ENABLED] = {"isEnabled"},
    [TAG_RESIGN_ACTION] = {"resignAction"},
    [TAG_SIZE] = {"size"},
    [TAG_INTERPRETATION] = {"interpretation"},
    [TAG_ENDIAN] = {"endian", KEYWORDS("Big", "Little")},
    [TAG_ENCODING] = {"encoding"},
    [TAG_REPRESENTATION] = {"representation"},
    [TAG_UNITS] = {"units"},
    [TAG_RESOLUTION] = {"resolution"},
    [TAG_ACCURACY] = {"accuracy"},
    [TAG_CARDINALITY] = {"cardinality"},
    [TAG_DISCRIMINANT] = {"discriminant"},
    /* In the order of treaty_kind */
    [TAG_KIND] = {"treaty:kind",
                  KEYWORDS("owned", "viewable", "static", "exclusive", "cumulative")},
    [TAG_MIN] = {"treaty:min"},
    [TAG_MAX] = {"treaty:max"},
    [TAG_GROUP] = {"treaty:group"},
};

static const struct {
    const char *spelling;
    node_tag tag;
} other_spellings[] = {
    {"objects", TAG_TABLE},
    {"interactions", TAG_TABLE},
    {"synchronizations", TAG_TABLE},
    {"transportations", TAG_TABLE},
    {"updateRates", TAG_TABLE},
    {"dataTypes", TAG_TABLE},
    {"basicDataRepresentations", TAG_TABLE},
    {"simpleDataTypes", TAG_TABLE},
    {"referenceDataTypes", TAG_TABLE},
    {"enumeratedDataTypes", TAG_TABLE},
    {"arrayDataTypes", TAG_TABLE},
    {"fixedRecordDataTypes", TAG_TABLE},
    {"variantRecordDataTypes", TAG_TABLE},
    {"serviceUtilization", TAG_IGNORED},
    /* 1516-2000 */
    {"synchronization", TAG_SYNCHRONIZATION},
    {"values", TAG_VALUE},
    {"description", TAG_SEMANTICS},
    /* CERTI's XML for 1.3 models. The table has a name, which is not kept. */
    {"routingSpace", TAG_TABLE},
    /* 1516-2025 */
    {"referenceData", TAG_REFERENCE},
    {"noteReferences", TAG_NOTES},
    {"valueRequired", TAG_IGNORED},
    {"directedInteraction", TAG_IGNORED},
    {"referenceClass", TAG_IGNORED},
    {"referencedAttribute", TAG_IGNORED},
    {"inputDataDescription", TAG_IGNORED},
    {"outputDataSemantics", TAG_IGNORED},
};

node_tag tag_named(const char *spelling)
{
    for (node_tag tag = 0; tag < TAG_COUNT; tag++)
        if (tags[tag].spelling && g_ascii_strcasecmp(spelling, tags[tag].spelling) == 0)
            return tag;
    for (size_t i = 0; i < G_N_ELEMENTS(other_spellings); i++)
        if (g_ascii_strcasecmp(spelling, other_spellings[i].spelling) == 0)
            return other_spellings[i].tag;
    return TAG_UNKNOWN;
}

const char *tag_spelling(node_tag tag)
{
    return tags[tag].spelling ? tags[tag].spelling : "";
}

const char *tag_noun(node_tag tag)
{
    return tags[tag].noun ? tags[tag].noun : tag_spelling(tag);
}

const node_tag *tag_children(node_tag tag)
{
    static const node_tag none[] = {TAG_UNKNOWN};
    return tags[tag].children ? tags[tag].children : none;
}

bool tag_is_entry(node_tag parent, node_tag child)
{
    switch (parent) {
    case TAG_MODEL:
        return child >= TAG_OBJECT_CLASS && child <= TAG_NOTE;
    case TAG_OBJECT_CLASS:
        return child == TAG_OBJECT_CLASS || child == TAG_ATTRIBUTE;
    case TAG_INTERACTION_CLASS:
        return child == TAG_INTERACTION_CLASS || child == TAG_PARAMETER;
    case TAG_ENUMERATED:
        return child == TAG_ENUMERATOR;
    case TAG_RECORD:
        return child == TAG_FIELD;
    case TAG_VARIANT:
        return child == TAG_ALTERNATIVE;
    default:
        return false;
    }
}

const char *const *tag_keywords(node_tag tag)
{
    return tags[tag].keywords;
}
