/* Builds compressed rows from an edge list by a two-level radix sort, in parallel and linear time.
 *
 * Sending each entry straight to its row would miss the cache every time. Instead, one pass deals
 * both directions of every edge into a few thousand buckets of consecutive rows, and each bucket
 * is then sorted and merged within the cache, in place. No comparison sort sees a row, so a hub
 * costs what its edges cost. The first pass is the propagation blocking of Beamer, Asanović and
 * Patterson (2017).
 */
#include "graph/assemble.h"

#include "core/parallel.h"
#include "core/team.h"
#include "graph/merge.h"

#include <math.h>

enum {
    BUCKET_ENTRIES = 1 << 14, /* a bucket and its sorted copy fit a second-level cache */
    MAX_BUCKETS = 1 << 11,    /* beyond this the open buckets do not */
    MAX_ROW_BITS = 16,
    RADIX_BITS = 11,
};

typedef struct {
    ndfa_duplicates rule;
    bool weighted_input;
    int32_t earlier_ghosts;
    int column_bits;
    int row_bits; /* a bucket holds 2^row_bits rows */
    int64_t buckets;
    int64_t *bucket_starts;
    uint16_t *row_in_bucket; /* of each entry */
    /* Until its bucket is merged, an entry's column holds 2 × column + 1 if the input ran from the
     * column to the row, and 2 × column otherwise. offsets[row] then holds the row's length. */
    csr_matrix matrix;
} assembly;

/* The key is the row in the bucket above the doubled column. */
typedef struct {
    uint64_t key;
    double weight;
} keyed_entry;

typedef struct {
    keyed_entry *entries;
    keyed_entry *spare;
    size_t capacity; /* of each */
} sorter;

static void release_assembly(assembly *work)
{
    free(work->bucket_starts);
    free(work->row_in_bucket);
    ndfa_csr_release(&work->matrix);
}

static void release_sorter(sorter *space)
{
    free(space->entries);
    free(space->spare);
}

static int bits_for(int64_t count)
{
    int bits = 0;
    while (((int64_t)1 << bits) < count)
        bits++;
    return bits;
}

static void count_entries(const assembly *work, const edge_rows *rows, range part, int64_t *counts)
{
    for (int64_t e = part.begin; e < part.end; e++) {
        const int32_t source = rows->sources[e];
        const int32_t target = rows->targets[e];
        if (target == NO_NODE)
            continue;
        if (source < rows->nodes)
            counts[source >> work->row_bits]++;
        if (target < rows->nodes && target != source)
            counts[target >> work->row_bits]++;
    }
}

static inline void deal_entry(const assembly *work, int64_t *restrict cursors, int32_t row,
                              int32_t doubled_column, double weight)
{
    const int64_t entry = cursors[row >> work->row_bits]++;
    work->row_in_bucket[entry] = (uint16_t)(row & ((1 << work->row_bits) - 1));
    work->matrix.columns[entry] = doubled_column;
    __builtin_prefetch(work->row_in_bucket + entry + 32, 1, 2);
    __builtin_prefetch(work->matrix.columns + entry + 16, 1, 2);
    if (work->matrix.weights) {
        work->matrix.weights[entry] = weight;
        __builtin_prefetch(work->matrix.weights + entry + 8, 1, 2);
    }
}

static void deal_entries(assembly work, const edge_rows *rows, range part, int64_t *cursors)
{
    for (int64_t e = part.begin; e < part.end; e++) {
        const int32_t source = rows->sources[e];
        const int32_t target = rows->targets[e];
        if (target == NO_NODE)
            continue;
        const double weight = weight_at(rows->weights, e);
        if (source < rows->nodes)
            deal_entry(&work, cursors, source, 2 * target, weight);
        if (target < rows->nodes && target != source)
            deal_entry(&work, cursors, target, 2 * source + 1, weight);
    }
}

static ndfa_status fill_buckets(ndfa_context *context, const edge_rows *rows, assembly *work)
{
    const int parts = team_for(context, rows->count);
    const int64_t buckets = work->buckets;
    SCOPED int64_t *cursors = NEW_ZEROED(context, parts * buckets, int64_t);
    work->bucket_starts = NEW(context, buckets + 1, int64_t);
    if (!cursors || !work->bucket_starts)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++)
        count_entries(work, rows, part_of(rows->count, part, parts), cursors + part * buckets);

    int64_t entries = 0;
    for (int64_t bucket = 0; bucket < buckets; bucket++) {
        work->bucket_starts[bucket] = entries;
        for (int part = 0; part < parts; part++) {
            const int64_t count = cursors[part * buckets + bucket];
            cursors[part * buckets + bucket] = entries;
            entries += count;
        }
    }
    work->bucket_starts[buckets] = entries;

    const bool weighted = work->weighted_input || work->rule == NDFA_DUPLICATES_SUM;
    TRY(ndfa_csr_allocate_entries(context, &work->matrix, entries, weighted));
    work->row_in_bucket = NEW(context, entries, uint16_t);
    if (!work->row_in_bucket)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++)
        deal_entries(*work, rows, part_of(rows->count, part, parts), cursors + part * buckets);
    return NDFA_OK;
}

