/* Updates earlier levels, outwards from the clustering. In a coarser level, each community below it
 * goes where most of its nodes were. A finer one is updated at its own scale, within the
 * communities above it. So the levels stay nested, and each costs at most one update. */
#include "cluster/levels.h"
#include "cluster/methods.h"
#include "cluster/steering/steering.h"

#include <math.h>

static const int32_t *earlier_level(const cluster_task *task, int32_t index)
{
    return task->steering.initial_levels + (int64_t)index * task->graph->matrix.nodes;
}

/* Counts the nodes on which two labellings differ, once their ids have been matched. */
static ndfa_status count_differences(const cluster_task *task, const int32_t *level, int32_t *count)
{
    const int32_t nodes = task->graph->matrix.nodes;
    const int32_t k = ndfa_count_ids(task->context, level, nodes);
    SCOPED int32_t *ids = NEW(task->context, k, int32_t);
    ndfa_changes changes;
    if (!ids)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_carry_ids(task->context, &(earlier_ids){.initial = task->steering.initial}, nodes,
                       level, k, ids, &changes));
    *count = changes.moved;
    return NDFA_OK;
}

/* The earlier level that is most like the earlier labels, which the user may have edited. */
static ndfa_status find_own(const cluster_task *task, int32_t *own)
{
    int32_t fewest = INT32_MAX;
    for (int32_t index = 0; index < task->steering.initial_level_count; index++) {
        int32_t differences;
        TRY(count_differences(task, earlier_level(task, index), &differences));
        *own = differences < fewest ? index : *own;
        fewest = MIN(fewest, differences);
    }
    return NDFA_OK;
}

/* Each of the finer groups starts in the earlier group of most of its anchors, which a majority
 * vote finds (Boyer and Moore 1991). A pinned node has the casting vote, so that pins stay apart.
 */
static ndfa_status follow_majorities(ndfa_context *context, const network *net,
                                     const grouping *finer, const grouping *earlier,
                                     grouping *groups)
{
    SCOPED int32_t *leads = NEW_ZEROED(context, finer->count, int32_t);
    if (!leads)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_project(context, finer, earlier, groups));
    for (int32_t node = 0; node < net->nodes; node++) {
        int32_t *lead = leads + finer->labels[node];
        int32_t *leader = groups->labels + finer->labels[node];
        if (*lead == 0 || is_pinned(net, node))
            *leader = earlier->labels[node];
        if (is_pinned(net, node))
            *lead = INT32_MAX;
        else if (*lead < INT32_MAX && net->tallies[ANCHORS][node] > 0)
            *lead += *leader == earlier->labels[node] ? 1 : -1;
    }
    return ndfa_renumber(context, groups);
}

static ndfa_status update_coarser(hierarchy *tree, int32_t index)
{
    const cluster_task *task = tree->task;
    const grouping *finer = tree->levels + index + 1;
    grouping *level = tree->levels + index;
    SCOPED_BY(release_grouping) grouping earlier = {0};
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    TRY(ndfa_ground_groups(task, &tree->base, earlier_level(task, index), NULL, &earlier));
    TRY(follow_majorities(task->context, &tree->base.net, finer, &earlier, level));
    TRY(ndfa_aggregate(task->context, &tree->base.net, finer, &coarse));
    /* Such a level was merged down to a number of groups, and is an optimum at no scale. Moves
     * would find gains in it even if nothing had changed, so only new communities seek a place. */
    TRY(ndfa_merge_newcomers(&tree->base.run, &coarse, level));
    TRY(ndfa_split_disconnected(task->context, &coarse, level));
    return ndfa_lift(task->context, finer, level, level);
}

/* Under a cap, a parent that is within it is not divided. */
static ndfa_status restore_parents(const hierarchy *tree, const grouping *parents, grouping *level)
{
    SCOPED int32_t *sizes = NULL;
    TRY(ndfa_count_heads(tree->task->context, &tree->base.net, parents, &sizes));
    for (int32_t node = 0; node < level->nodes; node++)
        if (sizes[parents->labels[node]] <= tree->task->steering.max_size)
            level->labels[node] = level->count + parents->labels[node];
    level->count += parents->count;
    return ndfa_renumber(tree->task->context, level);
}

static ndfa_status update_finer(hierarchy *tree, int32_t index)
{
    const cluster_task *task = tree->task;
    const grouping *parents = tree->levels + index - 1;
    grouping *level = tree->levels + index;
    search run = tree->base.run;
    if (index + 1 == task->steering.initial_level_count)
        run.rules.most_nodes = task->steering.max_size;
    SCOPED_BY(ndfa_network_release) network cut = {0};
    TRY(ndfa_cut_between(task->context, &tree->base.net, parents, &cut));
    TRY(ndfa_ground_groups(task, &tree->base, earlier_level(task, index), NULL, level));
    TRY(ndfa_intersect(task->context, parents, level));
    /* A level's groups are not all at one scale, as a clustering's are, and its small groups gain
     * from many a trade. So the toll is higher. */
    enum { HIGHER = 4 };
    search sticky = at_resolution(&run, (double)NAN);
    sticky.rules.toll = (inertia){HIGHER * tree->base.edge, HIGHER};
    TRY(ndfa_update(&sticky, &cut, level));
    TRY(restore_parents(tree, parents, level));
    return ndfa_fit_groups(&run, &cut, parents, 0, level);
}

ndfa_status ndfa_update_levels(hierarchy *tree)
{
    TRY(find_own(tree->task, &tree->own));
    SWAP(tree->levels[0], tree->levels[tree->own]);
    tree->count = tree->task->steering.initial_level_count;
    for (int32_t index = tree->own - 1; index >= 0; index--)
        TRY(update_coarser(tree, index));
    for (int32_t index = tree->own + 1; index < tree->count; index++)
        TRY(update_finer(tree, index));
    return NDFA_OK;
}

ndfa_status ndfa_name_levels(const cluster_task *task, const ndfa_clustering *result,
                             int32_t *moved)
{
    const ndfa_steering *steering = &task->steering;
    ndfa_levels *levels = (ndfa_levels *)result->levels;
    int64_t count = 0;
    for (int32_t index = 0; index < levels->count; index++)
        count += levels->ks[index];
    int32_t *ids = NEW(task->context, count, int32_t);
    if (!(levels->ids = ids))
        return NDFA_OUT_OF_MEMORY;
    for (int32_t index = 0; index < levels->count; ids += levels->ks[index++]) {
        earlier_ids earlier = {0};
        ndfa_changes changes = {0};
        if (index < steering->initial_level_count) {
            earlier.initial = earlier_level(task, index);
            earlier.first_new =
                steering->first_new_level_ids ? steering->first_new_level_ids[index] : 0;
        }
        if (index == levels->own)
            memcpy(ids, result->ids, (size_t)result->k * sizeof *ids);
        else
            TRY(ndfa_carry_ids(task->context, &earlier, result->nodes,
                               levels->labels + (int64_t)index * result->nodes, levels->ks[index],
                               ids, &changes));
        *moved = MAX(*moved, changes.moved);
    }
    return NDFA_OK;
}
