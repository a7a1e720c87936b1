/* `treaty fom`: check, merge, show and generate code from FOM modules. */
#include "rti/cli/fom.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "rti/cli/commands.h"

typedef struct {
    gboolean strict, json, dot;
    char *output, *prefix;
} fom_options;

typedef struct {
    const char *name, *summary;
    void (*produce)(const treaty_fom *fom, const fom_options *options, GString *out);
    problem_severity least; /* Of the problems that it prints */
} fom_action;

static void produce_summary(const treaty_fom *fom, G_GNUC_UNUSED const fom_options *options,
                            GString *out)
{
    size_t classes[2] = {0};
    size_t datatypes = 0;
    for (treaty_class handle = 1; handle <= treaty_fom_class_count(fom); handle++) {
        const treaty_class_info *info = treaty_fom_class(fom, handle);
        classes[info->interaction] += info->parent != 0;
    }
    FOR_NODES (entry, fom->tree.root->entries)
        datatypes += tag_is_datatype(entry->tag) && !entry->predefined;
    g_string_printf(out, "OK: %zu object class%s, %zu interaction class%s, %zu datatype%s\n",
                    classes[0], classes[0] == 1 ? "" : "es", classes[1],
                    classes[1] == 1 ? "" : "es", datatypes, datatypes == 1 ? "" : "s");
}

static void produce_module(const treaty_fom *fom, G_GNUC_UNUSED const fom_options *options,
                           GString *out)
{
    g_autofree char *xml = NULL;
    if (treaty_fom_write(fom, &xml) == TREATY_OK)
        g_string_append(out, xml);
}

static void produce_view(const treaty_fom *fom, const fom_options *options, GString *out)
{
    g_autofree char *json = NULL;
    if (options->dot)
        fom_show_dot(fom, out);
    else if (!options->json)
        fom_show_tree(fom, out);
    else if (treaty_fom_write_json(fom, &json) == TREATY_OK)
        g_string_append(out, json);
}

static void produce_header(const treaty_fom *fom, const fom_options *options, GString *out)
{
    fom_header(fom, options->prefix ? options->prefix : "fom", out);
}

static const fom_action actions[] = {
    {"check", "Report every problem in the modules, taken together", produce_summary,
     SEVERITY_NOTE},
    {"merge", "Write the modules as one IEEE 1516-2010 module", produce_module, SEVERITY_WARNING},
    {"show", "Print the class tree", produce_view, SEVERITY_WARNING},
    {"header", "Write a C header that encodes and decodes the datatypes", produce_header,
     SEVERITY_WARNING},
};

static treaty_fom *load(const fom_action *action, bool strict, char **files, size_t count)
{
    g_autofree treaty_module *modules = g_new0(treaty_module, count);
    for (size_t i = 0; i < count; i++)
        modules[i].name = g_str_equal(files[i], "-") ? "/dev/stdin" : files[i];
    fom_report report;
    report_init(&report);
    treaty_fom *fom = fom_load(NULL, modules, count, &report);
    g_autofree char *problems = report_text(&report, action->least, strict, SIZE_MAX);
    if (*problems)
        fprintf(stderr, "%s\n", problems);
    size_t warnings = report.counts[SEVERITY_WARNING];
    size_t errors = report.counts[SEVERITY_ERROR] + (strict ? warnings : 0);
    warnings = strict ? 0 : warnings;
    if (errors + warnings > 1)
        fprintf(stderr, "%zu error%s, %zu warning%s\n", errors, errors == 1 ? "" : "s", warnings,
                warnings == 1 ? "" : "s");
    report_clear(&report);
    if (errors)
        g_clear_pointer(&fom, treaty_fom_free);
    return fom;
}

static bool write_all(FILE *stream, const GString *text)
{
    return fwrite(text->str, 1, text->len, stream) == text->len && fflush(stream) == 0;
}

