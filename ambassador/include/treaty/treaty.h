/* The ambassador: everything that a federate calls.
 *
 * A call that fails returns a status other than TREATY_OK, changes nothing, and leaves its reason
 * in treaty_error_message(). The library never exits, prints or installs a signal handler. */
#ifndef TREATY_TREATY_H
#define TREATY_TREATY_H

#include <treaty/federation.h>
#include <treaty/objects.h>
#include <treaty/queries.h>
#include <treaty/time.h>
#include <treaty/values.h>

#endif
