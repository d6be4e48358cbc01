/* A line such as "#cats bob 3" may be a comment, an edge that was commented out, or an edge of the
 * node #cats. The first such lines vote, if they have the shape of the other rows. A line votes for
 * edges if its nodes occur elsewhere as written, and for comments if "cats" occurs without the
 * mark. The rule is this project's own. */
#include "io/table/comments.h"

#include "core/system.h"
#include "graph/names.h"
#include "io/stream/decimal.h"
#include "io/table/header.h"

/* These bound the cost of a vote on a large file, since each voting line searches the text. */
enum {
    MOST_VOTERS = 64,       /* tagged lines that are examined, for each mark */
    SEARCH_BYTES = 1 << 20, /* how far a search reaches on either side of its line */
};

static bool is_in_marked_line(const input *text, const char *position)
{
    const char *before = ndfa_find_last(text->start, '\n', (size_t)(position - text->start));
    return ndfa_is_comment(span_between(before ? before + 1 : text->start, position + 1));
}

/* Whether the id occurs as a cell of another line within SEARCH_BYTES. Comments often repeat each
 * other's words, so a tag does not count at the start of a line, and any other id does not count
 * inside a comment. */
static bool comes_near(const input *text, span line, span id)
{
    const char *at = line.start - MIN(line.start - text->start, SEARCH_BYTES);
    const char *end = line.start + MIN(text->end - line.start, SEARCH_BYTES);
    for (; id.length > 0 && (at = memmem(at, (size_t)(end - at), id.start, id.length)); at++) {
        const bool starts_line = at == text->start || at[-1] == '\n';
        if ((at < line.start || at >= span_end(line)) && is_one_of(at[id.length], "\r\n\t ,;|\"") &&
            (starts_line || is_one_of(at[-1], "\t ,;|\"")) &&
            (is_tag(id) ? !starts_line : !is_in_marked_line(text, at)))
            return true;
    }
    return false;
}

/* Whether the line has the shape of an edge: it is no header, it is as wide as the sample's last
 * row, and from the third column on it has numbers wherever that row does. */
static bool fits(const table *sample, span line)
{
    const table_row *model = sample->rows + sample->count - 1;
    cell_reader cells = cells_of(sample->text, line, sample->delimiter);
    if (model->width < 2 || ndfa_is_edge_header(cells) ||
        ndfa_measure_row(sample->text, line, sample->delimiter).width != model->width)
        return false;
    cell_reader model_cells = cells_of(sample->text, model->line, sample->delimiter);
    for (int32_t column = 0; column < model->width; column++) {
        const bool needs_number = is_number(take_cell(&model_cells)) && column >= 2;
        if (!is_number(take_cell(&cells)) && needs_number)
            return false;
    }
    return true;
}

/* Returns 1 if the line seems to be an edge, -1 if a comment, and 0 if there is no evidence. */
static int vote_of(const table *sample, span line)
{
    const input *text = sample->text;
    const span tag = ndfa_cell_of(sample, line, 0);
    const span word = {tag.start + 1, tag.length - 1};
    const span partner = ndfa_cell_of(sample, line, 1);
    if (comes_near(text, line, tag) ||
        (is_tag(partner) && is_number(ndfa_cell_of(sample, line, 2))))
        return 1;
    return comes_near(text, line, word) ? -1 : comes_near(text, line, partner);
}

/* The next line from *cursor on that starts with a tag of this mark. */
static bool next_tagged_line(const input *text, char mark, const char **cursor, span *line)
{
    for (const char *at = *cursor; (at = memchr(at, mark, (size_t)(text->end - at))); at++) {
        const char *start = at;
        while (start > text->start && start[-1] == ' ')
            start--;
        *cursor = at;
        if ((start == text->start || start[-1] == '\n') && is_tag(*line = take_line(text, cursor)))
            return true;
    }
    return false;
}

/* If the lines tagged with this mark are voted to be edges, returns the first that has the shape of
 * an edge; otherwise NULL. If the table has no other rows of data, the shape alone counts as a vote
 * for edges. */
static const char *hold_vote(const table *sample, char mark, bool has_other_rows)
{
    const char *first = NULL;
    const char *cursor = sample->text->start;
    int lead = 0;
    span line;
    for (int voters = 0;
         voters < MOST_VOTERS && next_tagged_line(sample->text, mark, &cursor, &line); voters++)
        if (fits(sample, line)) {
            first = first ? first : line.start;
            lead += has_other_rows ? vote_of(sample, line) : 1;
        }
    return lead > 0 ? first : NULL;
}

/* Whether the sampled sources are all integers and no target is a tag, apart from a possible
 * header. A tag is then unlikely to be a node, and the file need not be searched for tags. */
static bool has_only_numbered_nodes(const table *sample)
{
    const int32_t left = sample->first_column;
    for (int32_t row = sample->count > 1; row < sample->count; row++)
        if (!ndfa_is_integer(cell_at(sample, row, left)) || is_tag(cell_at(sample, row, left + 1)))
            return false;
    return sample->count > 0;
}

static bool has_data(const table *sample)
{
    return sample->count > 1 || (sample->count == 1 &&
                                 ndfa_find_header(sample, NDFA_HEADER_AUTO, true).line.length == 0);
}

/* Holds the vote for one mark, and sets the text's `tags_start` for it. If the table has no other
 * rows of data, it is sampled again with the tagged lines, to learn the shape of a row. */
static ndfa_status try_mark(ndfa_context *context, const char *delimiter, input *text,
                            const table *untagged, char mark)
{
    table tagged;
    const bool has_others = has_data(untagged);
    const char **start = text->tags_start + (mark == '%');
    *start = text->start;
    if (!has_others)
        TRY(ndfa_table_sample(context, text, delimiter, ndfa_is_edge_header, &tagged));
    const table *sample = has_others ? untagged : &tagged;
    *start = sample->count > 0 ? hold_vote(sample, mark, has_others) : NULL;
    if (*start)
        ndfa_note(context, CODE_READ_AS,
                  "%s{file}: from line %" PRId64 "{line} on, a %c right before a word is part of a "
                  "name, and starts no comment (see --comments)",
                  text->name, ndfa_line_number(text, *start), mark);
    return NDFA_OK;
}

static ndfa_status take_marks(ndfa_context *context, const char *marks, input *text)
{
    text->comment_marks = strcmp(marks, "none") == 0 ? "" : marks;
    if (text->comment_marks[strspn(text->comment_marks, "!#$%&'*/:;<>?@\\^`~")] != '\0')
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--comments takes marks such as # or %%, or the word none, and not '%s'",
                    marks);
    return NDFA_OK;
}

ndfa_status ndfa_open_table(ndfa_context *context, const ndfa_read_options *options, input *text,
                            header_test is_header, table *sample)
{
    if (options->comments)
        TRY(take_marks(context, options->comments, text));
    ndfa_fold_quoted_breaks(context, text);
    TRY(ndfa_table_sample(context, text, options->delimiter, is_header, sample));
    if (options->comments || has_tags(text) || has_only_numbered_nodes(sample))
        return NDFA_OK;
    for (const char *mark = "#%"; *mark; mark++)
        TRY(try_mark(context, options->delimiter, text, sample, *mark));
    return has_tags(text) ? ndfa_table_sample(context, text, options->delimiter, is_header, sample)
                          : NDFA_OK;
}
