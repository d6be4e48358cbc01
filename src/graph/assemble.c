/* Builds compressed rows from an edge list by a radix sort, in parallel and in linear time.
 *
 * The entries are distributed into buckets of consecutive rows (see buckets.c). One thread then
 * distributes a bucket into groups of rows, and each group into its rows. It sorts each row, merges
 * repeated pairs, and appends the bucket's rows to the matrix in their turn, while the bucket is
 * given back. Each pass appends to a few hundred places at most, which stay in the cache however
 * large the bucket is.
 */
#include "graph/assemble.h"

#include "core/fork.h"
#include "core/parallel.h"
#include "core/totals.h"
#include "graph/buckets.h"
#include "graph/entry_sort.h"
#include "graph/merge.h"

#include <math.h>

typedef struct {
    ndfa_duplicates rule;
    bool adds_up;           /* the entries have weights; otherwise a repeated one counts once */
    int32_t earlier_ghosts; /* see edge_rows */
    int column_bits;        /* bits in a doubled column; see bucket_set */
    int group_bits;         /* a group holds 2^group_bits rows */
    bucket_set buckets;
    int64_t entries;   /* of the matrix, so far */
    csr_matrix matrix; /* until all buckets are merged, offsets[row] holds the row's length */
} assembly;

/* One thread's scratch space for sorting. */
typedef struct {
    int64_t *row_starts;    /* within the bucket; each advances as its row is filled */
    matrix_entry *by_group; /* the bucket's entries, in order of group */
    size_t bucket_capacity;
    matrix_entry *by_row; /* one group's entries, in order of row */
    size_t group_capacity;
    int32_t *columns; /* the bucket's merged rows */
    size_t column_capacity;
    double *weights;
    size_t weight_capacity;
    double *outgoing;
    size_t outgoing_capacity;
} sorter;

static void release_assembly(assembly *work)
{
    ndfa_buckets_release(&work->buckets);
    ndfa_csr_release(&work->matrix);
}

static void release_sorter(sorter *space)
{
    ndfa_free(space->row_starts);
    ndfa_free(space->by_group);
    ndfa_free(space->by_row);
    ndfa_free(space->columns);
    ndfa_free(space->weights);
    ndfa_free(space->outgoing);
}

/* Copies the bucket's entries to space->by_group, and finds where its rows will start. */
static void deal_to_groups(const assembly *work, int64_t bucket, const sorter *space)
{
    enum { ENTRIES_AHEAD = 8 }; /* two cache lines, so that a prefetch has time to arrive */
    const int64_t rows = 1 << work->buckets.row_bits;
    const int group_bits = work->group_bits;
    memset(space->row_starts, 0, (size_t)rows * sizeof *space->row_starts);
    for (int64_t round = 0; round < work->buckets.rounds; round++)
        for (range left = entries_of(&work->buckets, round, bucket); left.begin < left.end;)
            space->row_starts[work->buckets.rows[left.begin++]]++;
    counts_to_offsets(space->row_starts, rows);
    matrix_entry *cursors[1 << MAX_ROW_BITS / 2];
    for (int64_t group = 0; group < rows >> group_bits; group++)
        cursors[group] = space->by_group + space->row_starts[group << group_bits];
    for (int64_t round = 0; round < work->buckets.rounds; round++) {
        const range entries = entries_of(&work->buckets, round, bucket);
        for (int64_t e = entries.begin; e < entries.end; e++) {
            const int32_t row = work->buckets.rows[e];
            matrix_entry *place = cursors[row >> group_bits]++;
            *place =
                (matrix_entry){row, work->buckets.columns[e], weight_at(work->buckets.weights, e)};
            __builtin_prefetch(place + ENTRIES_AHEAD, 1, 2);
        }
    }
}

/* Returns the merged weight of the `count` entries that a row has for one column. `scratch` has
 * room for `count` doubles. */
static double merge_pair(const assembly *work, const matrix_entry *pair, int64_t count,
                         double *scratch, bool *mirrored)
{
    if (!work->adds_up)
        return 1;
    int64_t forward = 0;
    int64_t backward = count;
    for (int64_t i = 0; i < count; i++)
        scratch[pair[i].column & 1 ? --backward : forward++] = pair[i].weight;
    return ndfa_merge_weights(scratch, count, forward, work->rule, mirrored);
}

