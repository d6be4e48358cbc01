/* Nested partitions around a clustering.
 *
 * Coarser ones merge its communities, in even steps on a logarithmic scale, down to two. Each finer
 * one is Leiden within the communities of the one before, at a higher resolution, up to where
 * groups have a handful of nodes. Those steps start small and grow, since the scales next to the
 * answer are the likeliest to be wanted. Each finer level costs about one run of Leiden.
 */
#include "cluster/estimate.h"
#include "cluster/labels.h"
#include "cluster/methods.h"
#include "cluster/stages.h"
#include "core/totals.h"
#include "multilevel/ladder.h"

#include <math.h>
#include <ndfa/score.h>

enum { MOST_COARSER = 3, SMALLEST_GROUPS = 8 /* nodes, on average */ };

/* Levels whose effective numbers of communities differ by less than a sixth are not both kept. */
static const double LEAST_STEP = 0.15;

typedef struct {
    search run;
    network net;
    int32_t count;
    grouping levels[NDFA_MAX_LEVELS]; /* from the coarsest */
} hierarchy;

static void release_hierarchy(hierarchy *tree)
{
    ndfa_network_release(&tree->net);
    for (int32_t level = 0; level < NDFA_MAX_LEVELS; level++)
        release_grouping(tree->levels + level);
}

/* Unplaced nodes form one more group here, and lose its labels again at the end. */
static ndfa_status start_from(const ndfa_clustering *result, const working_graph *working,
                              hierarchy *tree)
{
    grouping *answer = tree->levels + tree->count++;
    TRY(ndfa_singletons(tree->run.context, result->nodes, answer));
    for (int32_t node = 0; node < result->nodes; node++)
        answer->labels[working->places[node]] =
            result->labels[node] < 0 ? result->k : result->labels[node];
    return ndfa_renumber(tree->run.context, answer);
}

static ndfa_status add_coarser(hierarchy *tree)
{
    ndfa_context *context = tree->run.context;
    SCOPED_BY(release_grouping) grouping next = {0};
    double entropy;
    TRY(ndfa_copy_grouping(context, tree->levels, &next));
    TRY(ndfa_merge_groups(context, &tree->net, BY_MODULARITY, 1, &next));
    TRY(ndfa_entropy(context, &next, &entropy));
    /* The components are the last level, unless one of them is nearly everything. */
    const int32_t components = next.count;
    const double fewest = exp(entropy) > 1.5 ? 1 : 2;
    TRY(ndfa_entropy(context, tree->levels, &entropy));
    TRY(ndfa_copy_grouping(context, tree->levels, &next));
    const double most = fmax(fmin(exp(entropy), next.count - components + 1), fewest);
    for (int step = 1; step <= MOST_COARSER; step++) {
        const double wanted = most * pow(fewest / most, (double)step / MOST_COARSER);
        const int32_t k = MIN(components - 1 + (int32_t)round(wanted), next.count - 1);
        TRY(ndfa_merge_groups(context, &tree->net, BY_MODULARITY, MAX(k, 2), &next));
        if (next.count == tree->levels[0].count)
            break;
        memmove(tree->levels + 1, tree->levels, (size_t)tree->count++ * sizeof *tree->levels);
        tree->levels[0] = (grouping){0};
        TRY(ndfa_copy_grouping(context, &next, tree->levels));
    }
    return NDFA_OK;
}

static ndfa_status add_finer(hierarchy *tree)
{
    search *run = &tree->run;
    const double finest = fmax((double)tree->net.nodes / SMALLEST_GROUPS, 4 * run->resolution);
    SCOPED_BY(ndfa_network_release) network cut = {0};
    double entropy;
    TRY(ndfa_entropy(run->context, tree->levels + tree->count - 1, &entropy));
    TRY(ndfa_cut_between(run->context, &tree->net, tree->levels + tree->count - 1, &cut));
    for (int found = 0; tree->count < NDFA_MAX_LEVELS && run->resolution < finest;) {
        /* This step and those to come take the range that is left in the proportions 1 : 2 : 3...
         */
        const int left = NDFA_MAX_LEVELS - tree->count;
        const double share = (found + 1) / (left * (found + (left + 1) / 2.0));
        run->resolution *= fmax(pow(finest / run->resolution, share), M_SQRT2);
        grouping *next = tree->levels + tree->count;
        double finer;
        TRY(ndfa_leiden(run, &cut, next));
        TRY(ndfa_settle(run, &cut, next));
        TRY(ndfa_entropy(run->context, next, &finer));
        if (next->count > cut.nodes / 2)
            break;
        if (finer < entropy + LEAST_STEP)
            continue;
        entropy = finer;
        found++;
        tree->count++;
        TRY(ndfa_cut_between(run->context, &cut, next, &cut));
    }
    return NDFA_OK;
}

static ndfa_status export_levels(const cluster_task *task, const working_graph *working,
                                 const hierarchy *tree, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const int64_t nodes = result->nodes;
    ndfa_levels *levels = NEW_ZEROED(context, 1, ndfa_levels);
    result->levels = levels;
    if (!levels)
        return NDFA_OUT_OF_MEMORY;
    int32_t *labels = NEW(context, tree->count * nodes, int32_t);
    int32_t *ks = NEW(context, tree->count, int32_t);
    double *modularities = NEW(context, tree->count, double);
    *levels = (ndfa_levels){0, labels, ks, modularities};
    if (!labels || !ks || !modularities)
        return NDFA_OUT_OF_MEMORY;
    for (const grouping *level = tree->levels; level < tree->levels + tree->count; level++) {
        int32_t k = level->count;
        for (int32_t node = 0; node < nodes; node++)
            labels[node] = result->labels[node] < 0 ? -1 : level->labels[working->places[node]];
        TRY(ndfa_number_by_size(context, result->nodes, labels, &k, NULL));
        if (levels->count > 0 && k == ks[levels->count - 1])
            continue; /* it differs from the one before only in unplaced nodes */
        ndfa_scores scores = {.size = sizeof scores};
        TRY(ndfa_score(context, task->graph, labels, &scores));
        ks[levels->count] = k;
        modularities[levels->count++] = scores.modularity;
        labels += nodes;
    }
    return NDFA_OK;
}

double ndfa_levels_bytes(const cluster_task *task, int32_t vectors)
{
    return ndfa_peak_with(task, ndfa_embedding_bytes(task->graph, vectors) +
                                    ndfa_multilevel_bytes(task, SURVEY_LEVELS) +
                                    ndfa_moving_bytes(task));
}

ndfa_status ndfa_find_levels(const cluster_task *task, ndfa_clustering *result)
{
    random_stream random = open_stream(task->context->seed, RANDOM_MOVES, 1);
    SCOPED_BY(ndfa_working_release) working_graph working = {0};
    SCOPED_BY(release_hierarchy)
    hierarchy tree = {
        .run = {task->context, isnan(result->resolution) ? 1 : result->resolution, &random}};
    const int32_t vectors = result->embedding ? result->embedding->width : 0;
    TRY(ndfa_check_bytes(task, ndfa_levels_bytes(task, vectors), "leave out --levels"));
    TRY(ndfa_working_open(task, ALL_NODES, &working));
    TRY(ndfa_network_of(task->context, working.graph, true, &tree.net));
    TRY(start_from(result, &working, &tree));
    TRY(add_coarser(&tree));
    TRY(add_finer(&tree));
    return export_levels(task, &working, &tree, result);
}
