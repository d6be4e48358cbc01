/* A longer search for a better partition, in rounds of three steps.
 *
 * 1. A few new runs of Leiden are laid over the best partition so far. The groups on which they all
 *    agree are the cores (Ovelgönne and Geyer-Schulz 2013).
 * 2. The network of the cores is far smaller, and is searched in the same way. That settles which
 *    cores belong together, which a single run decides early and greedily.
 * 3. Leiden is iterated from the result (Traag, Waltman and van Eck 2019), with other subgroups
 *    each time. That frees the nodes that all the runs had misplaced.
 *
 * A round's result is kept only if it is better. Work
 * is counted in the sizes of the networks that are visited, and never by a clock, so the result is
 * the same on any machine. It holds one more coarse network for each depth of step 2. */
#include "multilevel/multilevel.h"

#include <math.h>

/* These steps' times, in runs of Leiden from single nodes. */
static const double ITERATION_RUNS = 0.75;
static const double RIVAL_RUNS = 1.5;

/* The most of a round's work that step 1 takes. Step 2 may take half of the rest. */
static const double RIVALS_SHARE = 0.3;

enum {
    /* Longer rounds gain no more than several of this many runs do. */
    RUNS_PER_ROUND = 16,
    /* More would leave the cores hardly larger than single nodes. */
    MOST_RIVALS = 4,
};

typedef struct {
    search run;
    int32_t k;    /* the number of communities if that is fixed, and otherwise 0 */
    double spent; /* the work so far */
} campaign;

/* The work of one run of Leiden, in entries. Even a tiny network costs something. */
static double work_of(const network *net)
{
    enum { NODE_COST = 8, LEAST_COST = 4096 };
    return (double)entries_in_all(net) + (double)NODE_COST * nodes_in_all(net) + LEAST_COST;
}

static ndfa_status iterate(const campaign *plan, const network *net, grouping *communities)
{
    const search *run = &plan->run;
    const search settling = keeping_count(run, plan->k > 0);
    SCOPED_BY(release_grouping) grouping subgroups = {0};
    if (plan->k > 0)
        TRY(ndfa_find_subgroups(run, net, communities, &subgroups));
    TRY(plan->k > 0 ? ndfa_improve(run, net, &subgroups, communities)
                    : ndfa_leiden_above(run, net, communities));
    return ndfa_move_nodes(&settling, net, FINE_TOLERANCE, communities);
}

/* Iterates until an iteration gains no more than the tolerance, or the work reaches `limit`. */
static ndfa_status iterate_until(campaign *plan, const network *net, double tolerance, double limit,
                                 grouping *communities)
{
    const search *run = &plan->run;
    double before = -HUGE_VAL;
    while (plan->spent + ITERATION_RUNS * work_of(net) <= limit) {
        double quality;
        TRY(ndfa_quality(run->context, net, communities, run->resolution, &quality));
        if (quality - before <= tolerance)
            break;
        before = quality;
        plan->spent += ITERATION_RUNS * work_of(net);
        TRY(iterate(plan, net, communities));
    }
    return NDFA_OK;
}

static ndfa_status keep_better(const campaign *plan, const network *net, grouping *other,
                               grouping *best)
{
    const search *run = &plan->run;
    double qualities[2];
    TRY(ndfa_quality(run->context, net, best, run->resolution, qualities));
    TRY(ndfa_quality(run->context, net, other, run->resolution, qualities + 1));
    if (qualities[1] > qualities[0] && (plan->k == 0 || other->count == plan->k))
        SWAP(*best, *other);
    return NDFA_OK;
}

static ndfa_status find_rival(campaign *plan, const network *net, grouping *rival)
{
    search raised = plan->run;
    plan->spent += RIVAL_RUNS * work_of(net);
    TRY(ndfa_leiden_at_least(&raised, net, plan->k, rival));
    if (plan->k > 0)
        return ndfa_reduce_to(&plan->run, net, plan->k, rival);
    return iterate(plan, net, rival);
}

