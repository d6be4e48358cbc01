#include "mpi/team/shard.h"

ndfa_status open_shard(ndfa_context *context, const struct shard_operations *operations,
                       int32_t own, int64_t entries, int32_t ghosts, int32_t **ghost_nodes,
                       graph_shard **shard)
{
    rank_shard *made = NEW_ZEROED(context, 1, rank_shard);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    *made = (rank_shard){
        {.ghosts = ghosts, .operations = operations}, own, .ghost_nodes = TAKE(*ghost_nodes)};
    *shard = &made->shown;
    if (((int64_t)own + ghosts) * (int64_t)(WIDEST_COPY / sizeof(int)) > PETSC_MAX_INT)
        return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_TOO_LARGE,
                    "a rank reaches more nodes than PETSc's indices can count; use more ranks");
    TRY(find_firsts(context, own, &made->firsts));
    int64_t totals[] = {ghosts, entries};
    count_across(context, totals, COUNT_OF(totals));
    made->shown.first_node = made->firsts[context->team->rank];
    made->shown.all_nodes = made->firsts[context->team->size];
    made->shown.all_ghosts = totals[0];
    made->shown.all_entries = totals[1];
    return link_copies(context, made->firsts, made->ghost_nodes, ghosts, &made->ghosts);
}

void release_shard(graph_shard *shard)
{
    rank_shard *here = (rank_shard *)shard;
    if (!here)
        return;
    release_scatter(&here->ghosts);
    ndfa_free(here->firsts);
    ndfa_free(here->ghost_nodes);
    ndfa_free(here);
}

void fetch_for_shard(const graph_shard *shard, void *values, size_t size)
{
    const rank_shard *here = shard_here(shard);
    fetch_copies(&here->ghosts, values, (char *)values + (size_t)here->own * size, size);
}

void add_for_shard(const graph_shard *shard, const float *ghosts, float *own, int width)
{
    add_float_copies(&((rank_shard *)shard)->ghosts, ghosts, own, width);
}
