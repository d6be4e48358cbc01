/* Reads a table that gives each node's name and its label. Under ndfa-mpi, every rank reads all the
 * rows and keeps the labels of its own nodes. */
#include "core/totals.h"
#include "graph/dictionary.h"
#include "graph/graph.h"
#include "io/memberships.h"
#include "io/resemblance.h"
#include "io/stream/decimal.h"
#include "io/table/table.h"
#include "io/table/writer.h"

#include <math.h>

/* The headings of the two columns, in order of preference. */
static const char NODE_HEADINGS[] = "node nodeid id vertex name nodename label";
static const char LABEL_HEADINGS[] =
    "community cluster modularityclass class group partition block "
    "membership module truth label category";

/* In place of a node's label: the file has no row for the node, or its row gives no label. */
enum { NO_ROW = -2, NO_LABEL = -1 };

/* Names that the graph lacks are kept only to give an example in a message, so the memory spent on
 * them is capped. */
enum { MOST_UNKNOWN_KEPT = 4096 };

typedef struct {
    ndfa_context *context;
    input text;
    table sample;
    int32_t node_column;
    int32_t label_column;
    int32_t share_column;
    int32_t width;
    int32_t first_row;      /* of data, in the sample */
    bool is_partial;        /* the file is expected to leave nodes out */
    bool drops_fractions;   /* all nodes are integers, so a row of 3.0 is that of the node 3 */
    membership_list *cover; /* receives every row; NULL if a node may have only one label */
    dictionary nodes;
    dictionary labels;
    int64_t rows;
    int64_t matches;               /* rows that name a node of this graph or shard */
    span first_unknown;            /* the first name in the file that the graph lacks */
    lookalike_index unknown_names; /* such names, from up to MOST_UNKNOWN_KEPT rows */
    name_list used_labels;         /* the labels' names, indexed by their final numbers */
} label_reader;

static void release_reader(label_reader *reader)
{
    ndfa_input_release(&reader->text);
    ndfa_dictionary_release(&reader->nodes);
    ndfa_dictionary_release(&reader->labels);
    ndfa_lookalikes_release(&reader->unknown_names);
    ndfa_names_release(&reader->used_labels);
}

static bool find_columns(cell_reader headings, int32_t *node, int32_t *label)
{
    *node = ndfa_find_heading(headings, NODE_HEADINGS);
    *label = ndfa_find_heading(headings, LABEL_HEADINGS);
    return *node != NO_COLUMN && *label != NO_COLUMN && *node != *label;
}

static bool is_label_header(cell_reader headings)
{
    int32_t node;
    int32_t label;
    return find_columns(headings, &node, &label);
}

/* Turns 3.0 and 3,00 into 3, and leaves any other text as it is. */
static span without_zero_fraction(span cell)
{
    size_t length = cell.length;
    while (length > 0 && cell.start[length - 1] == '0')
        length--;
    if (length < 2 || length == cell.length || !is_one_of(cell.start[length - 1], ".,"))
        return cell;
    const span whole = {cell.start, length - 1};
    return ndfa_is_integer(whole) ? whole : cell;
}

/* Whether the digits after the mark could be a group of thousands, as in 1,000. */
static bool may_be_thousands(span cell)
{
    return cell.length - without_zero_fraction(cell).length == strlen(",000");
}

static int32_t find_node(const label_reader *reader, span name)
{
    if (reader->drops_fractions && !may_be_thousands(name))
        name = without_zero_fraction(name);
    int32_t node;
    ndfa_dictionary_find(&reader->nodes, &name, 1, &node);
    return node;
}

/* Whether any rank has a node of this name. Every rank must make the same call. */
static bool is_node(const label_reader *reader, span name)
{
    return count_of_all(reader->context, find_node(reader, name) != NO_NODE) > 0;
}

/* Whether the row is a title or a header: it does not start with a node or a number, and it has a
 * known heading or differs in shape from the rows below. */
static bool is_above_data(const label_reader *reader, int32_t row)
{
    const table *sample = &reader->sample;
    const int32_t column = sample->first_column;
    const span node = cell_at(sample, row, column);
    if (row + 1 >= sample->count || is_node(reader, node) || is_number(node))
        return false;
    const cell_reader cells = cells_of(sample->text, sample->rows[row].line, sample->delimiter);
    return sample->rows[row].width != sample->rows[sample->count - 1].width ||
           ndfa_find_heading(cells, NODE_HEADINGS) == column ||
           is_number(cell_at(sample, row + 1, column)) ||
           (is_number(cell_at(sample, row + 1, column + 1)) &&
            !is_number(cell_at(sample, row, column + 1)));
}

