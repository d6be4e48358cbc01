/* Shares out the reading of edge lists among the ranks.
 *
 * A plain file is cut at line ends into a range for each rank. Every rank detects the layout from
 * the file's first lines, and so reaches the same one. A compressed file or a pipe can only be read
 * from its start, so each of those goes whole to one rank, in turn. */
#include "io/catalog.h"
#include "io/table/comments.h"
#include "io/table/header.h"
#include "io/table/rows.h"
#include "mpi/reading.h"

#include <sys/stat.h>

/* How much of a file's start every rank copies to detect the layout. The first row must lie within
 * it. */
enum { LAYOUT_SAMPLE_BYTES = 1 << 18 };

typedef struct {
    ndfa_context *context;
    const ndfa_read_options *options;
    rank_rows *rows;
    bool has_layout;
    row_layout layout;
    bool seen[2]; /* whether rows were seen without weights [0], and with them [1] */
} share_reader;

static ndfa_status refuse_format(ndfa_context *context, const char *name)
{
    return FAIL(context, NDFA_BAD_INPUT, CODE_UNAVAILABLE,
                "ndfa-mpi reads edge lists in UTF-8, or one .ndfa file, and cannot share out "
                "%s{file}; run 'ndfa convert' with -o graph.ndfa first",
                name);
}

static ndfa_status judge_layout(share_reader *reader, input *text, table_body *body)
{
    ndfa_context *context = reader->context;
    table sample;
    bool is_plain;
    if (ndfa_detect_binary(text))
        return refuse_format(context, text->name);
    TRY(ndfa_decode_text(context, reader->options->encoding, text));
    TRY(ndfa_open_table(context, reader->options, text, ndfa_is_edge_header, &sample));
    TRY(ndfa_sniff_edge_list(context, reader->options, &sample, &is_plain));
    if (!is_plain)
        return refuse_format(context, text->name);
    ndfa_explain_direction(context, text->name, reader->options->directed,
                           ndfa_table_direction(&sample, &(int32_t){0}));
    TRY(ndfa_find_layout(context, reader->options, &sample,
                         reader->has_layout ? &reader->layout : NULL, body));
    if (body->start < text->end) {
        reader->layout = body->layout;
        reader->has_layout = reader->seen[body->layout.weight != NO_COLUMN] = true;
    }
    return NDFA_OK;
}

static ndfa_status read_whole(share_reader *reader, const char *path)
{
    SCOPED_BY(ndfa_input_release) input text = {0};
    table_body body;
    int64_t edges;
    TRY(ndfa_input_load(reader->context, path, &text));
    TRY(judge_layout(reader, &text, &body));
    return body.start < text.end
               ? ndfa_read_rows(reader->context, &text, &body, &reader->rows->builder, &edges)
               : NDFA_OK;
}

/* The start of the first line at or after `position`. */
static char *line_start(const input *file, char *position)
{
    if (position == file->start || position >= file->end)
        return MIN(position, file->end);
    char *end = memchr(position - 1, '\n', (size_t)(file->end - position + 1));
    return end ? end + 1 : file->end;
}

/* False for text with a NUL, as UTF-16 has, or with lines that end in CR alone. Neither can be cut
 * at LF. */
static bool has_plain_line_ends(span text)
{
    for (size_t i = 0; i < text.length; i++)
        if (text.start[i] == '\0' ||
            (text.start[i] == '\r' && !is_one_of(text.start[i + 1], "\r\n")))
            return false;
    return true;
}

/* Detects the layout from a copy of the file's first lines. *skipped gets the number of lines above
 * the first row. */
static ndfa_status read_head(share_reader *reader, const input *file, input *head, table_body *body,
                             int64_t *skipped)
{
    const span lines = span_between(
        file->start,
        line_start(file, file->start + MIN(LAYOUT_SAMPLE_BYTES, file->end - file->start)));
    SCOPED_BY(release_buffer) buffer copy = {0};
    if (!has_plain_line_ends(lines))
        return refuse_format(reader->context, file->name);
    memcpy(head->name, file->name, sizeof head->name);
    TRY(append_bytes(reader->context, &copy, lines.start, lines.length));
    TRY(ndfa_input_replace(reader->context, head, &copy));
    TRY(judge_layout(reader, head, body));
    *skipped = ndfa_line_number(head, body->start) - 1;
    if (body->start == head->end && span_end(lines) < file->end)
        return refuse_format(reader->context, file->name);
    return NDFA_OK;
}

