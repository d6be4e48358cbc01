/* Samples a table, and detects its delimiter.
 *
 * A delimiter that gives a known header is chosen at once. Otherwise the delimiter is the one that
 * splits the most rows. Blanks and bars are tried only if no tab, semicolon or comma splits over
 * half of the rows, since names may contain them. */
#include "io/table/table.h"

#include "io/stream/decimal.h"

/* In order of preference: of two delimiters that do equally well, the earlier is chosen. */
static const struct {
    const char *name;
    char byte;
} delimiters[] = {
    {"tab", '\t'}, {"semicolon", ';'}, {"comma", ','}, {"space", BLANKS}, {"bar", '|'},
};

const char *ndfa_delimiter_name(char delimiter)
{
    size_t i = 0;
    while (delimiters[i].byte != delimiter)
        i++;
    return delimiters[i].name;
}

table_row ndfa_measure_row(const input *text, span line, char delimiter)
{
    table_row row = {.line = line};
    cell_reader reader = cells_of(text, line, delimiter);
    for (span cell; ndfa_next_cell(&reader, &cell);) {
        row.cells++;
        row.filled += cell.length > 0;
        row.width = cell.length > 0 ? row.cells : row.width;
    }
    return row;
}

span ndfa_cell_of(const table *sample, span line, int32_t column)
{
    cell_reader reader = cells_of(sample->text, line, sample->delimiter);
    for (int32_t i = 0; i < column && reader.next; i++)
        take_cell(&reader);
    return take_cell(&reader);
}

bool ndfa_has_words(const table *sample, int32_t row, int32_t column)
{
    const span cell = cell_at(sample, row, column);
    return cell.length > 0 && !is_number(cell);
}

int32_t ndfa_count_matrix_titles(const table *sample)
{
    int32_t top = 0;
    while (top < sample->count - 1 && sample->rows[top].filled == 1 &&
           sample->delimiter != BLANKS && ndfa_has_words(sample, top, sample->first_column) &&
           sample->rows[top + 1].filled > 0)
        top++;
    return top;
}

int64_t ndfa_count_rows(const input *text, const char *cursor, int64_t most)
{
    int64_t rows = 0;
    for (span line; rows <= most && ndfa_next_row(text, &cursor, &line);)
        rows++;
    return rows;
}

bool ndfa_heading_is(span heading, span word)
{
    size_t matched = 0;
    for (size_t i = 0; i < heading.length; i++) {
        const char byte = lower_case(heading.start[i]);
        if (!is_letter(byte) && !is_digit(byte) && !(byte & 0x80))
            continue;
        if (matched == word.length || byte != word.start[matched++])
            return false;
    }
    return matched == word.length;
}

int32_t ndfa_find_heading(cell_reader headings, const char *words)
{
    while (*words) {
        const span word = {words, strcspn(words, " ")};
        cell_reader reader = headings;
        span heading;
        for (int32_t column = 0; ndfa_next_cell(&reader, &heading); column++)
            if (ndfa_heading_is(heading, word))
                return column;
        words += word.length + (words[word.length] == ' ');
    }
    return NO_COLUMN;
}

/* Cuts NetworkX's {'key': value, ...} off the end of the line, since its commas and spaces are not
 * delimiters. */
static span without_attributes(span line)
{
    const char *brace = memchr(line.start, '{', line.length);
    const bool closed = brace && brace > line.start && ends_with(ndfa_trim(line), "}");
    return closed && is_one_of(brace[1], "'\"}") ? span_between(line.start, brace) : line;
}

/* Whether blanks split the line better than a rival delimiter that gives `rival_cells` cells. They
 * do in "1 2<TAB>3", and in "a b 0,5", where the comma is a decimal mark. */
static bool blanks_fit_better(const input *text, span line, int32_t rival_cells)
{
    cell_reader reader = cells_of(text, line, BLANKS);
    int32_t cells = 0;
    int32_t numbers = 0;
    span last = {0};
    for (span cell; ndfa_next_cell(&reader, &cell); cells++) {
        numbers += is_number(cell) && is_digit(span_end(cell)[-1]);
        last = cell;
    }
    const bool ends_in_fraction =
        is_number(last) && (span_holds(last, ',') || span_holds(last, '.'));
    return (cells > rival_cells && numbers == cells) ||
           (cells == 3 && rival_cells == 2 && ends_in_fraction);
}

/* Whether the delimiter splits the line into at least two cells that are not empty, with no bad
 * quote. Blanks and tabs do not qualify if they only pad another delimiter, as in "a, b" and "a ,
 * b". */
