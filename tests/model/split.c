/* A model that does everything at random must say the same for every split and every tree. */
#include "tests/model/stage.h"

enum { FEWEST = 6, MOST = 16 };

static size_t roll(treaty_model *model, treaty_entity self, size_t sides)
{
    return (size_t)(treaty_model_random(model, self) * (double)sides);
}

static void act(treaty_model *model, treaty_entity self);

static void hear_verdict(treaty_model *model, treaty_entity self, const treaty_verdict *verdict,
                         G_GNUC_UNUSED void *context)
{
    say(model, self, "%" PRId64 " verdict %s %" PRId64 " %a", self,
        treaty_status_name(verdict->status), verdict->entity, verdict->number);
    if (roll(model, self, 2))
        act(model, self);
}

static void hear_message(treaty_model *model, treaty_entity self, const treaty_message *message,
                         G_GNUC_UNUSED void *context)
{
    say(model, self, "%" PRId64 " message %" PRId64 " %a", self, message->from,
        *(const double *)message->data);
    act(model, self);
}

ACTION(act_later)
{
    say(model, self, "%" PRId64 " action", self);
    act(model, self);
}

static void act(treaty_model *model, treaty_entity self)
{
    treaty_entities all = treaty_model_all(model, "Thing");
    treaty_entity other = all.ids[roll(model, self, MIN(all.count, FEWEST))];
    double number = treaty_model_random(model, self);
    double delay = 0.5 * (double)roll(model, self, 4);
    size_t choice = roll(model, self, 12);
    if (choice < 3) {
        treaty_model_begin_claim(model);
        treaty_entity_set_integer(model, other, "holder", self);
        treaty_entity_set_integer(model, all.ids[roll(model, self, 2)], "holder", self);
        treaty_model_end_claim(model, hear_verdict, NULL);
    } else if (choice < 5) {
        treaty_entity_add_float(model, other, "heat", number, hear_verdict, NULL);
        treaty_entity_add_integer(model, other, "stock", number < 0.5 ? -2 : 3, hear_verdict, NULL);
    } else if (choice < 7) {
        treaty_entity_send(model, other, "Word", delay, &number, sizeof number);
    } else if (choice == 7) {
        treaty_model_at(model, treaty_model_now(model) + delay, act_later, NULL);
    } else if (choice == 8 && all.count < MOST) {
        treaty_entity_set_float(model, treaty_entity_create(model, "Thing", 0), "weight", number);
    } else if (choice == 9 && self > FEWEST) {
        treaty_entity_delete(model, self);
    } else {
        treaty_entity_set_float(model, self, "weight", number);
    }
    if (roll(model, self, 2))
        treaty_entity_move(model, self, roll(model, self, treaty_model_parts(model)));

    /* Moves and actions exclude each other, and the refusals must not depend on the split. */
    if (treaty_model_status(model) == TREATY_ERROR_STATE) {
        say(model, self, "%" PRId64 " refused", self);
        treaty_model_recover(model);
    }
}

ACTION(record)
{
    if (treaty_model_part(model) != 0)
        return;
    treaty_entities all = treaty_model_all(model, "Thing");
    /* Which ticks wake part 0 depends on the split, but all do at which the Things step. */
    for (size_t i = 0; i < all.count && fmod(treaty_model_now(model), 1) == 0; i++)
        say(model, 0, "%" PRId64 " is %a %a %" PRId64 " %" PRId64, all.ids[i],
            treaty_entity_float(model, all.ids[i], "weight"),
            treaty_entity_float(model, all.ids[i], "heat"),
            treaty_entity_integer(model, all.ids[i], "stock"),
            treaty_entity_integer(model, all.ids[i], "holder"));
}

static void hear_change(treaty_model *model, treaty_entity entity, const char *variable,
                        G_GNUC_UNUSED void *context)
{
    say(model, 0, "%" PRId64 " changed %s", entity, variable);
}

static void declare(treaty_model *model, unsigned part)
{
    treaty_model_declare_message(model, "Word", hear_message, NULL);
    if (part == 0)
        treaty_model_listen(model, "Thing", TREATY_SIZED(treaty_listeners, .changed = hear_change));
}

static void start(treaty_model *model)
{
    deal_things(model, FEWEST + 4);
}

static void assert_same(const char *expected, script play)
{
    g_autofree char *said = transcript(play);
    size_t same = 0;
    while (said[same] && said[same] == expected[same])
        same++;
    size_t from = same - MIN(same, 200);
    ck_assert_msg(said[same] == expected[same], "%u parts say\n%.400s\nbut one says\n%.400s",
                  play.parts, said + from, expected + from);
}

START_TEST(the_split_does_not_change_the_story)
{
    script play = {.seed = _i,
                   .declare = declare,
                   .start = start,
                   .born = act_later,
                   .step = act_later,
                   .end_of_tick = record,
                   .until = 15};
    g_autofree char *alone = transcript(play);
    for (const char *const *word = WORDS("TREATY_LOST_CLAIM", "TREATY_OUT_OF_BOUNDS", "message",
                                         "refused", "changed holder");
         *word; word++)
        assert_contains(alone, *word);

    for (play.parts = 2; play.parts <= MOST_PARTS; play.parts++) {
        play.tree_depth = play.parts - 2;
        play.placement = _i % 2 ? "restless" : NULL;
        assert_same(alone, play);
    }
}
END_TEST

Suite *split_suite(void)
{
    Suite *suite = suite_create("split");
    tcase_add_loop_test(add_case(suite, "split"), the_split_does_not_change_the_story, 0, 6);
    return suite;
}
