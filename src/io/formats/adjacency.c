/* NetworkX's adjacency lists. The plain form has a line "node neighbour..." for each node. The
 * multi-line form has a line "node count", and then a line "neighbour {attributes}" for each
 * neighbour.
 *
 * NetworkX opens both with three comments, of which the second is a time stamp. It gives every node
 * a line of its own, so a neighbour without one shows that the file was cut short, or that a name
 * was split at a delimiter. */
#include "io/formats/declared.h"
#include "io/formats/python_dict.h"
#include "io/formats/words.h"
#include "io/stream/decimal.h"
#include "io/table/comments.h"

static const char DELIMITERS[] = "\t ,;|";

typedef struct {
    const input *text;
    const char *cursor;
    int64_t line;
    bool is_stamped;           /* the file opens with NetworkX's three comments */
    bool has_begun;            /* a row has been read */
    int64_t doubtful_comments; /* comments that could be rows of nodes named like #tag */
} row_source;

static bool is_time_stamp(span comment)
{
    const span words = ndfa_trim((span){comment.start + 1, comment.length - 1});
    return begins_with(words, span_of("GMT")) && span_holds(words, ':');
}

/* Starts below NetworkX's opening comments if the text has them, and else at the top. */
static row_source rows_of(const input *text)
{
    enum { OPENING_COMMENTS = 3 };
    row_source rows = {text, .cursor = text->start};
    row_source body = rows;
    span line;
    for (int i = 0; i < OPENING_COMMENTS; i++)
        if (!next_filled_line(text, &body.cursor, &body.line, &line) || *line.start != '#' ||
            (i == 1 && !is_time_stamp(line)))
            return rows;
    body.is_stamped = true;
    return body;
}

/* Finds the next line that is not a comment. Unless --comments gives the marks, a comment starts
 * with #; but below NetworkX's opening comments, a # that is joined to a word starts a name. */
static bool next_row(row_source *rows, span *row)
{
    while (next_filled_line(rows->text, &rows->cursor, &rows->line, row)) {
        const bool is_joined = row->length > 1 && !is_delimiter(row->start[1], BLANKS);
        const bool has_marks = rows->text->comment_marks != NULL;
        if (has_marks ? !ndfa_is_comment_in(rows->text, *row)
                      : *row->start != '#' || (is_joined && rows->is_stamped))
            return rows->has_begun = true;
        rows->doubtful_comments += is_joined && rows->has_begun && !has_marks;
    }
    return false;
}

/* Applies --comments, and sets the delimiter if --delimiter gives one. */
static ndfa_status apply_options(const read_task *task, input *text, char *delimiter)
{
    table sample;
    if (!task->options.comments && !task->options.delimiter)
        return NDFA_OK;
    TRY(ndfa_open_table(task->context, &task->options, text, NULL, &sample));
    if (task->options.delimiter)
        *delimiter = sample.delimiter;
    return NDFA_OK;
}

/* Reports neighbours that have no line of their own, as an error if `lists_every_node` and else as
 * a warning, and moves the graph into the task's builder. */
static ndfa_status finish(declared_graph *graph, const row_source *rows, bool lists_every_node)
{
    span first = {0};
    const int32_t unlisted = ndfa_count_undeclared(graph, &first);
    if (unlisted > 0 && lists_every_node)
        return FAIL_HERE(graph, CODE_WRONG_COUNT,
                         "the neighbour '%.*s' has no line of its own; is the file cut short, or "
                         "does a name hold the delimiter (see --delimiter)?",
                         SHOWN(first));
    if (unlisted > 0)
        ndfa_warn(graph->task->context, CODE_WRONG_COUNT,
                  "%s{file}: no line of its own was found for %d node%s, such as '%.*s'; the file "
                  "may be cut short",
                  graph->text->name, unlisted, plural(unlisted), SHOWN(first));
    if (rows->doubtful_comments > 0)
        ndfa_warn(graph->task->context, CODE_AMBIGUOUS_HEADER,
                  "%s{file}: passed over %" PRId64
                  " line%s with # before a word, which could list edges",
                  graph->text->name, rows->doubtful_comments, plural(rows->doubtful_comments));
    return ndfa_declared_finish(graph);
}

/* Splits "node count" at its last delimiter. Returns the delimiter, or 0 if the row does not have
 * that form. */
static char parse_heading(span row, span *node, int64_t *count)
{
    size_t length = row.length;
    while (length > 0 && is_digit(row.start[length - 1]))
        length--;
    if (length < 2 || !is_one_of(row.start[length - 1], DELIMITERS) ||
        !ndfa_parse_count((span){row.start + length, row.length - length}, count))
        return '\0';
    *node = ndfa_trim((span){row.start, length - 1});
    return row.start[length - 1];
}

/* Takes the neighbour's name off *row: all that comes before the dict, or else the first word. */
static span split_neighbour(span *row, char delimiter)
{
    for (size_t i = 1; ends_with(*row, "}") && i + 1 < row->length; i++)
        if (is_delimiter(row->start[i], delimiter) && row->start[i + 1] == '{') {
            const span name = ndfa_trim((span){row->start, i});
            *row = span_between(row->start + i + 1, span_end(*row));
            return name;
        }
    return take_word(row, delimiter);
}

