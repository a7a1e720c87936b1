/* The bootstrap federation, and modules that come later. */
#include <signal.h>

#include "tests/federation/fixture.h"

#define MODULE(classes, datatypes)                                                                 \
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'"                                 \
    " xmlns:treaty='urn:treaty:fom:1'>\n<objects><objectClass><name>HLAobjectRoot</"               \
    "name>\n" classes "</objectClass></objects><dataTypes>" datatypes "</dataTypes></objectModel>"
#define CLASS(name, attribute, kind, type)                                                         \
    "<objectClass><name>" name "</name><attribute treaty:kind='" kind "'><name>" attribute         \
    "</name><dataType>" type "</dataType></attribute></objectClass>\n"

static const treaty_module TILES = {"tile.xml",
                                    MODULE(CLASS("Tile", "held", "exclusive", "Count"), "")};
static const treaty_module HOLES = {
    "hole.xml", MODULE(CLASS("Hole", "depth", "cumulative", "HLAinteger32BE"), "")};
static const treaty_module TYPES = {
    "type.xml",
    MODULE("", "<simpleDataTypes><simpleData><name>Count</name><representation>HLAinteger32BE</"
               "representation></simpleData></simpleDataTypes>")};
static const treaty_module RIVAL = {
    "rival.xml", MODULE("\n" CLASS("Hole", "depth", "exclusive", "HLAinteger32BE"), "")};

static void await_a_federation(void)
{
    for (bool any = false; !any; g_usleep(1000)) {
        char **names = NULL;
        OK(treaty_list_federations(connection(), &names));
        any = names[0];
        treaty_free(names);
    }
}

/* The one at `first` comes first, and so leads. */
static void meet(applicant founders[3], const treaty_module *const modules[3], unsigned first)
{
    static const char *const names[] = {"ann", "bob", "cy"};
    for (unsigned n = 0; n < 3; n++) {
        unsigned i = (first + n) % 3;
        apply(&founders[i],
              JOINING(.name = names[i], .founders = 3, .modules = modules[i], .module_count = 1));
        if (n == 0)
            await_a_federation();
    }
    for (unsigned i = 0; i < 3; i++)
        await_answer(&founders[i]);
}

/* The text, and every name in the order of handles. */
static char *describe_fom(const treaty_federate *who)
{
    const treaty_fom *fom = treaty_federation_fom(who);
    char *xml = NULL;
    OK(treaty_fom_write(fom, &xml));
    GString *text = g_string_new(xml);
    treaty_free(xml);
    for (treaty_class c = 1; c <= treaty_fom_class_count(fom); c++)
        g_string_append_printf(text, " %s", treaty_fom_class(fom, c)->name);
    for (treaty_member m = 1; m <= treaty_fom_member_count(fom); m++)
        g_string_append_printf(text, " %s", treaty_fom_member(fom, m)->name);
    return g_string_free(text, FALSE);
}

START_TEST(the_merged_fom_does_not_depend_on_who_led)
{
    g_autofree char *first = NULL;
    for (unsigned leader = 0; leader < 3; leader++) {
        applicant founders[3];
        meet(founders, (const treaty_module *[]){&TILES, &HOLES, &TYPES}, leader);
        assert_federations(STORY_FEDERATION);
        for (unsigned i = 0; i < 3; i++) {
            ck_assert_msg(founders[i].status == TREATY_OK, "%s", founders[i].message);
            ck_assert_uint_eq(treaty_own_handle(founders[i].federate), i + 1);
            g_autofree char *merged = describe_fom(founders[i].federate);
            first = first ? first : g_strdup(merged);
            ck_assert_str_eq(merged, first);
            OK(treaty_resign(founders[i].federate));
        }
        assert_federations("");
    }
    assert_contains(first, " Hole Tile");
}
END_TEST

