/* The host loop, as `treaty rti`, `treaty clp` and treaty/rti.h run it. */
#include <signal.h>
#include <treaty/rti.h>
#include <treaty/treaty.h>

#include "fom/error.h"
#include "tests/link/fixture.h"

#define TREATY(...) WORDS(build_path("treaty"), __VA_ARGS__)
#define LISTENING "listening on "

static const char *await_endpoint(process *server)
{
    process_await(server, LISTENING);
    const char *start = strstr(server->out, LISTENING) + strlen(LISTENING);
    g_autofree char *endpoint = g_strndup(start, strcspn(start, "\n"));
    return g_intern_string(endpoint);
}

static frame_link *dial(const char *endpoint, int way)
{
    frame_link *link = NULL;
    assert_ok(link_dial(&(link_options){endpoint, transport_of(way)}, &link));
    return link;
}

static void expect_loss(frame_link *link, const char *words)
{
    assert_fails(receive_any(link, LINK_FOREVER), TREATY_ERROR_CONNECTION, words);
    link->methods->close(link);
}

START_TEST(an_rti_gives_its_address_and_shuts_down_cleanly)
{
    const char *file = scratch_path("address");
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--address-file", file), NULL);
    const char *endpoint = await_endpoint(rti);
    g_autofree char *written = NULL;
    ck_assert(g_file_get_contents(file, &written, NULL, NULL));
    ck_assert_str_eq(g_strchomp(written), endpoint);

    g_autoptr(process) rival = process_run(TREATY("rti", "--listen", endpoint), NULL);
    assert_exit(rival, 1);
    assert_contains(rival->err, "the port is in use");

    frame_link *link = dial(endpoint, _i);
    kill(rti->pid, _i ? SIGINT : SIGTERM);
    ck_assert_int_eq(process_finish(rti), 0);
    expect_loss(link, "it was shut down");
    ck_assert(!g_file_test(file, G_FILE_TEST_EXISTS));
}
END_TEST

static const struct {
    const char *command, *option;
    int code;
    const char *words;
} mistakes[] = {
    {"rti", "--listen=tcp://*:0", 1, "--insecure"},
    {"rti", "--listen=127.0.0.1:99999", 2, "is not an endpoint"},
    {"rti", "--tree-depth=-1", 2, "--tree-depth needs"},
    {"rti", "--clps=-1", 2, "--clps needs"},
    {"rti", "--backlog-limit=12Q", 2, "a size above 0"},
    {"rti", "--value-limit=99999999999G", 2, "a size above 0"},
    {"rti", "--liveness-timeout=nan", 2, "a number of seconds"},
    {"rti", "--liveness-timeout=0.001", 2, "the shortest is 0.1 s"},
    {"rti", "--transport=pigeon", 2, "auto, shm or zmq"},
    {"rti", "--placement=nowhere", 2, "nowhere"},
    {"rti", "--profile=no-such-profile", 1, "no-such-profile"},
    {"rti", "--address-file=.", 2, "not a plain file"},
    {"clp", "--name=orphan", 2, "--parent is missing"},
    {"clp", "--parent=tcp://", 2, "is not an endpoint"},
};

START_TEST(a_mistake_in_the_options_is_named)
{
    g_autoptr(process) refused =
        process_run(TREATY(mistakes[_i].command, "--listen", FREE_PORT, mistakes[_i].option), NULL);
    assert_exit(refused, mistakes[_i].code);
    assert_contains(refused->err, mistakes[_i].words);
}
END_TEST

static process *start_clp(const char *parent, const char *name, int way)
{
    g_autofree char *transport = g_strconcat("TREATY_TRANSPORT=", transport_of(way), NULL);
    return process_start(TREATY("clp", "--parent", parent, "--name", name), WORDS(transport));
}

START_TEST(clps_wait_for_their_parent_and_follow_it_when_it_shuts_down)
{
    g_autofree char *root = g_strconcat("ipc://", scratch_path("rti"), NULL);
    g_autoptr(process) middle = start_clp(root, "middle", _i);
    g_usleep(G_USEC_PER_SEC); /* Longer than one attempt to dial */
    g_autoptr(process) rti = process_start(TREATY("rti", "--listen", root, "--clps", "2"), NULL);
    g_autoptr(process) leaf = start_clp(await_endpoint(middle), "leaf", _i);
    frame_link *link = dial(await_endpoint(leaf), _i);
    kill(rti->pid, SIGTERM);
    ck_assert_int_eq(process_finish(rti), 0);
    ck_assert_int_eq(process_finish(middle), 0);
    ck_assert_int_eq(process_finish(leaf), 0);
    expect_loss(link, "lost CLP \"leaf\"");
}
END_TEST

