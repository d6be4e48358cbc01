/* An edge list on its side, as numpy.savetxt writes PyTorch Geometric's edge_index: a row of
 * sources, a row of targets, and perhaps a row of weights. Ids are whole numbers. */
#include "io/formats/formats.h"
#include "io/stream/decimal.h"
#include "io/table/comments.h"

#include <math.h>

enum {
    /* An ordinary edge list may well have this many columns of small whole numbers. */
    WIDEST_USUAL = 4,
    /* It seldom has this many columns of whole numbers of any size. */
    NARROWEST_UNUSUAL = 8,
    /* Two rows of a matrix of counts agree in many columns, which as edges would be loops. One loop
     * in this many columns therefore rules out a list of edges. */
    COLUMNS_PER_LOOP = 4,
    /* Ids count as small up to the number of the edges' ends. But two rows of three are usually two
     * weighted edges, so there only ids up to this raise a doubt. */
    SMALL_IN_THREE_COLUMNS = 3,
};

/* savetxt writes 3 as 3.000000000000000000e+00 unless it is told otherwise. */
static bool parse_id(span cell, int64_t *id)
{
    double value;
    if (ndfa_parse_count(cell, id))
        return true;
    if (!ndfa_parse_number(cell, '.', &value) || value < 0 || value > 0x1p53 ||
        value != floor(value))
        return false;
    *id = (int64_t)value;
    return true;
}

typedef struct {
    int64_t least;
    int64_t largest;
    int64_t loops;       /* columns whose two ids are equal */
    int64_t last[2];     /* the ids in the last column */
    bool counts_columns; /* the first row is 0, 1, 2, ... */
} id_census;

/* Summarises the first two rows as sources and targets. Returns whether they hold only ids. */
static bool take_id_census(const table *sample, id_census *ids)
{
    cell_reader rows[2] = {cells_of(sample->text, sample->rows[0].line, sample->delimiter),
                           cells_of(sample->text, sample->rows[1].line, sample->delimiter)};
    *ids = (id_census){.least = INT64_MAX, .counts_columns = true};
    for (int32_t column = 0; column < sample->rows[0].width; column++) {
        for (int end = 0; end < 2; end++) {
            if (!parse_id(take_cell(rows + end), ids->last + end))
                return false;
            ids->least = MIN(ids->least, ids->last[end]);
            ids->largest = MAX(ids->largest, ids->last[end]);
        }
        ids->counts_columns &= ids->last[0] == column;
        ids->loops += ids->last[0] == ids->last[1];
    }
    return true;
}

static bool starts_with_fraction(const table *sample, int32_t row)
{
    for (int32_t column = 0; column < 2; column++) {
        double value;
        if (ndfa_parse_number(cell_at(sample, row, column), '.', &value) && value != floor(value))
            return true;
    }
    return false;
}

ndfa_status ndfa_sniff_transposed(ndfa_context *context, const table *sample, bool *is_transposed)
{
    *is_transposed = false;
    const int32_t width = sample->count > 0 ? sample->rows[0].width : 0;
    const bool has_weights = sample->count == 3 && starts_with_fraction(sample, 2);
    const bool has_shape = width > 2 && (sample->count == 2 || has_weights ||
                                         (sample->count == 3 && width >= NARROWEST_UNUSUAL));
    id_census ids;
    if (!has_shape || sample->rows[1].width != width || !take_id_census(sample, &ids) ||
        COLUMNS_PER_LOOP * ids.loops >= width || ids.largest < 2)
        return NDFA_OK;
    const bool are_small = ids.largest <= (width == 3 ? SMALL_IN_THREE_COLUMNS : 2 * width);
    if (sample->count == 3 && !has_weights && ids.counts_columns)
        return FAIL_AT(context, sample->text, sample->rows[0].line.start, CODE_AMBIGUOUS_FORMAT,
                       "the first row may number the columns or hold the sources; pass "
                       "--format=transposed, with --header in the first case");
    *is_transposed =
        has_weights || width >= NARROWEST_UNUSUAL || (width > WIDEST_USUAL && are_small);
    if (*is_transposed || !are_small || (width == 3 && ids.least > 0))
        return NDFA_OK;
    const char *const advice = "the two rows may be two edges, or the sources and the targets of "
                               "an edge in each column; pass --format=edges or --format=transposed";
    /* Two weighted edges are the likelier reading of three columns, unless a weight would be 0. */
    if (width == 3 && MIN(ids.last[0], ids.last[1]) > 0) {
        ndfa_warn(context, CODE_AMBIGUOUS_FORMAT, "%s{file} was read as an edge list, but %s",
                  sample->text->name, advice);
        return NDFA_OK;
    }
    return FAIL_AT(context, sample->text, sample->rows[0].line.start, CODE_AMBIGUOUS_FORMAT, "%s",
                   advice);
}

static ndfa_status add_column(read_task *task, const table *sample, cell_reader *rows,
                              graph_builder *part)
{
    int32_t ends[2];
    for (int end = 0; end < 2; end++) {
        const span cell = take_cell(rows + end);
        int64_t id;
        char digits[NUMBER_BYTES];
        if (!parse_id(cell, &id))
            return FAIL_AT(task->context, sample->text, sample->rows[end].line.start, CODE_BAD_NODE,
                           "the id '%.*s' is not a whole number (see --format)", SHOWN(cell));
        const span name = {digits, (size_t)snprintf(digits, sizeof digits, "%" PRId64, id)};
        TRY(ndfa_dictionary_add(task->context, &part->known, &name, 1, ends + end));
    }
    const bool weighted = sample->count > 2 && !task->options.unweighted;
    const span cell = weighted ? take_cell(rows + 2) : span_of("1");
    double weight;
    if (!ndfa_parse_number(cell, '.', &weight))
        return FAIL_AT(task->context, sample->text, sample->rows[2].line.start, CODE_BAD_NUMBER,
                       "the weight '%.*s' is not a finite number", SHOWN(cell));
    return ndfa_builder_add(task->context, part, ends[0], ends[1], weighted ? &weight : NULL);
}

ndfa_status ndfa_read_transposed(read_task *task, input *text)
{
    table sample;
    cell_reader rows[3];
    TRY(ndfa_open_table(task->context, &task->options, text, NULL, &sample));
    if (task->options.header == NDFA_HEADER_PRESENT && sample.count > 0)
        memmove(sample.rows, sample.rows + 1, (size_t)--sample.count * sizeof *sample.rows);
    if (sample.count < 2 || sample.count > 3)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_MALFORMED,
                    "%s{file} must have a row of sources, one of targets, and at most one of "
                    "weights (see --format)",
                    text->name);
    for (int32_t row = 0; row < sample.count; row++) {
        rows[row] = cells_of(text, sample.rows[row].line, sample.delimiter);
        if (sample.rows[row].width != sample.rows[0].width)
            return FAIL_AT(task->context, text, sample.rows[row].line.start, CODE_MALFORMED,
                           "this row has %d cells, and the first has %d (see --format)",
                           sample.rows[row].width, sample.rows[0].width);
    }
    SCOPED_BY(ndfa_builder_release) graph_builder part = {.named = true};
    for (int32_t column = 0; column < sample.rows[0].width; column++)
        TRY(add_column(task, &sample, rows, &part));
    if (task->detects_format)
        ndfa_note(task->context, CODE_READ_AS,
                  "%s{file} was read with an edge in each column (see --format)", text->name);
    if (task->options.bipartite)
        return ndfa_absorb_two_columns(task, text, &part);
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    SWAP(names, part.known.names);
    return ndfa_builder_absorb(task->context, &task->builder, &part, &names);
}
