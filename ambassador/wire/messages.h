/* The protocol between a federate and the RTI. Each message is described once, for both ends.
 * What CLPs and the executive say among themselves is in rti/clp/messages.h. */
#ifndef AMBASSADOR_WIRE_MESSAGES_H
#define AMBASSADOR_WIRE_MESSAGES_H

#include "ambassador/wire/codec.h"
#include "ambassador/wire/handles.h"

enum {
    PROTOCOL_VERSION = 1,
    MAX_HELLO = 1 << 14,
    MAX_OPEN_ASKS = 64,   /* ASKS records that one federate may have unanswered */
    MAX_REQUEST = 1 << 28 /* A request before joining, with all its FOM modules */
};

enum {
    /* To the RTI, from anyone. HELLO keeps its number and first field in every version. */
    RECORD_HELLO = 1,
    RECORD_CREATE,
    RECORD_DESTROY,
    RECORD_LIST,
    RECORD_STATUS, /* No body. The reply's items are the records of status.h */
    RECORD_PLACE,
    RECORD_SEAT,
    RECORD_JOIN,
    /* To the RTI, from a federate */
    RECORD_STEP = 16, /* The body is EVENT records, which are taken whole or not at all */
    RECORD_EVENT,
    RECORD_ADVANCE,
    RECORD_TIMING,
    RECORD_ASKS,
    RECORD_ASK,
    RECORD_RESIGN,
    RECORD_ABANDON,
    /* From the RTI */
    RECORD_REPLY = 32,
    RECORD_PLACED,
    RECORD_MODULES, /* The body is module_fields: the whole FOM at first, then each extension */
    RECORD_PEER,
    RECORD_WELCOME,
    RECORD_SECTION,
    RECORD_GRANT,
    RECORD_GALT,
    RECORD_ROWS,
    RECORD_ANSWERED,
    RECORD_ENDED
};

// clang-format off

/* Opens every link. A CLP that wants a place in the tree gives the last three. */
#define HELLO(F) F(u32, version) F(flag, is_clp) F(text, name) F(text, endpoint) F(text, below)
DEFINE_MESSAGE(hello, RECORD_HELLO, HELLO)

#define MODULE(F) F(text, name) F(text, federate) F(bytes, text)
DEFINE_FIELDS(module, MODULE)

/* A transient federation is destroyed when its last federate leaves. */
#define CREATE(F) F(text, federation) F(u32, founders) F(flag, transient) \
    F(text, on_loss) F(text, placement) F(text, routing) F(bytes, modules)
DEFINE_MESSAGE(create, RECORD_CREATE, CREATE)

#define DESTROY(F) F(text, federation)
DEFINE_MESSAGE(destroy, RECORD_DESTROY, DESTROY)

/* The federates of a federation, or with no name the federations. The reply lists them. */
#define LIST(F) F(text, federation)
DEFINE_MESSAGE(list, RECORD_LIST, LIST)

#define LISTED(F) F(text, name)
DEFINE_FIELDS(listed, LISTED)

/* Which CLP should this federate attach to? */
#define PLACE(F) F(text, federation) F(text, leaf)
DEFINE_MESSAGE(place, RECORD_PLACE, PLACE)

/* With no endpoint, the CLP is in the process that was asked. */
#define PLACED(F) F(u32, clp) F(text, endpoint)
DEFINE_MESSAGE(placed, RECORD_PLACED, PLACED)

/* Hands this link to one of the process's CLPs. */
#define SEAT(F) F(u32, clp)
DEFINE_MESSAGE(seat, RECORD_SEAT, SEAT)

/* `create` is a CREATE record to use if the federation does not exist. A `late` joiner is never
 * counted as a founder. The answer is MODULES, PEER and WELCOME records, or a REPLY.
 *
 * A `tap` is an observer that gets a copy of every event, as NEWS_EVENT after the event's outcome.
 * It waits for the federation to exist. It also gets a REPLY at once, a CREATE when it is admitted,
 * an ADMIT for every newcomer, and a GRANT whenever the federation is idle. `rank` is for taps. */