START_TEST(a_conflict_fails_every_founder_in_the_same_words)
{
    g_autofree char *first = NULL;
    for (unsigned leader = 0; leader < 3; leader++) {
        applicant founders[3];
        meet(founders, (const treaty_module *[]){&HOLES, &TYPES, &RIVAL}, leader);
        for (unsigned i = 0; i < 3; i++) {
            ck_assert_msg(founders[i].status == TREATY_ERROR_FOM, "%s", founders[i].message);
            first = first ? first : g_strdup(founders[i].message);
            ck_assert_str_eq(founders[i].message, first);
        }
        assert_federations("");
    }
    for (const char *const *word = WORDS("hole.xml:3", "rival.xml:4", "ann", "cy"); *word; word++)
        assert_contains(first, *word);
}
END_TEST

START_TEST(a_missing_founder_fails_the_others)
{
    applicant ann, bob;
    apply(&ann, JOINING(.name = "ann", .founders = 3));
    await_a_federation();
    apply(&bob, JOINING(.name = "bob", .founders = 3, .join_timeout = 2));
    ck_assert_int_eq(await_answer(&ann), TREATY_ERROR_TIMEOUT);
    ck_assert_int_eq(await_answer(&bob), TREATY_ERROR_TIMEOUT);
    assert_contains(ann.message, "bob");
    assert_contains(bob.message, "ann");
    assert_federations("");
    found(2);
}
END_TEST

START_TEST(a_founder_that_dies_fails_the_others)
{
    g_autoptr(process) doomed = process_start(WORDS(build_path("tests/federation/founder")),
                                              WORDS("TREATY_NAME=doomed", "TREATY_FOUNDERS=3"));
    await_a_federation();
    applicant ann;
    apply(&ann, JOINING(.name = "ann", .founders = 3));
    char **federations = NULL, **arrived = NULL;
    OK(treaty_list_federations(connection(), &federations));
    for (unsigned count = 0; count < 2; treaty_free(arrived)) {
        OK(treaty_list_federates(connection(), federations[0], &arrived));
        count = g_strv_length(arrived);
    }
    treaty_free(federations);
    kill(doomed->pid, SIGKILL);
    ck_assert_int_eq(await_answer(&ann), TREATY_ERROR_STOPPED);
    assert_contains(ann.message, "doomed");
}
END_TEST

START_TEST(a_later_module_extends_the_fom_and_keeps_its_handles)
{
    found(2);
    treaty_class thing = class_named("Thing");
    treaty_member x = member("x");
    c_joins(JOINING(.modules = &HOLES, .module_count = 1));
    await_roster(A, "extended");
    ck_assert(class_named("Thing") == thing && treaty_attribute_handle(C, "Thing", "x") == x);
    subscribe(A, "Hole");
    OK(treaty_register_object(C, treaty_object_class_handle(C, "Hole"), "pit", NULL, 0, NULL,
                              NULL));
    all_step_to(1);
    assert_contains(heard(A), "discover Hole pit");
}
END_TEST

START_TEST(a_conflicting_module_is_refused_whole)
{
    found_with(1, (const treaty_join_options *[]){JOINING(.modules = &HOLES, .module_count = 1)});
    g_autofree char *before = describe_fom(A);
    const treaty_module brought[] = {TILES, TYPES, RIVAL};
    REFUSED(treaty_join(&B, JOINING(.name = "B", .modules = brought, .module_count = 3)),
            TREATY_ERROR_FOM, "rival.xml:4");
    assert_federates("A");
    c_joins(NULL);
    g_autofree char *after = describe_fom(C);
    ck_assert_str_eq(after, before);
    all_step_to(1);
}
END_TEST

Suite *bootstrap_suite(void)
{
    return STORIES("bootstrap", the_merged_fom_does_not_depend_on_who_led,
                   a_conflict_fails_every_founder_in_the_same_words,
                   a_missing_founder_fails_the_others, a_founder_that_dies_fails_the_others,
                   a_later_module_extends_the_fom_and_keeps_its_handles,
                   a_conflicting_module_is_refused_whole);
}
