/* The product with one vector, without its cache misses.
 *
 * Compressed rows read x at random, and on a large graph nearly every read misses. Here the matrix
 * is cut into strips of rows whose part of y fits the second-level cache, and a strip's entries are
 * stored by column: x is then read in order, and only y at random. Cutting strips into tiles leaves
 * 16-bit indices, so an entry takes 8 bytes. A thread owns a strip, and needs no atomics. The idea
 * is that of compressed sparse blocks (Buluç, Fineman, Frigo, Gilbert and Leiserson 2009).
 *
 * Since A is symmetric, its rows are its columns, and building takes two passes and no sort.
 */
#include "spectral/tiles.h"

enum { COLUMN_BITS = 15, MAX_ROW_BITS = 15, MIN_ROW_BITS = 6, STRIPS_PER_THREAD = 3 };

struct tile_entry {
    uint16_t row;
    uint16_t column;
    float weight;
};

void ndfa_tiles_release(tiled_matrix *tiles)
{
    free(tiles->starts);
    free(tiles->entries);
    *tiles = (tiled_matrix){0};
}

static range columns_of(const tiled_matrix *tiles, int64_t tile)
{
    return (range){tile << COLUMN_BITS, MIN((tile + 1) << COLUMN_BITS, tiles->size)};
}

static void count_entries(const graph_operator *op, range columns, int row_bits,
                          int64_t *restrict per_strip)
{
    for (int64_t column = columns.begin; column < columns.end; column++) {
        const range entries = row_entries(op, column);
        for (int64_t e = entries.begin; e < entries.end; e++)
            per_strip[op->columns[e] >> row_bits]++;
    }
}

static void place_entries(const graph_operator *op, range columns, int row_bits,
                          int64_t *restrict cursors, tile_entry *restrict placed)
{
    for (int64_t column = columns.begin; column < columns.end; column++) {
        const range entries = row_entries(op, column);
        for (int64_t e = entries.begin; e < entries.end; e++) {
            const int32_t row = op->columns[e];
            placed[cursors[row >> row_bits]++] = (tile_entry){
                .row = (uint16_t)(row & ((1 << row_bits) - 1)),
                .column = (uint16_t)(column - columns.begin),
                .weight = (float)(op->scale * weight_at(op->weights, e)),
            };
        }
    }
}

ndfa_status ndfa_tiles_build(ndfa_context *context, const graph_operator *op, tiled_matrix *tiles)
{
    const int threads = team_for(context, op->entries);
    int row_bits = MAX_ROW_BITS;
    while (row_bits > MIN_ROW_BITS && op->size >> row_bits < STRIPS_PER_THREAD * threads)
        row_bits--;
    const int64_t strips = divide_up(op->size, 1 << row_bits);
    const int64_t across = divide_up(op->size, 1 << COLUMN_BITS);
    *tiles = (tiled_matrix){op->size, row_bits, strips, across, NULL, NULL};
    tiles->starts = NEW(context, strips * across + 1, int64_t);
    tiles->entries = NEW(context, op->entries, tile_entry);
    const int64_t stride = strips + 8; /* keeps two threads' cursors off one cache line */
    SCOPED int64_t *cursors = NEW_ZEROED(context, across * stride, int64_t);
    if (!tiles->starts || !tiles->entries || !cursors)
        return NDFA_OUT_OF_MEMORY;

#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t tile = 0; tile < across; tile++)
        count_entries(op, columns_of(tiles, tile), row_bits, cursors + tile * stride);
    int64_t total = 0;
    for (int64_t strip = 0; strip < strips; strip++)
        for (int64_t tile = 0; tile < across; tile++) {
            const int64_t count = cursors[tile * stride + strip];
            tiles->starts[strip * across + tile] = cursors[tile * stride + strip] = total;
            total += count;
        }
    tiles->starts[strips * across] = total;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t tile = 0; tile < across; tile++)
        place_entries(op, columns_of(tiles, tile), row_bits, cursors + tile * stride,
                      tiles->entries);
    return NDFA_OK;
}

static void multiply_strip(const tiled_matrix *tiles, int64_t strip, const float *restrict x,
                           float *restrict y)
{
    const int64_t first_row = strip << tiles->row_bits;
    const int64_t *starts = tiles->starts + strip * tiles->tiles_per_strip;
    y += first_row;
    memset(y, 0, (size_t)MIN(1 << tiles->row_bits, tiles->size - first_row) * sizeof *y);
    for (int64_t tile = 0; tile < tiles->tiles_per_strip; tile++) {
        const float *segment = x + (tile << COLUMN_BITS);
        const tile_entry *end = tiles->entries + starts[tile + 1];
#pragma GCC unroll 4
        for (const tile_entry *entry = tiles->entries + starts[tile]; entry < end; entry++)
            y[entry->row] += entry->weight * segment[entry->column];
    }
}

void ndfa_tiles_apply(const ndfa_context *context, const tiled_matrix *tiles, const float *x,
                      float *y)
{
    const int threads = team_for(context, tiles->starts[tiles->strips * tiles->tiles_per_strip]);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t strip = 0; strip < tiles->strips; strip++)
        multiply_strip(tiles, strip, x, y);
}