/* Whether a pair is tallied at this entry rather than at its mirror image, so that merge_counts has
 * it once. A pair with a ghost is tallied by the earlier of the two ranks. */
static bool counts_here(const assembly *work, int32_t row, int32_t column)
{
    return row < column &&
           (uint32_t)(column - work->matrix.nodes) >= (uint32_t)work->earlier_ghosts;
}

/* Writes a row's sorted entries to the sorter from position `out` on, merging repeated pairs and
 * dropping those of weight 0. Returns the position after the last entry written. */
static int64_t merge_row(const assembly *work, int32_t row, const matrix_entry *entries,
                         int64_t count, double *scratch, const sorter *space, int64_t out,
                         merge_counts *counts)
{
    int32_t *restrict columns = space->columns;
    double *restrict weights = space->weights;
    const matrix_entry *end = entries + count;
    int64_t unmirrored = 0;
    while (entries < end) {
        const matrix_entry *pair = entries++;
        const int32_t column = pair->column >> 1;
        double weight = pair->weight;
        unmirrored += column != row;
        if (entries < end && entries->column >> 1 == column) {
            while (entries < end && entries->column >> 1 == column)
                entries++;
            bool mirrored = false;
            weight = merge_pair(work, pair, entries - pair, scratch, &mirrored);
            unmirrored -= mirrored && column != row;
            counts->repeated_pairs += counts_here(work, row, column);
            counts->repeated_loops += column == row;
        }
        if (weight == 0) {
            counts->zero_pairs += counts_here(work, row, column);
            continue;
        }
        columns[out] = column;
        if (weights)
            weights[out] = weight;
        out++;
    }
    counts->unmirrored_entries += unmirrored;
    return out;
}

/* Returns the weight of the arc whose doubled column is `doubled`, or 0 if *next does not start
 * with that arc, and advances *next past its entries. */
static double take_arc(const assembly *work, const matrix_entry **next, const matrix_entry *end,
                       int32_t doubled, double *scratch)
{
    const matrix_entry *first = *next;
    while (*next < end && (*next)->column == doubled)
        ++*next;
    if (*next - first > 1)
        return merge_pair(work, first, *next - first, scratch, &(bool){0});
    return *next > first && first->weight != 0 ? first->weight : 0; /* never -0 */
}

/* Like merge_row, for a directed matrix. A repeated arc is tallied in its source's row. */
static int64_t merge_arcs(const assembly *work, int32_t row, const matrix_entry *entries,
                          int64_t count, double *scratch, const sorter *space, int64_t out,
                          merge_counts *counts)
{
    for (const matrix_entry *end = entries + count; entries < end;) {
        const matrix_entry *first = entries;
        const int32_t column = first->column >> 1;
        const double there = take_arc(work, &entries, end, 2 * column, scratch);
        counts->repeated_pairs += entries - first > 1;
        const double back = take_arc(work, &entries, end, 2 * column + 1, scratch);
        counts->unmirrored_entries += column != row && there != back;
        if (there == 0 && back == 0) {
            counts->zero_pairs += counts_here(work, row, column);
            continue;
        }
        space->columns[out] = column;
        space->weights[out] = there + back;
        space->outgoing[out++] = there;
    }
    return out;
}

/* Sorts and merges one group of a bucket's rows, writes them to the sorter at position *out, and
 * advances *out past them. */
static ndfa_status finish_group(ndfa_context *context, const assembly *work, int64_t bucket,
                                range rows, sorter *space, int64_t *out, merge_counts *counts)
{
    int64_t *cursors = space->row_starts;
    const int64_t first = cursors[rows.begin];
    const int64_t count = cursors[rows.end] - first;
    TRY(RESERVE(context, space->by_row, space->group_capacity, 0, count + SORT_PADDING));
    memset(space->by_row + count, 0, SORT_PADDING * sizeof *space->by_row);
    matrix_entry *group = space->by_group + first;
    for (int64_t i = 0; i < count; i++)
        space->by_row[cursors[group[i].row]++ - first] = group[i];
    matrix_entry *entries = space->by_row;
    for (int64_t i = rows.begin; i < rows.end; i++) {
        const int32_t row = (int32_t)(bucket << work->buckets.row_bits | i);
        const int64_t length = space->by_row + (cursors[i] - first) - entries;
        ndfa_sort_entries(entries, length, work->column_bits, group);
        double *scratch = (double *)entries;
        const int64_t end = work->matrix.outgoing
                                ? merge_arcs(work, row, group, length, scratch, space, *out, counts)
                                : merge_row(work, row, group, length, scratch, space, *out, counts);
        work->matrix.offsets[row] = end - *out;
        *out = end;
        entries += length;
    }
    return NDFA_OK;
}

