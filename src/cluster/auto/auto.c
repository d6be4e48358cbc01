/* The method `auto`, which lets both engines propose partitions, and judges them by one measure.
 *
 * The multilevel engine is fast, and finds any number of communities. But it finds some in pure
 * noise too, and cannot see groups whose members avoid each other. The spectrum reveals groups of
 * either kind, but its cost grows with their number. So the multilevel engine surveys the graph
 * first, for the cost of about two runs of Leiden, and the whole graph's spectrum is consulted only
 * where it could win. evidence.c has the measure, candidates.c the choice, and any_k.c and
 * given_k.c say who proposes what. This file runs them, and tells the caller how sure to be. */
#include "cluster/auto/decision.h"
#include "cluster/methods.h"
#include "cluster/spectral/sketch.h"
#include "cluster/spectral/stages.h"
#include "cluster/task/labels.h"

#include <math.h>

static void release_decision(decision *run)
{
    ndfa_opinion_release(&run->spectrum);
    ndfa_survey_release(&run->found);
    ndfa_working_release(&run->working);
    ndfa_null_model_release(&run->null);
    ndfa_scales_release(&run->scales);
    ndfa_slate_release(&run->list);
    *run = (decision){0};
}

/* Whether any component that was set aside holds a cycle. Small trees, such as lone pairs, break
 * off from any sparse graph, and are not communities. */
static bool holds_cycles_aside(const decision *run)
{
    const ndfa_graph_summary *whole = &run->task->graph->summary;
    const ndfa_graph_summary *kept = &run->working.graph->summary;
    const int64_t forest_edges =
        whole->nodes - whole->components - (kept->nodes - kept->components);
    return run->working.set_aside > 0 && whole->edges - kept->edges > forest_edges;
}

/* Reserves one of the k communities for each component that was set aside, by lowering k, if the
 * rest of the graph can spare that many. To find out, it first decides as if k were not given. That
 * decision is kept if it has exactly the resulting k communities. */
static ndfa_status make_room_for_components(decision *run, int32_t *k)
{
    TRY(ndfa_decide_any_k(run));
    if (run->chosen->worth.k + run->working.set_aside <= *k)
        *k -= run->working.set_aside;
    if (run->chosen->worth.k != *k) {
        ndfa_slate_release(&run->list);
        run->chosen = NULL;
        run->stability = (agreement){1, 1};
    }
    return NDFA_OK;
}

static ndfa_status find_exactly(decision *run, int32_t k)
{
    if (run->working.set_aside < k && holds_cycles_aside(run))
        TRY(make_room_for_components(run, &k));
    if (!run->chosen)
        TRY(ndfa_decide_given_k(run, k));
    return ndfa_pack_groups(run->task->context, 0, k, &run->chosen->groups);
}

/* A whole graph gets its best partition even if that is doubtful, with a warning. A part of one
 * stays whole instead, since its caller has a label for it already. */
static void doubt_division(decision *run)
{
    grouping *groups = &run->chosen->groups;
    if (run->chosen->worth.evidence > 0 && !hardly_agree(&run->stability))
        return;
    memset(groups->labels, 0, (size_t)groups->nodes * sizeof *groups->labels);
    groups->count = 1;
    run->chosen->worth = (appraisal){.k = 1};
}

/* The resolution at which the engine would seek the chosen communities. */
static double resolution_of(const candidate *chosen)
{
    return isnan(chosen->resolution) ? chosen->worth.resolution : chosen->resolution;
}

/* Spends the effort at the scale that was chosen. The engine maximises only modularity, so it is of
 * no use for groups of other kinds, and its result is kept only if it also has more evidence. A
 * number of groups that the caller or the spectrum gave stays as it is. */