/* Chooses the columns, and returns the first row of data. */
static int32_t choose_columns(label_reader *reader)
{
    const table *sample = &reader->sample;
    const int32_t column = sample->first_column;
    for (int32_t row = 0; row < MIN(sample->count, MAX_TITLE_ROWS); row++) {
        const cell_reader cells = cells_of(sample->text, sample->rows[row].line, sample->delimiter);
        reader->width = sample->rows[row].width;
        if (find_columns(cells, &reader->node_column, &reader->label_column)) {
            reader->share_column = ndfa_find_heading(cells, "share");
            return row + 1;
        }
        if (is_node(reader, cell_at(sample, row, column)))
            break;
    }
    int32_t first = 0;
    while (is_above_data(reader, first))
        first++;
    /* pandas and R leave the heading of their row numbers empty. */
    const bool numbers_rows = first > 0 && cell_at(sample, first - 1, column).length == 0 &&
                              sample->rows[first - 1].width > column + 2;
    reader->node_column = column + numbers_rows;
    reader->label_column = reader->node_column + 1;
    reader->width = MAX(sample->rows[first].width, reader->label_column + 1);
    return first;
}

/* Warns if there are further columns and no heading clearly marks the label's. The heading "label"
 * is not clear enough, since Gephi uses it for a node's name. */
static void warn_of_doubtful_column(const label_reader *reader, int32_t first)
{
    const table *sample = &reader->sample;
    const span heading = first > 0 ? cell_at(sample, first - 1, reader->label_column) : (span){0};
    const bool is_plain =
        first > 0 && !is_word(heading, "label") &&
        ndfa_find_heading(cells_of(sample->text, sample->rows[first - 1].line, sample->delimiter),
                          LABEL_HEADINGS) == reader->label_column;
    if (!is_plain && reader->width > MAX(reader->node_column, reader->label_column) + 1)
        ndfa_warn(reader->context, CODE_AMBIGUOUS_COLUMNS,
                  "%s{file}: of its %d columns, number %d is taken as the label; to use another, "
                  "head it 'community'",
                  reader->text.name, reader->width, reader->label_column + 1);
}

static ndfa_status add_membership(label_reader *reader, span line, int32_t node, int32_t label)
{
    membership row = {node, label, 0};
    if (reader->share_column != NO_COLUMN &&
        !ndfa_parse_number(ndfa_cell_of(&reader->sample, line, reader->share_column), 0,
                           &row.share))
        row.share = (double)NAN;
    return append_bytes(reader->context, &reader->cover->rows, &row, sizeof row);
}

static ndfa_status read_row(label_reader *reader, span line, int32_t *labels)
{
    const table *sample = &reader->sample;
    const table_row row = ndfa_measure_row(&reader->text, line, sample->delimiter);
    if (row.width > reader->width || row.cells <= MAX(reader->node_column, reader->label_column) ||
        (sample->delimiter == BLANKS && row.width != reader->width))
        return FAIL_AT(reader->context, &reader->text, line.start, CODE_MALFORMED,
                       "'%.*s' has %d column%s where %d were expected, with a node and its label",
                       SHOWN(ndfa_trim(line)), row.width, plural(row.width), reader->width);
    const span name = ndfa_cell_of(sample, line, reader->node_column);
    const span label = ndfa_cell_of(sample, line, reader->label_column);
    const int32_t node = find_node(reader, name);
    reader->rows++;
    if (label.length > MAX_NAME_BYTES)
        return FAIL_AT(reader->context, &reader->text, line.start, CODE_TOO_LARGE,
                       "the label is over the limit of %d bytes", MAX_NAME_BYTES);
    int32_t number = NO_LABEL;
    if (label.length > 0 && !is_word(without_zero_fraction(label), "-1"))
        TRY(ndfa_dictionary_add(reader->context, &reader->labels, &label, 1, &number));
    if (node == NO_NODE) {
        reader->first_unknown = reader->first_unknown.start ? reader->first_unknown : name;
        return reader->rows - reader->matches <= MOST_UNKNOWN_KEPT
                   ? ndfa_lookalikes_add(reader->context, &reader->unknown_names, name)
                   : NDFA_OK;
    }
    reader->matches++;
    const bool is_membership = reader->cover && number != NO_LABEL;
    if (labels[node] != NO_ROW && labels[node] != number &&
        !(is_membership && labels[node] != NO_LABEL))
        return FAIL_AT(reader->context, &reader->text, line.start, CODE_REPEATED_NODE,
                       "the node '%.*s' has another label on an earlier line", SHOWN(name));
    labels[node] = number;
    return is_membership ? add_membership(reader, line, node, number) : NDFA_OK;
}

