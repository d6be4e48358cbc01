/* What `auto` tells its caller of the candidates, and of how far to trust the one that it chose. */
#include "cluster/auto/decision.h"
#include "cluster/task/labels.h"

#include <math.h>

static int32_t list_slate(const slate *list, const candidate *chosen, ndfa_candidate *shown)
{
    int32_t count = 0;
    for (const candidate *one = list->items; one < list->items + list->count; one++) {
        /* The coarsest rungs often repeat each other. */
        const bool repeats = count > 0 && one != chosen && one->name == shown[count - 1].name &&
                             one->worth.k == shown[count - 1].k &&
                             one->worth.evidence == shown[count - 1].evidence;
        if (!one->is_finalist && !repeats)
            shown[count++] = (ndfa_candidate){one->name, one->worth.k, one == chosen,
                                              one->worth.evidence, one->resolution};
    }
    return count;
}

static ndfa_status list_candidates(const decision *run, ndfa_clustering *result)
{
    ndfa_candidate *shown =
        NEW(run->task->context, run->list.count + run->scales.list.count, ndfa_candidate);
    if (!shown)
        return NDFA_OUT_OF_MEMORY;
    int32_t count = list_slate(&run->list, run->chosen, shown);
    for (ndfa_candidate *one = shown; one < shown + count; one++)
        one->k = one->chosen ? result->k : one->k;
    count += list_slate(&run->scales.list, NULL, shown + count);
    result->candidates = shown;
    result->candidate_count = count;
    return NDFA_OK;
}

/* Whether no border of the chosen partition cuts an edge. */
static bool keeps_to_components(const decision *run)
{
    return run->chosen->worth.k <= run->working.graph->summary.components;
}

/* Whether anything that was tried stands out from the noise, by its evidence or in the spectrum. */
static bool has_found_anything(const decision *run)
{
    return !ndfa_opinion_counts_fewer(&run->spectrum, 2) ||
           (run->scales.peak && run->scales.peak->worth.evidence > 0);
}

/* Whether fewer communities explain far more, or explain more and are all that the spectrum shows.
 */
static bool fewer_would_do(const decision *run)
{
    const appraisal *worth = &run->chosen->worth;
    const appraisal *peak = run->scales.peak ? &run->scales.peak->worth : worth;
    return peak->k < worth->k && peak->evidence > fmax(worth->evidence, 0) &&
           (ndfa_opinion_counts_fewer(&run->spectrum, worth->k) || ndfa_is_overruled(worth, peak));
}

/* Gives the gravest of the doubts about borders that cut edges. */
static void warn_of_borders(const decision *run)
{
    ndfa_context *context = run->task->context;
    const appraisal *worth = &run->chosen->worth;
    const int32_t k = run->task->options.k;
    if (worth->evidence <= 0 && k > 0 && !has_found_anything(run))
        ndfa_warn(context, CODE_NO_STRUCTURE,
                  "no communities stand out from the noise, so the split into %d is arbitrary", k);
    else if (k > 0 && fewer_would_do(run))
        ndfa_warn(context, CODE_K_TOO_LARGE,
                  "fewer than k = %d communities stand out from the noise, so the split is partly "
                  "arbitrary; try -k=auto",
                  k);
    else if (worth->evidence <= 0)
        ndfa_warn(context, CODE_NO_STRUCTURE,
                  "a random graph with these degrees would have communities as good as these, so "
                  "their borders may mean little");
    else if (hardly_agree(&run->stability))
        ndfa_warn(context, CODE_UNSTABLE,
                  "the borders between these communities are arbitrary: a second run has only "
                  "%.0f%% of them in common, beyond chance",
                  100 * fmin(run->stability.labels, run->stability.borders));
}

ndfa_status ndfa_report_verdict(const decision *run, ndfa_clustering *result)
{
    const bool is_uncut = keeps_to_components(run);
    const bool found_none = run->chosen->standing == RIVAL || run->chosen->centres == 1;
    result->stability = is_uncut ? 1 : run->stability.labels;
    if (!is_uncut && !exceeds_cap(run->task, result))
        warn_of_borders(run);
    if (is_uncut && found_none && result->k > 1)
        ndfa_warn(run->task->context, CODE_NO_STRUCTURE,
                  "no communities stand out from the noise, so each component is one; to split the "
                  "largest regardless, try --largest-component -k=2");
    else
        ndfa_warn_if_lopsided(run->task, result, "a larger -k, --levels or --unweighted");
    return list_candidates(run, result);
}
