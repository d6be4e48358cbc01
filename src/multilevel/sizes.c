/* Brings groups within bounds on their sizes, and to a given number, by a scheme of this project's
 * own. Large groups are divided by Leiden, which here lets no part pass the cap. Small ones merge
 * with their neighbours, and balance.c mends what is left. It costs about a run of Leiden on the
 * groups that are too large. */
#include "multilevel/steer.h"

#include <math.h>

/* Leiden cuts up even a group that has no structure. Its parts then keep over half of the weight
 * that is expected between them, so at this share of the resolution they rejoin, as far as a cap
 * allows. Parts that are really there stay apart. */
static const double REJOINING = 0.5;

/* The resolution at which the part is expected to hold the weight that it does. Leiden then sees it
 * as it would if it were the whole graph. */
static ndfa_status own_resolution(ndfa_context *context, const network *part, double *resolution)
{
    SCOPED_BY(release_grouping)
    grouping whole = {part->nodes, 1, NEW_ZEROED(context, part->nodes, int32_t), NULL};
    if (!whole.labels)
        return NDFA_OUT_OF_MEMORY;
    double qualities[2];
    TRY(ndfa_quality(context, part, &whole, 0, qualities));
    TRY(ndfa_quality(context, part, &whole, part->goal.neutral, qualities + 1));
    const double expected = qualities[0] - qualities[1];
    *resolution = expected > 0 ? part->goal.neutral * qualities[0] / expected : 0;
    return NDFA_OK;
}

typedef struct {
    const network *net;
    const grouping *groups;
    int32_t largest;
    roster list;
    int32_t *places; /* of each node, among the members of its group */
    int32_t *parts;  /* each node's, as a place in the roster */
    uint64_t seed;
} division;

static void release_division(division *work)
{
    release_roster(&work->list);
    ndfa_free(work->places);
    ndfa_free(work->parts);
}

/* Each group has a random stream of its own, so that groups can be divided in any order. */
static ndfa_status divide_group(const search *run, const division *work, int32_t group)
{
    const int32_t first = work->list.starts[group];
    const int32_t count = work->list.starts[group + 1] - first;
    const int32_t *members = work->list.members + first;
    SCOPED_BY(ndfa_network_release) network part = {0};
    SCOPED_BY(release_grouping) grouping parts = {0};
    TRY(ndfa_extract(run->context, work->net, members, count, work->groups->labels, work->places,
                     &part));
    random_stream random = open_stream(work->seed, RANDOM_MOVES, (uint64_t)group);
    search within = *run;
    within.random = &random;
    TRY(own_resolution(run->context, &part, &within.resolution));
    /* A group that the objective holds together is not rejoined below the objective's resolution.
     */
    search rejoining = at_resolution(&within, REJOINING * within.resolution);
    if (within.resolution > run->resolution)
        rejoining.resolution = fmax(rejoining.resolution, run->resolution);
    rejoining.rules.most_nodes = work->largest;
    TRY(ndfa_leiden(&within, &part, &parts));
    TRY(ndfa_merge_roughly(&rejoining, &part, &parts));
    TRY(ndfa_settle(&rejoining, &part, &parts));
    for (int32_t place = 0; place < count; place++)
        work->parts[members[place]] = first + parts.labels[place];
    return NDFA_OK;
}

/* A group that is more than one thread's share gets all the threads, and the others one each. */
static ndfa_status divide_each(const search *run, const division *work, const int32_t *sizes,
                               long_stage *stage)
{
    const int32_t count = work->groups->count;
    const int threads = threads_for(run->context, work->net->entries);
    int64_t share = 0;
    for (int32_t group = 0; group < count; group++)
        share += sizes[group] > work->largest ? sizes[group] : 0;
    share /= threads;
    for (int32_t group = 0; group < count; group++)
        if (sizes[group] > MAX(share, work->largest))
            TRY(divide_group(run, work, group));
    ndfa_status status = NDFA_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int32_t group = 0; group < count; group++) {
        if (omp_get_thread_num() == 0)
            stage->done = (double)work->list.starts[group] / work->net->nodes;
        if (sizes[group] > work->largest && sizes[group] <= share && still_ok(&status))
            share_failure(&status, divide_group(run, work, group));
    }
    return status;
}

ndfa_status ndfa_divide_large(const search *run, const network *net, int32_t largest,
                              grouping *groups)
{
    ndfa_context *context = run->context;
    SCOPED int32_t *sizes = NULL;
    SCOPED_BY(release_division)
    division work = {net,
                     groups,
                     largest,
                     .places = NEW(context, net->nodes, int32_t),
                     .parts = NEW(context, net->nodes, int32_t),
                     .seed = bits_at(run->random, run->random->position++)};
    if (!work.places || !work.parts)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_count_heads(context, net, groups, &sizes));
    TRY(ndfa_list_members(context, groups, &work.list));
    for (int32_t place = 0; place < net->nodes; place++) {
        const int32_t node = work.list.members[place];
        work.parts[node] = work.list.starts[groups->labels[node]];
        work.places[node] = place - work.parts[node];
    }
    SCOPED_BY(ndfa_close_stage) long_stage stage;
    ndfa_open_stage(context, "dividing large communities", &stage);
    TRY(divide_each(run, &work, sizes, &stage));
    SWAP(groups->labels, work.parts);
    return ndfa_renumber(context, groups);
}

