/* The protocol inside the tree: between CLPs, and between the root and the executive. EVENT, ASKS,
 * ROWS and ANSWERED records travel here too, as federates send and get them. */
#ifndef RTI_CLP_MESSAGES_H
#define RTI_CLP_MESSAGES_H

#include "ambassador/wire/messages.h"

enum {
    RECORD_CHANNEL = 64,
    /* On channel 0 */
    RECORD_UP,
    RECORD_DOWN,
    RECORD_ADOPT,
    RECORD_CLP_LOST,
    RECORD_OPEN,
    RECORD_CLOSE,
    RECORD_POLL,
    RECORD_POLLED,
    /* On a federation's channel */
    RECORD_SCHEMA = 80, /* The body is an encoded schema, which extends the last */
    RECORD_ADMIT,
    RECORD_REPORT,
    RECORD_WAVE,
    RECORD_RELEASE,
    RECORD_FRONTIER,
    RECORD_NOTICE, /* The body is address_fields, then news_fields */
    RECORD_SEGMENTS,
    RECORD_RESOLUTION,
    RECORD_TRANSFER,
    RECORD_PUSH,
    RECORD_DROP,
    RECORD_FORGET,
    RECORD_USE
};

/* A wave goes down to every CLP, and comes back as a report marked `done`. Links are ordered and
 * all traffic goes up and then down, so what a CLP sent before it was done has arrived wherever the
 * next wave or release arrives. */
typedef enum {
    WAVE_GATHER, /* Prompt events set out; federates start to regulate or be constrained */
    WAVE_COMMIT, /* Apply one tag's events, or the prompt ones. A release follows */
    WAVE_IDLE,   /* Those who wait for infinity are told that nothing will come */
    WAVE_FREEZE, /* Finish the queries under way, and hold new ones */
    WAVE_PLACE,  /* Move, copy and drop cells */
    WAVE_SETTLE  /* Mend summaries and the routes of waiting events. A release follows */
} wave_phase;

// clang-format off

/* The records that follow are for this federation. */
#define CHANNEL(F) F(u32, federation)
DEFINE_MESSAGE(channel, RECORD_CHANNEL, CHANNEL)

/* A request on its way to the executive, and records on their way back to a link of some CLP. An
 * UP with no record says that the link has closed. */
#define RELAY(F) F(u32, clp) F(u64, session) F(bytes, records)
DEFINE_MESSAGE(up, RECORD_UP, RELAY)
DEFINE_MESSAGE(down, RECORD_DOWN, RELAY)

#define LIMITS(F) F(u64, value_bytes) F(u64, name_bytes) F(u64, pending_bytes) \
    F(u64, backlog_bytes) F(u64, history_bytes)
DEFINE_FIELDS(limits, LIMITS)

/* Makes a session of CLP `parent` its child. `limits` are limits_fields. */
#define ADOPT(F) F(u32, clp) F(u32, parent) F(u64, session) F(bytes, limits)
DEFINE_MESSAGE(adopt, RECORD_ADOPT, ADOPT)

#define CLP_LOST(F) F(u32, clp) F(text, reason)
DEFINE_MESSAGE(clp_lost, RECORD_CLP_LOST, CLP_LOST)

/* `clps` is the size of the tree. With `profiling`, the executive wants USE records. */
#define OPEN(F) F(u32, federation) F(text, placement) F(text, routing) F(text, profile) \
    F(bytes, schema) F(u32, clps) F(flag, profiling)
DEFINE_MESSAGE(open, RECORD_OPEN, OPEN)

#define CLOSE(F) F(u32, federation)
DEFINE_MESSAGE(close, RECORD_CLOSE, CLOSE)

#define POLL(F) F(u64, id)
DEFINE_MESSAGE(poll, RECORD_POLL, POLL)

/* Each CLP answers for itself, so one that is stopped hides only its own subtree. */
#define POLLED(F) F(u64, id) F(u32, clp) F(bytes, rows)
DEFINE_MESSAGE(polled, RECORD_POLLED, POLLED)

/* A new federate. It comes before a prompt commit, as does the PEER record of one that leaves. */
#define ADMIT(F) F(u16, federate) F(text, name) F(u32, clp) F(u64, session) F(tag, now) \
    F(f64, lookahead) F(flag, regulating) F(flag, constrained) F(flag, hear_self) F(flag, created) \
    F(flag, founder) F(flag, tap) F(i64, rank)
