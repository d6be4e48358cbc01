/* Matrix Market (Boisvert, Pozo and Remington 1996), in coordinate and array form.
 *
 * Network Repository's copies often lose a % from the banner, put the size line in a comment, or
 * call a weighted matrix a pattern. CHOLMOD's reader is not used: it lets NaN and surplus lines
 * pass, and invents weights for symmetric patterns.
 */
#include "io/formats/declared.h"
#include "io/formats/square.h"
#include "io/stream/decimal.h"
#include "io/table/rows.h"
#include "io/table/writer.h"

typedef struct {
    bool is_array;
    bool is_pattern;
    bool is_symmetric;
    const char *size_line;
    int64_t rows;
    int64_t columns;
    bool is_two_mode;
    int64_t entries;
    const char *body; /* where the entries start */
} market_header;

static cell_reader banner_words(const input *text)
{
    const char *cursor = text->start + strspn(text->start, "% \t\r\n");
    const span line = cursor < text->end ? take_line(text, &cursor) : (span){cursor, 0};
    return cells_of(text, line, BLANKS);
}

bool ndfa_sniff_matrix_market(const input *text)
{
    cell_reader words = banner_words(text);
    return memchr(text->start, '%', (size_t)(words.next - text->start)) &&
           is_word(take_cell(&words), "MatrixMarket");
}

static ndfa_status read_banner(ndfa_context *context, const input *text, market_header *header)
{
    cell_reader words = banner_words(text);
    if (!ndfa_sniff_matrix_market(text))
        return NDFA_OK;
    for (span word; ndfa_next_cell(&words, &word);) {
        header->is_array |= is_word(word, "array");
        header->is_pattern |= is_word(word, "pattern");
        header->is_symmetric |= is_word(word, "symmetric");
        if (is_word(word, "complex") || is_word(word, "hermitian") || is_word(word, "vector") ||
            is_word(word, "skew-symmetric"))
            return FAIL_AT(context, text, word.start, CODE_UNSUPPORTED_FORMAT,
                           "a %.*s matrix is not a graph with real, undirected weights",
                           SHOWN(word));
    }
    return NDFA_OK;
}

/* Whether the line consists of exactly `wanted` whole numbers, which go into `counts`. */
static bool parse_counts(const input *text, span line, int64_t *counts, int wanted)
{
    cell_reader words = cells_of(text, line, BLANKS);
    for (int i = 0; i < wanted; i++)
        if (!ndfa_parse_count(take_cell(&words), counts + i))
            return false;
    return take_cell(&words).length == 0;
}

/* Whether there are entries from `cursor` on, and all lie within a matrix of this size. */
static bool holds_entries(const input *text, const char *cursor, const int64_t size[2])
{
    int64_t rows = 0;
    for (span line; ndfa_next_row(text, &cursor, &line); rows++) {
        cell_reader words = cells_of(text, line, BLANKS);
        int64_t place;
        for (int side = 0; side < 2; side++)
            if (ndfa_parse_count(take_cell(&words), &place) && place > size[side])
                return false;
    }
    return rows > 0;
}

/* For a file in which both a comment (`commented`) and the first other line (`counts`) could be the
 * size line: returns whether that line is an entry, so that the comment is the size. The reading
 * that matches the number of entries wins. If both or neither do, the line is an entry unless it
 * describes a square as large as the comment's. */
static bool is_first_entry(ndfa_context *context, const input *text, const market_header *header,
                           const int64_t counts[3], const int64_t commented[3])
{
    if (counts[0] > commented[0] || counts[1] > commented[1] ||
        memcmp(counts, commented, 3 * sizeof *counts) == 0)
        return false;
    const char *cursor = header->body;
    span next;
    if (ndfa_next_row(text, &cursor, &next) && ndfa_measure_row(text, next, BLANKS).width == 2)
        return false;
    const int64_t later = ndfa_count_rows(text, header->body, MAX(counts[2], commented[2]));
    /* In a file that was cut short, the first entry's weight may equal the number of later entries
     * by chance. Those entries would then hardly all lie within its row and column as well. */
    const bool line_fits = counts[2] == later && holds_entries(text, header->body, counts);
    if (line_fits != (commented[2] == later + 1))
        return !line_fits;
    const bool is_entry = counts[0] != counts[1] || counts[0] < commented[0];
    if (line_fits && is_entry)
        ndfa_warn(
            context, CODE_AMBIGUOUS_FORMAT,
            "%s{file}: line %" PRId64
            "{line} was read as an entry, and the comment above it as the size; if the line is the "
            "size, remove the comment",
            text->name, ndfa_line_number(text, header->size_line));
    return is_entry;
}

