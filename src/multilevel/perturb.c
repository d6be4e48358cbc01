/* Perturbs a graph in the manner of cross-validation, by a scheme of this project's own. A hash
 * deals the pairs of nodes into folds, and each run fades the edges of one fold. When every fold
 * has had its turn, the pairs are dealt anew. A few such runs say more than as many independent
 * ones, since every edge is doubted equally often. A run costs one pass over the edges, in their
 * order. */
#include "multilevel/perturb.h"

#include "core/parallel.h"
#include "core/random.h"

/* Enough rows that handing them to a thread costs little beside filling them. */
enum { ROWS_PER_CHUNK = 2048 };

void ndfa_perturbed_release(perturbed_graph *view)
{
    ndfa_free(view->graph.matrix.weights);
    ndfa_free(view->graph.matrix.outgoing);
    ndfa_free(view->is_adrift);
}

ndfa_status ndfa_perturbed_open(ndfa_context *context, const ndfa_graph *graph,
                                perturbed_graph *view)
{
    const int64_t entries = entry_count(&graph->matrix);
    *view = (perturbed_graph){graph, *graph, NEW(context, graph->matrix.nodes, bool)};
    csr_matrix *matrix = &view->graph.matrix;
    matrix->weights = NEW(context, entries, double);
    matrix->outgoing = graph->matrix.outgoing ? NEW(context, entries, double) : NULL;
    return view->is_adrift && matrix->weights && (matrix->outgoing || !graph->matrix.outgoing)
               ? NDFA_OK
               : NDFA_OUT_OF_MEMORY;
}

/* Both entries of a pair get the same fold. A draw from a random stream would take several times as
 * long. */
static uint64_t fold_of(uint64_t deal, int32_t row, int32_t column)
{
    uint64_t mixed = ((uint64_t)MIN(row, column) << 32 | (uint64_t)MAX(row, column)) ^ deal;
    mixed *= 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
    return (mixed >> 32) * FOLDS >> 32;
}

void ndfa_perturb(const ndfa_context *context, uint64_t seed, int32_t run, perturbed_graph *view)
{
    static const double FACTORS[] = {FADED, 1};
    const random_stream deals = open_stream(seed, RANDOM_PERTURB, 0);
    const uint64_t deal = bits_at(&deals, (uint64_t)run / FOLDS);
    const uint64_t fading = (uint64_t)run % FOLDS;
    const csr_matrix from = view->original->matrix;
    const csr_matrix to = view->graph.matrix;
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) \
    num_threads(threads_for(context, entry_count(&from)))
    for (int32_t row = 0; row < from.nodes; row++) {
        int32_t ties = 0;
        for (int64_t e = from.offsets[row]; e < from.offsets[row + 1]; e++) {
            const bool is_kept = fold_of(deal, row, from.columns[e]) != fading;
            ties += is_kept & (from.columns[e] != row);
            to.weights[e] = FACTORS[is_kept] * weight_at(from.weights, e);
            if (to.outgoing)
                to.outgoing[e] = FACTORS[is_kept] * from.outgoing[e];
        }
        view->is_adrift[row] = ties == 0;
    }
}
