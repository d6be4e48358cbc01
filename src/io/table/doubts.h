/* Warnings that a graph may not mean what it was taken to mean. */
#ifndef NDFA_IO_TABLE_DOUBTS_H
#define NDFA_IO_TABLE_DOUBTS_H

#include "graph/transform.h"

enum { SOURCE, TARGET, WEIGHT, ROLES, HEADING_BYTES = 64 };

/* The headings of the columns that were read; empty where there is none. */
typedef struct {
    char of[ROLES][HEADING_BYTES];
} column_headings;

/* A heading that is too long to keep is none that we know. */
void ndfa_keep_heading(column_headings *headings, int role, span heading);

/* Warns if the headings name two kinds of node, and some id stands in both columns. */
ndfa_status ndfa_doubt_one_mode(ndfa_context *context, const column_headings *headings,
                                const edge_rows *rows);

/* Warns if the heading or the values speak of distances or e-values. */
void ndfa_doubt_strengths(ndfa_context *context, const column_headings *headings,
                          const ndfa_graph *graph);

#endif
