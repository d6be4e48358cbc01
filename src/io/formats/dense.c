/* A square matrix saved as a table, as correlation networks come. The nodes' names may head the
 * columns, the rows, both or neither. */
#include "io/formats/declared.h"
#include "io/formats/square.h"
#include "io/stream/decimal.h"
#include "io/table/comments.h"
#include "io/table/header.h"
#include "io/table/row.h"

#include <math.h>

enum {
    /* A square table with fewer rows is as narrow as an edge list with weights, so it needs other
     * evidence to count as a matrix. */
    FEWEST_UNLABELLED = 4,
    /* An edge list is seldom square by chance from this size on, so the user is asked about a
     * square table that is not symmetric. */
    FEWEST_SUSPICIOUS = 5,
    /* A table that fails to parse as a matrix is less likely to be one, so it must be this many
     * times as large before the user is asked. */
    UNREADABLE_FACTOR = 2,
};

typedef struct {
    ndfa_context *context;
    const table *sample;
    char decimal_mark;
    double empty_cell; /* the value that an empty cell gets */
    int32_t size;
    span header;           /* empty if there is none */
    int32_t first_heading; /* the column of the header that names the first node */
    const char *body;      /* where the first row of values starts */
    bool labelled_rows;
    bool has_corner; /* the cell above the rows' names is empty */
    dictionary names;
    buffer cells; /* size by size doubles, row by row */
    mark_census marks;
} dense_matrix;

static void release_matrix(dense_matrix *matrix)
{
    ndfa_dictionary_release(&matrix->names);
    release_buffer(&matrix->cells);
}

/* Whether each sampled row below the row `top` starts with one of that row's headings, and not with
 * the same one as the row before it. */
static bool heads_rows_too(const table *sample, int32_t top)
{
    const int32_t left = sample->first_column;
    const int32_t width = sample->rows[top].width;
    for (int32_t row = top + 1; row < sample->count; row++) {
        const span label = cell_at(sample, row, left);
        cell_reader headings = cells_of(sample->text, sample->rows[top].line, sample->delimiter);
        bool found = false;
        for (span heading; !found && ndfa_next_cell(&headings, &heading);)
            found = label.length > 0 && same_text(heading, label);
        if (!found || (row > top + 1 && same_text(label, cell_at(sample, row - 1, left))))
            return false;
    }
    /* In "a b / a c / b c", the first edge happens to name the sources of the others. */
    if (ndfa_has_words(sample, sample->count - 1, left + 1) &&
        ndfa_has_words(sample, MIN(top + 1, sample->count - 1), left + 1))
        return false;
    /* Numbers alone could be edges that happen to repeat the first row's cells. */
    const bool has_corner = sample->rows[sample->count - 1].cells <= sample->rows[top].cells;
    return top + 2 < sample->count && width > left + 1 &&
           !(has_corner && is_number(cell_at(sample, top, left)));
}

/* Works out whether the columns and the rows have names, and fills in the matrix's shape. Returns
 * whether the values form a square. *fully_labelled says that the rows bear the columns' names. */
static bool find_shape(dense_matrix *matrix, bool *fully_labelled)
{
    const table *sample = matrix->sample;
    const int32_t left = sample->first_column;
    const int32_t top = ndfa_count_matrix_titles(sample);
    const table_row *first = sample->rows + top;
    *fully_labelled = heads_rows_too(sample, top);
    const int64_t rows = ndfa_count_rows(sample->text, first->line.start, first->cells + 1);
    const bool headed = *fully_labelled || ndfa_has_words(sample, top, left + 1) ||
                        (rows == first->width - left + 1 && !ndfa_has_words(sample, top + 1, left));
    if (top + headed >= sample->count)
        return false;
    matrix->labelled_rows = *fully_labelled || ndfa_has_words(sample, top + headed, left) ||
                            (headed && cell_at(sample, top, left).length == 0);
    /* Some programs, such as R, respell the headings. If they do not match the rows' names, they
     * are ignored, and the columns are taken to be in the order of the rows. */
    matrix->header =
        headed && (*fully_labelled || !matrix->labelled_rows) ? first->line : (span){0};
    matrix->has_corner = headed && matrix->labelled_rows && cell_at(sample, top, left).length == 0;
    matrix->body = first[headed].line.start;
    matrix->size = (int32_t)(rows - headed);
    matrix->first_heading = first->width - matrix->size;
    const int32_t label_columns = matrix->first_heading - left;
    return headed ? label_columns == 0 || (label_columns == 1 && matrix->labelled_rows)
                  : label_columns == matrix->labelled_rows;
}

