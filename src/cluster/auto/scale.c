/* The multilevel engine's scale, by a scheme of this project's own.
 *
 * Modularity has no scale of its own: it merges small communities however distinct they are
 * (Fortunato and Barthélemy 2007), and cuts up large loose ones. So the engine offers partitions at
 * many resolutions. They are appraised with one rate between communities, which is the model that
 * modularity fits. The rungs cost next to nothing, since the survey has made them. A fitted
 * partition and the check by a second run each cost up to a run of Leiden. */
#include "cluster/auto/scale.h"

#include <math.h>

/* From this modularity on, communities are so nearly disconnected that moving nodes finds them. */
static const double WELL_SEPARATED = 2.0 / 3;

void ndfa_scales_release(scale_search *scales)
{
    ndfa_free(scales->subgroups);
    ndfa_ladder_release(&scales->coarser);
    ndfa_slate_release(&scales->list);
}

static candidate *enter(scale_search *scales, const char *name, double resolution, appraisal worth)
{
    /* It takes evidence to be finer than modularity has it, and a plateau to be coarser. */
    const bool may_win = resolution == 1 || (resolution > 1 && worth.evidence > 0);
    const standing rank = may_win ? PROPOSED : LISTED;
    const char *reason = worth.evidence > 0
                             ? "of many scales, this one explains the most for its detail"
                             : "no scale explains as much as it costs, so modularity chose one";
    return ndfa_enter(&scales->list, (candidate){name, reason, NDFA_ENGINE_MULTILEVEL, rank,
                                                 resolution, .worth = worth});
}

/* `sums` are those of the ladder's nodes, or NULL for the subgroups. It is left with those of the
 * last rung's groups. */
static ndfa_status enter_ladder(scale_search *scales, const ladder *steps, member_sums **sums)
{
    for (const rung *one = steps->rungs; one < steps->rungs + steps->count; one++) {
        if (has_merges(one))
            TRY(ndfa_sum_members(scales->null, *sums ? *sums : scales->subgroups, &one->groups,
                                 sums));
        const bool repeats = !has_merges(one) && scales->rung_count > 0;
        enter(scales, "rung", one->resolution,
              repeats ? scales->list.items[scales->rung_count - 1].worth
                      : ndfa_appraise_rung(scales->null, one, *sums ? *sums : scales->subgroups));
        scales->rung_count++;
    }
    return NDFA_OK;
}

/* Goes on from Leiden's communities, until a plateau of the components has had room to show. */
static ndfa_status climb_past_leiden(scale_search *scales)
{
    /* Enough halvings to merge the parts of any mesh that has fewer than 2³¹ nodes. */
    enum { MOST_COARSER = 16 };
    const survey *found = scales->found;
    search run = found->run;
    SCOPED_BY(release_grouping) grouping communities = {0};
    SCOPED_BY(ndfa_network_release) network net = {0};
    TRY(ndfa_rung_grouping(run.context, &found->steps, found->steps.count - 1, &communities));
    TRY(ndfa_aggregate_tightly(run.context, &found->coarse, &communities, &net));
    for (int idle = 0; idle < 2 && scales->coarser.count < MOST_COARSER;) {
        idle += net.entries == 0;
        run.resolution /= 2;
        TRY(ndfa_climb(&run, run.resolution, &net, &scales->coarser));
    }
    return NDFA_OK;
}

/* By how much the entropy changes over the fourfold range around a rung. */
static double change_around(const scale_search *scales, int32_t place)
{
    const candidate *one = scales->list.items + place;
    return place > 0 && place < scales->rung_count - 1
               ? one[-1].worth.entropy - one[1].worth.entropy
               : HUGE_VAL;
}

static void mark_natural(candidate *one)
{
    one->name = "plateau";
    one->reason = "the communities hold over a wide range of resolutions";
    one->standing = NATURAL;
}

/* Small communities hardly count in the entropy, so they may have merged on a plateau's flattest
 * rung. This gives the rung with the most merit, of the finer ones at the same scale. */
static candidate *best_of_plateau(scale_search *scales, candidate *flattest)
{
    candidate *best = flattest;
    for (candidate *one = flattest; one-- > scales->list.items;)
        if (ndfa_share_scale(one, flattest) && ndfa_merit(&one->worth) > ndfa_merit(&best->worth))
            best = one;
    return best;
}

/* A plateau must also differ from one community by more than it may change. */
static void mark_plateaus(scale_search *scales)
{
    for (int32_t place = 0; place < scales->rung_count; place++) {
        candidate *one = scales->list.items + place;
        const double change = change_around(scales, place);
        if (change < LEAST_DIFFERENCE && one->worth.entropy > LEAST_DIFFERENCE &&
            one->worth.evidence > 0 &&
            change <= fmin(change_around(scales, place - 1), change_around(scales, place + 1))) {
            mark_natural(one);
            mark_natural(best_of_plateau(scales, one));
        }
    }
}

