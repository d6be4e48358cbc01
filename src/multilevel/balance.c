/* The last resort for groups of the wrong size, where dividing and merging whole groups have not
 * been enough: single nodes are handed over, whatever the objective loses by it.
 *
 * A small group grows breadth first, by nodes that their own groups can spare and stay connected
 * without. If that fails it is left as it was, unless it has to exist because it is pinned or the
 * number of groups is fixed. It then takes any nodes. The cost is linear in the edges of the groups
 * that are out of bounds, and a bounded search for each node that is asked for. */
#include "multilevel/steer.h"

ndfa_status ndfa_count_heads(ndfa_context *context, const network *net, const grouping *groups,
                             int32_t **sizes)
{
    if (!(*sizes = NEW_ZEROED(context, groups->count, int32_t)))
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++)
        (*sizes)[groups->labels[node]] += heads_of(net, node);
    return NDFA_OK;
}

/* Only pinned nodes stand for several heads, so the nodes that are handed over count as 1. */
typedef struct {
    const network *net;
    const constraints *rules;
    const grouping *parents;
    bool spares;
    int32_t *labels;
    int32_t *sizes;
    bool *must_exist; /* for each group */
    roster list;      /* as it was before any group grew */
    int32_t *members; /* of the group that is growing */
    int32_t *origins; /* the groups that those came from */
    int32_t *visits;  /* for each node, the last search that met it */
    int32_t searches;
} scales;

static void release_scales(scales *work)
{
    ndfa_free(work->sizes);
    ndfa_free(work->must_exist);
    release_roster(&work->list);
    ndfa_free(work->members);
    ndfa_free(work->origins);
    ndfa_free(work->visits);
}

static void hand_over(const scales *work, int32_t node, int32_t to)
{
    work->sizes[work->labels[node]]--;
    work->sizes[work->labels[node] = to]++;
}

static bool is_surplus(const scales *work, int32_t node)
{
    return !is_pinned(work->net, node) && !has_room(work->rules, work->sizes[work->labels[node]]);
}

/* Nodes go to their neighbours' groups if those have room, and otherwise to the first that has. */
static void shed_surplus(const scales *work)
{
    const network *net = work->net;
    for (int32_t node = 0; node < net->nodes; node++)
        for (int64_t e = net->begins[node]; e < net->ends[node] && is_surplus(work, node); e++) {
            const int32_t group = work->labels[neighbour_of(net, e)];
            if (weight_of(net, e) > 0 && has_room(work->rules, work->sizes[group] + 1)) {
                hand_over(work, node, group);
                break;
            }
        }
    for (int32_t node = 0, group = 0; node < net->nodes; node++)
        if (is_surplus(work, node)) {
            while (!has_room(work->rules, work->sizes[group] + 1))
                group++;
            hand_over(work, node, group);
        }
}

/* Whether the node's neighbours in its group reach each other without it, by a short search. */
static bool is_dispensable(scales *work, int32_t node)
{
    enum { MOST_VISITED = 256 };
    const network *net = work->net;
    const int32_t wanted = ++work->searches;
    const int32_t reached = ++work->searches;
    int32_t queue[MOST_VISITED];
    int32_t missing = 0;
    work->visits[node] = reached;
    for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
        const int32_t other = neighbour_of(net, e);
        if (work->labels[other] == work->labels[node] && work->visits[other] < wanted) {
            work->visits[queue[0] = other] = wanted;
            missing++;
        }
    }
    if (missing-- <= 1)
        return true;
    work->visits[queue[0]] = reached;
    for (int32_t head = 0, tail = 1; head < tail && missing > 0; head++)
        for (int64_t e = net->begins[queue[head]]; e < net->ends[queue[head]]; e++) {
            const int32_t other = neighbour_of(net, e);
            if (work->labels[other] != work->labels[node] || work->visits[other] == reached)
                continue;
            missing -= work->visits[other] == wanted;
            work->visits[other] = reached;
            if (tail < MOST_VISITED)
                queue[tail++] = other;
        }
    return missing == 0;
}

/* A group can spare a node if it stays large enough, or is too small anyway. A group that has to
 * exist may take from one that does not, even if that is then too small. */
static bool may_take(const scales *work, int32_t group, int32_t node, bool by_force)
{
    const int32_t donor = work->labels[node];
    return donor != group && !is_pinned(work->net, node) &&
           (work->sizes[donor] > work->rules->fewest_nodes ||
            (work->sizes[donor] < work->rules->fewest_nodes && !work->must_exist[donor]) ||
            (by_force && !work->must_exist[donor]));
}

/* Adds neighbours to the `count` members, and returns how many there then are. */
static int32_t take_neighbours(scales *work, int32_t group, int32_t count, bool by_force)
{
    const network *net = work->net;
    for (int32_t head = 0; head < count; head++)
        for (int64_t e = net->begins[work->members[head]]; e < net->ends[work->members[head]];
             e++) {
            const int32_t node = neighbour_of(net, e);
            if (work->sizes[group] >= work->rules->fewest_nodes)
                return count;
            if (!may_take(work, group, node, by_force) ||
                (!by_force && work->spares && !is_dispensable(work, node)))
                continue;
            work->origins[count] = work->labels[node];
            hand_over(work, work->members[count++] = node, group);
        }
    return count;
}

static void grow(scales *work, int32_t group)
{
    int32_t own = 0;
    for (int32_t i = work->list.starts[group]; i < work->list.starts[group + 1]; i++)
        if (work->labels[work->list.members[i]] == group)
            work->members[own++] = work->list.members[i];
    int32_t count = take_neighbours(work, group, own, false);
    const int32_t fewest = work->rules->fewest_nodes;
    if (!work->must_exist[group]) {
        for (const bool failed = work->sizes[group] < fewest; failed && count > own; count--)
            hand_over(work, work->members[count - 1], work->origins[count - 1]);
        return;
    }
    take_neighbours(work, group, count, true);
    const int32_t *parents = work->parents ? work->parents->labels : NULL;
    for (int32_t node = 0; node < work->net->nodes && work->sizes[group] < fewest; node++)
        if (may_take(work, group, node, true) &&
            (!parents || parents[node] == parents[work->members[0]]))
            hand_over(work, node, group);
}

ndfa_status ndfa_balance(const search *run, const network *net, const grouping *parents,
                         bool spares, grouping *groups)
{
    ndfa_context *context = run->context;
    SCOPED_BY(release_scales)
    scales work = {net,
                   &run->rules,
                   parents,
                   spares,
                   groups->labels,
                   .must_exist = NEW(context, groups->count, bool),
                   .members = NEW(context, net->nodes, int32_t),
                   .origins = NEW(context, net->nodes, int32_t),
                   .visits = NEW_ZEROED(context, net->nodes, int32_t)};
    if (!work.must_exist || !work.members || !work.origins || !work.visits)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_count_heads(context, net, groups, &work.sizes));
    shed_surplus(&work);
    TRY(ndfa_list_members(context, groups, &work.list));
    memset(work.must_exist, run->rules.keeps_count, (size_t)groups->count);
    for (int32_t node = 0; node < net->nodes; node++)
        work.must_exist[groups->labels[node]] |= is_pinned(net, node);
    /* Those that have to exist go first, since they may make others small. */
    for (int must = 1; must >= 0; must--)
        for (int32_t group = 0; group < groups->count; group++)
            if (work.must_exist[group] == must && work.sizes[group] < run->rules.fewest_nodes) {
                TRY(ndfa_progress(context, "filling small communities", OPEN_ENDED));
                grow(&work, group);
            }
    return ndfa_renumber(context, groups);
}
