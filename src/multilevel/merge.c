/* Greedy agglomeration down to a number of groups (Clauset, Newman and Moore 2004), several merges
 * at a time (Schuetz and Caflisch 2008).
 *
 * In a round every group names the neighbour that the rule likes best, and the best of those merges
 * are made, up to a quarter of the way to the goal. The last merges, which matter most, thus come
 * one by one. A round is linear in the edges between the groups, and there are O(log groups). */
#include "multilevel/multilevel.h"

#include <math.h>

/* Which merges are best, and which are allowed. */
typedef struct {
    merge_rule kind;
    per_term rates;
    constraints rules;
    enum { ALL, SMALL, NEWCOMERS } seekers; /* the groups that look for a neighbour */
} criterion;

typedef struct {
    double score;
    int32_t light;
    int32_t heavy;
} proposal;

/* A node's degree, kept above 0 because it can round to 0 and the rules divide by it. */
static double safe_degree(const network *net, int32_t node)
{
    /* Small enough to be lost in any sum with the total volume. */
    static const double LEAST_SHARE = 0x1p-60;
    return fmax(degree_of(net, node), LEAST_SHARE * total_volume(net));
}

/* The term for the edges within one group in the log-likelihood of the degree-corrected stochastic
 * block model. */
static double group_fit(const network *net, double inside, double degree)
{
    return inside > 0 ? inside * log(inside * total_volume(net) / (degree * degree)) : 0;
}

/* How much the rule favours merging nodes a and b, whose edge has the weight `link`. */
static double score_of(const network *net, const criterion *rule, int32_t a, int32_t b, double link)
{
    const double degrees[] = {safe_degree(net, a), safe_degree(net, b)};
    const double inside = net->inside[a] + net->inside[b] + 2 * link;
    const int terms = net->goal.terms;
    switch (rule->kind) {
    case BY_DENSITY:
        return link / (degrees[0] * degrees[1]);
    case BY_NORMALIZED_CUT:
        return inside / (degrees[0] + degrees[1]) - net->inside[a] / degrees[0] -
               net->inside[b] / degrees[1];
    case BY_LIKELIHOOD:
        return group_fit(net, inside, degrees[0] + degrees[1]) -
               group_fit(net, net->inside[a], degrees[0]) -
               group_fit(net, net->inside[b], degrees[1]);
    default:
        return link - expected_weight(&rule->rates, masses_of(net, a, terms).of,
                                      masses_of(net, b, terms).of, terms);
    }
}

static bool seeks_neighbour(const network *net, const criterion *rule, int32_t node)
{
    return rule->seekers == SMALL       ? heads_of(net, node) < rule->rules.fewest_nodes
           : rule->seekers == NEWCOMERS ? net->tallies[ANCHORS][node] == 0 && !is_pinned(net, node)
                                        : true;
}

static proposal best_proposal(const network *net, const criterion *rule, int32_t node)
{
    proposal best = {-HUGE_VAL, node, node};
    if (!seeks_neighbour(net, rule, node))
        return best;
    for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
        const int32_t other = net->neighbours[e];
        if (!has_room(&rule->rules, heads_of(net, node) + heads_of(net, other)) ||
            (is_pinned(net, node) && is_pinned(net, other)))
            continue;
        const double score = score_of(net, rule, node, other, (double)net->weights[e]);
        if (score > best.score)
            best = (proposal){score, node, other};
    }
    if (safe_degree(net, best.light) > safe_degree(net, best.heavy))
        SWAP(best.light, best.heavy);
    return best;
}

static int by_falling_score(const void *left, const void *right)
{
    const proposal *a = left;
    const proposal *b = right;
    if (a->score != b->score)
        return a->score < b->score ? 1 : -1;
    return a->light != b->light ? a->light - b->light : a->heavy - b->heavy;
}

/* What a group has taken in during a round. */
typedef struct {
    double degree;
    int32_t heads;
    bool pin;
} intake;

/* Chooses up to `wanted` merges for one round, best first. A group may take in several lighter
 * ones, but only until its degree has doubled, since their scores are stale by then. */
