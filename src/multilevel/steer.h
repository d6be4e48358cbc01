/* The engine's steps for a caller who steers it: by earlier labels, by pins or by sizes. */
#ifndef NDFA_MULTILEVEL_STEER_H
#define NDFA_MULTILEVEL_STEER_H

#include "multilevel/multilevel.h"

/* A resolution that is inferred from labels may be off by this factor. */
static const double INFERRED_LEEWAY = 2;

/* update.c: improves earlier communities, but moves the nodes that the network marks as anchors
 * only if that pays the search's toll. If its resolution is NaN, it is set to the communities' own.
 * If it keeps the count, new nodes join the earlier communities, and those only trade nodes. */
ndfa_status ndfa_update(search *run, const network *net, grouping *communities);

/* The same search without its toll, and free to change the number of communities. */
static inline search without_toll(const search *run)
{
    search free = keeping_count(run, false);
    free.rules.toll = (inertia){0};
    return free;
}

/* carve.c: founds communities that have their members from several, where that pays the search's
 * toll. The network must not be spread over a team. */
ndfa_status ndfa_carve(const search *run, const network *net, grouping *communities);

/* spread.c: gives each node the community of one of the pinned nodes. A component that has none is
 * a community by itself. */
ndfa_status ndfa_spread_pins(const search *run, const network *net, grouping *communities);

/* sizes.c: divides each group of more than `largest` nodes along its own structure, into parts that
 * obey the search's constraints. */
ndfa_status ndfa_divide_large(const search *run, const network *net, int32_t largest,
                              grouping *groups);

/* sizes.c: makes the groups obey the search's sizes and, unless k is 0, makes them k. That must be
 * possible. Without k, a group that cannot grow stays too small, and `parents` may give coarser
 * groups to stay within, between which the network must have no edges. */
ndfa_status ndfa_fit_groups(const search *run, const network *net, const grouping *parents,
                            int32_t k, grouping *groups);

/* balance.c: the last step of that, which moves single nodes out of groups that are too large and
 * into those that are too small. If it `spares` the donors, it takes nodes that they need to stay
 * connected only for a group that has to exist. */
ndfa_status ndfa_balance(const search *run, const network *net, const grouping *parents,
                         bool spares, grouping *groups);

/* balance.c: allocates the number of heads in each group. */
ndfa_status ndfa_count_heads(ndfa_context *context, const network *net, const grouping *groups,
                             int32_t **sizes);

#endif
