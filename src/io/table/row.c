#include "io/table/row.h"

#include "io/stream/decimal.h"

/* Returns the value of 'key' in the text of a Python dict, or "1" if the key is missing, which is
 * NetworkX's default weight. */
static span attribute_value(span dict, const char *key)
{
    const size_t length = strlen(key);
    const char *end = span_end(dict);
    for (const char *at = dict.start + 1; (at = memmem(at, (size_t)(end - at), key, length));
         at++) {
        if (!is_one_of(at[-1], "'\"") || at[length] != at[-1] || at[length + 1] != ':')
            continue;
        const char *value = at + length + 2;
        value += strspn(value, " ");
        if (strncmp(value, "np.", 3) == 0) /* np.float64(1.5) */
            value += strcspn(value, "(\n") + 1;
        return value < end ? ndfa_trim((span){value, strcspn(value, ",})\n")}) : (span){end, 0};
    }
    return span_of("1");
}

static row_kind split_row(const input *text, const row_layout *layout, span line, edge_row *row)
{
    cell_reader reader = cells_of(text, line, layout->delimiter);
    const int32_t needed = MAX(MAX(layout->source, layout->target), layout->weight) + 1;
    int32_t cells = 0;
    for (span cell; ndfa_next_cell(&reader, &cell);) {
        if (cells == layout->source)
            row->ids[0] = cell;
        else if (cells == layout->target)
            row->ids[1] = cell;
        else if (cells == layout->weight)
            row->weight_cell = cell;
        cells++;
        row->width = cell.length > 0 ? cells : row->width;
        if (layout->attribute[0] && cells == layout->target + 1) {
            const span dict =
                ndfa_trim(span_between(reader.next ? reader.next : reader.end, reader.end));
            const bool whole = begins_with(dict, span_of("{")) && ends_with(dict, "}");
            row->weight_cell = whole ? attribute_value(dict, layout->attribute) : dict;
            return reader.bad_quote ? ROW_BAD_QUOTE : whole ? ROW_EDGE : ROW_BAD_WEIGHT;
        }
    }
    if (reader.bad_quote)
        return ROW_BAD_QUOTE;
    const bool too_few = cells < (layout->may_end_early ? needed : MAX(needed, layout->cells));
    const bool too_many = row->width > layout->cells && !layout->may_run_on;
    return too_few || too_many ? ROW_WRONG_WIDTH : ROW_EDGE;
}

/* Returns ROW_EDGE if the id is valid. Where ids must be numbers, it also strips leading zeros. */
static row_kind check_id(const row_layout *layout, span *id)
{
    int64_t number;
    if (id->length == 0)
        return ROW_NO_ID;
    if (layout->largest_id == 0)
        return id->length > MAX_NAME_BYTES || span_holds(*id, FOLDED_BREAK) ? ROW_LONG_ID
                                                                            : ROW_EDGE;
    if (!ndfa_parse_count(*id, &number) || number < 1 || number > layout->largest_id)
        return ROW_ID_OUT_OF_RANGE;
    while (id->start[0] == '0')
        *id = (span){id->start + 1, id->length - 1};
    return ROW_EDGE;
}

row_kind ndfa_parse_row(const input *text, const table_body *body, span line, edge_row *row)
{
    const row_layout *layout = &body->layout;
    const bool starts_plainly =
        line.length > 0 && (is_digit(*line.start) || is_letter(*line.start));
    if (!starts_plainly && ndfa_is_empty_row_in(text, line))
        return ROW_EMPTY;
    if (body->header.length > 0 && same_text(ndfa_trim(line), body->header))
        return ROW_HEADER;
    if (line.length > MAX_LINE_BYTES)
        return ROW_TOO_LONG;
    *row = (edge_row){.weight = 1};
    row_kind kind = split_row(text, layout, line, row);
    if (body->has_header && kind != ROW_BAD_QUOTE && row->ids[0].length + row->ids[1].length == 0)
        return ROW_NO_ENDS;
    for (int end = 0; end < 2 && kind == ROW_EDGE; end++)
        kind = check_id(layout, row->ids + end);
    if (kind != ROW_EDGE || layout->weight == NO_COLUMN)
        return kind;
    return ndfa_parse_number(row->weight_cell, layout->decimal_mark, &row->weight) ? ROW_EDGE
                                                                                   : ROW_BAD_WEIGHT;
}