ndfa_status ndfa_propose_rungs(survey *found, const null_model *null, scale_search *scales)
{
    if (scales->found)
        return NDFA_OK;
    scales->found = found;
    scales->null = null;
    SCOPED member_sums *sums = NULL;
    TRY(ndfa_survey_finish(found));
    TRY(climb_past_leiden(scales));
    TRY(ndfa_sum_members(null, NULL, &found->subgroups, &scales->subgroups));
    TRY(enter_ladder(scales, &found->steps, &sums));
    TRY(enter_ladder(scales, &scales->coarser, &sums));
    mark_plateaus(scales);
    scales->leiden = scales->list.items + found->steps.count - 1;
    scales->peak = ndfa_most_evident(&scales->list);
    return NDFA_OK;
}

bool ndfa_is_blurred(const scale_search *scales)
{
    return scales->leiden->worth.modularity < WELL_SEPARATED;
}

static ndfa_status group_subgroups(const scale_search *scales, const candidate *one,
                                   grouping *groups)
{
    ndfa_context *context = scales->null->context;
    const int32_t place = (int32_t)(MIN(one, scales->leiden) - scales->list.items);
    TRY(ndfa_rung_grouping(context, &scales->found->steps, place, groups));
    for (const rung *step = scales->coarser.rungs; scales->leiden < one; one--, step++)
        if (has_merges(step))
            TRY(ndfa_lift(context, groups, &step->groups, groups));
    return NDFA_OK;
}

ndfa_status ndfa_unfold(const scale_search *scales, candidate *one)
{
    if (one->groups.labels)
        return NDFA_OK;
    TRY(group_subgroups(scales, one, &one->groups));
    return ndfa_lift(scales->null->context, &scales->found->subgroups, &one->groups, &one->groups);
}

/* Runs Leiden at the resolution that fits the last partition, for as long as that gains evidence
 * (Newman 2016). It finds what the ladder cannot: faint groups across Leiden's borders, and the
 * groups of a dense graph, for which doubling the resolution is far too large a step. */
static ndfa_status propose_fitted(scale_search *scales)
{
    enum { MOST_FITS = 6 };
    /* A round that gains less than this share of the fit is the last. */
    static const double LEAST_GAIN = 0.01;
    const network *net = &scales->found->net;
    candidate *last = scales->leiden;
    TRY(ndfa_unfold(scales, last));
    for (int round = 0; round < MOST_FITS; round++) {
        const search run = at_resolution(&scales->found->run, last->worth.resolution);
        SCOPED_BY(release_grouping) grouping groups = {0};
        appraisal worth;
        TRY(ndfa_copy_grouping(run.context, &last->groups, &groups));
        TRY(ndfa_move_nodes(&run, net, FINE_TOLERANCE, &groups));
        TRY(ndfa_leiden_above(&run, net, &groups));
        TRY(ndfa_appraise_as_rung(scales->null, &groups, &worth));
        candidate *next = enter(scales, "fitted", run.resolution, worth);
        next->standing = worth.evidence > 0 ? PROPOSED : LISTED;
        SWAP(next->groups, groups);
        if (worth.evidence - last->worth.evidence <= LEAST_GAIN * (worth.evidence + worth.cost))
            break;
        last = next;
    }
    scales->peak = ndfa_most_evident(&scales->list);
    return NDFA_OK;
}

/* Detail has no price within one scale, where a fit may have parted a few small groups. */
static candidate *best_fit_near(scale_search *scales, candidate *chosen)
{
    slate *list = &scales->list;
    candidate *best = chosen;
    for (candidate *one = list->items + scales->rung_count; one < list->items + list->count; one++)
        if (ndfa_share_scale(one, chosen) && one->worth.evidence > fmax(best->worth.evidence, 0))
            best = one;
    return best;
}

/* Where merit has a broad top, chance decides which of two rungs is higher. The top of the parabola
 * through three rungs moves smoothly, so this gives the partition at that resolution. */
static ndfa_status interpolate(scale_search *scales, candidate **chosen)
{
    const candidate *best = *chosen;
    if (best->standing != PROPOSED || best <= scales->list.items || best > scales->leiden)
        return NDFA_OK;
    const double finer_drop = ndfa_merit(&best->worth) - ndfa_merit(&best[-1].worth);
    const double coarser_drop = ndfa_merit(&best->worth) - ndfa_merit(&best[1].worth);
    if (best->worth.evidence <= 0 || finer_drop <= 0 || coarser_drop <= 0)
        return NDFA_OK;
    const double doublings = (coarser_drop - finer_drop) / (coarser_drop + finer_drop) / 2;
    const search run = at_resolution(&scales->found->run, best->resolution * exp2(doublings));
    if (run.resolution <= 1)
        return NDFA_OK;
    SCOPED_BY(release_grouping) grouping finer = {0};
    SCOPED_BY(ndfa_network_release) network net = {0};
    *chosen = enter(scales, "between rungs", run.resolution, best->worth);
    grouping *groups = &(*chosen)->groups;
    TRY(group_subgroups(scales, doublings > 0 ? best - 1 : best, &finer));
    TRY(ndfa_aggregate_tightly(run.context, &scales->found->coarse, &finer, &net));
    TRY(ndfa_leiden(&run, &net, groups));
    TRY(ndfa_lift(run.context, &finer, groups, groups));
    return ndfa_lift(run.context, &scales->found->subgroups, groups, groups);
}

