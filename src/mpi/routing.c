/* Sends the edges that each rank has read to the ranks that own their nodes, which assemble their
 * shards. */
#include "mpi/reading.h"

#include "graph/assemble.h"

enum { ROWS_PER_ROUND = 1 << 15 }; /* which bounds the memory in transit */

typedef struct {
    int32_t source;
    int32_t target;
    double weight;
} sent_row;

static ndfa_status post_rows(ndfa_context *context, const graph_builder *read, range rows,
                             const int32_t *firsts, post *mail)
{
    for (int64_t i = rows.begin; i < rows.end; i++) {
        if (read->targets[i] == NO_NODE)
            continue;
        const sent_row row = {read->sources[i], read->targets[i], weight_at(read->weights, i)};
        const int owners[] = {owner_of(firsts, mail->ranks, row.source),
                              owner_of(firsts, mail->ranks, row.target)};
        TRY(append_bytes(context, mail->outgoing + owners[0], &row, sizeof row));
        if (owners[1] != owners[0])
            TRY(append_bytes(context, mail->outgoing + owners[1], &row, sizeof row));
    }
    return deliver(context, mail);
}

/* Replaces the rows that this rank read by those that touch its nodes. */
static ndfa_status route_rows(ndfa_context *context, rank_rows *rows, const int32_t *firsts)
{
    SCOPED_BY(release_post) post mail = {0};
    SCOPED_BY(ndfa_builder_release) graph_builder read = rows->builder;
    rows->builder = (graph_builder){0};
    TRY(open_post(context, &mail));
    /* Each row goes to at most two ranks, so a rank expects up to twice the mean number read. It
     * reserves 5/2 of that mean, to allow for imbalance. Room that is never filled is never paged
     * in. */
    enum { RESERVED_HALVES = 5 };
    TRY(ndfa_builder_reserve(context, &rows->builder,
                             RESERVED_HALVES * count_of_all(context, read.count) / (2 * mail.ranks),
                             rows->weighted));
    const int64_t rounds = 1 + (int64_t)max_of_all(context, (double)read.count) / ROWS_PER_ROUND;
    for (int64_t round = 0; round < rounds; round++) {
        TRY(ndfa_progress(context, "sharing out the edges", (double)round / (double)rounds));
        TRY(post_rows(context, &read, part_of(read.count, round, rounds), firsts, &mail));
        const sent_row *came = (const sent_row *)mail.incoming.bytes;
        for (size_t i = 0; i < mail.incoming.length / sizeof *came; i++)
            TRY(ndfa_builder_add(context, &rows->builder, came[i].source, came[i].target,
                                 rows->weighted ? &came[i].weight : NULL));
    }
    return NDFA_OK;
}

/* Renumbers the rows' nodes: this rank's own first, and then its ghosts. */
static ndfa_status localize(ndfa_context *context, graph_builder *builder, const int32_t *firsts,
                            int32_t **ghost_nodes, edge_rows *local)
{
    const int32_t first = firsts[context->team->rank];
    const int32_t own = firsts[context->team->rank + 1] - first;
    SCOPED int32_t *present = NULL;
    int32_t count;
    /* These temporary rows make sure that own nodes without an edge are numbered too. */
    for (int32_t node = 0; node < own; node++)
        TRY(ndfa_builder_add(context, builder, first + node, NO_NODE, NULL));
    TRY(ndfa_builder_rank_ids(context, builder, firsts[context->team->size] - 1, &present, &count));
    *ghost_nodes = NEW(context, count - own, int32_t);
    if (!*ghost_nodes)
        return NDFA_OUT_OF_MEMORY;
    int32_t earlier = 0;
    while (earlier < count && present[earlier] < first)
        earlier++;
    for (int32_t ghost = 0; ghost < count - own; ghost++)
        (*ghost_nodes)[ghost] = present[ghost < earlier ? ghost : ghost + own];
    builder->count -= own;
    for (int64_t end = 0; end < 2 * builder->count; end++) {
        int32_t *id = (end % 2 ? builder->targets : builder->sources) + end / 2;
        *id += *id < earlier ? own : *id < earlier + own ? -earlier : 0;
    }
    *local = (edge_rows){own,
                         builder->count,
                         builder->sources,
                         builder->targets,
                         builder->weights,
                         .ghosts = count - own,
                         .earlier_ghosts = earlier};
    return NDFA_OK;
}

ndfa_status assemble_rows(ndfa_context *context, rank_rows *rows, ndfa_duplicates rule,
                          ndfa_graph *graph)
{
    SCOPED int32_t *firsts = NULL;
    SCOPED int32_t *ghost_nodes = NULL;
    edge_rows local;
    int64_t zero_pairs;
    TRY(find_firsts(context, graph->names.count, &firsts));
    TRY(route_rows(context, rows, firsts));
    TRY(localize(context, &rows->builder, firsts, &ghost_nodes, &local));
    local.directed = rows->directed;
    TRY(ndfa_assemble(context, &local, rule, &graph->matrix, &zero_pairs));
    ndfa_builder_release(&rows->builder);
    graph->summary.zero_pairs += zero_pairs;
    return connect_graph(context, local.ghosts, &ghost_nodes, graph);
}