static ndfa_status name_node(dense_matrix *matrix, span name, const char *position, int32_t *node)
{
    if (name.length == 0 || name.length > MAX_NAME_BYTES || span_holds(name, FOLDED_BREAK))
        return FAIL_AT(matrix->context, matrix->sample->text, position, CODE_TOO_LARGE,
                       "a node's name is missing, or over the limit of %d bytes", MAX_NAME_BYTES);
    return ndfa_dictionary_add(matrix->context, &matrix->names, &name, 1, node);
}

static ndfa_status read_headings(dense_matrix *matrix)
{
    const input *text = matrix->sample->text;
    cell_reader headings = cells_of(text, matrix->header, matrix->sample->delimiter);
    for (int32_t column = -matrix->first_heading; column < matrix->size; column++) {
        const span name = take_cell(&headings);
        int32_t node = column;
        if (column >= 0)
            TRY(name_node(matrix, name, matrix->header.start, &node));
        if (node != column)
            return FAIL_AT(matrix->context, text, matrix->header.start, CODE_REPEATED_NODE,
                           "two columns are named '%.*s'", SHOWN(name));
    }
    return NDFA_OK;
}

/* Reads a line into the row `row`, or into the row of its name if it has one. read_cells puts a NaN
 * in each row's first cell to mark it as unread, which shows up a name that comes twice. */
static ndfa_status read_row(dense_matrix *matrix, span line, int32_t row)
{
    const input *text = matrix->sample->text;
    cell_reader reader = cells_of(text, line, matrix->sample->delimiter);
    for (int32_t column = 0; column < matrix->sample->first_column; column++)
        take_cell(&reader);
    if (matrix->labelled_rows)
        TRY(name_node(matrix, take_cell(&reader), line.start, &row));
    double *cells =
        (double *)matrix->cells.bytes + (int64_t)MIN(row, matrix->size - 1) * matrix->size;
    if (row >= matrix->size || !isnan(*cells))
        return FAIL_AT(matrix->context, text, line.start, CODE_REPEATED_NODE,
                       "the row '%.*s' comes twice, or no column has its name",
                       SHOWN(name_at(&matrix->names.names, row)));
    int32_t column = 0;
    for (span cell; ndfa_next_cell(&reader, &cell); column++) {
        double value = matrix->empty_cell;
        if (cell.length > 0 && !ndfa_parse_number(cell, matrix->decimal_mark, &value))
            return FAIL_AT(matrix->context, text, line.start, CODE_BAD_NUMBER,
                           "the matrix's cell '%.*s' is not a finite number (see --format)",
                           SHOWN(cell));
        if (column >= matrix->size && cell.length == 0)
            column--;
        else if (column < matrix->size)
            cells[column] = value;
        ndfa_count_marks(&matrix->marks, cell, line.start);
    }
    if (column != matrix->size)
        return FAIL_AT(matrix->context, text, line.start, CODE_MALFORMED,
                       "the matrix has %d rows, but this one has %d cells (see --format)",
                       matrix->size, column);
    return NDFA_OK;
}

static ndfa_status read_cells(dense_matrix *matrix)
{
    const input *text = matrix->sample->text;
    const int64_t size = matrix->size;
    if (size * size > text->end - text->start)
        return FAIL_AT(matrix->context, text, matrix->body, CODE_WRONG_COUNT,
                       "the file is too short for a matrix of %" PRId64 " rows (see --format)",
                       size);
    TRY(make_room_for(matrix->context, &matrix->cells, (size_t)(size * size) * sizeof(double)));
    for (int64_t row = 0; row < size; row++)
        ((double *)matrix->cells.bytes)[row * size] = (double)NAN;
    if (matrix->header.length > 0)
        TRY(read_headings(matrix));
    const char *cursor = matrix->body;
    span line;
    for (int32_t row = 0; ndfa_next_row(text, &cursor, &line); row++) {
        TRY(ndfa_progress(matrix->context, "reading", (double)row / (double)size));
        TRY(read_row(matrix, line, row));
    }
    return matrix->decimal_mark
               ? NDFA_OK
               : ndfa_check_marks(matrix->context, text, matrix->sample->delimiter, &matrix->marks);
}

