/* The memory that two ends on one host share, and the local socket that goes with it.
 *
 * The memory has no name and the socket, the "door", is in the abstract namespace, so both vanish
 * with their processes. The door tells each end who the other is and hands over the memory; after
 * that it rings a sleeping end awake, and hangs up when a process dies. */
#ifndef AMBASSADOR_LINK_SEGMENT_H
#define AMBASSADOR_LINK_SEGMENT_H

#include <sys/socket.h>
#include <sys/un.h>

#include "ambassador/link/protocol.h"
#include "ambassador/link/ring.h"

enum { BOARD_SLOTS = 1 << 16, BOARD_WORD_BITS = 64 };

/* One per host. A dialler sets its bit when it has news, so the host never scans the rings. */
typedef struct {
    alignas(CACHE_LINE) _Atomic uint32_t host_asleep;
    _Atomic uint32_t diallers;
    alignas(CACHE_LINE) _Atomic uint64_t news[BOARD_SLOTS / BOARD_WORD_BITS];
} link_board;

/* One per link. */
typedef struct {
    _Atomic uint32_t dialler_asleep;
    _Atomic uint32_t dialler_beats, host_beats;
    _Atomic uint32_t dialler_closed, host_closed;
    uint32_t slot;  /* On the board */
    uint32_t cause; /* A close_cause; it and the reason are written before host_closed */
    char reason[LINK_REASON_BYTES];
    ring to_host, to_dialler;
} link_segment;

/* What a dialler says at the door. The answer is the link_terms with the descriptors of the board
 * and the segment, or else a refusal in words. */
typedef struct {
    uint32_t version;
    uint8_t ticket[LINK_TICKET_BYTES];
} door_request;

enum { DOOR_DESCRIPTORS = 2 };

socklen_t door_address(const char *door, struct sockaddr_un *address);

/* The process at the other end, or -1 if it belongs to another user. 0 if it is hidden from us. */
pid_t door_owner(int socket);

/* Wakes the other end if it has said that it sleeps. Never blocks. */
void door_ring(int socket, _Atomic uint32_t *asleep);

/* Swallows rings. False if the other end has hung up. */
bool door_drain(int socket);

/* A forked child keeps its parent's door open, so a silent end's process is looked at as well. */
bool process_has_ended(pid_t process);

/* Makes zeroed memory that can never shrink under a reader. Gives NULL and sets errno on failure,
 * and otherwise a descriptor to pass on. */
void *shared_memory_new(size_t size, int *descriptor);

/* NULL unless the descriptor is such memory, of that size. */
void *shared_memory_map(int descriptor, size_t size);

#endif
