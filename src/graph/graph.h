/* The graph as the library stores it. */
#ifndef NDFA_GRAPH_GRAPH_H
#define NDFA_GRAPH_GRAPH_H

#include "graph/names.h"
#include "graph/shard.h"

#include <ndfa/graph.h>

/* A symmetric matrix by compressed rows: both triangles, rising columns, no stored zero.
 *
 * A directed graph has an entry in both rows of each pair that an arc joins. Its weight is the sum
 * of the two directions, which is 0 if they cancel, and a loop's is the loop's own. Such a matrix
 * always has `weights`. */
typedef struct {
    int32_t nodes;
    int64_t *offsets;
    int32_t *columns;
    double *weights;  /* NULL stands for weights of 1 */
    double *outgoing; /* the part of each weight from row to column; NULL if undirected */
    bool unit_arcs;   /* directed, and made without weights, so that every arc weighs 1 */
} csr_matrix;

/* In a team, `summary` describes the whole graph, and the other fields only this rank's rows. */
struct ndfa_graph {
    csr_matrix matrix;
    name_list names;
    int32_t *component;  /* of each node; components are numbered in order of their first nodes */
    uint8_t *sides;      /* of each node; NULL unless the graph is two-mode */
    bool sides_declared; /* whether the input gave the sides, rather than a search */
    ndfa_graph_summary summary;
    graph_shard *shard; /* NULL on one machine */
};

static inline double weight_at(const double *weights, int64_t entry)
{
    return weights ? weights[entry] : 1.0;
}

static inline int64_t entry_count(const csr_matrix *matrix)
{
    return matrix->offsets[matrix->nodes];
}

static inline bool has_edges(const csr_matrix *matrix, int64_t node)
{
    return matrix->offsets[node + 1] > matrix->offsets[node];
}

/* A hash of an entry, which is the negative of its mirror image's hash, and 0 on the diagonal. Only
 * the sign may depend on which end is the row: any other factor would let different entries cancel
 * each other. */
static inline uint64_t mirror_hash(int32_t row, int32_t column, double weight)
{
    uint64_t bits;
    memcpy(&bits, &weight, sizeof bits);
    const uint64_t low = (uint32_t)(row < column ? row : column);
    const uint64_t high = (uint32_t)(row < column ? column : row);
    uint64_t mixed = (low << 32 | high) * 0x9E3779B97F4A7C15;
    mixed ^= bits;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
    return (uint64_t)((row > column) - (row < column)) * (mixed ^ mixed >> 32);
}

/* Allocates columns, and weights if wanted, for `entries` entries. `outgoing` is the caller's. */
ndfa_status ndfa_csr_allocate_entries(ndfa_context *context, csr_matrix *matrix, int64_t entries,
                                      bool weighted);
void ndfa_csr_release(csr_matrix *matrix);

/* Copies row members[i] of `whole` to row i of `part`, and renames each column j to position[j].
 * The caller sets part->nodes. No edge may join a member to a node that is not one. */
ndfa_status ndfa_csr_select(ndfa_context *context, const csr_matrix *whole, const int32_t *members,
                            const int32_t *position, csr_matrix *part);

/* Removes the entries that ndfa_csr_select has given the column -1, where edges did leave the
 * members and the others' positions were -1. */
void ndfa_csr_drop_strangers(csr_matrix *matrix);
void ndfa_csr_drop_loops(csr_matrix *matrix);

/* Whether the matrix is symmetric, with rising columns in range and finite weights other than 0.
 * The caller must have checked that the offsets rise. */
bool ndfa_csr_is_valid(const ndfa_context *context, const csr_matrix *matrix);

/* Like ndfa_csr_is_valid, for consecutive rows from `first_row` on, of a matrix with `nodes` rows
 * in all. Symmetry is left to the caller: the matrix is symmetric if the values of *imbalance for
 * all its ranges of rows add up to 0. */
bool ndfa_csr_rows_are_valid(const ndfa_context *context, const csr_matrix *rows, int32_t first_row,
                             int32_t nodes, uint64_t *imbalance);

/* Whether each name comes after the one before, in the order of ndfa_sort_by_name. */
bool ndfa_names_rise(const ndfa_context *context, const name_list *names);

/* Makes a graph by moving the matrix and the names into it, which leaves them empty. Nodes are
 * named by their numbers if `names` is NULL. */
ndfa_status ndfa_graph_adopt(ndfa_context *context, csr_matrix *matrix, name_list *names,
                             int64_t zero_pairs, ndfa_graph **graph);

/* Fills component[node], and returns the number of components. */
int32_t ndfa_label_components(const ndfa_context *context, const csr_matrix *matrix,
                              int32_t *component);

/* Gives each node the number of nodes in its component. */
ndfa_status ndfa_component_sizes(ndfa_context *context, const ndfa_graph *graph, int32_t *sizes);

/* Labels the nodes whose label is -1 by their component. Each component that has such nodes gets a
 * new label, counting up from *count, which is advanced. Nodes without an edge keep -1, unless
 * `even_isolated` is set. */
ndfa_status ndfa_label_by_component(ndfa_context *context, const ndfa_graph *graph,
                                    bool even_isolated, int32_t *labels, int32_t *count);

/* Finds the component with the most nodes. A tie goes to the first. */
ndfa_status ndfa_find_largest_component(ndfa_context *context, const ndfa_graph *graph,
                                        int32_t *largest);

/* Counts the nodes that have no edge, on all ranks. */
int32_t ndfa_count_isolated(const ndfa_context *context, const ndfa_graph *graph);

/* Brings the summary's counts of edges up to date, and returns the sum of all |A(i,j)|, in which an
 * arc counts at both of its ends. */
double ndfa_count_edges(const ndfa_context *context, ndfa_graph *graph);

/* The length of an array that is indexed by column: this rank's own nodes and its ghosts. */
static inline int32_t reach_of(const ndfa_graph *graph)
{
    return graph->matrix.nodes + ghosts_of(graph->shard);
}

/* For SCOPED_BY. */
static inline void release_graph(ndfa_graph **graph)
{
    ndfa_graph_free(*graph);
}

#endif
