/* The multilevel engine on a network that is spread over the ranks. The contract of its steps is in
 * multilevel/team_engine.h. */
#ifndef NDFA_MPI_ENGINE_ENGINE_H
#define NDFA_MPI_ENGINE_ENGINE_H

#include "mpi/team/shard.h"
#include "multilevel/team_engine.h"

extern const struct team_engine rank_engine;

/* moves.c */
ndfa_status move_together(const search *run, const network *net, double tolerance,
                          grouping *communities);
ndfa_status refine_together(const search *run, const network *net, const grouping *communities,
                            grouping *subgroups);

/* split.c: splits each group into its connected parts, which are numbered in order of their first
 * nodes. It reads only the network's rows, not its weights or tallies. */
ndfa_status split_together(ndfa_context *context, const network *net, grouping *groups);

/* A coarse network that is still spread over the ranks. Zero-initialise before use. */
typedef struct {
    network net;
    graph_shard *shard;
    grouping communities;
} spread_level;

void release_level(spread_level *level);

/* aggregate.c: makes each group a node of `level`, in the community that its members share. The
 * level's earlier contents are released, but `net` and `communities` may point into them. */
ndfa_status aggregate_spread(ndfa_context *context, const network *net, const grouping *groups,
                             const grouping *communities, spread_level *level);

/* aggregate.c: gives every rank the whole of a level. */
ndfa_status gather_level(ndfa_context *context, const spread_level *level, network *whole,
                         grouping *communities);

/* intersect.c: splits the groups so that the members of each also share their label in `other`. */
ndfa_status intersect_together(ndfa_context *context, const grouping *other, grouping *groups);

#endif
