/* Status names, the per-thread error message, and structs that carry their size. */
#include "fom/error.h"

#include <string.h>

#include "config.h"

enum { LARGEST_SIZED_STRUCT = 4096 };

static GPrivate last_message = G_PRIVATE_INIT(g_free);

void error_describe(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_private_replace(&last_message, message);
}

char *error_set_aside(void)
{
    char *message = g_private_get(&last_message);
    g_private_set(&last_message, NULL);
    return message;
}

void error_put_back(char *message)
{
    g_private_replace(&last_message, message);
}

const char *treaty_error_message(void)
{
    const char *message = g_private_get(&last_message);
    return message ? message : "";
}

const char *treaty_status_name(treaty_status status)
{
#define NAME(code)                                                                                 \
    case code:                                                                                     \
        return #code
    switch (status) {
        NAME(TREATY_OK);
        NAME(TREATY_IDLE);
        NAME(TREATY_ERROR_ARGUMENT);
        NAME(TREATY_ERROR_NOT_FOUND);
        NAME(TREATY_ERROR_EXISTS);
        NAME(TREATY_ERROR_FOM);
        NAME(TREATY_ERROR_TYPE);
        NAME(TREATY_ERROR_TIME);
        NAME(TREATY_ERROR_NOT_ALLOWED);
        NAME(TREATY_ERROR_STATE);
        NAME(TREATY_ERROR_LIMIT);
        NAME(TREATY_ERROR_TIMEOUT);
        NAME(TREATY_ERROR_INTERRUPTED);
        NAME(TREATY_ERROR_CONNECTION);
        NAME(TREATY_ERROR_ACCESS);
        NAME(TREATY_ERROR_PROTOCOL);
        NAME(TREATY_ERROR_STOPPED);
        NAME(TREATY_ERROR_SYSTEM);
        NAME(TREATY_LOST_CLAIM);
        NAME(TREATY_OUT_OF_BOUNDS);
        NAME(TREATY_GUARD_FAILED);
        NAME(TREATY_UNAVAILABLE);
    }
#undef NAME
    return "an unknown status";
}

const char *treaty_version(void)
{
    return PACKAGE_VERSION;
}

void treaty_free(void *memory)
{
    g_free(memory);
}

treaty_status sized_copy(void *ours, size_t our_size, const void *theirs)
{
    memset(ours, 0, our_size);
    if (!theirs)
        return TREATY_OK;
    size_t their_size = *(const size_t *)theirs;
    if (their_size < sizeof(size_t) || their_size > LARGEST_SIZED_STRUCT)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "a struct gives its size as %zu; build it with TREATY_SIZED", their_size);
    for (size_t i = our_size; i < their_size; i++)
        if (((const char *)theirs)[i])
            return error_set(TREATY_ERROR_ARGUMENT,
                             "a struct sets a field that Treaty %s lacks; use a newer library",
                             PACKAGE_VERSION);
    memcpy(ours, theirs, MIN(our_size, their_size));
    return TREATY_OK;
}