static bool splits_well(const input *text, span line, char delimiter)
{
    line = without_attributes(line);
    cell_reader reader = cells_of(text, line, delimiter);
    int32_t filled = 0;
    for (span cell; ndfa_next_cell(&reader, &cell); filled += cell.length > 0) {
        const bool is_padding = delimiter == BLANKS || delimiter == '\t';
        const bool bare = reader.next && is_one_of(*span_end(cell), " \t");
        if (is_padding && bare && filled < 2 && cell.length > 0 &&
            is_one_of(span_end(cell)[-1], filled == 0 || cell.length == 1 ? ",;|" : ""))
            return false;
    }
    return filled >= 2 && !reader.bad_quote &&
           (delimiter == BLANKS || !blanks_fit_better(text, line, filled));
}

/* The delimiter that splits a row near the top into a known header, and also splits the sample's
 * last row; or 0. */
static char by_header(const table *sample, header_test is_header)
{
    for (int32_t row = 0; is_header && row < MIN(sample->count, MAX_TITLE_ROWS); row++)
        for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
            const char byte = delimiters[i].byte;
            const span line = sample->rows[row].line;
            const span last = sample->rows[sample->count - 1].line;
            if (splits_well(sample->text, line, byte) &&
                ndfa_measure_row(sample->text, last, byte).filled >= 2 &&
                is_header(cells_of(sample->text, line, byte)))
                return byte;
        }
    return '\0';
}

/* Whether tabs are repeated to line the columns up, and so should be read as blanks. Splitting at
 * each tab then leaves empty cells, while splitting at blanks gives every row the same width. */
static bool tabs_align(const table *sample)
{
    bool has_gap = false;
    for (int32_t i = 0; i < sample->count; i++) {
        const span line = ndfa_trim(sample->rows[i].line);
        const table_row row = ndfa_measure_row(sample->text, line, '\t');
        has_gap |= row.filled < row.cells;
        if (row.filled != ndfa_measure_row(sample->text, sample->rows[0].line, BLANKS).cells ||
            row.filled != ndfa_measure_row(sample->text, line, BLANKS).cells)
            return false;
    }
    return has_gap;
}

static char by_rows(const table *sample)
{
    char best = BLANKS;
    int32_t most = 0;
    for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
        const char byte = delimiters[i].byte;
        if (byte == BLANKS && 2 * most > sample->count)
            break;
        int32_t rows = 0;
        for (int32_t row = 0; row < sample->count; row++)
            rows += splits_well(sample->text, sample->rows[row].line, byte);
        if (rows > most) {
            most = rows;
            best = byte;
        }
    }
    return best == '\t' && tabs_align(sample) ? BLANKS : best;
}

static ndfa_status collect_rows(ndfa_context *context, table *sample)
{
    const input *text = sample->text;
    for (const char *cursor = text->start; cursor < text->end;) {
        const span line = take_line(text, &cursor);
        if (sample->count == 0 && ndfa_is_comment_in(text, line))
            sample->last_comment = span_between(ndfa_trim(line).start + 1, span_end(line));
        if (ndfa_is_empty_row_in(text, line))
            continue;
        if (line.length > MAX_LINE_BYTES)
            return FAIL_AT(context, text, line.start, CODE_TOO_LARGE,
                           "the line is over the limit of %d bytes", MAX_LINE_BYTES);
        if (sample->count == SAMPLE_ROWS)
            return NDFA_OK;
        sample->rows[sample->count++].line = line;
    }
    return NDFA_OK;
}

static int32_t count_empty_columns(const table *sample)
{
    int32_t least = sample->count > 0 ? INT32_MAX : 0;
    for (int32_t row = 0; row < sample->count; row++) {
        cell_reader reader = cells_of(sample->text, sample->rows[row].line, sample->delimiter);
        int32_t empty = 0;
        for (span cell; empty < least && ndfa_next_cell(&reader, &cell) && cell.length == 0;)
            empty++;
        least = empty;
    }
    return least;
}

ndfa_status ndfa_table_sample(ndfa_context *context, const input *text, const char *delimiter,
                              header_test is_header, table *sample)
{
    *sample = (table){.text = text};
    for (size_t i = 0; delimiter && i < COUNT_OF(delimiters); i++)
        if (strcmp(delimiter, delimiters[i].name) == 0)
            sample->delimiter = delimiters[i].byte;
    if (delimiter && !sample->delimiter)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--delimiter takes tab, space, comma, semicolon or bar, not '%s'", delimiter);
    TRY(collect_rows(context, sample));
    if (!sample->delimiter)
        sample->delimiter = by_header(sample, is_header);
    if (!sample->delimiter)
        sample->delimiter = by_rows(sample);
    for (int32_t row = 0; row < sample->count; row++)
        sample->rows[row] = ndfa_measure_row(text, sample->rows[row].line, sample->delimiter);
    sample->first_column = count_empty_columns(sample);
    return NDFA_OK;
}
