/* From a graph to the rows that k-means sees, by a method's recipe. */
#include "cluster/spectral/roles.h"
#include "cluster/spectral/stages.h"
#include "core/budget.h"
#include "core/memory.h"

/* Makes the recipe's matrix, unless it is the graph's own or has been made. If k is not given,
 * ASSUMED_K stands in even after the count, so that the solve keeps the components that the count
 * saw. */
static ndfa_status make_matrix(const cluster_task *task, rescaled_graph *view)
{
    const int32_t k = task->options.k ? task->options.k : ASSUMED_K;
    return task->recipe->make_matrix && !view->scales
               ? task->recipe->make_matrix(task->context, task->graph, k, view)
               : NDFA_OK;
}

static ndfa_status find_pairs(const cluster_task *task, const rescaled_graph *view,
                              eigen_request request, ndfa_eigenpairs **pairs)
{
    request.is_impatient = task->is_impatient;
    /* Any solver ends with the vectors in double precision, beside at least half as much again. */
    TRY(ndfa_expect_memory(task->context,
                           1.5 * sizeof(double) * request.required * task->graph->matrix.nodes));
    return ndfa_solve(task->context, view->scales ? &view->graph : task->graph, &request,
                      task->options.eigen, pairs);
}

/* A graph that is two-mode without being declared so may really be two groups that avoid each
 * other. Its sides are taken for the communities if k is 2 and only one eigenvalue stands out. */
static ndfa_status shows_only_sides(const cluster_task *task, const ndfa_eigenpairs *pairs,
                                    bool *only_sides)
{
    const bool may_be_so = task->options.k == 2 && !task->graph->sides_declared &&
                           pairs->values[0] > CLEAR_GAP * pairs->values[1];
    *only_sides = may_be_so && pairs->values[1] == 0;
    if (!may_be_so || *only_sides)
        return NDFA_OK;
    cluster_task counting = *task;
    TRY(ndfa_choose_k(&counting, 2));
    *only_sides = counting.chosen_k == 1 && has_clear_gap(&counting.evidence);
    return NDFA_OK;
}

static ndfa_status find_wanted_pairs(const cluster_task *task, const rescaled_graph *view,
                                     solution *solved)
{
    eigen_request request = task->recipe->request(view, solved->k);
    /* The paper's methods keep to the paper, unless the input says that it has two modes. */
    request.skips_mirrors |= task->graph->sides_declared;
    if (task->trusts_gap && has_clear_gap(&solved->evidence)) {
        request.most = request.required;
        request.reserved = 0;
    }
    TRY(find_pairs(task, view, request, &solved->pairs));
    bool only_sides = false;
    if (request.skips_mirrors)
        TRY(shows_only_sides(task, solved->pairs, &only_sides));
    if (!only_sides)
        return NDFA_OK;
    ndfa_note(task->context, CODE_TWO_MODE,
              "nothing stands out but the graph's two sides, so they are the "
              "communities; with --bipartite, each would hold nodes of both");
    ndfa_eigenpairs_free(TAKE(solved->pairs));
    request.skips_mirrors = false;
    request.most = request.required;
    return find_pairs(task, view, request, &solved->pairs);
}

static ndfa_status solve(const cluster_task *task, rescaled_graph *view, solution *solved)
{
    const size_t first_warning = task->context->warnings.count;
    const int32_t known_k = MAX(task->options.k, task->chosen_k);
    cluster_task counted = *task;
    if (known_k == 0)
        TRY(ndfa_choose_k(&counted, task->options.max_k));
    *solved = (solution){MAX(known_k, counted.chosen_k), counted.evidence, NULL};
    if (solved->evidence.reached_max_k)
        ndfa_warn(task->context, CODE_MAX_K_REACHED,
                  "the search for k stopped at %d, and there are more communities than that; raise "
                  "--max-k, or give -k",
                  solved->k);
    TRY(make_matrix(task, view));
    TRY(find_wanted_pairs(task, view, solved));
    return task->options.checkpoint ? ndfa_checkpoint_save(task, solved, first_warning) : NDFA_OK;
}

