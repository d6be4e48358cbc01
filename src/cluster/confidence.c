/* How firm the labels are, from runs with other seeds on perturbed weights (see perturb.h).
 *
 * A run repeats only the search that gave the labels, at the same scale or k. It starts from
 * nothing, because a search that began at the labels would keep even arbitrary ones.
 *
 * A community's heir is the group of the run that has most of its members, and a node stays if it
 * is in that group. So the smaller parts of a split do not stay, whereas both sides of a merge do,
 * unless one is swallowed by a far larger one. A community's stability is the mean of its best
 * Jaccard index with a group of each run (Hennig 2007), which any split or merge lowers.
 *
 * The runs cut corners that the first search did not, so that all together take under twelve times
 * as long as it. docs/trust.md says how well the figures tell the misplaced nodes. */
#include "cluster/auto/evidence.h"
#include "cluster/auto/opinion.h"
#include "cluster/methods.h"
#include "cluster/spectral/sketch.h"
#include "multilevel/perturb.h"

#include <math.h>

enum {
    RUNS = 3 * FOLDS,
    /* A community is swallowed if its heir has over this many times as many nodes of another. */
    SWALLOWING_RATIO = 2,
    KMEANS_STARTS = 3,
};

/* Below this mean confidence, `auto` makes more runs. Finer shares then tell more, and a blurred
 * graph has cost it so many candidates that there is time for them. */
static const double CLEAR_CONFIDENCE = 0.95;

/* The search that the runs repeat. Zero-initialise before use, and do not copy or move it. */
typedef struct {
    cluster_task task; /* with the k that the labels were held to, or 0 */
    working_graph working;
    perturbed_graph view;
    grouping own;      /* the labels, on the working graph */
    roster members;    /* of those groups */
    bool is_undivided; /* the method chose k, and found no communities */

    bool uses_engine;
    double resolution;
    double settling; /* the resolution at which single nodes move */
    /* The search begins at modularity's own scale, and has a second iteration. Otherwise it would
     * be caught in fragments of the communities. */
    bool is_blurred;

    int32_t centres; /* of k-means, or 0 if the spectrum is not used */
    int32_t vectors; /* the k to solve for, or 0 for the spectrum's own count */
    opinion spectrum;
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
} rerun;

static void release_rerun(rerun *plan)
{
    ndfa_opinion_release(&plan->spectrum);
    release_roster(&plan->members);
    release_grouping(&plan->own);
    ndfa_perturbed_release(&plan->view);
    ndfa_working_release(&plan->working);
}

static bool is_auto(const cluster_task *task)
{
    return task->options.method == NDFA_METHOD_AUTO;
}

static bool is_spectral(const cluster_task *task)
{
    return task->recipe && !is_auto(task);
}

static bool has_listed(const ndfa_clustering *result, const char *name, bool as_chosen)
{
    for (int32_t index = 0; index < result->candidate_count; index++)
        if (strcmp(result->candidates[index].name, name) == 0 &&
            (result->candidates[index].chosen || !as_chosen))
            return true;
    return false;
}

static bool has_chosen(const ndfa_clustering *result, const char *name)
{
    return has_listed(result, name, true);
}

/* Whether the eigenvectors say anything of the node. */
static bool has_row(const ndfa_embedding *embedding, int64_t node)
{
    for (int32_t c = 0; c < embedding->width; c++)
        if (embedding->rows[node * embedding->width + c] != 0)
            return true;
    return false;
}

/* The nodes that the method itself worked on. */
static node_choice nodes_searched(const cluster_task *task)
{
    const ndfa_graph *graph = task->graph;
    if (is_spectral(task))
        return ALL_NODES;
    const bool lacks_room =
        graph->summary.components - ndfa_count_isolated(task->context, graph) > task->options.k;
    return task->options.k > 0 && (is_auto(task) || lacks_room) ? MAJOR_COMPONENTS : LINKED_NODES;
}

/* Nodes without a label form one more group. */
static ndfa_status take_labels(const ndfa_clustering *result, rerun *plan)
{
    grouping *own = &plan->own;
    TRY(ndfa_singletons(plan->task.context, plan->working.graph->matrix.nodes, own));
    SCOPED int32_t *group_of = NEW_ZEROED(plan->task.context, (int64_t)result->k + 1, int32_t);
    if (!group_of)
        return NDFA_OUT_OF_MEMORY;
    own->count = 0;
    for (int32_t node = 0; node < own->nodes; node++) {
        int32_t *group = group_of + result->labels[plan->working.members[node]] + 1;
        *group = *group ? *group : ++own->count;
        own->labels[node] = *group - 1;
    }
    return ndfa_list_members(plan->task.context, own, &plan->members);
}

