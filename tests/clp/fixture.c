/* The fixture's verbs. */
#include "tests/clp/fixture.h"

#include <stdio.h>

tree tree_with(rig_options options)
{
    options.depth = 2;
    tree made = {rig_new(options)};
    for (unsigned i = 0; i < CLPS; i++)
        made.at[i] = rig_join(made.rig, i);
    made.number = number_type(made.at[0], 0);
    made.point = point_type(made.at[0]);
    for (unsigned i = 0; i < CLPS; i++) {
        must(treaty_publish(made.at[i], made.number.of, NULL, 0));
        must(treaty_publish(made.at[i], made.point.of, NULL, 0));
    }
    step(&made);
    sent_since(&made);
    return made;
}

tree tree_placing(const char *placement)
{
    return tree_with((rig_options){.placement = placement});
}

void tree_free(tree *self)
{
    g_free(rig_end(self->rig));
}

void step(tree *self)
{
    rig_step(self->rig);
}

traffic sent_since(tree *self)
{
    traffic before = self->mark;
    self->mark = rig_traffic(self->rig);
    return traffic_since(self->mark, before);
}

counter counter_from(tree *self, unsigned registrant)
{
    counter made = {self, add_number(self->at[registrant], self->number, 0)};
    step(self);
    return made;
}

static void catch_up(counter *self)
{
    double now = treaty_time(self->tree->at[0]);
    if (now > self->written_at)
        self->committed = self->writes;
    self->written_at = now;
}

void read_from(counter *self, unsigned reader_at, int times)
{
    catch_up(self);
    for (int i = 0; i < times; i++) {
        treaty_value value;
        must(treaty_read(self->tree->at[reader_at], self->handle, self->tree->number.attribute,
                         &value));
        ck_assert_double_eq(value.numbers[0], self->committed);
    }
}

void write_from(counter *self, unsigned writer_at)
{
    catch_up(self);
    treaty_value one = treaty_float(self->tree->number.attribute, 1);
    must(treaty_adjust(self->tree->at[writer_at], self->handle, &one, NULL));
    self->writes++;
}

const char *holders(const counter *self)
{
    static char text[4 * CLPS + 1];
    unsigned home = rig_home(self->tree->rig, self->handle);
    size_t length = 0;
    for (unsigned i = 0; i < CLPS; i++)
        if (rig_holds(self->tree->rig, i, self->handle))
            length += (size_t)snprintf(text + length, sizeof text - length,
                                       i == home ? " [%u]" : " %u", i);
    return text + 1;
}
