#include "cluster/auto/opinion.h"

#include "cluster/methods.h"
#include "cluster/spectral/sketch.h"
#include "cluster/spectral/stages.h"
#include "graph/sides.h"
#include "kmeans/kmeans.h"

#include <math.h>

void ndfa_opinion_release(opinion *spectrum)
{
    ndfa_embedding_free(spectrum->embedding);
    ndfa_free(spectrum->two_mode.sides);
}

/* Loads the checkpoint if `source` is the task that it was saved for. */
static ndfa_status resume(const cluster_task *source, opinion *spectrum)
{
    TRY(ndfa_resume_embedding(source, &spectrum->embedding));
    if (!spectrum->embedding)
        return NDFA_OK;
    spectrum->task.options.checkpoint = NULL;
    if (spectrum->embedding->evidence) {
        spectrum->task.chosen_k = spectrum->embedding->k;
        spectrum->task.evidence = *spectrum->embedding->evidence;
    }
    return NDFA_OK;
}

/* Earlier releases kept some components that are now set aside, and saved their rows too. */
static ndfa_status resume_older(const cluster_task *task, const working_graph *working,
                                opinion *spectrum)
{
    const int32_t nodes = working->graph->matrix.nodes;
    SCOPED_BY(ndfa_working_release) working_graph older = {0};
    SCOPED int32_t *sources = NEW(task->context, nodes, int32_t);
    if (!sources)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_working_open(task, MAJOR_BY_NODES, &older));
    cluster_task earlier = spectrum->task;
    earlier.graph = older.graph;
    earlier.options.max_k = MIN(task->options.max_k, older.graph->summary.nodes);
    TRY(resume(&earlier, spectrum));
    for (int32_t node = 0; node < nodes; node++)
        sources[node] = older.places[working->members[node]];
    return spectrum->embedding
               ? ndfa_gather_rows(task->context, sources, nodes, true, spectrum->embedding)
               : NDFA_OK;
}

ndfa_status ndfa_opinion_open(const cluster_task *task, const working_graph *working,
                              opinion *spectrum)
{
    const int32_t nodes = working->graph->matrix.nodes;
    spectrum->callers_nodes = task->graph->matrix.nodes;
    spectrum->task = *task;
    spectrum->task.graph = working->graph;
    spectrum->task.options.max_k = MIN(task->options.max_k, working->graph->summary.nodes);
    spectrum->task.is_candidate = true;
    /* Whoever sets the solver wants its answer, or its failure. */
    ndfa_eigen_options eigen;
    TRY(ndfa_import_eigen_options(task->context, task->options.eigen, &eigen));
    spectrum->task.is_impatient = !eigen.solver && !eigen.max_iterations && eigen.tolerance == 0;
    ndfa_kmeans_options *kmeans = &spectrum->kmeans;
    TRY(ndfa_import_struct(task->context, task->options.kmeans, kmeans, sizeof *kmeans));
    kmeans->size = sizeof *kmeans;
    if (kmeans->starts == 0)
        kmeans->starts = (int32_t)MIN(DEFAULT_STARTS * task->options.effort, INT32_MAX);
    spectrum->task.options.kmeans = kmeans;
    if (!task->options.checkpoint)
        return NDFA_OK;
    TRY(resume(&spectrum->task, spectrum));
    if (!spectrum->embedding && working->set_aside > 0)
        TRY(resume_older(task, working, spectrum));
    if (spectrum->embedding || !working->copy)
        return NDFA_OK;
    /* The method `regularized` saves the solve for the caller's own graph. */
    TRY(resume(task, spectrum));
    return spectrum->embedding
               ? ndfa_gather_rows(task->context, working->members, nodes, true, spectrum->embedding)
               : NDFA_OK;
}

bool ndfa_opinion_is_possible(const opinion *spectrum)
{
    /* A forest's spectrum shows nothing but its two sides. */
    const ndfa_graph_summary *graph = &spectrum->task.graph->summary;
    return !spectrum->has_given_way && graph->edges > graph->nodes - graph->components;
}

ndfa_status ndfa_opinion_seek_sides(opinion *spectrum)
{
    const ndfa_graph *graph = spectrum->task.graph;
    if (spectrum->has_sought_sides || graph->sides || graph->shard || graph->summary.directed)
        return NDFA_OK;
    spectrum->has_sought_sides = true;
    spectrum->two_mode = *graph;
    TRY(ndfa_find_near_sides(spectrum->task.context, &graph->matrix, &spectrum->two_mode.sides,
                             &spectrum->edges_within_sides));
    if (spectrum->two_mode.sides)
        spectrum->task.graph = &spectrum->two_mode;
    return NDFA_OK;
}

/* Turns a failure to converge into giving way, and drops the warnings that came before it. */
static ndfa_status excuse(opinion *spectrum, size_t earlier_warnings, ndfa_status status)
{
    ndfa_context *context = spectrum->task.context;
    if (status != NDFA_NOT_CONVERGED || !spectrum->task.is_impatient)
        return status;
    spectrum->has_given_way = true;
    context->warnings.count = earlier_warnings;
    context->error = (ndfa_message){0};
    return NDFA_OK;
}