/* The cores of a spread network might not fit on one rank, so its subgroups stand in for them. */
static ndfa_status find_cores(campaign *plan, const network *net, int rivals, grouping *best,
                              grouping *cores)
{
    ndfa_context *context = plan->run.context;
    SCOPED_BY(release_grouping) grouping rival = {0};
    if (net->shard) {
        plan->spent += work_of(net);
        TRY(ndfa_find_subgroups(&plan->run, net, best, cores));
        return ndfa_intersect(context, best, cores);
    }
    TRY(ndfa_copy_grouping(context, best, cores));
    for (; rivals > 0; rivals--) {
        TRY(find_rival(plan, net, &rival));
        TRY(ndfa_intersect(context, &rival, cores));
        TRY(keep_better(plan, net, &rival, best));
    }
    return ndfa_split_disconnected(context, net, cores);
}

/* Does no more than `work`, and less if the partition stops improving. */
/* NOLINTNEXTLINE(misc-no-recursion): each depth has at most half the work of the last. */
static ndfa_status run_round(campaign *plan, const network *net, double work, grouping *best)
{
    /* An iteration that gains less is a sign that the work is better spent on a new round. */
    static const double LEAST_GAIN = 1e-5;
    ndfa_context *context = plan->run.context;
    const double limit = plan->spent + work;
    const double rivals = fmin(floor(RIVALS_SHARE * work / work_of(net) / RIVAL_RUNS), MOST_RIVALS);
    if (rivals > 0) {
        SCOPED_BY(release_grouping) grouping cores = {0};
        SCOPED_BY(ndfa_network_release) network coarse = {0};
        TRY(find_cores(plan, net, (int)rivals, best, &cores));
        TRY(ndfa_aggregate_tightly(context, net, &cores, &coarse));
        TRY(ndfa_project(context, &cores, best, best));
        if (coarse.nodes > best->count)
            TRY(run_round(plan, &coarse, (limit - plan->spent) / 2, best));
        TRY(ndfa_lift(context, &cores, best, best));
    }
    return iterate_until(plan, net, LEAST_GAIN, limit, best);
}

/* An iteration that changes nothing proves what docs/algorithms.md promises of the partition. */
static ndfa_status stabilize(const campaign *plan, const network *net, grouping *communities)
{
    campaign strict = *plan;
    strict.run.manner = STRICTLY;
    return iterate_until(&strict, net, 0, HUGE_VAL, communities);
}

ndfa_status ndfa_search_longer(const search *run, const network *net, int64_t effort,
                               grouping *communities)
{
    /* What stabilising usually takes. It is done once that is a small part of the whole. */
    enum { STABILIZING_RUNS = 3 };
    const bool keeps_count = run->rules.keeps_count;
    const bool stabilizes = effort >= STABLE_EFFORT && !keeps_count && !net->shard;
    const double runs = (double)(effort - 1 - stabilizes * STABILIZING_RUNS);
    const double budget = runs * work_of(net);
    const double per_round = budget / fmax(round(runs / RUNS_PER_ROUND), 1);
    campaign plan = {keeping_count(run, false), .k = keeps_count ? communities->count : 0};
    plan.run.manner = VARIEDLY;
    SCOPED_BY(release_grouping) grouping next = {0};
    SCOPED_BY(ndfa_close_stage) long_stage stage;
    ndfa_open_stage(run->context, "searching longer", &stage);
    while (plan.spent + ITERATION_RUNS * work_of(net) <= budget) {
        stage.done = plan.spent / budget;
        TRY(ndfa_copy_grouping(run->context, communities, &next));
        TRY(run_round(&plan, net, fmin(per_round, budget - plan.spent), &next));
        TRY(keeps_count ? ndfa_absorb_strays(run->context, net, false, &next)
                        : ndfa_split_disconnected(run->context, net, &next));
        TRY(keep_better(&plan, net, &next, communities));
    }
    return stabilizes ? stabilize(&plan, net, communities) : NDFA_OK;
}