static ndfa_status search_longer(decision *run)
{
    /* The choice itself takes as long as about this many runs of Leiden. */
    enum { RUNS_PER_EFFORT = 3 };
    candidate *chosen = run->chosen;
    const network *net = &run->found.net;
    search at_scale = at_resolution(&run->found.run, resolution_of(chosen));
    at_scale.rules.keeps_count = run->task->options.k > 0 || isnan(chosen->resolution);
    SCOPED_BY(release_grouping) grouping groups = {0};
    appraisal worth = chosen->worth;
    if (worth.modularity > 0 && !worth.is_by_direction) {
        const int64_t runs = 1 + RUNS_PER_EFFORT * (run->task->options.effort - 1);
        TRY(ndfa_copy_grouping(at_scale.context, &chosen->groups, &groups));
        TRY(ndfa_search_longer(&at_scale, net, runs, &groups));
        TRY(ndfa_appraise(&run->null, net, NULL, &groups, &worth));
    }
    if (worth.evidence <= chosen->worth.evidence) {
        ndfa_note(at_scale.context, CODE_SEARCH,
                  "--effort found no way to move nodes that explains more");
        return NDFA_OK;
    }
    ndfa_note(at_scale.context, CODE_SEARCH, "--effort raised the evidence from %.0f to %.0f",
              chosen->worth.evidence, worth.evidence);
    SWAP(chosen->groups, groups);
    chosen->worth = worth;
    return NDFA_OK;
}

/* Fills in the parts of the result that explain the labels. */
static ndfa_status describe(decision *run, ndfa_clustering *result)
{
    const candidate *chosen = run->chosen;
    const cluster_task *counted = &run->spectrum.task;
    const bool is_counted = chosen->engine == NDFA_ENGINE_SPECTRAL && run->spectrum.embedding &&
                            run->spectrum.embedding->evidence;
    ndfa_embedding *embedding;
    TRY(ndfa_opinion_deliver(&run->spectrum, &run->found, &run->working, result->k, &embedding));
    ndfa_k_evidence evidence = is_counted ? counted->evidence : chosen->worth.firmness;
    evidence.reached_max_k |= chosen->worth.k > run->task->most_k;
    ndfa_set_evidence(embedding, run->task->options.k == 0 ? &evidence : NULL);
    result->embedding = embedding;
    result->engine = chosen->engine;
    result->reason = chosen->reason;
    result->kmeans_seconds = run->spectrum.kmeans_seconds;
    if (!is_counted && run->task->options.k == 0)
        result->resolution = isnan(chosen->resolution) ? 1 : chosen->resolution;
    return ndfa_report_verdict(run, result);
}

static ndfa_status cluster_without_survey(const cluster_task *task, const char *reason,
                                          ndfa_clustering *result)
{
    TRY(ndfa_cluster_spectrally(task, result));
    result->reason = reason;
    return NDFA_OK;
}

/* Whether the graph is spread over a team, and hardly any node found another to join, as happens
 * where all weights are negative. Aggregating would then give each rank nearly the whole graph. */
static bool team_cannot_shrink(const survey *found)
{
    /* With more groups for each node than this, the first moves have barely shrunk the graph. */
    static const double MOST_GROUPS_PER_NODE = 0.9;
    return found->net.shard &&
           found->communities.count > MOST_GROUPS_PER_NODE * nodes_in_all(&found->net);
}

ndfa_status ndfa_cluster_automatically(const cluster_task *task, ndfa_clustering *result)
{
    const double began = omp_get_wtime();
    const int32_t k = task->options.k;
    if (task->graph->summary.edges + task->graph->summary.loops == 0)
        return cluster_without_survey(task, "there are no edges", result);
    SCOPED_BY(release_decision) decision run = {task, .stability = {1, 1}};
    TRY(ndfa_working_open(task, k > 0 ? MAJOR_COMPONENTS : LINKED_NODES, &run.working));
    TRY(ndfa_opinion_open(task, &run.working, &run.spectrum));
    TRY(ndfa_survey_begin(task->context, run.working.graph, &run.found));
    if (team_cannot_shrink(&run.found)) {
        release_decision(&run);
        return cluster_without_survey(task, "the graph does not shrink", result);
    }
    TRY(ndfa_null_model_of(task->context, &run.found.net, &run.null));
    TRY(k > 0 ? find_exactly(&run, k) : ndfa_decide_any_k(&run));
    if (run.chosen->engine == NDFA_ENGINE_SPECTRAL)
        run.stability = (agreement){1, 1};
    if (run.chosen->centres > 1)
        TRY(ndfa_opinion_rerun(&run.spectrum, run.chosen->centres, &run.chosen->groups,
                               &run.stability));
    if (task->is_part && k == 0)
        doubt_division(&run);
    if (task->options.effort > 1)
        TRY(search_longer(&run));
    TRY(ndfa_deliver(task, &run.working, &run.chosen->groups, result));
    TRY(describe(&run, result));
    result->solve_seconds = omp_get_wtime() - began - result->kmeans_seconds;
    return NDFA_OK;
}