/* Where the labels have no resolution of their own, the runs take the one that fits them. Single
 * nodes move at no more than that, as they do in scale.c. */
static ndfa_status plan_engine(const ndfa_clustering *result, rerun *plan)
{
    const cluster_task *task = &plan->task;
    const bool is_cpm = task->options.objective == NDFA_OBJECTIVE_CPM;
    plan->uses_engine = true;
    plan->resolution = plan->settling =
        plan->is_undivided ? 1 : result->resolution * (is_cpm ? MEAN_FACTOR : 1);
    if (task->options.method == NDFA_METHOD_LEIDEN || plan->is_undivided)
        return NDFA_OK;
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(ndfa_null_model_release) null_model null = {0};
    appraisal worth;
    TRY(ndfa_network_of(task->context, plan->working.graph, true, &net));
    TRY(ndfa_null_model_of(task->context, &net, &null));
    TRY(ndfa_appraise_as_rung(&null, &plan->own, &worth));
    if (isnan(plan->resolution) || result->engine != NDFA_ENGINE_MULTILEVEL)
        plan->resolution = worth.resolution;
    plan->settling = fmin(plan->resolution, worth.resolution);
    plan->is_blurred = has_listed(result, "fitted", false) || has_chosen(result, "vote");
    return NDFA_OK;
}

/* The perturbation moves the eigenvectors by far more than a large residual does. But the residual
 * must be small beside the range of the wanted eigenvalues, which is narrow in a thin graph. */
static double loose_tolerance(const ndfa_eigenpairs *pairs)
{
    static const double TIGHTEST = 1e-4, LOOSEST = 1e-2, SHARE_OF_RANGE = 0.05;
    const double spread = 1 - pairs->next_magnitude / fabs(pairs->values[0]);
    return fmax(fmin(SHARE_OF_RANGE * spread, LOOSEST), TIGHTEST);
}

static ndfa_status plan_spectrum(const ndfa_clustering *result, rerun *plan)
{
    cluster_task *task = &plan->task;
    const ndfa_embedding *embedding = result->embedding;
    TRY(ndfa_import_eigen_options(task->context, task->options.eigen, &plan->eigen));
    plan->eigen.size = sizeof plan->eigen;
    plan->eigen.tolerance = fmax(plan->eigen.tolerance, loose_tolerance(embedding->eigenpairs));
    plan->kmeans = (ndfa_kmeans_options){sizeof plan->kmeans, .starts = KMEANS_STARTS};
    task->options.eigen = &plan->eigen;
    task->options.kmeans = &plan->kmeans;
    opinion *spectrum = &plan->spectrum;
    TRY(ndfa_opinion_open(task, &plan->working, spectrum));
    spectrum->task.graph = &plan->view.graph;
    /* The spectrum sees past a graph's two sides, unless they were taken for the groups. */
    spectrum->has_sought_sides = has_chosen(result, "sides");
    if (spectrum->has_sought_sides || task->options.k > 0) {
        plan->vectors = spectrum->has_sought_sides ? 2 : embedding->k;
        return NDFA_OK;
    }
    spectrum->task.chosen_k = embedding->k;
    spectrum->task.evidence = embedding->evidence ? *embedding->evidence : (ndfa_k_evidence){0};
    spectrum->task.trusts_gap = is_auto(task);
    return NDFA_OK;
}

/* The number of groups that k-means made, without the components that no eigenvector reaches. */
static int32_t count_centres(const ndfa_clustering *result, const rerun *plan)
{
    int32_t centres = 0;
    for (int32_t own = 0; own < plan->own.count; own++) {
        bool is_reached = false;
        for (int32_t i = plan->members.starts[own];
             !is_reached && i < plan->members.starts[own + 1]; i++)
            is_reached =
                has_row(result->embedding, plan->working.members[plan->members.members[i]]);
        centres += is_reached;
    }
    return MAX(centres, 1);
}

static ndfa_status plan_runs(const cluster_task *given, const ndfa_clustering *result, rerun *plan)
{
    cluster_task *task = &plan->task;
    *task = *given;
    task->options.checkpoint = NULL;
    task->options.effort = 1;
    if (result->k == task->most_k && result->k < result->nodes) /* it was held to --max-k */
        task->options.k = result->k;
    TRY(ndfa_working_open(task, nodes_searched(task), &plan->working));
    TRY(ndfa_perturbed_open(task->context, plan->working.graph, &plan->view));
    TRY(take_labels(result, plan));
    const bool chose_k = task->options.k == 0;
    if (result->engine == NDFA_ENGINE_SPECTRAL)
        plan->centres = count_centres(result, plan);
    else if (result->engine == NDFA_ENGINE_BOTH && chose_k) /* the parts common to both */
        plan->centres = result->embedding->k;
    /* A search for one community could not fail. Leiden shows whether the nodes hold together. */
    plan->is_undivided = chose_k && (plan->centres == 1 || has_chosen(result, "one community"));
    if (plan->is_undivided)
        plan->centres = 0;
    if (result->engine != NDFA_ENGINE_SPECTRAL || plan->is_undivided)
        TRY(plan_engine(result, plan));
    return plan->centres > 0 ? plan_spectrum(result, plan) : NDFA_OK;
}

