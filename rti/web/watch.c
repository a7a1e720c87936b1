/* A connection for the status, an observer in each federation on show, and their recent answers. */
#include "rti/web/watch.h"

#include "ambassador/bootstrap.h"
#include "ambassador/overview.h"
#include "fom/error.h"
#include "rti/web/views.h"

enum { WAIT_SECONDS = 5, REST_PER_WORK = 4 };

#define SHORTEST_REST (40 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_REST (10 * G_TIME_SPAN_SECOND)
#define UNWATCHED_AFTER (2 * G_TIME_SPAN_SECOND)

struct watch {
    char *rti, *keys;
    treaty_connection *connection;
    GHashTable *observers; /* By the federation's name */
    GHashTable *answers;   /* By the question */
    unsigned last_edition;
};

typedef struct {
    treaty_federate *federate;
    const treaty_fom *fom;
    unsigned edition; /* Changes whenever the FOM may have */
    int64_t last_used;
} observer;

typedef struct {
    GString *json;
    int64_t expiry;
} answer;

static void observer_free(void *pointer)
{
    observer *gone = pointer;
    treaty_resign(gone->federate);
    g_free(gone);
}

static void answer_free(void *pointer)
{
    answer *gone = pointer;
    g_string_free(gone->json, true);
    g_free(gone);
}

watch *watch_new(const char *rti, const char *keys)
{
    watch *self = g_new(watch, 1);
    *self = (watch){
        .rti = g_strdup(rti),
        .keys = g_strdup(keys),
        .observers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, observer_free),
        .answers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, answer_free),
    };
    return self;
}

void watch_free(watch *self)
{
    g_hash_table_unref(self->answers);
    g_hash_table_unref(self->observers);
    treaty_disconnect(self->connection);
    g_free(self->rti);
    g_free(self->keys);
    g_free(self);
}

static treaty_status fetch_status(watch *self, overview **report)
{
    if (!self->connection)
        TRY(treaty_connect(&self->connection, TREATY_SIZED(treaty_connect_options, .rti = self->rti,
                                                           .transport = "auto", .keys = self->keys,
                                                           .timeout = WAIT_SECONDS)));
    treaty_status status = overview_fetch(self->connection, report);
    if (status != TREATY_OK)
        g_clear_pointer(&self->connection, treaty_disconnect);
    return status;
}

/* A join would wait for the founders, and their meeting is their own affair. */
static treaty_status check_running(const overview *report, const char *name)
{
    FOR_EACH_ROW (federation_status_message, each, report->federations) {
        if (!g_str_equal(each->name, name))
            continue;
        if (each->founders_missing || g_str_has_suffix(name, BOOTSTRAP_SUFFIX))
            return error_set(TREATY_ERROR_STATE, "federation \"%s\" has yet to start", name);
        return TREATY_OK;
    }
    return error_set(TREATY_ERROR_NOT_FOUND, "there is no federation \"%s\"", name);
}

/* At the root, which is in this process and takes no federate's turn for a leaf. */
static treaty_status join(watch *self, const char *name, treaty_federate **federate)
{
    g_autoptr(overview) report = NULL;
    TRY(fetch_status(self, &report));
    TRY(check_running(report, name));
    return treaty_join(federate,
                       TREATY_SIZED(treaty_join_options, .rti = self->rti, .federation = name,
                                    .name = "live page", .leaf = overview_clp_name(report, 0),
                                    .transport = "auto", .keys = self->keys,
                                    .join_timeout = WAIT_SECONDS, .timeout = WAIT_SECONDS,
                                    .not_constrained = true, .observer = true));
}

/* Taking the news shows whether the federation has ended, perhaps to start again by that name. */
static treaty_status find_observer(watch *self, const char *name, observer **found)
{
    observer *it = g_hash_table_lookup(self->observers, name);
    if (!it || treaty_evoke_callbacks(it->federate, 0) != TREATY_OK) {
        g_hash_table_remove(self->observers, name);
        treaty_federate *federate = NULL;
        TRY(join(self, name, &federate));
        it = g_new0(observer, 1);
        it->federate = federate;
        g_hash_table_insert(self->observers, g_strdup(name), it);
    }
    if (it->fom != treaty_federation_fom(it->federate)) {
        it->fom = treaty_federation_fom(it->federate);
        it->edition = ++self->last_edition;
    }
    *found = it;
    return TREATY_OK;
}

