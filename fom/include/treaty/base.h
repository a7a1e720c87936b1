/* What every Treaty header shares: status codes, error messages and structs that can grow. */
#ifndef TREATY_BASE_H
#define TREATY_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TREATY_API __attribute__((visibility("default")))

/* A pointer to an option struct with its `size` set, and zero in every field that is not named:
 * TREATY_SIZED(treaty_join_options, .fom = "walker.xml"). Zero always asks for the default. In C++,
 * zero the struct and set `size` yourself.
 *
 * Structs that go in arrays, such as treaty_value, have no size and will never change. */
#define TREATY_SIZED(type, ...) (&(type){.size = sizeof(type), __VA_ARGS__})

/* The result of every call that can fail. Later releases may add codes. */
typedef enum treaty_status {
    TREATY_OK = 0,
    TREATY_IDLE = 1,               /* Not a failure: all wait for infinity and nothing is pending */
    TREATY_ERROR_ARGUMENT = 2,     /* NULL, NaN, an inverted range, an option that makes no sense */
    TREATY_ERROR_NOT_FOUND = 3,    /* No such federation, federate, class, member or object */
    TREATY_ERROR_EXISTS = 4,       /* The name is in use */
    TREATY_ERROR_FOM = 5,          /* A module is unreadable or contradicts another */
    TREATY_ERROR_TYPE = 6,         /* A value does not fit its datatype */
    TREATY_ERROR_TIME = 7,         /* A timestamp in the past or inside the lookahead */
    TREATY_ERROR_NOT_ALLOWED = 8,  /* Not published, not owned, or the wrong kind of variable */
    TREATY_ERROR_STATE = 9,        /* Not possible now, such as a second advance during the first */
    TREATY_ERROR_LIMIT = 10,       /* Past a stated limit */
    TREATY_ERROR_TIMEOUT = 11,     /* The wait took longer than allowed */
    TREATY_ERROR_INTERRUPTED = 12, /* The wait was interrupted */
    TREATY_ERROR_CONNECTION = 13,  /* No RTI at the address, or it was lost, or it evicted us */
    TREATY_ERROR_ACCESS = 14,      /* A key is missing, wrong or not listed */
    TREATY_ERROR_PROTOCOL = 15,    /* A malformed frame, or another protocol version */
    TREATY_ERROR_STOPPED = 16,     /* The federation has ended, as after losing a federate or CLP */
    TREATY_ERROR_SYSTEM = 17,      /* The operating system refused something */
    TREATY_LOST_CLAIM = 18,        /* Outcome: a rival holds the lease */
    TREATY_OUT_OF_BOUNDS = 19,     /* Outcome: the adjustment would cross a bound or overflow */
    TREATY_GUARD_FAILED = 20,      /* Outcome: an expected value differed */
    TREATY_UNAVAILABLE = 21        /* Outcome: another federate owns the attribute */
} treaty_status;

/* The name of a code, such as "TREATY_ERROR_TIME". */
TREATY_API const char *treaty_status_name(treaty_status status);

/* What went wrong in this thread's last failed call, and what to do about it. Read it before the
 * next call that can fail, which may replace it even when it succeeds. Resigning, abandoning and
 * evoking callbacks keep it unless they fail. */
TREATY_API const char *treaty_error_message(void);

/* The library's release, such as "0.1.0". */
TREATY_API const char *treaty_version(void);

/* Frees memory that a Treaty function handed over. */
TREATY_API void treaty_free(void *memory);

#ifdef __cplusplus
}
#endif

#endif
