/* The inside of a hub: its peers, and the two listeners that bring them. Everything here runs
 * under the hub's lock, on either of its threads. */
#ifndef RTI_HOST_PEER_H
#define RTI_HOST_PEER_H

#include <glib.h>
#include <pthread.h>
#include <stdatomic.h>

#include "ambassador/link/frame_queue.h"
#include "ambassador/link/patience.h"
#include "ambassador/link/pulse.h"
#include "rti/host/hub.h"

typedef struct peer peer;
typedef struct router router;
typedef struct door door;

/* None of them blocks. */
typedef struct {
    /* After false, the next call offers the same frame. */
    bool (*put)(peer *self, const void *data, size_t size);
    bool (*take)(peer *self, const uint8_t **data, size_t *size);
    /* Gives a sign of life, and says whether the peer gave one since the last call. */
    bool (*beat)(peer *self);
    void (*farewell)(peer *self, close_cause cause, const char *reason);
    void (*free)(peer *self);
} peer_methods;

typedef enum {
    PEER_OPEN,
    PEER_CLOSING, /* The hub's user closed it; it is told why once it has taken its backlog */
    PEER_LEFT,    /* It ended; its last frames are still to be handed over */
    PEER_DROPPED, /* The hub ended it; nothing more is taken from it */
} peer_state;

struct peer {
    const peer_methods *methods;
    hub *owner;
    peer_id id; /* A serial number above its slot */
    peer_state state;
    bool introduced; /* The hub's user knows of it, and so must hear of its end */
    bool trusted;    /* See hub_trusts */
    bool ready, held;
    GList ready_node;
    unsigned silent_beats;
    bool ignored; /* It is closing, and has sent a frame since the last beat */
    unsigned ignored_beats;
    frame_queue backlog;
    close_cause cause;
    char *reason;
};

/* What an epoll event stands for. Any other value is the id of a peer at the door. */
enum {
    SOURCE_WAKE = 1,
    SOURCE_WATCHED,
    SOURCE_ROUTER,
    SOURCE_MONITOR,
    SOURCE_ZAP,
    SOURCE_DOOR,
};

struct hub {
    pthread_mutex_t lock;
    link_terms terms;
    uint8_t trusted_ticket[LINK_TICKET_BYTES]; /* Replaces that of `terms` for trusted peers */
    size_t backlog_bytes;
    void (*log)(void *context, const char *line);
    void *context;
    char *endpoint;
    router *network; /* NULL if the hub is for this process only */
    door *local;     /* NULL if it offers no shared memory */

    GPtrArray *slots; /* Peers, or NULL */
    GArray *free_slots;
    uint64_t serial;
    GQueue ready;     /* Peers with input, or with an end to report */
    size_t batch;     /* How many of those hub_next has yet to finish */
    size_t allowance; /* What the first of them may still hand over */
    char *last_reason;

    int epoll, wake, watched;
    bool watched_fired, woken, paused, shutting_down;
    _Atomic int64_t polled_at;
    int64_t next_beat;
    patience waiter;
    pulse *deputy;
};

/* Gives false if there is no slot left. */
bool peer_add(hub *owner, peer *self, const peer_methods *methods);
peer *peer_find(const hub *owner, peer_id id);
uint32_t peer_slot(const peer *self);
void peer_remove(peer *self);

/* The peer has input, or room for its backlog. */
void peer_has_news(peer *self);

void peer_flush(peer *self);

/* Reasons read like "its process ended". */
void peer_left(peer *self, const char *reason);
void peer_drop(peer *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
void peer_close(peer *self, close_cause cause, const char *reason);

/* Beats for every peer, and drops those that have been silent for too long. */
void peers_beat(hub *owner);

treaty_status hub_listen_to(hub *self, int descriptor, uint64_t source);
void hub_log(hub *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The ZeroMQ listener. router_open sets the hub's endpoint. */
treaty_status router_open(hub *owner, const hub_config *config);
void router_event(router *self, uint64_t source, int64_t now);
/* Reads the socket if it may have news. Gives the time by which it must be called again. */
int64_t router_serve(router *self, int64_t now);
bool router_has_peers(const router *self);
void router_close(router *self);

/* The shared-memory listener. door_open fills in the hub's terms. */
treaty_status door_open(hub *owner);
void door_event(door *self, uint64_t source);
/* Finds the peers with news. */
void door_serve(door *self);
void door_set_asleep(door *self, bool asleep);
void door_close(door *self);

#endif
