/* A tree with one federate at every CLP, and verbs for one shared number.
 *
 *          0
 *      1       2
 *    3   4   5   6
 */
#ifndef TESTS_CLP_FIXTURE_H
#define TESTS_CLP_FIXTURE_H

#include "examples/studies/rig.h"
#include "tests/support/support.h"

enum { CLPS = 7 };

typedef struct {
    rig *rig;
    treaty_federate *at[CLPS];
    variable_type number, point;
    traffic mark;
} tree;

/* A number whose every read is checked against the count of its writes. */
typedef struct {
    tree *tree;
    treaty_object handle;
    int writes, committed;
    double written_at;
} counter;

tree tree_with(rig_options options);
tree tree_placing(const char *placement);
void tree_free(tree *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(tree, tree_free)

void step(tree *self);

/* What has crossed all links since the last call. */
traffic sent_since(tree *self);

/* Registers it, and steps. */
counter counter_from(tree *self, unsigned registrant);
void read_from(counter *self, unsigned reader_at, int times);
void write_from(counter *self, unsigned writer_at);

/* The CLPs that hold it, with the home in brackets: "1 [3] 4". The text lasts until the next call.
 */
const char *holders(const counter *self);
#define assert_held(subject, expected) ck_assert_str_eq(holders(subject), expected)

Suite *routing_suite(void);
Suite *adaptive_suite(void);
Suite *farm_suite(void);
Suite *profile_suite(void);
Suite *structures_suite(void);

#endif