/* Divides the groups into at least k parts, and merges those down to k again, each within its
 * group. */
static ndfa_status divide_into(const search *run, const network *net, int32_t k, grouping *groups)
{
    SCOPED_BY(ndfa_network_release) network cut = {0};
    search raised = *run;
    TRY(ndfa_cut_between(run->context, net, groups, &cut));
    TRY(ndfa_leiden_at_least(&raised, &cut, k, groups));
    return ndfa_merge_groups(run, &cut, BY_OBJECTIVE, k, groups);
}

typedef struct {
    int32_t waiting; /* nodes that have yet to join */
    int32_t label;   /* of the group that they are joining */
    int32_t size;
} pool;

/* -1 if the node has nothing to go by, or must stay. */
static int32_t pool_of(const network *net, const grouping *parents, const int32_t *labels,
                       const int32_t *sizes, const constraints *rules, int32_t node)
{
    if (is_pinned(net, node))
        return -1;
    for (int64_t e = net->begins[node]; !parents && e < net->ends[node]; e++)
        if (sizes[labels[neighbour_of(net, e)]] >= rules->fewest_nodes)
            return labels[neighbour_of(net, e)];
    return parents ? parents->labels[node] : -1;
}

/* Pools the nodes of the groups that are still too small, by the parent that they are in or else by
 * a group that they have an edge to. Such are the leaves of a hub whose own group is full. A pool
 * is not connected, so a node first joins its parent's smallest proper group if that has room. */
static ndfa_status pool_leftovers(const search *run, const network *net, const grouping *parents,
                                  grouping *groups)
{
    const constraints *rules = &run->rules;
    const int32_t count = groups->count;
    int32_t *labels = groups->labels;
    SCOPED int32_t *sizes = NULL;
    TRY(ndfa_count_heads(run->context, net, groups, &sizes));
    SCOPED pool *pools = NEW_ZEROED(run->context, parents ? parents->count : count, pool);
    SCOPED int32_t *keys = NEW(run->context, net->nodes, int32_t);
    if (!pools || !keys)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++) {
        const int32_t size = sizes[labels[node]];
        keys[node] =
            size < rules->fewest_nodes ? pool_of(net, parents, labels, sizes, rules, node) : -1;
        if (keys[node] >= 0)
            pools[keys[node]].waiting++;
        pool *own = parents ? pools + parents->labels[node] : NULL;
        if (own && size >= rules->fewest_nodes && (own->size == 0 || size < own->size))
            *own = (pool){own->waiting, labels[node], size};
    }
    for (int32_t node = 0; node < net->nodes; node++) {
        pool *own = keys[node] < 0 ? NULL : pools + keys[node];
        if (!own)
            continue;
        /* A pool is filled, unless that would leave too few for the last. */
        const bool is_closed =
            own->size == 0 || !has_room(rules, own->size + 1) ||
            (own->size >= rules->fewest_nodes && own->waiting == rules->fewest_nodes &&
             !has_room(rules, own->size + own->waiting));
        *own = is_closed ? (pool){own->waiting, count + node, 0} : *own;
        *own = (pool){own->waiting - 1, labels[node] = own->label, own->size + 1};
    }
    groups->count += net->nodes;
    return ndfa_renumber(run->context, groups);
}

/* Each step does more harm to the groups than the one before. Taking nodes makes room, and can
 * leave other groups small, so merging is tried again after it. */
static ndfa_status fill_small(const search *run, const network *net, const grouping *parents,
                              grouping *groups)
{
    TRY(ndfa_balance(run, net, parents, true, groups));
    TRY(ndfa_merge_small(run, net, 1, groups));
    TRY(pool_leftovers(run, net, parents, groups));
    TRY(ndfa_balance(run, net, parents, false, groups));
    return ndfa_merge_small(run, net, 1, groups);
}

ndfa_status ndfa_fit_groups(const search *run, const network *net, const grouping *parents,
                            int32_t k, grouping *groups)
{
    const constraints *rules = &run->rules;
    const int32_t before = groups->count;
    if (rules->most_nodes > 0)
        TRY(ndfa_divide_large(run, net, rules->most_nodes, groups));
    bool is_changed = groups->count != before || before != k;
    if (groups->count < k)
        TRY(divide_into(run, net, k, groups));
    if (rules->fewest_nodes > 1)
        TRY(ndfa_merge_small(run, net, MAX(k, 1), groups));
    if (k == 0)
        return rules->fewest_nodes > 1 ? fill_small(run, net, parents, groups) : NDFA_OK;
    const search keeping = keeping_count(run, true);
    TRY(ndfa_merge_groups(run, net, BY_OBJECTIVE, k, groups));
    TRY(ndfa_pack_unpinned(run->context, net, k, groups));
    TRY(ndfa_balance(&keeping, net, NULL, true, groups));
    return is_changed ? ndfa_improve(run, net, NULL, groups) : NDFA_OK;
}
