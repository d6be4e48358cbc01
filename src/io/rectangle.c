/* A two-mode graph saved as a table, with a row for each node of one side and a column for each
 * node of the other. Names may head the columns, the rows, both or neither. */
#include "graph/sides.h"
#include "io/decimal.h"
#include "io/header.h"
#include "io/row.h"
#include "io/square.h"

/* With fewer columns of values, a table is too much like an edge list to be told from one. */
enum { FEWEST_LABELLED = 3, FEWEST_UNLABELLED = 5 };

typedef struct {
    int32_t top; /* the first row that is no title */
    bool headed;
    bool labelled;
    bool has_corner;       /* an empty or missing heading above the rows' names */
    int32_t first_heading; /* the columns at which the names and the values start */
    int32_t first_value;
    int32_t width;
} table_shape;

static bool has_distinct_labels(const table *sample, int32_t first_row)
{
    const int32_t left = sample->first_column;
    for (int32_t row = first_row; row < sample->count; row++)
        for (int32_t other = first_row; other < row; other++)
            if (same_text(cell_at(sample, row, left), cell_at(sample, other, left)))
                return false;
    return true;
}

/* Columns may be headed by ids, which unlike a row of values rise throughout. */
static bool rises_as_ids_do(const table *sample, int32_t row)
{
    int64_t previous = -1;
    const int32_t end = MIN(sample->rows[row].width, SAMPLE_ROWS);
    for (int32_t column = sample->first_column + 1; column < end; column++) {
        int64_t id;
        if (!ndfa_parse_count(cell_at(sample, row, column), &id) || id <= previous)
            return false;
        previous = id;
    }
    return end > sample->first_column + FEWEST_LABELLED;
}

static table_shape find_shape(const table *sample)
{
    const int32_t left = sample->first_column;
    const int32_t top = ndfa_count_matrix_titles(sample);
    const int32_t last = sample->count - 1;
    const bool names_rows = ndfa_has_words(sample, last, left);
    const bool lacks_corner = sample->rows[last].width == sample->rows[top].width + 1 &&
                              sample->rows[last].cells > sample->rows[top].cells;
    const bool names_corner = ndfa_has_words(sample, top, left);
    table_shape shape = {top, .has_corner = lacks_corner};
    shape.has_corner |=
        cell_at(sample, top, left).length == 0 &&
        sample->rows[top].filled == sample->rows[top].width - left - 1 &&
        (names_rows || ndfa_has_words(sample, top, left + 1) || rises_as_ids_do(sample, top));
    shape.headed = top < last && (shape.has_corner || ndfa_has_words(sample, top, left + 1) ||
                                  (names_corner && (!names_rows || rises_as_ids_do(sample, top))));
    const bool numbers_rows = shape.headed && names_corner && last > top + FEWEST_LABELLED &&
                              has_distinct_labels(sample, top + 1) &&
                              ndfa_is_integer(cell_at(sample, last, left));
    shape.labelled = names_rows || (shape.headed && shape.has_corner) || numbers_rows ||
                     (shape.headed && ndfa_is_id_heading(cell_at(sample, top, left)));
    shape.first_value = left + shape.labelled;
    shape.first_heading = shape.first_value - (shape.headed && lacks_corner);
    shape.width = shape.headed ? sample->rows[top].width - shape.first_heading : 0;
    for (int32_t row = top; !shape.headed && row <= last; row++)
        shape.width = MAX(shape.width, sample->rows[row].width - shape.first_value);
    return shape;
}

static bool holds_only_numbers(const table *sample, const table_shape *shape)
{
    for (int32_t row = shape->top + shape->headed; row < sample->count; row++) {
        cell_reader cells = cells_of(sample->text, sample->rows[row].line, sample->delimiter);
        span cell;
        for (int32_t column = 0; ndfa_next_cell(&cells, &cell); column++)
            if (column >= shape->first_value && cell.length > 0 && !is_number(cell))
                return false;
    }
    return true;
}

static bool is_unlike_an_id(span cell)
{
    return !ndfa_is_integer(cell) || is_word(cell, "0");
}

/* An edge list would have ids in its first columns of numbers, and those are seldom 0, empty or
 * fractions. */
