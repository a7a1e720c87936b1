/* Key files. A site's file holds the secret that its RTI and CLPs listen with, the list of those
 * whom they admit, and one such member's secret. A member's file holds its own secret and the
 * site's public key. */
#ifndef AMBASSADOR_LINK_KEYS_H
#define AMBASSADOR_LINK_KEYS_H

#include <glib.h>
#include <treaty/base.h>

enum { KEY_BYTES = 32, KEY_TEXT_BYTES = 41 };

typedef struct link_keys link_keys;

treaty_status keys_load(const char *path, link_keys **loaded);
void keys_free(link_keys *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(link_keys, keys_free)

/* Turn CURVE on for a ZeroMQ socket. Listening needs a site's file, and a ZAP handler. */
treaty_status keys_secure_dialler(const link_keys *self, void *socket);
treaty_status keys_secure_listener(const link_keys *self, void *socket);

/* KEY_OF_SITE is the one that the site's file itself dials with. */
typedef enum { KEY_UNLISTED, KEY_OF_MEMBER, KEY_OF_SITE } key_standing;

key_standing keys_judge(const link_keys *self, const uint8_t public_key[KEY_BYTES]);

/* Neither replaces a file that exists. */
treaty_status keys_create_site(const char *path);
treaty_status keys_create_member(const char *path, const char *site_path, const char *name);

#endif
