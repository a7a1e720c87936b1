/* The datatypes that IEEE 1516 defines for every model: those of the OMT and of the MIM.
 * Where the editions differ, this follows 1516-2010. */
#include "fom/merge.h"

enum { SINCE_HLA4 = true };

typedef struct {
    const char *name, *made_of;
    bool since_hla4;
} derived_type;

static const struct {
    const char *name, *size, *interpretation;
    bool since_hla4;
} numbers[] = {
    /* All but those of one octet come in both byte orders. */
    {"HLAoctet", "8", "One octet"},
    {"HLAoctetPair", "16", "Two octets"},
    {"HLAinteger16", "16", "Signed integer"},
    {"HLAinteger32", "32", "Signed integer"},
    {"HLAinteger64", "64", "Signed integer"},
    {"HLAfloat32", "32", "Floating-point number"},
    {"HLAfloat64", "64", "Floating-point number"},
    {"HLAunsignedInteger8", "8", "Unsigned integer", SINCE_HLA4},
    {"HLAunsignedInteger16", "16", "Unsigned integer", SINCE_HLA4},
    {"HLAunsignedInteger32", "32", "Unsigned integer", SINCE_HLA4},
    {"HLAunsignedInteger64", "64", "Unsigned integer", SINCE_HLA4},
};

static const derived_type simple_types[] = {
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
    {"HLAnormalizedObjectClassHandle", "HLAinteger64BE", SINCE_HLA4},
    {"HLAnormalizedInteractionClassHandle", "HLAinteger64BE", SINCE_HLA4},
    {"HLAnormalizedObjectInstanceHandle", "HLAinteger64BE", SINCE_HLA4},
};

static const derived_type references[] = {
    {"HLAfederateReference", "HLAfederateHandle", SINCE_HLA4},
    {"HLAobjectInstanceReference", "HLAobjectInstanceHandle", SINCE_HLA4},
};

/* All are HLAinteger32BE. The enumerators count up from `first`, and "" skips a value. */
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
    {"HLAfederateState",
     1,
     {"ActiveFederate", "", "FederateSaveInProgress", "", "FederateRestoreInProgress"}},
    {"HLAsynchPointStatus",
     0,
     {"NoActivity", "AttemptingToRegisterSynchPoint", "MovingToSynchPoint",
      "WaitingForRestOfFederation"}},
    {"HLAnormalizedServiceGroup",
     0,
     {"FederationManagement", "DeclarationManagement", "ObjectManagement", "OwnershipManagement",
      "TimeManagement", "DataDistributionManagement", "SupportServices"}},
};

/* All are variable arrays. */
static const derived_type lists[] = {
    {"HLAASCIIstring", "HLAASCIIchar"},
    {"HLAunicodeString", "HLAunicodeChar"},
    {"HLAopaqueData", "HLAbyte"},
    {"HLAhandle", "HLAbyte"},
    {"HLAlogicalTime", "HLAbyte"},
    {"HLAtimeInterval", "HLAbyte"},
    {"HLAtransportationName", "HLAunicodeChar"},
    {"HLAupdateRateName", "HLAunicodeChar"},
    {"HLAhandleList", "HLAhandle"},
    {"HLAargumentList", "HLAunicodeString"},
    {"HLAsynchPointList", "HLAunicodeString"},
    {"HLAsynchPointFederateList", "HLAsynchPointFederate"},
    {"HLAmoduleDesignatorList", "HLAunicodeString"},
    {"HLAinteractionSubList", "HLAinteractionSubscription"},
    {"HLAobjectClassBasedCounts", "HLAobjectClassBasedCount"},
    {"HLAinteractionCounts", "HLAinteractionCount"},
    {"HLAfederateHandle", "HLAbyte", SINCE_HLA4},
    {"HLAobjectInstanceHandle", "HLAbyte", SINCE_HLA4},
    {"HLAobjectClassHandle", "HLAbyte", SINCE_HLA4},
    {"HLAattributeHandle", "HLAbyte", SINCE_HLA4},
    {"HLAinteractionClassHandle", "HLAbyte", SINCE_HLA4},
    {"HLAparameterHandle", "HLAbyte", SINCE_HLA4},
    {"HLAdimensionHandle", "HLAbyte", SINCE_HLA4},
    {"HLAregionHandle", "HLAbyte", SINCE_HLA4},
    {"HLAmessageRetractionHandle", "HLAbyte", SINCE_HLA4},
    {"HLAtransportationTypeHandle", "HLAbyte", SINCE_HLA4},
    {"HLAfederateHandleList", "HLAfederateHandle", SINCE_HLA4},
    {"HLAfederateReferenceList", "HLAfederateReference", SINCE_HLA4},
    {"HLAattributeHandleList", "HLAattributeHandle", SINCE_HLA4},
    {"HLAinteractionClassHandleList", "HLAinteractionClassHandle", SINCE_HLA4},
    {"HLAsyncPointList", "HLAunicodeString", SINCE_HLA4},
};

