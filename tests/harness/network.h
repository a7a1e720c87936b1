/* A simulated network. It runs real stations and real ambassadors on one thread, and a seed decides
 * what moves next. Each link keeps its order; nothing else is promised. */
#ifndef TESTS_HARNESS_NETWORK_H
#define TESTS_HARNESS_NETWORK_H

#include "ambassador/link/link.h"
#include "rti/station/station.h"

/* The endpoint of the executive's station, which is number 0. */
#define NETWORK_RTI "simulated:0"

typedef struct network network;

/* The executive's station starts at once, so its strings need not outlast the call. */
network *network_new(uint32_t seed, const station_config *executive);
void network_free(network *self);

/* Adds a CLP with a station of its own below station `parent`, and returns its number. */
unsigned network_add_clp(network *self, unsigned parent, const char *name, const char *below);

/* Adds a process, which may join federations through network_dialer. A wait of its with a finite
 * deadline times out when nothing else can move. */
void network_add_process(network *self, void (*body)(void *argument), void *argument);
link_dialer *network_dialer(network *self);

/* Runs until every process has returned. The result is NULL, or the first trouble: a deadlock, a
 * failed station, or what network_stop was told. It lasts as long as the network. */
const char *network_run(network *self);

/* For a process: lets others move, as a computation of unknown length would. */
void network_pause(network *self);

/* For a process: breaks every link, so that the run ends. */
void network_stop(network *self, const char *trouble);

/* Breaks the promise on purpose: after so many more frames, one link stops delivering. */
void network_jam(network *self, unsigned frames);

/* A digest of every move and frame size so far. Equal digests mean equal runs. */
uint64_t network_history(const network *self);

#endif
