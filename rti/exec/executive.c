/* Taking requests from the tree, and passing each federation its records. */
#include "rti/exec/federation.h"
#include "rti/exec/membership.h"
#include "rti/exec/status.h"
#include "rti/exec/time.h"
#include "rti/exec/topology.h"

treaty_status executive_new(executive **made, const executive_config *config, outlet *root,
                            int64_t now)
{
    TRY(check_policies(config->on_loss, config->placement, config->routing, config->profile));
    executive *self = g_new0(executive, 1);
    self->config = *config;
    self->config.on_loss = g_strdup(config->on_loss);
    self->config.placement = g_strdup(config->placement);
    self->config.routing = g_strdup(config->routing);
    self->config.profile = g_strdup(config->profile);
    self->root = root;
    self->now = self->began = now;
    self->unsettled = g_ptr_array_new();
    self->early_taps = arrivals_new();
    topology_begin(self);
    *made = self;
    return TREATY_OK;
}

void executive_free(executive *self)
{
    idmap_clear(&self->federations, federation_free);
    idmap_clear(&self->polls, status_poll_free);
    g_ptr_array_unref(self->clps);
    g_ptr_array_unref(self->early_taps);
    g_ptr_array_unref(self->unsettled);
    buffer_free(&self->postponed);
    g_free((char *)self->config.on_loss);
    g_free((char *)self->config.placement);
    g_free((char *)self->config.routing);
    g_free((char *)self->config.profile);
    g_free(self);
}

void executive_set_clock(executive *self, int64_t now)
{
    self->now = now;
}

bool executive_is_ready(const executive *self)
{
    return self->ready;
}

void send_to(executive *self, caller to, span records)
{
    put_down(outlet_now(self->root, 0), &(down_message){to.clp, to.session, records});
}

void send_built(executive *self, caller to, buffer *built)
{
    send_to(self, to, buffer_span(built));
    buffer_free(built);
}

void reply_to(executive *self, caller to, treaty_status status, span items)
{
    g_autofree char *message =
        status == TREATY_OK ? NULL : g_utf8_make_valid(treaty_error_message(), -1);
    buffer out = {0};
    put_reply(&out, &(reply_message){status, message, items});
    send_built(self, to, &out);
}

void log_line(executive *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    self->config.log(self->config.context, line);
}

/* On success the request has been answered, or will be. */
static treaty_status serve(executive *self, caller from, const record *request)
{
    hello_message hello;
    create_message create;
    destroy_message destroy;
    list_message list;
    place_message place;
    join_message join;
    if (get_hello(request, &hello))
        return topology_adopt(self, from, &hello);
    if (get_place(request, &place))
        return topology_place(self, from, &place);
    if (get_join(request, &join))
        return membership_apply(self, from, &join);
    if (get_list(request, &list))
        return federation_list(self, from, list.federation);
    if (request->type == RECORD_STATUS) {
        status_ask(self, from);
        return TREATY_OK;
    }
    federation *created = NULL;
    if (get_create(request, &create))
        TRY(federation_create(self, from, &create, &created));
    else if (get_destroy(request, &destroy))
        TRY(federation_destroy(self, destroy.federation));
    else
        return malformed("request");
    reply_to(self, from, TREATY_OK, (span){0});
    return TREATY_OK;
}

static void take_request(executive *self, const record *next, const up_message *up)
{
    caller from = {up->clp, up->session};
    reader in = reader_of(up->records);
    record request = {0};
    bool closed = !read_record(&in, &request);
    if (!self->ready && request.type != RECORD_HELLO && request.type != RECORD_STATUS) {
        buffer_append(&self->postponed, next->whole);
    } else if (closed) {
        membership_withdraw(self, from);
    } else {
        treaty_status status = serve(self, from, &request);
        if (status != TREATY_OK)
            reply_to(self, from, status, (span){0});
    }
}

static bool take_tree_record(executive *self, const record *next)
{
    up_message up;
    clp_lost_message lost;
    polled_message polled;
    if (get_up(next, &up))
        take_request(self, next, &up);
    else if (get_clp_lost(next, &lost))
        topology_lose(self, &lost);
    else if (get_polled(next, &polled))
        status_take(self, &polled);
    else
        return false;
    return true;
}

treaty_status executive_receive(executive *self, const record *next)
{
    channel_message channel;
    bool sound = true;
    if (next->type == RECORD_CHANNEL && get_channel(next, &channel)) {
        self->channel = channel.federation;
    } else if (self->channel == 0) {
        sound = take_tree_record(self, next);
    } else {
        federation *addressed = idmap_get(&self->federations, self->channel);
        sound = !addressed || time_receive(addressed, next);
    }
    return sound ? TREATY_OK : malformed("record from the root CLP");
}

void executive_settle(executive *self)
{
    if (self->ready && self->postponed.size) {
        reader in = reader_of(buffer_span(&self->postponed));
        for (record next; read_record(&in, &next);)
            take_tree_record(self, &next);
        buffer_free(&self->postponed);
    }
    while (self->unsettled->len) {
        federation *each = g_ptr_array_steal_index_fast(self->unsettled, self->unsettled->len - 1);
        each->unsettled = false;
        time_progress(each);
        federation_end_if_over(each);
    }
}

treaty_status executive_tick(executive *self)
{
    status_tick(self);
    return topology_check_deadline(self);
}
