/* Graphs with named nodes and real weights of either sign, undirected unless so asked. */
#ifndef NDFA_GRAPH_H
#define NDFA_GRAPH_H

#include <ndfa/context.h>

typedef struct ndfa_graph ndfa_graph;

/* What becomes of a pair of nodes that is listed more than once, in either direction. In a
 * directed graph each direction is merged apart, and a row and its mirror image both count. */
typedef enum ndfa_duplicates {
    /* Without weights, the pair counts once. With weights, its rows add up, unless the whole input
     * lists every edge in both directions with the same weight: each two such rows then count
     * once. */
    NDFA_DUPLICATES_AUTO = 0,
    NDFA_DUPLICATES_SUM = 1,
    NDFA_DUPLICATES_MEAN = 2,
    NDFA_DUPLICATES_MAX = 3,
} ndfa_duplicates;

typedef struct ndfa_graph_summary {
    int32_t nodes;
    int32_t components;
    int64_t edges;          /* distinct pairs with a weight other than 0, loops aside */
    int64_t loops;          /* nodes with A(i,i) other than 0 */
    int64_t zero_pairs;     /* pairs of the input whose weight came to 0, loops aside */
    int64_t negative_edges; /* loops aside */
    double total_weight;    /* of the edges and loops, each counted once */
    int32_t left_nodes;     /* the sizes of a two-mode graph's sides; both 0 for any other */
    int32_t right_nodes;
    /* In a directed graph, the ordered pairs with a weight other than 0, loops aside. `edges` then
     * counts the pairs that are joined in either direction, while `negative_edges` and
     * `total_weight` go by the arcs. */
    int64_t arcs;
    bool directed;
} ndfa_graph_summary;

/* Makes a graph in which edge e joins sources[e] and targets[e], both below `nodes`. `weights` may
 * be NULL for an unweighted graph. The nodes are named by their numbers. Takes linear time. */
NDFA_API ndfa_status ndfa_graph_from_edges(ndfa_context *context, int32_t nodes, int64_t edges,
                                           const int32_t *sources, const int32_t *targets,
                                           const double *weights, ndfa_duplicates duplicates,
                                           ndfa_graph **graph);

/* Edges that are generated as they are read, such as a model's sample. */
typedef struct ndfa_edge_stream ndfa_edge_stream;

/* Makes a graph of all the stream's edges. The nodes are named by their numbers. */
NDFA_API ndfa_status ndfa_graph_from_stream(ndfa_context *context, const ndfa_edge_stream *stream,
                                            ndfa_graph **graph);

NDFA_API void ndfa_graph_free(ndfa_graph *graph);

/* Removes every edge from a node to itself. The nodes remain. */
NDFA_API void ndfa_graph_drop_loops(ndfa_context *context, ndfa_graph *graph);

/* Removes all but the component with the most nodes; a tie goes to the one with the earliest node.
 * The remaining nodes keep their names and order, and are numbered afresh from 0. `kept`, unless
 * NULL, must have room for every node, and receives their old numbers. After a failure the graph is
 * as it was. */
NDFA_API ndfa_status ndfa_graph_keep_largest_component(ndfa_context *context, ndfa_graph *graph,
                                                       int32_t *kept);

/* What the functions below return belongs to the graph, and is valid until the graph is changed or
 * freed. */

NDFA_API const ndfa_graph_summary *ndfa_graph_summarize(const ndfa_graph *graph);

/* The node's name, or NULL if there is no such node. */
NDFA_API const char *ndfa_graph_node_name(const ndfa_graph *graph, int32_t node);

/* Each node's side, 0 for the left or 1 for the right, if the graph is two-mode: that is, if every
 * edge joins the two sides. Otherwise NULL. The sides are found whether or not the graph was read
 * as two-mode. A directed graph has none. */
NDFA_API const uint8_t *ndfa_graph_sides(const ndfa_graph *graph);

/* Gives the adjacency matrix in compressed rows, with both triangles, rising columns and no stored
 * zero. Row i has the entries from offsets[i] up to offsets[i + 1]. `*weights` is NULL for an
 * unweighted graph, which stands for weights of 1. For a directed graph this is A + Aᵀ, with each
 * loop once, and with a stored 0 where two arcs cancel. */
NDFA_API void ndfa_graph_csr(const ndfa_graph *graph, const int64_t **offsets,
                             const int32_t **columns, const double **weights);

/* For each entry of ndfa_graph_csr, the weight of the arc from its row to its column, which is 0 if
 * there is only the opposite arc. NULL for an undirected graph. */
NDFA_API const double *ndfa_graph_outgoing(const ndfa_graph *graph);

#endif