static ndfa_status read_size(ndfa_context *context, const input *text, market_header *header)
{
    int64_t counts[3] = {0};
    int64_t commented[3] = {0};
    const char *comment = NULL;
    span line = {text->start, 0};
    for (header->body = text->start; header->body < text->end && ndfa_is_empty_row(line);) {
        line = take_line(text, &header->body);
        if (!comment && *line.start == '%' &&
            parse_counts(text, (span){line.start + 1, line.length - 1}, commented, 3))
            comment = line.start;
    }
    header->size_line = line.start;
    const bool stated = parse_counts(text, line, counts, header->is_array ? 2 : 3);
    if (comment && !header->is_array &&
        (!stated || is_first_entry(context, text, header, counts, commented))) {
        memcpy(counts, commented, sizeof counts);
        header->size_line = comment;
        header->body = line.start;
    } else if (!stated) {
        return FAIL_AT(context, text, line.start, CODE_MALFORMED,
                       "the size line, of rows, columns and entries, is missing; see --format");
    }
    header->rows = counts[0];
    header->columns = counts[1];
    header->entries = counts[2];
    return NDFA_OK;
}

static ndfa_status check_size(const read_task *task, const input *text, market_header *header)
{
    header->is_two_mode = task->options.bipartite || header->rows != header->columns;
    if (MIN(header->rows, header->columns) == 0)
        return FAIL_AT(task->context, text, header->size_line, CODE_EMPTY,
                       "the matrix is empty (see --format)");
    if (header->is_two_mode && header->is_symmetric)
        return FAIL_AT(task->context, text, header->size_line, CODE_MALFORMED,
                       "the matrix is %" PRId64 " by %" PRId64 " and called symmetric, so it must "
                       "be square, and cannot be read with --bipartite",
                       header->rows, header->columns);
    /* Without a banner, an edge list's first row would pass for the size of a rectangle. */
    if (header->is_two_mode && !task->options.bipartite && !ndfa_sniff_matrix_market(text))
        return FAIL_AT(task->context, text, header->size_line, CODE_MALFORMED,
                       "the matrix has no banner and is not square; see --format and --bipartite");
    TRY(ndfa_check_promise(task->context, text, header->size_line,
                           MAX(header->rows, header->columns)));
    return ndfa_check_promise(task->context, text, header->size_line,
                              header->rows + (header->is_two_mode ? header->columns : 0));
}

static ndfa_status wrong_count(const read_task *task, const input *text,
                               const market_header *header, int64_t found)
{
    return FAIL_AT(task->context, text, header->size_line, CODE_WRONG_COUNT,
                   "%" PRId64 " entries are promised, but the file has %" PRId64, header->entries,
                   found);
}

/* Checks that each entry lies within a rectangular matrix. ndfa_read_rows has checked the ids
 * against the longer side only. */
static ndfa_status check_shorter_side(const read_task *task, const input *text,
                                      const market_header *header, const graph_builder *part)
{
    for (int64_t row = 0; header->rows != header->columns && row < part->count; row++)
        if (part->sources[row] > header->rows || part->targets[row] > header->columns)
            return FAIL_AT(task->context, text, header->size_line, CODE_BAD_NODE,
                           "the matrix is %" PRId64 " by %" PRId64 ", but has the entry (%d, %d)",
                           header->rows, header->columns, part->sources[row], part->targets[row]);
    return NDFA_OK;
}

static ndfa_status read_coordinates(const read_task *task, const input *text,
                                    const market_header *header, graph_builder *part)
{
    const char *cursor = header->body;
    span first;
    const bool weighted =
        ndfa_next_row(text, &cursor, &first) && ndfa_measure_row(text, first, BLANKS).width > 2;
    const table_body body = {
        .start = header->body,
        .layout = {BLANKS, '.', 0, 1, weighted && !task->options.unweighted ? 2 : NO_COLUMN,
                   2 + weighted, .largest_id = (int32_t)MAX(header->rows, header->columns)},
    };
    int64_t entries;
    TRY(ndfa_read_rows(task->context, text, &body, part, &entries));
    TRY(check_shorter_side(task, text, header, part));
    if (weighted && header->is_pattern)
        ndfa_note(task->context, CODE_WEIGHT_COLUMN,
                  "%s{file} calls itself a pattern but has a third column, which is taken as the "
                  "weight (see --unweighted)",
                  text->name);
    if (entries != header->entries)
        return wrong_count(task, text, header, entries);
    return header->is_two_mode || header->is_symmetric ? NDFA_OK
                                                       : ndfa_average_mirrors(task, text, part);
}

static const double *transposed(double *cells, int64_t size)
{
    for (int64_t row = 0; row < size; row++)
        for (int64_t column = 0; column < row; column++)
            SWAP(cells[row * size + column], cells[column * size + row]);
    return cells;
}

