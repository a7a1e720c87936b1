/* The names of events and objects in a recording. */
#include "rti/cli/recording/format.h"

#include "fom/error.h"

const char *const event_names[OP_TAP] = {
    [OP_PUBLISH] = "publish",
    [OP_UNPUBLISH] = "unpublish",
    [OP_SUBSCRIBE] = "subscribe",
    [OP_UNSUBSCRIBE] = "unsubscribe",
    [OP_REGION] = "region",
    [OP_REGISTER] = "register",
    [OP_DELETE] = "delete",
    [OP_UPDATE] = "update",
    [OP_ADJUST] = "adjust",
    [OP_CLAIM] = "claim",
    [OP_INTERACT] = "interaction",
    [OP_PROVIDE] = "request_update",
    [OP_OWNERSHIP] = "ownership",
    [OP_HAND_OVER] = "hand_over",
    [OP_SYNC_REGISTER] = "sync_register",
    [OP_SYNC_ACHIEVE] = "sync_achieve",
    [OP_LEAVE] = "resign",
    [OP_LOST] = "lost",
};

const char *const service_names[TREATY_CANCEL_ACQUIRE + 1] = {
    [TREATY_DIVEST] = "divest",
    [TREATY_OFFER] = "offer",
    [TREATY_NEGOTIATE] = "negotiate",
    [TREATY_CANCEL_OFFER] = "cancel_offer",
    [TREATY_DIVEST_IF_WANTED] = "divest_if_wanted",
    [TREATY_DENY_RELEASE] = "deny_release",
    [TREATY_ACQUIRE] = "acquire",
    [TREATY_ACQUIRE_IF_AVAILABLE] = "acquire_if_available",
    [TREATY_CANCEL_ACQUIRE] = "cancel_acquire",
};

char *object_text(const treaty_fom *fom, treaty_object object)
{
    const treaty_class_info *of = treaty_fom_class(fom, object_class(object));
    return g_strdup_printf("%s#%u.%u", of ? of->name : "", object_registrant(object),
                           object_serial(object));
}

treaty_status object_from_text(const treaty_fom *fom, const char *text, treaty_object *object)
{
    g_autofree char *name = g_strdup(text);
    char *hash = strrchr(name, '#');
    char *dot = hash ? strchr(hash, '.') : NULL;
    guint64 registrant;
    guint64 serial;
    if (dot)
        *hash = *dot = '\0';
    if (!dot || !g_ascii_string_to_unsigned(hash + 1, 10, 1, UINT16_MAX, &registrant, NULL) ||
        !g_ascii_string_to_unsigned(dot + 1, 10, 0, MAX_SERIAL, &serial, NULL))
        return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is not of the form CLASS#FEDERATE.SERIAL",
                         text);
    treaty_class of = treaty_fom_find_object_class(fom, name);
    *object = object_handle(of, (unsigned)registrant, (uint32_t)serial);
    return of ? TREATY_OK : TREATY_ERROR_NOT_FOUND;
}
