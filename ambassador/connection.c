/* Creating, destroying and listing federations. */
#include "ambassador/connection.h"

#include "ambassador/join.h"
#include "ambassador/settings.h"
#include "ambassador/wire/rules.h"

treaty_status connect_through(link_dialer *dialer, treaty_connection **connection,
                              const treaty_connect_options *options)
{
    REQUIRE(connection);
    *connection = NULL;
    treaty_connect_options chosen;
    TRY(settle_connect_options(&chosen, options));
    conduit rti;
    TRY(conduit_open(&rti, dialer,
                     &(link_options){chosen.rti, chosen.transport, chosen.keys,
                                     deadline_after(chosen.timeout), chosen.signals_interrupt}));
    *connection = g_new(treaty_connection, 1);
    **connection = (treaty_connection){rti, chosen.timeout};
    return TREATY_OK;
}

treaty_status treaty_connect(treaty_connection **connection, const treaty_connect_options *options)
{
    return connect_through(NULL, connection, options);
}

void treaty_disconnect(treaty_connection *connection)
{
    if (connection)
        conduit_close(&connection->rti);
    g_free(connection);
}

treaty_status refusal_in(const record *next)
{
    reply_message reply;
    ended_message ended;
    if (get_reply(next, &reply) && reply.status != TREATY_OK)
        return error_set((treaty_status)reply.status, "%s", reply.message);
    if (get_ended(next, &ended) && ended.status != TREATY_OK)
        return error_set((treaty_status)ended.status, "%s", ended.reason);
    return error_set(TREATY_ERROR_PROTOCOL, "the RTI sent a malformed record of type %u",
                     next->type);
}

treaty_status connection_request(treaty_connection *self, span *items)
{
    if (self->out_of_step) {
        self->rti.out.size = self->rti.sent = 0;
        return error_set(TREATY_ERROR_CONNECTION,
                         "an earlier request on this connection went unanswered; connect again");
    }
    record next;
    treaty_status status = conduit_next(&self->rti, &next, deadline_after(self->timeout));
    self->out_of_step = can_resume(status);
    if (status == TREATY_ERROR_TIMEOUT)
        return error_set(status, "the RTI did not answer within %g s; is its CLP tree complete?",
                         self->timeout);
    TRY(status);
    reply_message reply;
    if (!get_reply(&next, &reply) || reply.status != TREATY_OK)
        return refusal_in(&next);
    if (items)
        *items = reply.items;
    return TREATY_OK;
}

static treaty_status check_federation_name(const char *name)
{
    return check_name("federation's name", name, MAX_HELLO);
}

treaty_status treaty_create_federation(treaty_connection *connection, const char *name,
                                       const treaty_create_options *options)
{
    REQUIRE(connection);
    TRY(check_federation_name(name));
    treaty_create_options chosen;
    TRY(sized_copy(&chosen, sizeof chosen, options));
    create_message create = {name, chosen.founders};
    TRY(take_policies(&create, chosen.policies));
    buffer modules = {0};
    treaty_status status =
        put_modules(&modules, chosen.fom, chosen.modules, chosen.module_count, NULL);
    create.modules = buffer_span(&modules);
    if (status == TREATY_OK)
        put_create(&connection->rti.out, &create);
    buffer_free(&modules);
    TRY(status);
    return connection_request(connection, NULL);
}

treaty_status treaty_destroy_federation(treaty_connection *connection, const char *name)
{
    REQUIRE(connection);
    TRY(check_federation_name(name));
    put_destroy(&connection->rti.out, &(destroy_message){name});
    return connection_request(connection, NULL);
}

/* The pointers, and then the text that they point to, in one allocation. */
static treaty_status list_names(treaty_connection *connection, const char *federation,
                                char ***names)
{
    REQUIRE(connection);
    REQUIRE(names);
    span items = {0};
    put_list(&connection->rti.out, &(list_message){federation});
    TRY(connection_request(connection, &items));
    size_t count = 0;
    listed_fields item;
    for (reader in = reader_of(items); reader_more(&in) && read_listed_fields(&in, &item);)
        count++;
    char **list = g_malloc((count + 1) * sizeof(char *) + items.size);
    char *text = (char *)(list + count + 1);
    reader in = reader_of(items);
    for (size_t i = 0; i < count && read_listed_fields(&in, &item); i++) {
        list[i] = text;
        text = g_stpcpy(text, item.name) + 1;
    }
    list[count] = NULL;
    *names = list;
    return TREATY_OK;
}

treaty_status treaty_list_federations(treaty_connection *connection, char ***names)
{
    return list_names(connection, NULL, names);
}

treaty_status treaty_list_federates(treaty_connection *connection, const char *federation,
                                    char ***names)
{
    TRY(check_federation_name(federation));
    return list_names(connection, federation, names);
}