#define JOIN(F) F(text, federation) F(text, name) F(f64, lookahead) F(flag, regulating) \
    F(flag, constrained) F(flag, hear_self) F(flag, observer) F(flag, late) F(flag, tap) F(i64, rank) \
    F(bytes, modules) F(bytes, create)
DEFINE_MESSAGE(join, RECORD_JOIN, JOIN)

#define REPLY(F) F(u8, status) F(text, message) F(bytes, items)
DEFINE_MESSAGE(reply, RECORD_REPLY, REPLY)

#define WELCOME(F) F(u16, federate) F(tag, now) F(flag, created) \
    F(u64, value_limit) F(u64, name_limit) F(u64, pending_limit)
DEFINE_MESSAGE(welcome, RECORD_WELCOME, WELCOME)

/* Another federate has joined, resigned or been lost: `change` is that treaty_event_kind. */
#define PEER(F) F(u16, federate) F(u8, change) F(text, name) F(text, reason)
DEFINE_MESSAGE(peer, RECORD_PEER, PEER)

/* Everything that changes a federation. A sender numbers its events with a timestamp, and apart
 * from them its `prompt` ones. `part` is for the executive, when it turns one event into several.
 * For `more`, here and in news, see series.h. */
#define EVENT(F) F(u8, op) F(flag, prompt) F(u16, sender) F(u64, sequence) F(u64, part) \
    F(tag, at) F(i64, rank) F(fixed, object) F(u16, of) F(u64, argument) F(u64, ticket) \
    F(bytes, values) F(bytes, extra) F(text, name) F(bytes, user_tag) F(rest, more)
DEFINE_MESSAGE(event, RECORD_EVENT, EVENT)

/* One write of a claim. */
#define CLAIMED(F) F(fixed, object) F(u16, attribute) F(bytes, value)
DEFINE_FIELDS(claimed, CLAIMED)

#define ADVANCE(F) F(u8, service) F(f64, time)
DEFINE_MESSAGE(advance, RECORD_ADVANCE, ADVANCE)

/* Turning regulation or constraint on is answered by a grant. */
#define TIMING(F) F(flag, regulating) F(flag, constrained) F(f64, lookahead)
DEFINE_MESSAGE(timing, RECORD_TIMING, TIMING)

/* `decided` is the latest tag whose events have all been applied. */
#define GRANT(F) F(tag, at) F(tag, decided) F(flag, idle)
DEFINE_MESSAGE(grant, RECORD_GRANT, GRANT)

#define GALT(F) F(f64, time)
DEFINE_MESSAGE(galt, RECORD_GALT, GALT)

/* What a federate hears of one tag, or of some prompt events: for each, the class that it knows the
 * object as (0 for the object's own) and news_fields. Prompt sections overtake those held
 * back for a later tag, unless either is `in_order`: news of an object must not come before its
 * discovery, nor after its removal, and its comings and goings must keep their order. */
#define SECTION(F) F(tag, at) F(flag, prompt) F(flag, in_order) F(bytes, items)
DEFINE_MESSAGE(section, RECORD_SECTION, SECTION)

/* `number` is an outcome's ticket or a region; `of` is an interaction's class. */
#define NEWS(F) F(u8, kind) F(u8, status) F(u16, sender) F(i64, rank) F(fixed, object) F(u16, of) \
    F(u64, number) F(bytes, values) F(text, name) F(bytes, user_tag) F(bytes, more)
DEFINE_FIELDS(news, NEWS)

/* ASK records. The asker's CLP fills in the federate and the epoch to read at. */
#define ASKS(F) F(u16, federate) F(u64, id) F(u64, epoch) F(bytes, asks)
DEFINE_MESSAGE(asks, RECORD_ASKS, ASKS)

/* One read or query. Each range is an attribute, then a low and a high for each of its numbers. */
#define ASK(F) F(u32, index) F(u8, kind) F(fixed, cell) F(u16, of) F(bytes, ranges) \
    F(text, pattern) F(flag, literal) F(bytes, attributes) F(u8, axis)
DEFINE_MESSAGE(ask, RECORD_ASK, ASK)