ndfa_status ndfa_opinion_count(opinion *spectrum, int32_t most)
{
    TRY(ndfa_opinion_seek_sides(spectrum));
    cluster_task *task = &spectrum->task;
    if (task->chosen_k > 0 || spectrum->has_given_way)
        return NDFA_OK;
    const size_t warnings = task->context->warnings.count;
    return excuse(spectrum, warnings, ndfa_choose_k(task, MIN(task->options.max_k, most)));
}

bool ndfa_opinion_has_count(const opinion *spectrum)
{
    /* A graph's mean weight gives one outlier, unless it is too sparse or its signs balance. */
    const cluster_task *task = &spectrum->task;
    const bool is_blind = task->evidence.outliers == 0 && !signs_balance(task->graph);
    return task->chosen_k > 0 && !task->evidence.reached_max_k && !is_blind;
}

ndfa_status ndfa_opinion_solve(opinion *spectrum, int32_t k)
{
    TRY(ndfa_opinion_seek_sides(spectrum));
    cluster_task task = spectrum->task;
    task.options.k = k;
    if (k > 0) {
        task.chosen_k = 0;
        task.evidence = (ndfa_k_evidence){0};
    }
    if (spectrum->embedding && spectrum->embedding->k != MAX(k, task.chosen_k))
        ndfa_embedding_free(TAKE(spectrum->embedding));
    if (spectrum->embedding || spectrum->has_given_way)
        return NDFA_OK;
    const size_t warnings = task.context->warnings.count;
    TRY(excuse(spectrum, warnings, ndfa_make_embedding(&task, &spectrum->embedding)));
    if (spectrum->embedding)
        spectrum->task.options.checkpoint = NULL;
    return NDFA_OK;
}

/* These groups are only one candidate's, so warnings from their k-means are dropped. If they are
 * chosen, their evidence and their stability say as much. */
static ndfa_status group_rows(opinion *spectrum, ndfa_embedding rows, int32_t k, grouping *groups)
{
    const cluster_task *task = &spectrum->task;
    const double began = omp_get_wtime();
    const size_t warnings = task->context->warnings.count;
    SCOPED int32_t *sizes = NEW(task->context, k, int32_t);
    if (!sizes)
        return NDFA_OUT_OF_MEMORY;
    rows.k = k;
    TRY(ndfa_singletons(task->context, rows.nodes, groups));
    TRY(ndfa_label_rows(task, &rows, groups->labels, sizes, &(int32_t){0}));
    groups->count = k;
    groups->shard = task->graph->shard;
    TRY(ndfa_label_by_component(task->context, task->graph, true, groups->labels, &groups->count));
    task->context->warnings.count = warnings;
    spectrum->kmeans_seconds += omp_get_wtime() - began;
    return NDFA_OK;
}

ndfa_status ndfa_opinion_group(opinion *spectrum, int32_t k, grouping *groups)
{
    return group_rows(spectrum, *spectrum->embedding, k, groups);
}

ndfa_status ndfa_opinion_rerun(opinion *spectrum, int32_t k, const grouping *groups,
                               agreement *stability)
{
    ndfa_context *context = spectrum->task.context;
    SCOPED_BY(release_grouping) grouping again = {0};
    context->seed = ~context->seed;
    const ndfa_status status = ndfa_opinion_group(spectrum, k, &again);
    context->seed = ~context->seed;
    TRY(status);
    return ndfa_agree(context, NULL, groups, &again, stability);
}

ndfa_status ndfa_opinion_of_sides(const opinion *spectrum, grouping *groups)
{
    const ndfa_graph *graph = &spectrum->two_mode;
    if (!graph->sides || (double)spectrum->edges_within_sides <= log((double)graph->summary.edges))
        return NDFA_OK;
    TRY(ndfa_singletons(spectrum->task.context, graph->matrix.nodes, groups));
    for (int32_t node = 0; node < groups->nodes; node++)
        groups->labels[node] = graph->sides[node];
    groups->count = 2;
    return NDFA_OK;
}

ndfa_status ndfa_opinion_of_sketch(opinion *spectrum, const survey *found, int32_t k,
                                   grouping *groups)
{
    SCOPED_BY(release_embedding) ndfa_embedding *sketch = NULL;
    TRY(ndfa_sketch(&spectrum->task, found, k, &sketch));
    TRY(group_rows(spectrum, *sketch, sketch->k, groups));
    if (!spectrum->embedding) {
        spectrum->embedding = TAKE(sketch);
        spectrum->is_sketch = true;
    }
    return NDFA_OK;
}

ndfa_status ndfa_opinion_deliver(opinion *spectrum, survey *found, const working_graph *working,
                                 int32_t k, ndfa_embedding **embedding)
{
    if (!spectrum->embedding) {
        TRY(ndfa_survey_finish(found));
        /* With no edge between the subgroups, more vectors would only point out some of them. */
        const bool is_blank = found->coarse.entries == 0 && k > DESCRIBING_VECTORS;
        TRY(ndfa_sketch(&spectrum->task, found, is_blank ? 1 : MIN(k, DESCRIBING_VECTORS),
                        &spectrum->embedding));
        spectrum->is_sketch = true;
    }
    if (working->copy)
        TRY(ndfa_gather_rows(spectrum->task.context, working->places, spectrum->callers_nodes,
                             !spectrum->is_sketch, spectrum->embedding));
    *embedding = TAKE(spectrum->embedding);
    return NDFA_OK;
}
