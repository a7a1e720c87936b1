/* Plays a model on a real RTI, with one thread for each part, and collects what the parts say. */
#ifndef TESTS_MODEL_STAGE_H
#define TESTS_MODEL_STAGE_H

#include <inttypes.h>
#include <math.h>
#include <treaty/model.h>

#include "tests/support/support.h"

typedef struct {
    unsigned parts; /* 1 */
    unsigned tree_depth;
    const char *placement;
    uint64_t seed;
    /* Before joining. Every script has the class Thing, with one variable of each kind and type
     * that can move, and with these two callbacks. */
    void (*declare)(treaty_model *model, unsigned part);
    treaty_action *born, *step;
    treaty_action *end_of_tick;
    void (*start)(treaty_model *model); /* After joining */
    double until;
    unsigned late_part; /* If not 0, this last part joins once part 0 has called let_late_part_in */
} script;

enum { MOST_PARTS = 4 };

typedef struct {
    /* Lines of "TIME TEXT" joined by "; ": by time and round, then by speaker, then as said. */
    char *said;
    treaty_status status[MOST_PARTS]; /* From treaty_model_finish */
    char *error[MOST_PARTS];
} review;

review *perform(script play);
void review_free(review *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(review, review_free)

/* Performs, and asserts that every part succeeded. Free the text with g_free. */
char *transcript(script play);
#define assert_says(expected, ...)                                                                 \
    do {                                                                                           \
        g_autofree char *said = transcript((script){__VA_ARGS__});                                 \
        ck_assert_str_eq(said, expected);                                                          \
    } while (0)

void say(treaty_model *model, treaty_entity speaker, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Creates Things 1 to `count`, dealt out among the parts. */
void deal_things(treaty_model *model, int count);

/* Returns when the late part has joined. */
void let_late_part_in(treaty_model *model);

/* Asserts that the model has just failed in that way, and recovers. */
#define assert_refused(model, expected, text)                                                      \
    do {                                                                                           \
        ck_assert_str_eq(treaty_status_name(treaty_model_status(model)), #expected);               \
        assert_contains(treaty_error_message(), text);                                             \
        ck_assert_int_eq(treaty_model_recover(model), TREATY_OK);                                  \
    } while (0)

#define ACTION(name)                                                                               \
    static void name(treaty_model *model, G_GNUC_UNUSED treaty_entity self,                        \
                     G_GNUC_UNUSED void *context)

Suite *schedule_suite(void);
Suite *variables_suite(void);
Suite *failures_suite(void);
Suite *split_suite(void);
Suite *example_suite(void);

#endif
