/* Linked into a copy of ndfa-mpi, whose second rank is then killed in the middle of aggregating. */
#include "core/team.h"
#include "multilevel/multilevel.h"

#include <signal.h>

ndfa_status real_aggregate(ndfa_context *context, const network *net, const grouping *groups,
                           network *coarse) __asm__("__real_ndfa_aggregate");
ndfa_status dying_aggregate(ndfa_context *context, const network *net, const grouping *groups,
                            network *coarse) __asm__("__wrap_ndfa_aggregate");

ndfa_status dying_aggregate(ndfa_context *context, const network *net, const grouping *groups,
                            network *coarse)
{
    if (context->team && context->team->rank == 1)
        raise(SIGKILL);
    return real_aggregate(context, net, groups, coarse);
}