/* A name, then two fields with their datatypes. */
static const char *const records[][5] = {
    {"HLAinteractionSubscription", "HLAinteractionClass", "HLAhandle", "HLAactive", "HLAboolean"},
    {"HLAobjectClassBasedCount", "HLAobjectClass", "HLAhandle", "HLAcount", "HLAcount"},
    {"HLAinteractionCount", "HLAinteractionClass", "HLAhandle", "HLAinteractionCount", "HLAcount"},
    {"HLAsynchPointFederate", "HLAfederate", "HLAhandle", "HLAfederateSynchStatus",
     "HLAsynchPointStatus"},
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

static void add_numbers(arena *memory, node *model)
{
    static const char *const orders[][2] = {{"BE", "Big"}, {"LE", "Little"}};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        bool octet = g_str_equal(numbers[i].size, "8");
        for (size_t j = 0; j < (octet ? 1 : G_N_ELEMENTS(orders)); j++) {
            node *basic =
                add(memory, model, TAG_BASIC,
                    arena_printf(memory, "%s%s", numbers[i].name, octet ? "" : orders[j][0]));
            with(memory, basic, TAG_SIZE, numbers[i].size);
            with(memory, basic, TAG_INTERPRETATION, numbers[i].interpretation);
            with(memory, basic, TAG_ENDIAN, orders[j][1]);
            basic->since_hla4 = numbers[i].since_hla4;
        }
    }
}

static void add_enumerations(arena *memory, node *model)
{
    for (size_t i = 0; i < G_N_ELEMENTS(enumerations); i++) {
        node *type = add(memory, model, TAG_ENUMERATED, enumerations[i].name);
        with(memory, type, TAG_REPRESENTATION, "HLAinteger32BE");
        for (int j = 0; enumerations[i].enumerators[j]; j++)
            if (*enumerations[i].enumerators[j])
                with(memory, add(memory, type, TAG_ENUMERATOR, enumerations[i].enumerators[j]),
                     TAG_VALUE, arena_printf(memory, "%d", enumerations[i].first + j));
    }
}

static node *add_derived(arena *memory, node *model, node_tag tag, derived_type type)
{
    node *entry = add(memory, model, tag, type.name);
    entry->since_hla4 = type.since_hla4;
    return with(memory, entry, tag == TAG_ARRAY ? TAG_DATATYPE : TAG_REPRESENTATION, type.made_of);
}

static void add_array(arena *memory, node *model, derived_type type, const char *cardinality,
                      const char *encoding)
{
    node *array = add_derived(memory, model, TAG_ARRAY, type);
    with(memory, with(memory, array, TAG_CARDINALITY, cardinality), TAG_ENCODING, encoding);
}

node *predefined_module(arena *memory, const module_origin *origin)
{
    node *model = node_new(memory, TAG_MODEL, "", (place){origin});
    add(memory, model, TAG_OBJECT_CLASS, OBJECT_ROOT);
    add(memory, model, TAG_INTERACTION_CLASS, INTERACTION_ROOT);
    add_numbers(memory, model);
    add_enumerations(memory, model);
    for (size_t i = 0; i < G_N_ELEMENTS(simple_types); i++)
        add_derived(memory, model, TAG_SIMPLE, simple_types[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(references); i++)
        add_derived(memory, model, TAG_SIMPLE, references[i])->reference = true;
    add_array(memory, model, (derived_type){"HLAtoken", "HLAbyte"}, "0", "HLAfixedArray");
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        add_array(memory, model, lists[i], "Dynamic", "HLAvariableArray");
    for (size_t i = 0; i < G_N_ELEMENTS(records); i++) {
        node *record = add(memory, model, TAG_RECORD, records[i][0]);
        for (size_t j = 1; j < G_N_ELEMENTS(records[i]); j += 2)
            with(memory, add(memory, record, TAG_FIELD, records[i][j]), TAG_DATATYPE,
                 records[i][j + 1]);
    }
    return model;
}
