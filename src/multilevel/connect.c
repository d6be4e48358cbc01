/* Keeps groups connected. Their parts are found by a breadth-first search that stops once it has
 * met all the members, which in a dense group takes a small share of the edges. */
#include "multilevel/team_engine.h"

#include <math.h>

typedef struct {
    const network *net;
    roster list;
    int32_t *labels; /* a node that has been met has -1 minus the first node of its part */
    int32_t *queue;  /* each group uses the same range as in the roster */
} exploration;

/* Finds the connected parts of one group, and marks their nodes in work->labels. */
static void explore_group(const exploration *work, int32_t group)
{
    const network *net = work->net;
    const int32_t end = work->list.starts[group + 1];
    int32_t tail = work->list.starts[group];
    for (int32_t i = tail; tail < end; i++) {
        const int32_t first = work->list.members[i];
        if (work->labels[first] != group)
            continue;
        int32_t head = tail;
        __atomic_store_n(work->labels + first, -1 - first, __ATOMIC_RELAXED);
        work->queue[tail++] = first;
        for (; head < tail && tail < end; head++)
            for (int64_t e = net->begins[work->queue[head]]; e < net->ends[work->queue[head]];
                 e++) {
                int32_t *label = work->labels + neighbour_of(net, e);
                if (__atomic_load_n(label, __ATOMIC_RELAXED) != group)
                    continue;
                __atomic_store_n(label, -1 - first, __ATOMIC_RELAXED);
                work->queue[tail++] = neighbour_of(net, e);
            }
    }
}

ndfa_status ndfa_split_disconnected(ndfa_context *context, const network *net, grouping *groups)
{
    if (net->shard)
        return engine_of(net->shard)->split_disconnected(context, net, groups);
    SCOPED_BY(release_roster) roster list = {0};
    TRY(ndfa_list_members(context, groups, &list));
    SCOPED int32_t *queue = NEW(context, net->nodes, int32_t);
    if (!queue)
        return NDFA_OUT_OF_MEMORY;
    const exploration work = {net, list, groups->labels, queue};
    const int32_t per_chunk = 1 + groups->count / 1024;
#pragma omp parallel for schedule(dynamic, per_chunk) \
    num_threads(threads_for(context, net->entries))
    for (int32_t group = 0; group < groups->count; group++)
        explore_group(&work, group);
    for (int32_t node = 0; node < net->nodes; node++)
        groups->labels[node] = -1 - groups->labels[node];
    return ndfa_renumber(context, groups);
}

/* What is known of a group from its connected parts. */
typedef struct {
    int32_t heaviest; /* the part with the most volume */
    double weight;    /* that part's volume */
    double inside;
    volume size;
    per_term masses;
} group_census;

/* Sets settled[part] to the part's group if it stays there, and to -1 if it is a stray. `owners`
 * gives each part's group. */
static void find_strays(const network *parts, const grouping *owners, bool spares_avoiders,
                        group_census *groups, int32_t *settled)
{
    /* A group with over this many times as much negative volume as positive is held together by
     * common enemies, and need not be connected. */
    static const double MOSTLY_NEGATIVE = 2;
    for (int32_t part = parts->nodes - 1; part >= 0; part--) {
        group_census *group = groups + owners->labels[part];
        const volume size = volume_of(parts, part);
        const double weight = is_pinned(parts, part) ? HUGE_VAL : degree_of(parts, part);
        if (weight >= group->weight) {
            group->heaviest = part;
            group->weight = weight;
        }
        group->inside += parts->inside[part];
        group->size.positive += size.positive;
        group->size.negative += size.negative;
        add_masses(parts, part, 1, group->masses.of, parts->goal.terms);
    }
    for (int32_t part = 0; part < parts->nodes; part++) {
        const group_census *group = groups + owners->labels[part];
        const bool avoids = group->size.negative > MOSTLY_NEGATIVE * group->size.positive ||
                            group->inside < ndfa_expected_inside(parts, 1, group->masses.of, 1);
        const bool stays = part == group->heaviest || (spares_avoiders && avoids);
        settled[part] = stays ? owners->labels[part] : -1;
    }
}

/* The group of the settled neighbour with the heaviest edge to `part`, which must have one. */
static int32_t strongest_settled(const network *parts, const int32_t *settled, int32_t part)
{
    int64_t best = -1;
    for (int64_t e = parts->begins[part]; e < parts->ends[part]; e++)
        if (settled[parts->neighbours[e]] >= 0 &&
            (best < 0 || parts->weights[e] > parts->weights[best]))
            best = e;
    return settled[parts->neighbours[best]];
}

/* Settles the strays outwards from the parts in queue[0..tail), breadth first, along the edges that
 * weigh more than `least`. */
static void spread(const network *parts, float least, int32_t *settled, int32_t *queue,
                   int32_t tail)
{
    for (int32_t head = 0; head < tail; head++)
        for (int64_t e = parts->begins[queue[head]]; e < parts->ends[queue[head]]; e++) {
            const int32_t part = parts->neighbours[e];
            if (settled[part] >= 0 || parts->weights[e] <= least)
                continue;
            settled[part] = strongest_settled(parts, settled, part);
            queue[tail++] = part;
        }
}

ndfa_status ndfa_absorb_strays(ndfa_context *context, const network *net, bool spares_avoiders,
                               grouping *groups)
{
    SCOPED_BY(release_grouping) grouping parts = {0};
    SCOPED_BY(release_grouping) grouping owners = {0};
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    TRY(ndfa_copy_grouping(context, groups, &parts));
    TRY(ndfa_split_disconnected(context, net, &parts));
    if (parts.count == groups->count)
        return NDFA_OK;
    TRY(ndfa_project(context, &parts, groups, &owners));
    TRY(ndfa_aggregate(context, net, &parts, &coarse));
    SCOPED group_census *censuses = NEW_ZEROED(context, groups->count, group_census);
    SCOPED int32_t *settled = NEW(context, parts.count, int32_t);
    SCOPED int32_t *queue = NEW(context, parts.count, int32_t);
    if (!censuses || !settled || !queue)
        return NDFA_OUT_OF_MEMORY;
    find_strays(&coarse, &owners, spares_avoiders, censuses, settled);
    int32_t tail = 0;
    for (int32_t part = 0; part < parts.count; part++)
        if (settled[part] >= 0)
            queue[tail++] = part;
    const float least = spares_avoiders ? 0 : -HUGE_VALF;
    spread(&coarse, least, settled, queue, tail);
    int32_t count = groups->count;
    for (int32_t part = 0; part < parts.count; part++)
        if (settled[part] < 0) {
            const bool has_enemies = spares_avoiders && volume_of(&coarse, part).negative > 0;
            settled[queue[0] = part] = has_enemies ? owners.labels[part] : count++;
            spread(&coarse, least, settled, queue, 1);
        }
    return ndfa_lift(context, &parts, &(grouping){parts.count, count, settled, NULL}, groups);
}