/* A stable counting sort on `bits` bits of the key, from bit `shift` up. */
static void radix_pass(sorter *space, int64_t count, int shift, int bits)
{
    int64_t cursors[(1 << RADIX_BITS) + 1];
    const uint64_t mask = (1U << bits) - 1;
    const keyed_entry *from = space->entries;
    memset(cursors, 0, sizeof *cursors << bits);
    for (int64_t i = 0; i < count; i++)
        cursors[from[i].key >> shift & mask]++;
    counts_to_offsets(cursors, 1 << bits);
    for (int64_t i = 0; i < count; i++)
        space->spare[cursors[from[i].key >> shift & mask]++] = from[i];
    SWAP(space->entries, space->spare);
}

/* Leaves the bucket's entries in space->entries, by row and column. */
static void sort_bucket(const assembly *work, range bucket, sorter *space)
{
    const int column_bits = work->column_bits;
    for (int64_t e = bucket.begin; e < bucket.end; e++) {
        const uint64_t row = work->row_in_bucket[e];
        space->entries[e - bucket.begin] =
            (keyed_entry){row << (column_bits + 1) | (uint64_t)work->matrix.columns[e],
                          weight_at(work->matrix.weights, e)};
    }
    const int key_bits = work->row_bits + column_bits;
    const int passes = (int)divide_up(key_bits, RADIX_BITS);
    for (int pass = 0; pass < passes; pass++) {
        const range digit = part_of(key_bits, pass, passes);
        radix_pass(space, bucket.end - bucket.begin, 1 + (int)digit.begin,
                   (int)(digit.end - digit.begin));
    }
}

/* The one weight of a pair that has `count` entries. `scratch` has room for as many doubles. */
static double merge_run(const assembly *work, const keyed_entry *run, int64_t count,
                        double *scratch, bool *mirrored)
{
    if (!work->matrix.weights)
        return 1;
    int64_t forward = 0;
    int64_t backward = count;
    for (int64_t i = 0; i < count; i++)
        scratch[run[i].key & 1 ? --backward : forward++] = run[i].weight;
    return ndfa_merge_weights(scratch, count, forward, work->rule, mirrored);
}

/* Writes the sorted entries back over the bucket, one for each pair, and counts the rows' lengths.
 */
static void merge_bucket(const assembly *work, int64_t bucket, const sorter *space,
                         merge_counts *shared)
{
    const csr_matrix matrix = work->matrix;
    const int column_bits = work->column_bits;
    const int64_t count = work->bucket_starts[bucket + 1] - work->bucket_starts[bucket];
    const keyed_entry *entries = space->entries;
    merge_counts counts = *shared;
    int64_t out = work->bucket_starts[bucket];
    for (int64_t first = 0, run = 1; first < count; first += run, run = 1) {
        const uint64_t pair = entries[first].key >> 1;
        const int64_t row = bucket << work->row_bits | (int64_t)(pair >> column_bits);
        const int32_t column = (int32_t)(pair & ((1U << column_bits) - 1));
        while (first + run < count && entries[first + run].key >> 1 == pair)
            run++;
        double weight = entries[first].weight;
        const bool counts_here =
            row < column && (uint32_t)(column - matrix.nodes) >= (uint32_t)work->earlier_ghosts;
        bool mirrored = false;
        if (run > 1) {
            weight = merge_run(work, entries + first, run, (double *)space->spare, &mirrored);
            counts.repeated_pairs += counts_here;
            counts.repeated_loops += row == column;
        }
        counts.unmirrored_pairs += counts_here & !mirrored;
        if (weight == 0) {
            counts.zero_pairs += counts_here;
            continue;
        }
        matrix.offsets[row]++;
        matrix.columns[out] = column;
        if (matrix.weights)
            matrix.weights[out] = weight;
        out++;
    }
    *shared = counts;
}

static ndfa_status finish_bucket(ndfa_context *context, const assembly *work, int64_t bucket,
                                 sorter *space, merge_counts *counts)
{
    const range entries = {work->bucket_starts[bucket], work->bucket_starts[bucket + 1]};
    TRY(ndfa_progress(context, "building the graph", (double)bucket / (double)work->buckets));
    size_t spare_capacity = space->capacity;
    TRY(RESERVE(context, space->spare, spare_capacity, 0, entries.end - entries.begin));
    TRY(RESERVE(context, space->entries, space->capacity, 0, entries.end - entries.begin));
    sort_bucket(work, entries, space);
    merge_bucket(work, bucket, space, counts);
    return NDFA_OK;
}

