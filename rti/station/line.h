/* Inside a station: its nodes, and the lines that join them to each other and to peers. */
#ifndef RTI_STATION_LINE_H
#define RTI_STATION_LINE_H

#include "ambassador/wire/idmap.h"
#include "ambassador/wire/stream.h"
#include "rti/clp/clp.h"
#include "rti/clp/fifo.h"
#include "rti/exec/executive.h"
#include "rti/station/station.h"

/* A CLP, or with none the executive. */
typedef struct {
    clp *clp;
    bool stirred;
} node;

/* One node's end of a link. */
typedef struct line {
    outlet out; /* First, so that an outlet leads back to its line */
    station *station;
    node *node;        /* NULL until a peer has said hello */
    session *session;  /* NULL on a line to the parent, and on the executive's */
    struct line *twin; /* The other end, if that is in this station */
    peer_id peer;
    stream in;
    bool held;
    size_t unfinished; /* Its share of the station's `unfinished` */
} line;

typedef struct {
    line *to;
    buffer bytes;
} letter;

struct station {
    station_io io;
    int64_t now;
    int64_t adoption_deadline; /* Of a station with a parent */
    executive *executive;
    GPtrArray *nodes; /* CLPs by number, or the only one; the executive's node is last */
    GPtrArray *inner_lines;
    idmap peers;
    uint64_t last_session;
    GPtrArray *stirred;
    GPtrArray *urgent, *outbound; /* Lines to ship: inner ones, and those to peers */
    GPtrArray *held;
    size_t unfinished; /* Bytes of records that peers who are not members have only begun */
    size_t request_limit;
    fifo letters;
    buffer spare_buffers;
    bool announced, failed;
};

line *line_new(station *self, node *owner);
void line_free(void *gone);

/* Sends a peer's bytes in frames, or posts an inner line's to its twin. */
void line_ship(outlet *out);

/* Keeps a delivered letter's memory for the next. */
void recycle_letter(station *self, buffer bytes);

/* intake.c: bounds on what peers can make the station keep. The first follows each frame. */
void intake_review(station *self, line *from);
/* Ends the link of a peer that is no member, with TREATY_ERROR_LIMIT for its request. */
void intake_refuse(station *self, line *from, const char *what, size_t limit);
void intake_release(station *self);
void intake_forget(station *self, line *gone);

#endif
