/* The graph as the library stores it. */
#ifndef NDFA_GRAPH_GRAPH_H
#define NDFA_GRAPH_GRAPH_H

#include "graph/names.h"

#include <ndfa/graph.h>

/* A symmetric matrix by compressed rows: both triangles, rising columns, no stored zero. */
typedef struct {
    int32_t nodes;
    int64_t *offsets;
    int32_t *columns;
    double *weights; /* NULL stands for weights of 1 */
} csr_matrix;

struct ndfa_graph {
    csr_matrix matrix;
    name_list names;
    int32_t *component; /* of each node; components are numbered in order of their first nodes */
    ndfa_graph_summary summary;
};

static inline double weight_at(const double *weights, int64_t entry)
{
    return weights ? weights[entry] : 1.0;
}

static inline int64_t entry_count(const csr_matrix *matrix)
{
    return matrix->offsets[matrix->nodes];
}

/* A hash of an entry that its mirror image cancels. It is 0 on the diagonal. */
static inline uint64_t mirror_hash(int32_t row, int32_t column, double weight)
{
    uint64_t bits;
    memcpy(&bits, &weight, sizeof bits);
    const uint64_t pair = ((uint64_t)row + (uint64_t)column) * 0x9E3779B97F4A7C15;
    const uint64_t mixed = (pair ^ bits ^ bits >> 32) * 0xD6E8FEB86659FD93;
    return ((uint64_t)row - (uint64_t)column) * (mixed ^ mixed >> 32);
}

/* Allocates columns, and weights if wanted, for `entries` entries. */
ndfa_status ndfa_csr_allocate_entries(ndfa_context *context, csr_matrix *matrix, int64_t entries,
                                      bool weighted);
void ndfa_csr_release(csr_matrix *matrix);

/* Whether the matrix, whose offsets rise, is all that csr_matrix promises. */
bool ndfa_csr_is_valid(const ndfa_context *context, const csr_matrix *matrix);

/* Makes a graph by moving the matrix and the names into it, which leaves them empty. Nodes are
 * named by their numbers if `names` is NULL. */
ndfa_status ndfa_graph_adopt(ndfa_context *context, csr_matrix *matrix, name_list *names,
                             int64_t zero_pairs, ndfa_graph **graph);

/* Fills component[node], and returns the number of components. */
int32_t ndfa_label_components(const ndfa_context *context, const csr_matrix *matrix,
                              int32_t *component);

/* For SCOPED_BY. */
static inline void release_graph(ndfa_graph **graph)
{
    ndfa_graph_free(*graph);
}

#endif
