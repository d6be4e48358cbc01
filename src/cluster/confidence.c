/* How firm the labels are, from runs with other seeds on perturbed weights (see perturb.h).
 *
 * A community's heir is the group of the run that has most of its members, and a node stays if it
 * is in that group. So the smaller parts of a split do not stay, whereas both sides of a merge do,
 * unless one is swallowed by a far larger one. A community's stability is the mean of its best
 * Jaccard index with a group of each run (Hennig 2007), which any split or merge lowers.
 *
 * rerun.c makes the runs, and docs/trust.md says how well the figures tell the misplaced nodes. */
#include "cluster/methods.h"
#include "cluster/rerun.h"
#include "cluster/spectral/sketch.h"

#include <math.h>

enum {
    RUNS = 3 * FOLDS,
    /* A community is swallowed if its heir has over this many times as many nodes of another. */
    SWALLOWING_RATIO = 2,
};

/* Below this mean confidence, `auto` makes more runs. Finer shares then tell more, and a blurred
 * graph has cost it so many candidates that there is time for them. */
static const double CLEAR_CONFIDENCE = 0.95;

/* A group of a run, and what it shares with the communities. */
typedef struct {
    int32_t size;
    int32_t shared; /* with the community at hand */
    int32_t most;   /* with any one community */
} run_group;

typedef struct {
    int32_t group;
    int32_t shared;
    double jaccard; /* the best of any group, which need not be this one's */
} heir;

static heir find_heir(const int32_t *members, int32_t count, const int32_t *labels,
                      run_group *groups)
{
    heir best = {0};
    for (int32_t i = 0; i < count; i++)
        groups[labels[members[i]]].shared++;
    for (int32_t i = 0; i < count; i++) {
        run_group *group = groups + labels[members[i]];
        const double shared = group->shared;
        if (group->shared > best.shared)
            best = (heir){labels[members[i]], group->shared, best.jaccard};
        best.jaccard = MAX(best.jaccard, shared / (count - shared + group->size));
        group->most = MAX(group->most, group->shared);
        group->shared = 0;
    }
    return best;
}

/* The sums over the runs so far. */
typedef struct {
    int32_t runs;
    int32_t failures;
    bool *is_whole; /* for each community, whether it is exactly one component */
    double *stays;
    double *jaccards;
    int64_t all_stays;
} run_sums;

/* A node that is adrift would go wherever a single new edge led, so it does not count as staying,
 * unless it has no one to stay with or nowhere to go. */
static ndfa_status count_run(const rerun *plan, const ndfa_clustering *result, const grouping *run,
                             run_sums *sums)
{
    const int32_t *starts = plan->members.starts;
    const int32_t *members = plan->members.members;
    SCOPED run_group *groups = NEW_ZEROED(plan->task.context, run->count, run_group);
    SCOPED heir *heirs = NEW(plan->task.context, plan->own.count, heir);
    if (!groups || !heirs)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < run->nodes; node++)
        groups[run->labels[node]].size++;
    for (int32_t own = 0; own < plan->own.count; own++) {
        const int32_t label = result->labels[plan->working.members[members[starts[own]]]];
        heirs[own] =
            find_heir(members + starts[own], starts[own + 1] - starts[own], run->labels, groups);
        if (label >= 0)
            sums->jaccards[label] += heirs[own].jaccard;
    }
    for (int32_t node = 0; node < run->nodes; node++) {
        const heir *next = heirs + plan->own.labels[node];
        const int32_t label = result->labels[plan->working.members[node]];
        const bool stays =
            label >= 0 && run->labels[node] == next->group &&
            groups[next->group].most <= (int64_t)SWALLOWING_RATIO * next->shared &&
            (!plan->view.is_adrift[node] || result->sizes[label] == 1 || sums->is_whole[label]);
        sums->stays[plan->working.members[node]] += stays;
        sums->all_stays += stays;
    }
    sums->runs++;
    return NDFA_OK;
}

/* The caller's context as it was. The runs change its seed, and keep their messages to themselves.
 */
typedef struct {
    ndfa_context *context;
    uint64_t seed;
    size_t warnings;
    size_t notes;
} borrowed_context;

static void return_context(const borrowed_context *borrowed)
{
    borrowed->context->seed = borrowed->seed;
    borrowed->context->warnings.count = borrowed->warnings;
    borrowed->context->notes.count = borrowed->notes;
}

/* The number of runs to make, as far as those so far can tell. */
static int32_t runs_wanted(const rerun *plan, const run_sums *sums)
{
    const int32_t made = sums->runs + sums->failures;
    const bool is_clear =
        (double)sums->all_stays >= CLEAR_CONFIDENCE * plan->own.nodes * sums->runs;
    /* A solve for many vectors would have been most of the first search, however blurred. */
    const bool has_time = is_auto(&plan->task) && plan->centres <= DESCRIBING_VECTORS;
    /* Where the survey alone gave the labels, the first search was a short one. */
    const int32_t most = plan->centres == 0 && !plan->is_blurred ? 2 * RUNS - FOLDS : 2 * RUNS;
    return has_time && (made != RUNS || !is_clear) ? most : RUNS;
}