static bool means_missing(span label)
{
    static const char *const words[] = {"na", "nan", "null", "none", "unknown", "missing"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (ndfa_heading_is(label, span_of(words[i])))
            return true;
    return is_word(label, "?");
}

/* Whether the header is the one that ndfa writes. */
static bool has_own_header(const label_reader *reader)
{
    const int32_t header = reader->first_row - 1;
    return header >= 0 && is_word(cell_at(&reader->sample, header, reader->node_column), "node") &&
           is_word(cell_at(&reader->sample, header, reader->label_column), "community");
}

/* Where at least half of the distinct labels are numbers, a word is more likely a missing value
 * than a community. But in the files that steer a run and in those that it writes, named
 * communities stand beside numbered ones as a rule, so there only a word such as NaN is suspect. */
static void warn_of_stray_label(const label_reader *reader)
{
    const name_list *labels = &reader->labels.names;
    const bool expects_words = reader->is_partial || has_own_header(reader);
    int32_t words = 0;
    span word = {0};
    for (int32_t i = 0; i < labels->count; i++)
        if (expects_words ? means_missing(name_at(labels, i)) : !is_number(name_at(labels, i))) {
            word = name_at(labels, i);
            words++;
        }
    if (words > 0 && (expects_words || 2 * words <= labels->count))
        ndfa_warn(reader->context, CODE_DOUBTFUL_LABEL,
                  "%s{file}: the label '%.*s' counts as a community; for no label, write -1 or "
                  "leave the cell empty",
                  reader->text.name, SHOWN(word));
}

/* A spreadsheet saves a long id as 1.23457E+11, which may stand for several. */
static void warn_of_rounded_label(const label_reader *reader)
{
    for (int32_t i = 0; i < reader->labels.names.count; i++) {
        const span label = name_at(&reader->labels.names, i);
        if (is_number(label) && strcasestr(label.start, "e+")) {
            ndfa_warn(reader->context, CODE_DOUBTFUL_LABEL,
                      "%s{file}: the label '%.*s' looks like an id that a spreadsheet has rounded; "
                      "save the column as text",
                      reader->text.name, SHOWN(label));
            return;
        }
    }
}

/* Warns of two labels that differ only in letter case, spaces or the Unicode form of an accent. */
static ndfa_status warn_of_twin_labels(const label_reader *reader)
{
    SCOPED_BY(ndfa_lookalikes_release) lookalike_index earlier = {0};
    for (int32_t i = 0; i < reader->labels.names.count; i++) {
        const span label = name_at(&reader->labels.names, i);
        span twin;
        const char *difference = ndfa_find_lookalike(&earlier, label, &twin);
        if (difference) {
            ndfa_warn(reader->context, CODE_SIMILAR_NAMES,
                      "%s{file}: the labels '%.*s' and '%.*s' count as two communities, but differ "
                      "only in %s",
                      reader->text.name, SHOWN(twin), SHOWN(label), difference);
            break;
        }
        TRY(ndfa_lookalikes_add(reader->context, &earlier, label));
    }
    return NDFA_OK;
}

/* Writes ", such as ..." with a node that has no row, or "" if there is none. It prefers a node
 * whose name resembles an unknown name in the file, and then says how the two differ. */
static void explain_missing(const label_reader *reader, const ndfa_graph *graph,
                            const int32_t *labels, char example[MESSAGE_BYTES])
{
    *example = '\0';
    for (int32_t node = 0; node < graph->names.count; node++) {
        if (labels[node] != NO_ROW)
            continue;
        const span name = name_at(&graph->names, node);
        span row;
        const char *difference = ndfa_find_lookalike(&reader->unknown_names, name, &row);
        if (difference) {
            snprintf(example, MESSAGE_BYTES, ", such as '%.*s', which differs from '%.*s' in %s",
                     SHOWN(name), SHOWN(row), difference);
            return;
        }
        if (!*example)
            snprintf(example, MESSAGE_BYTES, ", such as '%.*s'%s", SHOWN(name),
                     graph->sides_declared && reader->matches == 0 && is_one_of(*name.start, "LR")
                         ? ", with its side's prefix"
                         : "");
    }
}

/* A misspelt row shows as a node without a row, unless the node has others or the file may leave it
 * out. */
static void warn_of_lost_row(const label_reader *reader, const name_list *names,
                             const int32_t *labels)
{
    for (int32_t node = 0; node < names->count; node++) {
        if (reader->is_partial && labels[node] != NO_ROW)
            continue;
        span row;
        const char *difference =
            ndfa_find_lookalike(&reader->unknown_names, name_at(names, node), &row);
        if (difference) {
            ndfa_warn(reader->context, CODE_SIMILAR_NAMES,
                      "%s{file}: the row of '%.*s' is left out, though it differs from the node "
                      "'%.*s' only in %s",
                      reader->text.name, SHOWN(row), SHOWN(name_at(names, node)), difference);
            return;
        }
    }
}

/* Numbers the labels from 0 without gaps, leaving out any that no node of the graph has. Nodes
 * without a row get NO_LABEL. */
static ndfa_status renumber(label_reader *reader, int32_t nodes, int32_t *labels)
{
    const int32_t count = reader->labels.names.count;
    SCOPED int64_t *numbers = NEW_ZEROED(reader->context, count + 1, int64_t);
    SCOPED int32_t *used = NEW(reader->context, count, int32_t);
    if (!numbers || !used)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++)
        numbers[labels[node] < 0 ? count : labels[node]] = 1;
    membership *rows = reader->cover ? (membership *)reader->cover->rows.bytes : NULL;
    const size_t row_count = rows ? reader->cover->rows.length / sizeof *rows : 0;
    for (size_t i = 0; i < row_count; i++)
        numbers[rows[i].label] = 1;
    count_across(reader->context, numbers, count);
    int32_t next = 0;
    for (int32_t label = 0; label < count; label++) {
        used[next] = label;
        numbers[label] = numbers[label] ? next++ : 0;
    }
    for (int32_t node = 0; node < nodes; node++)
        labels[node] = labels[node] < 0 ? NO_LABEL : (int32_t)numbers[labels[node]];
    for (size_t i = 0; i < row_count; i++)
        rows[i].label = (int32_t)numbers[rows[i].label];
    return ndfa_names_select(reader->context, &reader->labels.names, used, next,
                             &reader->used_labels);
}

