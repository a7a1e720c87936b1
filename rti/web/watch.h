/* Answering the page's questions from the RTI, at little cost to it. */
#ifndef RTI_WEB_WATCH_H
#define RTI_WEB_WATCH_H

#include <glib.h>
#include <treaty/base.h>

typedef struct watch watch;

/* A browser's words, unchecked. All but the topic may be NULL. */
typedef struct {
    const char *topic; /* "status", "fom", "map" or "object" */
    const char *federation, *object;
} question;

watch *watch_new(const char *rti, const char *keys);
void watch_free(watch *self);

/* The JSON lasts until the next call on the watch. */
treaty_status watch_answer(watch *self, const question *asked, const GString **json);

/* Forgets old answers, and leaves the federations that nobody has asked about lately. */
void watch_tidy(watch *self);

#endif
