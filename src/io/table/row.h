/* One row of an edge list, in full generality. */
#ifndef NDFA_IO_TABLE_ROW_H
#define NDFA_IO_TABLE_ROW_H

#include "io/table/layout.h"

typedef enum {
    ROW_EDGE,
    ROW_EMPTY,
    ROW_HEADER,  /* again, as where files were joined */
    ROW_NO_ENDS, /* as where one table holds both nodes and edges */
    ROW_TOO_LONG,
    ROW_BAD_QUOTE,
    ROW_WRONG_WIDTH,
    ROW_NO_ID,
    ROW_LONG_ID,
    ROW_ID_OUT_OF_RANGE,
    ROW_BAD_WEIGHT,
} row_kind;

typedef struct {
    span ids[2];
    span weight_cell;
    double weight;
    int32_t width;
} edge_row;

row_kind ndfa_parse_row(const input *text, const table_body *body, span line, edge_row *row);

/* Fails with the reason why the line is no edge. */
ndfa_status ndfa_explain_row(ndfa_context *context, const input *text, const table_body *body,
                             span line);

enum { POINT, COMMA, MARKS };

/* The marks in a file's weights. Zero-initialise. */
typedef struct {
    const char *first[MARKS];
    bool is_decimal[MARKS]; /* as in 0,125 and 2,5, but not necessarily in 1,250 */
} mark_census;

void ndfa_count_marks(mark_census *marks, span number, const char *line);
void ndfa_merge_marks(mark_census *marks, const mark_census *later);

/* Fails if 1,250 or 1.250 could be either a fraction or over a thousand. */
ndfa_status ndfa_check_marks(ndfa_context *context, const input *text, char delimiter,
                             const mark_census *marks);

#endif
