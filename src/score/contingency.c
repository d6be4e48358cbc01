#include "score/contingency.h"

#include "core/totals.h"

void ndfa_contingency_release(contingency *table)
{
    ndfa_free(table->row_sizes);
    ndfa_free(table->column_sizes);
    ndfa_free(table->starts);
    ndfa_free(table->cell_columns);
    ndfa_free(table->cell_counts);
}

ndfa_status ndfa_count_labels(ndfa_context *context, const int32_t *labels, int32_t nodes,
                              int32_t *count)
{
    const int64_t all_nodes = count_of_all(context, nodes);
    int32_t largest = -1;
    for (int32_t node = 0; node < nodes; node++) {
        if (labels[node] < -1 || labels[node] >= all_nodes)
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                        "node %d has the label %d, but labels run from -1 to %" PRId64, node,
                        labels[node], all_nodes - 1);
        largest = MAX(largest, labels[node]);
    }
    *count = (int32_t)max_of_all(context, largest) + 1;
    return NDFA_OK;
}

/* Sorts the pairs by their true label, and merges equal pairs by adding their counts. It takes
 * linear time. */
static ndfa_status merge_pairs(ndfa_context *context, buffer *pairs, int32_t true_count,
                               int32_t found_count)
{
    label_pair *given = (label_pair *)pairs->bytes;
    const int64_t count = (int64_t)(pairs->length / sizeof *given);
    SCOPED int64_t *cursors = NEW_ZEROED(context, true_count + 1, int64_t);
    SCOPED int64_t *last_seen = NEW_ZEROED(context, found_count + 1, int64_t);
    SCOPED label_pair *sorted = NEW(context, count, label_pair);
    if (!cursors || !last_seen || !sorted)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t i = 0; i < count; i++)
        cursors[given[i].truth]++;
    counts_to_offsets(cursors, true_count);
    for (int64_t i = 0; i < count; i++)
        sorted[cursors[given[i].truth]++] = given[i];
    int64_t merged = 0;
    for (const label_pair *pair = sorted; pair < sorted + count; pair++) {
        int64_t *place = last_seen + pair->label + 1;
        if (*place < merged && given[*place].truth == pair->truth &&
            given[*place].label == pair->label)
            given[*place].count += pair->count;
        else
            given[ *place = merged++] = *pair;
    }
    pairs->length = (size_t)merged * sizeof *given;
    return NDFA_OK;
}

ndfa_status ndfa_total_pairs(ndfa_context *context, buffer *pairs, int32_t true_count,
                             int32_t found_count)
{
    TRY(merge_pairs(context, pairs, true_count, found_count));
    const size_t own_length = pairs->length;
    TRY(ndfa_join_records(context, pairs));
    return pairs->length > own_length ? merge_pairs(context, pairs, true_count, found_count)
                                      : NDFA_OK;
}

static ndfa_status fill_table(ndfa_context *context, const buffer *pairs, int32_t found_count,
                              contingency *table)
{
    const label_pair *cells = (const label_pair *)pairs->bytes;
    const int64_t count = (int64_t)(pairs->length / sizeof *cells);
    /* Indexed by a found label plus one: its column plus one, or 0 if it has no column yet. */
    SCOPED int32_t *column_after = NEW_ZEROED(context, found_count + 1, int32_t);
    table->row_sizes = NEW_ZEROED(context, count, int32_t);
    table->column_sizes = NEW_ZEROED(context, count, int32_t);
    table->starts = NEW(context, count + 1, int64_t);
    table->cell_columns = NEW(context, count, int32_t);
    table->cell_counts = NEW(context, count, int32_t);
    if (!column_after || !table->row_sizes || !table->column_sizes || !table->starts ||
        !table->cell_columns || !table->cell_counts)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t cell = 0; cell < count; cell++) {
        int32_t *after = column_after + cells[cell].label + 1;
        *after = *after ? *after : ++table->columns;
        if (cell == 0 || cells[cell].truth != cells[cell - 1].truth)
            table->starts[table->rows++] = cell;
        table->cell_columns[cell] = *after - 1;
        table->cell_counts[cell] = cells[cell].count;
        table->row_sizes[table->rows - 1] += cells[cell].count;
        table->column_sizes[*after - 1] += cells[cell].count;
        table->total += cells[cell].count;
    }
    table->starts[table->rows] = count;
    table->unlabelled = column_after[0] - 1;
    return NDFA_OK;
}

/* Lists the labelled nodes' pairs, and returns their number. Consecutive nodes often have the same
 * labels, and then share an entry. */
static size_t list_pairs(int32_t nodes, const int32_t *labels, const int32_t *truth,
                         label_pair *pairs)
{
    size_t count = 0;
    for (int32_t node = 0; node < nodes; node++)
        if (count > 0 && pairs[count - 1].truth == truth[node] &&
            pairs[count - 1].label == labels[node])
            pairs[count - 1].count++;
        else if (truth[node] >= 0)
            pairs[count++] = (label_pair){truth[node], labels[node], 1};
    return count;
}

ndfa_status ndfa_contingency_build(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                   const int32_t *truth, contingency *table)
{
    int32_t true_count;
    int32_t found_count;
    TRY(ndfa_count_labels(context, truth, nodes, &true_count));
    TRY(ndfa_count_labels(context, labels, nodes, &found_count));
    SCOPED_BY(release_buffer) buffer pairs = {0};
    TRY(make_room_for(context, &pairs, (size_t)nodes * sizeof(label_pair)));
    pairs.length = list_pairs(nodes, labels, truth, (label_pair *)pairs.bytes) * sizeof(label_pair);
    TRY(ndfa_total_pairs(context, &pairs, true_count, found_count));
    return fill_table(context, &pairs, found_count, table);
}
