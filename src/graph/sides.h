/* The two sides of a two-mode graph, such as users and items. Every edge joins one to the other. */
#ifndef NDFA_GRAPH_SIDES_H
#define NDFA_GRAPH_SIDES_H

#include "graph/graph.h"

enum { LEFT, RIGHT };

/* The letters that are put before each side's ids, where the two sides could have ids in common. */
static const char SIDE_PREFIXES[] = {[LEFT] = 'L', [RIGHT] = 'R'};

/* Gives the graph its sides, if it has two. */
ndfa_status ndfa_find_sides(ndfa_context *context, ndfa_graph *graph);

/* Looks for two sides that nearly every edge joins, whatever its weight and apart from loops. If it
 * finds such, it allocates *sides and counts the edges within them. */
ndfa_status ndfa_find_near_sides(ndfa_context *context, const csr_matrix *matrix, uint8_t **sides,
                                 int64_t *edges_within);

/* If every edge joins the two sides given in *sides, makes them the graph's declared sides and
 * returns true. The graph then owns the array, and *sides receives the graph's former array, or
 * NULL, for the caller to free. */
bool ndfa_declare_sides(ndfa_graph *graph, uint8_t **sides);

/* Passes declared sides on to a graph whose node i is members[i] of the whole. */
ndfa_status ndfa_inherit_sides(ndfa_context *context, const ndfa_graph *whole,
                               const int32_t *members, ndfa_graph *part);

/* Fails if a graph is to be both directed and two-mode. */
ndfa_status ndfa_check_one_mode(ndfa_context *context, bool directed, bool two_mode);

#endif
