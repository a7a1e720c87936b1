/* The fixture's RTI, its cast and their verbs. Check gives each test a process of its own. */
#include "tests/federation/fixture.h"

enum { CAST = 3 };

treaty_federate *A, *B, *C;

static treaty_federate **const cast[CAST] = {&A, &B, &C};
static const char *const names[CAST] = {"A", "B", "C"};
static ears ears_of[CAST];
static treaty_rti *rti;
static treaty_connection *manager;
static char *last_heard;

static void start_rti(const char *transport)
{
    g_setenv("TREATY_TRANSPORT", transport, TRUE);
    g_setenv("TREATY_FEDERATION", STORY_FEDERATION, TRUE);
    OK(treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .listen = "tcp://127.0.0.1:0",
                                           .tree_depth = 2, .value_limit = VALUE_LIMIT)));
    g_setenv("TREATY_RTI", treaty_rti_endpoint(rti), TRUE);
    for (unsigned i = 0; i < CAST; i++)
        ears_of[i] = (ears){g_string_new(NULL), g_string_new(NULL)};
}

static void start_on_zeromq(void)
{
    start_rti("zmq");
}

static void start_on_shared_memory(void)
{
    start_rti("shm");
}

static void stop_rti(void)
{
    for (unsigned i = 0; i < CAST; i++) {
        resign(cast[i], TREATY_RESIGN_DELETE);
        g_string_free(ears_of[i].events, TRUE);
        g_string_free(ears_of[i].roster, TRUE);
    }
    g_clear_pointer(&manager, treaty_disconnect);
    g_clear_pointer(&last_heard, g_free);
    OK(treaty_rti_stop(rti));
}

Suite *story_suite(const char *name, const TTest *const *tests)
{
    Suite *suite = suite_create(name);
    TCase *zeromq = add_case(suite, "zmq"), *shared_memory = add_case(suite, "shm");
    tcase_add_checked_fixture(zeromq, start_on_zeromq, stop_rti);
    tcase_add_checked_fixture(shared_memory, start_on_shared_memory, stop_rti);
    for (; *tests; tests++) {
        tcase_add_test(zeromq, *tests);
        tcase_add_test(shared_memory, *tests);
    }
    return suite;
}

/* Membership */

static void *try_to_join(void *any)
{
    applicant *self = any;
    self->status = treaty_join(&self->federate, &self->options);
    g_strlcpy(self->message, treaty_error_message(), sizeof self->message);
    return NULL;
}

void apply(applicant *self, const treaty_join_options *options)
{
    *self = (applicant){.options = *options};
    if (self->options.timeout == 0)
        self->options.timeout = PATIENCE_SECONDS;
    self->thread = g_thread_new(NULL, try_to_join, self);
}

treaty_status await_answer(applicant *self)
{
    g_thread_join(self->thread);
    return self->status;
}

static void apply_as(applicant *self, unsigned part, unsigned founders,
                     const treaty_join_options *given)
{
    treaty_join_options options = {.size = sizeof options};
    if (given)
        options = *given;
    options.name = names[part];
    options.founders = founders;
    if (!options.existing && !options.observer)
        options.fom = source_path("tests/federation/story.xml");
    apply(self, &options);
}

static void take_part(applicant *self, unsigned part)
{
    ck_assert_msg(await_answer(self) == TREATY_OK, "%s", self->message);
    treaty_federate *who = *cast[part] = self->federate;
    OK(treaty_set_callbacks(
        who, TREATY_SIZED(treaty_callbacks, .context = &ears_of[part], .other = ears_note)));
    const treaty_fom *fom = treaty_federation_fom(who);
    for (treaty_class c = 1; !self->options.observer && c <= treaty_fom_class_count(fom); c++)
        if (treaty_fom_class(fom, c)->parent)
            OK(treaty_publish(who, c, NULL, 0));
}

void found_with(unsigned count, const treaty_join_options *const *options)
{
    applicant founders[CAST];
    g_assert(count <= CAST);
    for (unsigned i = 0; i < count; i++)
        apply_as(&founders[i], i, count, options[i]);
    for (unsigned i = 0; i < count; i++)
        take_part(&founders[i], i);
}

