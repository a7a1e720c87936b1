/* The bootstrap federation: an ordinary federation in which founders meet, so that nobody has to
 * write a global FOM. Each registers an object with its modules. The one that created the bootstrap
 * federation leads: it gathers them in the order of their names, creates the real federation from
 * them, and publishes the verdict. Nothing depends on who led. */
#ifndef AMBASSADOR_BOOTSTRAP_H
#define AMBASSADOR_BOOTSTRAP_H

#include "ambassador/membership.h"

/* Added to the federation's name. Once anyone has left a bootstrap federation its outcome is
 * settled, so the RTI frees the name, and those who come later meet afresh. */
#define BOOTSTRAP_SUFFIX "/bootstrap"

/* Why the real federation ends between its creation and its start. */
#define LEADER_LEFT "the founder that led was lost or gave up waiting"

/* `create` has this founder's count and policies. `join` is how it would join late. */
treaty_status bootstrap(const entrance *way, const create_message *create, const join_message *join,
                        treaty_federate **federate);

#endif
