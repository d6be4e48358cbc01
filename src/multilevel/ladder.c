/* A ladder of nested partitions, by a scheme of this project's own. Each rung is made by local
 * moves of the previous rung's groups at half its resolution, followed by aggregation. A group's
 * size grows as the resolution falls, so the rungs are evenly spread over the scales. The whole
 * costs a few runs of local moves. */
#include "multilevel/ladder.h"

#include <math.h>

void ndfa_ladder_release(ladder *steps)
{
    for (rung *one = steps->rungs; one < steps->rungs + steps->count; one++) {
        if (one == steps->rungs || has_merges(one))
            ndfa_free(one->weights);
        release_grouping(&one->groups);
    }
    steps->count = 0;
}

double ndfa_finest_resolution(const network *net)
{
    const bool is_cpm = net->goal.masses[0] == HEAD_COUNT;
    double inside = 0;
    double squares = 0;
    for (int32_t node = 0; node < net->nodes; node++) {
        const double size = is_cpm ? heads_of(net, node) : degree_of(net, node);
        inside += net->inside[node];
        squares += size * size;
    }
    const double neutral = net->goal.neutral;
    const double ratio = is_cpm ? inside / (squares * net->goal.pair_weight * neutral)
                                : inside * total_volume(net) / squares;
    return neutral * (inside > 0 ? exp2(floor(log2(fmin(ratio, INT32_MAX)))) : 1);
}

ndfa_status ndfa_add_rung(const search *run, const grouping *groups, network *net, ladder *steps)
{
    rung *added = steps->rungs + steps->count++;
    *added = (rung){run->resolution, .groups = {.nodes = net->nodes, .count = net->nodes}};
    if (groups->count < net->nodes) {
        TRY(ndfa_copy_grouping(run->context, groups, &added->groups));
        TRY(ndfa_aggregate_tightly(run->context, net, groups, net));
    } else if (added > steps->rungs) {
        added->weights = added[-1].weights;
        return NDFA_OK;
    }
    if (!(added->weights = NEW(run->context, net->nodes, group_weights)))
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++)
        added->weights[node] = (group_weights){degree_of(net, node), net->inside[node]};
    return NDFA_OK;
}

ndfa_status ndfa_climb(const search *run, double lowest, network *net, ladder *steps)
{
    SCOPED_BY(release_grouping) grouping groups = {0};
    for (int halvings = 0; ldexp(run->resolution, -halvings) >= lowest; halvings++) {
        const search step = at_resolution(run, ldexp(run->resolution, -halvings));
        TRY(ndfa_singletons(run->context, net->nodes, &groups));
        if (net->entries > 0) {
            TRY(ndfa_move_nodes(&step, net, FINE_TOLERANCE, &groups));
            TRY(ndfa_split_disconnected(run->context, net, &groups));
        }
        TRY(ndfa_add_rung(&step, &groups, net, steps));
    }
    return NDFA_OK;
}

ndfa_status ndfa_rung_grouping(ndfa_context *context, const ladder *steps, int32_t index,
                               grouping *groups)
{
    TRY(ndfa_singletons(context, steps->rungs[index].groups.count, groups));
    for (; index >= 0; index--)
        if (has_merges(steps->rungs + index))
            TRY(ndfa_lift(context, &steps->rungs[index].groups, groups, groups));
    return NDFA_OK;
}