/* Part of the answer to ASKS, as answer_fields. Any number come before ANSWERED. */
#define ROWS(F) F(u16, federate) F(u64, id) F(bytes, answers)
DEFINE_MESSAGE(rows, RECORD_ROWS, ROWS)

/* `items` are row_fields, or one aggregate_fields. */
#define ANSWER(F) F(u32, index) F(bytes, items)
DEFINE_FIELDS(answer, ANSWER)

#define ROW(F) F(u64, birth) F(fixed, object) F(text, name) F(bytes, values)
DEFINE_FIELDS(row, ROW)

#define AGGREGATE(F) F(u64, count) F(f64, min) F(f64, max) F(bytes, sum)
DEFINE_FIELDS(aggregate, AGGREGATE)

/* `too_large`: the answer passed the backlog limit, and is incomplete. */
#define ANSWERED(F) F(u16, federate) F(u64, id) F(flag, too_large)
DEFINE_MESSAGE(answered, RECORD_ANSWERED, ANSWERED)

#define RESIGN(F) F(u8, action)
DEFINE_MESSAGE(resign, RECORD_RESIGN, RESIGN)

#define ABANDON(F) F(text, reason)
DEFINE_MESSAGE(abandon, RECORD_ABANDON, ABANDON)

/* The last word to a federate: TREATY_OK after it resigned, or why its membership is over. */
#define ENDED(F) F(u8, status) F(text, reason)
DEFINE_MESSAGE(ended, RECORD_ENDED, ENDED)

// clang-format on

/* An event's `op`, with the fields that it uses. `values` and guards are lists of entries. */
typedef enum {
    OP_PUBLISH = 1,   /* of, values; without values, unpublishing drops the class */
    OP_UNPUBLISH,     /* of, values */
    OP_SUBSCRIBE,     /* of, values */
    OP_UNSUBSCRIBE,   /* of, values */
    OP_REGION,        /* argument: the region; extra: an ASK record, or nothing to end it */
    OP_REGISTER,      /* object, name, values */
    OP_DELETE,        /* object */
    OP_UPDATE,        /* object: a cell; values; extra: guards */
    OP_ADJUST,        /* object: a cell; values: one amount; extra: guards */
    OP_CLAIM,         /* extra: claimed_fields */
    OP_INTERACT,      /* of, values */
    OP_PROVIDE,       /* object or of; values */
    OP_OWNERSHIP,     /* object, values; argument: the treaty_ownership_service */
    OP_HAND_OVER,     /* object; name: the receiver */
    OP_SYNC_REGISTER, /* name; extra: the federates, as numbers */
    OP_SYNC_ACHIEVE,  /* name; argument: 1 to register the point if it is new */
    OP_GALT,
    /* Made by a federate's CLP */
    OP_LEAVE,  /* argument: the treaty_resign_action; at, even if prompt: not before this tag */
    OP_DEPART, /* The membership ends */
    OP_LOST,   /* name: the reason */
    OP_TAP,    /* extra: an EVENT record; argument: its place among all that its sender sent */
    /* Made by the executive, for one cell */
    OP_CREATE, /* name, values; argument: the object's place in the order of births */
    OP_ERASE,  /* extra: federates to tell, subscribed or not */
    OP_ASSIGN, /* values: of a claim that won */
    OP_REOWN   /* values; argument: the new owner, or 0 */
} event_op;

/* A kind of news for taps: `number` and `user_tag` are OP_TAP's argument and extra. */
enum { NEWS_EVENT = 0xFF };

/* Subscriptions take effect before the other events of their tag. */
static inline bool op_comes_first(unsigned op)
{
    return op == OP_SUBSCRIBE || op == OP_UNSUBSCRIBE || op == OP_REGION;
}

typedef enum {
    ASK_READ,     /* cell, attributes; with ranges, only if it is within them */
    ASK_OWNER,    /* cell, attributes; each value in the answer is its owner, as a number */
    ASK_SELECT,   /* of, ranges, pattern, attributes */
    ASK_AGGREGATE /* The same, with at most one attribute, and axis */
} ask_kind;

#endif
