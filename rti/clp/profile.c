/* Tallying accesses, writing and reading them as text, and learning from them. */
#include "rti/clp/profile.h"

#include "fom/error.h"
#include "fom/order.h"

#define HEADING "treaty-profile"
enum { PROFILE_VERSION = 1, LONGEST_LINE = 256 };

/* So that no sum over all federates can overflow. */
#define LARGEST_COUNT (UINT64_MAX >> FEDERATE_BITS)

struct profile {
    idmap lessons;
};

static guint hash_use(const void *pointer)
{
    const use_message *use = pointer;
    return (guint)((use->cell * 0x9E3779B97F4A7C15 + use->federate) * 0xD6E8FEB86659FD93 >> 32);
}

static int compare_uses(const void *left, const void *right)
{
    const use_message *a = left;
    const use_message *b = right;
    return a->cell != b->cell ? COMPARE(a->cell, b->cell) : a->federate - b->federate;
}

static gboolean same_use(const void *left, const void *right)
{
    return compare_uses(left, right) == 0;
}

void tally_add(tally *self, const use_message *use)
{
    if (!self->uses)
        self->uses = g_hash_table_new_full(hash_use, same_use, g_free, NULL);
    use_message *sum = g_hash_table_lookup(self->uses, use);
    if (!sum) {
        g_hash_table_add(self->uses, g_memdup2(use, sizeof *use));
        return;
    }
    sum->reads = MIN(sum->reads + use->reads, LARGEST_COUNT);
    sum->writes = MIN(sum->writes + use->writes, LARGEST_COUNT);
}

size_t tally_size(const tally *self)
{
    return self->uses ? g_hash_table_size(self->uses) : 0;
}

void tally_free(tally *self)
{
    g_clear_pointer(&self->uses, g_hash_table_unref);
}

/* By cell, then federate. */
static GArray *sorted_uses(const tally *self)
{
    GArray *uses = g_array_new(false, false, sizeof(use_message));
    if (!self->uses)
        return uses;
    GHashTableIter each;
    g_hash_table_iter_init(&each, self->uses);
    for (void *use; g_hash_table_iter_next(&each, &use, NULL);)
        g_array_append_vals(uses, use, 1);
    g_array_sort(uses, compare_uses);
    return uses;
}

void tally_drain(tally *self, buffer *out)
{
    g_autoptr(GArray) uses = sorted_uses(self);
    for (unsigned i = 0; i < uses->len; i++)
        put_use(out, &g_array_index(uses, use_message, i));
    tally_free(self);
}

char *tally_text(const tally *self)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, HEADING " %d\n# object group federate reads writes\n", PROFILE_VERSION);
    g_autoptr(GArray) uses = sorted_uses(self);
    for (unsigned i = 0; i < uses->len; i++) {
        const use_message *use = &g_array_index(uses, use_message, i);
        g_string_append_printf(
            text, "%" G_GUINT64_FORMAT " %u %u %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT "\n",
            cell_object(use->cell), cell_group(use->cell), use->federate, use->reads, use->writes);
    }
    return g_string_free(text, false);
}

static treaty_status parse_number(char **rest, const char *what, uint64_t least, uint64_t most,
                                  guint64 *value)
{
    const char *word = strtok_r(NULL, " \t\r", rest);
    if (!word || !g_ascii_string_to_unsigned(word, 10, least, most, value, NULL))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "expected %s, a whole number from %" G_GUINT64_FORMAT
                         " to %" G_GUINT64_FORMAT,
                         what, least, most);
    return TREATY_OK;
}

static treaty_status parse_heading(char *line)
{
    char *rest = NULL;
    const char *word = strtok_r(line, " \t\r", &rest);
    if (!word || strcmp(word, HEADING) != 0)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "expected \"" HEADING " %d\"; make a profile with --write-profile",
                         PROFILE_VERSION);
    guint64 version = 0;
    TRY(parse_number(&rest, "the version", 1, UINT32_MAX, &version));
    if (version != PROFILE_VERSION)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "it has version %u, and this release reads version %d; make a new one "
                         "with --write-profile",
                         (unsigned)version, PROFILE_VERSION);
    return TREATY_OK;
}

