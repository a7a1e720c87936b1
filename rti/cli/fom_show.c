/* `treaty fom show`: the class tree as text and as a Graphviz picture. */
#include "rti/cli/fom.h"

/* Graphviz refuses a label that runs for 16 KiB without a tag. */
enum { LONGEST_LINE_IN_PICTURE = 200 };

/* Such as "depth: HLAinteger32BE, cumulative, min 0". The caller frees it. */
static char *describe_member(const model_member *member)
{
    const treaty_member_info *info = &member->info;
    const char *datatype = node_value(member->definition, TAG_DATATYPE);
    GString *text = g_string_new(info->name);
    g_string_append(text, ": ");
    if (datatype && !g_str_equal(datatype, "NA"))
        g_string_append_printf(text, "%s%s", datatype,
                               treaty_datatype_describe(info->datatype)->opaque_reason ? " (opaque)"
                                                                                       : "");
    else
        g_string_append(text, "opaque");
    if (info->kind != TREATY_OWNED)
        g_string_append_printf(text, ", %s", tag_keywords(TAG_KIND)[info->kind]);
    if (info->min)
        g_string_append_printf(text, ", min %s", info->min);
    if (info->max)
        g_string_append_printf(text, ", max %s", info->max);
    if (*info->group)
        g_string_append_printf(text, ", group %s", info->group);
    if (info->receive_order)
        g_string_append(text, ", receive order");
    return g_string_free(text, FALSE);
}

static void append_line(GString *out, int depth, const char *bullet, const char *text)
{
    g_string_append_printf(out, "%*s%s", 2 * depth, "", bullet);
    text_append_printable(out, text, SIZE_MAX);
    g_string_append_c(out, '\n');
}

static void show_class(const treaty_fom *fom, const node *class, int depth, GString *out)
{
    bool receive_order = class_at(fom, class->number)->info.receive_order;
    g_autofree char *title = g_strconcat(class->text, receive_order ? ", receive order" : "", NULL);
    append_line(out, depth, "", title);
    FOR_NODES (entry, class->entries) {
        if (tag_is_class(entry->tag)) {
            show_class(fom, entry, depth + 1, out);
        } else {
            g_autofree char *text = describe_member(member_at(fom, entry->number));
            append_line(out, depth + 1, "- ", text);
        }
    }
}

void fom_show_tree(const treaty_fom *fom, GString *out)
{
    FOR_NODES (root, fom->tree.root->entries)
        if (tag_is_class(root->tag))
            show_class(fom, root, 0, out);
}

static void append_to_label(GString *label, const char *text)
{
    g_autoptr(GString) line = g_string_new(NULL);
    text_append_printable(line, text, LONGEST_LINE_IN_PICTURE);
    /* Graphviz expands backslashes even in HTML-like labels. */
    g_string_replace(line, "\\", "\\\\", 0);
    text_append_xml(label, line->str, true);
}

void fom_show_dot(const treaty_fom *fom, GString *out)
{
    g_string_append(out, "digraph fom {\n  rankdir=LR\n  node [shape=box fontname=Helvetica]\n"
                         "  edge [dir=back arrowtail=empty]\n");
    for (treaty_class handle = 1; handle <= treaty_fom_class_count(fom); handle++) {
        const model_class *class = class_at(fom, handle);
        g_autoptr(GString) label = g_string_new("<b>");
        append_to_label(label, class->definition->text);
        g_string_append(label, "</b><br/>");
        FOR_NODES (entry, class->definition->entries) {
            if (!tag_is_member(entry->tag))
                continue;
            g_autofree char *text = describe_member(member_at(fom, entry->number));
            append_to_label(label, text);
            g_string_append(label, "<br align=\"left\"/>");
        }
        g_string_append_printf(out, "  c%u [label=<%s>%s]\n", handle, label->str,
                               class->info.interaction ? " style=rounded" : "");
        if (class->info.parent)
            g_string_append_printf(out, "  c%u -> c%u\n", class->info.parent, handle);
    }
    g_string_append(out, "}\n");
}
