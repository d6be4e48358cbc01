/* The nested partitions of --levels around a clustering, by a scheme of this project's own.
 *
 * Coarser levels merge the communities down to two, or to the components, in even steps on a
 * logarithmic scale. Each finer level runs Leiden within the communities of the level before, at a
 * higher resolution, until groups have only a handful of nodes. The steps in resolution start small
 * and grow, since the scales next to the answer are the likeliest to be wanted. Each finer level
 * costs about one run of Leiden. Under a cap on the sizes, only what exceeds it is divided. */
#include "cluster/levels.h"

#include "cluster/methods.h"
#include "core/totals.h"
#include "multilevel/ladder.h"

#include <math.h>
#include <ndfa/score.h>

enum {
    MOST_COARSER = 3,    /* of NDFA_MAX_LEVELS, which leaves at least four for finer levels */
    SMALLEST_GROUPS = 8, /* the mean size, in nodes, that the finest resolution aims at */
};

/* A finer level is kept only if it raises the entropy by this much, and so the effective number of
 * communities by a sixth. A smaller step would nearly repeat the level before. */
static const double LEAST_STEP = 0.15;

/* A level has at most four times the communities of the one before, unless this many steps could
 * then not lead from the fewest to the most. */
static double largest_step(double fewest, double most, int steps)
{
    return fmax(4, pow(most / fewest, 1.0 / steps));
}

static void release_hierarchy(hierarchy *tree)
{
    ndfa_ground_release(&tree->base);
    for (int32_t level = 0; level < NDFA_MAX_LEVELS; level++)
        release_grouping(tree->levels + level);
}

/* Makes the clustering itself the first level. Unplaced nodes form groups of their own here, and
 * export_levels gives them -1 again. */
static ndfa_status start_from(const ndfa_clustering *result, hierarchy *tree)
{
    const int32_t *within = tree->task->steering.within;
    SCOPED int32_t *labels = NEW(tree->task->context, result->nodes, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < result->nodes; node++)
        labels[node] = result->labels[node] >= 0 ? result->labels[node]
                                                 : result->k + (within ? within[node] + 1 : 0);
    return ndfa_ground_groups(tree->task, &tree->base, labels, NULL, tree->levels + tree->count++);
}

static ndfa_status add_coarser(hierarchy *tree)
{
    /* An effective number of components up to this means that one of them is nearly everything. */
    static const double SEVERAL_COMPONENTS = 1.5;
    ndfa_context *context = tree->base.run.context;
    const search neutral = {context, tree->base.net.goal.neutral, .random = NULL};
    SCOPED_BY(release_grouping) grouping next = {0};
    double entropy;
    TRY(ndfa_copy_grouping(context, tree->levels, &next));
    TRY(ndfa_merge_groups(&neutral, &tree->base.net, BY_OBJECTIVE, 1, &next));
    TRY(ndfa_entropy(context, &next, &entropy));
    /* Merging ends at the components, unless one of them is nearly everything. Then it ends with
     * one group more. */
    const int32_t components = next.count;
    const double fewest = exp(entropy) > SEVERAL_COMPONENTS ? 1 : 2;
    TRY(ndfa_entropy(context, tree->levels, &entropy));
    TRY(ndfa_copy_grouping(context, tree->levels, &next));
    const double most = fmax(fmin(exp(entropy), next.count - components + 1), fewest);
    for (int step = 1; step <= MOST_COARSER; step++) {
        const double wanted = most * pow(fewest / most, (double)step / MOST_COARSER);
        const double least =
            next.count / largest_step(components - 1 + fewest, next.count, MOST_COARSER + 1 - step);
        const int32_t k =
            MIN((int32_t)fmax(components - 1 + round(wanted), (double)ceilf((float)least)),
                next.count - 1);
        TRY(ndfa_merge_groups(&neutral, &tree->base.net, BY_OBJECTIVE, MAX(k, 2), &next));
        if (next.count == tree->levels[0].count)
            break;
        memmove(tree->levels + 1, tree->levels, (size_t)tree->count++ * sizeof *tree->levels);
        tree->levels[0] = (grouping){0};
        tree->own++;
        TRY(ndfa_copy_grouping(context, &next, tree->levels));
    }
    return NDFA_OK;
}

