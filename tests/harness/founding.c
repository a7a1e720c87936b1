/* The bootstrap federation in every order of arrival and delivery. */
#include <math.h>

#include "ambassador/join.h"
#include "tests/harness/deployment.h"
#include "tests/harness/suites.h"

enum { MEETINGS = 80, MAX_APPLICANTS = 7, PATIENT_SECONDS = 1000 };

typedef enum { SURPLUS, HASTY, CONFLICT, MISSING, PLOTS } plot;

typedef struct {
    deployment site;
    GRand *dice;
    plot plot;
    unsigned founders, applicants, started, answered, finished;
    treaty_status statuses[MAX_APPLICANTS];
    char *messages[MAX_APPLICANTS];
} meeting;

/* Each brings a class of its own, and one that all share. */
static char *module_of(const meeting *self, unsigned applicant)
{
    bool dissents = self->plot == CONFLICT && applicant == 1;
    return g_strdup_printf(
        "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
        "<name>HLAobjectRoot</name><objectClass><name>a%u</name></objectClass><objectClass>"
        "<name>Common</name><attribute><name>size</name><dataType>%s</dataType></attribute>"
        "</objectClass></objectClass></objects></objectModel>",
        applicant, dissents ? "HLAfloat64BE" : "HLAinteger32BE");
}

/* If a federation is left behind, this never ends, and the network says so. */
static void await_an_empty_rti(network *net)
{
    treaty_connection *connection = NULL;
    treaty_status status = connect_through(
        network_dialer(net), &connection,
        TREATY_SIZED(treaty_connect_options, .rti = NETWORK_RTI, .timeout = INFINITY));
    for (bool any = true; any && status == TREATY_OK;) {
        char **names = NULL;
        status = treaty_list_federations(connection, &names);
        any = names && names[0];
        treaty_free(names);
    }
    if (status != TREATY_OK)
        network_stop(net, treaty_error_message());
    treaty_disconnect(connection);
}

static void apply(void *any)
{
    meeting *self = any;
    network *net = self->site.network;
    unsigned own = self->started++;
    g_autofree char *name = g_strdup_printf("a%u", own), *text = module_of(self, own);
    for (int delay = ONE_OF(self->dice, int, 0, 0, 10, 100); delay > 0; delay--)
        network_pause(net);
    treaty_federate *fed = NULL;
    self->statuses[own] = join_through(
        network_dialer(net), &fed,
        TREATY_SIZED(treaty_join_options, .rti = NETWORK_RTI, .federation = "new", .name = name,
                     .modules = &(treaty_module){.name = name, .text = text}, .module_count = 1,
                     .founders = self->founders,
                     .leaf = deployment_draw_leaf(&self->site, self->dice),
                     .join_timeout = PATIENT_SECONDS, .timeout = INFINITY));
    self->messages[own] = g_strdup(treaty_error_message());
    self->answered++;
    if (fed && !treaty_object_class_handle(fed, name))
        network_stop(net, "an applicant's own class is not in the FOM");
    /* Those who come too late to found the federation need it to be there still. */
    for (treaty_status status = TREATY_OK;
         fed && self->plot == SURPLUS && self->answered < self->applicants && !status;)
        status = treaty_evoke_callbacks(fed, 0);
    if (treaty_resign(fed) != TREATY_OK)
        network_stop(net, treaty_error_message());
    if (++self->finished == self->applicants)
        await_an_empty_rti(net);
}

static bool has_expected_answer(const meeting *self, unsigned i)
{
    if (self->plot == CONFLICT)
        return self->statuses[i] == TREATY_ERROR_FOM &&
               g_str_equal(self->messages[i], self->messages[0]);
    if (self->plot == MISSING)
        return self->statuses[i] == TREATY_ERROR_TIMEOUT && strstr(self->messages[i], "\"a0\"");
    return self->statuses[i] == TREATY_OK;
}

static void hold_meeting(uint32_t seed)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(seed);
    meeting self = {.dice = dice, .plot = seed % PLOTS, .founders = 2 + roll(dice, 3)};
    self.applicants = self.founders - (self.plot == MISSING);
    if (self.plot == SURPLUS)
        self.applicants += 1 + roll(dice, 3);
    deployment_draw(&self.site, dice);
    for (unsigned i = 0; i < self.applicants; i++)
        network_add_process(self.site.network, apply, &self);
    const char *trouble = network_run(self.site.network);
    ck_assert_msg(!trouble, "TREATY_SEED=%u, plot %d: %s", seed, self.plot, trouble);
    for (unsigned i = 0; i < self.applicants; i++)
        ck_assert_msg(has_expected_answer(&self, i), "TREATY_SEED=%u, plot %d: a%u got %s: %s",
                      seed, self.plot, i, treaty_status_name(self.statuses[i]), self.messages[i]);
    for (unsigned i = 0; i < self.applicants; i++)
        g_free(self.messages[i]);
    deployment_clear(&self.site);
}

START_TEST(every_applicant_gets_the_right_answer)
{
    seed_range seeds = seeds_to_try(MEETINGS);
    for (uint32_t seed = seeds.first; seed < seeds.end; seed++)
        hold_meeting(seed);
}
END_TEST

Suite *founding_suite(void)
{
    Suite *suite = suite_create("founding");
    tcase_add_test(add_long_case(suite, "meetings"), every_applicant_gets_the_right_answer);
    return suite;
}