/* Values come column by column. A symmetric matrix gives each column from the diagonal down. */
static ndfa_status read_array(const read_task *task, const input *text, market_header *header,
                              graph_builder *part)
{
    const int64_t rows = header->rows;
    SCOPED_BY(release_buffer) buffer values = {0};
    const char *cursor = header->body;
    for (span line; ndfa_next_row(text, &cursor, &line);) {
        cell_reader words = cells_of(text, line, BLANKS);
        double value;
        for (span word; ndfa_next_cell(&words, &word);) {
            if (span_holds(word, ',') || !ndfa_parse_number(word, '.', &value))
                return FAIL_AT(task->context, text, line.start, CODE_BAD_NUMBER,
                               "'%.*s' is not a finite number", SHOWN(word));
            TRY(append_bytes(task->context, &values, &value, sizeof value));
        }
    }
    header->entries = header->is_symmetric ? rows * (rows + 1) / 2 : rows * header->columns;
    if (header->entries != (int64_t)(values.length / sizeof(double)))
        return wrong_count(task, text, header, (int64_t)(values.length / sizeof(double)));
    double *next = (double *)values.bytes;
    if (!header->is_symmetric && !header->is_two_mode)
        return ndfa_add_square(task, task->options.directed ? transposed(next, rows) : next,
                               (int32_t)rows, 1, part);
    for (int32_t column = 1; column <= header->columns; column++)
        for (int32_t row = header->is_symmetric ? column : 1; row <= rows; row++)
            TRY(ndfa_add_cell(task, row, column, *next++, part));
    return NDFA_OK;
}

ndfa_status ndfa_read_matrix_market(read_task *task, input *text)
{
    market_header header = {0};
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    TRY(read_banner(task->context, text, &header));
    TRY(read_size(task->context, text, &header));
    TRY(check_size(task, text, &header));
    TRY(header.is_array ? read_array(task, text, &header, &part)
                        : read_coordinates(task, text, &header, &part));
    TRY(ndfa_state_direction(task, 0, header.is_symmetric ? UNDIRECTED : DIRECTION_UNSTATED));
    const matrix_side sides[] = {{(int32_t)header.rows, NULL}, {(int32_t)header.columns, NULL}};
    return header.is_two_mode ? ndfa_absorb_rectangle(task, text, &part, sides)
                              : ndfa_absorb_numbered(task, &part, (int32_t)header.rows);
}

/* A symmetric matrix is written as its lower triangle. */
static void put_row(page *out, const void *shared, int64_t row)
{
    const ndfa_graph *graph = shared;
    const csr_matrix *matrix = &graph->matrix;
    const int64_t last = graph->summary.directed ? matrix->nodes : row;
    for (int64_t e = matrix->offsets[row];
         e < matrix->offsets[row + 1] && matrix->columns[e] <= last; e++) {
        ndfa_put_integer(out, (int32_t)row + 1);
        put_byte(out, ' ');
        ndfa_put_integer(out, matrix->columns[e] + 1);
        if (matrix->weights) {
            put_byte(out, ' ');
            ndfa_put_number(out, matrix->weights[e]);
        }
        put_byte(out, '\n');
    }
}

static void put_node_comment(page *out, const void *shared, int64_t node)
{
    put_text(out, "% node ");
    ndfa_put_integer(out, (int32_t)node + 1);
    put_text(out, " is \"");
    ndfa_put_name(out, name_at(shared, (int32_t)node), DOT_NAME);
    put_text(out, "\"\n");
}

/* Whether the nodes are named 1, 2, 3, ... in order. */
static bool counts_from_one(const name_list *names)
{
    for (int32_t node = 0; node < names->count; node++) {
        char digits[MAX_DIGITS];
        const char *end = ndfa_write_decimal(digits, (uint32_t)node + 1);
        if (!same_text(name_at(names, node), span_between(digits, end)))
            return false;
    }
    return true;
}

ndfa_status ndfa_write_matrix_market(const write_task *task)
{
    const ndfa_graph *graph = task->graph;
    const int32_t nodes = graph->summary.nodes;
    FILE *stream = ndfa_output_stream(task->output);
    fprintf(stream, "%%%%MatrixMarket matrix coordinate %s %s\n",
            graph->matrix.weights ? "real" : "pattern",
            graph->summary.directed ? "general" : "symmetric");
    if (!counts_from_one(&graph->names)) {
        ndfa_note(task->context, CODE_NODE_NAMES,
                  "Matrix Market numbers the nodes from 1; comments give their names");
        TRY(ndfa_write_items(task->context, task->output, put_node_comment, &graph->names, nodes,
                             nodes));
    }
    fprintf(stream, "%d %d %" PRId64 "\n", nodes, nodes,
            (graph->summary.directed ? graph->summary.arcs : graph->summary.edges) +
                graph->summary.loops);
    return ndfa_write_items(task->context, task->output, put_row, graph, nodes,
                            graph->summary.edges);
}
