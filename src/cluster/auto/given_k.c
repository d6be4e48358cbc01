/* The candidates from which `auto` chooses a given number of communities. */
#include "cluster/auto/decision.h"
#include "cluster/auto/ensemble.h"
#include "cluster/spectral/sketch.h"
#include "cluster/spectral/stages.h"

#include <math.h>

static bool has_gap_after(const ndfa_embedding *embedding, int32_t k)
{
    const ndfa_eigenpairs *pairs = embedding->eigenpairs;
    const double next = k < pairs->k ? fabs(pairs->values[k]) : pairs->next_magnitude;
    return k <= pairs->k && fabs(pairs->values[k - 1]) > CLEAR_GAP * next;
}

/* The number of communities to solve for. Vectors in the noise converge slowly and say nothing, so
 * on a large graph the ones that stand out are counted first. So they are in a directed
 * graph, whose groups may show in fewer vectors. */
static ndfa_status count_vectors(opinion *spectrum, int32_t k, int32_t *vectors)
{
    /* Vectors of up to this many cells in all take a fraction of a second, noise or not. */
    enum { CHEAP_CELLS = 1 << 18 };
    *vectors = k;
    const ndfa_graph_summary *graph = &spectrum->task.graph->summary;
    const bool is_cheap = (int64_t)graph->nodes * k <= CHEAP_CELLS || k <= DESCRIBING_VECTORS;
    if ((is_cheap && !graph->directed) || (spectrum->embedding && spectrum->embedding->k == k))
        return NDFA_OK;
    TRY(ndfa_opinion_count(spectrum, k));
    if (!spectrum->task.evidence.reached_max_k)
        *vectors = MIN(spectrum->task.chosen_k, k);
    return NDFA_OK;
}

/* Enters the whole graph's spectral partition, unless its vectors say nothing or do not come. It is
 * natural if they hold all the structure that the spectrum shows. */
static ndfa_status propose_spectral(decision *run, int32_t k, candidate **entered)
{
    opinion *spectrum = &run->spectrum;
    SCOPED_BY(release_grouping) grouping groups = {0};
    int32_t vectors;
    TRY(count_vectors(spectrum, k, &vectors));
    if (vectors > 1 || k == 1 || (vectors == 1 && run->found.net.arcs))
        TRY(ndfa_opinion_solve(spectrum, vectors));
    if (!spectrum->embedding || ndfa_is_crowded(spectrum->embedding) ||
        spectrum->embedding->k != vectors)
        return NDFA_OK;
    TRY(ndfa_opinion_group(spectrum, k, &groups));
    candidate entrant = {"spectrum", "it shows k clear groups", NDFA_ENGINE_SPECTRAL,
                         .standing = NATURAL, .centres = k};
    if (!has_gap_after(spectrum->embedding, k)) {
        TRY(ndfa_opinion_count(spectrum, k));
        const bool holds_all = ndfa_opinion_counts_fewer(spectrum, k + 1);
        entrant.standing = holds_all ? NATURAL : PROPOSED;
        entrant.reason = holds_all ? "no more than k groups stand out from the noise"
                                   : "its k groups explain the most of those that were tried";
    }
    return ndfa_propose(run, entrant, &groups, entered);
}

static candidate *plateau_of(scale_search *scales, int32_t k)
{
    for (candidate *one = scales->list.items; one < scales->list.items + scales->rung_count; one++)
        if (one->standing == NATURAL && one->worth.k == k && !one->is_finalist)
            return one;
    return NULL;
}

/* Firm groups show in the spectrum too. If they are well separated and more than k, its first k
 * vectors do not hold them all, and could only add to the vote, as an aggregated graph's do. */
static bool has_more_groups(const scale_search *scales, int32_t k)
{
    bool has_more = false;
    for (int index = 0; index < scales->rung_count; index++)
        has_more |= scales->list.items[index].worth.firm_parts > k;
    return has_more && !ndfa_is_blurred(scales);
}

