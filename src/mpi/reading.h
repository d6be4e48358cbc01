/* The steps from files to each rank's rows, and from its labels to a file. */
#ifndef NDFA_MPI_READING_H
#define NDFA_MPI_READING_H

#include "cli/run/run.h"
#include "graph/builder.h"
#include "mpi/graph.h"

/* The rows that a rank has read. */
typedef struct {
    graph_builder builder;
    buffer file_ends; /* for each file, the builder's count after it, as int64_t */
    bool weighted;
    bool directed;
} rank_rows;

/* shares.c: reads this rank's share of some edge lists. */
ndfa_status read_shares(ndfa_context *context, const settings *call, rank_rows *rows);

/* numbering.c: numbers the nodes in the order that one machine would, and replaces the ids in
 * `rows` by those numbers. `own_names` gets the names of this rank's range of nodes. */
ndfa_status number_nodes(ndfa_context *context, rank_rows *rows, name_list *own_names);

/* plain_ids.c: a faster number_nodes for small integer ids, whose ranges may differ a little. If
 * the ids do not allow it, it changes nothing and sets *is_done to false. */
ndfa_status number_plain_ids(ndfa_context *context, graph_builder *rows, name_list *own_names,
                             bool *is_done);

/* balance.c: moves the borders between the ranks' ranges of nodes, so that all ranks have about as
 * many entries. */
ndfa_status balance_nodes(ndfa_context *context, const rank_rows *rows, name_list *own_names);

/* routing.c: sends each row to the ranks that own its two nodes, and assembles each rank's shard.
 * The graph must have its names. */
ndfa_status assemble_rows(ndfa_context *context, rank_rows *rows, ndfa_duplicates rule,
                          ndfa_graph *graph);

/* read.c and labels.c: the `read_graph` and `write_labels` of ndfa-mpi's run_host. */
ndfa_status read_shard(command_run *run);
ndfa_status write_labels_together(command_run *run);

#endif
