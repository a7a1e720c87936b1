/* What can be said about a run. Each setting is both an option and a key of the run file. */
#ifndef RTI_CLI_RUN_SETTINGS_H
#define RTI_CLI_RUN_SETTINGS_H

#include <glib.h>
#include <treaty/base.h>

typedef enum {
    SETTING_TEXT,
    SETTING_FLAG,
    SETTING_PATH, /* Kept absolute, since federates may run in other directories */
    SETTING_INTEGER,
    SETTING_SECONDS,
    SETTING_VARIABLES, /* NAME=VALUE pairs, kept as shell words */
} setting_kind;

/* Who gets a setting as an option of the same name. */
enum { TO_RTI = 1, TO_CLPS = 2 };

typedef struct {
    const char *name;
    setting_kind kind;
    const char *placeholder, *help;
    unsigned passed_to;
    const char *variable; /* What federates get it as */
    int64_t least, most;  /* For an integer */
    char letter;
} setting;

/* Both end with a row that has no name. */
extern const setting run_settings[];
extern const setting federate_settings[];

/* The values chosen for the settings of one table. */
typedef struct choices choices;

choices *choices_new(const setting *table);
void choices_free(choices *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(choices, choices_free)

/* Checks and stores a value. A relative path starts at `directory`, or if that is NULL at the
 * current one. */
treaty_status choices_set(choices *self, const char *name, const char *value,
                          const char *directory);
/* Copies what `other` has chosen over this. */
void choices_override(choices *self, const choices *other);

/* NULL if it was not chosen, or is a flag that is off. */
const char *choices_text(const choices *self, const char *name);
int64_t choices_integer(const choices *self, const char *name, int64_t otherwise);
bool choices_are_empty(const choices *self);
/* The first setting chosen that only an RTI or a CLP would get, or NULL. */
const char *choices_first_for_hosts(const choices *self);

void choices_add_options(const choices *self, unsigned receiver, GStrvBuilder *argv);
/* Takes `environment` and returns it changed, as g_environ_setenv does. */
char **choices_add_variables(const choices *self, char **environment);

/* Adds options that store into `self`. */
void choices_add_to_context(choices *self, GOptionContext *options);

#endif
