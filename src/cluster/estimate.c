/* The memory of a run, from the sizes of the arrays that live at the same time. It allows for the
 * block method widening as far as it may, and for polishing, so most runs take less. */
#include "cluster/stages.h"
#include "spectral/problem.h"

static const double PROGRAM_BYTES = 16 << 20; /* code, stacks and BLAS's buffers */

static double graph_bytes(const ndfa_graph *graph)
{
    const csr_matrix *matrix = &graph->matrix;
    return (double)entry_count(matrix) * (matrix->weights ? 12 : 4) + 20.0 * matrix->nodes +
           (double)graph->names.starts[graph->names.count];
}

/* What the solver holds beside the matrix, for up to `most` vectors. */
static double solver_bytes(const ndfa_graph *graph, const ndfa_eigen_options *options, int32_t most)
{
    const double nodes = graph->matrix.nodes;
    const double all_nodes = graph->summary.nodes;
    const double entries = (double)entry_count(&graph->matrix);
    const graph_operator op = {.entries = 2 * graph->summary.edges,
                               .all_rows = graph->summary.nodes,
                               .solver = graph->shard ? graph->shard->solver : NULL};
    const solver_plan plan =
        ndfa_plan_solver(&op, options, &(eigen_request){most, most, .rows = EXACT_ROWS});
    const double vectors = 8 * nodes * (most + 1);
    const double split = graph->summary.components > 1 ? 4 * entries : 0;
    const double copy = op.solver     ? 12 * entries + 8.0 * reach_of(graph)
                        : plan.single ? 8 * entries
                                      : 0;
    double solving = 32 * all_nodes * all_nodes;
    if (plan.way == BY_BLOCK)
        solving = 8 * nodes * ndfa_block_width_limit(most);
    else if (plan.way == BY_LANCZOS)
        solving = (plan.single ? 4 : 8) * nodes * (ndfa_first_basis(most) + 4) + vectors;
    return split + fmax(copy + solving, (op.solver ? copy : 0) + 3 * vectors);
}

ndfa_status ndfa_spectral_bytes(const cluster_task *task, int32_t k, double *bytes)
{
    const ndfa_graph *graph = task->graph;
    ndfa_eigen_options eigen;
    TRY(ndfa_import_eigen_options(task->context, task->options.eigen, &eigen));
    const int32_t most = task->recipe->most_vectors(k, graph->summary.nodes);
    const bool rescales = task->recipe->make_matrix || task->options.k == 0;
    const double rescaled = 8.0 * (double)entry_count(&graph->matrix) + 25.0 * graph->matrix.nodes;
    *bytes = max_of_all(task->context, PROGRAM_BYTES + graph_bytes(graph) +
                                           solver_bytes(graph, &eigen, most) +
                                           (rescales ? rescaled : 0));
    return NDFA_OK;
}

double ndfa_network_bytes(const ndfa_graph *graph)
{
    const double per_entry = (graph->matrix.weights ? 4 : 0) + (graph->summary.loops > 0 ? 4 : 0);
    return per_entry * (double)entry_count(&graph->matrix) + 60.0 * graph->matrix.nodes;
}

/* A graph without local structure keeps most of its edges for several levels. Three such levels are
 * allowed for: the one that is kept, and the two between which the engine is aggregating. */
double ndfa_multilevel_bytes(const cluster_task *task)
{
    const ndfa_graph *graph = task->graph;
    const double per_node = 140 + 30.0 * ndfa_context_threads(task->context);
    return PROGRAM_BYTES + graph_bytes(graph) + ndfa_network_bytes(graph) +
           per_node * graph->matrix.nodes + 3 * 8.0 * (double)entry_count(&graph->matrix);
}

ndfa_status ndfa_check_bytes(const cluster_task *task, double bytes)
{
    const double limit = (double)task->options.max_memory;
    if (!within_limit(task, bytes))
        return FAIL(task->context, NDFA_OUT_OF_MEMORY,
                    "this run needs up to %.0f MiB%s, but the limit is %.0f MiB; lower -k, or "
                    "raise --max-memory",
                    ceil(bytes / (1 << 20)), task->context->team ? " for each rank" : "",
                    limit / (1 << 20));
    return NDFA_OK;
}

ndfa_status ndfa_check_memory(const cluster_task *task, int32_t k)
{
    double bytes;
    TRY(ndfa_spectral_bytes(task, k, &bytes));
    return ndfa_check_bytes(task, bytes);
}

int32_t ndfa_affordable_k(const cluster_task *task)
{
    int32_t k = task->options.max_k;
    double bytes;
    while (task->options.max_memory > 0 && k > 1 &&
           ndfa_spectral_bytes(task, k, &bytes) == NDFA_OK && !within_limit(task, bytes))
        k -= 1 + k / 16;
    return k;
}
