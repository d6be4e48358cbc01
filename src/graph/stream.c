/* Collects a stream's batches of edges in parallel, and builds a graph from them. */
#include "graph/stream.h"

#include "core/fork.h"
#include "core/parallel.h"
#include "graph/builder.h"

typedef struct {
    ndfa_context *context;
    bool weighted;
    graph_builder rows;
    ndfa_status status;
} collector;

static void collect_edge(void *user, int32_t source, int32_t target, double weight)
{
    collector *part = user;
    if (part->status == NDFA_OK)
        part->status = ndfa_builder_add(part->context, &part->rows, source, target,
                                        part->weighted ? &weight : NULL);
}

static ndfa_status append_rows(ndfa_context *context, graph_builder *all, const graph_builder *rows)
{
    const size_t count = (size_t)rows->count;
    if (count == 0)
        return NDFA_OK;
    TRY(ndfa_builder_reserve(context, all, rows->count, rows->weights != NULL));
    memcpy(all->sources + all->count, rows->sources, count * sizeof *rows->sources);
    memcpy(all->targets + all->count, rows->targets, count * sizeof *rows->targets);
    if (rows->weights)
        memcpy(all->weights + all->count, rows->weights, count * sizeof *rows->weights);
    all->count += rows->count;
    return NDFA_OK;
}

ndfa_status ndfa_graph_from_stream(ndfa_context *context, const ndfa_edge_stream *stream,
                                   ndfa_graph **graph)
{
    /* Room for a sixteenth more edges than expected makes a costly reallocation unlikely. */
    enum { SPARE_DIVISOR = 16 };
    REQUIRE(context, stream && graph);
    SCOPED_BY(ndfa_builder_release) graph_builder all = {0};
    TRY(ndfa_builder_reserve(context, &all,
                             stream->expected_edges + stream->expected_edges / SPARE_DIVISOR,
                             stream->weighted));
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(threads_for(context, stream->expected_edges))
    {
        collector part = {context, stream->weighted, .status = NDFA_OK};
#pragma omp for schedule(dynamic)
        for (int64_t batch = 0; batch < stream->batches; batch++) {
            part.rows.count = 0;
            share_failure(&status, ndfa_progress(context, "sampling",
                                                 (double)batch / (double)stream->batches));
            if (still_ok(&status))
                stream->make_batch(stream->maker, batch, collect_edge, &part);
            share_failure(&status, part.status);
            HOLD(LOCK_RESULTS);
            share_failure(&status, append_rows(context, &all, &part.rows));
        }
        ndfa_builder_release(&part.rows);
    }
    TRY(status);
    return ndfa_graph_from_edges(context, stream->nodes, all.count, all.sources, all.targets,
                                 all.weights, NDFA_DUPLICATES_AUTO, graph);
}
