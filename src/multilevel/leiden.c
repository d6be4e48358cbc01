/* The Leiden algorithm (Traag, Waltman and van Eck 2019): move nodes, refine the communities into
 * subgroups, aggregate the subgroups, and go on until every community is a single node. Each
 * subgroup is connected, and so in the end is each community.
 *
 * Where a graph has local structure the levels shrink quickly, and the whole takes about ten passes
 * over the edges. */
#include "multilevel/team_engine.h"

ndfa_status ndfa_coarsen(const search *run, const network *net, grouping *communities,
                         grouping *subgroups, network *coarse)
{
    if (net->shard)
        return engine_of(net->shard)->coarsen(run, net, communities, subgroups, coarse);
    TRY(ndfa_refine_communities(run, net, communities, subgroups));
    if (subgroups->count == net->nodes) {
        /* Refinement joined no nodes, so the communities' connected parts serve as the
         * subgroups. */
        TRY(ndfa_split_disconnected(run->context, net, communities));
        TRY(ndfa_copy_grouping(run->context, communities, subgroups));
    }
    TRY(ndfa_project(run->context, subgroups, communities, communities));
    return ndfa_aggregate_tightly(run->context, net, subgroups, coarse);
}

ndfa_status ndfa_find_subgroups(const search *run, const network *net, const grouping *communities,
                                grouping *subgroups)
{
    if (!net->shard)
        return ndfa_refine_communities(run, net, communities, subgroups);
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping copy = {0};
    TRY(ndfa_copy_grouping(run->context, communities, &copy));
    return ndfa_coarsen(run, net, &copy, subgroups, &coarse);
}

ndfa_status ndfa_leiden_above(const search *run, const network *net, grouping *communities)
{
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping first = {0}; /* the subgroups of the first level */
    SCOPED_BY(release_grouping) grouping later = {0}; /* the later levels' subgroups, composed */
    SCOPED_BY(release_grouping) grouping subgroups = {0};
    TRY(ndfa_coarsen(run, net, communities, &first, &coarse));
    TRY(ndfa_singletons(run->context, coarse.nodes, &later));
    for (int32_t before = nodes_in_all(net); coarse.nodes < before;) {
        before = coarse.nodes;
        TRY(ndfa_move_nodes(run, &coarse, FINE_TOLERANCE, communities));
        TRY(ndfa_coarsen(run, &coarse, communities, &subgroups, &coarse));
        TRY(ndfa_lift(run->context, &later, &subgroups, &later));
    }
    return ndfa_lift(run->context, &first, &later, communities);
}

ndfa_status ndfa_leiden(const search *run, const network *net, grouping *communities)
{
    TRY(ndfa_nodes_alone(run->context, net, communities));
    TRY(ndfa_move_nodes(run, net, ROUGH_TOLERANCE, communities));
    return ndfa_leiden_above(run, net, communities);
}

ndfa_status ndfa_merge_roughly(const search *run, const network *net, grouping *communities)
{
    if (net->shard)
        return ndfa_leiden_above(run, net, communities);
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping merged = {0};
    TRY(ndfa_aggregate_tightly(run->context, net, communities, &coarse));
    TRY(ndfa_leiden(run, &coarse, &merged));
    return ndfa_lift(run->context, communities, &merged, communities);
}

ndfa_status ndfa_settle(const search *run, const network *net, grouping *communities)
{
    TRY(ndfa_move_nodes(run, net, FINE_TOLERANCE, communities));
    return ndfa_split_disconnected(run->context, net, communities);
}