START_TEST(a_clp_that_loses_its_parent_fails_and_passes_the_reason_on)
{
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--clps", "1"), NULL);
    const char *root = await_endpoint(rti);
    g_autoptr(process) leaf = start_clp(root, "leaf", _i);
    frame_link *link = dial(await_endpoint(leaf), _i);
    kill(rti->pid, SIGKILL);
    ck_assert_int_eq(process_finish(leaf), 1);
    assert_contains(leaf->err, root);
    assert_contains(leaf->err, "its process ended");
    expect_loss(link, root);
}
END_TEST

START_TEST(a_clp_gives_up_on_a_parent_that_never_comes)
{
    g_autofree char *nobody = g_strconcat("ipc://", scratch_path("nobody"), NULL);
    g_autoptr(process) clp =
        process_run(TREATY("clp", "--parent", nobody, "--parent-timeout", "0.1"), NULL);
    assert_exit(clp, 1);
    assert_contains(clp->err, "no RTI is listening there");
}
END_TEST

START_TEST(a_clp_needs_the_keys_of_its_parent)
{
    const char *keys = scratch_path("site.keys");
    process_free(process_run(TREATY("keygen", keys), NULL));
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--clps", "1", "--keys", keys), NULL);
    const char *root = await_endpoint(rti);
    g_autoptr(process) stranger = process_run(TREATY("clp", "--parent", root), NULL);
    assert_exit(stranger, 1);
    assert_contains(stranger->err, "admits only those with a key");
    g_autoptr(process) member =
        process_start(TREATY("clp", "--parent", root, "--keys", keys), NULL);
    assert_fails(link_dial(&(link_options){await_endpoint(member)}, &(frame_link *){NULL}),
                 TREATY_ERROR_ACCESS, "admits only those with a key");
}
END_TEST

START_TEST(an_rti_in_this_process_survives_nonsense_and_tells_the_rest_when_it_stops)
{
    treaty_rti *rti = NULL;
    assert_ok(treaty_rti_start(
        &rti, _i ? TREATY_SIZED(treaty_rti_options, .listen = FREE_PORT, .tree_depth = 2) : NULL));
    const char *endpoint = treaty_rti_endpoint(rti);
    ck_assert(g_str_has_prefix(endpoint, _i ? "tcp://127.0.0.1:" : "inproc://"));
    frame_link *babbler = dial(endpoint, OVER_SHM), *bystander = dial(endpoint, OVER_SHM);
    send_text(babbler, "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff");
    while (receive_any(babbler, LINK_FOREVER) == TREATY_OK)
        continue;
    expect_loss(babbler, "it closed this link");
    assert_ok(treaty_rti_stop(rti));
    expect_loss(bystander, "it was shut down");
}
END_TEST

static const char parcel_module[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects>"
    "<objectClass><name>HLAobjectRoot</name><objectClass><name>Parcel</name>"
    "<attribute><name>contents</name><dataType>HLAopaqueData</dataType><order>TimeStamp</order>"
    "</attribute></objectClass></objectClass></objects></objectModel>";

/* One of two federates that each send the other a parcel. */
typedef struct {
    treaty_join_options options;
    const uint8_t *parcel;
    size_t size;
    int arrived_whole;
    char *failure;
} courier;

static void on_parcel(G_GNUC_UNUSED treaty_federate *federate, const treaty_event *event,
                      void *context)
{
    courier *self = context;
    self->arrived_whole += event->values[0].size == self->size &&
                           memcmp(event->values[0].data, self->parcel, self->size) == 0;
}

static treaty_status exchange(courier *self, treaty_federate **joined)
{
    TRY(treaty_join(joined, &self->options));
    treaty_federate *federate = *joined;
    treaty_class parcel = treaty_object_class_handle(federate, "Parcel");
    treaty_attribute contents = treaty_attribute_handle(federate, "Parcel", "contents");
    treaty_object mine = 0;
    TRY(treaty_set_callbacks(
        federate, TREATY_SIZED(treaty_callbacks, .context = self, .reflect = on_parcel)));
    TRY(treaty_publish(federate, parcel, NULL, 0));
    TRY(treaty_subscribe(federate, parcel, NULL, 0, NULL));
    TRY(treaty_register_object(federate, parcel, NULL, NULL, 0, NULL, &mine));
    TRY(treaty_advance_to(federate, 1));
    TRY(treaty_set(federate, mine, treaty_bytes(contents, self->parcel, self->size)));
    return treaty_advance_to(federate, 2);
}

static void *run_courier(void *context)
{
    courier *self = context;
    treaty_federate *federate = NULL;
    if (exchange(self, &federate) != TREATY_OK)
        self->failure = g_strdup(treaty_error_message());
    treaty_resign(federate);
    return NULL;
}

static void exchange_parcels(const treaty_rti *rti, uint32_t size, const char *const leaves[2],
                             int way)
{
    g_autofree uint8_t *parcel = pattern_new(size, 0);
    uint32_t length = GUINT32_TO_BE(size - sizeof length);
    memcpy(parcel, &length, sizeof length);
    const char *module = scratch_file("parcel.xml", parcel_module);
    courier couriers[2];
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        couriers[i] = (courier){{.size = sizeof(treaty_join_options),
                                 .rti = treaty_rti_endpoint(rti),
                                 .name = i ? "there" : "here",
                                 .fom = module,
                                 .founders = 2,
                                 .leaf = leaves[i],
                                 .transport = transport_of(way)},
                                parcel,
                                size};
        pthread_create(&threads[i], NULL, run_courier, &couriers[i]);
    }
    for (int i = 0; i < 2; i++) {
        pthread_join(threads[i], NULL);
        ck_assert_msg(!couriers[i].failure, "%s", couriers[i].failure);
        ck_assert_int_eq(couriers[i].arrived_whole, 1);
    }
}

