/* Warns if a table's headings or weights suggest that it means something other than what was read:
 * a two-mode graph, or weights that are not strengths. */
#ifndef NDFA_IO_TABLE_DOUBTS_H
#define NDFA_IO_TABLE_DOUBTS_H

#include "graph/transform.h"

#include <math.h>

/* The roles that a column of an edge list can have. */
enum { SOURCE, TARGET, WEIGHT, ROLES };

/* The room for a heading, which is ample for the known ones. */
enum { HEADING_BYTES = 64 };

/* The headings of the columns that were read; empty where there is none. */
typedef struct {
    char of[ROLES][HEADING_BYTES];
} column_headings;

/* Stores the heading for a role. One that does not fit is stored as "", and so counts as
 * unknown. */
void ndfa_keep_heading(column_headings *headings, int role, span heading);

/* Warns if the headings name two kinds of node, and some id stands in both columns. */
ndfa_status ndfa_doubt_one_mode(ndfa_context *context, const column_headings *headings,
                                const edge_rows *rows);

/* Warns if the weight's heading or values suggest distances or e-values. */
void ndfa_doubt_strengths(ndfa_context *context, const column_headings *headings,
                          const ndfa_graph *graph);

/* Points have at least this many rows for each column. A table of two kinds of node may have any
 * shape, so the cells must look like coordinates too. */
enum { POINTS_PER_AXIS = 4 };

/* Counts, ratings and ids are seldom fractions or negative, and coordinates mostly are. */
static inline bool is_like_coordinate(double value)
{
    return value < 0 || value != floor(value);
}

/* Says how to cluster the points that the file seems to hold. */
void ndfa_warn_of_points(ndfa_context *context, const char *file);

#endif