/* Reports the nodes without a row and the rows without a node. Fails if no node has a row. */
static ndfa_status account_for_nodes(const label_reader *reader, const ndfa_graph *graph,
                                     const int32_t *labels)
{
    ndfa_context *context = reader->context;
    const char *name = reader->text.name;
    char example[2][MESSAGE_BYTES] = {"", ""};
    int64_t missing = 0;
    for (int32_t node = 0; node < graph->names.count; node++)
        missing += labels[node] == NO_ROW;
    explain_missing(reader, graph, labels, example[0]);
    missing = count_of_all(context, missing);
    const int64_t unmatched = reader->rows - count_of_all(context, reader->matches);
    if (unmatched > 0 && !graph->shard)
        snprintf(example[1], sizeof example[1], ", such as '%.*s'", SHOWN(reader->first_unknown));
    if (missing == graph->summary.nodes && reader->rows == 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_NO_LABELS,
                    "%s{file} names none of the graph's nodes, since it has no rows", name);
    if (missing == graph->summary.nodes)
        return FAIL(context, NDFA_BAD_INPUT, CODE_NO_LABELS,
                    "%s{file} names none of the graph's nodes%s{text}; each row must hold a node "
                    "and its label (see --names), and the first names '%.*s'",
                    name, example[0], SHOWN(reader->first_unknown));
    if (reader->is_partial && missing > 0 && 2 * unmatched > reader->rows) {
        ndfa_warn(context, CODE_UNKNOWN_NODES,
                  "%s{file}: only %" PRId64 " of its %" PRId64
                  " rows match a node of the graph; the others name nodes that it lacks%s{text}",
                  name, reader->rows - unmatched, reader->rows, example[1]);
        return NDFA_OK;
    }
    if (missing > 0 && !reader->is_partial)
        ndfa_warn(context, CODE_MISSING_LABELS,
                  "%s{file} has no row for %" PRId64 " of the %d nodes%s{text}", name, missing,
                  graph->summary.nodes, example[0]);
    if (unmatched > 0 && !graph->shard &&
        (reader->is_partial || (missing == 0 && reader->matches > graph->names.count)))
        warn_of_lost_row(reader, &graph->names, labels);
    if (unmatched > 0)
        ndfa_note(context, CODE_UNKNOWN_NODES,
                  "%s{file}: %" PRId64 " row%s did not match a node of the graph%s{text}", name,
                  unmatched, plural(unmatched), example[1]);
    return NDFA_OK;
}