/* A run whose solve does not converge is left out. */
static ndfa_status make_runs(rerun *plan, const ndfa_clustering *result, run_sums *sums)
{
    ndfa_context *context = plan->task.context;
    SCOPED_BY(return_context)
    const borrowed_context borrowed = {context, context->seed, context->warnings.count,
                                       context->notes.count};
    SCOPED_BY(ndfa_close_stage) long_stage stage;
    ndfa_open_stage(context, "repeating with perturbed weights", &stage);
    const random_stream seeds = open_stream(borrowed.seed, RANDOM_PERTURB, 1);
    for (int32_t run = 0; run < runs_wanted(plan, sums); run++) {
        SCOPED_BY(release_grouping) grouping groups = {0};
        stage.done = (double)run / runs_wanted(plan, sums);
        TRY(ndfa_progress(context, stage.name, stage.done));
        ndfa_perturb(context, borrowed.seed, run, &plan->view);
        context->seed = bits_at(&seeds, (uint64_t)run);
        const ndfa_status status = ndfa_rerun_once(plan, &groups);
        sums->failures += status == NDFA_NOT_CONVERGED;
        if (status == NDFA_NOT_CONVERGED)
            continue;
        TRY(status);
        TRY(count_run(plan, result, &groups, sums));
    }
    if (sums->runs == 0)
        return NDFA_NOT_CONVERGED;
    context->error = (ndfa_message){0};
    return NDFA_OK;
}

static ndfa_status find_whole(const cluster_task *task, const ndfa_clustering *result,
                              bool *is_whole)
{
    const ndfa_graph *graph = task->graph;
    SCOPED int32_t *sizes = NEW(task->context, result->nodes, int32_t);
    SCOPED int32_t *latest = NEW(task->context, result->k, int32_t); /* a member's component */
    if (!sizes || !latest)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_component_sizes(task->context, graph, sizes));
    memset(latest, -1, (size_t)result->k * sizeof *latest);
    for (int32_t node = 0; node < result->nodes; node++) {
        const int32_t label = result->labels[node];
        if (label < 0)
            continue;
        is_whole[label] = latest[label] < 0
                              ? sizes[node] == result->sizes[label]
                              : is_whole[label] && latest[label] == graph->component[node];
        latest[label] = graph->component[node];
    }
    return NDFA_OK;
}

/* Turns the sums into shares. A whole component has no border to doubt, unless it is the bulk of a
 * graph in which the method found nothing. */
static void share_out(const rerun *plan, const ndfa_clustering *result, run_sums *sums)
{
    sums->is_whole[0] &= !plan->is_undivided;
    for (int32_t label = 0; label < result->k; label++)
        sums->jaccards[label] = sums->is_whole[label] ? 1 : sums->jaccards[label] / sums->runs;
    for (int32_t node = 0; node < result->nodes; node++) {
        const int32_t label = result->labels[node];
        sums->stays[node] = label < 0               ? (double)NAN
                            : sums->is_whole[label] ? 1
                            : is_spectral(&plan->task) && !has_row(result->embedding, node)
                                ? 0
                                : sums->stays[node] / sums->runs;
    }
}

ndfa_status ndfa_find_confidence(const cluster_task *task, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const double began = omp_get_wtime();
    ndfa_confidence *confidence = NEW_ZEROED(context, 1, ndfa_confidence);
    if (!(result->confidence = confidence))
        return NDFA_OUT_OF_MEMORY;
    SCOPED bool *is_whole = NEW_ZEROED(context, result->k, bool);
    run_sums sums = {.is_whole = is_whole};
    confidence->nodes = sums.stays = NEW_ZEROED(context, result->nodes, double);
    confidence->communities = sums.jaccards = NEW_ZEROED(context, result->k, double);
    if (!sums.is_whole || !sums.stays || !sums.jaccards)
        return NDFA_OUT_OF_MEMORY;
    SCOPED_BY(ndfa_rerun_release) rerun plan = {0};
    TRY(find_whole(task, result, sums.is_whole));
    TRY(ndfa_rerun_plan(task, result, &plan));
    TRY(make_runs(&plan, result, &sums));
    if (sums.failures > 0)
        ndfa_warn(context, CODE_NOT_CONVERGED,
                  "%d of the %d perturbed runs did not converge, so the confidence rests on the "
                  "others; try another --solver, or raise --max-iterations",
                  sums.failures, sums.runs + sums.failures);
    share_out(&plan, result, &sums);
    confidence->runs = sums.runs;
    confidence->seconds = omp_get_wtime() - began;
    return NDFA_OK;
}
