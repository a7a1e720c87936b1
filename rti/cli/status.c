/* `treaty status`: what a running RTI is doing, and above all who holds time up. */
#include <stdio.h>

#include "ambassador/bootstrap.h"
#include "ambassador/link/protocol.h"
#include "ambassador/overview.h"
#include "ambassador/wire/handles.h"
#include "rti/cli/commands.h"

enum { DEFAULT_TIMEOUT = 10, COLUMNS = 8 };

/* Names are users' text, and must not drive the terminal. */
static char *printable(const char *text)
{
    return g_strdelimit(printable_copy(text, strlen(text)), "\n", '?');
}

static int columns_of(const char *text)
{
    int count = 0;
    for (; *text; text = g_utf8_next_char(text))
        if (!g_unichar_iszerowidth(g_utf8_get_char(text)))
            count += 1 + g_unichar_iswide(g_utf8_get_char(text));
    return count;
}

static char *tag_text(tag at)
{
    if (tag_is_never(at))
        return g_strdup("any event");
    if (at.round == TREATY_ROUND_LAST)
        return g_strdup_printf("(%.12g, last)", at.time);
    return g_strdup_printf("(%.12g, %" G_GUINT64_FORMAT ")", at.time, at.round);
}

static double seconds(uint64_t microseconds)
{
    return (double)microseconds / G_USEC_PER_SEC;
}

static void print_table(const GPtrArray *cells)
{
    int widths[COLUMNS] = {0};
    for (unsigned i = 0; i < cells->len; i++)
        widths[i % COLUMNS] = MAX(widths[i % COLUMNS], columns_of(cells->pdata[i]));
    for (unsigned i = 0; i < cells->len; i++) {
        bool last = i % COLUMNS == COLUMNS - 1;
        int padding = last ? 0 : widths[i % COLUMNS] - columns_of(cells->pdata[i]);
        printf("  %s%*s%s", (const char *)cells->pdata[i], padding, "", last ? "\n" : "");
    }
}

static const char *time_role(const federate_status_message *row)
{
    if (is_observer(row->federate))
        return "observer";
    if (row->regulating)
        return row->constrained ? "managed" : "regulating";
    return row->constrained ? "constrained" : "unmanaged";
}

static void add_federate(const overview *report, const federate_status_message *row,
                         GPtrArray *cells)
{
    g_autofree char *request = tag_text(row->request);
    g_ptr_array_add(cells, printable(row->name));
    g_ptr_array_add(cells, printable(overview_clp_name(report, row->clp)));
    g_ptr_array_add(cells, g_strdup(time_role(row)));
    g_ptr_array_add(cells, tag_text(row->now));
    g_ptr_array_add(cells, g_strdup_printf("%g", row->lookahead));
    g_ptr_array_add(cells, g_format_size(row->pending_bytes));
    g_ptr_array_add(cells, g_format_size(row->unread_bytes));
    g_ptr_array_add(cells,
                    row->waiting
                        ? g_strdup_printf("waits for %s, %.1f s", request, seconds(row->in_state))
                        : g_strdup_printf("computes, %.1f s", seconds(row->in_state)));
}

static void print_federation(const overview *report, const federation_status_message *row)
{
    static const char *const headings[COLUMNS] = {"FEDERATE",  "CLP",     "TIME",   "TAG",
                                                  "LOOKAHEAD", "PENDING", "UNREAD", "STATE"};
    g_autofree char *name = printable(row->name);
    g_autofree char *frontier = tag_text(row->frontier);
    printf("federation \"%s\" at %s, %" G_GUINT64_FORMAT " objects (on loss: %s, placement: %s)\n",
           name, frontier, row->objects, row->on_loss, row->placement);
    const federate_status_message *holder = row->stalled ? overview_holder(report, row) : NULL;
    g_autofree char *holder_name = holder ? printable(holder->name) : NULL;
    if (holder)
        printf("  \"%s\" has held time up for %.1f s\n", holder_name, seconds(row->stalled_for));
    if (row->founders_missing)
        printf("  it starts when %u more of its founders have joined\n", row->founders_missing);
    if (g_str_has_suffix(row->name, BOOTSTRAP_SUFFIX))
        puts("  these founders have met, and wait for the rest");
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    for (unsigned i = 0; i < COLUMNS; i++)
        g_ptr_array_add(cells, g_strdup(headings[i]));
    FOR_EACH_ROW (federate_status_message, each, report->federates)
        if (each->federation == row->federation)
            add_federate(report, each, cells);
    if (cells->len > COLUMNS)
        print_table(cells);
    putchar('\n');
}

