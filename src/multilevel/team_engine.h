/* The multilevel steps that src/mpi/engine provides for a team.
 *
 * A network that has a shard is spread over the ranks, and so is any grouping of its nodes. The
 * steps of multilevel.h hand such a network to these functions, which have the same contracts. A
 * coarse network that they return is whole, and the same on every rank, so all later steps on it
 * run as on one machine. Labels are numbered across the team, and a grouping's count is of all its
 * groups. */
#ifndef NDFA_MULTILEVEL_TEAM_ENGINE_H
#define NDFA_MULTILEVEL_TEAM_ENGINE_H

#include "core/team.h"
#include "multilevel/multilevel.h"

struct team_engine {
    ndfa_status (*move_nodes)(const search *run, const network *net, double tolerance,
                              grouping *communities);
    ndfa_status (*split_disconnected)(ndfa_context *context, const network *net, grouping *groups);
    ndfa_status (*aggregate)(ndfa_context *context, const network *net, const grouping *groups,
                             network *coarse);
    /* This goes through as many levels as it takes for the coarse network to fit on one rank. */
    ndfa_status (*coarsen)(const search *run, const network *net, grouping *communities,
                           grouping *subgroups, network *coarse);
    ndfa_status (*quality)(ndfa_context *context, const network *net, const grouping *groups,
                           double resolution, double *quality);
    ndfa_status (*intersect)(ndfa_context *context, const grouping *other, grouping *groups);
};

/* The bytes that one rank needs to hold a whole network of this size, and to move its nodes. */
static inline double gathering_cost(int32_t nodes, int64_t entries)
{
    /* A node's row bounds and volumes take 40 bytes, and as much again is allowed for moving it. */
    static const double NODE_BYTES = 80;
    /* A neighbour and a weight. */
    static const double ENTRY_BYTES = sizeof(int32_t) + sizeof(float);
    return NODE_BYTES * nodes + ENTRY_BYTES * (double)entries;
}

/* The most that a coarse network may cost if every rank is to hold all of it: one rank's share of
 * the first, uncoarsened network. */
static inline double gathering_budget(const ndfa_context *context, const graph_shard *first)
{
    /* Any rank has room for this many bytes, since the MPI library itself takes more. */
    static const double LEAST_BUDGET = 16 << 20;
    return MAX(gathering_cost(first->all_nodes, first->all_entries) / context->team->size,
               LEAST_BUDGET);
}

static inline const struct team_engine *engine_of(const graph_shard *shard)
{
    return shard->operations->engine;
}

#endif
