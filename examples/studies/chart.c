/* Laying out the text and the SVG. */
#include "examples/studies/chart.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "examples/studies/rig.h"

enum { MARGIN = 16, LABELS = 215, PANEL = 185, VALUE_ROOM = 62, TOP = 92, ROW = 24, BAR = 15 };

static const char *const colours[] = {
    [ROW_PLAIN] = "#93b8dc", [ROW_HEADLINE] = "#1c5d99", [ROW_PUBLISHED] = "#b8b2a7"};

double *chart_add(chart *self, const char *label, row_style style)
{
    g_assert(self->row_count < MOST_ROWS);
    chart_row *row = &self->rows[self->row_count++];
    *row = (chart_row){.style = style, .values = {NAN, NAN, NAN, NAN}};
    g_strlcpy(row->label, label, sizeof row->label);
    return row->values;
}

static int column_count(const chart *self)
{
    int count = 0;
    while (count < MOST_COLUMNS && self->columns[count].title)
        count++;
    return count;
}

static void print_table(const chart *self)
{
    printf("%s\n%s\n\n%-30s", self->title, self->subtitle, "");
    for (int i = 0; i < column_count(self); i++)
        printf("  %s", self->columns[i].title);
    for (const chart_row *row = self->rows; row < self->rows + self->row_count; row++) {
        printf("\n%-30s", row->label);
        for (int i = 0; i < column_count(self); i++) {
            int width = (int)strlen(self->columns[i].title);
            if (isnan(row->values[i]))
                printf("  %*s", width, "-");
            else
                printf("  %*.*f", width, self->columns[i].decimals, row->values[i]);
        }
    }
    printf("\n\n");
}

static void draw_text(GString *svg, int x, int y, const char *attributes, const char *text)
{
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_string_append_printf(svg, "<text x='%d' y='%d'%s>%s</text>\n", x, y, attributes, escaped);
}

static void draw_panel(GString *svg, const chart *self, int index)
{
    const chart_column *column = &self->columns[index];
    int left = LABELS + index * PANEL;
    double longest = 0;
    for (size_t i = 0; i < self->row_count; i++)
        longest = fmax(longest, self->rows[i].values[index]);
    if (column->cut_at > 0)
        longest = fmin(longest, column->cut_at);
    draw_text(svg, left, TOP - 12, " font-weight='bold'", column->title);
    for (int i = 0; i < (int)self->row_count; i++) {
        double value = self->rows[i].values[index];
        if (isnan(value))
            continue;
        int top = TOP + i * ROW;
        int width = value > 0 ? (int)lround((PANEL - VALUE_ROOM) * fmin(value / longest, 1)) : 0;
        g_string_append_printf(svg, "<rect x='%d' y='%d' width='%d' height='%d' fill='%s'/>\n",
                               left, top, width, BAR, colours[self->rows[i].style]);
        if (value > longest)
            g_string_append_printf(svg,
                                   "<path d='M%d %dl-6 %d' stroke='white' stroke-width='4'/>\n",
                                   left + width - 10, top - 1, BAR + 2);
        g_autofree char *figure = g_strdup_printf("%.*f", column->decimals, value);
        draw_text(svg, left + width + 5, top + BAR - 3, "", figure);
    }
    g_string_append_printf(svg, "<path d='M%d %dv%d' stroke='#888'/>\n", left, TOP - 4,
                           (int)self->row_count * ROW);
}

static void draw(const chart *self, const char *path)
{
    g_autoptr(GString) svg = g_string_new(NULL);
    int width = LABELS + column_count(self) * PANEL + MARGIN;
    int height = TOP + (int)self->row_count * ROW + MARGIN;
    g_string_printf(svg,
                    "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                    "viewBox='0 0 %d %d' font-family='sans-serif' font-size='12' fill='#222'>\n"
                    "<rect width='100%%' height='100%%' fill='white'/>\n",
                    width, height, width, height);
    draw_text(svg, MARGIN, 28, " font-size='16' font-weight='bold'", self->title);
    draw_text(svg, MARGIN, 48, " fill='#555'", self->subtitle);
    for (int i = 0; i < (int)self->row_count; i++)
        draw_text(svg, LABELS - 8, TOP + i * ROW + BAR - 3,
                  self->rows[i].style == ROW_HEADLINE ? " text-anchor='end' font-weight='bold'"
                                                      : " text-anchor='end'",
                  self->rows[i].label);
    for (int i = 0; i < column_count(self); i++)
        draw_panel(svg, self, i);
    g_string_append(svg, "</svg>\n");
    /* In place, since the path may be a device. */
    FILE *file = fopen(path, "we");
    if (!file)
        give_up("cannot write the chart to %s: %s", path, g_strerror(errno));
    bool written = fputs(svg->str, file) >= 0;
    if (fclose(file) != 0 || !written)
        give_up("cannot write the chart to %s: %s", path, g_strerror(errno));
    printf("The chart is in %s\n", path);
}

void chart_show(const chart *self, const char *path)
{
    print_table(self);
    if (path)
        draw(self, path);
}
