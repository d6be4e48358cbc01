/* Brings groups within bounds on their sizes, and to a given number, by a scheme of this project's
 * own. Large groups are divided by Leiden, which here lets no part pass the cap. Small ones merge
 * with their neighbours, and balance.c mends what is left. It costs about a run of Leiden on the
 * groups that are too large. */
#include "multilevel/steer.h"

#include <math.h>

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

/* The parts get labels from groups->count on. `places` is all -1, and is left so. */
static ndfa_status divide_group(const search *run, const network *net, const int32_t *members,
                                int32_t count, int32_t *places, grouping *groups)
{
    SCOPED_BY(ndfa_network_release) network part = {0};
    SCOPED_BY(release_grouping) grouping parts = {0};
    for (int32_t place = 0; place < count; place++)
        places[members[place]] = place;
    TRY(ndfa_extract(run->context, net, members, count, places, &part));
    search within = *run;
    TRY(own_resolution(run->context, &part, &within.resolution));
    within.resolution = fmax(within.resolution, run->resolution);
    TRY(ndfa_leiden(&within, &part, &parts));
    TRY(ndfa_settle(&within, &part, &parts));
    for (int32_t place = 0; place < count; place++) {
        groups->labels[members[place]] = groups->count + parts.labels[place];
        places[members[place]] = -1;
    }
    groups->count += parts.count;
    return NDFA_OK;
}

ndfa_status ndfa_divide_large(const search *run, const network *net, int32_t largest,
                              grouping *groups)
{
    ndfa_context *context = run->context;
    const int32_t count = groups->count;
    SCOPED_BY(release_roster) roster list = {0};
    SCOPED int32_t *sizes = NULL;
    SCOPED int32_t *places = NEW(context, net->nodes, int32_t);
    if (!places)
        return NDFA_OUT_OF_MEMORY;
    memset(places, -1, (size_t)net->nodes * sizeof *places);
    TRY(ndfa_count_heads(context, net, groups, &sizes));
    TRY(ndfa_list_members(context, groups, &list));
    SCOPED_BY(ndfa_close_stage) long_stage stage;
    ndfa_open_stage(context, "dividing large communities", &stage);
    for (int32_t group = 0; group < count; group++) {
        stage.done = (double)list.starts[group] / net->nodes;
        if (sizes[group] > largest)
            TRY(divide_group(run, net, list.members + list.starts[group],
                             list.starts[group + 1] - list.starts[group], places, groups));
    }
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
        return rules->fewest_nodes > 1 ? ndfa_balance(run, net, parents, groups) : NDFA_OK;
    const search keeping = keeping_count(run, true);
    TRY(ndfa_merge_groups(run, net, BY_OBJECTIVE, k, groups));
    TRY(ndfa_pack_unpinned(run->context, net, k, groups));
    TRY(ndfa_balance(&keeping, net, NULL, groups));
    return is_changed ? ndfa_improve(run, net, NULL, groups) : NDFA_OK;
}