static ndfa_status finish_buckets(ndfa_context *context, assembly *work, merge_counts *total)
{
    work->matrix.offsets = NEW_ZEROED(context, work->matrix.nodes + 1, int64_t);
    if (!work->matrix.offsets)
        return NDFA_OUT_OF_MEMORY;
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(team_for(context, work->bucket_starts[work->buckets]))
    {
        SCOPED_BY(release_sorter) sorter space = {0};
        merge_counts counts = {0};
#pragma omp for schedule(dynamic) nowait
        for (int64_t bucket = 0; bucket < work->buckets; bucket++)
            if (still_ok(&status))
                share_failure(&status, finish_bucket(context, work, bucket, &space, &counts));
#pragma omp critical(ndfa_merge_counts)
        {
            total->repeated_pairs += counts.repeated_pairs;
            total->repeated_loops += counts.repeated_loops;
            total->unmirrored_pairs += counts.unmirrored_pairs;
            total->zero_pairs += counts.zero_pairs;
        }
    }
    counts_to_offsets(work->matrix.offsets, work->matrix.nodes);
    return status;
}

/* Merging leaves a gap at the end of each bucket that it shortened. Closing them in place needs no
 * second copy of the matrix. */
static void close_gaps(const assembly *work, void *array, size_t size)
{
    const csr_matrix *matrix = &work->matrix;
    for (int64_t bucket = 0; array && bucket < work->buckets; bucket++) {
        const size_t from = (size_t)work->bucket_starts[bucket];
        const size_t to = (size_t)matrix->offsets[bucket << work->row_bits];
        const size_t end =
            (size_t)matrix->offsets[MIN((bucket + 1) << work->row_bits, matrix->nodes)];
        if (to < from)
            memmove((char *)array + to * size, (char *)array + from * size, (end - to) * size);
    }
    if (array)
        ndfa_give_back(array, (size_t)entry_count(matrix) * size,
                       (size_t)work->bucket_starts[work->buckets] * size);
}

static void halve_edges(const ndfa_context *context, const csr_matrix *matrix)
{
#pragma omp parallel for schedule(dynamic, 4096) num_threads(team_for(context, entry_count(matrix)))
    for (int32_t row = 0; row < matrix->nodes; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++)
            if (matrix->columns[e] != row)
                matrix->weights[e] /= 2;
}

ndfa_status ndfa_assemble(ndfa_context *context, const edge_rows *rows, ndfa_duplicates rule,
                          csr_matrix *matrix, int64_t *zero_pairs)
{
    if (rule < NDFA_DUPLICATES_AUTO || rule > NDFA_DUPLICATES_MAX)
        return FAIL(context, NDFA_INVALID_ARGUMENT, "%d is no rule for duplicates", (int)rule);
    SCOPED_BY(release_assembly) assembly work = {.rule = rule, .matrix.nodes = rows->nodes};
    const int64_t wanted_buckets = MIN(1 + 2 * rows->count / BUCKET_ENTRIES, MAX_BUCKETS);
    work.earlier_ghosts = rows->earlier_ghosts;
    work.column_bits = bits_for(rows->nodes + rows->ghosts);
    work.weighted_input = rows->weights != NULL;
    work.row_bits = MIN(bits_for(divide_up(rows->nodes, wanted_buckets)), MAX_ROW_BITS);
    work.buckets = divide_up(rows->nodes, 1 << work.row_bits);

    merge_counts counts = {0};
    TRY(fill_buckets(context, rows, &work));
    TRY(finish_buckets(context, &work, &counts));
    free(TAKE(work.row_in_bucket));
    counts = (merge_counts){
        count_of_all(context, counts.repeated_pairs), count_of_all(context, counts.repeated_loops),
        count_of_all(context, counts.unmirrored_pairs), count_of_all(context, counts.zero_pairs)};
#pragma omp parallel sections num_threads(MIN(team_for(context, rows->count), 2))
    {
#pragma omp section
        close_gaps(&work, work.matrix.columns, sizeof(int32_t));
#pragma omp section
        close_gaps(&work, work.matrix.weights, sizeof(double));
    }
    if (ndfa_merge_halves(&counts, rule, work.weighted_input))
        halve_edges(context, &work.matrix);
    ndfa_merge_explain(context, &counts, rule, work.weighted_input);
    *zero_pairs = counts.zero_pairs;
    SWAP(*matrix, work.matrix);
    return NDFA_OK;
}

ndfa_status ndfa_check_rows(ndfa_context *context, const edge_rows *rows, int32_t target_limit)
{
    int64_t bad = rows->count;
#pragma omp parallel for reduction(min : bad) num_threads(team_for(context, rows->count))
    for (int64_t e = 0; e < rows->count; e++)
        if (MIN(rows->sources[e], rows->targets[e]) < 0 || rows->sources[e] >= rows->nodes ||
            rows->targets[e] >= target_limit || !isfinite(weight_at(rows->weights, e)))
            bad = MIN(bad, e);
    if (bad == rows->count)
        return NDFA_OK;
    return FAIL(context, NDFA_BAD_INPUT,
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
