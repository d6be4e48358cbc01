/* Times each phase against the least that moving its bytes would take.
 *
 *     build/bench/kernels GRAPH
 */
#include "spectral/tiles.h"

#include <fcntl.h>
#include <math.h>
#include <ndfa/ndfa.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { REPEATS = 5, READ_BYTES = 1 << 18 };

typedef struct {
    ndfa_context *context;
    const char *path;
    graph_operator op;
    tiled_matrix tiles;
    float *x;
    float *y;
    uint64_t sink;
} bench;

static void read_plainly(bench *b)
{
    const int file = open(b->path, O_RDONLY);
    const off_t size = lseek(file, 0, SEEK_END);
#pragma omp parallel num_threads(ndfa_context_threads(b->context))
    {
        static _Thread_local char bytes[READ_BYTES];
#pragma omp for
        for (off_t at = 0; at < size; at += READ_BYTES)
            if (pread(file, bytes, sizeof bytes, at) < 0)
                abort();
    }
    close(file);
}

static void read_graph(bench *b)
{
    ndfa_graph *graph = NULL;
    ndfa_graph_read(b->context, &b->path, 1, NULL, &graph);
    ndfa_graph_free(graph);
}

static void stream_matrix(bench *b)
{
    const uint64_t *words = (const uint64_t *)b->tiles.entries;
    uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum) num_threads(ndfa_context_threads(b->context))
    for (int64_t e = 0; e < b->op.entries; e++)
        sum += words[e];
    b->sink += sum;
}

/* What a product by a panel costs in cache misses if it is done row by row. */
static void fetch_rows(bench *b)
{
    float sum = 0;
#pragma omp parallel for reduction(+ : sum) num_threads(ndfa_context_threads(b->context))
    for (int64_t e = 0; e < b->op.entries; e++)
        sum += b->x[(int64_t)b->op.columns[e] * PANEL];
    b->sink += (uint64_t)sum;
}

static void multiply(bench *b)
{
    ndfa_tiles_apply(b->context, &b->tiles, 1, b->x, 0, b->y);
}

static void compare(bench *b, const char *name, void (*phase)(bench *), const char *limit_name,
                    void (*limit)(bench *))
{
    double best[2] = {HUGE_VAL, HUGE_VAL};
    for (int run = 0; run < 2 * REPEATS; run++) {
        const double began = omp_get_wtime();
        (run % 2 ? limit : phase)(b);
        best[run % 2] = fmin(best[run % 2], omp_get_wtime() - began);
    }
    printf("| %s | %.0f | %s | %.0f | %.1f |\n", name, 1e3 * best[0], limit_name, 1e3 * best[1],
           best[0] / best[1]);
}

static ndfa_status run(bench *b)
{
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    TRY(ndfa_graph_read(b->context, &b->path, 1, NULL, &graph));
    TRY(ndfa_operator_open(b->context, graph, &b->op));
    TRY(ndfa_tiles_build(b->context, &b->op, 1, &b->tiles));
    SCOPED float *x = b->x = NEW_ZEROED(b->context, (int64_t)b->op.size * PANEL, float);
    SCOPED float *y = b->y = NEW_ZEROED(b->context, (int64_t)b->op.size * PANEL, float);
    if (!x || !y)
        return NDFA_OUT_OF_MEMORY;
    if (!b->tiles.entries)
        return FAIL(b->context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE, "the graph must be sparse");
    puts("| Phase | ms | Yardstick | ms | Ratio |\n|---|---|---|---|---|");
    compare(b, "Text to CSR", read_graph, "reading the file", read_plainly);
    compare(b, "Product by one vector", multiply, "streaming the matrix", stream_matrix);
    ndfa_tiles_release(&b->tiles);
    TRY(ndfa_tiles_build(b->context, &b->op, PANEL, &b->tiles));
    compare(b, "Product by eight vectors", multiply, "streaming the matrix", stream_matrix);
    compare(b, "Product by eight vectors", multiply, "fetching each entry's row of x", fetch_rows);
    return NDFA_OK;
}

int main(int count, char **arguments)
{
    bench b = {ndfa_context_new(), .path = count == 2 ? arguments[1] : NULL};
    const bool done = b.path && run(&b) == NDFA_OK;
    if (!done)
        fprintf(stderr, "kernels: %s\n", b.path ? ndfa_context_error(b.context) : "name a graph");
    ndfa_tiles_release(&b.tiles);
    ndfa_context_free(b.context);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
