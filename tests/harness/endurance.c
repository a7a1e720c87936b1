/* A long run with unequal steps: no counter wraps, and memory stays flat. */
#include <malloc.h>
#include <math.h>

#include "ambassador/join.h"
#include "tests/harness/network.h"
#include "tests/harness/suites.h"

enum { GRANTS = 1000 * 1000, SLOW_STEP = 7, ALLOWED_GROWTH = 256 << 10 };

#define MUST(call)                                                                                 \
    do {                                                                                           \
        if ((call) != TREATY_OK)                                                                   \
            ck_abort_msg("%s: %s", #call, treaty_error_message());                                 \
    } while (0)

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Clock</name><attribute><name>hand</name>"
    "<dataType>HLAinteger32BE</dataType><order>TimeStamp</order></attribute></objectClass>"
    "</objectClass></objects></objectModel>";

/* NULL in a build without AddressSanitizer, whose allocator mallinfo2 does not see. */
size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

typedef struct {
    network *network;
    const char *name;
    int step, end;
    size_t early_memory, late_memory;
} runner;

static size_t memory_in_use(void)
{
    if (__sanitizer_get_current_allocated_bytes)
        return __sanitizer_get_current_allocated_bytes();
    struct mallinfo2 usage = mallinfo2();
    return usage.uordblks + usage.hblkhd;
}

static void run(void *any)
{
    runner *self = any;
    treaty_federate *fed = NULL;
    MUST(join_through(network_dialer(self->network), &fed,
                      TREATY_SIZED(treaty_join_options, .rti = NETWORK_RTI, .name = self->name,
                                   .modules = &(treaty_module){.name = "clock", .text = MODULE},
                                   .module_count = 1, .founders = 2, .lookahead = self->step)));
    treaty_class clock = treaty_object_class_handle(fed, "Clock");
    treaty_attribute hand = treaty_attribute_handle(fed, "Clock", "hand");
    treaty_object own = 0;
    MUST(treaty_publish(fed, clock, NULL, 0));
    MUST(treaty_subscribe(fed, clock, NULL, 0, NULL));
    MUST(treaty_register_object(fed, clock, NULL, NULL, 0, NULL, &own));
    for (int time = self->step; time <= self->end; time += self->step) {
        MUST(treaty_set(fed, own, treaty_integer(hand, time)));
        MUST(treaty_advance_to(fed, time));
        if (time == self->end / 10)
            self->early_memory = memory_in_use();
    }
    self->late_memory = memory_in_use();
    treaty_value last;
    MUST(treaty_read(fed, own, hand, &last));
    ck_assert(last.integer == self->end && treaty_time(fed) == self->end);
    MUST(treaty_resign(fed));
}

START_TEST(a_million_grants_leave_memory_flat)
{
    network *net = network_new(1, &(station_config){0});
    int end = GRANTS / (SLOW_STEP + 1) * SLOW_STEP;
    runner fast = {net, "fast", 1, end}, slow = {net, "slow", SLOW_STEP, end};
    network_add_process(net, run, &fast);
    network_add_process(net, run, &slow);
    const char *trouble = network_run(net);
    ck_assert_msg(!trouble, "%s", trouble);
    ck_assert_uint_gt(fast.early_memory, 0);
    ck_assert_uint_lt(fast.late_memory, fast.early_memory + ALLOWED_GROWTH);
    network_free(net);
}
END_TEST

Suite *endurance_suite(void)
{
    Suite *suite = suite_create("endurance");
    tcase_add_test(add_long_case(suite, "endurance"), a_million_grants_leave_memory_flat);
    return suite;
}