void found(unsigned count)
{
    found_with(count, (const treaty_join_options *[CAST]){0});
}

void c_joins(const treaty_join_options *options)
{
    applicant late;
    apply_as(&late, 2, 0, options);
    take_part(&late, 2);
}

void resign(treaty_federate **who, treaty_resign_action action)
{
    treaty_federate *leaving = *who;
    *who = NULL;
    OK(treaty_resign_with(leaving, action));
}

treaty_connection *connection(void)
{
    if (!manager)
        OK(treaty_connect(&manager, NULL));
    return manager;
}

static void assert_list(char **list, const char *expected)
{
    g_autofree char *joined = g_strjoinv(" ", list);
    treaty_free(list);
    ck_assert_str_eq(joined, expected);
}

void assert_federations(const char *expected)
{
    char **list = NULL;
    OK(treaty_list_federations(connection(), &list));
    assert_list(list, expected);
}

void assert_federates(const char *expected)
{
    char **list = NULL;
    OK(treaty_list_federates(connection(), STORY_FEDERATION, &list));
    assert_list(list, expected);
}

/* Objects */

static const treaty_fom *story_fom(void)
{
    return treaty_federation_fom(A ? A : B ? B : C);
}

treaty_class class_named(const char *name)
{
    treaty_class of_objects = treaty_fom_find_object_class(story_fom(), name);
    return of_objects ? of_objects : treaty_fom_find_interaction_class(story_fom(), name);
}

treaty_member member(const char *name)
{
    for (treaty_member m = 1; m <= treaty_fom_member_count(story_fom()); m++)
        if (g_str_equal(treaty_fom_member(story_fom(), m)->name, name))
            return m;
    ck_abort_msg("story.xml has no member %s", name);
    return 0;
}

treaty_value integer(const char *name, int64_t number)
{
    return treaty_integer(member(name), number);
}

void subscribe(treaty_federate *who, const char *class_name)
{
    OK(treaty_subscribe(who, class_named(class_name), NULL, 0, NULL));
}

treaty_object new_thing(treaty_federate *who, const char *name)
{
    treaty_object made = 0;
    OK(treaty_register_object(who, class_named("Thing"), name,
                              VALUES(integer("x", 1), integer("depth", 2)), NULL, &made));
    return made;
}

void ping(treaty_federate *who, int n, const treaty_send_options *options)
{
    OK(treaty_send_interaction(who, class_named("Ping"), VALUES(integer("n", n)), options));
}

int64_t read_integer(treaty_federate *who, treaty_object object, const char *name)
{
    treaty_value value;
    OK(treaty_read(who, object, member(name), &value));
    ck_assert_int_eq(value.form, TREATY_FORM_INTEGER);
    return value.integer;
}

/* Time */

void ask(treaty_federate *who, treaty_advance_service service, double time)
{
    OK(treaty_request_advance(who, service, time));
}

void all_step_to(double time)
{
    for (unsigned i = 0; i < CAST; i++)
        if (*cast[i])
            ask(*cast[i], TREATY_TIME_ADVANCE_AVAILABLE, time);
    for (unsigned i = 0; i < CAST; i++)
        if (*cast[i])
            OK(treaty_wait_for_grant(*cast[i]));
}

/* Hearing */

static ears *ears_for(const treaty_federate *who)
{
    return &ears_of[who == A ? 0 : who == B ? 1 : 2];
}

const char *heard(treaty_federate *who)
{
    g_free(last_heard);
    last_heard = g_strdup(ears_for(who)->events->str);
    g_string_truncate(ears_for(who)->events, 0);
    ears_for(who)->count = 0;
    return last_heard;
}

const char *heard_after(treaty_federate *who, unsigned count)
{
    while (ears_for(who)->count < count)
        OK(treaty_evoke_callbacks(who, PATIENCE_SECONDS));
    return heard(who);
}

void await_roster(treaty_federate *who, const char *words)
{
    while (!strstr(ears_for(who)->roster->str, words))
        OK(treaty_evoke_callbacks(who, PATIENCE_SECONDS));
}