bool ndfa_sniff_multiline(const input *text)
{
    row_source rows = rows_of(text);
    span row;
    span name;
    int64_t count = 0;
    char delimiter = '\0';
    while (count == 0 && next_row(&rows, &row))
        if ((delimiter = parse_heading(row, &name, &count)) == '\0')
            return false;
    if (count == 0 || !next_row(&rows, &row))
        return rows.is_stamped && count == 0 && rows.has_begun;
    name = split_neighbour(&row, delimiter);
    take_word(&name, delimiter); /* two words before a dict suggest an edge list */
    return begins_with(row, span_of("{")) && (name.length == 0 || rows.is_stamped);
}

static ndfa_status read_neighbour(declared_graph *graph, span node, span row, char delimiter,
                                  bool *has_dicts)
{
    const span neighbour = split_neighbour(&row, delimiter);
    span weight = {0};
    row = ndfa_trim(row);
    if (begins_with(row, span_of("{"))) {
        *has_dicts = true;
        for (span key, value; ndfa_next_dict_entry(&row, &key, &value);)
            if (!is_word(value, "None"))
                TRY(ndfa_offer_weight(graph, key, value, &weight));
        if (!same_text(row, span_of("}")))
            return FAIL_HERE(graph, CODE_MALFORMED,
                             "the attributes of '%.*s' are malformed or cut short",
                             SHOWN(neighbour));
    } else if (*has_dicts) {
        return FAIL_HERE(graph, CODE_MALFORMED,
                         "'%.*s' has no {attributes}, unlike the neighbours before; is the file "
                         "cut short, or the count above wrong?",
                         SHOWN(neighbour));
    } else if (row.length > 0) {
        TRY(ndfa_offer_weight(graph, span_of("weight"), row, &weight));
    }
    TRY(ndfa_declare_edge(graph, node, neighbour, weight));
    return ndfa_declared_progress(graph, row.start);
}

ndfa_status ndfa_read_multiline(read_task *task, input *text)
{
    SCOPED_BY(ndfa_declared_release) declared_graph graph = {task, text, .implies_nodes = true};
    TRY(apply_options(task, text, &(char){0})); /* each count shows the delimiter */
    row_source rows = rows_of(text);
    bool has_dicts = false;
    for (span row, node; next_row(&rows, &row);) {
        int64_t count;
        const char delimiter = parse_heading(row, &node, &count);
        const int64_t heading_line = graph.line = rows.line;
        if (!delimiter)
            return FAIL_HERE(
                &graph, CODE_MALFORMED,
                "a node and its count of neighbours were expected at '%.*s' (see --format)",
                SHOWN(row));
        TRY(ndfa_declare_node(&graph, node, (span){0}));
        for (int64_t found = 0; found < count; found++) {
            if (!next_row(&rows, &row))
                return FAIL_ON_LINE(task->context, text, heading_line, CODE_WRONG_COUNT,
                                    "%" PRId64
                                    " neighbours are promised, but the file ends after %" PRId64,
                                    count, found);
            graph.line = rows.line;
            TRY(read_neighbour(&graph, node, row, delimiter, &has_dicts));
        }
    }
    return finish(&graph, &rows, rows.is_stamped || has_dicts);
}

static bool starts_a_row(row_source rows, span name, char delimiter)
{
    for (span row; next_row(&rows, &row);)
        if (same_text(take_word(&row, delimiter), name))
            return true;
    return false;
}

/* Tries each of DELIMITERS on the first row that holds it, and picks the first that yields a
 * neighbour with a row of its own. Failing that, it picks the first that occurs at all. */
static char find_delimiter(const row_source *start)
{
    char fallback = '\0';
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        row_source rows = *start;
        span row = {0};
        bool splits = false;
        while (!splits && next_row(&rows, &row))
            splits = span_holds(row, *delimiter);
        take_word(&row, *delimiter);
        if (splits && starts_a_row(*start, take_word(&row, *delimiter), *delimiter))
            return *delimiter;
        if (splits && !fallback)
            fallback = *delimiter;
    }
    return fallback ? fallback : BLANKS;
}

/* An edge list may have NetworkX's comments too. It gives itself away by two rows in succession
 * that start with the same node. */
bool ndfa_sniff_adjacency(const input *text)
{
    row_source rows = rows_of(text);
    if (!rows.is_stamped)
        return false;
    const char delimiter = find_delimiter(&rows);
    span previous = {0};
    span row;
    for (int i = 0; i < SAMPLE_ROWS && next_row(&rows, &row); i++) {
        const span node = take_word(&row, delimiter);
        if (same_text(node, previous))
            return false;
        previous = node;
    }
    return true;
}

ndfa_status ndfa_read_adjacency(read_task *task, input *text)
{
    if (ndfa_sniff_multiline(text))
        return ndfa_read_multiline(task, text);
    SCOPED_BY(ndfa_declared_release) declared_graph graph = {task, text, .implies_nodes = true};
    char delimiter = '\0';
    TRY(apply_options(task, text, &delimiter));
    row_source rows = rows_of(text);
    if (!delimiter)
        delimiter = find_delimiter(&rows);
    for (span row; next_row(&rows, &row);) {
        graph.line = rows.line;
        const span node = take_word(&row, delimiter);
        TRY(ndfa_declare_node(&graph, node, (span){0}));
        for (span other; (other = take_word(&row, delimiter)).length > 0 && !is_word(other, "#");) {
            TRY(ndfa_declare_edge(&graph, node, other, (span){0}));
            TRY(ndfa_declared_progress(&graph, other.start));
        }
    }
    return finish(&graph, &rows, rows.is_stamped);
}
