/* A two-mode graph saved as a table, with a row for each node of one side and a column for each
 * node of the other. Names may head the columns, the rows, both or neither. */
#include "graph/sides.h"
#include "io/formats/square.h"
#include "io/stream/decimal.h"
#include "io/table/rectangle_shape.h"
#include "io/table/row.h"

typedef struct {
    read_task *task;
    const table *sample;
    table_shape shape;
    char decimal_mark;
    dictionary names[2];
    mark_census marks;
    graph_builder part;
} rectangle;

static void release_rectangle(rectangle *matrix)
{
    ndfa_dictionary_release(matrix->names + LEFT);
    ndfa_dictionary_release(matrix->names + RIGHT);
    ndfa_builder_release(&matrix->part);
}

static ndfa_status add_name(rectangle *matrix, int side, span name, span line)
{
    ndfa_context *context = matrix->task->context;
    const int32_t known = matrix->names[side].names.count;
    int32_t number = NO_NODE;
    if (name.length > 0 && name.length <= MAX_NAME_BYTES && !span_holds(name, FOLDED_BREAK))
        TRY(ndfa_dictionary_add(context, matrix->names + side, &name, 1, &number));
    return number == known
               ? NDFA_OK
               : FAIL_AT(context, matrix->sample->text, line.start, CODE_BAD_NODE,
                         "the name '%.*s' of a %s is empty, too long or not its own (see --format)",
                         SHOWN(name), side == LEFT ? "row" : "column");
}

static cell_reader cells_from(const table *sample, span line, int32_t column)
{
    cell_reader cells = cells_of(sample->text, line, sample->delimiter);
    for (; column > 0; column--)
        take_cell(&cells);
    return cells;
}

static ndfa_status read_headings(rectangle *matrix)
{
    const span line = matrix->sample->rows[matrix->shape.top].line;
    cell_reader headings = cells_from(matrix->sample, line, matrix->shape.first_heading);
    for (int32_t column = 0; column < matrix->shape.width; column++)
        TRY(add_name(matrix, RIGHT, take_cell(&headings), line));
    return NDFA_OK;
}

static ndfa_status read_row(rectangle *matrix, span line, int32_t row)
{
    const read_task *task = matrix->task;
    const table *sample = matrix->sample;
    cell_reader cells = cells_from(sample, line, sample->first_column);
    if (matrix->shape.labelled)
        TRY(add_name(matrix, LEFT, take_cell(&cells), line));
    int32_t count = 0;
    for (span cell; ndfa_next_cell(&cells, &cell);) {
        double value = no_edge(task);
        if (cell.length > 0 && !ndfa_parse_number(cell, matrix->decimal_mark, &value))
            return FAIL_AT(task->context, sample->text, line.start, CODE_BAD_NUMBER,
                           "the matrix's cell '%.*s' is not a finite number (see --format)",
                           SHOWN(cell));
        count += count < matrix->shape.width || cell.length > 0;
        ndfa_count_marks(&matrix->marks, cell, line.start);
        TRY(ndfa_add_cell(task, row, count, value, &matrix->part));
    }
    if (count != matrix->shape.width)
        return FAIL_AT(task->context, sample->text, line.start, CODE_MALFORMED,
                       "the matrix has %d columns, but this row has %d cells (see --format)",
                       matrix->shape.width, count);
    return NDFA_OK;
}

/* Fails, except with --bipartite, if over half of the shorter side's names are on both sides. Such
 * a table is more likely a square matrix that lost or gained a row. Integer names do not count. */
static ndfa_status refuse_shared_names(const rectangle *matrix)
{
    const name_list *rows = &matrix->names[LEFT].names;
    int32_t shared = 0;
    for (int32_t row = 0; row < rows->count && matrix->shape.headed; row++) {
        const span name = name_at(rows, row);
        int32_t column;
        ndfa_dictionary_find(matrix->names + RIGHT, &name, 1, &column);
        shared += column != NO_NODE && !ndfa_is_integer(name);
    }
    if (matrix->task->options.bipartite || 2 * shared <= MIN(rows->count, matrix->shape.width))
        return NDFA_OK;
    const table *sample = matrix->sample;
    return FAIL_AT(matrix->task->context, sample->text, sample->rows[matrix->shape.top].line.start,
                   CODE_AMBIGUOUS_FORMAT,
                   "the matrix does not have as many rows as columns, though they share their "
                   "names (see --format and --bipartite)");
}

/* Warns if the last row or column is named like the totals that spreadsheets and pandas add. */
static void warn_of_totals(const rectangle *matrix, int side)
{
    const name_list *names = &matrix->names[side].names;
    const span last = names->count > 0 ? name_at(names, names->count - 1) : (span){0};
    if (is_word(last, "total") || is_word(last, "grand total") || is_word(last, "sum") ||
        is_word(last, "all"))
        ndfa_warn(
            matrix->task->context, CODE_AMBIGUOUS_HEADER,
            "%s{file}: the last %s, '%.*s', was read as a node; if it holds totals, remove it",
            matrix->sample->text->name, side == LEFT ? "row" : "column", SHOWN(last));
}

ndfa_status ndfa_read_rectangle(read_task *task, const table *sample)
{
    const input *text = sample->text;
    SCOPED_BY(release_rectangle)
    rectangle matrix = {task, sample, ndfa_find_rectangle(sample), .marks = {{0}, {0}}};
    const table_shape *shape = &matrix.shape;
    const char *cursor = sample->rows[shape->top + shape->headed].line.start;
    if (shape->width < 1)
        return FAIL_AT(task->context, text, cursor, CODE_EMPTY,
                       "the matrix has no numbers (see --format)");
    TRY(ndfa_decimal_mark(task->context, &task->options, &matrix.decimal_mark));
    if (shape->headed)
        TRY(read_headings(&matrix));
    int32_t rows = 0;
    for (span line; ndfa_next_row(text, &cursor, &line);) {
        TRY(ndfa_progress(task->context, "reading",
                          (double)(cursor - text->start) / (double)(text->end - text->start)));
        TRY(read_row(&matrix, line, ++rows));
    }
    if (!matrix.decimal_mark)
        TRY(ndfa_check_marks(task->context, text, sample->delimiter, &matrix.marks));
    TRY(refuse_shared_names(&matrix));
    warn_of_totals(&matrix, LEFT);
    warn_of_totals(&matrix, RIGHT);
    ndfa_note(task->context, CODE_READ_AS,
              "%s{file} was read as a matrix of %d rows and %d columns (see --format)", text->name,
              rows, shape->width);
    const matrix_side sides[] = {
        [LEFT] = {rows, shape->labelled ? &matrix.names[LEFT].names : NULL},
        [RIGHT] = {shape->width, shape->headed ? &matrix.names[RIGHT].names : NULL},
    };
    return ndfa_absorb_rectangle(task, text, &matrix.part, sides);
}
