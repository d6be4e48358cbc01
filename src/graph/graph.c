/* Operations on compressed rows, a graph's counts of edges, and its public accessors. */
#include "graph/graph.h"

#include "core/parallel.h"
#include "core/totals.h"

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
    ndfa_free(matrix->offsets);
    ndfa_free(matrix->columns);
    ndfa_free(matrix->weights);
    ndfa_free(matrix->outgoing);
    *matrix = (csr_matrix){0};
}

ndfa_status ndfa_csr_select(ndfa_context *context, const csr_matrix *whole, const int32_t *members,
                            const int32_t *position, csr_matrix *part)
{
    part->offsets = NEW(context, part->nodes + 1, int64_t);
    if (!part->offsets)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t row = 0; row < part->nodes; row++)
        part->offsets[row] = whole->offsets[members[row] + 1] - whole->offsets[members[row]];
    const int64_t entries = counts_to_offsets(part->offsets, part->nodes);
    TRY(ndfa_csr_allocate_entries(context, part, entries, whole->weights != NULL));
    part->unit_arcs = whole->unit_arcs;
    part->outgoing = whole->outgoing ? NEW(context, entries, double) : NULL;
    if (whole->outgoing && !part->outgoing)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic, 4096) num_threads(threads_for(context, entries))
    for (int32_t row = 0; row < part->nodes; row++) {
        int64_t from = whole->offsets[members[row]];
        for (int64_t to = part->offsets[row]; to < part->offsets[row + 1]; to++, from++) {
            part->columns[to] = position[whole->columns[from]];
            if (whole->weights)
                part->weights[to] = whole->weights[from];
            if (whole->outgoing)
                part->outgoing[to] = whole->outgoing[from];
        }
    }
    return NDFA_OK;
}

static void drop_entries(csr_matrix *matrix, bool drops_loops)
{
    int64_t kept = 0;
    int64_t e = 0;
    for (int32_t row = 0; row < matrix->nodes; row++) {
        for (; e < matrix->offsets[row + 1]; e++) {
            matrix->columns[kept] = matrix->columns[e];
            if (matrix->weights)
                matrix->weights[kept] = matrix->weights[e];
            if (matrix->outgoing)
                matrix->outgoing[kept] = matrix->outgoing[e];
            kept += matrix->columns[e] != (drops_loops ? row : -1);
        }
        matrix->offsets[row + 1] = kept;
    }
}

void ndfa_csr_drop_strangers(csr_matrix *matrix)
{
    drop_entries(matrix, false);
}

void ndfa_csr_drop_loops(csr_matrix *matrix)
{
    drop_entries(matrix, true);
}

/* Looking up each entry's mirror image would miss the cache. Symmetry is checked by hashing
 * instead: in a symmetric matrix, the values of mirror_hash add up to 0. */
bool ndfa_csr_rows_are_valid(const ndfa_context *context, const csr_matrix *rows, int32_t first_row,
                             int32_t nodes, uint64_t *imbalance)
{
    bool valid = true;
    uint64_t sum = 0;
    const int threads = threads_for(context, entry_count(rows));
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
#pragma omp parallel for reduction(& : rise) num_threads(threads_for(context, names->count))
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
    ndfa_free(graph->component);
    ndfa_free(graph->sides);
    ndfa_free(graph);
}

/* Indices of the sums over a graph's entries. The counts among them are exact even as doubles. */
enum { ENTRIES, LOOPS, NEGATIVE_ENTRIES, OFF_DIAGONAL, DIAGONAL, MAGNITUDE, ARCS, TALLIES };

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

/* Replaces the tallies that two opposite arcs could hide by cancelling. An arc counts twice, as an
 * edge does by its two entries. */
static void tally_arcs(const csr_matrix *matrix, range rows, double *tallies)
{
    tallies[NEGATIVE_ENTRIES] = tallies[MAGNITUDE] = 0;
    for (int64_t row = rows.begin; row < rows.end; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++) {
            const double weight = matrix->outgoing[e];
            const bool is_loop = matrix->columns[e] == row;
            tallies[MAGNITUDE] += (is_loop ? 1 : 2) * fabs(weight);
            tallies[NEGATIVE_ENTRIES] += 2 * (!is_loop && weight < 0);
            tallies[ARCS] += !is_loop && weight != 0;
        }
}

double ndfa_count_edges(const ndfa_context *context, ndfa_graph *graph)
{
    enum { PARTS = 256 }; /* fixed, so that the sums do not depend on the thread count */
    const csr_matrix *matrix = &graph->matrix;
    double sums[PARTS * TALLIES];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(context, entry_count(matrix)))
    for (int64_t part = 0; part < PARTS; part++) {
        const range rows = part_of(matrix->nodes, part, PARTS);
        tally_rows(matrix, rows, sums + part * TALLIES);
        if (matrix->outgoing)
            tally_arcs(matrix, rows, sums + part * TALLIES);
    }
    ndfa_add_parts(context, sums, PARTS, TALLIES, TALLIES);
    graph->summary.directed = matrix->outgoing != NULL;
    graph->summary.arcs = (int64_t)sums[ARCS];
    graph->summary.loops = (int64_t)sums[LOOPS];
    graph->summary.edges = (int64_t)(sums[ENTRIES] - sums[LOOPS]) / 2;
    graph->summary.negative_edges = (int64_t)sums[NEGATIVE_ENTRIES] / 2;
    graph->summary.total_weight = sums[OFF_DIAGONAL] / 2 + sums[DIAGONAL];
    return sums[MAGNITUDE];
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

const double *ndfa_graph_outgoing(const ndfa_graph *graph)
{
    return graph->matrix.outgoing;
}
