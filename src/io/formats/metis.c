/* METIS graphs (Karypis and Kumar 1998): "nodes edges [fmt [ncon]]", and then a line of neighbours
 * for each node, which is blank if it has none.
 *
 * The digits of fmt say whether a line starts with a size, whether ncon node weights follow, and
 * whether each neighbour has an edge weight. */
#include "io/formats/declared.h"
#include "io/stream/decimal.h"

typedef struct {
    int64_t nodes;
    int64_t edges;
    int64_t skipped; /* how many sizes and node weights start each line */
    bool weighted;
    span line;
    const char *body;
} metis_header;

static bool parse_header(const input *text, metis_header *header)
{
    header->body = text->start;
    header->line = (span){text->start, 0};
    if (!ndfa_next_row(text, &header->body, &header->line))
        return false;
    int64_t fields[4] = {0, 0, 0, 1};
    cell_reader words = cells_of(text, header->line, BLANKS);
    size_t count = 0;
    for (span word; ndfa_next_cell(&words, &word); count++)
        if (count == COUNT_OF(fields) || !ndfa_parse_count(word, fields + count))
            return false;
    const int64_t fmt = fields[2];
    header->nodes = fields[0];
    header->edges = fields[1];
    header->weighted = fmt % 10 != 0;
    header->skipped = fmt / 100 + fmt / 10 % 10 * MAX(MIN(fields[3], INT32_MAX), 1);
    return count >= 2 && header->nodes > 0 && fmt % 10 <= 1 && fmt / 10 % 10 <= 1 && fmt / 100 <= 1;
}

static bool next_node_line(const input *text, const char **cursor, span *line)
{
    while (*cursor < text->end) {
        *line = take_line(text, cursor);
        if (!ndfa_is_comment(*line))
            return true;
    }
    return false;
}

/* A METIS file has lines of differing widths, and as many numbers as its header implies. An edge
 * list has rows of one width, so the scan gives up if the first SAMPLE_ROWS lines all do. */
bool ndfa_sniff_metis(const input *text)
{
    metis_header header;
    if (!parse_header(text, &header))
        return false;
    const int32_t header_width = ndfa_measure_row(text, header.line, BLANKS).width;
    int64_t lines = 0;
    int64_t words = 0;
    bool ragged = false;
    const char *cursor = header.body;
    for (span line; next_node_line(text, &cursor, &line) && (ragged || lines < SAMPLE_ROWS);
         lines++) {
        const int32_t width = ndfa_measure_row(text, line, BLANKS).width;
        if (lines >= header.nodes && width > 0)
            return false;
        ragged |= width > 0 && width != header_width;
        words += width;
    }
    return ragged && lines >= header.nodes &&
           words == header.nodes * header.skipped + 2 * header.edges * (1 + header.weighted);
}

typedef struct {
    const read_task *task;
    const input *text;
    metis_header header;
    graph_builder *part;
    int64_t entries;
    int64_t loops;
    uint64_t imbalance; /* the sum of mirror_hash: 0 if each edge is listed from both ends */
} metis_reader;

static ndfa_status add_entry(metis_reader *reader, int32_t node, int32_t other, double weight)
{
    reader->imbalance += mirror_hash(node, other, weight);
    reader->entries++;
    reader->loops += node == other;
    const bool weighted = reader->header.weighted && !reader->task->options.unweighted;
    return node > other ? NDFA_OK
                        : ndfa_builder_add(reader->task->context, reader->part, node, other,
                                           weighted ? &weight : NULL);
}

static ndfa_status read_neighbours(metis_reader *reader, int32_t node, span line)
{
    ndfa_context *context = reader->task->context;
    cell_reader words = cells_of(reader->text, line, BLANKS);
    for (int64_t i = 0; i < reader->header.skipped; i++)
        if (!is_number(take_cell(&words)))
            return FAIL_AT(context, reader->text, line.start, CODE_MALFORMED,
                           "the line lacks the node's size or weights, which fmt promises");
    for (span word; ndfa_next_cell(&words, &word);) {
        int64_t other;
        double weight = 1;
        if (!ndfa_parse_count(word, &other) || other < 1 || other > reader->header.nodes)
            return FAIL_AT(context, reader->text, line.start, CODE_BAD_NODE,
                           "the neighbour '%.*s' is not a number from 1 to %" PRId64
                           " (see --format)",
                           SHOWN(word), reader->header.nodes);
        if (reader->header.weighted && !ndfa_parse_number(take_cell(&words), '.', &weight))
            return FAIL_AT(context, reader->text, line.start, CODE_BAD_NUMBER,
                           "the neighbour %" PRId64 " has no finite weight", other);
        TRY(add_entry(reader, node, (int32_t)other, weight));
    }
    return NDFA_OK;
}

static ndfa_status check_totals(const metis_reader *reader, int64_t lines)
{
    const metis_header *header = &reader->header;
    const int64_t edges = (reader->entries - reader->loops) / 2;
    const bool counted = header->edges >= edges && header->edges <= edges + reader->loops;
    /* Too few lines are no error while the edges tally, since editors drop the blank lines of
     * isolated nodes at the end. */
    if (!counted || reader->imbalance != 0)
        return FAIL_AT(reader->task->context, reader->text, header->line.start, CODE_WRONG_COUNT,
                       "%" PRId64 " nodes and %" PRId64
                       " edges are promised, but there are %" PRId64 " lines with %" PRId64
                       " neighbours%s (see --format)",
                       header->nodes, header->edges, lines, reader->entries,
                       reader->imbalance ? ", and not every edge is listed from both ends" : "");
    return NDFA_OK;
}

ndfa_status ndfa_read_metis(read_task *task, input *text)
{
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    metis_reader reader = {task, text, .part = &part};
    if (!parse_header(text, &reader.header))
        return FAIL_AT(task->context, text, reader.header.line.start, CODE_MALFORMED,
                       "a METIS file starts with 'nodes edges [fmt [ncon]]'; see --format");
    if (reader.header.nodes > MIN(text->end - text->start, MAX_NODES))
        return FAIL_AT(task->context, text, reader.header.line.start, CODE_WRONG_COUNT,
                       "%" PRId64
                       " nodes are promised, but the file is too short to have a line for each",
                       reader.header.nodes);
    const char *cursor = reader.header.body;
    int32_t node = 0;
    for (span line; next_node_line(text, &cursor, &line);) {
        if (node < reader.header.nodes)
            TRY(read_neighbours(&reader, ++node, line));
        else if (ndfa_trim(line).length > 0)
            return FAIL_AT(task->context, text, line.start, CODE_WRONG_COUNT,
                           "there are more lines than the %d nodes promised (see --format)", node);
    }
    TRY(check_totals(&reader, node));
    TRY(ndfa_state_direction(task, 0, UNDIRECTED));
    return ndfa_absorb_numbered(task, &part, (int32_t)reader.header.nodes);
}
