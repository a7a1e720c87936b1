/* A federate that uses every service that a recording must carry, and prints a digest of all that
 * it heard and read. Its choices depend on what it heard, so any difference grows. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <treaty/treaty.h>
#include <unistd.h>

static const char module[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010' xmlns:t='urn:treaty:fom:1'>"
    "<objects><objectClass><name>HLAobjectRoot</name><objectClass><name>Thing</name>"
    "<attribute><name>x</name><dataType>HLAfloat64BE</dataType></attribute>"
    "<attribute t:group='cold'><name>label</name><dataType>HLAunicodeString</dataType></attribute>"
    "<attribute t:kind='exclusive'><name>lock</name><dataType>HLAinteger64BE</dataType></attribute>"
    "<attribute t:kind='cumulative' t:min='0'><name>stock</name>"
    "<dataType>HLAinteger32BE</dataType></attribute>"
    "</objectClass></objectClass></objects>"
    "<interactions><interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Thing</name><parameter><name>text</name>"
    "<dataType>HLAunicodeString</dataType></parameter></interactionClass>"
    "</interactionClass></interactions></objectModel>";

typedef struct {
    treaty_federate *federate;
    treaty_class thing, shout;
    treaty_attribute x, label, lock, stock;
    treaty_parameter text;
    uint64_t digest, heard;
} busy;

static void must(treaty_status status)
{
    if (status == TREATY_OK)
        return;
    fprintf(stderr, "%s\n", treaty_error_message());
    exit(1);
}

static void mix(busy *self, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        self->digest = (self->digest ^ ((const uint8_t *)bytes)[i]) * 0x100000001B3;
}

static uint64_t roll(busy *self, uint64_t sides)
{
    mix(self, "r", 1);
    return (self->digest >> 24) % sides;
}

static void hear(treaty_federate *federate, const treaty_event *event, void *context)
{
    (void)federate;
    busy *self = context;
    if (!event->timestamped)
        return;
    self->heard++;
    uint64_t facts[] = {event->kind,   event->status,         event->round,
                        event->sender, (uint64_t)event->rank, event->object};
    mix(self, facts, sizeof facts);
    mix(self, &event->time, sizeof event->time);
    mix(self, event->user_tag, event->user_tag_size);
    for (size_t i = 0; i < event->value_count; i++)
        mix(self, event->values[i].data, event->values[i].size);
}

static void use_own(busy *self, const treaty_row *row, const treaty_send_options *options)
{
    treaty_federate *federate = self->federate;
    treaty_value both[] = {treaty_float(self->x, (double)roll(self, 1000) / 7),
                           treaty_string(self->label, "\"</script>\n\xF0\x9F\x8C\x8D")};
    treaty_send_options guarded = *options;
    guarded.guards = row->values;
    guarded.guard_count = 1;
    const char *peer =
        treaty_federate_name(federate, 1 + roll(self, treaty_federate_count(federate)));
    switch (roll(self, 12)) {
    case 0:
        must(treaty_hand_over(federate, row->object, peer, options));
        break;
    case 1:
        must(treaty_change_ownership(federate, TREATY_OFFER, row->object, NULL, 0, options));
        break;
    case 2:
        if (treaty_owns(federate, row->object, TREATY_PRIVILEGE_TO_DELETE))
            must(treaty_delete_object(federate, row->object, options));
        break;
    case 3:
        must(treaty_update(federate, row->object, both, 1, &guarded));
        break;
    default:
        must(treaty_update(federate, row->object, both, 2, options));
    }
}

static void use(busy *self, const treaty_row *row)
{
    treaty_federate *federate = self->federate;
    treaty_send_options options = {sizeof options, .rank = (int64_t)roll(self, 5) - 2,
                                   .time = treaty_earliest_timestamp(federate) +
                                           0.75 * (double)roll(self, 3),
                                   .user_tag = "\0\xFF", .user_tag_size = roll(self, 3)};
    treaty_value amount = treaty_integer(self->stock, (int64_t)roll(self, 7) - 4);
    treaty_write write = {row->object,
                          treaty_integer(self->lock, INT64_MAX - (int64_t)roll(self, 9))};
    must(treaty_adjust(federate, row->object, &amount, &options));
    must(treaty_claim(federate, &write, 1, &options));
    if (treaty_owns(federate, row->object, self->x))
        use_own(self, row, &options);
    else if (roll(self, 8) == 0)
        must(treaty_change_ownership(federate, TREATY_ACQUIRE_IF_AVAILABLE, row->object, NULL, 0,
                                     &options));
}

static void step(busy *self)
{
    treaty_value start = treaty_float(self->x, (double)roll(self, 100));
    treaty_object made = 0;
    must(treaty_register_object(self->federate, self->thing, NULL, &start, 1, NULL, &made));
    /* Like updates in a row travel as one series. */
    for (int i = 0; getenv("BUSY_ROW") && i < 3; i++)
        must(treaty_set(self->federate, made, treaty_float(self->x, 200.5 + i)));
    /* These bytes are no string, and must be played back as they are. */
    treaty_value text = treaty_bytes(self->text, "\x7F\x7F", 2);
    must(treaty_send_interaction(self->federate, self->shout, &text, 1, NULL));
    const treaty_result *found;
    double low = (double)roll(self, 100);
    must(treaty_query_range(self->federate, self->x, &low, &(double){low + 40}, &found));
    for (size_t i = 0; i < found->count; i++) {
        mix(self, found->rows[i].values->data, found->rows[i].values->size);
        use(self, &found->rows[i]);
    }
}

