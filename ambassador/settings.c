/* Defaults, environment variables, and reading module files. */
#include "ambassador/settings.h"

#include <errno.h>
#include <stdio.h>

#include "ambassador/wire/rules.h"

enum { DEFAULT_JOIN_TIMEOUT = 60, READ_CHUNK = 1 << 16, LONGEST_NAME = MAX_HELLO };

static const char *from_environment(const char *given, const char *variable, const char *fallback)
{
    if (given)
        return given;
    const char *set = g_getenv(variable);
    return set && *set ? set : fallback;
}

static treaty_status integer_from(const char *variable, int64_t low, int64_t high, int64_t *value)
{
    const char *text = from_environment(NULL, variable, NULL);
    gint64 parsed;
    if (*value || !text)
        return TREATY_OK;
    if (!g_ascii_string_to_signed(text, 10, low, high, &parsed, NULL))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "%s is \"%s\", which is no whole number from %" G_GINT64_FORMAT
                         " to %" G_GINT64_FORMAT,
                         variable, text, low, high);
    *value = parsed;
    return TREATY_OK;
}

treaty_status check_timeout(const char *what, double seconds)
{
    return seconds >= 0 ? TREATY_OK
                        : error_set(TREATY_ERROR_ARGUMENT, "%s must be at least 0 seconds, not %g",
                                    what, seconds);
}

static treaty_status timeout_from(const char *variable, double fallback, double *seconds)
{
    const char *text = *seconds == 0 ? from_environment(NULL, variable, NULL) : NULL;
    char *end = NULL;
    if (text)
        *seconds = g_ascii_strtod(text, &end);
    if (end && *end)
        return error_set(TREATY_ERROR_ARGUMENT, "%s is \"%s\", which is no number of seconds",
                         variable, text);
    if (*seconds == 0)
        *seconds = fallback;
    return check_timeout(text ? variable : "a timeout", *seconds);
}

treaty_status settle_connect_options(treaty_connect_options *ours,
                                     const treaty_connect_options *theirs)
{
    TRY(sized_copy(ours, sizeof *ours, theirs));
    return timeout_from("TREATY_JOIN_TIMEOUT", DEFAULT_JOIN_TIMEOUT, &ours->timeout);
}

treaty_status settle_join_options(treaty_join_options *ours, const treaty_join_options *theirs)
{
    TRY(sized_copy(ours, sizeof *ours, theirs));
    ours->federation = from_environment(ours->federation, "TREATY_FEDERATION", "treaty");
    ours->name = from_environment(ours->name, "TREATY_NAME", program_invocation_short_name);
    ours->leaf = from_environment(ours->leaf, "TREATY_LEAF", NULL);
    ours->existing |= ours->observer;
    ours->not_regulating |= ours->observer;
    int64_t founders = ours->founders;
    TRY(integer_from("TREATY_FOUNDERS", 1, FIRST_OBSERVER, &founders));
    ours->founders = (uint32_t)MAX(founders, 1);
    TRY(integer_from("TREATY_RANK", INT64_MIN, INT64_MAX, &ours->rank));
    TRY(timeout_from("TREATY_JOIN_TIMEOUT", DEFAULT_JOIN_TIMEOUT, &ours->join_timeout));
    TRY(timeout_from("TREATY_TIMEOUT", INFINITY, &ours->timeout));
    TRY(check_name("federation's name", ours->federation, LONGEST_NAME));
    TRY(check_name("federate's name", ours->name, LONGEST_NAME));
    if (ours->leaf)
        TRY(check_name("leaf's name", ours->leaf, LONGEST_NAME));
    return check_lookahead(ours->lookahead);
}

treaty_status take_policies(create_message *create, const treaty_policies *policies)
{
    treaty_policies chosen;
    TRY(sized_copy(&chosen, sizeof chosen, policies));
    const char *names[] = {chosen.on_loss, chosen.placement, chosen.routing};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (names[i])
            TRY(check_name("name of a policy", names[i], LONGEST_NAME));
    create->on_loss = chosen.on_loss;
    create->placement = chosen.placement;
    create->routing = chosen.routing;
    return TREATY_OK;
}

/* Stops past the limit, since the file may be a pipe or a device with no end. */
static treaty_status read_file(const char *path, buffer *text)
{
    FILE *file = fopen(path, "rbe");
    while (file && !feof(file) && !ferror(file) && text->size <= MAX_REQUEST)
        text->size += fread(buffer_room(text, READ_CHUNK), 1, READ_CHUNK, file);
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    return cause ? error_set(TREATY_ERROR_FOM, "%s: error: cannot read the FOM module: %s", path,
                             g_strerror(cause))
                 : TREATY_OK;
}

static treaty_status put_module(buffer *out, const treaty_module *module, const char *federate)
{
    if (!module->name && !module->text)
        return error_set(TREATY_ERROR_ARGUMENT, "a FOM module has neither a file name nor text");
    buffer contents = {0};
    treaty_status status = module->text ? TREATY_OK : read_file(module->name, &contents);
    span text = buffer_span(&contents);
    if (module->text)
        text = module->length ? (span){module->text, module->length} : span_of_text(module->text);
    g_autofree char *name = g_utf8_make_valid(module->name ? module->name : "(text)", -1);
    if (status == TREATY_OK && out->size + text.size > MAX_REQUEST - 4 * LONGEST_NAME)
        status = error_set(TREATY_ERROR_LIMIT, "%s: the FOM modules pass the limit of %d MiB", name,
                           MAX_REQUEST >> 20);
    if (status == TREATY_OK)
        put_module_fields(out, &(module_fields){name, federate, text});
    buffer_free(&contents);
    return status;
}

treaty_status put_modules(buffer *out, const char *file, const treaty_module *modules, size_t count,
                          const char *federate)
{
    if (count)
        REQUIRE(modules);
    if (file)
        TRY(put_module(out, &(treaty_module){file}, federate));
    for (size_t i = 0; i < count; i++)
        TRY(put_module(out, &modules[i], federate));
    return TREATY_OK;
}