DEFINE_MESSAGE(admit, RECORD_ADMIT, ADMIT)

/* The state of a whole subtree: see report.h. */
#define REPORT(F) F(flag, done) F(u8, flags) F(tag, bound) F(u16, holder) F(f64, second_bound) \
    F(tag, next) F(tag, want) F(tag, floor) F(u16, laggard) F(u64, seen)
DEFINE_MESSAGE(report, RECORD_REPORT, REPORT)

/* Every tag up to `frontier` may be granted. A commit makes the next epoch, applies the events of
 * `at`, and may forget what no reader at `floor` or later can see. */
#define WAVE(F) F(u8, phase) F(tag, frontier) F(tag, at) F(flag, prompt) F(tag, floor) \
    F(flag, live_readers)
DEFINE_MESSAGE(wave, RECORD_WAVE, WAVE)

#define FRONTIER(F) F(tag, frontier)
DEFINE_MESSAGE(release, RECORD_RELEASE, FRONTIER)
DEFINE_MESSAGE(frontier, RECORD_FRONTIER, FRONTIER)

/* Whom a notice is for, and the turn of the event that caused it. `listed` are federates. */
#define ADDRESS(F) F(u8, flags) F(u16, sender) F(i64, rank) F(u64, sequence) F(u64, part) \
    F(bytes, listed)
DEFINE_FIELDS(address, ADDRESS)

/* Segments that now have, or no longer have, a value behind the sender. */
#define SEGMENTS(F) F(u16, attribute) F(bytes, added) F(bytes, removed)
DEFINE_MESSAGE(segments, RECORD_SEGMENTS, SEGMENTS)

/* The size of an attribute's segments, as powers of two: a proposal going up, the rule going down. */
#define RESOLUTION(F) F(u16, attribute) F(i64, x) F(i64, y) F(i64, z)
DEFINE_MESSAGE(resolution, RECORD_RESOLUTION, RESOLUTION)

#define STORED(F) F(u16, attribute) F(u16, owner) F(u64, since) F(flag, present) F(bytes, value)
DEFINE_FIELDS(stored, STORED)

/* A cell with its history (stored_fields, oldest first), hop by hop to `destination`. Either its
 * home moves, and the sender may keep a replica, or each hop gains a replica. The loads are
 * the accesses per logical time to the cell, and to the whole CLP that it set out from. */
#define TRANSFER(F) F(fixed, cell) F(u32, destination) F(flag, moves_home) F(flag, sender_keeps) \
    F(u64, birth) F(u64, born) F(flag, settled) F(text, name) F(bytes, periods) F(f64, load) \
    F(f64, senders_load)
DEFINE_MESSAGE(transfer, RECORD_TRANSFER, TRANSFER)

/* What a commit did to a cell, for its replicas. */
#define PUSH(F) F(fixed, cell) F(flag, died) F(bytes, periods)
DEFINE_MESSAGE(push, RECORD_PUSH, PUSH)

/* The sender has dropped its replica; the cell has been collected at its home. */
#define CELL(F) F(fixed, cell)
DEFINE_MESSAGE(drop, RECORD_DROP, CELL)
DEFINE_MESSAGE(forget, RECORD_FORGET, CELL)

/* Accesses for the profile, on their way to the executive. */
#define USE(F) F(fixed, cell) F(u16, federate) F(u64, reads) F(u64, writes)
DEFINE_MESSAGE(use, RECORD_USE, USE)

// clang-format on

/* An address's flags. */
enum {
    TO_SUBSCRIBERS = 1, /* As well as the listed; each gets only what it subscribes to */
    NOT_TO_SENDER = 2,  /* Unless it hears itself */
    COMES_FIRST = 4,    /* Caused by a subscription, so before the tag's other events */
    ALONE_IN_TURN = 8   /* No other notice has this turn */
};

static inline span put_notice(buffer *out, const address_fields *address, const news_fields *news)
{
    size_t start = record_open(out, RECORD_NOTICE);
    put_address_fields(out, address);
    put_news_fields(out, news);
    return record_close(out, start);
}

#endif