/* If the graph has nodes named like #tag or %tag, rows that start that way are data and not
 * comments. */
static void allow_tags(const ndfa_context *context, const name_list *names, input *text)
{
    int64_t counts[2] = {0};
    for (int32_t node = 0; node < names->count; node++)
        counts[*name_at(names, node).start == '%'] += is_tag(name_at(names, node));
    count_across(context, counts, 2);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        text->tags_start[i] = counts[i] > 0 ? text->start : NULL;
}

static ndfa_status load_text(label_reader *reader, const char *path, const char *encoding)
{
    TRY(ndfa_input_load(reader->context, path, &reader->text));
    return ndfa_decode_text(reader->context, encoding, &reader->text);
}

static bool are_all_integers(const ndfa_context *context, const name_list *names)
{
    int64_t others = 0;
    for (int32_t node = 0; node < names->count && others == 0; node++)
        others += !ndfa_is_integer(name_at(names, node));
    return count_of_all(context, others) == 0;
}

/* Reads the text, and chooses its columns. */
static ndfa_status open_file(label_reader *reader, const char *path, const ndfa_graph *graph,
                             const ndfa_read_options *given)
{
    ndfa_context *context = reader->context;
    ndfa_read_options options;
    TRY(ndfa_import_struct(context, given, &options, sizeof options));
    TRY(load_text(reader, path, options.encoding));
    allow_tags(context, &graph->names, &reader->text);
    ndfa_fold_quoted_breaks(context, &reader->text);
    TRY(ndfa_table_sample(context, &reader->text, NULL, is_label_header, &reader->sample));
    TRY(ndfa_dictionary_add_list(context, &reader->nodes, &graph->names, NULL));
    reader->drops_fractions = are_all_integers(context, &graph->names);
    reader->share_column = NO_COLUMN;
    reader->first_row = reader->sample.count > 0 ? choose_columns(reader) : 0;
    warn_of_doubtful_column(reader, reader->first_row);
    return NDFA_OK;
}

static ndfa_status read_rows(label_reader *reader, int32_t *labels)
{
    const table *sample = &reader->sample;
    const int32_t first = reader->first_row;
    for (int32_t node = 0; node < reader->nodes.names.count; node++)
        labels[node] = NO_ROW;
    const char *cursor = first < sample->count ? sample->rows[first].line.start : reader->text.end;
    for (span line; ndfa_next_row(&reader->text, &cursor, &line);)
        TRY(read_row(reader, line, labels));
    return NDFA_OK;
}

static ndfa_status read_file(label_reader *reader, const char *path, const ndfa_graph *graph,
                             const ndfa_read_options *options, int32_t *labels)
{
    TRY(open_file(reader, path, graph, options));
    TRY(read_rows(reader, labels));
    warn_of_stray_label(reader);
    TRY(warn_of_twin_labels(reader));
    TRY(account_for_nodes(reader, graph, labels));
    return renumber(reader, graph->names.count, labels);
}

/* A column with gaps comes back from pandas or a spreadsheet with 3.0 for 3. If any label has a
 * true fraction, they are names of subclusters such as 3.0 and 3.1, and stay as they are. So does
 * 1,000 beside labels without a mark, where it is a thousand. */
static bool has_idle_fractions(const name_list *labels)
{
    bool has_plain = false;
    bool has_thousands = false;
    for (int32_t i = 0; i < labels->count; i++) {
        const span label = name_at(labels, i);
        if (is_number(label) && !ndfa_is_integer(without_zero_fraction(label)))
            return false;
        has_plain |= ndfa_is_integer(label);
        has_thousands |= may_be_thousands(label);
    }
    return !(has_plain && has_thousands);
}

