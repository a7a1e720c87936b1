/* Frames through a ring of bytes, from one writer to one reader that need not trust each other.
 * Neither waits: the callers decide how to sleep and how to wake the other. */
#ifndef AMBASSADOR_LINK_RING_H
#define AMBASSADOR_LINK_RING_H

#include <stdalign.h>
#include <stdatomic.h>
#include <treaty/base.h>

enum { RING_BYTES = 1 << 17, CACHE_LINE = 64 };

/* The shared part; all zeros is an empty ring. Positions count bytes, and wrap at 2^32. */
typedef struct {
    alignas(CACHE_LINE) _Atomic uint32_t written;
    alignas(CACHE_LINE) _Atomic uint32_t read;
    _Atomic uint32_t room_wanted;
    alignas(CACHE_LINE) uint8_t bytes[RING_BYTES];
} ring;

/* Each end keeps its own position privately, and only ever publishes it. */
typedef struct {
    ring *shared;
    uint32_t position;
    uint32_t room;   /* At least this much is free */
    size_t progress; /* Into the length and bytes of a frame that did not fit */
} ring_writer;

typedef struct {
    ring *shared;
    uint32_t position;
    uint8_t *frame; /* The private copy; the owner frees it with g_free */
    size_t capacity, size, progress;
} ring_reader;

typedef enum {
    RING_DONE,
    RING_AGAIN,  /* Full, or empty. Part of the frame may have passed: see `position` */
    RING_CORRUPT /* The other end published an impossible position or length */
} ring_result;

/* After RING_AGAIN, the next call must offer the same frame. */
ring_result ring_write(ring_writer *self, const void *data, size_t size);

/* The frame is a private copy, which lasts until the next call. */
ring_result ring_read(ring_reader *self, const uint8_t **data, size_t *size);

bool ring_has_bytes(const ring_reader *self);

/* Whether the writer found the ring full and must be told that it no longer is. Ask after any
 * ring_read that moved the position. */
bool ring_owes_room(ring_reader *self);

#endif