static bool starts_with_values(const table *sample, const table_shape *shape)
{
    const int32_t first_row = shape->top + shape->headed;
    int32_t counts[2] = {0};
    bool in_one_row = false;
    for (int32_t row = first_row; row < sample->count; row++) {
        const bool first = is_unlike_an_id(cell_at(sample, row, shape->first_value));
        const bool second = is_unlike_an_id(cell_at(sample, row, shape->first_value + 1));
        counts[0] += first;
        counts[1] += second;
        in_one_row |= first && second;
    }
    return 4 * MIN(counts[0], counts[1]) >= sample->count - first_row &&
           (in_one_row || shape->labelled);
}

bool ndfa_sniff_rectangle(const table *sample, bool may_be_square)
{
    if (sample->count < 2 || ndfa_find_header(sample, NDFA_HEADER_AUTO, true).line.length > 0)
        return false;
    const table_shape shape = find_shape(sample);
    const int32_t first_row = shape.top + shape.headed;
    const bool is_framed = shape.headed && shape.has_corner &&
                           ndfa_has_words(sample, sample->count - 1, sample->first_column);
    if (shape.width < (is_framed        ? 2
                       : shape.labelled ? FEWEST_LABELLED
                                        : FEWEST_UNLABELLED) ||
        !(is_framed || starts_with_values(sample, &shape)) || !holds_only_numbers(sample, &shape))
        return false;
    const int64_t rows =
        ndfa_count_rows(sample->text, sample->rows[first_row].line.start, shape.width);
    return (may_be_square || rows != shape.width) &&
           (!shape.labelled || has_distinct_labels(sample, first_row));
}

typedef struct {
    reading *job;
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
    ndfa_context *context = matrix->job->context;
    const int32_t known = matrix->names[side].names.count;
    int32_t number = NO_NODE;
    if (name.length > 0 && name.length <= MAX_NAME_BYTES && !span_holds(name, FOLDED_BREAK))
        TRY(ndfa_dictionary_add(context, matrix->names + side, &name, 1, &number));
    return number == known
               ? NDFA_OK
               : FAIL_AT(context, matrix->sample->text, line.start,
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
    const reading *job = matrix->job;
    const table *sample = matrix->sample;
    cell_reader cells = cells_from(sample, line, sample->first_column);
    if (matrix->shape.labelled)
        TRY(add_name(matrix, LEFT, take_cell(&cells), line));
    int32_t count = 0;
    for (span cell; ndfa_next_cell(&cells, &cell);) {
        double value = no_edge(job);
        if (cell.length > 0 && !ndfa_parse_number(cell, matrix->decimal_mark, &value))
            return FAIL_AT(job->context, sample->text, line.start,
                           "the matrix's cell '%.*s' is not a finite number (see --format)",
                           SHOWN(cell));
        count += count < matrix->shape.width || cell.length > 0;
        ndfa_count_marks(&matrix->marks, cell, line.start);
        TRY(ndfa_add_cell(job, row, count, value, &matrix->part));
    }
    if (count != matrix->shape.width)
        return FAIL_AT(job->context, sample->text, line.start,
                       "the matrix has %d columns, but this row has %d cells (see --format)",
                       matrix->shape.width, count);
    return NDFA_OK;
}

ndfa_status ndfa_read_rectangle(reading *job, const table *sample)
{
    const input *text = sample->text;
    SCOPED_BY(release_rectangle)
    rectangle matrix = {job, sample, find_shape(sample), .marks = {{0}, {0}}};
    const table_shape *shape = &matrix.shape;
    const char *cursor = sample->rows[shape->top + shape->headed].line.start;
    if (shape->width < 1)
        return FAIL_AT(job->context, text, cursor, "the matrix has no numbers (see --format)");
    TRY(ndfa_decimal_mark(job->context, &job->options, &matrix.decimal_mark));
    if (shape->headed)
        TRY(read_headings(&matrix));
    int32_t rows = 0;
    for (span line; ndfa_next_row(text, &cursor, &line);) {
        TRY(ndfa_progress(job->context, "reading",
                          (double)(cursor - text->start) / (double)(text->end - text->start)));
        TRY(read_row(&matrix, line, ++rows));
    }
    if (!matrix.decimal_mark)
        TRY(ndfa_check_marks(job->context, text, sample->delimiter, &matrix.marks));
    ndfa_note(job->context, "%s was read as a matrix of %d rows and %d columns (see --format)",
              text->name, rows, shape->width);
    const matrix_side sides[] = {
        [LEFT] = {rows, shape->labelled ? &matrix.names[LEFT].names : NULL},
        [RIGHT] = {shape->width, shape->headed ? &matrix.names[RIGHT].names : NULL},
    };
    return ndfa_absorb_rectangle(job, text, &matrix.part, sides);
}