/* Leaves the bucket's rows in the sorter, and the number of their entries in *merged. */
static ndfa_status merge_bucket(ndfa_context *context, const assembly *work, int64_t bucket,
                                sorter *space, int64_t *merged, merge_counts *counts)
{
    int64_t entries = 0;
    for (int64_t round = 0; round < work->buckets.rounds; round++)
        entries += entries_of(&work->buckets, round, bucket).end -
                   entries_of(&work->buckets, round, bucket).begin;
    TRY(ndfa_progress(context, "building the graph", (double)bucket / (double)work->buckets.count));
    if (!space->row_starts)
        space->row_starts = NEW(context, (1 << work->buckets.row_bits) + 1, int64_t);
    if (!space->row_starts)
        return NDFA_OUT_OF_MEMORY;
    TRY(RESERVE(context, space->by_group, space->bucket_capacity, 0, entries));
    TRY(RESERVE(context, space->columns, space->column_capacity, 0, entries));
    if (work->matrix.weights)
        TRY(RESERVE(context, space->weights, space->weight_capacity, 0, entries));
    if (work->matrix.outgoing)
        TRY(RESERVE(context, space->outgoing, space->outgoing_capacity, 0, entries));
    deal_to_groups(work, bucket, space);
    const int64_t rows =
        MIN(1 << work->buckets.row_bits, work->matrix.nodes - (bucket << work->buckets.row_bits));
    for (int64_t first = 0; first < rows; first += 1 << work->group_bits) {
        const range group = {first, MIN(first + (1 << work->group_bits), rows)};
        TRY(finish_group(context, work, bucket, group, space, merged, counts));
    }
    return NDFA_OK;
}

static ndfa_status append_items(ndfa_context *context, void *array, size_t size, range places,
                                const void *items)
{
    TRY(ndfa_count_use(context, array, (size_t)places.end * size));
    memcpy((char *)array + (size_t)places.begin * size, items,
           (size_t)(places.end - places.begin) * size);
    return NDFA_OK;
}

/* Buckets take their places in the matrix in order, but are copied there in parallel. */
static ndfa_status finish_bucket(ndfa_context *context, assembly *work, int64_t bucket,
                                 sorter *space, merge_counts *counts)
{
    int64_t merged = 0;
    range places;
    TRY(merge_bucket(context, work, bucket, space, &merged, counts));
#pragma omp ordered
    {
        places = (range){work->entries, work->entries + merged};
        work->entries = places.end;
        ndfa_buckets_spend(&work->buckets, bucket);
    }
    if (space->weights)
        TRY(append_items(context, work->matrix.weights, sizeof(double), places, space->weights));
    if (space->outgoing)
        TRY(append_items(context, work->matrix.outgoing, sizeof(double), places, space->outgoing));
    return append_items(context, work->matrix.columns, sizeof(int32_t), places, space->columns);
}

static ndfa_status reserve_matrix(ndfa_context *context, assembly *work, bool directed)
{
    const int64_t entries = entries_in_buckets(&work->buckets);
    const bool weighted = work->adds_up || directed;
    csr_matrix *matrix = &work->matrix;
    matrix->offsets = NEW(context, matrix->nodes + 1, int64_t);
    matrix->columns = NEW_LAZILY(context, entries, int32_t);
    matrix->weights = weighted ? NEW_LAZILY(context, entries, double) : NULL;
    matrix->unit_arcs = directed && !work->adds_up;
    matrix->outgoing = directed ? NEW_LAZILY(context, entries, double) : NULL;
    if (!matrix->offsets || !matrix->columns || (weighted && !matrix->weights) ||
        (directed && !matrix->outgoing))
        return NDFA_OUT_OF_MEMORY;
    return NDFA_OK;
}

