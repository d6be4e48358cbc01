/* The candidates from which `auto` chooses the communities and their number. */
#include "cluster/auto/decision.h"
#include "cluster/spectral/sketch.h"
#include "cluster/spectral/stages.h"

#include <math.h>

/* The multilevel engine, if it finds any groups, misses no more than one clear group in this many.
 */
enum { MOST_MISSED = 2 };

/* Enters k groups of the embedding's rows. */
static ndfa_status propose_rows(decision *run, int32_t k, standing rank, const char *reason,
                                candidate **entered)
{
    SCOPED_BY(release_grouping) grouping groups = {0};
    TRY(ndfa_opinion_group(&run->spectrum, k, &groups));
    /* Nodes that send and receive alike need have no arc to each other. */
    if (!run->found.net.arcs)
        TRY(ndfa_absorb_strays(run->task->context, &run->found.net, true, &groups));
    const candidate entrant = {"spectrum", reason, NDFA_ENGINE_SPECTRAL, rank, .centres = k};
    return ndfa_propose(run, entrant, &groups, entered);
}

/* Two sides that hold no communities may themselves be two groups that avoid each other. */
static ndfa_status propose_sides(decision *run)
{
    SCOPED_BY(release_grouping) grouping sides = {0};
    TRY(ndfa_opinion_of_sides(&run->spectrum, &sides));
    const candidate entrant = {"sides", "it shows two groups whose members avoid each other",
                               NDFA_ENGINE_SPECTRAL, .standing = PROPOSED};
    return sides.labels ? ndfa_propose(run, entrant, &sides, &(candidate *){NULL}) : NDFA_OK;
}

/* Flows between groups can take fewer vectors than there are groups: a cycle of four takes three,
 * and senders and receivers take one. So the same rows are divided further for as long as that has
 * merit. */
static ndfa_status propose_more_roles(decision *run, candidate **best)
{
    const char *reason = "its groups explain more when they are divided further";
    while ((*best)->centres < MIN(FEW_GROUPS, run->spectrum.task.options.max_k)) {
        candidate *finer;
        TRY(propose_rows(run, (*best)->centres + 1, (*best)->standing, reason, &finer));
        if (ndfa_merit(&finer->worth) <= fmax(ndfa_merit(&(*best)->worth), 0)) {
            finer->standing = LISTED;
            break;
        }
        *best = finer;
    }
    if ((*best)->worth.is_by_direction)
        (*best)->reason = "it shows groups that differ in the directions of their arcs";
    return NDFA_OK;
}

/* Enters the groups that the spectrum has counted, unless the solve gives way. */
static ndfa_status propose_counted(decision *run, candidate **entered)
{
    const cluster_task *counted = &run->spectrum.task;
    const int32_t k = counted->chosen_k;
    /* Modularity joins all nodes that are not opposed, so it sees only the largest factions. */
    const bool splits_factions =
        signs_balance(counted->graph) && run->chosen && k > run->chosen->worth.k;
    const standing rank = has_clear_gap(&counted->evidence) || splits_factions ? NATURAL : PROPOSED;
    TRY(ndfa_opinion_solve(&run->spectrum, 0));
    if (!run->spectrum.embedding)
        return NDFA_OK;
    TRY(propose_rows(run, k, rank, "nothing stands out from the noise", entered));
    if (k > 1 && splits_factions && k <= MOST_MISSED * run->chosen->worth.k)
        run->chosen->standing = PROPOSED;
    if (k > 1)
        (*entered)->reason = (*entered)->worth.modularity < 0
                                 ? "it shows groups whose members avoid each other"
                                 : "a few groups stand out from the noise";
    if (run->found.net.arcs)
        return propose_more_roles(run, entered);
    return k == 1 ? propose_sides(run) : NDFA_OK;
}

/* A count without a gap may have missed groups whose values lie at the edge of the noise. The
 * embedding that is kept is that of the last candidate to gain. */
static ndfa_status propose_uncounted(decision *run, candidate *last)
{
    const char *reason = "its groups explain more with those at the edge of the noise";
    opinion *spectrum = &run->spectrum;
    const int32_t most = MIN(FEW_GROUPS, spectrum->task.options.max_k);
    while (last->standing == PROPOSED && last == ndfa_choose(&run->list) && last->centres > 1 &&
           last->centres < most && last->centres == spectrum->embedding->k &&
           ndfa_opinion_is_possible(spectrum)) {
        SCOPED_BY(release_embedding) ndfa_embedding *before = TAKE(spectrum->embedding);
        TRY(ndfa_opinion_solve(spectrum, last->centres + 1));
        if (spectrum->embedding)
            TRY(propose_rows(run, last->centres + 1, PROPOSED, reason, &last));
        if (!spectrum->embedding || last != ndfa_choose(&run->list))
            SWAP(before, spectrum->embedding);
    }
    return NDFA_OK;
}