static treaty_status parse_use(char *line, tally *uses)
{
    char *rest = g_strstrip(line);
    if (*rest == '\0' || *rest == '#')
        return TREATY_OK;
    guint64 object = 0;
    guint64 group = 0;
    guint64 federate = 0;
    guint64 reads = 0;
    guint64 writes = 0;
    TRY(parse_number(&rest, "an object's handle", 1, UINT64_MAX, &object));
    if (cell_object(object) != object)
        return error_set(TREATY_ERROR_ARGUMENT, "%" G_GUINT64_FORMAT " is no object's handle",
                         object);
    TRY(parse_number(&rest, "a group", 0, MAX_GROUPS - 1, &group));
    TRY(parse_number(&rest, "a federate's handle", 1, FIRST_OBSERVER - 1, &federate));
    TRY(parse_number(&rest, "a count of reads", 0, LARGEST_COUNT, &reads));
    TRY(parse_number(&rest, "a count of writes", 0, LARGEST_COUNT, &writes));
    if (strtok_r(NULL, " \t\r", &rest))
        return error_set(TREATY_ERROR_ARGUMENT, "expected nothing after the count of writes");
    tally_add(uses,
              &(use_message){cell_of(object, (unsigned)group), (uint16_t)federate, reads, writes});
    return TREATY_OK;
}

static treaty_status parse_lines(const char *text, tally *uses)
{
    for (size_t count = 1; count == 1 || *text; count++) {
        size_t length = strcspn(text, "\n");
        g_autofree char *line = g_strndup(text, MIN(length, LONGEST_LINE));
        treaty_status status = count == 1 ? parse_heading(line) : parse_use(line, uses);
        if (status == TREATY_OK && length > LONGEST_LINE && *line != '#')
            status = error_set(TREATY_ERROR_ARGUMENT, "it is longer than %d bytes", LONGEST_LINE);
        if (status != TREATY_OK)
            return error_set(status, "line %zu of the profile: %s", count, treaty_error_message());
        text += length + (text[length] == '\n');
    }
    return TREATY_OK;
}

/* Farm's rule. A federate is pushed the writes if it reads more often than all write. The owner is
 * the one for which being remote would cost most. */
static lesson *learn(const use_message *uses, size_t count)
{
    uint64_t all_writes = 0;
    for (size_t i = 0; i < count; i++)
        all_writes += uses[i].writes;
    lesson *made = g_malloc0(sizeof(lesson) + count * sizeof(uint16_t));
    uint64_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        if (uses[i].reads > all_writes)
            made->targets[made->target_count++] = uses[i].federate;
        uint64_t cost = uses[i].writes + MIN(uses[i].reads, all_writes);
        if (i == 0 || cost > highest) {
            highest = cost;
            made->owner = uses[i].federate;
        }
    }
    return made;
}

treaty_status profile_parse(const char *text, profile **made)
{
    tally counted = {0};
    treaty_status status = parse_lines(text, &counted);
    g_autoptr(GArray) sorted = sorted_uses(&counted);
    tally_free(&counted);
    TRY(status);
    *made = g_new0(profile, 1);
    const use_message *uses = (const use_message *)sorted->data;
    for (size_t first = 0, end = 0; first < sorted->len; first = end) {
        while (end < sorted->len && uses[end].cell == uses[first].cell)
            end++;
        idmap_set(&(*made)->lessons, uses[first].cell, learn(uses + first, end - first));
    }
    return TREATY_OK;
}

void profile_free(profile *self)
{
    if (self)
        idmap_clear(&self->lessons, g_free);
    g_free(self);
}

const lesson *profile_lesson(const profile *self, cell_key key)
{
    return self ? idmap_get(&self->lessons, key) : NULL;
}