/* Runs Leiden at the search's resolution, or if that gives more than `most` groups, at a lower one
 * above `lowest`. In a dense graph, a small step in resolution can be a vast one in scale.
 * `groups` follows its parent level in an array. */
static ndfa_status divide(search *run, const network *cut, double lowest, int32_t fewest,
                          double most, grouping *groups)
{
    enum { MOST_HALVINGS = 8 };
    double highest = run->resolution;
    for (int halving = 0;; halving++) {
        TRY(ndfa_leiden(run, cut, groups));
        TRY(ndfa_settle(run, cut, groups));
        TRY(ndfa_fit_groups(run, cut, groups - 1, 0, groups));
        const bool is_too_fine = groups->count > most;
        if (halving == MOST_HALVINGS || (!is_too_fine && (halving == 0 || groups->count >= fewest)))
            return NDFA_OK;
        *(is_too_fine ? &highest : &lowest) = run->resolution;
        run->resolution = sqrt(lowest * highest);
    }
}

static ndfa_status add_finer(hierarchy *tree)
{
    /* Even in a small graph the resolution may rise by this factor, so that it gets finer
     * levels. */
    static const double LEAST_RANGE = 4;
    /* Each try raises the resolution by at least this factor, which bounds the runs of Leiden. */
    static const double LEAST_RISE = M_SQRT2;
    search *run = &tree->base.run;
    const double most_groups = (double)tree->base.net.nodes / SMALLEST_GROUPS;
    const double finest =
        fmax(most_groups * tree->base.net.goal.neutral, LEAST_RANGE * run->resolution);
    SCOPED_BY(ndfa_network_release) network cut = {0};
    double entropy;
    TRY(ndfa_entropy(run->context, tree->levels + tree->count - 1, &entropy));
    TRY(ndfa_cut_between(run->context, &tree->base.net, tree->levels + tree->count - 1, &cut));
    double lowest = run->resolution / 2;
    bool is_at_cliff =
        false; /* no resolution gave a step that is neither too small nor too large */
    for (int found = 0; tree->count < NDFA_MAX_LEVELS && run->resolution < finest;) {
        /* Steps grow in the proportions 1 : 2 : 3 and so on. `share` is this step's part of the
         * remaining range of the resolution's logarithm. */
        const int left = NDFA_MAX_LEVELS - tree->count;
        const double share = (found + 1) / (left * (found + (left + 1) / 2.0));
        run->resolution *= fmax(pow(finest / run->resolution, share), LEAST_RISE);
        grouping *next = tree->levels + tree->count;
        const int32_t before = next[-1].count;
        const double most =
            is_at_cliff ? HUGE_VAL : before * largest_step(before, most_groups, left);
        const double aimed_at = run->resolution;
        double finer;
        TRY(divide(run, &cut, lowest, 2 * before, most, next));
        TRY(ndfa_entropy(run->context, next, &finer));
        lowest = run->resolution;
        /* Groups of fewer than two nodes on average are no communities. */
        if (next->count > cut.nodes / 2)
            break;
        is_at_cliff = finer < entropy + LEAST_STEP && run->resolution < aimed_at;
        if (finer < entropy + LEAST_STEP)
            continue;
        entropy = finer;
        found++;
        tree->count++;
        TRY(ndfa_cut_between(run->context, &cut, next, &cut));
    }
    return NDFA_OK;
}

/* Each level divides what is over the cap as Leiden would divide it alone. The last, or the first
 * on which that divides nothing, forces the parts under the cap. */
