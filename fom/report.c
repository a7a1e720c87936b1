/* Collecting, ordering and printing problems. */
#include "fom/report.h"

#include <string.h>

#include "fom/order.h"

enum { MAX_PROBLEMS = 100000, MAX_COMPARISONS = 200000, LONGEST_MESSAGE = 1500 };

typedef struct {
    problem_severity severity;
    const char *file;
    uint32_t line;
    const char *text;
} problem;

void report_init(fom_report *report)
{
    *report = (fom_report){.problems = g_array_new(FALSE, FALSE, sizeof(problem))};
}

void report_clear(fom_report *report)
{
    g_array_unref(report->problems);
    arena_clear(&report->memory);
}

/* Messages quote the user's text, which must neither start a line nor steer a terminal. */
static const char *one_line(fom_report *report, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, (gssize)strnlen(text, LONGEST_MESSAGE));
    g_autoptr(GString) line = g_string_new(NULL);
    text_append_printable(line, valid, SIZE_MAX);
    return arena_copy(&report->memory, line->str);
}

static void add(fom_report *report, problem_severity severity, place at, const char *text)
{
    if (report->counts[severity]++ >= MAX_PROBLEMS)
        return;
    problem found = {severity, one_line(report, at.module->name), at.line, one_line(report, text)};
    g_array_append_val(report->problems, found);
}

static const char *brought_by(fom_report *report, place at)
{
    const char *federate = at.module->federate;
    return federate ? report_printf(report, " (federate \"%s\")", federate) : "";
}

static const char *name_place(fom_report *report, place at)
{
    if (!at.line)
        return at.module->name;
    return report_printf(report, "%s:%u%s", at.module->name, at.line, brought_by(report, at));
}

void report_add(fom_report *report, problem_severity severity, place at, const char *format, ...)
{
    g_autoptr(GString) text = g_string_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
    add(report, severity, at, g_string_append(text, brought_by(report, at))->str);
}

void report_conflict(fom_report *report, problem_severity severity, const node *subject, place here,
                     const char *ours, place there, const char *theirs)
{
    g_autofree char *text = g_strdup_printf(
        "%s %s here%s, but %s %s %s", report_subject(report, subject), ours,
        brought_by(report, here), theirs, there.line ? "at" : "in", name_place(report, there));
    add(report, severity, here, text);
}

const char *report_subject(fom_report *report, const node *entry)
{
    g_autofree char *subject = node_describe(entry);
    return arena_copy(&report->memory, subject);
}

const char *report_hint(fom_report *report, const near_miss *search)
{
    g_autofree char *hint = near_miss_hint(search);
    return arena_copy(&report->memory, hint);
}

void report_offer_entries(fom_report *report, near_miss *search, const node *parent, node_tag first,
                          node_tag last)
{
    if (report->comparisons > MAX_COMPARISONS)
        return;
    FOR_NODES (entry, parent->entries) {
        report->comparisons++;
        if (entry->tag >= first && entry->tag <= last)
            near_miss_offer(search, entry->text);
    }
}

static int compare_problems(gconstpointer left, gconstpointer right)
{
    const problem *a = left;
    const problem *b = right;
    int by_file = strcmp(a->file, b->file);
    if (by_file)
        return by_file;
    return a->line != b->line ? COMPARE(a->line, b->line) : strcmp(a->text, b->text);
}

char *report_text(fom_report *report, problem_severity least, bool strict, size_t most)
{
    const char *const labels[] = {"note", strict ? "error" : "warning", "error"};
    size_t left = 0;
    for (problem_severity severity = least; severity < SEVERITY_COUNT; severity++)
        left += report->counts[severity];
    g_array_sort(report->problems, compare_problems);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < report->problems->len && most; i++) {
        const problem *each = &g_array_index(report->problems, problem, i);
        if (each->severity < least)
            continue;
        g_string_append(text, each->file);
        if (each->line)
            g_string_append_printf(text, ":%u", each->line);
        g_string_append_printf(text, ": %s: %s\n", labels[each->severity], each->text);
        most--;
        left--;
    }
    if (left)
        g_string_append_printf(text, "and %zu more\n", left);
    return g_strchomp(g_string_free(text, FALSE));
}
