/* The random program of one federate. It chooses its calls from what it has heard and read. */
#ifndef TESTS_HARNESS_PROGRAM_H
#define TESTS_HARNESS_PROGRAM_H

#include "tests/harness/script.h"

enum { MAX_OBJECTS = 256, REGIONS = 3 };

/* A set of classes, with some members of each. */
typedef struct {
    bool classes[MAX_CLASSES];
    member_set members[MAX_CLASSES];
} declaration;

/* What a federate knows without asking the RTI. The model keeps it, and the program reads it. */
typedef struct {
    tag held, asked;
    bool advancing;
    double lookahead, promised; /* No timestamp is below `promised` */
    declaration published;
    member_set owned[MAX_OBJECTS];
    bool has_region[REGIONS + 1];
} standing;

typedef struct program program;

program *program_new(const plan *of, const standing *own, uint32_t seed);
void program_free(program *self);

/* The next call outside a callback. `earliest` is the earliest timestamp allowed. */
action program_next(program *self, double earliest);

/* Whether to make a call from inside this callback, and which. */
bool program_react(program *self, const notice *heard, double earliest, action *reaction);

/* Tells the program that an object exists, and some of its values. */
void program_learn(program *self, object_id object, treaty_class of, const data *values);

#endif
