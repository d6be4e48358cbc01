/* What a process knows of the others, when each holds a run of a graph's rows (see core/team.h).
 *
 * The columns of its rows name its own nodes first, and then its ghosts: the other processes' nodes
 * that it has edges to. An array that columns index has a value for both kinds, in that order.
 */
#ifndef NDFA_GRAPH_SHARD_H
#define NDFA_GRAPH_SHARD_H

#include "core/context.h"

#include <ndfa/graph.h>

typedef struct graph_shard {
    int32_t first_node;
    int32_t ghosts;
    int32_t all_nodes;
    int64_t all_ghosts;
    int64_t all_entries;
    const struct shard_operations *operations;
} graph_shard;

/* All processes call each of these together, but for the last. */
struct shard_operations {
    /* Given the own nodes' values of up to 64 bytes, fills in the ghosts' after them. */
    void (*fetch)(const graph_shard *shard, void *values, size_t size);
    /* Adds each ghost's `width` numbers to those that its owner has for the node. */
    void (*add_to_owners)(const graph_shard *shard, const float *ghosts, float *own, int width);
    /* Makes a graph of some own nodes of each process, in rising order, which no edge leaves. */
    ndfa_status (*select)(ndfa_context *context, const ndfa_graph *graph, const int32_t *members,
                          int32_t count, ndfa_graph **part);
    const struct team_solver *solver; /* see spectral/operator.h */
    const struct team_engine *engine; /* see multilevel/team_engine.h */
    void (*release)(graph_shard *shard);
};

/* These take NULL for a graph that is whole. */
static inline int32_t ghosts_of(const graph_shard *shard)
{
    return shard ? shard->ghosts : 0;
}

static inline void fetch_ghosts(const graph_shard *shard, void *values, size_t size)
{
    if (shard)
        shard->operations->fetch(shard, values, size);
}

#endif
