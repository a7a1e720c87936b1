/* Federation object models: reading and merging modules, and looking things up in the result. */
#ifndef TREATY_FOM_H
#define TREATY_FOM_H

#include <treaty/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A merged model. It never changes, so threads may share it. */
typedef struct treaty_fom treaty_fom;
typedef struct treaty_datatype treaty_datatype;

/* Object and interaction classes share one numbering, and their attributes and parameters
 * (together: members) another. Both count from 1 without gaps, 0 means none, and a parent comes
 * before its subclasses. An inherited member keeps the handle that it has in its own class. */
typedef uint32_t treaty_class;
typedef uint32_t treaty_member;
typedef treaty_member treaty_attribute;
typedef treaty_member treaty_parameter;

/* Who may write an attribute: its `treaty:kind`. */
typedef enum treaty_kind {
    TREATY_OWNED,
    TREATY_VIEWABLE,
    TREATY_STATIC,
    TREATY_EXCLUSIVE,
    TREATY_CUMULATIVE
} treaty_kind;

/* One module, as a file or as text. */
typedef struct treaty_module {
    const char *name;     /* For messages; also the file to read if `text` is NULL */
    const void *text;     /* In any supported format and encoding */
    size_t length;        /* Of `text` in bytes; 0 if it ends with a NUL */
    const char *federate; /* Who brought it, for messages; may be NULL */
} treaty_module;

/* The library owns the two structs below, and later releases may add fields at their ends. */
typedef struct treaty_class_info {
    const char *name;    /* The dotted path without the root; the root's own name for a root */
    treaty_class parent; /* 0 for the two roots */
    bool interaction;
    bool receive_order; /* Interactions: sent without a timestamp */
    size_t member_count;
    const treaty_member *members; /* Inherited ones too, in rising order */
} treaty_class_info;

typedef struct treaty_member_info {
    const char *name;
    treaty_class declared_in;
    const treaty_datatype *datatype; /* NULL if undefined: the value is opaque bytes */
    treaty_kind kind;
    bool receive_order;    /* Attributes: sent without a timestamp */
    const char *group;     /* `treaty:group`, or "" */
    const char *min, *max; /* `treaty:min` and `treaty:max` as checked decimal text, or NULL */
} treaty_member_info;

/* Reads and merges modules. Neither the result nor its handles depend on their order. With a
 * `base`, the result extends it and keeps all its handles. TREATY_ERROR_FOM's message lists every
 * error with its file, line and cause, as does TREATY_ERROR_LIMIT's. */
TREATY_API treaty_status treaty_fom_load(treaty_fom **fom, const treaty_fom *base,
                                         const treaty_module *modules, size_t count);
TREATY_API void treaty_fom_free(treaty_fom *fom);

/* What was doubtful in the modules, one warning to a line; "" if nothing was. */
TREATY_API const char *treaty_fom_warnings(const treaty_fom *fom);

/* Writes the model as one IEEE 1516-2010 module. Free the text with treaty_free. */
TREATY_API treaty_status treaty_fom_write(const treaty_fom *fom, char **xml);

/* Describes the model as `treaty fom show --json` does. Free the text with treaty_free. */
TREATY_API treaty_status treaty_fom_write_json(const treaty_fom *fom, char **json);

/* The highest handles. */
TREATY_API size_t treaty_fom_class_count(const treaty_fom *fom);
TREATY_API size_t treaty_fom_member_count(const treaty_fom *fom);

/* Handle to description; NULL for a handle that the model lacks. */
TREATY_API const treaty_class_info *treaty_fom_class(const treaty_fom *fom, treaty_class handle);
TREATY_API const treaty_member_info *treaty_fom_member(const treaty_fom *fom, treaty_member handle);

/* Name to handle. A class name is a dotted path with or without the root, or the last part alone
 * if that is unique. On failure these return 0 and set a message that suggests near misses. */
TREATY_API treaty_class treaty_fom_find_object_class(const treaty_fom *fom, const char *name);
TREATY_API treaty_class treaty_fom_find_interaction_class(const treaty_fom *fom, const char *name);
TREATY_API treaty_member treaty_fom_find_member(const treaty_fom *fom, treaty_class in,
                                                const char *name);

/* Makes the text of a module from classes declared in code. */
typedef struct treaty_fom_builder treaty_fom_builder;

typedef struct treaty_attribute_marks {
    size_t size;
    treaty_kind kind;
    bool receive_order;
    const char *group;     /* Or NULL */
    const char *min, *max; /* Decimal text, or NULL */
} treaty_attribute_marks;

/* Makes an empty builder, and frees one; freeing NULL is allowed. */
TREATY_API treaty_status treaty_fom_builder_new(treaty_fom_builder **builder);
TREATY_API void treaty_fom_builder_free(treaty_fom_builder *builder);

/* Declares a class by its dotted path, and the classes above it. Declaring it again is harmless. */
TREATY_API treaty_status treaty_fom_builder_object_class(treaty_fom_builder *builder,
                                                         const char *path);
TREATY_API treaty_status treaty_fom_builder_interaction_class(treaty_fom_builder *builder,
                                                              const char *path, bool receive_order);

/* Declares a member, and its class if need be. `datatype` is "int64", "double", "boolean",
 * "string", "bytes" (raw and opaque), "point2" or "point3" (doubles x, y and z), or a name that
 * the standard or another module defines. A NULL `datatype` or `marks` leaves that unsaid. */
TREATY_API treaty_status treaty_fom_builder_attribute(treaty_fom_builder *builder, const char *path,
                                                      const char *name, const char *datatype,
                                                      const treaty_attribute_marks *marks);
TREATY_API treaty_status treaty_fom_builder_parameter(treaty_fom_builder *builder, const char *path,
                                                      const char *name, const char *datatype);

/* Writes the module, for treaty_module's `text`. Free it with treaty_free. Whether marks and
 * datatypes fit together is checked when it is loaded. */
TREATY_API treaty_status treaty_fom_builder_write(const treaty_fom_builder *builder, char **xml);

#ifdef __cplusplus
}
#endif

#endif
