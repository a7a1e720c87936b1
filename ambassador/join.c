/* treaty_join: choosing between the plain join, founding alone, and the bootstrap federation. */
#include "ambassador/join.h"

#include "ambassador/bootstrap.h"
#include "ambassador/settings.h"

static treaty_status find_way_in(const entrance *way, treaty_federate **federate)
{
    const treaty_join_options *options = way->options;
    create_message create = {.founders = options->founders, .transient = true};
    TRY(take_policies(&create, options->policies));
    join_message join = {.federation = options->federation,
                         .name = options->name,
                         .lookahead = options->lookahead,
                         .regulating = !options->not_regulating,
                         .constrained = !options->not_constrained,
                         .hear_self = options->hear_self,
                         .observer = options->observer,
                         .late = true,
                         .rank = options->rank,
                         .modules = way->modules};
    if (!options->existing && options->founders > 1)
        return bootstrap(way, &create, &join, federate);
    buffer request = {0};
    if (!options->existing)
        join.create = put_create(&request, &create);
    treaty_status status = enter(way, &join, options->leaf, federate);
    buffer_free(&request);
    return status;
}

treaty_status join_through(link_dialer *dialer, treaty_federate **federate,
                           const treaty_join_options *options)
{
    REQUIRE(federate);
    *federate = NULL;
    treaty_join_options chosen;
    treaty_callbacks callbacks;
    TRY(settle_join_options(&chosen, options));
    TRY(sized_copy(&callbacks, sizeof callbacks, chosen.callbacks));
    buffer modules = {0};
    treaty_status status =
        put_modules(&modules, chosen.fom, chosen.modules, chosen.module_count, chosen.name);
    if (status == TREATY_OK)
        status = find_way_in(&(entrance){dialer, &chosen, deadline_after(chosen.join_timeout),
                                         buffer_span(&modules)},
                             federate);
    buffer_free(&modules);
    if (*federate)
        (*federate)->callbacks = callbacks;
    return status;
}

treaty_status treaty_join(treaty_federate **federate, const treaty_join_options *options)
{
    return join_through(NULL, federate, options);
}