static void print_subtree(const overview *report, const clp_status_message *clp, int depth)
{
    uint64_t variables = 0, replicas = 0, messages = 0, migrations = 0;
    FOR_EACH_ROW (tenant_status_message, each, report->tenants) {
        variables += each->clp == clp->clp ? each->variables : 0;
        replicas += each->clp == clp->clp ? each->replicas : 0;
    }
    FOR_EACH_ROW (port_status_message, each, report->ports)
        messages += each->clp == clp->clp ? each->messages : 0;
    FOR_EACH_ROW (traffic_status_message, each, report->traffic)
        migrations += each->clp == clp->clp ? each->migrations : 0;
    g_autofree char *name = printable(clp->name);
    g_autofree char *endpoint = printable(clp->endpoint);
    printf("%*sCLP \"%s\"%s%s: ", 2 * depth, "", name, *endpoint ? " at " : "", endpoint);
    if (clp->silent)
        puts("does not answer, so its federates are not listed");
    else
        printf("%" G_GUINT64_FORMAT " variables, %" G_GUINT64_FORMAT
               " replicas; sent %" G_GUINT64_FORMAT " messages, %" G_GUINT64_FORMAT " migrations\n",
               variables, replicas, messages, migrations);
    FOR_EACH_ROW (clp_status_message, each, report->clps)
        if (each->parent == clp->clp && each->clp > clp->clp)
            print_subtree(report, each, depth + 1);
}

static void print_report(const overview *report, bool as_json)
{
    if (as_json) {
        g_autoptr(GString) json = g_string_new(NULL);
        overview_write_json(report, json);
        puts(json->str);
        return;
    }
    if (report->federations->len == 0)
        puts("no federations\n");
    FOR_EACH_ROW (federation_status_message, each, report->federations)
        print_federation(report, each);
    if (report->clps->len)
        print_subtree(report, &g_array_index(report->clps, clp_status_message, 0), 0);
}

int command_status(int argc, char **argv)
{
    g_autofree char *rti = NULL, *keys = NULL;
    gboolean as_json = false;
    double timeout = DEFAULT_TIMEOUT;
    const GOptionEntry entries[] = {
        {"rti", 0, 0, G_OPTION_ARG_STRING, &rti, "The RTI, or any of its CLPs (TREATY_RTI)",
         "ENDPOINT"},
        {"keys", 0, 0, G_OPTION_ARG_FILENAME, &keys, "Keys from `treaty keygen` (TREATY_KEYS)",
         "FILE"},
        {"timeout", 0, 0, G_OPTION_ARG_DOUBLE, &timeout, "Give up after so long (10)", "SECONDS"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, "Print one JSON object, with every counter",
         NULL},
        {0},
    };
    g_autoptr(GOptionContext) options = cli_options(
        NULL, "Show an RTI's federations, who holds their time up, and the CLP tree.", entries);
    cli_parse(options, &argc, &argv, 0, 0);

    treaty_connection *connection = NULL;
    g_autoptr(overview) report = NULL;
    treaty_status status =
        treaty_connect(&connection, TREATY_SIZED(treaty_connect_options, .rti = rti, .keys = keys,
                                                 .timeout = timeout));
    if (status == TREATY_OK)
        status = overview_fetch(connection, &report);
    int code = EXIT_SUCCESS;
    if (status == TREATY_OK)
        print_report(report, as_json);
    else if (status == TREATY_ERROR_ARGUMENT)
        code = cli_misuse("%s", treaty_error_message());
    else
        code = cli_fail("%s", treaty_error_message());
    treaty_disconnect(connection);
    return code;
}
