/* Drawing an object model, and writing each founder's part of it as a module. */
#include "tests/harness/plan.h"

#include <math.h>

/* A class is named C and its number, and a member m and its number. A draft is a plan under
 * numbers of our own; the FOM reader then says which handles they get. */

static const char DATATYPES[] =
    "<dataTypes><arrayDataTypes><arrayData><name>Triple</name><dataType>HLAfloat64LE</dataType>"
    "<cardinality>3</cardinality><encoding>HLAfixedArray</encoding></arrayData></arrayDataTypes>"
    "<fixedRecordDataTypes><fixedRecordData><name>Pair</name><encoding>HLAfixedRecord</encoding>"
    "<field><name>x</name><dataType>HLAinteger32BE</dataType></field>"
    "<field><name>y</name><dataType>HLAinteger32BE</dataType></field>"
    "</fixedRecordData></fixedRecordDataTypes></dataTypes>";

static planned_member draw_member(GRand *dice, treaty_class in, bool parameter)
{
    planned_member drawn = {.declared_in = in, .min = -INFINITY, .max = INFINITY};
    drawn.type = roll(dice, TYPE_BYTES + 1);
    if (parameter)
        return drawn;
    drawn.group = ONE_OF(dice, int, 0, 0, 0, 0, 1, 2);
    drawn.kind = ONE_OF(dice, treaty_kind, TREATY_OWNED, TREATY_OWNED, TREATY_OWNED,
                        TREATY_VIEWABLE, TREATY_STATIC, TREATY_EXCLUSIVE, TREATY_EXCLUSIVE,
                        TREATY_CUMULATIVE, TREATY_CUMULATIVE);
    if (drawn.kind == TREATY_CUMULATIVE) {
        drawn.type = roll(dice, TYPE_FLOAT + 1);
        drawn.min = ONE_OF(dice, double, -INFINITY, 0, -2);
        drawn.max = ONE_OF(dice, double, INFINITY, 9);
    }
    return drawn;
}

/* Returns the last class. */
static treaty_class draw_classes(plan *draft, GRand *dice)
{
    treaty_class object_classes = 1 + roll(dice, 4);
    treaty_class last = object_classes + 1 + roll(dice, 3);
    treaty_member next = 1;
    for (treaty_class c = 1; c <= last; c++) {
        planned_class *drawn = &draft->classes[c];
        drawn->interaction = c > object_classes;
        int first = drawn->interaction ? (int)object_classes + 1 : 1;
        if ((int)c > first && !one_in(dice, 3))
            drawn->parent = first + roll(dice, (int)c - first);
        drawn->members = draft->classes[drawn->parent].members;
        int own = roll(dice, 3) + (drawn->interaction || drawn->parent ? 0 : 3);
        for (; own > 0; own--, next++) {
            draft->members[next] = draw_member(dice, c, drawn->interaction);
            drawn->members |= ONLY(next);
        }
    }
    return last;
}

static void write_member(GString *xml, const plan *draft, treaty_member m)
{
    static const char *const kinds[] = {"owned", "viewable", "static", "exclusive", "cumulative"};
    static const char *const types[] = {"HLAinteger16LE", "HLAinteger64BE", "HLAfloat64BE",
                                        "Pair",           "Triple",         "HLAopaqueData"};
    const planned_member *member = &draft->members[m];
    bool parameter = draft->classes[member->declared_in].interaction;
    g_string_append(xml, parameter ? "<parameter" : "<attribute");
    if (member->kind != TREATY_OWNED)
        g_string_append_printf(xml, " treaty:kind='%s'", kinds[member->kind]);
    if (member->group)
        g_string_append_printf(xml, " treaty:group='g%d'", member->group);
    if (isfinite(member->min))
        g_string_append_printf(xml, " treaty:min='%d'", (int)member->min);
    if (isfinite(member->max))
        g_string_append_printf(xml, " treaty:max='%d'", (int)member->max);
    g_string_append_printf(xml, "><name>m%u</name><dataType>%s</dataType>", m, types[member->type]);
    g_string_append(xml, parameter ? "</parameter>\n" : "<order>TimeStamp</order></attribute>\n");
}

/* Writes the subclasses of `parent` that are, or lead to, one of the `wanted` classes. */
static void write_classes(GString *xml, const plan *draft, treaty_class parent, bool interactions,
                          uint32_t wanted)
{
    const char *element = interactions ? "interactionClass" : "objectClass";
    for (treaty_class c = 1; c < MAX_CLASSES; c++) {
        bool needed = false;
        for (treaty_class sub = c; sub < MAX_CLASSES; sub++)
            needed |= (wanted >> sub & 1) && plan_is_a(draft, sub, c);
        if (!needed || draft->classes[c].parent != parent ||
            draft->classes[c].interaction != interactions)
            continue;
        g_string_append_printf(xml, "<%s><name>C%u</name>%s\n", element, c,
                               interactions ? "<order>TimeStamp</order>" : "");
        EACH_MEMBER (m, draft->classes[c].members & ~draft->classes[parent].members)
            write_member(xml, draft, m);
        write_classes(xml, draft, c, interactions, wanted);
        g_string_append_printf(xml, "</%s>\n", element);
    }
}