START_TEST(threads_federate_with_no_server)
{
    treaty_rti *rti = NULL;
    assert_ok(treaty_rti_start(&rti, NULL));
    exchange_parcels(rti, 100, (const char *[2]){0}, IN_PROCESS);
    assert_ok(treaty_rti_stop(rti));
}
END_TEST

START_TEST(values_that_make_clps_wait_for_their_parent_arrive_whole)
{
    treaty_rti *rti = NULL;
    assert_ok(
        treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .listen = FREE_PORT, .clps = 2)));
    g_autoptr(process) east = start_clp(treaty_rti_endpoint(rti), "east", _i);
    g_autoptr(process) west = start_clp(treaty_rti_endpoint(rti), "west", _i);
    exchange_parcels(rti, 22 << 20, WORDS("east", "west"), _i);
    assert_ok(treaty_rti_stop(rti));
    ck_assert_int_eq(process_finish(east), 0);
    ck_assert_int_eq(process_finish(west), 0);
}
END_TEST

START_TEST(bad_options_start_no_rti)
{
    treaty_rti *rti = NULL;
    assert_fails(treaty_rti_start(NULL, NULL), TREATY_ERROR_ARGUMENT, "rti is NULL");
    assert_fails(treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .clps = 1)),
                 TREATY_ERROR_ARGUMENT, "`listen`");
    assert_fails(treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .routing = "astray")),
                 TREATY_ERROR_ARGUMENT, "astray");
    ck_assert_ptr_null(rti);
    assert_ok(treaty_rti_stop(rti));
}
END_TEST

Suite *commands_suite(void)
{
    Suite *suite = suite_create("commands");
    TCase *tests = add_case(suite, "commands");
    tcase_add_loop_test(tests, an_rti_gives_its_address_and_shuts_down_cleanly, 0,
                        BETWEEN_PROCESSES);
    tcase_add_loop_test(tests, a_mistake_in_the_options_is_named, 0, G_N_ELEMENTS(mistakes));
    tcase_add_loop_test(tests, clps_wait_for_their_parent_and_follow_it_when_it_shuts_down, 0,
                        BETWEEN_PROCESSES);
    tcase_add_loop_test(tests, a_clp_that_loses_its_parent_fails_and_passes_the_reason_on, 0,
                        BETWEEN_PROCESSES);
    tcase_add_test(tests, a_clp_gives_up_on_a_parent_that_never_comes);
    tcase_add_test(tests, a_clp_needs_the_keys_of_its_parent);
    tcase_add_loop_test(
        tests, an_rti_in_this_process_survives_nonsense_and_tells_the_rest_when_it_stops, 0, 2);
    tcase_add_test(tests, threads_federate_with_no_server);
    tcase_add_loop_test(tests, values_that_make_clps_wait_for_their_parent_arrive_whole, 0,
                        BETWEEN_PROCESSES);
    tcase_add_test(tests, bad_options_start_no_rti);
    return suite;
}
