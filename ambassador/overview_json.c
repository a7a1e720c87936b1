/* The status report as JSON. */
#include "ambassador/json.h"
#include "ambassador/overview.h"
#include "ambassador/wire/handles.h"

enum { STATUS_FORMAT = 1 };

static void write_seconds(GString *out, const char *key, uint64_t microseconds)
{
    json_real(out, key, (double)microseconds / G_USEC_PER_SEC);
}

static void write_json_tag(GString *out, const char *key, tag at)
{
    if (tag_is_never(at)) {
        json_text(out, key, NULL);
        return;
    }
    json_open(out, key, '{');
    json_real(out, "time", at.time);
    if (at.round == TREATY_ROUND_LAST)
        json_text(out, "round", "last");
    else
        json_count(out, "round", at.round);
    json_close(out, '}');
}

static void write_federate(const overview *self, const federate_status_message *row, GString *out)
{
    json_open(out, NULL, '{');
    json_text(out, "name", row->name);
    json_count(out, "handle", row->federate);
    json_text(out, "clp", overview_clp_name(self, row->clp));
    json_flag(out, "observer", is_observer(row->federate));
    json_flag(out, "regulating", row->regulating);
    json_flag(out, "constrained", row->constrained);
    json_real(out, "lookahead", row->lookahead);
    write_json_tag(out, "tag", row->now);
    write_json_tag(out, "request", row->waiting ? row->request : TAG_NEVER);
    write_json_tag(out, "bound", row->bound);
    json_text(out, "state", row->waiting ? "waiting" : "computing");
    write_seconds(out, "state_seconds", row->in_state);
    write_seconds(out, "computing_seconds", row->computed);
    write_seconds(out, "waiting_seconds", row->waited);
    json_count(out, "grants", row->grants);
    json_count(out, "pending_bytes", row->pending_bytes);
    json_count(out, "unread_bytes", row->unread_bytes);
    json_close(out, '}');
}

static void write_traffic(const overview *self, const traffic_status_message *row, GString *out)
{
    json_open(out, NULL, '{');
    json_text(out, "to", overview_clp_name(self, row->neighbour));
    json_count(out, "events", row->events);
    json_count(out, "notices", row->notices);
    json_count(out, "asks", row->asks);
    json_count(out, "rows", row->rows);
    json_count(out, "segments", row->segments);
    json_count(out, "migrations", row->migrations);
    json_count(out, "copies", row->copies);
    json_count(out, "pushes", row->pushes);
    json_count(out, "drops", row->drops);
    json_close(out, '}');
}

static void write_tenant(const overview *self, const tenant_status_message *row, GString *out)
{
    json_open(out, NULL, '{');
    json_text(out, "name", overview_clp_name(self, row->clp));
    json_count(out, "variables", row->variables);
    json_count(out, "replicas", row->replicas);
    json_count(out, "reads", row->reads);
    json_count(out, "writes", row->writes);
    json_count(out, "history_bytes", row->history_bytes);
    json_count(out, "pending_bytes", row->pending_bytes);
    json_open(out, "ports", '[');
    FOR_EACH_ROW (traffic_status_message, each, self->traffic)
        if (each->federation == row->federation && each->clp == row->clp)
            write_traffic(self, each, out);
    json_close(out, ']');
    json_close(out, '}');
}

static void write_federation(const overview *self, const federation_status_message *row,
                             GString *out)
{
    const federate_status_message *holder = row->stalled ? overview_holder(self, row) : NULL;
    json_open(out, NULL, '{');
    json_text(out, "name", row->name);
    write_json_tag(out, "frontier", row->frontier);
    json_text(out, "held_up_by", holder ? holder->name : NULL);
    write_seconds(out, "held_up_seconds", row->stalled_for);
    json_count(out, "founders_missing", row->founders_missing);
    json_count(out, "objects", row->objects);
    json_text(out, "on_loss", row->on_loss);
    json_text(out, "placement", row->placement);
    json_text(out, "routing", row->routing);
    json_open(out, "federates", '[');
    FOR_EACH_ROW (federate_status_message, each, self->federates)
        if (each->federation == row->federation)
            write_federate(self, each, out);
    json_close(out, ']');
    json_open(out, "clps", '[');
    FOR_EACH_ROW (tenant_status_message, each, self->tenants)
        if (each->federation == row->federation)
            write_tenant(self, each, out);
    json_close(out, ']');
    json_close(out, '}');
}

static void write_clp(const overview *self, const clp_status_message *row, GString *out)
{
    json_open(out, NULL, '{');
    json_text(out, "name", row->name);
    json_text(out, "parent", row->clp ? overview_clp_name(self, row->parent) : NULL);
    json_text(out, "endpoint", *row->endpoint ? row->endpoint : NULL);
    json_flag(out, "answers", !row->silent);
    json_open(out, "ports", '[');
    FOR_EACH_ROW (port_status_message, each, self->ports) {
        if (each->clp != row->clp)
            continue;
        json_open(out, NULL, '{');
        json_text(out, "to",
                  each->neighbour == row->clp ? NULL : overview_clp_name(self, each->neighbour));
        json_count(out, "messages", each->messages);
        json_count(out, "bytes", each->bytes);
        json_close(out, '}');
    }
    json_close(out, ']');
    json_close(out, '}');
}

void overview_write_json(const overview *self, GString *out)
{
    json_open(out, NULL, '{');
    json_count(out, "version", STATUS_FORMAT);
    json_open(out, "federations", '[');
    FOR_EACH_ROW (federation_status_message, each, self->federations)
        write_federation(self, each, out);
    json_close(out, ']');
    json_open(out, "tree", '[');
    FOR_EACH_ROW (clp_status_message, each, self->clps)
        write_clp(self, each, out);
    json_close(out, ']');
    json_close(out, '}');
}
