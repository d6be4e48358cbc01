/* A rank's rows of the graph, and the steps that get them there. */
#ifndef NDFA_MPI_SHARD_H
#define NDFA_MPI_SHARD_H

#include "cli/job.h"
#include "graph/builder.h"
#include "mpi/team.h"

#include <petscsf.h>

typedef struct {
    ndfa_graph graph; /* first, so that the stages' pointer is ours */
    graph_shard shard;
    PetscInt *ghost_nodes;   /* their numbers in the whole graph, rising */
    PetscSF ghosts;          /* from the owners to the ghosts */
    PetscSF components;      /* from each component's first node to the ranks that it reaches */
    PetscInt *first_members; /* of the components that have a node here */
    int32_t component_count;
    int32_t *component_sizes;
} rank_graph;

/* The rows that a rank has read. */
typedef struct {
    graph_builder builder;
    buffer piece_ends; /* for each file, the builder's count after it, as int64_t */
    bool weighted;
} rank_rows;

/* A rescaled graph shares its shard with the original. */
static inline const rank_graph *owner_of_shard(const graph_shard *shard)
{
    return (const rank_graph *)((const char *)shard - offsetof(rank_graph, shard));
}

/* pieces.c: reads this rank's share of some edge lists. */
ndfa_status read_pieces(ndfa_context *context, const settings *call, rank_rows *rows);
ndfa_status refuse_format(ndfa_context *context, const char *name);

/* numbering.c: gives each rank a run of the nodes, in the order that one machine would have them,
 * and makes the rows' ids numbers in that order. */
ndfa_status number_nodes(ndfa_context *context, rank_rows *rows, name_list *own_names);

/* shard.c: sends each row to its nodes' ranks, and assembles there. The graph must have its names.
 */
ndfa_status build_shard(ndfa_context *context, rank_rows *rows, ndfa_duplicates rule,
                        rank_graph *part);

/* shard.c: counts the nodes and connects the ghosts, once the matrix and `ghost_nodes` are in
 * place. */
ndfa_status connect_shard(ndfa_context *context, rank_graph *part);
void link_to_nodes(const rank_graph *part, PetscInt count, const PetscInt *nodes, PetscSF *links);
void free_shard(ndfa_graph *graph);

/* components.c */
ndfa_status find_components(ndfa_context *context, rank_graph *part);
ndfa_status keep_largest_component(ndfa_context *context, rank_graph *part);

/* components.c: replaces each own node's value by the sum over its component. */
ndfa_status sum_over_components(ndfa_context *context, const rank_graph *part, double *values);

/* solver.c */
extern const struct team_solver slepc_solver;

/* read.c and labels.c: the steps of a job. */
ndfa_status read_shard(job *work);
ndfa_status write_labels_together(job *work);

#endif
