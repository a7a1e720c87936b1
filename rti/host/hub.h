/* The listening end of many links. A hub never blocks on a peer and never drops a frame: it queues
 * for a slow peer, and evicts it at a limit. One thread uses a hub; another of the hub's own keeps
 * the links alive while that thread is busy. */
#ifndef RTI_HOST_HUB_H
#define RTI_HOST_HUB_H

#include "ambassador/link/protocol.h"
#include "rti/station/station.h"

typedef struct hub hub;

typedef struct {
    const char *listen; /* NULL: for this process only */
    const char *transport;
    const char *keys; /* NULL: none */
    bool insecure;
    double liveness_timeout; /* Seconds; 0: 30; negative: never */
    size_t backlog_bytes;    /* 0: 1 GiB */
    const char *title;       /* How peers' messages name this end; NULL: "the RTI" */
    /* Optional. It runs on either thread, and must not call the hub. */
    void (*log)(void *context, const char *line);
    void *context;
} hub_config;

/* A frame, or else the end of a peer that has sent one. It lasts until the next hub_next. */
typedef struct {
    peer_id peer;
    const uint8_t *frame;
    size_t size;
    const char *reason;
} hub_event;

treaty_status hub_new(hub **made, const hub_config *config);

/* As bound, with the real port. */
const char *hub_endpoint(const hub *self);

/* The way in for this process, which needs no network and no keys. NULL if only ZeroMQ is accepted.
 * The caller frees it. */
char *hub_inner_endpoint(const hub *self);

size_t hub_backlog_limit(const hub *self);

/* Waits until there may be events, hub_wake is called, the watched descriptor is readable, or
 * `deadline`. Gives the time. */
int64_t hub_wait(hub *self, int64_t deadline);

/* The events of the batch that hub_wait gathered. No peer can make a batch last for ever. */
bool hub_next(hub *self, hub_event *event);

/* For a peer that is gone these do nothing. After hub_close there are no events of that peer. */
void hub_send(hub *self, peer_id id, const void *frame, size_t size);
void hub_close(hub *self, peer_id id, const char *reason);

/* Whether the peer dialled with the site's own key, or needed none. */
bool hub_trusts(hub *self, peer_id id);

/* While paused, a hub takes no frames, so its peers slow down. It still sends and beats. */
void hub_pause(hub *self, bool paused);

/* The same for one peer, unless its link ends. */
void hub_hold(hub *self, peer_id id, bool held);

/* Adds one descriptor to what hub_wait waits for. */
treaty_status hub_watch(hub *self, int descriptor);

/* Whether that descriptor has been readable since the last call. */
bool hub_watched_fired(hub *self);

/* Safe from any thread and from a signal handler. */
void hub_wake(hub *self);

/* Gives peers a short while to take what is queued, and tells them why their links end. */
void hub_shut_down(hub *self, close_cause cause, const char *reason);

/* NULL is allowed. */
void hub_free(hub *self);

#endif
