#include "mpi/shard.h"

#include "graph/assemble.h"

#include <math.h>

enum { ROWS_PER_ROUND = 1 << 18 }; /* which bounds the memory in transit */

typedef struct {
    int32_t source;
    int32_t target;
    double weight;
} sent_row;

void free_shard(ndfa_graph *graph)
{
    rank_graph *part = (rank_graph *)graph;
    if (!part)
        return;
    PETSC(PetscSFDestroy(&part->ghosts));
    PETSC(PetscSFDestroy(&part->components));
    free(part->ghost_nodes);
    free(part->first_members);
    free(part->component_sizes);
    ndfa_graph_free(graph);
}

static void fetch(const graph_shard *shard, void *values, size_t size)
{
    const rank_graph *part = owner_of_shard(shard);
    MPI_Datatype type = size == sizeof(int32_t) ? MPI_INT32_T : MPI_DOUBLE;
    void *ghosts = (char *)values + (size_t)part->graph.matrix.nodes * size;
    PETSC(PetscSFBcastBegin(part->ghosts, type, values, ghosts, MPI_REPLACE));
    PETSC(PetscSFBcastEnd(part->ghosts, type, values, ghosts, MPI_REPLACE));
}

void link_to_nodes(const rank_graph *part, PetscInt count, const PetscInt *nodes, PetscSF *links)
{
    PetscLayout layout;
    PETSC(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, part->graph.matrix.nodes,
                                     part->graph.summary.nodes, 1, &layout));
    PETSC(PetscSFDestroy(links));
    PETSC(PetscSFCreate(PETSC_COMM_WORLD, links));
    PETSC(PetscSFSetGraphLayout(*links, layout, count, NULL, PETSC_COPY_VALUES, nodes));
    PETSC(PetscLayoutDestroy(&layout));
}

ndfa_status connect_shard(ndfa_context *context, rank_graph *part)
{
    ndfa_graph *graph = &part->graph;
    graph->shard = &part->shard;
    graph->summary.nodes = (int32_t)count_of_all(context, graph->matrix.nodes);
    part->shard.first_node = (int32_t)count_before(context, graph->matrix.nodes);
    part->shard.fetch = fetch;
    part->shard.solver = &slepc_solver;
    link_to_nodes(part, part->shard.ghosts, part->ghost_nodes, &part->ghosts);
    if (count_of_all(context, entry_count(&graph->matrix) > PETSC_MAX_INT) > 0)
        return FAIL(context, NDFA_OUT_OF_MEMORY,
                    "a rank has more entries than PETSc's indices can count; use more ranks");
    if (!isfinite(ndfa_count_edges(context, graph)))
        return FAIL(context, NDFA_BAD_INPUT,
                    "the weights add up to more than a double can hold; use a larger unit");
    return find_components(context, part);
}

static int owner_of(const int32_t *firsts, int ranks, int32_t node)
{
    int low = 0;
    for (int count = ranks; count > 1; count -= count / 2)
        low += firsts[low + count / 2] <= node ? count / 2 : 0;
    return low;
}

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
static ndfa_status route_rows(ndfa_context *context, rank_rows *rows, int32_t first_node)
{
    SCOPED_BY(release_post) post mail = {0};
    SCOPED_BY(release_buffer) buffer firsts = {0};
    SCOPED_BY(ndfa_builder_release) graph_builder read = rows->builder;
    rows->builder = (graph_builder){0};
    TRY(open_post(context, &mail));
    TRY(append_bytes(context, &firsts, &first_node, sizeof first_node));
    TRY(gather_across(context, &firsts));
    /* What is never filled is never paged in. */
    TRY(ndfa_builder_reserve(context, &rows->builder,
                             5 * count_of_all(context, read.count) / (2 * mail.ranks),
                             rows->weighted));
    const int64_t rounds = 1 + (int64_t)max_of_all(context, (double)read.count) / ROWS_PER_ROUND;
    for (int64_t round = 0; round < rounds; round++) {
        TRY(ndfa_progress(context, "sharing out the edges", (double)round / (double)rounds));
        TRY(post_rows(context, &read, part_of(read.count, round, rounds),
                      (const int32_t *)firsts.bytes, &mail));
        const sent_row *came = (const sent_row *)mail.incoming.bytes;
        for (size_t i = 0; i < mail.incoming.length / sizeof *came; i++)
            TRY(ndfa_builder_add(context, &rows->builder, came[i].source, came[i].target,
                                 rows->weighted ? &came[i].weight : NULL));
    }
    return NDFA_OK;
}

/* Renumbers the rows' nodes: this rank's own first, and then its ghosts. */
static ndfa_status localize(ndfa_context *context, graph_builder *builder, int32_t first,
                            rank_graph *part, edge_rows *local)
{
    const int32_t own = part->graph.names.count;
    SCOPED int32_t *present = NULL;
    int32_t count;
    for (int32_t node = 0; node < own; node++)
        TRY(ndfa_builder_add(context, builder, first + node, NO_NODE, NULL));
    TRY(ndfa_builder_rank_ids(context, builder, (int32_t)count_of_all(context, own) - 1, &present,
                              &count));
    part->shard.ghosts = count - own;
    part->ghost_nodes = NEW(context, count - own, PetscInt);
    if (!part->ghost_nodes)
        return NDFA_OUT_OF_MEMORY;
    int32_t earlier = 0;
    while (earlier < count && present[earlier] < first)
        earlier++;
    for (int32_t ghost = 0; ghost < count - own; ghost++)
        part->ghost_nodes[ghost] = present[ghost < earlier ? ghost : ghost + own];
    builder->count -= own;
    for (int64_t end = 0; end < 2 * builder->count; end++) {
        int32_t *id = (end % 2 ? builder->targets : builder->sources) + end / 2;
        *id += *id < earlier ? own : *id < earlier + own ? -earlier : 0;
    }
    *local = (edge_rows){
        own,         builder->count, builder->sources, builder->targets, builder->weights,
        count - own, earlier};
    return NDFA_OK;
}

ndfa_status build_shard(ndfa_context *context, rank_rows *rows, ndfa_duplicates rule,
                        rank_graph *part)
{
    const int32_t first = (int32_t)count_before(context, part->graph.names.count);
    edge_rows local;
    int64_t zero_pairs;
    TRY(route_rows(context, rows, first));
    TRY(localize(context, &rows->builder, first, part, &local));
    TRY(ndfa_assemble(context, &local, rule, &part->graph.matrix, &zero_pairs));
    ndfa_builder_release(&rows->builder);
    part->graph.summary.zero_pairs += zero_pairs;
    return connect_shard(context, part);
}
