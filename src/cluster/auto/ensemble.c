/* K communities by a vote among runs of the multilevel engine, a scheme of this project's own.
 *
 * In each run, Leiden finds k communities or more, a merge rule reduces them to k, and moves that
 * keep their number improve them. Each rule has its own bias, and none is best on all graphs, so
 * several runs vote. The runs share the survey's first level of coarsening, and each costs about
 * half of a run of Leiden. */
#include "cluster/auto/ensemble.h"

#include "multilevel/vote.h"

static const merge_rule RULES[] = {BY_NORMALIZED_CUT, BY_DENSITY, BY_LIKELIHOOD};

enum {
    HALVES = 2, /* each rule and the spectrum vote twice */
    BALLOTS = HALVES * (COUNT_OF(RULES) + 1),
    /* The runs start from the survey's subgroups only if each community gets this many. Fewer would
     * leave the runs too little freedom. */
    SUBGROUPS_PER_COMMUNITY = 32,
};

typedef struct {
    grouping ballots[BALLOTS];
} ballot_box;

static void release_box(ballot_box *box)
{
    for (int ballot = 0; ballot < BALLOTS; ballot++)
        release_grouping(box->ballots + ballot);
}

/* Makes one partition into k. `run` keeps the resolution that gave enough communities, for the next
 * ballot to start from. */
static ndfa_status cast_ballot(const scale_search *scales, search *run, merge_rule rule, int32_t k,
                               grouping *ballot)
{
    const survey *found = scales->found;
    const bool on_subgroups = found->subgroups.count / SUBGROUPS_PER_COMMUNITY >= k;
    const network *base = on_subgroups ? &found->coarse : &found->net;
    SCOPED_BY(release_grouping) grouping fine = {0};
    appraisal worth;
    TRY(ndfa_leiden_at_least(run, base, k, &fine));
    TRY(ndfa_copy_grouping(run->context, &fine, ballot));
    TRY(ndfa_merge_groups(run, base, rule, k, ballot));
    TRY(ndfa_appraise(scales->null, base, on_subgroups ? scales->subgroups : NULL, ballot, &worth));
    const search fitted = at_resolution(run, worth.resolution);
    TRY(ndfa_improve(&fitted, base, &fine, ballot));
    if (on_subgroups) {
        TRY(ndfa_improve(&fitted, base, NULL, ballot));
        TRY(ndfa_lift(run->context, &found->subgroups, ballot, ballot));
    }
    return ndfa_improve(&fitted, &found->net, NULL, ballot);
}

/* Each half of the box starts with a run of each rule. The spectral partition is the same in both,
 * so it is left out, or the halves would agree for that reason alone. */
static ndfa_status compare_halves(const survey *found, const ballot_box *box, int32_t half,
                                  int32_t k, agreement *stability)
{
    ndfa_context *context = found->run.context;
    SCOPED_BY(release_grouping) grouping first = {0};
    SCOPED_BY(release_grouping) grouping second = {0};
    TRY(ndfa_vote(context, box->ballots, COUNT_OF(RULES), k, &first));
    TRY(ndfa_vote(context, box->ballots + half, COUNT_OF(RULES), k, &second));
    return ndfa_agree(context, &found->net, &first, &second, stability);
}

ndfa_status ndfa_ensemble(const scale_search *scales, const grouping *spectral, int32_t k,
                          grouping *communities, agreement *stability)
{
    const survey *found = scales->found;
    search run = found->run;
    SCOPED_BY(release_box) ballot_box box = {0};
    int32_t count = 0;
    for (int half = 0; half < HALVES; half++) {
        for (size_t rule = 0; rule < COUNT_OF(RULES); rule++)
            TRY(cast_ballot(scales, &run, RULES[rule], k, box.ballots + count++));
        if (spectral->labels)
            TRY(ndfa_copy_grouping(run.context, spectral, box.ballots + count++));
    }
    TRY(compare_halves(found, &box, count / HALVES, k, stability));
    TRY(ndfa_vote(run.context, box.ballots, count, k, communities));
    return ndfa_absorb_strays(run.context, &found->net, true, communities);
}
