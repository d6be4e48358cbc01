/* Pajek networks (Batagelj and Mrvar 1998): "*Vertices n", optional lines that name the nodes, and
 * then sections of *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix. "*Vertices n m" declares a
 * two-mode graph, in which the first m nodes are one side. */
#include "io/formats/declared.h"
#include "io/formats/entities.h"
#include "io/formats/square.h"
#include "io/stream/decimal.h"

typedef struct pajek_reader pajek_reader;
typedef ndfa_status (*line_reader)(pajek_reader *reader, cell_reader words);

struct pajek_reader {
    read_task *task;
    const input *text;
    span line;
    line_reader section; /* reads each line of the current section */
    int32_t nodes;
    int32_t left_nodes; /* 0 if there is one mode */
    int32_t first_id;   /* 1, or 0 if the list of vertices starts there */
    int32_t listed;     /* the lines read under *Vertices */
    span *names;        /* with --names */
    buffer cells;       /* of a *Matrix */
    graph_builder part;
};

#define FAIL_IN_LINE(reader, ...) \
    FAIL_AT((reader)->task->context, (reader)->text, (reader)->line.start, __VA_ARGS__)

static void release_reader(pajek_reader *reader)
{
    ndfa_free(reader->names);
    release_buffer(&reader->cells);
    ndfa_builder_release(&reader->part);
}

bool ndfa_sniff_pajek(const input *text)
{
    const char *cursor = text->start;
    span line;
    if (!ndfa_next_row(text, &cursor, &line))
        return false;
    cell_reader words = cells_of(text, line, BLANKS);
    const span word = take_cell(&words);
    return is_word(word, "*vertices") || is_word(word, "*network");
}

/* Gives the node's index, from 0. */
static ndfa_status parse_node(const pajek_reader *reader, span word, int32_t *node)
{
    int64_t id;
    if (!ndfa_parse_count(word, &id) || id < reader->first_id ||
        id >= reader->first_id + reader->nodes)
        return FAIL_IN_LINE(reader, CODE_BAD_NODE, "the node '%.*s' is not a number from %d to %d",
                            SHOWN(word), reader->first_id, reader->first_id + reader->nodes - 1);
    *node = (int32_t)id - reader->first_id;
    return NDFA_OK;
}

static ndfa_status read_vertex(pajek_reader *reader, cell_reader words)
{
    const span id = take_cell(&words);
    if (reader->listed++ == 0 && is_word(id, "0"))
        reader->first_id = 0;
    int32_t node;
    TRY(parse_node(reader, id, &node));
    if (reader->names)
        reader->names[node] = take_cell(&words);
    return NDFA_OK;
}

/* After the nodes may come a weight, and then drawing options, which start with a letter. */
static ndfa_status read_edge(pajek_reader *reader, cell_reader words)
{
    span word = take_cell(&words);
    if (ends_with(word, ":")) /* the number of a relation */
        word = take_cell(&words);
    int32_t ends[2];
    TRY(parse_node(reader, word, ends));
    TRY(parse_node(reader, take_cell(&words), ends + 1));
    word = take_cell(&words);
    const bool is_option = word.length > 0 && take_cell(&words).length > 0 &&
                           is_letter(*word.start) && !is_word(word, "nan") && !is_word(word, "inf");
    const bool weighted =
        word.length > 0 && !is_option && *word.start != '[' && !reader->task->options.unweighted;
    double weight;
    if (weighted && (span_holds(word, ',') || !ndfa_parse_number(word, '.', &weight)))
        return FAIL_IN_LINE(reader, CODE_BAD_NUMBER, "the weight '%.*s' is not a finite number",
                            SHOWN(word));
    return ndfa_builder_add(reader->task->context, &reader->part, ends[0], ends[1],
                            weighted ? &weight : NULL);
}

static ndfa_status read_list(pajek_reader *reader, cell_reader words)
{
    int32_t ends[2];
    TRY(parse_node(reader, take_cell(&words), ends));
    for (span word; ndfa_next_cell(&words, &word);) {
        TRY(parse_node(reader, word, ends + 1));
        TRY(ndfa_builder_add(reader->task->context, &reader->part, ends[0], ends[1], NULL));
    }
    return NDFA_OK;
}

static ndfa_status read_matrix_row(pajek_reader *reader, cell_reader words)
{
    for (span word; ndfa_next_cell(&words, &word);) {
        double cell;
        if (span_holds(word, ',') || !ndfa_parse_number(word, '.', &cell))
            return FAIL_IN_LINE(reader, CODE_BAD_NUMBER, "the cell '%.*s' is not a finite number",
                                SHOWN(word));
        TRY(append_bytes(reader->task->context, &reader->cells, &cell, sizeof cell));
    }
    return NDFA_OK;
}

static ndfa_status pass_over(pajek_reader *reader, cell_reader words)
{
    (void)reader, (void)words;
    return NDFA_OK;
}

/* If the section that ends is a *Matrix, turns its cells into edges. A two-mode matrix may have
 * just a row for each left node and a column for each right one. */