static ndfa_status choose_merges(ndfa_context *context, const network *net, const criterion *rule,
                                 int32_t wanted, grouping *merged)
{
    /* Two groups often propose each other. Looking much further down the list would let poor merges
     * replace good ones that were blocked. */
    enum { PROPOSALS_PER_MERGE = 2 };
    SCOPED proposal *proposals = NEW(context, net->nodes, proposal);
    SCOPED intake *taken_in = NEW_ZEROED(context, net->nodes, intake);
    if (!proposals || !taken_in)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_singletons(context, net->nodes, merged));
#pragma omp parallel for schedule(dynamic, 32) num_threads(threads_for(context, net->entries))
    for (int32_t node = 0; node < net->nodes; node++)
        proposals[node] = best_proposal(net, rule, node);
    int32_t count = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        if (proposals[node].light != proposals[node].heavy)
            proposals[count++] = proposals[node];
    qsort(proposals, (size_t)count, sizeof *proposals, by_falling_score);
    const proposal *end = proposals + MIN(count, PROPOSALS_PER_MERGE * wanted);
    for (const proposal *next = proposals; next < end && wanted > 0; next++) {
        const intake *before = taken_in + next->heavy;
        const intake taken = {before->degree + safe_degree(net, next->light),
                              before->heads + heads_of(net, next->light),
                              before->pin || is_pinned(net, next->light)};
        if (merged->labels[next->light] != next->light || taken_in[next->light].degree > 0 ||
            merged->labels[next->heavy] != next->heavy ||
            taken.degree > safe_degree(net, next->heavy) ||
            !has_room(&rule->rules, taken.heads + heads_of(net, next->heavy)) ||
            (before->pin && is_pinned(net, next->light)))
            continue;
        merged->labels[next->light] = next->heavy;
        taken_in[next->heavy] = taken;
        wanted--;
    }
    return ndfa_renumber(context, merged);
}

static ndfa_status merge_down(ndfa_context *context, const network *net, const criterion *rule,
                              int32_t k, grouping *groups)
{
    /* A round makes one in this many of the remaining merges. Larger rounds would be faster, but
     * would act on more stale scores. */
    enum { ROUND_DIVISOR = 4 };
    if (groups->count <= k)
        return NDFA_OK;
    SCOPED_BY(ndfa_network_release) network coarse = {0};
    SCOPED_BY(release_grouping) grouping round = {0};
    SCOPED_BY(release_grouping) grouping all_rounds = {0};
    TRY(ndfa_aggregate(context, net, groups, &coarse));
    TRY(ndfa_singletons(context, coarse.nodes, &all_rounds));
    while (coarse.nodes > k && coarse.entries > 0) {
        TRY(ndfa_progress(context, "merging communities", OPEN_ENDED));
        TRY(choose_merges(context, &coarse, rule, MAX((coarse.nodes - k) / ROUND_DIVISOR, 1),
                          &round));
        if (round.count == coarse.nodes)
            break;
        TRY(ndfa_aggregate(context, &coarse, &round, &coarse));
        TRY(ndfa_lift(context, &all_rounds, &round, &all_rounds));
    }
    return ndfa_lift(context, groups, &all_rounds, groups);
}

ndfa_status ndfa_merge_groups(const search *run, const network *net, merge_rule rule, int32_t k,
                              grouping *groups)
{
    const criterion judge = {rule, rates_at(&net->goal, run->resolution), run->rules, ALL};
    return merge_down(run->context, net, &judge, k, groups);
}

ndfa_status ndfa_merge_small(const search *run, const network *net, int32_t k, grouping *groups)
{
    const criterion judge = {BY_OBJECTIVE, rates_at(&net->goal, run->resolution), run->rules,
                             SMALL};
    return merge_down(run->context, net, &judge, k, groups);
}

ndfa_status ndfa_merge_newcomers(const search *run, const network *net, grouping *groups)
{
    const criterion judge = {BY_OBJECTIVE, rates_at(&net->goal, run->resolution), run->rules,
                             NEWCOMERS};
    return merge_down(run->context, net, &judge, 1, groups);
}
