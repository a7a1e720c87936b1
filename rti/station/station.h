/* The nodes of one process, wired together: an executive and its in-process CLP tree, or one CLP of
 * a larger tree. A station does no I/O and reads no clock: frames go in, and frames come out. */
#ifndef RTI_STATION_STATION_H
#define RTI_STATION_STATION_H

#include <treaty/base.h>

typedef struct station station;

/* The far end of a link. The host picks the numbers and never reuses one. */
typedef uint64_t peer_id;
#define PEER_PARENT ((peer_id)0)

/* None of these may call back into the station. */
typedef struct {
    void *context;
    /* Must not block or drop. For a peer that is gone it does nothing. */
    void (*send)(void *context, peer_id peer, const uint8_t *frame, size_t size);
    /* Ends the link after what was sent, and tells the peer why. The station forgets the peer. */
    void (*close)(void *context, peer_id peer, const char *reason);
    void (*log)(void *context, const char *line);
    /* A CLP's station has its place in the tree, or the executive's tree is complete. */
    void (*ready)(void *context);
    /* The station cannot go on: its parent refused it or is lost, or the tree never completed. */
    void (*failed)(void *context, const char *reason);
    /* If not NULL, accesses are counted, and this gets the profile of each federation that ends. */
    void (*keep_profile)(void *context, const char *text);
    /* Optional. While a peer is held, its frames are to be left in its link, which slows it. */
    void (*hold)(void *context, peer_id peer, bool held);
    /* If NULL, any peer may join the tree. */
    bool (*may_be_clp)(void *context, peer_id peer);
} station_io;

/* Zero asks for the default. */
typedef struct {
    size_t value_bytes;   /* One value; 64 MiB */
    size_t name_bytes;    /* One name, label or pattern; 1024 */
    size_t pending_bytes; /* One federate's events that are not yet committed; 1 GiB */
    size_t backlog_bytes; /* What one federate has been sent and has not taken; 1 GiB */
    size_t history_bytes; /* Old write periods in one CLP; 1 GiB */
    size_t federates;     /* In one federation at once; 16384 */
    size_t request_bytes; /* All unfinished requests at this station alone; 256 MiB */
} station_limits;

typedef struct {
    bool has_parent; /* One CLP below PEER_PARENT, in place of the executive and the root */
    /* The rest of this group is for a station with a parent. */
    const char *name;     /* What federates ask for and messages show; NULL: its number */
    const char *endpoint; /* Where federates and children reach it */
    const char *below;    /* The name of the CLP to hang from, if the parent process has several */

    /* The rest is for the executive's station; CLPs learn the limits from it. */
    unsigned tree_depth;    /* Of the full binary tree held in this process */
    unsigned expected_clps; /* Federations wait until so many CLP processes have joined */
    double tree_timeout;    /* Seconds for them to do so; 0: 30 */
    double stall_seconds;   /* Log who holds time up after so long; 0: 10; negative: never */
    bool quiet;             /* Log trouble only, and not each CLP that joins */
    /* For federations whose creator does not choose; NULL: the default. */
    const char *placement, *routing, *on_loss;
    const char *profile; /* The text of an earlier run's profile, for the "learned" placement */
    station_limits limits;
} station_config;

/* All `now` are in microseconds on one clock that never goes back. They time logs, status and
 * set-up, and never change a result. */
treaty_status station_new(station **made, const station_config *config, const station_io *io,
                          int64_t now);
void station_free(station *self);

/* A frame from a peer; the first one introduces it. The station copies what it keeps. */
void station_receive(station *self, peer_id peer, const uint8_t *frame, size_t size, int64_t now);

/* The link to a peer ended, cleanly or not. `reason` reads like "its process ended". */
void station_closed(station *self, peer_id peer, const char *reason, int64_t now);

/* Does the work that the input so far allows, and sends the result. Call it after station_new and
 * after each batch of input, before waiting for more. */
void station_settle(station *self, int64_t now);

/* Call about once a second, then settle. */
void station_tick(station *self, int64_t now);

#endif
