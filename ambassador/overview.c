/* Asking for the status report. */
#include "ambassador/overview.h"

#include "ambassador/connection.h"
#include "ambassador/wire/rules.h"
#include "fom/order.h"

#define FIELD(type, row, name) (((const type *)(row))->name)

static int by_federation_name(const void *a, const void *b)
{
    return strcmp(FIELD(federation_status_message, a, name),
                  FIELD(federation_status_message, b, name));
}

static int by_federate_name(const void *a, const void *b)
{
    return strcmp(FIELD(federate_status_message, a, name), FIELD(federate_status_message, b, name));
}

static int by_tenant_clp(const void *a, const void *b)
{
    return COMPARE(FIELD(tenant_status_message, a, clp), FIELD(tenant_status_message, b, clp));
}

static bool take_row(overview *self, const record *next)
{
#define TAKE(name, rows)                                                                           \
    do {                                                                                           \
        name##_message row;                                                                        \
        if (get_##name(next, &row))                                                                \
            return g_array_append_val(self->rows, row) != NULL;                                    \
    } while (0)
    TAKE(clp_status, clps);
    TAKE(port_status, ports);
    TAKE(federation_status, federations);
    TAKE(tenant_status, tenants);
    TAKE(traffic_status, traffic);
    TAKE(federate_status, federates);
#undef TAKE
    return false;
}

treaty_status overview_fetch(treaty_connection *connection, overview **made)
{
    span records = {0};
    put_signal(&connection->rti.out, RECORD_STATUS);
    TRY(connection_request(connection, &records));
    g_autoptr(overview) self = g_new(overview, 1);
    *self = (overview){.clps = g_array_new(false, false, sizeof(clp_status_message)),
                       .ports = g_array_new(false, false, sizeof(port_status_message)),
                       .federations = g_array_new(false, false, sizeof(federation_status_message)),
                       .tenants = g_array_new(false, false, sizeof(tenant_status_message)),
                       .traffic = g_array_new(false, false, sizeof(traffic_status_message)),
                       .federates = g_array_new(false, false, sizeof(federate_status_message))};
    buffer_append(&self->records, records);
    reader in = reader_of(buffer_span(&self->records));
    for (record next; read_record(&in, &next);)
        if (!take_row(self, &next))
            return malformed("status report");
    g_array_sort(self->federations, by_federation_name);
    g_array_sort(self->federates, by_federate_name);
    g_array_sort(self->tenants, by_tenant_clp);
    *made = g_steal_pointer(&self);
    return TREATY_OK;
}

void overview_free(overview *self)
{
    GArray *arrays[] = {self->clps,    self->ports,   self->federations,
                        self->tenants, self->traffic, self->federates};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    buffer_free(&self->records);
    g_free(self);
}

const char *overview_clp_name(const overview *self, uint32_t clp)
{
    FOR_EACH_ROW (clp_status_message, each, self->clps)
        if (each->clp == clp)
            return each->name;
    return "?";
}

const federate_status_message *overview_holder(const overview *self,
                                               const federation_status_message *federation)
{
    FOR_EACH_ROW (federate_status_message, each, self->federates)
        if (each->federation == federation->federation && each->federate == federation->holder)
            return each;
    return NULL;
}

treaty_status treaty_describe_rti(treaty_connection *connection, char **json)
{
    REQUIRE(connection);
    REQUIRE(json);
    g_autoptr(overview) report = NULL;
    TRY(overview_fetch(connection, &report));
    GString *out = g_string_new(NULL);
    overview_write_json(report, out);
    *json = g_string_free(out, false);
    return TREATY_OK;
}
