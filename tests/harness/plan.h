/* A random federation before it runs: its object model and its founders. */
#ifndef TESTS_HARNESS_PLAN_H
#define TESTS_HARNESS_PLAN_H

#include <treaty/treaty.h>

#include "tests/harness/dice.h"

enum {
    MAX_CLASSES = 16,
    MAX_MEMBERS = 32,
    MAX_FOUNDERS = 6,
    MAX_GROUPS = 3,
    PRIVILEGE = MAX_MEMBERS - 1 /* The privilege to delete, as a member of every object class */
};

/* One bit for each member handle. */
typedef uint32_t member_set;

#define ONLY(member) ((member_set)1 << (member))
#define EACH_MEMBER(member, set)                                                                   \
    for (treaty_member member = 0; (member) < MAX_MEMBERS; (member)++)                             \
        if ((set)&ONLY(member))
#define EACH_FOUNDER(founder, of) for (guint founder = 1; (founder) <= (of)->founders; (founder)++)

typedef enum {
    TYPE_SHORT,
    TYPE_INTEGER,
    TYPE_FLOAT,
    TYPE_PAIR,
    TYPE_TRIPLE,
    TYPE_BYTES
} value_type;

typedef struct {
    treaty_class declared_in;
    treaty_kind kind;
    value_type type;
    double min, max; /* Infinite if there is none */
    int group;       /* 0 is the unnamed one */
} planned_member;

typedef struct {
    treaty_class parent; /* 0 below a root */
    bool used, interaction;
    member_set members; /* Inherited ones too */
} planned_class;

typedef struct {
    char name[8];
    char *module;
    int64_t rank;
    double lookahead;
    bool hear_self;
} planned_founder;

/* The arrays go by handle. */
typedef struct {
    planned_class classes[MAX_CLASSES];
    planned_member members[MAX_MEMBERS];
    planned_founder founder[MAX_FOUNDERS + 1];
    unsigned founders;
    bool long_lived; /* Long enough for adaptive placement and summaries to change their minds */
} plan;

void plan_draw(plan *self, GRand *dice);
void plan_clear(plan *self);

/* Whether `sub` is `super` or descends from it. */
bool plan_is_a(const plan *self, treaty_class sub, treaty_class super);
member_set plan_of_kind(const plan *self, treaty_class of, treaty_kind kind);
member_set plan_in_group(const plan *self, treaty_class of, int group);

/* The attributes that are stored together, in group order. Returns how many groups there are. */
int plan_groups(const plan *self, treaty_class of, member_set groups[MAX_GROUPS]);

/* How many numbers a value has; 0 for bytes. */
int plan_dimensions(const plan *self, treaty_member member);

#endif
