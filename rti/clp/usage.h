/* How one cell has lately been used at one CLP, by the port that each access came through. */
#ifndef RTI_CLP_USAGE_H
#define RTI_CLP_USAGE_H

#include "rti/clp/store.h"

#define NO_CLP UINT32_MAX

/* The weight of the latest logical time in Farm's estimate. */
#define ESTIMATE_STEP 0.3F

/* Counts are halved once they hold more than so many accesses and span so many logical times. So a
 * busy cell soon forgets, and a quiet one still gathers evidence. */
enum { WINDOW_ACCESSES = 24, WINDOW_TIMES = 8 };

/* One of the CLPs behind a port, and how many of the port's accesses were its own. */
typedef struct {
    uint32_t clp, count;
} sample;

/* At a replica, a push counts as a write through the port toward the home. */
typedef struct {
    uint32_t reads, writes;
    sample reader;
    uint32_t last_reader;
    float estimate; /* Reads less pushes per logical time, weighted toward the latest */
} port_use;

typedef struct usage {
    uint32_t since, touched; /* When the window began, and the last access, in logical times */
    uint32_t fresh;          /* Accesses in the last such time */
    uint32_t first_reader, last_writer; /* CLPs, or NO_CLP */
    sample writer;                      /* At first, the first */
    bool listed;                        /* For review */
    port_use ports[];
} usage;

typedef struct {
    int64_t reads, writes;
} accesses;

usage *usage_new(unsigned port_slots, uint32_t now);

/* Call before counting an access. */
void usage_age(usage *self, unsigned port_slots, uint32_t now);

void usage_count_read(usage *self, const member *asker);
void usage_count_write(usage *self, const member *writer);
void usage_count_push(usage *self, unsigned port);

/* The neighbour has a replica now, and serves the reads of its side. */
void usage_forget_reads(usage *self, unsigned port);

accesses usage_through(const usage *self, port_set ports);

#endif