static treaty_status write_status(watch *self, GString *out)
{
    g_autoptr(overview) report = NULL;
    TRY(fetch_status(self, &report));
    overview_write_json(report, out);
    return TREATY_OK;
}

static treaty_status write_fom(const treaty_fom *fom, GString *out)
{
    char *json = NULL;
    TRY(treaty_fom_write_json(fom, &json));
    g_string_append(out, json);
    treaty_free(json);
    return TREATY_OK;
}

static treaty_status write_answer(watch *self, const question *asked, GString *out)
{
    if (g_str_equal(asked->topic, "status"))
        return write_status(self, out);
    bool of_fom = g_str_equal(asked->topic, "fom"), of_map = g_str_equal(asked->topic, "map");
    if (!of_fom && !of_map && !g_str_equal(asked->topic, "object"))
        return error_set(TREATY_ERROR_NOT_FOUND, "ask for status, fom, map or object");
    if (!asked->federation)
        return error_set(TREATY_ERROR_ARGUMENT, "name a federation, as in ?federation=NAME");
    guint64 object = 0;
    if (!of_fom && !of_map &&
        !(asked->object &&
          g_ascii_string_to_unsigned(asked->object, 16, 1, G_MAXUINT64, &object, NULL)))
        return error_set(TREATY_ERROR_ARGUMENT, "give a hexadecimal handle, as in &object=1f");

    observer *it = NULL;
    TRY(find_observer(self, asked->federation, &it));
    treaty_status status = of_fom   ? write_fom(it->fom, out)
                           : of_map ? view_map(it->federate, it->edition, out)
                                    : view_object(it->federate, object, out);
    it->last_used = g_get_monotonic_time();
    return status;
}

/* An answer is repeated for several times as long as it took to get. So a large federation is shown
 * less often, and further browsers cost the RTI nothing. */
treaty_status watch_answer(watch *self, const question *asked, const GString **json)
{
    g_autofree char *key =
        g_strdup_printf("%s\n%s\n%s", asked->topic, asked->object ? asked->object : "",
                        asked->federation ? asked->federation : "");
    int64_t began = g_get_monotonic_time();
    answer *known = g_hash_table_lookup(self->answers, key);
    if (!known || known->expiry <= began) {
        g_autoptr(GString) fresh = g_string_new(NULL);
        TRY(write_answer(self, asked, fresh));
        int64_t now = g_get_monotonic_time();
        known = g_new(answer, 1);
        *known = (answer){g_steal_pointer(&fresh),
                          now + CLAMP(REST_PER_WORK * (now - began), SHORTEST_REST, LONGEST_REST)};
        /* The page asks for the FOM only when the map says that it has changed. */
        if (g_str_equal(asked->topic, "fom"))
            known->expiry = now;
        g_hash_table_insert(self->answers, g_steal_pointer(&key), known);
    }
    observer *it = asked->federation ? g_hash_table_lookup(self->observers, asked->federation) : 0;
    if (it)
        it->last_used = g_get_monotonic_time();
    *json = known->json;
    return TREATY_OK;
}

static gboolean has_expired(G_GNUC_UNUSED void *key, void *value, void *now)
{
    return ((const answer *)value)->expiry <= *(const int64_t *)now;
}

static gboolean is_unwatched(G_GNUC_UNUSED void *key, void *value, void *now)
{
    return ((const observer *)value)->last_used + UNWATCHED_AFTER <= *(const int64_t *)now;
}

void watch_tidy(watch *self)
{
    int64_t now = g_get_monotonic_time();
    g_hash_table_foreach_remove(self->answers, has_expired, &now);
    g_hash_table_foreach_remove(self->observers, is_unwatched, &now);
}