/* Gives the column the names of the labels that were just read into it, as ids. */
static ndfa_status settle_ids(label_reader *reader, label_column *column)
{
    const name_list *typed = &reader->labels.names;
    const bool drops_fractions = has_idle_fractions(typed);
    SCOPED_BY(ndfa_dictionary_release) dictionary ids = {0};
    SCOPED int32_t *places = NEW(reader->context, typed->count, int32_t);
    if (!places)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t i = 0; i < typed->count; i++) {
        const span id =
            drops_fractions ? without_zero_fraction(name_at(typed, i)) : name_at(typed, i);
        TRY(ndfa_dictionary_add(reader->context, &ids, &id, 1, places + i));
    }
    for (int32_t node = 0; node < reader->nodes.names.count; node++)
        column->labels[node] = column->labels[node] < 0 ? NO_LABEL : places[column->labels[node]];
    SWAP(column->names, ids.names);
    return NDFA_OK;
}

static ndfa_status read_column(label_reader *reader, label_column *column)
{
    ndfa_dictionary_release(&reader->labels);
    reader->labels = (dictionary){0};
    column->labels = NEW(reader->context, reader->nodes.names.count, int32_t);
    return column->labels ? read_rows(reader, column->labels) : NDFA_OUT_OF_MEMORY;
}

static ndfa_status read_levels(label_reader *reader, partial_labels *file)
{
    const table *sample = &reader->sample;
    while (reader->first_row > 0 && file->level_count < NDFA_MAX_LEVELS) {
        char heading[sizeof "level" + MAX_DIGITS + 1];
        snprintf(heading, sizeof heading, "level%d", file->level_count + 1);
        const span header = sample->rows[reader->first_row - 1].line;
        reader->label_column =
            ndfa_find_heading(cells_of(sample->text, header, sample->delimiter), heading);
        if (reader->label_column == NO_COLUMN)
            break;
        label_column *column = file->levels + file->level_count++;
        TRY(read_column(reader, column));
        TRY(settle_ids(reader, column));
    }
    return NDFA_OK;
}

ndfa_status ndfa_partial_labels_read(ndfa_context *context, const char *path,
                                     const ndfa_graph *graph, const ndfa_read_options *options,
                                     bool with_levels, partial_labels *file)
{
    SCOPED_BY(release_reader) label_reader reader = {.context = context, .is_partial = true};
    TRY(open_file(&reader, path, graph, options));
    TRY(read_column(&reader, &file->own));
    warn_of_stray_label(&reader);
    warn_of_rounded_label(&reader);
    TRY(warn_of_twin_labels(&reader));
    TRY(account_for_nodes(&reader, graph, file->own.labels));
    int64_t labelled = 0;
    for (int32_t node = 0; node < graph->names.count; node++)
        labelled += file->own.labels[node] >= 0;
    file->labelled = count_of_all(context, labelled);
    if (file->labelled == 0)
        return FAIL(
            context, NDFA_BAD_INPUT, CODE_NO_LABELS,
            "%s{file} gives none of the graph's nodes a label; -1 and an empty cell mean no label",
            reader.text.name);
    TRY(settle_ids(&reader, &file->own));
    return with_levels ? read_levels(&reader, file) : NDFA_OK;
}

ndfa_status ndfa_memberships_read(ndfa_context *context, const char *path, const ndfa_graph *graph,
                                  const ndfa_read_options *options, membership_list *list)
{
    SCOPED_BY(release_reader) label_reader reader = {.context = context, .cover = list};
    SCOPED int32_t *last_labels = NEW(context, graph->names.count, int32_t);
    if (!last_labels)
        return NDFA_OUT_OF_MEMORY;
    TRY(read_file(&reader, path, graph, options, last_labels));
    SWAP(list->names, reader.used_labels);
    list->has_shares = reader.share_column != NO_COLUMN;
    snprintf(list->file, sizeof list->file, "%s", reader.text.name);
    return NDFA_OK;
}

ndfa_status ndfa_labels_read_named(ndfa_context *context, const char *path, const ndfa_graph *graph,
                                   const ndfa_read_options *options, int32_t *labels,
                                   ndfa_label_names **names)
{
    REQUIRE(context, path && graph && labels);
    SCOPED_BY(release_reader) label_reader reader = {.context = context};
    TRY(read_file(&reader, path, graph, options, labels));
    return hand_over_names(context, &reader.used_labels, names);
}

ndfa_status ndfa_labels_read(ndfa_context *context, const char *path, const ndfa_graph *graph,
                             const ndfa_read_options *options, int32_t *labels)
{
    return ndfa_labels_read_named(context, path, graph, options, labels, NULL);
}