static ndfa_status take_plateau(decision *run, candidate *plateau)
{
    const survey *found = &run->found;
    const search at_plateau = at_resolution(&found->run, plateau->resolution);
    TRY(ndfa_unfold(&run->scales, plateau));
    TRY(ndfa_reduce_to(&at_plateau, &found->net, plateau->worth.k, &plateau->groups));
    TRY(ndfa_appraise(&run->null, &found->net, NULL, &plateau->groups, &plateau->worth));
    plateau->reason = "k communities hold over a wide range of resolutions";
    ndfa_advance(run, plateau);
    return ndfa_check_by_rerun(&run->scales, run->chosen, &run->stability);
}

/* Where the whole graph's spectrum is not to be had, that of an aggregated graph votes. */
static ndfa_status propose_vote(decision *run, const candidate *spectral, int32_t k)
{
    SCOPED_BY(release_grouping) grouping sketched = {0};
    SCOPED_BY(release_grouping) grouping groups = {0};
    if (!spectral && k <= DEFAULT_MAX_K && !ndfa_opinion_counts_fewer(&run->spectrum, k))
        TRY(ndfa_opinion_of_sketch(&run->spectrum, &run->found, k, &sketched));
    const grouping *ballot = spectral ? &spectral->groups : &sketched;
    TRY(ndfa_ensemble(&run->scales, ballot, k, &groups, &run->stability));
    const candidate entrant = {"vote", "no one partition into k stands out, so several voted",
                               ballot->labels ? NDFA_ENGINE_BOTH : NDFA_ENGINE_MULTILEVEL,
                               .standing = PROPOSED};
    return ndfa_propose(run, entrant, &groups, &(candidate *){NULL});
}

static ndfa_status take_components(decision *run, int32_t k)
{
    const candidate entrant = {"components", "the graph has k components or more",
                               NDFA_ENGINE_MULTILEVEL, .standing = NATURAL};
    const int32_t surplus = run->working.graph->summary.components - k;
    if (surplus > 0 && k > 1)
        ndfa_warn(run->task->context, CODE_COMPONENTS_JOINED,
                  "%d component%s had to join communities that no edge links them to; try "
                  "--largest-component or -k=auto",
                  surplus, plural(surplus));
    TRY(ndfa_propose_components(run, entrant, &run->chosen));
    TRY(ndfa_pack_groups(run->task->context, 0, k, &run->chosen->groups));
    return ndfa_appraise(&run->null, &run->found.net, NULL, &run->chosen->groups,
                         &run->chosen->worth);
}

ndfa_status ndfa_decide_given_k(decision *run, int32_t k)
{
    if (run->working.graph->summary.components >= k)
        return take_components(run, k);
    const bool can_consult = k <= DEFAULT_MAX_K && ndfa_opinion_is_possible(&run->spectrum);
    candidate *spectral = NULL;
    if (!run->found.is_local && can_consult)
        TRY(propose_spectral(run, k, &spectral));
    run->chosen = spectral;
    if (ndfa_spares_survey(spectral) && !ndfa_opinion_counts_fewer(&run->spectrum, k))
        return NDFA_OK;
    TRY(ndfa_propose_rungs(&run->found, &run->null, &run->scales));
    candidate *plateau = plateau_of(&run->scales, k);
    if (plateau)
        return take_plateau(run, plateau);
    if (run->found.is_local && can_consult && ndfa_has_few_groups(run) &&
        !has_more_groups(&run->scales, k))
        TRY(propose_spectral(run, k, &spectral));
    if (spectral && spectral->standing == PROPOSED && ndfa_is_blurred_two_mode(run)) {
        spectral->standing = NATURAL;
        spectral->reason = "the graph is two-mode, and has few groups";
    }
    /* A vote would not explain far more than the engine does at its best scale. */
    if (!spectral || spectral->standing != NATURAL ||
        spectral->worth.evidence < run->scales.peak->worth.evidence)
        TRY(propose_vote(run, spectral, k));
    run->chosen = ndfa_choose(&run->list);
    return NDFA_OK;
}