static ndfa_status finish_buckets(ndfa_context *context, assembly *work, merge_counts *total)
{
    const int64_t entries = entries_in_buckets(&work->buckets);
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(threads_for(context, entries))
    {
        SCOPED_BY(release_sorter) sorter space = {0};
        merge_counts counts = {0};
#pragma omp for schedule(dynamic) ordered nowait
        for (int64_t bucket = 0; bucket < work->buckets.count; bucket++)
            if (still_ok(&status))
                share_failure(&status, finish_bucket(context, work, bucket, &space, &counts));
        HOLD(LOCK_RESULTS);
        total->repeated_pairs += counts.repeated_pairs;
        total->repeated_loops += counts.repeated_loops;
        total->unmirrored_entries += counts.unmirrored_entries;
        total->zero_pairs += counts.zero_pairs;
    }
    TRY(status);
    counts_to_offsets(work->matrix.offsets, work->matrix.nodes);
    return NDFA_OK;
}

static void halve_edges(const ndfa_context *context, const csr_matrix *matrix)
{
#pragma omp parallel for schedule(dynamic, 4096) \
    num_threads(threads_for(context, entry_count(matrix)))
    for (int32_t row = 0; row < matrix->nodes; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++)
            if (matrix->columns[e] != row)
                matrix->weights[e] /= 2;
}

ndfa_status ndfa_assemble(ndfa_context *context, const edge_rows *rows, ndfa_duplicates rule,
                          csr_matrix *matrix, int64_t *zero_pairs)
{
    if (rule < NDFA_DUPLICATES_AUTO || rule > NDFA_DUPLICATES_MAX)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL, "%d is no rule for duplicates",
                    (int)rule);
    SCOPED_BY(release_assembly) assembly work = {.rule = rule, .matrix.nodes = rows->nodes};
    const bool weighted_input = rows->weights != NULL;
    work.adds_up = weighted_input || rule == NDFA_DUPLICATES_SUM;
    TRY(ndfa_buckets_fill(context, rows, work.adds_up, &work.buckets));
    TRY(reserve_matrix(context, &work, rows->directed));
    work.earlier_ghosts = rows->earlier_ghosts;
    work.column_bits = 1 + bits_for(rows->nodes + rows->ghosts);
    work.group_bits = (work.buckets.row_bits + 1) / 2;
    merge_counts counts = {0};
    TRY(finish_buckets(context, &work, &counts));
    ndfa_buckets_release(&work.buckets);
    int64_t all[] = {counts.repeated_pairs, counts.repeated_loops, counts.unmirrored_entries,
                     counts.zero_pairs};
    count_across(context, all, COUNT_OF(all));
    counts = (merge_counts){all[0], all[1], all[2], all[3], rows->directed};
    if (ndfa_merge_halves(&counts, rule, weighted_input))
        halve_edges(context, &work.matrix);
    ndfa_merge_explain(context, &counts, rule, weighted_input);
    *zero_pairs = counts.zero_pairs;
    SWAP(*matrix, work.matrix);
    return NDFA_OK;
}

ndfa_status ndfa_check_rows(ndfa_context *context, const edge_rows *rows, int32_t target_limit)
{
    int64_t bad = rows->count;
#pragma omp parallel for reduction(min : bad) num_threads(threads_for(context, rows->count))
    for (int64_t e = 0; e < rows->count; e++)
        if (MIN(rows->sources[e], rows->targets[e]) < 0 || rows->sources[e] >= rows->nodes ||
            rows->targets[e] >= target_limit || !isfinite(weight_at(rows->weights, e)))
            bad = MIN(bad, e);
    if (bad == rows->count)
        return NDFA_OK;
    return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NODE,
                "edge %" PRId64 " joins %d and %d with weight %g, but nodes run from 0 to %d and "
                "weights must be finite",
                bad, rows->sources[bad], rows->targets[bad], weight_at(rows->weights, bad),
                (rows->targets[bad] < target_limit ? rows->nodes : target_limit) - 1);
}

ndfa_status ndfa_graph_from_edges(ndfa_context *context, int32_t nodes, int64_t edges,
                                  const int32_t *sources, const int32_t *targets,
                                  const double *weights, ndfa_duplicates duplicates,
                                  ndfa_graph **graph)
{
    REQUIRE(context, nodes > 0 && nodes <= MAX_NODES);
    REQUIRE(context, graph && (edges == 0 || (edges > 0 && sources && targets)));
    const edge_rows rows = {nodes, edges, sources, targets, .weights = weights};
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    int64_t zero_pairs;
    TRY(ndfa_check_rows(context, &rows, nodes));
    TRY(ndfa_assemble(context, &rows, duplicates, &matrix, &zero_pairs));
    return ndfa_graph_adopt(context, &matrix, NULL, zero_pairs, graph);
}
