/* The limits on counts and on requests: the last that fits is taken, the next is refused with the
 * limit, and the RTI goes on. */
#include <sys/resource.h>
#include <treaty/rti.h>

#include "ambassador/connection.h"
#include "tests/faults/fixture.h"

static treaty_connection *connect_to(const char *endpoint)
{
    treaty_connection *connection = NULL;
    assert_ok(treaty_connect(&connection, TREATY_SIZED(treaty_connect_options, .rti = endpoint)));
    return connection;
}

static treaty_status create_from(treaty_connection *connection, const char *name, const char *text)
{
    return treaty_create_federation(connection, name,
                                    TREATY_SIZED(treaty_create_options, .module_count = !!text,
                                                 .modules = &(treaty_module){.text = text}));
}

/* `count` numbered classes, or else so many attributes of the root. The caller frees it. */
static char *module_of(const char *element, unsigned count)
{
    GString *text = g_string_new("<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'>"
                                 "<objects><objectClass><name>HLAobjectRoot</name>");
    for (unsigned i = 0; i < count; i++)
        g_string_append_printf(text, "<%s><name>n%u</name></%s>", element, i, element);
    return g_string_free(g_string_append(text, "</objectClass></objects></objectModel>"), false);
}

START_TEST(a_request_past_the_limit_is_refused_by_the_process_that_it_reaches)
{
    site where = site_start(_i, WORDS("--request-limit=64K"));
    server clp =
        server_start(WORDS("clp", "--parent", where.rti.endpoint), WORDS("--request-limit=32K"));
    cap_memory(where.rti.run, (size_t)32 * MIB);
    g_autofree char *modest = module_of("objectClass", 1000);
    g_autofree char *huge = g_strnfill((size_t)48 * MIB, ' ');
    treaty_connection *at_rti = connect_to(NULL), *at_clp = connect_to(clp.endpoint);
    assert_ok(create_from(at_rti, "fits", modest));
    assert_fails(create_from(at_rti, "huge", huge), TREATY_ERROR_LIMIT,
                 "65536 bytes (--request-limit");
    assert_fails(create_from(at_clp, "modest", modest), TREATY_ERROR_LIMIT, "32768 bytes");
    treaty_disconnect(at_rti);
    treaty_disconnect(at_clp);
    assert_rti_serves();
}
END_TEST

START_TEST(classes_and_members_of_a_fom)
{
    site_start(OVER_SHM, NULL);
    treaty_connection *connection = connect_to(NULL);
    g_autofree char *classes = module_of("objectClass", MAX_CLASSES);
    g_autofree char *members = module_of("attribute", MAX_MEMBERS + 1);
    assert_fails(create_from(connection, "classes", classes), TREATY_ERROR_LIMIT, "are 16383");
    assert_fails(create_from(connection, "members", members), TREATY_ERROR_LIMIT, "and 65534");
    treaty_disconnect(connection);
}
END_TEST

START_TEST(federations_on_one_rti)
{
    site_start(OVER_SHM, NULL);
    treaty_connection *connection = connect_to(NULL);
    for (int i = 0; i < 4096; i++) {
        g_autofree char *name = g_strdup_printf("%d", i);
        assert_ok(create_from(connection, name, NULL));
    }
    assert_fails(create_from(connection, "more", NULL), TREATY_ERROR_LIMIT, "4096 federations");
    assert_ok(treaty_destroy_federation(connection, "7"));
    assert_ok(create_from(connection, "more", NULL));
    treaty_disconnect(connection);
}
END_TEST

/* Over a bare link, since recording has no public call. */
static treaty_status apply(conduit *link, const char *endpoint, const join_message *join)
{
    assert_ok(conduit_open(link, NULL, &(link_options){endpoint}));
    put_join(&link->out, join);
    record next = {0};
    while (next.type != RECORD_REPLY && next.type != RECORD_WELCOME)
        assert_ok(conduit_next(link, &next, LINK_FOREVER));
    reply_message reply;
    return get_reply(&next, &reply) && reply.status ? refusal_in(&next) : TREATY_OK;
}

