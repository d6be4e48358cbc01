#include "graph/graph.h"

#include "core/parallel.h"
#include "core/totals.h"
#include "graph/sides.h"

#include <math.h>

ndfa_status ndfa_csr_allocate_entries(ndfa_context *context, csr_matrix *matrix, int64_t entries,
                                      bool weighted)
{
    matrix->columns = NEW(context, entries, int32_t);
    matrix->weights = weighted ? NEW(context, entries, double) : NULL;
    return matrix->columns && (matrix->weights || !weighted) ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

void ndfa_csr_release(csr_matrix *matrix)
{
    free(matrix->offsets);
    free(matrix->columns);
    free(matrix->weights);
    *matrix = (csr_matrix){0};
}

/* Looking up each entry's mirror image would miss the cache. Instead, the hashes of the entries
 * above the diagonal must add up to those of the entries below it. */
bool ndfa_csr_rows_are_valid(const ndfa_context *context, const csr_matrix *rows, int32_t first_row,
                             int32_t nodes, uint64_t *imbalance)
{
    bool valid = true;
    uint64_t sum = 0;
    const int threads = team_for(context, entry_count(rows));
#pragma omp parallel for schedule(dynamic, 4096) reduction(& : valid) reduction(+ : sum) num_threads(threads)
    for (int32_t row = 0; row < rows->nodes; row++) {
        int32_t previous = -1;
        for (int64_t e = rows->offsets[row]; e < rows->offsets[row + 1]; e++) {
            const int32_t column = rows->columns[e];
            const double weight = weight_at(rows->weights, e);
            valid &= (column > previous) & (weight != 0) & (fabs(weight) < HUGE_VAL);
            sum += mirror_hash(first_row + row, column, weight);
            previous = column;
        }
        valid &= previous < nodes;
    }
    *imbalance = sum;
    return valid;
}

bool ndfa_csr_is_valid(const ndfa_context *context, const csr_matrix *matrix)
{
    uint64_t imbalance;
    return ndfa_csr_rows_are_valid(context, matrix, 0, matrix->nodes, &imbalance) && imbalance == 0;
}

bool ndfa_names_rise(const ndfa_context *context, const name_list *names)
{
    bool rise = true;
#pragma omp parallel for reduction(& : rise) num_threads(team_for(context, names->count))
    for (int32_t node = 1; node < names->count; node++) {
        const span before = name_at(names, node - 1);
        const span name = name_at(names, node);
        rise = rise &&
               (before.length == name.length ? memcmp(before.start, name.start, name.length) < 0
                                             : before.length < name.length);
    }
    return rise;
}

void ndfa_graph_free(ndfa_graph *graph)
{
    if (!graph)
        return;
    if (graph->shard)
        graph->shard->operations->release(graph->shard);
    ndfa_csr_release(&graph->matrix);
    ndfa_names_release(&graph->names);
    free(graph->component);
    free(graph->sides);
    free(graph);
}

/* What is added up over a graph's entries. A double counts them exactly. */
enum { ENTRIES, LOOPS, NEGATIVE_ENTRIES, OFF_DIAGONAL, DIAGONAL, MAGNITUDE, TALLIES };

static void tally_rows(const csr_matrix *matrix, range rows, double *tallies)
{
    double sums[TALLIES] = {[ENTRIES] =
                                (double)(matrix->offsets[rows.end] - matrix->offsets[rows.begin])};
    int64_t negative_entries = 0;
    for (int64_t row = rows.begin; row < rows.end; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++) {
            const double weight = weight_at(matrix->weights, e);
            sums[MAGNITUDE] += fabs(weight);
            if (matrix->columns[e] == row) {
                sums[LOOPS]++;
                sums[DIAGONAL] += weight;
            } else {
                negative_entries += weight < 0;
                sums[OFF_DIAGONAL] += weight;
            }
        }
    sums[NEGATIVE_ENTRIES] = (double)negative_entries;
    memcpy(tallies, sums, sizeof sums);
}

double ndfa_count_edges(const ndfa_context *context, ndfa_graph *graph)
{
    enum { PARTS = 256 }; /* fixed, so that the sums do not depend on the thread count */
    const csr_matrix *matrix = &graph->matrix;
    double sums[PARTS * TALLIES];
#pragma omp parallel for schedule(dynamic) num_threads(team_for(context, entry_count(matrix)))
    for (int64_t part = 0; part < PARTS; part++)
        tally_rows(matrix, part_of(matrix->nodes, part, PARTS), sums + part * TALLIES);
    ndfa_add_parts(context, sums, PARTS, TALLIES, TALLIES);
    graph->summary.loops = (int64_t)sums[LOOPS];
    graph->summary.edges = (int64_t)(sums[ENTRIES] - sums[LOOPS]) / 2;
    graph->summary.negative_edges = (int64_t)sums[NEGATIVE_ENTRIES] / 2;
    graph->summary.total_weight = sums[OFF_DIAGONAL] / 2 + sums[DIAGONAL];
    return sums[MAGNITUDE];
}

ndfa_status ndfa_graph_adopt(ndfa_context *context, csr_matrix *matrix, name_list *names,
                             int64_t zero_pairs, ndfa_graph **graph)
{
    SCOPED_BY(release_graph) ndfa_graph *made = NEW_ZEROED(context, 1, ndfa_graph);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    const int32_t nodes = matrix->nodes;
    SWAP(made->matrix, *matrix);
    if (names)
        SWAP(made->names, *names);
    else
        TRY(ndfa_names_from_numbers(context, NULL, nodes, &made->names));
    made->component = NEW(context, nodes, int32_t);
    if (!made->component)
        return NDFA_OUT_OF_MEMORY;
    made->summary.nodes = nodes;
    made->summary.zero_pairs = zero_pairs;
    made->summary.components = ndfa_label_components(context, &made->matrix, made->component);
    if (!isfinite(ndfa_count_edges(context, made)))
        return FAIL(context, NDFA_BAD_INPUT,
                    "the weights add up to more than a double can hold; use a larger unit");
    TRY(ndfa_find_sides(context, made));
    *graph = TAKE(made);
    return NDFA_OK;
}

void ndfa_graph_drop_loops(ndfa_context *context, ndfa_graph *graph)
{
    if (graph->summary.loops == 0)
        return;
    csr_matrix *matrix = &graph->matrix;
    int64_t kept = 0;
    int64_t e = 0;
    for (int32_t row = 0; row < matrix->nodes; row++) {
        for (; e < matrix->offsets[row + 1]; e++) {
            matrix->columns[kept] = matrix->columns[e];
            if (matrix->weights)
                matrix->weights[kept] = matrix->weights[e];
            kept += matrix->columns[e] != row;
        }
        matrix->offsets[row + 1] = kept;
    }
    ndfa_count_edges(context, graph);
    /* Only the loops may have stood in the way. Without memory to look, the graph stays one-mode.
     */
    ndfa_find_sides(context, graph);
}

const ndfa_graph_summary *ndfa_graph_summarize(const ndfa_graph *graph)
{
    return &graph->summary;
}

const char *ndfa_graph_node_name(const ndfa_graph *graph, int32_t node)
{
    return node >= 0 && node < graph->names.count ? name_at(&graph->names, node).start : NULL;
}

void ndfa_graph_csr(const ndfa_graph *graph, const int64_t **offsets, const int32_t **columns,
                    const double **weights)
{
    *offsets = graph->matrix.offsets;
    *columns = graph->matrix.columns;
    *weights = graph->matrix.weights;
}
