#include "io/table/cells.h"

#include "core/system.h"
#include "io/stream/decimal.h"

static inline bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

/* The length in bytes of the padding character at `text`, or 0 if there is none. Padding is a
 * blank, a no-break space, or the byte-order mark that concatenating two files leaves behind. */
static inline size_t padding_at(const char *text, const char *end)
{
    if (text >= end || (unsigned char)*text < 0xC2)
        return text < end && is_blank(*text);
    if (end - text >= 2 && memcmp(text, "\xC2\xA0", 2) == 0)
        return 2;
    return end - text >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static inline const char *skip_padding(const char *text, const char *end, char delimiter)
{
    for (size_t length; (length = padding_at(text, end)) > 0; text += length)
        if (*text == delimiter && delimiter != BLANKS)
            break;
    return text;
}

static inline span trim_end(const char *start, const char *end)
{
    for (;;) {
        if (end > start && is_blank(end[-1]))
            end--;
        else if (end - start >= 2 && end[-1] == '\xA0' && end[-2] == '\xC2')
            end -= 2;
        else
            return span_between(start, end);
    }
}

span ndfa_trim(span text)
{
    return trim_end(skip_padding(text.start, span_end(text), BLANKS), span_end(text));
}

bool ndfa_is_comment_in(const input *text, span line)
{
    const char *end = span_end(line);
    const span rest = span_between(skip_padding(line.start, end, BLANKS), end);
    if (rest.length == 0 ||
        !is_one_of(*rest.start, text->comment_marks ? text->comment_marks : "#%"))
        return false;
    const char *tags_start = text->tags_start[*rest.start == '%'];
    return !tags_start || rest.start < tags_start || !is_tag(rest);
}

bool ndfa_is_empty_row_in(const input *text, span line)
{
    const char *end = span_end(line);
    for (const char *byte = line.start; (byte = skip_padding(byte, end, BLANKS)) < end; byte++) {
        if (byte[0] == '"' && byte[1] == '"' && byte[2] != '"')
            byte++;
        else if (*byte != ',' && *byte != ';' && *byte != '|')
            return ndfa_is_comment_in(text, line);
    }
    return true;
}

/* A zeroed input has the default rules for comments. */
static const input USUAL_MARKS;

bool ndfa_is_comment(span line)
{
    return ndfa_is_comment_in(&USUAL_MARKS, line);
}

bool ndfa_is_empty_row(span line)
{
    return ndfa_is_empty_row_in(&USUAL_MARKS, line);
}

bool ndfa_next_row(const input *text, const char **cursor, span *line)
{
    while (*cursor < text->end) {
        *line = take_line(text, cursor);
        if (!ndfa_is_empty_row_in(text, *line))
            return true;
    }
    return false;
}

bool ndfa_looks_like_formula(span text)
{
    size_t i = 0;
    while (i < text.length && text.start[i] == '\'')
        i++;
    return i < text.length && is_one_of(text.start[i], "=+-@\t\r") && !is_number(text);
}

/* The quote that closes the cell opened at `opening`, or NULL. */
static const char *closing_quote(const char *opening, const char *end)
{
    for (const char *quote = opening + 1; (quote = memchr(quote, '"', (size_t)(end - quote)));) {
        if (quote + 1 == end || quote[1] != '"')
            return quote;
        quote += 2;
    }
    return NULL;
}

/* Undoes the escapes inside a quoted cell: the apostrophe before a formula, doubled quotes and
 * folded line breaks. A cell with either of the last two is copied to the text's `unquoted`. */
static span unquote(const cell_reader *reader, span inside)
{
    if (reader->delimiter == ',' && inside.start[0] == '\'' && ndfa_looks_like_formula(inside))
        inside = (span){inside.start + 1, inside.length - 1};
    if (!span_holds(inside, '"') && !span_holds(inside, FOLDED_BREAK))
        return inside;
    char *start = reader->text->unquoted + (inside.start - reader->text->start);
    char *end = start;
    for (size_t i = 0; i < inside.length; i += inside.start[i] == '"' ? 2 : 1)
        *end++ = (char)(inside.start[i] == FOLDED_BREAK ? '\n' : inside.start[i]);
    return span_between(start, end);
}

/* Takes the quoted cell that starts at `opening`, and returns the end of the padding after it.
 * Returns NULL if the quote is not closed, or if more text follows the closing quote. */
static const char *take_quoted(cell_reader *reader, const char *opening, span *cell)
{
    const char *closing = closing_quote(opening, reader->end);
    const char *after = closing ? skip_padding(closing + 1, reader->end, reader->delimiter) : NULL;
    if (closing &&
        (after == reader->end ||
         (reader->delimiter == BLANKS ? after > closing + 1 : *after == reader->delimiter))) {
        *cell = unquote(reader, span_between(opening + 1, closing));
        return after;
    }
    /* In tab-separated text a quote is usually an ordinary character, so this is no error there. */
    reader->bad_quote |= reader->delimiter != '\t';
    return NULL;
}

static inline const char *take_bare(const cell_reader *reader, const char *start, span *cell)
{
    const char *end = start;
    if (reader->delimiter == BLANKS)
        while (end < reader->end && *end != ' ' && *end != '\t')
            end++;
    else
        while (end < reader->end && *end != reader->delimiter)
            end++;
    *cell = trim_end(start, end);
    return end;
}

bool ndfa_next_cell(cell_reader *reader, span *cell)
{
    if (!reader->next)
        return false;
    const char *start = skip_padding(reader->next, reader->end, reader->delimiter);
    if (start == reader->end && reader->delimiter == BLANKS) {
        reader->next = NULL;
        return false;
    }
    const char *end =
        start < reader->end && *start == '"' ? take_quoted(reader, start, cell) : NULL;
    if (!end)
        end = take_bare(reader, start, cell);
    reader->next = end == reader->end ? NULL : end + (reader->delimiter != BLANKS);
    return true;
}

static bool opens_cell(const input *text, const char *quote)
{
    while (quote > text->start && quote[-1] == ' ')
        quote--;
    return quote == text->start || is_one_of(quote[-1], "\n\t,;|");
}

static bool is_in_comment(const input *text, const char *position)
{
    const char *before = ndfa_find_last(text->start, '\n', (size_t)(position - text->start));
    return ndfa_is_comment_in(text, span_between(before ? before + 1 : text->start, position));
}

/* Whether quotes are likely to be ordinary characters, as they usually are in tab-separated text.
 * Two quotes with a tab and a line break between them then belong to different rows. Files with
 * ndfa's own headers are the exception, because ndfa does quote its cells. */
static bool has_stray_quotes(const input *text)
{
    const char *cursor = text->start;
    span first;
    return ndfa_next_row(text, &cursor, &first) && span_holds(first, '\t') &&
           !begins_with(first, span_of("source\ttarget")) &&
           !begins_with(first, span_of("node\tcommunity"));
}

/* Whether the text from an opening quote up to its closing quote is one cell of several lines. */
static bool should_fold(const input *text, span inside, bool strays)
{
    return span_holds(inside, '\n') && !(strays && span_holds(inside, '\t')) &&
           is_one_of(span_end(inside)[1], "\r\n\t,;|") && !is_in_comment(text, inside.start);
}

void ndfa_fold_quoted_breaks(ndfa_context *context, input *text)
{
    const bool strays = has_stray_quotes(text);
    const char *first = NULL;
    char *quote = text->start;
    while (text->unquoted && (quote = memchr(quote, '"', (size_t)(text->end - quote)))) {
        const char *reach = quote + MIN(text->end - quote, MAX_NAME_BYTES);
        const char *closing = opens_cell(text, quote) ? closing_quote(quote, reach) : NULL;
        if (closing && should_fold(text, span_between(quote, closing), strays)) {
            first = first ? first : quote;
            for (char *byte = quote; byte < closing; byte++)
                *byte = (char)(*byte == '\n' ? FOLDED_BREAK : *byte);
        }
        const bool encloses = closing && !span_holds(span_between(quote, closing), '\n');
        quote += encloses ? closing - quote + 1 : 1;
    }
    if (first)
        ndfa_note(context, CODE_READ_AS,
                  "%s{file}: line %" PRId64 "{line}: a quoted cell runs over several lines",
                  text->name, ndfa_line_number(text, first));
}
