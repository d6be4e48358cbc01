#include "cluster/task/working.h"

#include "core/parallel.h"
#include "core/totals.h"
#include "graph/arcs.h"
#include "graph/sides.h"

void ndfa_working_release(working_graph *working)
{
    ndfa_graph_free(working->copy);
    ndfa_free(working->members);
    ndfa_free(working->places);
}

/* Gives each component's bulk, the geometric mean of its nodes and its entries. A lone pair has
 * fewer edges than its nodes would suggest, and a large tree is still large. */
static void measure_components(const cluster_task *task, node_choice choice, double *bulks,
                               double *entries)
{
    const ndfa_graph *graph = task->graph;
    const int32_t count = graph->summary.components;
    ndfa_label_sizes(task->context, graph->component, graph->matrix.nodes, count, bulks);
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        entries[graph->component[node]] +=
            (double)(graph->matrix.offsets[node + 1] - graph->matrix.offsets[node]);
    sum_across(task->context, entries, count);
    for (int32_t component = 0; component < count; component++)
        if (choice != MAJOR_BY_NODES || entries[component] == 0)
            bulks[component] = sqrt(bulks[component] * entries[component]);
}

/* Lists the chosen nodes in working->members, adds their number to *count, and counts the
 * components that are set aside. */
static ndfa_status choose_members(const cluster_task *task, node_choice choice,
                                  working_graph *working, int32_t *count)
{
    const ndfa_graph *graph = task->graph;
    const int32_t components = graph->summary.components;
    const int32_t k = MAX(task->options.k, 1);
    SCOPED double *bulks = NEW_ZEROED(task->context, 2 * (int64_t)components, double);
    if (!bulks)
        return NDFA_OUT_OF_MEMORY;
    measure_components(task, choice, bulks, bulks + components);
    double largest = 0;
    for (int32_t component = 0; component < components; component++)
        largest = MAX(largest, bulks[component]);
    const double smallest = choice >= MAJOR_COMPONENTS ? smallest_major(largest, k) : 0;
    const int32_t linked = graph->summary.nodes - ndfa_count_isolated(task->context, graph);
    const bool takes_all = choice == ALL_NODES || (linked < k && !task->is_steered);
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        if (takes_all || bulks[graph->component[node]] >= fmax(smallest, 1) ||
            (task->is_steered && takes_part(task, node)))
            working->members[(*count)++] = node;
    for (int32_t component = 0; !takes_all && component < components; component++)
        working->set_aside += bulks[component] > 0 && bulks[component] < smallest;
    return NDFA_OK;
}

/* Sorts each row by column, after the nodes have been renumbered. The matrix is symmetric, so
 * transposing it does that. Each thread fills a range of the rows, and has to read all the
 * entries. */
static ndfa_status sort_rows(ndfa_context *context, csr_matrix *matrix)
{
    SCOPED_BY(ndfa_csr_release) csr_matrix unsorted = {0};
    SCOPED int64_t *next = NEW(context, matrix->nodes, int64_t);
    SWAP(unsorted.columns, matrix->columns);
    SWAP(unsorted.weights, matrix->weights);
    SWAP(unsorted.outgoing, matrix->outgoing);
    SCOPED double *incoming = NEW(context, unsorted.outgoing ? entry_count(matrix) : 0, double);
    if (!next || !incoming)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_csr_allocate_entries(context, matrix, entry_count(matrix), unsorted.weights));
    memcpy(next, matrix->offsets, (size_t)matrix->nodes * sizeof *next);
    const int parts = threads_for(context, entry_count(matrix));
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        const range own = part_of(matrix->nodes, part, parts);
        for (int32_t row = 0; row < matrix->nodes; row++)
            for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++) {
                const int32_t column = unsorted.columns[e];
                if (!is_within(own, column))
                    continue;
                if (unsorted.weights)
                    matrix->weights[next[column]] = unsorted.weights[e];
                if (unsorted.outgoing)
                    incoming[next[column]] = unsorted.outgoing[e];
                matrix->columns[next[column]++] = row;
            }
    }
    if (!unsorted.outgoing)
        return NDFA_OK;
    /* Transposing has turned every arc round, so they are turned back. */
    csr_matrix reversed = *matrix;
    reversed.outgoing = incoming;
    matrix->outgoing = TAKE(unsorted.outgoing);
    return ndfa_incoming_weights(context, &reversed, matrix->outgoing);
}

static ndfa_status copy_members(ndfa_context *context, const ndfa_graph *graph, int32_t count,
                                bool keeps_order, working_graph *working)
{
    if (graph->shard)
        return graph->shard->operations->select(context, graph, working->members, count,
                                                &working->copy);
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = count};
    TRY(ndfa_csr_select(context, &graph->matrix, working->members, working->places, &matrix));
    if (!keeps_order)
        TRY(sort_rows(context, &matrix));
    TRY(ndfa_graph_adopt(context, &matrix, NULL, 0, &working->copy));
    return ndfa_inherit_sides(context, graph, working->members, working->copy);
}

ndfa_status ndfa_working_open(const cluster_task *task, node_choice choice, working_graph *working)
{
    ndfa_context *context = task->context;
    const ndfa_graph *graph = working->graph = task->graph;
    const int32_t nodes = graph->matrix.nodes;
    working->members = NEW(context, nodes, int32_t);
    working->places = NEW(context, nodes, int32_t);
    if (!working->members || !working->places)
        return NDFA_OUT_OF_MEMORY;
    if (graph->summary.components == 1 && graph->summary.edges > 0 &&
        (graph->shard || ndfa_names_rise(context, &graph->names))) {
#pragma omp parallel for num_threads(threads_for(context, nodes))
        for (int32_t node = 0; node < nodes; node++)
            working->members[node] = working->places[node] = node;
        return NDFA_OK;
    }
    int32_t count = 0;
    TRY(choose_members(task, choice, working, &count));
    const bool keeps_order =
        graph->shard || ndfa_sort_by_name(&graph->names, working->members, count);
    memset(working->places, -1, (size_t)nodes * sizeof *working->places);
    for (int32_t place = 0; place < count; place++)
        working->places[working->members[place]] = place;
    if (keeps_order && count_of_all(context, count) == graph->summary.nodes)
        return NDFA_OK;
    TRY(copy_members(context, graph, count, keeps_order, working));
    working->graph = working->copy;
    return NDFA_OK;
}