static ndfa_status end_section(pajek_reader *reader)
{
    if (reader->section != read_matrix_row)
        return NDFA_OK;
    const double *values = (const double *)reader->cells.bytes;
    const size_t cells = reader->cells.length / sizeof(double);
    const bool is_square =
        reader->left_nodes == 0 || cells == (size_t)reader->nodes * (size_t)reader->nodes;
    const int32_t rows = is_square ? reader->nodes : reader->left_nodes;
    const int32_t columns = is_square ? reader->nodes : reader->nodes - rows;
    if (cells != (size_t)rows * (size_t)columns)
        return FAIL_IN_LINE(reader, CODE_MALFORMED,
                            "the *Matrix that ends here has %zu cells, and not %d by %d", cells,
                            rows, columns);
    reader->cells.length = 0;
    if (is_square)
        return ndfa_add_square(reader->task, values, reader->nodes, 0, &reader->part);
    for (int32_t row = 0; row < rows; row++)
        for (int32_t column = rows; column < reader->nodes; column++)
            TRY(ndfa_add_cell(reader->task, row, column, *values++, &reader->part));
    return NDFA_OK;
}

static ndfa_status begin_vertices(pajek_reader *reader, cell_reader words)
{
    int64_t nodes;
    int64_t left_nodes;
    if (reader->nodes > 0)
        return FAIL_IN_LINE(reader, CODE_UNSUPPORTED_FORMAT,
                            "a second network begins here; put each in a file of its own");
    if (!ndfa_parse_count(take_cell(&words), &nodes) || nodes == 0)
        return FAIL_IN_LINE(reader, CODE_MALFORMED, "*Vertices needs the number of nodes");
    TRY(ndfa_check_promise(reader->task->context, reader->text, reader->line.start, nodes));
    reader->nodes = (int32_t)nodes;
    if (ndfa_parse_count(take_cell(&words), &left_nodes) && left_nodes < nodes)
        reader->left_nodes = (int32_t)left_nodes;
    reader->section = read_vertex;
    if (reader->task->options.names)
        reader->names = NEW_ZEROED(reader->task->context, nodes, span);
    return reader->names || !reader->task->options.names ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

static ndfa_status begin_section(pajek_reader *reader, cell_reader words)
{
    static const struct {
        const char *name;
        line_reader read;
        edge_direction direction;
    } sections[] = {
        {"*edges", read_edge, UNDIRECTED},     {"*arcs", read_edge, DIRECTED},
        {"*edgeslist", read_list, UNDIRECTED}, {"*arcslist", read_list, DIRECTED},
        {"*matrix", .read = read_matrix_row},  {"*partition", .read = pass_over},
        {"*vector", .read = pass_over},        {"*cluster", .read = pass_over},
        {"*permutation", .read = pass_over},
    };
    const span name = take_cell(&words);
    TRY(end_section(reader));
    if (is_word(name, "*vertices"))
        return reader->section == pass_over ? NDFA_OK : begin_vertices(reader, words);
    reader->section = NULL;
    for (size_t i = 0; i < COUNT_OF(sections) && reader->nodes > 0; i++)
        if (is_word(name, sections[i].name)) {
            reader->section = sections[i].read;
            TRY(ndfa_state_direction(reader->task, reader->part.count, sections[i].direction));
        }
    if (!reader->section && !is_word(name, "*network"))
        return FAIL_IN_LINE(reader, CODE_MALFORMED,
                            "the section '%.*s' is unknown, or comes before *Vertices",
                            SHOWN(name));
    return NDFA_OK;
}

static ndfa_status name_nodes(const pajek_reader *reader, dictionary *names)
{
    SCOPED_BY(release_buffer) buffer decoded = {0};
    for (int32_t node = 0; node < reader->nodes; node++) {
        char digits[MAX_DIGITS];
        span name =
            span_between(digits, ndfa_write_decimal(digits, (uint32_t)(reader->first_id + node)));
        if (reader->names && reader->names[node].length > 0)
            name = reader->names[node];
        TRY(ndfa_decode_entities(reader->task->context, false, &name, &decoded));
        int32_t number = NO_NODE;
        if (name.length <= MAX_NAME_BYTES)
            TRY(ndfa_dictionary_add(reader->task->context, names, &name, 1, &number));
        if (number != node)
            return FAIL(reader->task->context, NDFA_BAD_INPUT, CODE_REPEATED_NODE,
                        "%s{file}: the name '%.*s' of node %d is too long or not its own; leave "
                        "out --names to go by the numbers",
                        reader->text->name, SHOWN(name), reader->first_id + node);
    }
    return NDFA_OK;
}

ndfa_status ndfa_read_pajek(read_task *task, input *text)
{
    SCOPED_BY(release_reader) pajek_reader reader = {task, text, {text->start, 0}, .first_id = 1};
    for (const char *cursor = text->start; ndfa_next_row(text, &cursor, &reader.line);) {
        const cell_reader words = cells_of(text, reader.line, BLANKS);
        if (*ndfa_trim(reader.line).start == '*')
            TRY(begin_section(&reader, words));
        else if (reader.section)
            TRY(reader.section(&reader, words));
        else
            return FAIL_IN_LINE(&reader, CODE_MALFORMED,
                                "a Pajek network starts with *Vertices; see --format");
    }
    TRY(end_section(&reader));
    SCOPED_BY(ndfa_dictionary_release) dictionary names = {0};
    TRY(name_nodes(&reader, &names));
    const name_list left = {reader.left_nodes, names.names.starts, names.names.text};
    TRY(ndfa_dictionary_add_list(task->context, &task->left_names, &left, NULL));
    return ndfa_builder_absorb(task->context, &task->builder, &reader.part, &names.names);
}
