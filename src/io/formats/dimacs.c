/* The formats of the DIMACS challenges: comments that start with "c", then "p KIND nodes edges",
 * and a line "e from to [weight]" or "a from to weight" for each edge. Nodes are numbered from
 * 1. */
#include "io/formats/declared.h"
#include "io/formats/words.h"
#include "io/stream/decimal.h"

typedef struct {
    const char *name;
    const char *weight; /* what a line's third number is; NULL if the kind is not read */
} problem_kind;

static const problem_kind KINDS[] = {
    {"edge", "weight"}, {"edges", "weight"}, {"col", "weight"}, {"clq", "weight"},
    {"sp", "length"},   {"max", "capacity"}, {"min", NULL},     {"asn", NULL},
};

typedef struct {
    read_task *task;
    const input *text;
    const char *cursor;
    int64_t line;
    const problem_kind *kind;
    int64_t nodes;
    int64_t edges;
    graph_builder part;
    uint64_t imbalance; /* the sum of mirror_hash: 0 if each edge is listed from both ends */
} dimacs_reader;

#define FAIL_IN_LINE(reader, ...) \
    FAIL_ON_LINE((reader)->task->context, (reader)->text, (reader)->line, __VA_ARGS__)

static void release_reader(dimacs_reader *reader)
{
    ndfa_builder_release(&reader->part);
}

/* Gives the first word of the next line that is not a comment, and the rest of it. */
static bool next_line(dimacs_reader *reader, span *mark, span *rest)
{
    while (next_filled_line(reader->text, &reader->cursor, &reader->line, rest)) {
        const bool is_comment = ndfa_is_comment(*rest) || begins_with(*rest, span_of("c\u00A0"));
        *mark = take_word(rest, BLANKS);
        if (!is_comment && !is_word(*mark, "c"))
            return true;
    }
    return false;
}

static bool parse_problem(dimacs_reader *reader)
{
    span mark;
    span rest;
    if (!next_line(reader, &mark, &rest) || !is_word(mark, "p"))
        return false;
    const span name = take_word(&rest, BLANKS);
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (is_word(name, KINDS[i].name))
            reader->kind = KINDS + i;
    return reader->kind && ndfa_parse_count(take_word(&rest, BLANKS), &reader->nodes) &&
           ndfa_parse_count(take_word(&rest, BLANKS), &reader->edges) && rest.length == 0;
}

bool ndfa_sniff_dimacs(const input *text)
{
    dimacs_reader reader = {.text = text, .cursor = text->start};
    span mark;
    span rest;
    return parse_problem(&reader) &&
           (!next_line(&reader, &mark, &rest) || is_digit(*take_word(&rest, BLANKS).start) ||
            rest.length == 0);
}

static ndfa_status read_edge(dimacs_reader *reader, edge_direction direction, span rest)
{
    TRY(ndfa_state_direction(reader->task, reader->part.count, direction));
    int64_t ends[2];
    for (int end = 0; end < 2; end++) {
        const span word = take_word(&rest, BLANKS);
        if (!ndfa_parse_count(word, ends + end) || ends[end] < 1 || ends[end] > reader->nodes)
            return FAIL_IN_LINE(reader, CODE_BAD_NODE,
                                "the node '%.*s' is not a number from 1 to %" PRId64, SHOWN(word),
                                reader->nodes);
    }
    double weight = 1;
    const span word = ndfa_trim(rest);
    const bool weighted = word.length > 0 && !reader->task->options.unweighted;
    if (weighted && (span_holds(word, ',') || !ndfa_parse_number(word, '.', &weight)))
        return FAIL_IN_LINE(reader, CODE_BAD_NUMBER,
                            "the weight '%.*s' is not a finite number; see --unweighted",
                            SHOWN(word));
    if (reader->part.count > 0 && weighted != (reader->part.weights != NULL))
        return FAIL_IN_LINE(reader, CODE_MISSING_WEIGHTS,
                            "this edge has %s weight, unlike those before; see --unweighted",
                            weighted ? "a" : "no");
    reader->imbalance += mirror_hash((int32_t)ends[0], (int32_t)ends[1], weight);
    return ndfa_builder_add(reader->task->context, &reader->part, (int32_t)ends[0],
                            (int32_t)ends[1], weighted ? &weight : NULL);
}

/* Lines that start with n, d, v or x describe nodes, or how the graph was made. */
static ndfa_status read_edges(dimacs_reader *reader)
{
    const int64_t problem_line = reader->line;
    for (span mark, rest; next_line(reader, &mark, &rest);) {
        if (is_word(mark, "e") || is_word(mark, "a"))
            TRY(read_edge(reader, is_word(mark, "a") ? DIRECTED : UNDIRECTED, rest));
        else if (mark.length != 1 || !is_one_of(*mark.start, "ndvx"))
            return FAIL_IN_LINE(reader, CODE_MALFORMED,
                                "'%.*s' starts no edge, node or comment of DIMACS (see --format)",
                                SHOWN(mark));
    }
    /* Some files list each edge from both ends, and count it once. */
    const int64_t found = reader->part.count;
    reader->line = problem_line;
    if (found != reader->edges && (found != 2 * reader->edges || reader->imbalance != 0))
        return FAIL_IN_LINE(reader, CODE_WRONG_COUNT,
                            "%" PRId64 " edges are promised, but the file has %" PRId64,
                            reader->edges, found);
    return NDFA_OK;
}

ndfa_status ndfa_read_dimacs(read_task *task, input *text)
{
    SCOPED_BY(release_reader) dimacs_reader reader = {task, text, .cursor = text->start};
    if (!parse_problem(&reader))
        return FAIL_IN_LINE(&reader, CODE_MALFORMED,
                            "a DIMACS file starts with 'p edge', 'p col', 'p sp' or 'p "
                            "max', and the counts of nodes and edges; see --format");
    if (!reader.kind->weight)
        return FAIL_IN_LINE(&reader, CODE_UNSUPPORTED_FORMAT,
                            "the arcs of 'p %s' have costs, which are not read; only 'p edge', 'p "
                            "col', 'p sp' and 'p max' are",
                            reader.kind->name);
    TRY(ndfa_check_promise(task->context, text, reader.cursor - 1, reader.nodes));
    TRY(read_edges(&reader));
    const char *asked = task->options.unweighted ? NULL : task->options.weight_column;
    if (asked && !(reader.part.weights && (is_word(span_of(asked), "weight") ||
                                           is_word(span_of(asked), reader.kind->weight))))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_NO_SUCH_COLUMN,
                    "%s{file}: no edge has the attribute '%s'", text->name, asked);
    if (reader.part.weights)
        ndfa_keep_heading(&task->headings, WEIGHT, span_of(reader.kind->weight));
    return ndfa_absorb_numbered(task, &reader.part, (int32_t)reader.nodes);
}
