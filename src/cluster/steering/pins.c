/* Lays the pins over a method's communities. A community whose pins agree goes to their id as a
 * whole, and one without pins stays as it is. The others are shared out by spreading the ids along
 * the edges. It costs that spreading, and a pass over the edges. */
#include "cluster/steering/ground.h"
#include "multilevel/survey.h"

/* The pins in one of the method's communities. */
typedef struct {
    int32_t count;
    int32_t leader; /* the network's node of the id that has most of them, if any has */
    int32_t votes;
} ballot;

/* A majority vote (Boyer and Moore 1991), and then a count for its winner. */
static void count_pins(const cluster_task *task, const ground *base, const ndfa_clustering *found,
                       ballot *ballots)
{
    for (int pass = 0; pass < 2; pass++) {
        for (int32_t label = 0; label < found->k; label++)
            ballots[label].votes = 0;
        for (int32_t node = 0; node < found->nodes; node++) {
            if (task->steering.fixed[node] < 0 || found->labels[node] < 0)
                continue;
            ballot *own = ballots + found->labels[node];
            const int32_t pin = base->working.places[node];
            own->leader = pass == 0 && own->votes == 0 ? pin : own->leader;
            own->votes += pin == own->leader ? 1 : pass - 1;
            own->count += pass;
        }
    }
}

/* Where communities do not hold their edges, as with roles, spreading would only mislead. Then a
 * clear majority of the pins is enough. */
static ndfa_status share_to_agree(const cluster_task *task, const ndfa_clustering *found,
                                  double *share)
{
    static const double CLEAR_MAJORITY = 2.0 / 3;
    ndfa_scores scores = {.size = sizeof scores};
    TRY(ndfa_score(task->context, task->graph, found->labels, &scores));
    *share = found->k > 1 && scores.modularity < LOCAL_MODULARITY ? CLEAR_MAJORITY : 1;
    return NDFA_OK;
}

ndfa_status ndfa_follow_pins(const cluster_task *task, const ground *base,
                             const ndfa_clustering *found, grouping *groups)
{
    SCOPED ballot *ballots = NEW_ZEROED(task->context, found->k, ballot);
    if (!ballots)
        return NDFA_OUT_OF_MEMORY;
    double share;
    int32_t pins = 0;
    for (int32_t node = 0; node < base->net.nodes; node++)
        pins += is_pinned(&base->net, node);
    count_pins(task, base, found, ballots);
    TRY(share_to_agree(task, found, &share));
    TRY(ndfa_spread_pins(&base->run, &base->net, groups));
    for (int32_t node = 0; node < found->nodes; node++) {
        const int32_t place = base->working.places[node];
        if (place < 0 || task->steering.fixed[node] >= 0 || found->labels[node] < 0)
            continue;
        const ballot *own = ballots + found->labels[node];
        if (own->count == 0 && task->options.k != pins)
            groups->labels[place] = groups->count + found->labels[node];
        else if (own->count > 0 && own->votes >= share * own->count)
            groups->labels[place] = groups->labels[own->leader];
    }
    groups->count += found->k;
    return ndfa_renumber(task->context, groups);
}