static int deliver(const GString *text, const char *path)
{
    struct stat status;
    if (!path || g_str_equal(path, "-"))
        return write_all(stdout, text)
                   ? EXIT_SUCCESS
                   : cli_fail("cannot write to standard output: %s", g_strerror(errno));
    /* A file is replaced whole or not at all. A device, a pipe or a link must not be replaced. */
    if (lstat(path, &status) != 0 || S_ISREG(status.st_mode)) {
        g_autoptr(GError) error = NULL;
        return g_file_set_contents(path, text->str, (gssize)text->len, &error)
                   ? EXIT_SUCCESS
                   : cli_fail("cannot write %s: %s", path, error->message);
    }
    FILE *stream = fopen(path, "we");
    bool written = stream && write_all(stream, text);
    int cause = errno;
    if (stream)
        fclose(stream);
    return written ? EXIT_SUCCESS : cli_fail("cannot write %s: %s", path, g_strerror(cause));
}

static void parse_options(const fom_action *action, fom_options *options, int *argc, char ***argv)
{
    const GOptionEntry common[] = {
        {"strict", 0, 0, G_OPTION_ARG_NONE, &options->strict, "Treat warnings as errors"}, {0}};
    const GOptionEntry writing[] = {{"output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output,
                                     "Write to FILE instead of standard output", "FILE"},
                                    {0}};
    const GOptionEntry showing[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &options->json, "Print JSON, for tools"},
        {"dot", 0, 0, G_OPTION_ARG_NONE, &options->dot, "Print a Graphviz picture"},
        {0}};
    const GOptionEntry generating[] = {{"prefix", 0, 0, G_OPTION_ARG_STRING, &options->prefix,
                                        "Start every identifier with NAME_ (default: fom)", "NAME"},
                                       {0}};
    g_autoptr(GOptionContext) context = cli_options("FILE...", action->summary, common);
    if (action->produce != produce_summary)
        g_option_context_add_main_entries(context, writing, NULL);
    if (action->produce == produce_view)
        g_option_context_add_main_entries(context, showing, NULL);
    if (action->produce == produce_header)
        g_option_context_add_main_entries(context, generating, NULL);
    cli_parse(context, argc, argv, 1, G_MAXINT);
}

static bool is_identifier(const char *text)
{
    return g_ascii_isalpha(*text) &&
           !text[strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")];
}

static int perform(const fom_action *action, int argc, char **argv)
{
    g_autofree char *name = g_strconcat("treaty fom ", action->name, NULL);
    g_set_prgname(name);
    fom_options options = {0};
    parse_options(action, &options, &argc, &argv);
    g_autofree char *output = options.output;
    g_autofree char *prefix = options.prefix;
    if (options.json && options.dot)
        return cli_misuse("choose one of --json and --dot");
    if (prefix && !is_identifier(prefix))
        return cli_misuse("--prefix needs a letter, then letters, digits or underscores");
    treaty_fom *fom = load(action, options.strict, argv + 1, (size_t)argc - 1);
    if (!fom)
        return EXIT_FAILURE;
    g_autoptr(GString) text = g_string_new(NULL);
    action->produce(fom, &options, text);
    treaty_fom_free(fom);
    return deliver(text, output);
}

int command_fom(int argc, char **argv)
{
    g_autoptr(GString) summary = g_string_new(
        "Work with FOM modules: HLA 1.3 .fed, and 1516-2000, -2010 and -2025 XML.\n\nActions:");
    for (const fom_action *each = actions; each < actions + G_N_ELEMENTS(actions); each++) {
        if (argc > 1 && g_str_equal(argv[1], each->name))
            return perform(each, argc - 1, argv + 1);
        g_string_append_printf(summary, "\n  %-8s %s", each->name, each->summary);
    }
    g_autoptr(GOptionContext) context = cli_options("ACTION FILE...", summary->str, NULL);
    g_option_context_set_strict_posix(context, TRUE);
    cli_parse(context, &argc, &argv, 1, G_MAXINT);
    return cli_misuse("there is no action \"%s\"; use check, merge, show or header", argv[1]);
}
