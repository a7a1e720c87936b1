/* Routing notices through the tree, and handing them to our federates in sections. */
#include "rti/clp/notices.h"

#include "ambassador/wire/series.h"
#include "rti/clp/survey.h"
#include "rti/clp/time.h"

typedef struct {
    address_fields address;
    news_fields news;
    span encoded_news;
} notice;

static bool read_notice(const record *from, notice *into)
{
    reader in = reader_of(from->body);
    read_address_fields(&in, &into->address);
    into->encoded_news = (span){in.at, (size_t)(in.end - in.at)};
    return read_news_fields(&in, &into->news) && !reader_more(&in);
}

static unsigned class_of_news(const news_fields *news)
{
    return news->kind == TREATY_EVENT_INTERACTION ? news->of : object_class(news->object);
}

typedef enum { WANTS_NONE, WANTS_SOME, WANTS_ALL } appetite;

static inline appetite appetite_for(const member_set *members, span values)
{
    bool some = false;
    bool all = true;
    entry item;
    FOR_EACH_ENTRY (item, values) {
        bool wanted = member_set_has(members, item.member);
        some |= wanted;
        all &= wanted;
    }
    if (all)
        return WANTS_ALL;
    return some ? WANTS_SOME : WANTS_NONE;
}

static port_set ports_for(tenant *self, const address_fields *address, const news_fields *news)
{
    port_set ports = 0;
    if (address->flags & TO_SUBSCRIBERS) {
        const audience *hears = audience_of(self, class_of_news(news));
        /* Our own federates' appetites are looked at one by one, at the release. */
        FOR_EACH_PORT (port, hears->ports)
            if (port == PORT_HERE || news->kind != TREATY_EVENT_REFLECT ||
                appetite_for(&hears->wanted[port], news->values) != WANTS_NONE)
                ports |= only_port(port);
    }
    for (reader in = reader_of(address->listed); reader_more(&in);) {
        const member *listed = member_of(self, read_u16(&in));
        if (listed && listed->present)
            ports |= only_port(listed->port);
    }
    return ports & (self->neighbours | only_port(PORT_HERE));
}

static void spread(tenant *self, port_set ports, const address_fields *address,
                   const news_fields *news, span whole)
{
    if (ports & only_port(PORT_HERE))
        batch_add(&self->notices,
                  &(turn){address->rank, address->sequence, address->part, address->sender,
                          (address->flags & COMES_FIRST) != 0},
                  address->flags & ALONE_IN_TURN, whole);
    FOR_EACH_PORT (port, ports & self->neighbours) {
        buffer_append(port_later(self, port), whole);
        self->ports[port].sent.notices += series_length(news->values, news->more);
    }
}

static void notify(tenant *self, const event_message *cause, address_fields *address,
                   const news_fields *news)
{
    port_set ports = ports_for(self, address, news);
    if (!ports)
        return;
    address->sender = cause->sender;
    address->rank = cause->rank;
    address->sequence = cause->sequence;
    self->scratch.size = 0;
    spread(self, ports, address, news, put_notice(&self->scratch, address, news));
}

static void take_from_cause(news_fields *news, const event_message *cause)
{
    news->sender = cause->sender;
    news->rank = cause->rank;
    news->user_tag = cause->user_tag;
    news->object = cause->op == OP_INTERACT ? 0 : cell_object(cause->object);
}

void notify_audience(tenant *self, const event_message *cause, unsigned flags, span listed,
                     news_fields *news)
{
    take_from_cause(news, cause);
    notify(
        self, cause,
        &(address_fields){.flags = flags | TO_SUBSCRIBERS, .part = cause->part, .listed = listed},
        news);
}

void notify_one(tenant *self, const event_message *cause, unsigned federate, news_fields *news)
{
    uint8_t listed[VARINT_MAX];
    take_from_cause(news, cause);
    notify(self, cause,
           &(address_fields){.part = cause->part,
                             .listed = {listed, (size_t)(write_u64(listed, federate) - listed)}},
           news);
}

void notify_taps(tenant *self, const event_message *cause, news_fields *news)
{
    news->sender = cause->sender;
    notify(self, cause, &(address_fields){.part = cause->part, .listed = buffer_span(&self->taps)},
           news);
}

void notify_subscriber(tenant *self, const event_message *cause, const cell *subject,
                       news_fields *news)
{
    uint8_t listed[VARINT_MAX];
    /* A region that changes its group can lose an object and gain it again, in that order. */
    unsigned within = news->kind == TREATY_EVENT_LEAVE ? 0 : 1 + cell_group(subject->key);
    news->object = cell_object(subject->key);
    notify(
        self, cause,
        &(address_fields){.flags = COMES_FIRST,
                          .part = subject->birth * (MAX_GROUPS + 1) + within,
                          .listed = {listed, (size_t)(write_u64(listed, cause->sender) - listed)}},
        news);
}