START_TEST(observers_and_recorders_that_wait)
{
    static const struct {
        join_message join;
        unsigned limit;
        const char *words;
    } cases[] = {
        {{"treaty", "watcher", .observer = true}, 254, "254 observers"},
        {{"later", "recorder", .observer = true, .tap = true}, 64, "64 recorders"},
    };
    treaty_rti *rti;
    assert_ok(treaty_rti_start(&rti, NULL));
    const char *endpoint = treaty_rti_endpoint(rti);
    player *member = player_start("member", (treaty_join_options){.rti = endpoint});
    unsigned limit = cases[_i].limit;
    g_autofree conduit *links = g_new(conduit, limit + 1);
    for (unsigned i = 0; i < limit; i++)
        assert_ok(apply(&links[i], endpoint, &cases[_i].join));
    assert_fails(apply(&links[limit], endpoint, &cases[_i].join), TREATY_ERROR_LIMIT,
                 cases[_i].words);
    assert_ok(treaty_advance_to(member->federate, 1));
    for (unsigned i = 0; i <= limit; i++)
        conduit_close(&links[i]);
    assert_ok(player_resign(member));
    assert_ok(treaty_rti_stop(rti));
}
END_TEST

START_TEST(open_synchronisation_points)
{
    site_start(OVER_SHM, NULL);
    treaty_federate *federate = player_start("alone", MANAGED)->federate;
    for (int i = 0; i < 4096; i++) {
        g_autofree char *label = g_strdup_printf("%d", i);
        assert_ok(treaty_register_sync_point(federate, label, NULL, 0, NULL));
    }
    assert_fails(treaty_synchronize(federate, "more"), TREATY_ERROR_LIMIT, "too many points");
    assert_ok(treaty_synchronize(federate, "4095"));
    assert_ok(treaty_synchronize(federate, "more"));
}
END_TEST

START_TEST(ranges_in_a_query)
{
    site_start(OVER_SHM, NULL);
    player *asker = player_start("asker", MANAGED);
    treaty_range ranges[17];
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
        ranges[i] = (treaty_range){asker->n, {0}, {1}};
    treaty_query query = {sizeof query, .ranges = ranges, .range_count = 17};
    const treaty_result *found;
    assert_fails(treaty_query_objects(asker->federate, &query, &found), TREATY_ERROR_LIMIT,
                 "at most 16 ranges");
    query.range_count = 16;
    assert_ok(treaty_query_objects(asker->federate, &query, &found));
}
END_TEST

START_TEST(children_of_a_clp_and_the_depth_of_the_tree)
{
    site where = site_start(OVER_SHM, WORDS("--tree-depth=1"));
    const char *const *child = WORDS("clp", "--parent", where.rti.endpoint);
    process *children[14 - 2];
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++)
        children[i] = treaty_start(child, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++)
        process_await(children[i], "listening on");
    assert_contains(treaty_run(child)->err, "the most children that one can have, 14");
    assert_rti_serves();
    assert_contains(treaty_run(WORDS("rti", "--listen=127.0.0.1:0", "--tree-depth=11"))->err,
                    "past the limit of 10");
}
END_TEST

START_TEST(an_rti_that_runs_out_of_descriptors_says_so_and_recovers)
{
    enum { DESCRIPTORS = 64 };
    g_autofree char *path = g_strconcat("ipc://", scratch_path("rti"), NULL);
    site where = site_start(_i % LINKS, _i < LINKS ? NULL : WORDS("--listen", path));
    struct rlimit few = {DESCRIPTORS, DESCRIPTORS};
    ck_assert_int_eq(prlimit(where.rti.run->pid, RLIMIT_NOFILE, &few, NULL), 0);
    treaty_connection *connections[DESCRIPTORS];
    size_t count = 0;
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && count < DESCRIPTORS)
        status = treaty_connect(&connections[count++], NULL);
    assert_fails(status, TREATY_ERROR_CONNECTION, "run out of file descriptors");
    while (count)
        treaty_disconnect(connections[--count]);
    assert_rti_serves();
}
END_TEST

Suite *limits_suite(void)
{
    Suite *suite = suite_create("limits");
    TCase *tests = add_fault_case(suite, "limits");
    tcase_add_loop_test(tests, a_request_past_the_limit_is_refused_by_the_process_that_it_reaches,
                        0, LINKS);
    tcase_add_test(tests, classes_and_members_of_a_fom);
    tcase_add_test(tests, federations_on_one_rti);
    tcase_add_loop_test(tests, observers_and_recorders_that_wait, 0, 2);
    tcase_add_test(tests, open_synchronisation_points);
    tcase_add_test(tests, ranges_in_a_query);
    tcase_add_test(tests, children_of_a_clp_and_the_depth_of_the_tree);
    tcase_add_loop_test(tests, an_rti_that_runs_out_of_descriptors_says_so_and_recovers, 0,
                        2 * LINKS);
    return suite;
}
