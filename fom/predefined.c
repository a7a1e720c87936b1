/* The datatypes that IEEE 1516 defines for every model: those of the OMT and of the MIM. */
#include "fom/merge.h"

static const struct {
    const char *name, *size, *interpretation;
} numbers[] = {
    /* Each comes in both byte orders. */
    {"HLAinteger16", "16", "Signed integer"},
    {"HLAinteger32", "32", "Signed integer"},
    {"HLAinteger64", "64", "Signed integer"},
    {"HLAunsignedInteger16", "16", "Unsigned integer"},
    {"HLAunsignedInteger32", "32", "Unsigned integer"},
    {"HLAunsignedInteger64", "64", "Unsigned integer"},
    {"HLAfloat32", "32", "Floating-point number"},
    {"HLAfloat64", "64", "Floating-point number"},
    {"HLAoctetPair", "16", "Two octets"},
};

static const char *const simple_types[][2] = {
    {"HLAASCIIchar", "HLAoctet"},
    {"HLAunicodeChar", "HLAoctetPairBE"},
    {"HLAbyte", "HLAoctet"},
    {"HLAinteger64Time", "HLAinteger64BE"},
    {"HLAfloat64Time", "HLAfloat64BE"},
    {"HLAcount", "HLAinteger32BE"},
    {"HLAseconds", "HLAinteger32BE"},
    {"HLAmsec", "HLAinteger32BE"},
    {"HLAindex", "HLAinteger32BE"},
    {"HLAnormalizedFederateHandle", "HLAinteger32BE"},
};

/* All are HLAinteger32BE. The enumerators count up from `first`. */
static const struct {
    const char *name;
    int first;
    const char *enumerators[8];
} enumerations[] = {
    {"HLAboolean", 0, {"HLAfalse", "HLAtrue"}},
    {"HLAswitch", 0, {"Disabled", "Enabled"}},
    {"HLAtimeState", 0, {"TimeGranted", "TimeAdvancing"}},
    {"HLAownership", 0, {"Unowned", "Owned"}},
    {"HLAorderType", 0, {"Receive", "TimeStamp"}},
    {"HLAresignAction",
     1,
     {"DivestOwnership", "DeleteObjectInstances", "CancelPendingAcquisitions",
      "DeleteObjectInstancesThenDivestOwnership",
      "CancelPendingAcquisitionsThenDeleteObjectInstancesThenDivestOwnership", "NoAction"}},
};

/* All are variable arrays. */
static const char *const lists[][2] = {
    {"HLAASCIIstring", "HLAASCIIchar"},
    {"HLAunicodeString", "HLAunicodeChar"},
    {"HLAopaqueData", "HLAbyte"},
    {"HLAhandle", "HLAbyte"},
    {"HLAfederateHandle", "HLAbyte"},
    {"HLAobjectInstanceHandle", "HLAbyte"},
    {"HLAobjectClassHandle", "HLAbyte"},
    {"HLAattributeHandle", "HLAbyte"},
    {"HLAinteractionClassHandle", "HLAbyte"},
    {"HLAparameterHandle", "HLAbyte"},
    {"HLAlogicalTime", "HLAbyte"},
    {"HLAtimeInterval", "HLAbyte"},
    {"HLAtransportationName", "HLAunicodeChar"},
    {"HLAupdateRateName", "HLAunicodeChar"},
    {"HLAhandleList", "HLAhandle"},
    {"HLAargumentList", "HLAunicodeString"},
    {"HLAsyncPointList", "HLAunicodeString"},
    {"HLAmoduleDesignatorList", "HLAunicodeString"},
    {"HLAinteractionSubList", "HLAinteractionSubscription"},
    {"HLAobjectClassBasedCounts", "HLAobjectClassBasedCount"},
    {"HLAinteractionCounts", "HLAinteractionCount"},
};