bool notice_from_port(tenant *self, unsigned port, const record *next)
{
    notice passing;
    if (!read_notice(next, &passing))
        return false;
    spread(self, ports_for(self, &passing.address, &passing.news) & (port_set)~only_port(port),
           &passing.address, &passing.news, next->whole);
    return true;
}

static void send_section(tenant *self, seat *to)
{
    size_t size = to->section.size;
    bool held_back = to->clock.constrained && !self->wave.prompt;
    if (to->session && size)
        put_section(held_back ? outlet_open(to->session->out, 0) : outlet_now(to->session->out, 0),
                    &(section_message){self->wave.at, self->wave.prompt, to->in_order,
                                       buffer_span(&to->section)});
    if (held_back && to->wakes)
        time_note_news(to, self->wave.at, size);
    buffer_recycle(&to->section);
    to->in_order = to->wakes = false;
}

static bool must_keep_order(unsigned kind, bool prompt)
{
    if (prompt)
        return kind == TREATY_EVENT_REMOVE || kind == TREATY_EVENT_LEAVE;
    return kind == TREATY_EVENT_DISCOVER || kind == TREATY_EVENT_ENTER ||
           kind == TREATY_EVENT_LEAVE || kind == TREATY_EVENT_ACQUIRED ||
           kind == TREATY_EVENT_DIVESTED;
}

static void put_reduced(tenant *self, buffer *section, unsigned known_as, news_fields rest,
                        const member_set *members)
{
    do {
        self->values.size = 0;
        entry value;
        FOR_EACH_ENTRY (value, rest.values)
            if (member_set_has(members, value.member))
                put_entry(&self->values, value);
        news_fields reduced = rest;
        reduced.values = buffer_span(&self->values);
        reduced.more.size = 0;
        put_u64(section, known_as);
        put_news_fields(section, &reduced);
    } while (next_reflection(&rest));
}

/* `members` is NULL if the federate is to get all the values. */
static void hand_to(tenant *self, seat *to, const notice *item, unsigned known_as,
                    const member_set *members)
{
    const news_fields *news = &item->news;
    bool silent = item->address.flags & NOT_TO_SENDER && news->sender == to->member->handle &&
                  !to->member->hear_self;
    /* Its ambassador must learn that an object has gone, even if the federate need not. */
    if (to->leaving || (silent && news->kind != TREATY_EVENT_REMOVE))
        return;
    appetite wants = members ? appetite_for(members, news->values) : WANTS_ALL;
    if (wants == WANTS_NONE && news->kind == TREATY_EVENT_REFLECT)
        return;
    if (wants == WANTS_ALL) {
        put_u64(&to->section, known_as);
        buffer_append(&to->section, item->encoded_news);
    } else {
        put_reduced(self, &to->section, known_as, *news, members);
    }
    to->wakes |= !silent;
    to->in_order |= must_keep_order(news->kind, self->wave.prompt);
    if (!to->informed)
        g_ptr_array_add(self->informed, to);
    to->informed = true;
    if (to->section.size >= OUTLET_FULL)
        send_section(self, to);
}

static void hand_to_listed(tenant *self, const notice *item, const audience *hears)
{
    for (reader in = reader_of(item->address.listed); reader_more(&in);) {
        const member *listed = member_of(self, read_u16(&in));
        if (!listed || !listed->seat)
            continue;
        listed->seat->last_notice = self->notice_count;
        member_set members = {0};
        unsigned known_as = 0;
        if (item->news.object && !item->news.of)
            known_as = declared_members(&listed->subscribed, self->fom,
                                        object_class(item->news.object), &members);
        if (hears)
            survey_members(self, hears, listed, &members);
        hand_to(self, listed->seat, item, known_as, hears ? &members : NULL);
        member_set_free(&members);
    }
}

static void deliver(tenant *self, const notice *item)
{
    const audience *hears =
        item->address.flags & TO_SUBSCRIBERS ? audience_of(self, class_of_news(&item->news)) : NULL;
    self->notice_count++;
    if (item->address.listed.size)
        hand_to_listed(self, item, hears);
    for (size_t i = 0; hears && i < ITEM_COUNT(&hears->listeners, listener); i++) {
        const listener *each = &ITEMS(&hears->listeners, listener)[i];
        if (each->seat->last_notice != self->notice_count)
            hand_to(self, each->seat, item, each->known_as, &each->members);
    }
}

void notices_deliver(tenant *self)
{
    batch_sort(&self->notices, &self->names, self->wave.prompt);
    batch_cursor cursor = {&self->notices};
    notice item;
    for (record next; batch_next(&cursor, &next) && read_notice(&next, &item);)
        deliver(self, &item);
    batch_clear(&self->notices);
    for (unsigned i = 0; i < self->informed->len; i++) {
        seat *each = self->informed->pdata[i];
        send_section(self, each);
        each->informed = false;
    }
    g_ptr_array_set_size(self->informed, 0);
}
