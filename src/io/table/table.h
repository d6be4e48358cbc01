/* The first rows of a delimited text, from which its shape is judged. */
#ifndef NDFA_IO_TABLE_TABLE_H
#define NDFA_IO_TABLE_TABLE_H

#include "io/table/cells.h"

enum { SAMPLE_ROWS = 128, MAX_TITLE_ROWS = 16, NO_COLUMN = -1 };

typedef struct {
    span line;
    int32_t cells;
    int32_t width;  /* up to the last cell that is not empty */
    int32_t filled; /* cells that are not empty */
} table_row;

typedef struct {
    const input *text;
    char delimiter;
    int32_t count;
    table_row rows[SAMPLE_ROWS];
    bool complete;        /* the text has no more rows than these */
    span last_comment;    /* above the first row, without its mark */
    int32_t first_column; /* those before it are empty throughout */
} table;

/* Says whether a line, split in this way, is certainly a header. */
typedef bool (*header_test)(cell_reader cells);

/* `delimiter` is the name of one, or NULL to detect it. `is_header` may be NULL. */
ndfa_status ndfa_table_sample(ndfa_context *context, const input *text, const char *delimiter,
                              header_test is_header, table *sample);

/* Empty if the line has no such cell. */
span ndfa_cell_of(const table *sample, span line, int32_t column);

static inline span cell_at(const table *sample, int32_t row, int32_t column)
{
    return ndfa_cell_of(sample, sample->rows[row].line, column);
}

/* Whether the cell is neither empty nor a number. */
bool ndfa_has_words(const table *sample, int32_t row, int32_t column);

/* The rows above a matrix that have just one cell, of words. */
int32_t ndfa_count_matrix_titles(const table *sample);

/* The rows from `cursor` on, counted no further than `most` + 1. */
int64_t ndfa_count_rows(const input *text, const char *cursor, int64_t most);

table_row ndfa_measure_row(const input *text, span line, char delimiter);

/* Whether a heading is the given lower-case word, apart from letter case, spaces and punctuation.
 */
bool ndfa_heading_is(span heading, span word);

/* The column whose heading is the earliest of some words, given with spaces between; or NO_COLUMN.
 */
int32_t ndfa_find_heading(cell_reader headings, const char *words);

const char *ndfa_delimiter_name(char delimiter);

#endif