static ndfa_status make_rows(const cluster_task *task, rescaled_graph *view, owned_embedding *made)
{
    const ndfa_eigenpairs *pairs = made->solved.pairs;
    if (!task->recipe->make_rows)
        return NDFA_OK;
    made->rows = NEW(task->context, (int64_t)pairs->nodes * pairs->k, double);
    if (!made->rows)
        return NDFA_OUT_OF_MEMORY;
    TRY(make_matrix(task, view));
    const size_t warnings = task->context->warnings.count;
    TRY(task->recipe->make_rows(task->context, view, made->solved.k, pairs, made->rows));
    if (task->is_candidate)
        task->context->warnings.count = warnings;
    return NDFA_OK;
}

/* Warns if the eigenvectors of a two-mode graph include mirror images (see spectral/mirrors.c),
 * which split communities by side. They come from the paper's methods, or from a checkpoint. With
 * k = 2 and undeclared sides there is no warning, since the two sides may be what was wanted. */
static void warn_of_mirrors(const cluster_task *task, const solution *solved)
{
    const ndfa_graph *graph = task->graph;
    if (!graph->sides || solved->k < (graph->sides_declared ? 2 : 3) ||
        solved->pairs->values[1] >= 0)
        return;
    ndfa_warn(task->context, CODE_TWO_MODE,
              "the graph is two-mode, and these eigenvectors split its communities by side; for "
              "ones that hold both sides, %s",
              task->recipe->make_matrix || graph->sides_declared
                  ? "delete the checkpoint"
                  : "pass --bipartite or use --method=auto");
}

static ndfa_status load_or_solve(const cluster_task *task, bool may_solve, ndfa_embedding **result)
{
    SCOPED_BY(ndfa_rescaled_release) rescaled_graph view = {0};
    owned_embedding *made = NEW_ZEROED(task->context, 1, owned_embedding);
    SCOPED_BY(release_embedding) ndfa_embedding *shown = (ndfa_embedding *)made;
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    if (task->options.checkpoint)
        TRY(ndfa_checkpoint_load(task, may_solve, &made->solved));
    if (!made->solved.pairs && !may_solve)
        return NDFA_OK;
    if (!made->solved.pairs)
        TRY(solve(task, &view, &made->solved));
    warn_of_mirrors(task, &made->solved);
    TRY(make_rows(task, &view, made));
    const ndfa_eigenpairs *pairs = made->solved.pairs;
    *shown = (ndfa_embedding){
        .nodes = pairs->nodes,
        .width = pairs->k,
        .k = made->solved.k,
        .method = task->options.method,
        .rows = made->rows ? made->rows : pairs->vectors,
        .eigenpairs = pairs,
        .evidence = task->options.k == 0 ? &made->solved.evidence : NULL,
    };
    *result = TAKE(shown);
    return NDFA_OK;
}

static ndfa_status embed(const cluster_task *task, bool may_solve, ndfa_embedding **result)
{
    SCOPED_BY(release_undirected) undirected_task plain = {0};
    SCOPED_BY(release_embedding) ndfa_embedding *made = NULL;
    TRY(ndfa_split_roles(task, &plain));
    TRY(load_or_solve(&plain.task, may_solve, &made));
    if (!made)
        return NDFA_OK;
    TRY(ndfa_join_roles(task, made));
    *result = TAKE(made);
    return NDFA_OK;
}

ndfa_status ndfa_make_embedding(const cluster_task *task, ndfa_embedding **result)
{
    return embed(task, true, result);
}

ndfa_status ndfa_resume_embedding(const cluster_task *task, ndfa_embedding **result)
{
    return embed(task, false, result);
}

ndfa_status ndfa_list_eigenvalues(const cluster_task *task, int32_t count, double *values)
{
    /* Most of the listed eigenvalues lie in the noise, where vectors converge slowly. The values
     * converge much sooner, so a loose tolerance is enough. */
    static const double LISTING_TOLERANCE = 1e-3;
    SCOPED_BY(ndfa_rescaled_release) rescaled_graph view = {0};
    SCOPED_BY(release_pairs) ndfa_eigenpairs *pairs = NULL;
    SCOPED_BY(release_undirected) undirected_task plain = {0};
    TRY(ndfa_split_roles(task, &plain));
    TRY(make_matrix(&plain.task, &view));
    const eigen_request request = {count, count, .large_tolerance = LISTING_TOLERANCE,
                                   .rows = ANY_ROWS, .skips_mirrors = plain.roles != NULL};
    TRY(find_pairs(&plain.task, &view, request, &pairs));
    memcpy(values, pairs->values, (size_t)count * sizeof *values);
    return NDFA_OK;
}
