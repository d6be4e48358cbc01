/* Reads and writes tables of plain numbers: a model's P and θ are read, and embeddings are
 * written. */
#include "io/formats/numpy_array.h"
#include "io/stream/decimal.h"
#include "io/table/row.h"
#include "io/table/writer.h"

/* Reads exactly rows × columns numbers. A line may hold several whole rows. */
static ndfa_status read_cells(ndfa_context *context, const table *sample, int32_t rows,
                              int32_t columns, double *values)
{
    const input *text = sample->text;
    const int64_t wanted = (int64_t)rows * columns;
    int64_t count = 0;
    mark_census marks = {0};
    const char *cursor = text->start;
    for (span line; ndfa_next_row(text, &cursor, &line);) {
        cell_reader cells = cells_of(text, line, sample->delimiter);
        for (span cell; ndfa_next_cell(&cells, &cell); count += cell.length > 0) {
            double value;
            if (cell.length > 0 &&
                !ndfa_parse_number(cell, 0, count < wanted ? values + count : &value))
                return FAIL_AT(context, text, line.start, CODE_BAD_NUMBER,
                               "'%.*s' is not a finite number", SHOWN(cell));
            ndfa_count_marks(&marks, cell, line.start);
        }
        if (count % columns != 0)
            return FAIL_AT(context, text, line.start, CODE_MALFORMED, "a row must have %d numbers",
                           columns);
    }
    if (count != wanted)
        return FAIL(context, NDFA_BAD_INPUT, CODE_MALFORMED,
                    "%s{file} has %" PRId64 " numbers, but %d rows of %d are needed", text->name,
                    count, rows, columns);
    return ndfa_check_marks(context, text, sample->delimiter, &marks);
}

ndfa_status ndfa_numbers_read(ndfa_context *context, const char *path, int32_t rows,
                              int32_t columns, double *values)
{
    REQUIRE(context, path && rows > 0 && columns > 0 && values);
    SCOPED_BY(ndfa_input_release) input text = {0};
    table sample;
    TRY(ndfa_input_load(context, path, &text));
    TRY(ndfa_decode_text(context, NULL, &text));
    TRY(ndfa_table_sample(context, &text, NULL, NULL, &sample));
    return read_cells(context, &sample, rows, columns, values);
}

static ndfa_status write_npy(ndfa_context *context, ndfa_output *output, const double *rows,
                             int32_t count, int32_t width)
{
    char header[NUMPY_HEADER_BYTES];
    char shape[2 * MAX_DIGITS + 8];
    snprintf(shape, sizeof shape, "%d, %d", count, width);
    ndfa_array_write_header(header, "<f8", shape);
    TRY(ndfa_output_write(context, output, header, sizeof header));
    return ndfa_output_write(context, output, rows, (size_t)count * (size_t)width * sizeof *rows);
}

typedef struct {
    const name_list *names;
    const double *rows;
    int32_t width;
    bool csv;
} named_rows;

static void put_row(page *out, const void *shared, int64_t node)
{
    const named_rows *all = shared;
    ndfa_put_name(out, name_at(all->names, (int32_t)node), all->csv ? CSV_NAME : TSV_NAME);
    for (int32_t c = 0; c < all->width; c++) {
        put_byte(out, all->csv ? ',' : '\t');
        ndfa_put_number(out, all->rows[node * all->width + c]);
    }
    put_byte(out, '\n');
}

ndfa_status ndfa_rows_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                            const double *rows, int32_t width)
{
    REQUIRE(context, output && graph && rows && width > 0);
    const int32_t nodes = graph->summary.nodes;
    if (ends_with(span_of(ndfa_output_path(output)), ".npy"))
        return write_npy(context, output, rows, nodes, width);
    const named_rows all = {&graph->names, rows, width, writes_csv(output)};
    FILE *stream = ndfa_output_stream(output);
    fputs("node", stream);
    for (int32_t c = 1; c <= width; c++)
        fprintf(stream, "%cx%d", all.csv ? ',' : '\t', c);
    fputc('\n', stream);
    return ndfa_write_items(context, output, put_row, &all, nodes, (int64_t)nodes * width);
}
