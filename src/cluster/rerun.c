/* A run repeats only the search that gave the labels, at the same scale or k. It starts from
 * nothing, because a search that began at the labels would keep even arbitrary ones. It cuts
 * corners that the first search did not, so that all the runs of confidence.c together take under
 * twelve times as long as that. */
#include "cluster/rerun.h"

#include "cluster/auto/evidence.h"
#include "cluster/methods.h"

#include <math.h>

enum { KMEANS_STARTS = 3 };

void ndfa_rerun_release(rerun *plan)
{
    ndfa_opinion_release(&plan->spectrum);
    release_roster(&plan->members);
    release_grouping(&plan->own);
    ndfa_perturbed_release(&plan->view);
    ndfa_working_release(&plan->working);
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

ndfa_status ndfa_rerun_plan(const cluster_task *given, const ndfa_clustering *result, rerun *plan)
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

ndfa_status ndfa_rerun_once(rerun *plan, grouping *groups)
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
