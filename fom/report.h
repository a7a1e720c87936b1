/* The problems found in a set of modules, printed as a compiler would. */
#ifndef FOM_REPORT_H
#define FOM_REPORT_H

#include "fom/text.h"
#include "fom/tree.h"

typedef enum {
    SEVERITY_NOTE,    /* Legal, but worth knowing */
    SEVERITY_WARNING, /* Doubtful, but it can run */
    SEVERITY_ERROR,   /* Contradictory or unreadable */
    SEVERITY_COUNT
} problem_severity;

typedef struct {
    GArray *problems;
    arena memory;
    size_t counts[SEVERITY_COUNT];
    size_t comparisons; /* Spent on near misses */
    bool past_limit;    /* An error is about a stated limit */
    bool incomplete;    /* A module was unreadable, so what is undefined may be defined there */
} fom_report;

void report_init(fom_report *report);
void report_clear(fom_report *report);

void report_add(fom_report *report, problem_severity severity, place at, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
#define report_error(report, ...) report_add(report, SEVERITY_ERROR, __VA_ARGS__)
#define report_warning(report, ...) report_add(report, SEVERITY_WARNING, __VA_ARGS__)
#define report_limit(report, ...) ((report)->past_limit = true, report_error(report, __VA_ARGS__))

/* Adds "SUBJECT `ours` here, but `theirs` at FILE:LINE", naming both federates. */
void report_conflict(fom_report *report, problem_severity severity, const node *subject, place here,
                     const char *ours, place there, const char *theirs);

/* Pieces of messages, which last as long as the report. */
#define report_printf(report, ...) arena_printf(&(report)->memory, __VA_ARGS__)
const char *report_subject(fom_report *report, const node *entry);
const char *report_hint(fom_report *report, const near_miss *search);
/* Offers the names of the entries with tags from `first` to `last`. It stops doing so once that
 * has taken long, which keeps the time linear when a file has many mistakes. */
void report_offer_entries(fom_report *report, near_miss *search, const node *parent, node_tag first,
                          node_tag last);

/* One line per problem of at least that severity, by file and line, and at most `most` of them.
 * `strict` calls warnings errors. The caller frees it. */
char *report_text(fom_report *report, problem_severity least, bool strict, size_t most);

#endif
