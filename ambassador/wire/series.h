/* A series is one sender's consecutive updates that differ only in their objects and in the bytes
 * of their values. It travels as its first update, whose `more` holds the cell and the values of
 * each later one, and its reflections travel as one item of news with the same `more`. So most of
 * the checking, sorting, addressing and copying is done once for all of them. */
#ifndef AMBASSADOR_WIRE_SERIES_H
#define AMBASSADOR_WIRE_SERIES_H

#include "ambassador/wire/messages.h"

/* An update that needs nothing of its own but its object and values. */
static inline bool may_be_in_series(const event_message *event)
{
    return event->op == OP_UPDATE && !event->prompt && !event->ticket && !event->extra.size &&
           !event->user_tag.size;
}

/* Whether `b` is a cell of the class and group of the sound cell `a`. */
static inline bool cells_alike(cell_key a, cell_key b)
{
    return object_class(a) == object_class(b) && cell_group(a) == cell_group(b) &&
           object_registrant(b) != 0;
}

/* Whether `other` has the members and sizes of the sound list `values`. */
static inline bool values_alike(span values, span other)
{
    if (values.size != other.size)
        return false;
    reader in = reader_of(values);
    size_t at = 0;
    for (entry item; read_entry(&in, &item); at += item.value.size)
        for (; values.data + at < item.value.data; at++)
            if (values.data[at] != other.data[at])
                return false;
    return true;
}

/* The bytes of `more` for each update. */
static inline size_t series_stride(span values)
{
    return sizeof(cell_key) + values.size;
}

static inline size_t series_length(span values, span more)
{
    return more.size ? 1 + more.size / series_stride(values) : 1;
}

/* Keeps the first `length` updates, at least one. */
static inline void series_cut(event_message *series, size_t length)
{
    series->more.size = (length - 1) * series_stride(series->values);
}

static inline void put_in_series(buffer *out, cell_key key, span values)
{
    memcpy(write_fixed(buffer_extend(out, series_stride(values)), key), values.data, values.size);
}

static inline bool take_from_series(span *more, cell_key *key, span *values)
{
    size_t stride = series_stride(*values);
    if (more->size < stride)
        return false;
    *key = read_fixed(&(reader){more->data, more->data + sizeof *key});
    values->data = more->data + sizeof *key;
    *more = (span){more->data + stride, more->size - stride};
    return true;
}

/* These drop the first of a series. They are false, and change nothing, if it is the only one. */
static inline bool next_update(event_message *series)
{
    if (!take_from_series(&series->more, &series->object, &series->values))
        return false;
    series->sequence++;
    return true;
}

static inline bool next_reflection(news_fields *series)
{
    if (!take_from_series(&series->more, &series->object, &series->values))
        return false;
    series->object = cell_object(series->object);
    return true;
}

#endif