/* Narrows the file to this rank's share of what follows its first `skipped` lines. */
static void narrow(const ndfa_context *context, input *file, int64_t skipped)
{
    char *body = file->start;
    for (int64_t line = 0; line < skipped; line++)
        body = line_start(file, body + 1);
    const range share = part_of(file->end - body, context->team->rank, context->team->size);
    char *start = line_start(file, body + share.begin);
    file->end = line_start(file, body + share.end);
    file->start = start;
    file->lines_before =
        skipped + ndfa_count_before(context, ndfa_line_number(file, file->end) - 1);
}

static ndfa_status read_share(share_reader *reader, input *file)
{
    ndfa_context *context = reader->context;
    SCOPED_BY(ndfa_input_release) input head = {0};
    table_body body = {0};
    int64_t skipped = 0;
    int64_t edges;
    TRY(read_head(reader, file, &head, &body, &skipped));
    narrow(context, file, skipped);
    if (file->start < file->end)
        TRY(ndfa_decode_text(context, reader->options->encoding, file));
    if (file->start >= file->end)
        return NDFA_OK;
    file->comment_marks = head.comment_marks;
    for (size_t i = 0; i < COUNT_OF(head.tags_start); i++)
        file->tags_start[i] = head.tags_start[i] ? file->start : NULL;
    ndfa_fold_quoted_breaks(context, file);
    body.start = file->start;
    return ndfa_read_rows(context, file, &body, &reader->rows->builder, &edges);
}

/* Counts, for each part, the ranks that can map it as plain text. */
static ndfa_status find_plain_parts(ndfa_context *context, const settings *call, int64_t *plain)
{
    for (size_t part = 0; part < call->graph_count; part++) {
        const char *path = call->graphs[part];
        SCOPED_BY(ndfa_input_release) input file = {0};
        struct stat facts;
        if (strcmp(path, "-") != 0 && (stat(path, &facts) != 0 || S_ISREG(facts.st_mode)))
            TRY(ndfa_input_open(context, path, &file));
        plain[part] = file.start && !ndfa_is_compressed(&file);
    }
    count_across(context, plain, (int64_t)call->graph_count);
    return NDFA_OK;
}

static ndfa_status read_part(share_reader *reader, const char *path, size_t part, bool is_plain)
{
    ndfa_context *context = reader->context;
    SCOPED_BY(ndfa_input_release) input file = {0};
    if (is_plain) {
        TRY(ndfa_input_open(context, path, &file));
        return read_share(reader, &file);
    }
    const size_t owner = strcmp(path, "-") == 0 ? 0 : part % (size_t)context->team->size;
    if (owner == (size_t)context->team->rank)
        TRY(read_whole(reader, path));
    /* Only the first part need have a header, so its layout goes to every rank. */
    if (part == 0) {
        share_from_first(&reader->has_layout, sizeof reader->has_layout);
        share_from_first(&reader->layout, sizeof reader->layout);
    }
    return NDFA_OK;
}

ndfa_status read_shares(ndfa_context *context, const settings *call, rank_rows *rows)
{
    share_reader reader = {context, &call->read, rows, .has_layout = false};
    SCOPED int64_t *plain = NEW_ZEROED(context, call->graph_count, int64_t);
    if (!plain)
        return NDFA_OUT_OF_MEMORY;
    TRY(find_plain_parts(context, call, plain));
    for (size_t part = 0; part < call->graph_count; part++) {
        TRY(read_part(&reader, call->graphs[part], part, plain[part] == context->team->size));
        TRY(append_bytes(context, &rows->file_ends, &rows->builder.count, sizeof(int64_t)));
    }
    rows->weighted = count_of_all(context, reader.seen[true]) > 0;
    if (rows->weighted && count_of_all(context, reader.seen[false]) > 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_MISSING_WEIGHTS,
                    "some parts have weights and some have none; see --unweighted");
    return NDFA_OK;
}
