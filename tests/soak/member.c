/* A federate of the soak: `member FOM STEPS [late]`. In each step it sends the step's number as an
 * update, an interaction and a note without a timestamp, and checks those of all the others.
 *
 * It exits with 0 at the last step, with 3 after an error that names a loss, and otherwise with 1.
 */
#include <stdio.h>
#include <stdlib.h>
#include <treaty/treaty.h>
#include <unistd.h>

enum { MOST_PEERS = 64, STEP_MICROSECONDS = 3000, TOLD_OF_A_LOSS = 3 };

typedef struct {
    treaty_object object;
    int64_t update, ping, note; /* The last numbers heard */
    bool lost, unlisted;
} peer;

typedef struct {
    treaty_federate *federate;
    treaty_class thing, ping, note;
    treaty_member n, k, page;
    peer peers[MOST_PEERS]; /* By handle */
} member;

static void check(treaty_status status)
{
    if (status == TREATY_OK)
        return;
    fprintf(stderr, "%s: %s\n", treaty_status_name(status), treaty_error_message());
    bool loss = status == TREATY_ERROR_STOPPED || status == TREATY_ERROR_CONNECTION;
    exit(loss ? TOLD_OF_A_LOSS : EXIT_FAILURE);
}

static void expect(const char *what, int64_t found, int64_t expected)
{
    if (found == expected)
        return;
    fprintf(stderr, "%s is %lld, not %lld\n", what, (long long)found, (long long)expected);
    exit(EXIT_FAILURE);
}

static peer *owner_of(member *self, treaty_object object)
{
    for (peer *each = self->peers; each < self->peers + MOST_PEERS; each++)
        if (each->object == object)
            return each;
    return NULL;
}

static void hear(treaty_federate *federate, const treaty_event *event, void *context)
{
    member *self = context;
    int64_t number = event->value_count ? event->values->integer : 0;
    peer *from = &self->peers[event->sender % MOST_PEERS];
    if (event->kind == TREATY_EVENT_DISCOVER) {
        from = &self->peers[treaty_find_federate(federate, event->name) % MOST_PEERS];
        from->object = event->object;
        from->update = from->ping = number;
    } else if (event->kind == TREATY_EVENT_REFLECT) {
        expect("an update", number, ++from->update);
    } else if (event->kind == TREATY_EVENT_INTERACTION && event->object_class == self->ping) {
        expect("an interaction", number, ++from->ping);
    } else if (event->kind == TREATY_EVENT_INTERACTION) {
        expect("a note", number, from->note ? from->note + 1 : number);
        from->note = number;
    } else if (event->kind == TREATY_EVENT_FEDERATE_LOST) {
        from->lost = true;
    } else if (event->kind == TREATY_EVENT_OUTCOME) {
        expect("an outcome", event->status, TREATY_OK);
    }
}

/* A late joiner is not told of earlier losses, but can see that what they left has no owner. */
static void note_if_orphaned(member *self, peer *other)
{
    treaty_federate_handle owner = 0;
    treaty_status status = treaty_query_ownership(self->federate, other->object, self->n, &owner);
    check(status == TREATY_ERROR_NOT_FOUND ? TREATY_OK : status);
    other->lost = owner == 0;
}

static void check_peers(member *self, int64_t step)
{
    for (peer *each = self->peers; each < self->peers + MOST_PEERS; each++) {
        if (!each->object)
            continue;
        expect("the interaction of a step", each->ping, each->update);
        if (!each->lost && each->update != step)
            note_if_orphaned(self, each);
        if (!each->lost) {
            expect("the newest update", each->update, step);
            expect("whether the last query missed a live object", each->unlisted, false);
        }
        each->unlisted = true;
    }
    const treaty_result *found;
    check(treaty_query_range(self->federate, self->n, &(double){0}, &(double){1e9}, &found));
    for (size_t i = 0; i < found->count; i++) {
        peer *owner = owner_of(self, found->rows[i].object);
        expect("a queried value", found->rows[i].values->integer, owner ? owner->update : step);
        if (owner)
            owner->unlisted = false;
    }
}

static treaty_object begin(member *self, int64_t step)
{
    treaty_federate *federate = self->federate;
    self->thing = treaty_object_class_handle(federate, "Thing");
    self->ping = treaty_interaction_class_handle(federate, "Ping");
    self->note = treaty_interaction_class_handle(federate, "Note");
    self->n = treaty_attribute_handle(federate, "Thing", "n");
    self->k = treaty_parameter_handle(federate, "Ping", "k");
    self->page = treaty_parameter_handle(federate, "Note", "page");
    const treaty_class classes[] = {self->thing, self->ping, self->note};
    for (size_t i = 0; i < sizeof classes / sizeof *classes; i++) {
        check(treaty_publish(federate, classes[i], NULL, 0));
        check(treaty_subscribe(federate, classes[i], NULL, 0, NULL));
    }
    treaty_object own;
    treaty_value first = treaty_integer(self->n, step);
    const char *name = treaty_federate_name(federate, treaty_own_handle(federate));
    check(treaty_register_object(federate, self->thing, name, &first, 1, NULL, &own));
    return own;
}

static void send_number(const member *self, treaty_class of, treaty_parameter as, int64_t number)
{
    treaty_value value = treaty_integer(as, number);
    check(treaty_send_interaction(self->federate, of, &value, 1, NULL));
}

int main(int argc, char **argv)
{
    static member self;
    if (argc < 3)
        return EXIT_FAILURE;
    treaty_status status = treaty_join(
        &self.federate,
        TREATY_SIZED(treaty_join_options, .fom = argv[1], .existing = argc > 3,
                     .callbacks = TREATY_SIZED(treaty_callbacks, .context = &self, .other = hear)));
    /* A replacement may find its federation, or its CLP, gone. */
    check(argc > 3 && status == TREATY_ERROR_NOT_FOUND ? TREATY_ERROR_STOPPED : status);
    int64_t first = (int64_t)treaty_time(self.federate) + 1, last = strtoll(argv[2], NULL, 10);
    treaty_object own = begin(&self, first - 1);
    for (int64_t step = first; step <= last; step++) {
        check(treaty_set(self.federate, own, treaty_integer(self.n, step)));
        send_number(&self, self.ping, self.k, step);
        check(treaty_advance_to(self.federate, (double)step));
        check_peers(&self, step);
        send_number(&self, self.note, self.page, step);
        if (step == first)
            check(puts("running") < 0 || fflush(stdout) ? TREATY_ERROR_SYSTEM : TREATY_OK);
        usleep(STEP_MICROSECONDS);
    }
    check(treaty_resign(self.federate));
    return EXIT_SUCCESS;
}
