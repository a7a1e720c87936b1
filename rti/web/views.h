/* What an observer sees of a federation, as JSON for the page. Neither view uses a range, since
 * ranges would have the CLPs build and tune indexes that the model does not need. */
#ifndef RTI_WEB_VIEWS_H
#define RTI_WEB_VIEWS_H

#include <glib.h>
#include <treaty/treaty.h>

/* Where the objects of each class with a point attribute are. `edition` is passed on. */
treaty_status view_map(treaty_federate *observer, unsigned edition, GString *out);

/* One object's name, and its attributes' decoded values and owners. */
treaty_status view_object(treaty_federate *observer, treaty_object object, GString *out);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(treaty_batch, treaty_batch_free)

#endif