/* The finest plateau, if any, that is coarser than `chosen` and does not change at all over a
 * fourfold range. */
static candidate *flat_plateau_above(scale_search *scales, const candidate *chosen)
{
    for (int32_t place = 0; place < scales->rung_count; place++) {
        candidate *one = scales->list.items + place;
        if (one->standing == NATURAL && one->resolution < chosen->resolution &&
            change_around(scales, place) == 0)
            return one;
    }
    return NULL;
}

/* A resolution that is high enough to part small communities would strip large ones of their hubs,
 * so single nodes move at no more than the resolution that fits the partition. */
static double settling_resolution(const candidate *one)
{
    return fmin(one->resolution, one->worth.resolution);
}

/* Whether a whole run of Leiden takes more than a few hundredths of a second. */
static bool is_large(const network *net)
{
    enum { SMALL = 1 << 20 };
    return entries_in_all(net) + nodes_in_all(net) > SMALL;
}

ndfa_status ndfa_check_by_rerun(const scale_search *scales, const candidate *one,
                                agreement *stability)
{
    const survey *found = scales->found;
    /* Shared subgroups would flatter only borders that are both blurred and at no natural scale. */
    const bool may_save =
        (!ndfa_is_blurred(scales) || one->standing == NATURAL) && is_large(&found->net);
    return ndfa_rerun(found, one->resolution, settling_resolution(one), may_save, &one->groups,
                      stability);
}

static ndfa_status settle(const scale_search *scales, candidate *one)
{
    const search run = at_resolution(&scales->found->run, settling_resolution(one));
    TRY(ndfa_unfold(scales, one));
    return ndfa_settle(&run, &scales->found->net, &one->groups);
}

/* The mean share of their borders that some new runs at a candidate's resolution have in common.
 * In a small graph, two runs may agree or differ by luck. */
static ndfa_status compare_runs_at(const scale_search *scales, const candidate *one, double *shared)
{
    const network *net = &scales->found->net;
    const int pairs = is_large(net) ? 1 : 4;
    const search run = at_resolution(&scales->found->run, one->resolution);
    const search settling = at_resolution(&run, settling_resolution(one));
    SCOPED_BY(release_grouping) grouping earlier = {0};
    SCOPED_BY(release_grouping) grouping later = {0};
    *shared = 0;
    for (int runs = 0; runs <= pairs; runs++) {
        agreement pair = {0};
        SWAP(earlier, later);
        TRY(ndfa_leiden(&run, net, &later));
        TRY(ndfa_settle(&settling, net, &later));
        if (runs > 0)
            TRY(ndfa_agree(run.context, net, &earlier, &later, &pair));
        *shared += pair.borders / pairs;
    }
    return NDFA_OK;
}

/* Any cut through a cloud of points explains much, since near points are neighbours, so finer rungs
 * overrule a plateau of whole clouds. But a real community's first split is its plainest, whereas a
 * cloud is cut elsewhere in the next run. A plateau whose first splits move is therefore kept. */
static ndfa_status restore_plateau(scale_search *scales, candidate **chosen)
{
    /* Two runs share at least this much of the borders of a real split. */
    static const double FIRM_BORDERS = 2.0 / 3;
    candidate *plateau = flat_plateau_above(scales, *chosen);
    if (!plateau || (*chosen)->standing == NATURAL)
        return NDFA_OK;
    candidate *split = plateau;
    while (split > scales->list.items &&
           split->worth.entropy < plateau->worth.entropy + LEAST_DIFFERENCE)
        split--;
    double shared;
    TRY(compare_runs_at(scales, split, &shared));
    if (shared < FIRM_BORDERS)
        *chosen = scales->peak = plateau;
    return NDFA_OK;
}

ndfa_status ndfa_choose_scale(scale_search *scales, candidate **chosen, agreement *stability)
{
    if (ndfa_is_blurred(scales) && ndfa_choose(&scales->list)->standing != NATURAL)
        TRY(propose_fitted(scales));
    *chosen = ndfa_choose(&scales->list);
    *chosen = best_fit_near(scales, *chosen);
    TRY(restore_plateau(scales, chosen));
    TRY(interpolate(scales, chosen));
    TRY(settle(scales, *chosen));
    return ndfa_check_by_rerun(scales, *chosen, stability);
}
