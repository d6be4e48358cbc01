/* The two sides of a two-mode graph, such as users and items. Every edge joins one to the other. */
#ifndef NDFA_GRAPH_SIDES_H
#define NDFA_GRAPH_SIDES_H

#include "graph/graph.h"

enum { LEFT, RIGHT };

/* What the names of each side's nodes start with, where the sides' ids had to be kept apart. */
static const char SIDE_PREFIXES[] = {[LEFT] = 'L', [RIGHT] = 'R'};

/* Gives the graph its sides, if it has two. */
ndfa_status ndfa_find_sides(ndfa_context *context, ndfa_graph *graph);

/* Makes the array that *sides points to the graph's sides, unless some edge stays within one.
 * Returns whether it did. */
bool ndfa_declare_sides(ndfa_graph *graph, uint8_t **sides);

/* Passes declared sides on to a graph whose node i is members[i] of the whole. */
ndfa_status ndfa_inherit_sides(ndfa_context *context, const ndfa_graph *whole,
                               const int32_t *members, ndfa_graph *part);

#endif