static ndfa_status add_capped(hierarchy *tree)
{
    ndfa_context *context = tree->task->context;
    const int32_t cap = tree->task->steering.max_size;
    search run = tree->base.run;
    SCOPED_BY(ndfa_network_release) network cut = {0};
    while (run.rules.most_nodes == 0 && tree->count < NDFA_MAX_LEVELS) {
        grouping *next = tree->levels + tree->count;
        const grouping *parents = next - 1;
        TRY(ndfa_cut_between(context, &tree->base.net, parents, &cut));
        TRY(ndfa_copy_grouping(context, parents, next));
        if (tree->count + 1 < NDFA_MAX_LEVELS) {
            TRY(ndfa_divide_large(&run, &cut, cap, next));
            TRY(ndfa_fit_groups(&run, &cut, parents, 0, next));
        }
        if (next->count == parents->count) {
            run.rules.most_nodes = cap;
            TRY(ndfa_fit_groups(&run, &cut, parents, 0, next));
        }
        tree->count += next->count > parents->count;
    }
    return NDFA_OK;
}

/* Adds a level to those that are shown, unless it differs from the one before only in unplaced
 * nodes. An earlier level is always shown, so that its column stays. */
static ndfa_status export_level(const hierarchy *tree, const ndfa_clustering *result, int32_t index,
                                ndfa_levels *levels)
{
    const cluster_task *task = tree->task;
    int32_t *labels = (int32_t *)levels->labels + (int64_t)levels->count * result->nodes;
    int32_t k = tree->levels[index].count;
    TRY(ndfa_ground_labels(task, &tree->base, tree->levels + index, labels));
    for (int32_t node = 0; node < result->nodes; node++)
        labels[node] = result->labels[node] < 0 ? -1 : labels[node];
    TRY(ndfa_number_by_size(task->context, result->nodes, labels, &k, NULL));
    const bool repeats =
        index >= MAX(task->steering.initial_level_count, 1) &&
        memcmp(labels - result->nodes, labels, (size_t)result->nodes * sizeof *labels) == 0;
    if (index == tree->own)
        levels->own = levels->count - repeats;
    if (repeats)
        return NDFA_OK;
    ndfa_scores scores = {.size = sizeof scores};
    TRY(ndfa_score(task->context, task->graph, labels, &scores));
    ((int32_t *)levels->ks)[levels->count] = k;
    ((double *)levels->modularities)[levels->count++] = scores.modularity;
    return NDFA_OK;
}

static ndfa_status export_levels(const hierarchy *tree, ndfa_clustering *result)
{
    ndfa_context *context = tree->task->context;
    ndfa_levels *levels = NEW_ZEROED(context, 1, ndfa_levels);
    if (!(result->levels = levels))
        return NDFA_OUT_OF_MEMORY;
    levels->labels = NEW(context, tree->count * (int64_t)result->nodes, int32_t);
    levels->ks = NEW(context, tree->count, int32_t);
    levels->modularities = NEW(context, tree->count, double);
    if (!levels->labels || !levels->ks || !levels->modularities)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t index = 0; index < tree->count; index++)
        TRY(export_level(tree, result, index, levels));
    const int32_t *finest = levels->labels + (levels->count - 1) * (int64_t)result->nodes;
    int32_t dropped = 0;
    for (int32_t node = 0; node < result->nodes; node++)
        dropped += finest[node] < 0 && result->labels[node] >= 0;
    if (dropped > 0)
        ndfa_note(context, CODE_BELOW_MIN_SIZE,
                  "the finest level has the label -1 for %d more node%s, which fit no part "
                  "between --min-size and --max-size",
                  dropped, plural(dropped));
    return NDFA_OK;
}

ndfa_status ndfa_find_levels(const cluster_task *task, ndfa_clustering *result)
{
    SCOPED_BY(release_hierarchy) hierarchy tree = {task, .count = 0};
    TRY(ndfa_ground_open(task, ALL_NODES, true, 1, &tree.base));
    tree.base.run.resolution =
        result->resolution > 0 ? result->resolution : tree.base.net.goal.neutral;
    TRY(start_from(result, &tree));
    const bool updates = task->steering.initial_level_count > 0;
    TRY(updates ? ndfa_update_levels(&tree) : add_coarser(&tree));
    if (task->steering.max_size > 0)
        TRY(add_capped(&tree));
    else if (!updates)
        TRY(add_finer(&tree));
    return export_levels(&tree, result);
}