/* Leiden without the refinement of the first level, which is its dearest step. */
static ndfa_status find_roughly(const search *run, const network *net, grouping *groups)
{
    TRY(ndfa_nodes_alone(run->context, net, groups));
    TRY(ndfa_move_nodes(run, net, ROUGH_TOLERANCE, groups));
    return ndfa_merge_roughly(run, net, groups);
}

static ndfa_status run_engine(const rerun *plan, grouping *groups)
{
    const cluster_task *task = &plan->task;
    const bool is_leiden = task->options.method == NDFA_METHOD_LEIDEN;
    random_stream random = open_stream(task->context->seed, RANDOM_MOVES, 0);
    search run = search_at(task->context, plan->resolution, &random);
    const search settling = at_resolution(&run, plan->settling);
    const search opening =
        at_resolution(&run, plan->is_blurred ? fmin(run.resolution, 1) : run.resolution);
    SCOPED_BY(ndfa_network_release) network net = {0};
    TRY(ndfa_network_for(run.context, &plan->view.graph, task->options.objective, !is_leiden,
                         &net));
    TRY(find_roughly(&opening, &net, groups));
    TRY(ndfa_move_nodes(&settling, &net, FINE_TOLERANCE, groups));
    if (plan->is_blurred) {
        TRY(ndfa_leiden_above(&run, &net, groups));
        TRY(ndfa_move_nodes(&settling, &net, FINE_TOLERANCE, groups));
    }
    if (task->options.k == 0 || groups->count == plan->own.count)
        return NDFA_OK;
    if (groups->count < plan->own.count)
        TRY(ndfa_leiden_at_least(&run, &net, plan->own.count, groups));
    return ndfa_reduce_to(&settling, &net, plan->own.count, groups);
}

/* Nodes that the run leaves unplaced form one more group. */
static ndfa_status run_spectral_method(const rerun *plan, grouping *groups)
{
    ndfa_clustering *again = NEW_ZEROED(plan->task.context, 1, ndfa_clustering);
    ndfa_status status =
        again ? ndfa_cluster_spectrally(&plan->spectrum.task, again) : NDFA_OUT_OF_MEMORY;
    if (status == NDFA_OK)
        *groups = (grouping){again->nodes, again->k + 1, (int32_t *)TAKE(again->labels), NULL};
    for (int32_t node = 0; node < groups->nodes; node++)
        groups->labels[node]++;
    ndfa_clustering_free(again);
    return status;
}

static ndfa_status run_once(rerun *plan, grouping *groups)
{
    if (plan->uses_engine)
        TRY(run_engine(plan, groups));
    if (plan->centres == 0)
        return NDFA_OK;
    if (is_spectral(&plan->task))
        return run_spectral_method(plan, groups);
    SCOPED_BY(release_grouping) grouping spectral = {0};
    TRY(ndfa_opinion_solve(&plan->spectrum, plan->vectors));
    TRY(ndfa_opinion_group(&plan->spectrum, plan->centres, plan->uses_engine ? &spectral : groups));
    ndfa_embedding_free(TAKE(plan->spectrum.embedding));
    return plan->uses_engine ? ndfa_intersect(plan->task.context, &spectral, groups) : NDFA_OK;
}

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
        const ndfa_status status = run_once(plan, &groups);
        sums->failures += status == NDFA_NOT_CONVERGED;
        if (status == NDFA_NOT_CONVERGED)
            continue;
        TRY(status);
        TRY(count_run(plan, result, &groups, sums));
    }
    if (sums->runs == 0)
        return NDFA_NOT_CONVERGED;
    context->error[0] = '\0';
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
    SCOPED_BY(release_rerun) rerun plan = {0};
    TRY(find_whole(task, result, sums.is_whole));
    TRY(plan_runs(task, result, &plan));
    TRY(make_runs(&plan, result, &sums));
    if (sums.failures > 0)
        ndfa_warn(context,
                  "%d of the %d perturbed runs did not converge, so the confidence rests on the "
                  "others; try another --solver, or raise --max-iterations",
                  sums.failures, sums.runs + sums.failures);
    share_out(&plan, result, &sums);
    confidence->runs = sums.runs;
    confidence->seconds = omp_get_wtime() - began;
    return NDFA_OK;
}