/* Whether a 3 by 3 table is a matrix. It is taken for three weighted edges, unless it has zeros
 * down the diagonal or the first edge's target would be a fraction. */
static bool is_small_matrix(const dense_matrix *matrix)
{
    const table *sample = matrix->sample;
    if (matrix->size != 3 || matrix->labelled_rows)
        return false;
    bool has_zero_diagonal = true;
    for (int32_t i = 0; i < 3; i++) {
        double value;
        has_zero_diagonal &=
            ndfa_parse_number(cell_at(sample, sample->count - 3 + i, i), 0, &value) && value == 0;
    }
    double id;
    return has_zero_diagonal ||
           (ndfa_parse_number(cell_at(sample, sample->count - 3, 1), 0, &id) && id != floor(id));
}

ndfa_status ndfa_sniff_dense(ndfa_context *context, const table *sample, bool directed,
                             bool *is_dense)
{
    SCOPED_BY(release_matrix) dense_matrix matrix = {context, sample, .size = 0};
    *is_dense = false;
    if (sample->count < 3 || (ndfa_find_header(sample, NDFA_HEADER_AUTO, true).line.length > 0 &&
                              cell_at(sample, 0, 0).length > 0))
        return NDFA_OK;
    const bool square = find_shape(&matrix, is_dense);
    /* Rows that bear the columns' names settle it, if the table is square or too wide for edges. */
    if (*is_dense && (square || sample->rows[sample->count - 1].width > FEWEST_UNLABELLED))
        return NDFA_OK;
    *is_dense = false;
    if (!square ||
        (matrix.size < FEWEST_UNLABELLED && !matrix.has_corner && !is_small_matrix(&matrix)))
        return NDFA_OK;
    const ndfa_status status = read_cells(&matrix);
    if (status != NDFA_OK && status != NDFA_BAD_INPUT)
        return status;
    *is_dense = status == NDFA_OK && ndfa_is_symmetric((double *)matrix.cells.bytes, matrix.size);
    /* A directed graph's matrix need not be symmetric, so then the lack of symmetry says nothing.
     */
    const int fewest = status != NDFA_OK ? UNREADABLE_FACTOR * FEWEST_SUSPICIOUS
                       : directed        ? 0
                                         : FEWEST_SUSPICIOUS;
    if (!*is_dense && matrix.size >= fewest)
        return FAIL_AT(context, sample->text, matrix.body, CODE_AMBIGUOUS_FORMAT,
                       "the table is square, so it may be a matrix or a list of edges; pass "
                       "--format=matrix or --format=edges, and --bipartite if its rows and columns "
                       "are two kinds of node, or --directed if each row leads to its columns");
    return NDFA_OK;
}

ndfa_status ndfa_read_dense(read_task *task, input *text)
{
    table sample;
    TRY(ndfa_open_table(task->context, &task->options, text, NULL, &sample));
    SCOPED_BY(release_matrix)
    dense_matrix matrix = {task->context, &sample, .empty_cell = no_edge(task)};
    TRY(ndfa_decimal_mark(task->context, &task->options, &matrix.decimal_mark));
    bool fully_labelled;
    const bool square = sample.count > 0 && find_shape(&matrix, &fully_labelled);
    if (sample.count > 0 && (task->options.bipartite || !square))
        return ndfa_read_rectangle(task, &sample);
    if (matrix.size == 0)
        return FAIL_AT(task->context, text, text->start, CODE_EMPTY,
                       "the matrix is empty (see --format)");
    TRY(read_cells(&matrix));
    if (task->detects_format)
        ndfa_note(task->context, CODE_READ_AS, "%s{file} was read as a matrix (see --format)",
                  text->name);
    const bool named = matrix.names.names.count > 0;
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    TRY(ndfa_add_square(task, (double *)matrix.cells.bytes, matrix.size, named ? 0 : 1, &part));
    return named ? ndfa_builder_absorb(task->context, &task->builder, &part, &matrix.names.names)
                 : ndfa_absorb_numbered(task, &part, matrix.size);
}