static char *write_module(const plan *draft, uint32_t wanted)
{
    GString *xml = g_string_new("<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'"
                                " xmlns:treaty='urn:treaty:fom:1'>\n"
                                "<objects><objectClass><name>HLAobjectRoot</name>\n");
    write_classes(xml, draft, 0, false, wanted);
    g_string_append(xml, "</objectClass></objects>\n"
                         "<interactions><interactionClass><name>HLAinteractionRoot</name>\n");
    write_classes(xml, draft, 0, true, wanted);
    g_string_append_printf(xml, "</interactionClass></interactions>\n%s</objectModel>", DATATYPES);
    return g_string_free(xml, FALSE);
}

static void number_by_handle(plan *self, const plan *draft, treaty_class last)
{
    g_autofree char *whole = write_module(draft, (2U << last) - 2);
    treaty_fom *fom = NULL;
    if (treaty_fom_load(&fom, NULL, &(treaty_module){.name = "plan", .text = whole}, 1))
        g_error("%s", treaty_error_message());
    g_assert(treaty_fom_class_count(fom) < MAX_CLASSES && treaty_fom_member_count(fom) < PRIVILEGE);
    treaty_class handles[MAX_CLASSES] = {0};
    for (treaty_class c = 1; c <= last; c++) {
        char name[16];
        g_snprintf(name, sizeof name, "C%u", c);
        handles[c] = draft->classes[c].interaction ? treaty_fom_find_interaction_class(fom, name)
                                                   : treaty_fom_find_object_class(fom, name);
        planned_class *final = &self->classes[handles[c]];
        *final = (planned_class){.parent = handles[draft->classes[c].parent],
                                 .used = true,
                                 .interaction = draft->classes[c].interaction};
        EACH_MEMBER (m, draft->classes[c].members) {
            g_snprintf(name, sizeof name, "m%u", m);
            treaty_member handle = treaty_fom_find_member(fom, handles[c], name);
            self->members[handle] = draft->members[m];
            self->members[handle].declared_in = handles[draft->members[m].declared_in];
            final->members |= ONLY(handle);
        }
    }
    treaty_fom_free(fom);
}

void plan_draw(plan *self, GRand *dice)
{
    plan draft = {0};
    treaty_class last = draw_classes(&draft, dice);
    *self = (plan){.founders = 1 + roll(dice, MAX_FOUNDERS)};
    self->long_lived = one_in(dice, 16);
    number_by_handle(self, &draft, last);

    uint32_t brought[MAX_FOUNDERS + 1] = {0};
    for (treaty_class c = 1; c <= last; c++)
        brought[1 + roll(dice, (int)self->founders)] |= 1U << c;
    EACH_FOUNDER (f, self) {
        planned_founder *founder = &self->founder[f];
        g_snprintf(founder->name, sizeof founder->name, "f%u", f);
        founder->module = write_module(&draft, brought[f]);
        founder->rank = roll(dice, 3) - 1;
        founder->lookahead = ONE_OF(dice, double, 0, 0, 0, 0.5, 1, 3);
        founder->hear_self = one_in(dice, 3);
    }
}

void plan_clear(plan *self)
{
    EACH_FOUNDER (f, self)
        g_free(self->founder[f].module);
}

bool plan_is_a(const plan *self, treaty_class sub, treaty_class super)
{
    while (sub && sub != super)
        sub = self->classes[sub].parent;
    return sub != 0;
}

member_set plan_of_kind(const plan *self, treaty_class of, treaty_kind kind)
{
    member_set found = 0;
    EACH_MEMBER (m, self->classes[of].members)
        found |= self->members[m].kind == kind ? ONLY(m) : 0;
    return found;
}

member_set plan_in_group(const plan *self, treaty_class of, int group)
{
    member_set found = 0;
    EACH_MEMBER (m, self->classes[of].members)
        found |= self->members[m].group == group ? ONLY(m) : 0;
    return found;
}

int plan_groups(const plan *self, treaty_class of, member_set groups[MAX_GROUPS])
{
    int count = 1;
    member_set placed = groups[0] = plan_in_group(self, of, 0);
    EACH_MEMBER (m, self->classes[of].members & ~placed) {
        groups[count] = plan_in_group(self, of, self->members[m].group);
        placed |= groups[count++];
    }
    return count;
}

int plan_dimensions(const plan *self, treaty_member member)
{
    static const int dimensions[] = {1, 1, 1, 2, 3, 0};
    return dimensions[self->members[member].type];
}