static ndfa_status consult_spectrum(decision *run, candidate **entered)
{
    const appraisal *leiden = &run->scales.leiden->worth;
    const cluster_task *counted = &run->spectrum.task;
    /* The engine would not have missed more than half of the clear groups, if it has found any. The
     * solver works on several vectors at once, so the count may as well fill its last panel. */
    const double seen = exp(fmax(leiden->entropy, run->chosen->worth.entropy));
    const int32_t panels = (int32_t)ceil(MOST_MISSED * fmin(seen, FEW_GROUPS) / DESCRIBING_VECTORS);
    const int32_t most = leiden->evidence > 0 ? panels * DESCRIBING_VECTORS : DEFAULT_MAX_K;
    /* Firm groups show in the spectrum too, so with many of them the count would only run out. */
    TRY(ndfa_opinion_seek_sides(&run->spectrum));
    if (run->scales.peak->worth.firm_parts > MAX(most, FEW_GROUPS) &&
        !ndfa_is_blurred_two_mode(run))
        return NDFA_OK;
    TRY(ndfa_opinion_count(&run->spectrum, most));
    /* Real two-mode data, such as texts, have topics within topics, so their eigenvalues run on
     * into the noise without a gap. The spectrum then takes the number of groups from Leiden. */
    const int32_t k = (int32_t)round(exp(leiden->entropy));
    if (ndfa_is_blurred_two_mode(run) && counted->chosen_k > k && k > 1 &&
        !has_clear_gap(&counted->evidence)) {
        TRY(ndfa_opinion_solve(&run->spectrum, k));
        const char *reason = "the graph is two-mode, and modularity gave the number of groups";
        return run->spectrum.embedding ? propose_rows(run, k, NATURAL, reason, entered) : NDFA_OK;
    }
    if (ndfa_opinion_has_count(&run->spectrum) && counted->chosen_k <= most)
        TRY(propose_counted(run, entered));
    return *entered ? propose_uncounted(run, *entered) : NDFA_OK;
}

/* The engines may have seen different things, such as modules and the hubs that serve them all.
 * Their common parts then explain far more than either. */
static ndfa_status propose_common_parts(decision *run, candidate *spectral)
{
    if (!spectral || spectral->worth.evidence <= 0 || run->chosen->worth.evidence <= 0)
        return NDFA_OK;
    SCOPED_BY(release_grouping) grouping parts = {0};
    TRY(ndfa_copy_grouping(run->task->context, &run->chosen->groups, &parts));
    TRY(ndfa_intersect(run->task->context, &spectral->groups, &parts));
    const candidate entrant = {"common parts", "each sees groups that the other does not",
                               NDFA_ENGINE_BOTH, .standing = RIVAL};
    candidate *common;
    double entropy;
    TRY(ndfa_propose(run, entrant, &parts, &common));
    TRY(ndfa_entropy(run->task->context, &spectral->groups, &entropy));
    /* To set a few hubs apart is no answer, if there is more to say of the other nodes. */
    if (entropy < LEAST_DIFFERENCE &&
        (!hardly_agree(&run->stability) || common->worth.evidence > spectral->worth.evidence))
        spectral->standing = RIVAL;
    return NDFA_OK;
}

/* The measure understates a sparse graph whose weights have a heavy tail, so one community does not
 * overrule a partition that a second run has found again. */
static ndfa_status propose_one_community(decision *run)
{
    candidate entrant = {"one community",
                         "no partition explains as much as it costs to state",
                         NDFA_ENGINE_MULTILEVEL,
                         LISTED,
                         (double)NAN,
                         .worth = {.k = 1}};
    if (!hardly_agree(&run->stability) || run->chosen->worth.evidence > 0) {
        ndfa_enter(&run->list, entrant);
        return NDFA_OK;
    }
    entrant.standing = RIVAL;
    return ndfa_propose_components(run, entrant, &(candidate *){NULL});
}

static void choose_finalist(decision *run, candidate *spectral)
{
    const bool has_rival =
        spectral && spectral->standing >= PROPOSED && spectral->worth.evidence > 0;
    /* A partition that the next run does not find again is no ground to overrule a natural one. */
    if (has_rival && spectral->standing == NATURAL && hardly_agree(&run->stability))
        run->chosen->standing = LISTED;
    run->chosen = ndfa_choose(&run->list);
    /* A plateau shows the scale, but not who has found the better partition at that scale. */
    if (has_rival && ndfa_share_scale(spectral, run->chosen) &&
        ndfa_merit(&spectral->worth) > ndfa_merit(&run->chosen->worth))
        run->chosen = spectral;
}

/* The engine first chooses its scale, and its answer then meets the other candidates with all the
 * rates between communities stated. */
static ndfa_status choose_among_all(decision *run, candidate *spectral)
{
    scale_search *scales = &run->scales;
    TRY(ndfa_propose_rungs(&run->found, &run->null, scales));
    TRY(ndfa_choose_scale(scales, &run->chosen, &run->stability));
    TRY(ndfa_appraise(&run->null, &run->found.net, NULL, &run->chosen->groups,
                      &run->chosen->worth));
    const bool is_plain = run->chosen->standing == NATURAL && !ndfa_is_blurred(scales);
    ndfa_advance(run, run->chosen);
    TRY(propose_one_community(run));
    if (!spectral && !is_plain && ndfa_has_few_groups(run) &&
        ndfa_opinion_is_possible(&run->spectrum))
        TRY(consult_spectrum(run, &spectral));
    TRY(propose_common_parts(run, spectral));
    choose_finalist(run, spectral);
    return NDFA_OK;
}

ndfa_status ndfa_decide_any_k(decision *run)
{
    opinion *spectrum = &run->spectrum;
    candidate *spectral = NULL;
    if (!run->found.is_local && ndfa_opinion_is_possible(spectrum)) {
        spectrum->task.trusts_gap = true;
        TRY(ndfa_opinion_count(spectrum, DEFAULT_MAX_K));
        if (ndfa_opinion_has_count(spectrum) && has_clear_gap(&spectrum->task.evidence))
            TRY(propose_counted(run, &spectral));
    }
    if (!ndfa_spares_survey(spectral))
        return choose_among_all(run, spectral);
    run->chosen = spectral;
    return propose_one_community(run);
}
