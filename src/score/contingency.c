#include "score/contingency.h"

void ndfa_contingency_release(contingency *table)
{
    free(table->row_sizes);
    free(table->column_sizes);
    free(table->starts);
    free(table->cell_columns);
    free(table->cell_counts);
}

ndfa_status ndfa_count_labels(ndfa_context *context, const int32_t *labels, int32_t nodes,
                              int32_t *count)
{
    int32_t largest = -1;
    for (int32_t node = 0; node < nodes; node++) {
        if (labels[node] < -1 || labels[node] >= nodes)
            return FAIL(context, NDFA_INVALID_ARGUMENT,
                        "node %d has the label %d, but labels run from -1 to %d", node,
                        labels[node], nodes - 1);
        largest = MAX(largest, labels[node]);
    }
    *count = largest + 1;
    return NDFA_OK;
}

/* Numbers the labels that nodes of known truth carry: `index` and `sizes` are both zero on entry,
 * and index[label + 1] gets the label's number plus one. Returns how many there are. */
static int32_t index_labels(const int32_t *labels, const int32_t *truth, int32_t nodes,
                            int32_t *index, int32_t *sizes)
{
    int32_t count = 0;
    for (int32_t node = 0; node < nodes; node++) {
        if (truth[node] < 0)
            continue;
        if (index[labels[node] + 1] == 0)
            index[labels[node] + 1] = ++count;
        sizes[index[labels[node] + 1] - 1]++;
    }
    return count;
}

/* Turns each row's list of columns, one for each node, into cells. `tally` is zero, and stays so.
 */
static void merge_cells(contingency *table, int32_t *tally)
{
    int64_t cells = 0;
    int64_t node = 0;
    for (int32_t row = 0; row < table->rows; row++) {
        table->starts[row] = cells;
        for (const int64_t end = node + table->row_sizes[row]; node < end; node++)
            if (tally[table->cell_columns[node]]++ == 0)
                table->cell_columns[cells++] = table->cell_columns[node];
        for (int64_t cell = table->starts[row]; cell < cells; cell++) {
            table->cell_counts[cell] = tally[table->cell_columns[cell]];
            tally[table->cell_columns[cell]] = 0;
        }
    }
    table->starts[table->rows] = cells;
}

ndfa_status ndfa_contingency_build(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                   const int32_t *truth, contingency *table)
{
    int32_t true_count;
    int32_t found_count;
    TRY(ndfa_count_labels(context, truth, nodes, &true_count));
    TRY(ndfa_count_labels(context, labels, nodes, &found_count));
    SCOPED int32_t *row_of = NEW_ZEROED(context, true_count + 1, int32_t);
    SCOPED int32_t *column_of = NEW_ZEROED(context, found_count + 1, int32_t);
    SCOPED int32_t *tally = NEW_ZEROED(context, found_count + 1, int32_t);
    table->row_sizes = NEW_ZEROED(context, true_count, int32_t);
    table->column_sizes = NEW_ZEROED(context, found_count + 1, int32_t);
    table->starts = NEW(context, true_count + 1, int64_t);
    table->cell_columns = NEW(context, nodes, int32_t);
    table->cell_counts = NEW(context, nodes, int32_t);
    if (!row_of || !column_of || !tally || !table->row_sizes || !table->column_sizes ||
        !table->starts || !table->cell_columns || !table->cell_counts)
        return NDFA_OUT_OF_MEMORY;

    table->rows = index_labels(truth, truth, nodes, row_of, table->row_sizes);
    table->columns = index_labels(labels, truth, nodes, column_of, table->column_sizes);
    table->unlabelled = column_of[0] - 1;
    for (int32_t row = 0; row < table->rows; row++)
        table->starts[row] = table->row_sizes[row];
    table->total = counts_to_offsets(table->starts, table->rows);
    for (int32_t node = 0; node < nodes; node++)
        if (truth[node] >= 0)
            table->cell_columns[table->starts[row_of[truth[node] + 1] - 1]++] =
                column_of[labels[node] + 1] - 1;
    merge_cells(table, tally);
    return NDFA_OK;
}