/* A name, then two fields with their datatypes. */
static const char *const records[][5] = {
    {"HLAinteractionSubscription", "HLAinteractionClass", "HLAhandle", "HLAactive", "HLAboolean"},
    {"HLAobjectClassBasedCount", "HLAobjectClass", "HLAhandle", "HLAcount", "HLAcount"},
    {"HLAinteractionCount", "HLAinteractionClass", "HLAhandle", "HLAinteractionCount", "HLAcount"},
};

bool predefined_is_fixed(const char *name)
{
    static const char *const stems[] = {"HLAinteger", "HLAunsigned", "HLAfloat",
                                        "HLAoctet",   "HLAASCII",    "HLAunicode",
                                        "HLAbyte",    "HLAboolean",  "HLAopaque"};
    for (size_t i = 0; i < G_N_ELEMENTS(stems); i++)
        if (g_str_has_prefix(name, stems[i]))
            return true;
    return false;
}

static node *add(arena *memory, node *parent, node_tag tag, const char *name)
{
    node *entry = node_new(memory, tag, name, parent->at);
    entry->parent = parent;
    node_append(&parent->entries, entry);
    return entry;
}

static node *with(arena *memory, node *entry, node_tag tag, const char *value)
{
    node_add_property(memory, entry, tag, value, entry->at);
    return entry;
}

static void add_basic(arena *memory, node *model, const char *name, const char *size,
                      const char *interpretation, const char *endian)
{
    node *basic = with(memory, add(memory, model, TAG_BASIC, name), TAG_SIZE, size);
    with(memory, with(memory, basic, TAG_INTERPRETATION, interpretation), TAG_ENDIAN, endian);
}

static void add_array(arena *memory, node *model, const char *name, const char *element,
                      const char *cardinality, const char *encoding)
{
    node *array = with(memory, add(memory, model, TAG_ARRAY, name), TAG_DATATYPE, element);
    with(memory, with(memory, array, TAG_CARDINALITY, cardinality), TAG_ENCODING, encoding);
}

node *predefined_module(arena *memory, const module_origin *origin)
{
    node *model = node_new(memory, TAG_MODEL, "", (place){origin});
    add(memory, model, TAG_OBJECT_CLASS, OBJECT_ROOT);
    add(memory, model, TAG_INTERACTION_CLASS, INTERACTION_ROOT);
    add_basic(memory, model, "HLAoctet", "8", "One octet", "Big");
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(numbers); i++)
        add_basic(memory, model,
                  arena_printf(memory, "%s%s", numbers[i / 2].name, i % 2 ? "LE" : "BE"),
                  numbers[i / 2].size, numbers[i / 2].interpretation, i % 2 ? "Little" : "Big");
    for (size_t i = 0; i < G_N_ELEMENTS(simple_types); i++)
        with(memory, add(memory, model, TAG_SIMPLE, simple_types[i][0]), TAG_REPRESENTATION,
             simple_types[i][1]);
    for (size_t i = 0; i < G_N_ELEMENTS(enumerations); i++) {
        node *type = add(memory, model, TAG_ENUMERATED, enumerations[i].name);
        with(memory, type, TAG_REPRESENTATION, "HLAinteger32BE");
        for (int j = 0; enumerations[i].enumerators[j]; j++)
            with(memory, add(memory, type, TAG_ENUMERATOR, enumerations[i].enumerators[j]),
                 TAG_VALUE, arena_printf(memory, "%d", enumerations[i].first + j));
    }
    add_array(memory, model, "HLAtoken", "HLAbyte", "0", "HLAfixedArray");
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        add_array(memory, model, lists[i][0], lists[i][1], "Dynamic", "HLAvariableArray");
    for (size_t i = 0; i < G_N_ELEMENTS(records); i++) {
        node *record = add(memory, model, TAG_RECORD, records[i][0]);
        for (size_t j = 1; j < G_N_ELEMENTS(records[i]); j += 2)
            with(memory, add(memory, record, TAG_FIELD, records[i][j]), TAG_DATATYPE,
                 records[i][j + 1]);
    }
    return model;
}