static void await_idle(busy *self)
{
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK)
        status = treaty_advance(self->federate, TREATY_NEXT_MESSAGE_AVAILABLE, INFINITY);
    must(status == TREATY_IDLE ? TREATY_OK : status);
}

/* So that a late joiner has a part in the run, however long it takes to start. */
static void await_company(busy *self)
{
    const char *wanted = getenv("BUSY_COMPANY");
    while (wanted && treaty_federate_count(self->federate) < strtoul(wanted, NULL, 10))
        must(treaty_evoke_callbacks(self->federate, 1));
}

/* Arguments: steps, lookahead, and optionally the step at which to crash. */
int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    busy self = {.digest = 0xCBF29CE484222325};
    must(treaty_join(
        &self.federate,
        TREATY_SIZED(treaty_join_options, .modules = &(treaty_module){"busy.xml", module},
                     .module_count = 1, .lookahead = strtod(argv[2], NULL),
                     .callbacks =
                         TREATY_SIZED(treaty_callbacks, .context = &self, .other = hear))));
    treaty_federate *federate = self.federate;
    self.digest += treaty_own_handle(federate);
    self.thing = treaty_object_class_handle(federate, "Thing");
    self.shout = treaty_interaction_class_handle(federate, "Thing");
    self.x = treaty_attribute_handle(federate, "Thing", "x");
    self.label = treaty_attribute_handle(federate, "Thing", "label");
    self.lock = treaty_attribute_handle(federate, "Thing", "lock");
    self.stock = treaty_attribute_handle(federate, "Thing", "stock");
    self.text = treaty_parameter_handle(federate, "Thing", "text");
    treaty_class classes[] = {self.thing, self.shout};
    for (int i = 0; i < 2; i++) {
        must(treaty_publish(federate, classes[i], NULL, 0));
        must(treaty_subscribe(federate, classes[i], NULL, 0, NULL));
    }
    if (treaty_time(federate) == 0)
        must(treaty_synchronize(federate, "ready"));
    for (long i = 0; i < strtol(argv[1], NULL, 10); i++) {
        if (argc > 3 && i == strtol(argv[3], NULL, 10))
            _exit(3);
        if (i == 5)
            await_company(&self);
        step(&self);
        if (i == 5)
            await_idle(&self);
        must(treaty_advance_to(federate, treaty_time(federate) + (double)(i % 3)));
    }
    printf("%s heard %llu: %llx\n", treaty_federate_name(federate, treaty_own_handle(federate)),
           (unsigned long long)self.heard, (unsigned long long)self.digest);
    must(treaty_resign(federate));
    return 0;
}