static ndfa_status explain_width(ndfa_context *context, const input *text, const row_layout *layout,
                                 span line, const edge_row *row)
{
    const span shown = ndfa_trim(line);
    if (row->width == 2 && layout->weight != NO_COLUMN)
        return FAIL_AT(context, text, line.start, CODE_MISSING_WEIGHTS,
                       "'%.*s' has no weight, but other rows have one; give it a weight",
                       SHOWN(shown));
    return FAIL_AT(context, text, line.start, CODE_MALFORMED,
                   "'%.*s' has %d column%s where %d were expected (%s-separated); see --delimiter, "
                   "--columns, --header and --format",
                   SHOWN(shown), row->width, plural(row->width), layout->cells,
                   ndfa_delimiter_name(layout->delimiter));
}

ndfa_status ndfa_explain_row(ndfa_context *context, const input *text, const table_body *body,
                             span line)
{
    edge_row row;
    const span shown = ndfa_trim(line);
    switch (ndfa_parse_row(text, body, line, &row)) {
    case ROW_TOO_LONG:
        return FAIL_AT(context, text, line.start, CODE_TOO_LARGE,
                       "the line is over the limit of %d bytes", MAX_LINE_BYTES);
    case ROW_BAD_QUOTE:
        return FAIL_AT(context, text, line.start, CODE_MALFORMED,
                       "in '%.*s' a quote is not closed, or text follows it", SHOWN(shown));
    case ROW_WRONG_WIDTH:
        return explain_width(context, text, &body->layout, line, &row);
    case ROW_NO_ID:
        return FAIL_AT(context, text, line.start, CODE_BAD_NODE,
                       "in '%.*s' a node's cell is empty; see --columns and --format",
                       SHOWN(shown));
    case ROW_LONG_ID:
        return FAIL_AT(context, text, line.start, CODE_TOO_LARGE,
                       "a name is over the limit of %d bytes, or has a stray quote",
                       MAX_NAME_BYTES);
    case ROW_ID_OUT_OF_RANGE:
        return FAIL_AT(context, text, line.start, CODE_BAD_NODE,
                       "in '%.*s' the nodes must be numbers from 1 to %d", SHOWN(shown),
                       body->layout.largest_id);
    default:
        return FAIL_AT(context, text, line.start, CODE_BAD_NUMBER,
                       "the weight '%.*s' is not a finite number; see --weight-column, "
                       "--unweighted, --header and --decimal",
                       SHOWN(row.weight_cell));
    }
}

void ndfa_count_marks(mark_census *marks, span number, const char *line)
{
    const size_t sign = number.length > 0 && is_one_of(number.start[0], "+-");
    for (size_t i = sign; i < number.length; i++) {
        if (number.start[i] != '.' && number.start[i] != ',')
            continue;
        const int mark = number.start[i] == '.' ? POINT : COMMA;
        const bool could_group =
            number.length - i == 4 && i > sign && i - sign <= 3 && number.start[sign] != '0';
        marks->first[mark] = marks->first[mark] ? marks->first[mark] : line;
        marks->is_decimal[mark] |= !could_group;
    }
}

void ndfa_tally_marks(const input *text, const mark_census *later, mark_tally *marks)
{
    for (int mark = 0; mark < MARKS; mark++) {
        if (later->first[mark] && !marks->first_line[mark])
            marks->first_line[mark] = ndfa_line_number(text, later->first[mark]);
        marks->is_decimal[mark] |= later->is_decimal[mark];
    }
}

ndfa_status ndfa_check_tallied_marks(ndfa_context *context, const input *text, char delimiter,
                                     const mark_tally *marks)
{
    if (marks->first_line[POINT] && marks->first_line[COMMA])
        return FAIL_ON_LINE(context, text, marks->first_line[COMMA], CODE_AMBIGUOUS_DECIMAL,
                            "this weight has a comma, but the one on line %" PRId64
                            "{line} has a point; say which is the decimal mark with "
                            "--decimal=point or --decimal=comma",
                            marks->first_line[POINT]);
    /* The point is the expected decimal mark, except between semicolons: spreadsheets delimit with
     * those where the comma marks decimals. */
    const int unusual = delimiter == ';' ? POINT : COMMA;
    if (marks->first_line[unusual] && !marks->is_decimal[unusual])
        return FAIL_ON_LINE(context, text, marks->first_line[unusual], CODE_AMBIGUOUS_DECIMAL,
                            "the weight's %s may mark decimals or thousands; name the decimal mark "
                            "with --decimal=point or --decimal=comma",
                            unusual == POINT ? "point" : "comma");
    return NDFA_OK;
}

ndfa_status ndfa_check_marks(ndfa_context *context, const input *text, char delimiter,
                             const mark_census *marks)
{
    mark_tally tally = {0};
    ndfa_tally_marks(text, marks, &tally);
    return ndfa_check_tallied_marks(context, text, delimiter, &tally);
}
