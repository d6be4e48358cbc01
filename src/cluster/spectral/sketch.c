/* nDFA on an aggregated graph.
 *
 * The nodes are put in small groups, and the regularized matrix is restricted to vectors that are
 * constant on each group, apart from the nodes' own scales. That is a Rayleigh-Ritz step, as in
 * multilevel eigensolvers (Barnard and Simon 1994): it keeps the smooth leading vectors, and drops
 * the ones that alternate between neighbours. The solve has a few dozen groups for each vector,
 * whatever the graph's size. */
#include "cluster/spectral/sketch.h"

#include "cluster/spectral/stages.h"
#include "core/team.h"

#include <math.h>

/* The solver's tolerance, as for `regularized`. The aggregate is itself only an approximation. */
static const double SKETCH_TOLERANCE = 1e-3;

/* If the first eigenvalue not taken exceeds this share of the largest, all that were taken lie
 * within ten tolerances of each other, and the solver cannot tell their vectors apart. */
static const double CROWDED = 1 - 10 * SKETCH_TOLERANCE;

bool ndfa_is_crowded(const ndfa_embedding *embedding)
{
    const ndfa_eigenpairs *pairs = embedding->eigenpairs;
    return embedding->k > 1 && pairs->next_magnitude > CROWDED * fabs(pairs->values[0]);
}

static eigen_request request_pairs(const rescaled_graph *view, int32_t k)
{
    (void)view;
    return (eigen_request){k, k, .large_tolerance = SKETCH_TOLERANCE, .rows = ROUGH_ROWS};
}

/* Groups the survey's subgroups into the nodes of the aggregated graph. It takes the coarsest rung
 * that has enough groups, and merges any beyond twice that number, by their edges or else at will.
 */
static ndfa_status choose_groups(const survey *found, int32_t k, grouping *groups)
{
    ndfa_context *context = found->run.context;
    const int32_t fewest = (int32_t)MIN((int64_t)GROUPS_PER_VECTOR * k, found->subgroups.count);
    int32_t index = found->steps.count - 1;
    while (index >= 0 && found->steps.rungs[index].groups.count < fewest)
        index--;
    TRY(index >= 0 ? ndfa_rung_grouping(context, &found->steps, index, groups)
                   : ndfa_singletons(context, found->subgroups.count, groups));
    TRY(ndfa_merge_groups(&found->run, &found->coarse, BY_OBJECTIVE, 2 * fewest, groups));
    return ndfa_pack_groups(context, 0, 2 * fewest, groups);
}

/* Turns the groups' counts of members into their scales, (volume + τ × members)^-½. */
static void find_scales(const network *small, int32_t all_members, double *scales)
{
    const double tau = degree_offset(total_volume(small) / all_members);
    for (int32_t group = 0; group < small->nodes; group++)
        scales[group] = tau > 0 ? 1 / sqrt(tau * scales[group] + degree_of(small, group)) : 0;
}

/* Makes a graph of the small network, with each weight multiplied by the scales of its two ends. */
static ndfa_status make_graph(ndfa_context *context, const network *small, const double *scales,
                              ndfa_graph **graph)
{
    const int64_t room = small->entries + small->nodes;
    SCOPED int32_t *sources = NEW(context, room, int32_t);
    SCOPED int32_t *targets = NEW(context, room, int32_t);
    SCOPED double *weights = NEW(context, room, double);
    if (!sources || !targets || !weights)
        return NDFA_OUT_OF_MEMORY;
    int64_t count = 0;
    for (int32_t node = 0; node < small->nodes; node++) {
        sources[count] = targets[count] = node;
        weights[count++] = small->inside[node] * scales[node] * scales[node];
        for (int64_t e = small->begins[node]; e < small->ends[node]; e++) {
            sources[count] = node;
            targets[count] = small->neighbours[e];
            weights[count] = (double)small->weights[e] * scales[node] * scales[targets[count]];
            count += targets[count] < node;
        }
    }
    /* Notes on how these edges were read would mean nothing to the caller. */
    const size_t notes = context->notes.count;
    TRY(ndfa_graph_from_edges(context, small->nodes, count, sources, targets, weights,
                              NDFA_DUPLICATES_SUM, graph));
    context->notes.count = notes;
    return NDFA_OK;
}

/* Every rank of a team has the whole of the small network, and solves it alone. */
static ndfa_status embed_small(const cluster_task *task, const network *small, const double *scales,
                               int32_t k, ndfa_embedding **embedding)
{
    spectral_recipe recipe = ndfa_unit_rows_recipe;
    recipe.request = request_pairs;
    cluster_task aggregated = {task->context, NULL, task->options, .recipe = &recipe};
    aggregated.options.k = MIN(k, small->nodes);
    aggregated.options.checkpoint = task->graph->shard ? NULL : task->options.checkpoint;
    WORK_ALONE(task->context);
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    TRY(make_graph(task->context, small, scales, &graph));
    /* Declaring the sides makes the solve skip mirror images, which alternate between
     * neighbours. */
    graph->sides_declared = graph->sides != NULL;
    aggregated.graph = graph;
    return ndfa_make_embedding(&aggregated, embedding);
}

ndfa_status ndfa_sketch(const cluster_task *task, const survey *found, int32_t k,
                        ndfa_embedding **embedding)
{
    ndfa_context *context = task->context;
    SCOPED_BY(release_grouping) grouping groups = {0};
    SCOPED_BY(ndfa_network_release) network small = {0};
    SCOPED_BY(release_embedding) ndfa_embedding *made = NULL;
    TRY(choose_groups(found, k, &groups));
    TRY(ndfa_aggregate(context, &found->coarse, &groups, &small));
    TRY(ndfa_lift(context, &found->subgroups, &groups, &groups));
    SCOPED double *scales = NEW(context, small.nodes, double);
    if (!scales)
        return NDFA_OUT_OF_MEMORY;
    ndfa_group_sizes(context, &groups, scales);
    find_scales(&small, nodes_in_all(&found->net), scales);
    TRY(embed_small(task, &small, scales, k, &made));
    TRY(ndfa_gather_rows(context, groups.labels, groups.nodes, false, made));
    *embedding = TAKE(made);
    return NDFA_OK;
}
