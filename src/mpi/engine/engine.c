/* The first levels of Leiden (Traag, Waltman and van Eck 2019) on many ranks. The ranks move nodes,
 * refine and aggregate together, until the network fits one rank. Each then takes the whole
 * network, and goes on as one machine would. All reach the same result, so nothing needs to be sent
 * back. */
#include "mpi/engine/engine.h"

#include "mpi/engine/ledger.h"

/* Replaces each label in `subgroups`, which is a node of a spread level, by that node's label in
 * `coarse`. Labels of other ranks' nodes are fetched from their owners. */
static ndfa_status lift_from_level(ndfa_context *context, const grouping *coarse,
                                   grouping *subgroups)
{
    SCOPED_BY(release_ledger) ledger book = {0};
    TRY(open_node_ledger(context, coarse->shard, subgroups->nodes, &book));
    for (int32_t node = 0; node < subgroups->nodes; node++)
        subgroups->labels[node] = slot_of(&book, subgroups->labels[node]);
    TRY(link_ledger(context, coarse->shard, &book));
    SCOPED int32_t *labels = NEW(context, book.slots, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    memcpy(labels, coarse->labels, (size_t)book.own * sizeof *labels);
    fetch_copies(&book.links, labels, labels + book.own, sizeof *labels);
    return ndfa_lift(context, subgroups, &(grouping){book.slots, coarse->count, labels, NULL},
                     subgroups);
}

/* Refines the communities into subgroups. If that leaves every node alone, the communities'
 * connected parts serve as the subgroups, as on one machine. */
static ndfa_status find_subgroups(const search *run, const network *net, grouping *communities,
                                  grouping *subgroups)
{
    TRY(refine_together(run, net, communities, subgroups));
    if (subgroups->count < net->shard->all_nodes)
        return NDFA_OK;
    TRY(split_together(run->context, net, communities));
    return ndfa_copy_grouping(run->context, communities, subgroups);
}

/* Coarsens until the network fits one rank or stops shrinking, and then gives every rank all of
 * it. */
static ndfa_status coarsen(const search *run, const network *net, grouping *communities,
                           grouping *subgroups, network *coarse)
{
    ndfa_context *context = run->context;
    const double budget = gathering_budget(context, net->shard);
    SCOPED_BY(release_level) spread_level level = {0};
    SCOPED_BY(release_grouping) grouping later = {0};
    TRY(find_subgroups(run, net, communities, subgroups));
    TRY(aggregate_spread(context, net, subgroups, communities, &level));
    for (int32_t before = net->shard->all_nodes;
         subgroups->count < before &&
         gathering_cost(subgroups->count, level.shard->all_entries) > budget;) {
        before = subgroups->count;
        TRY(move_together(run, &level.net, FINE_TOLERANCE, &level.communities));
        TRY(find_subgroups(run, &level.net, &level.communities, &later));
        TRY(lift_from_level(context, &later, subgroups));
        TRY(aggregate_spread(context, &level.net, &later, &level.communities, &level));
    }
    return gather_level(context, &level, coarse, communities);
}

static ndfa_status aggregate(ndfa_context *context, const network *net, const grouping *groups,
                             network *coarse)
{
    SCOPED_BY(release_level) spread_level level = {0};
    SCOPED_BY(release_grouping) grouping unused = {0};
    TRY(aggregate_spread(context, net, groups, groups, &level));
    return gather_level(context, &level, coarse, &unused);
}

static ndfa_status find_quality(ndfa_context *context, const network *net, const grouping *groups,
                                double resolution, double *quality)
{
    const int terms = net->goal.terms;
    SCOPED int32_t *labels = NULL;
    SCOPED_BY(release_ledger) ledger book = {0};
    TRY(labels_with_ghosts(context, groups, true, &labels));
    TRY(open_node_ledger(context, net->shard, net->nodes, &book));
    double sum = ndfa_weight_inside(context, net, labels);
    for (int32_t node = 0; node < net->nodes; node++)
        labels[node] = slot_of(&book, labels[node]);
    TRY(link_ledger(context, net->shard, &book));
    SCOPED double *masses = NEW_ZEROED(context, (int64_t)book.slots * terms, double);
    if (!masses)
        return NDFA_OUT_OF_MEMORY;
    ndfa_add_masses(net, labels, masses);
    add_copies(&book.links, masses + (int64_t)book.own * terms, masses, terms);
    sum = sum_of_all(context, sum - ndfa_expected_inside(net, resolution, masses, book.own));
    *quality = total_volume(net) > 0 ? sum / total_volume(net) : 0;
    return NDFA_OK;
}

const struct team_engine rank_engine = {move_together, split_together, aggregate,
                                        coarsen,       find_quality,   intersect_together};
