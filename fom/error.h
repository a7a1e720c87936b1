/* Reporting a failure, and reading the structs that carry their size. */
#ifndef FOM_ERROR_H
#define FOM_ERROR_H

#include <glib.h>
#include <treaty/base.h>

/* Sets the thread's error message. The arguments may include the previous message. */
void error_describe(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Takes the thread's message away, and reinstates it, around work whose failures do not count. */
char *error_set_aside(void);
void error_put_back(char *message);

/* Sets the message and yields `status`. A macro, so that analysers see the result. */
#define error_set(status, ...) (error_describe(__VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        treaty_status tried = (call);                                                              \
        if (tried != TREATY_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

/* Refuses a NULL argument by name. */
#define REQUIRE(argument)                                                                          \
    do {                                                                                           \
        if (!(argument))                                                                           \
            return error_set(TREATY_ERROR_ARGUMENT, "%s: %s is NULL", __func__, #argument);        \
    } while (0)

/* Copies a caller's struct, which starts with its size, into ours. Fields that an older caller
 * lacks become zero, as do all if `theirs` is NULL. Fields that we lack must be zero. */
treaty_status sized_copy(void *ours, size_t our_size, const void *theirs);

#endif
