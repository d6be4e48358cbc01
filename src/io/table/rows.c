/* The text is cut at line ends into chunks. Counting each chunk's lines first gives every line its
 * row in the builder, so threads parse straight into place, and the result cannot depend on their
 * number. Lines of plain numbers take a short path, and anything else goes to ndfa_parse_row.
 *
 * Names are numbered in order of appearance, which is serial by nature. So chunks go in waves: the
 * threads look names up in the dictionary as it stands, and then one thread adds, in order, the few
 * that were new.
 */
#include "io/table/rows.h"

#include "core/parallel.h"
#include "core/simd.h"
#include "io/stream/decimal.h"
#include "io/table/plain_lines.h"
#include "io/table/skipped.h"

#include <math.h>

enum { CHUNK_BYTES = 1 << 18, CHUNKS_PER_THREAD = 4, NAMES_AT_ONCE = 128, FIRST_TRIES = 64 };

typedef struct {
    span text;
    int64_t first_row;
    int64_t edges;
    span bad_line;
    skipped_rows skipped;
    bool has_names;
    mark_census marks;
    buffer new_names; /* spans */
    buffer new_ids;   /* pointers to where their numbers belong */
} chunk;

typedef struct {
    ndfa_context *context;
    const input *text;
    const table_body *body;
    graph_builder *builder;
    chunk *chunks;
    int64_t count;
    int64_t rows;
} parse;

static void release_parse(parse *job)
{
    for (int64_t i = 0; i < job->count; i++) {
        release_buffer(&job->chunks[i].new_names);
        release_buffer(&job->chunks[i].new_ids);
    }
    free(job->chunks);
}

KERNEL void count_lines_kernel(span text, int64_t *lines)
{
    enum { BLOCK = 224 }; /* few enough to count in a byte */
    int64_t total = 0;
    size_t i = 0;
    for (; i + BLOCK <= text.length; i += BLOCK) {
        uint8_t in_block = 0;
        for (size_t j = 0; j < BLOCK; j++)
            in_block = (uint8_t)(in_block + (text.start[i + j] == '\n'));
        total += in_block;
    }
    for (; i < text.length; i++)
        total += text.start[i] == '\n';
    *lines = total;
}
DISPATCH(count_lines, (span text, int64_t *lines), (text, lines))

static ndfa_status cut_chunks(parse *job)
{
    const char *start = job->body->start;
    const char *end = job->text->end;
    job->chunks = NEW_ZEROED(job->context, divide_up(end - start, CHUNK_BYTES), chunk);
    if (!job->chunks)
        return NDFA_OUT_OF_MEMORY;
    while (start < end) {
        const char *next = start + MIN(CHUNK_BYTES, end - start) - 1;
        take_line(job->text, &next);
        job->chunks[job->count++].text = span_between(start, next);
        start = next;
    }
#pragma omp parallel for num_threads(team_for(job->context, end - job->body->start))
    for (int64_t i = 0; i < job->count; i++)
        count_lines(job->chunks[i].text, &job->chunks[i].first_row);
    for (int64_t i = 0; i < job->count; i++) {
        const int64_t lines = job->chunks[i].first_row;
        job->chunks[i].first_row = job->builder->count + job->rows;
        job->rows += lines;
    }
    return NDFA_OK;
}

static bool has_short_path(const row_layout *layout)
{
    const bool weighted = layout->weight != NO_COLUMN;
    return layout->source == 0 && layout->target == 1 && (!weighted || layout->weight == 2) &&
           layout->cells == 2 + weighted && !layout->attribute[0] && layout->decimal_mark != ',';
}

/* Reads what follows the ids on the short path. Returns the next line, or NULL. */
static inline const char *finish_line(const row_layout *layout, const char *text, double *weight,
                                      mark_census *marks)
{
    const char *end = text;
    if (layout->weight != NO_COLUMN) {
        end = is_delimiter(*text, layout->delimiter) ? scan_weight(text + 1, weight) : NULL;
        if (!end || isinf(*weight))
            return NULL;
    }
    const char *next = after_line_end(end);
    if (next && end - text > 2 && !marks->is_decimal[POINT])
        ndfa_count_marks(marks, span_between(text + 1, end), text);
    return next;
}

static inline const char *scan_numbered_line(const row_layout *layout, const char *text,
                                             int32_t ids[2], double *weight, mark_census *marks)
{
    text = scan_plain_id(text, ids);
    if (!text || !is_delimiter(*text, layout->delimiter))
        return NULL;
    text = scan_plain_id(text + 1, ids + 1);
    if (!text || (layout->largest_id &&
                  (MIN(ids[0], ids[1]) < 1 || MAX(ids[0], ids[1]) > layout->largest_id)))
        return NULL;
    return finish_line(layout, text, weight, marks);
}

/* The end of a name made of ASCII that has no meaning to the syntax, or NULL. */
static inline const char *scan_plain_name(const char *text, char delimiter, span *name)
{
    const char *end = text;
    while ((signed char)*end > '%' && *end != delimiter)
        end++;
    *name = span_between(text, end);
    return name->length > 0 && name->length <= MAX_NAME_BYTES && !is_one_of(*text, ",;|") ? end
                                                                                          : NULL;
}

static inline const char *scan_named_line(const table_body *body, const char *text, edge_row *row,
                                          mark_census *marks)
{
    const row_layout *layout = &body->layout;
    if (layout->largest_id || (body->header.length > 0 && *text == *body->header.start &&
                               strncmp(text, body->header.start, body->header.length) == 0))
        return NULL;
    text = scan_plain_name(text, layout->delimiter, row->ids);
    if (!text || !is_delimiter(*text, layout->delimiter))
        return NULL;
    text = scan_plain_name(text + 1, layout->delimiter, row->ids + 1);
    return text ? finish_line(layout, text, &row->weight, marks) : NULL;
}

/* Parses the line at *cursor in full, and moves past it. */
static row_kind parse_line(const parse *job, chunk *piece, const char **cursor, edge_row *row)
{
    const row_layout *layout = &job->body->layout;
    const span line = take_line(job->text, cursor);
    const row_kind kind = ndfa_parse_row(job->text, job->body, line, row);
    switch (kind) {
    case ROW_EDGE:
        if (layout->weight != NO_COLUMN)
            ndfa_count_marks(&piece->marks, row->weight_cell, line.start);
        break;
    case ROW_EMPTY:
    case ROW_HEADER:
    case ROW_NO_ENDS:
        ndfa_count_skipped(job->text, job->body, line, kind, !job->builder->named, &piece->skipped);
        break;
    default:
        piece->bad_line = line;
    }
    return kind;
}

static bool is_plain_id(span text, int32_t *id)
{
    char padded[16] = {0};
    memcpy(padded, text.start, MIN(text.length, MAX_DIGITS));
    return text.length <= MAX_DIGITS && scan_plain_id(padded, id) == padded + text.length;
}

/* Parses the line at *cursor into a row of the builder, and moves past it. Returns false if the
 * line is bad or has a name. */
static bool parse_numbered_line(const parse *job, chunk *piece, bool short_path,
                                const char **cursor, int64_t row)
{
    int32_t ids[2];
    double weight = 1;
    const char *next =
        short_path ? scan_numbered_line(&job->body->layout, *cursor, ids, &weight, &piece->marks)
                   : NULL;
    if (next) {
        *cursor = next;
    } else {
        edge_row parsed = {.weight = 1};
        ids[0] = ids[1] = NO_NODE;
        if (parse_line(job, piece, cursor, &parsed) == ROW_EDGE)
            piece->has_names =
                !is_plain_id(parsed.ids[0], ids) || !is_plain_id(parsed.ids[1], ids + 1);
        if (piece->has_names || piece->bad_line.start)
            return false;
        weight = parsed.weight;
    }
    job->builder->sources[row] = ids[0];
    job->builder->targets[row] = ids[1];
    if (job->builder->weights)
        job->builder->weights[row] = weight;
    return true;
}

static void parse_numbers(const parse *job, chunk *piece)
{
    const row_layout *layout = &job->body->layout;
    const bool short_path = has_short_path(layout);
    const char *cursor = piece->text.start;
    const char *end = span_end(piece->text);
    plain_reader reader = {layout, &piece->marks, .builder = job->builder};
    int64_t edges = 0;
    /* Looking for plain lines is given up where most lines are not. */
    int64_t tries = short_path ? FIRST_TRIES : 0;
    for (int64_t row = piece->first_row; cursor < end; row++) {
        if (tries > 0) {
            const int64_t plain = ndfa_take_plain_lines(&reader, &cursor, end, row);
            tries += plain - 1;
            edges += plain;
            row += plain;
            if (cursor == end)
                break;
        }
        if (!parse_numbered_line(job, piece, short_path, &cursor, row))
            return;
        edges += job->builder->targets[row] != NO_NODE;
    }
    piece->edges = edges;
}

typedef struct {
    size_t count;
    span names[NAMES_AT_ONCE];
    int32_t *ids[NAMES_AT_ONCE];
} name_batch;

static ndfa_status look_up(const parse *job, chunk *piece, name_batch *batch)
{
    int32_t numbers[NAMES_AT_ONCE];
    ndfa_dictionary_find(&job->builder->known, batch->names, batch->count, numbers);
    for (size_t i = 0; i < batch->count; i++) {
        *batch->ids[i] = numbers[i];
        if (numbers[i] != NO_NODE)
            continue;
        TRY(append_bytes(job->context, &piece->new_names, batch->names + i, sizeof(span)));
        TRY(append_bytes(job->context, &piece->new_ids, batch->ids + i, sizeof(int32_t *)));
    }
    batch->count = 0;
    return NDFA_OK;
}

static ndfa_status parse_names(const parse *job, chunk *piece)
{
    const graph_builder *rows = job->builder;
    /* The short path knows only that no name starts with the usual marks. */
    const char *marks = job->text->comment_marks;
    const bool short_path =
        has_short_path(&job->body->layout) && (!marks || !marks[strspn(marks, "#%")]);
    name_batch batch = {0};
    int64_t edges = 0;
    const char *cursor = piece->text.start;
    for (int64_t row = piece->first_row; cursor < span_end(piece->text); row++) {
        edge_row parsed = {.weight = 1};
        const char *next =
            short_path ? scan_named_line(job->body, cursor, &parsed, &piece->marks) : NULL;
        cursor = next ? next : cursor;
        const bool is_edge = next || parse_line(job, piece, &cursor, &parsed) == ROW_EDGE;
        if (piece->bad_line.start)
            return NDFA_OK;
        for (int end = 0; end < 2; end++) {
            batch.names[batch.count] = parsed.ids[end];
            batch.ids[batch.count] = (end ? rows->targets : rows->sources) + row;
            *batch.ids[batch.count] = NO_NODE;
            batch.count += is_edge;
        }
        if (rows->weights)
            rows->weights[row] = parsed.weight;
        edges += is_edge;
        if (batch.count == NAMES_AT_ONCE)
            TRY(look_up(job, piece, &batch));
    }
    piece->edges = edges;
    return look_up(job, piece, &batch);
}

static ndfa_status add_new_names(const parse *job, chunk *piece)
{
    const span *names = (const span *)piece->new_names.bytes;
    int32_t *const *ids = (int32_t *const *)piece->new_ids.bytes;
    const size_t count = piece->new_names.length / sizeof *names;
    for (size_t first = 0; first < count; first += NAMES_AT_ONCE) {
        int32_t numbers[NAMES_AT_ONCE];
        const size_t batch = MIN(NAMES_AT_ONCE, count - first);
        TRY(ndfa_dictionary_add(job->context, &job->builder->known, names + first, batch, numbers));
        for (size_t i = 0; i < batch; i++)
            *ids[first + i] = numbers[i];
    }
    release_buffer(&piece->new_names);
    release_buffer(&piece->new_ids);
    return NDFA_OK;
}

/* Stops early, with `has_names` set, if the builder has to be turned over to names. */
static ndfa_status parse_wave(const parse *job, range wave, bool *has_names)
{
    ndfa_status status = NDFA_OK;
    const int threads = wave.end - wave.begin > 1 ? ndfa_context_threads(job->context) : 1;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t i = wave.begin; i < wave.end; i++) {
        if (job->builder->named)
            share_failure(&status, parse_names(job, job->chunks + i));
        else
            parse_numbers(job, job->chunks + i);
    }
    TRY(status);
    for (chunk *piece = job->chunks + wave.begin; piece < job->chunks + wave.end; piece++) {
        *has_names = piece->has_names && !job->builder->named;
        if (*has_names)
            return NDFA_OK;
        if (piece->bad_line.start)
            return ndfa_explain_row(job->context, job->text, job->body, piece->bad_line);
        TRY(add_new_names(job, piece));
    }
    return NDFA_OK;
}

static ndfa_status parse_chunks(const parse *job)
{
    const int64_t narrow = (int64_t)CHUNKS_PER_THREAD * ndfa_context_threads(job->context);
    for (int64_t first = 0; first < job->count;) {
        TRY(ndfa_progress(job->context, "reading", (double)first / (double)job->count));
        /* Waves widen as new names grow rare, so that threads seldom wait for each other. */
        const int64_t end = MIN(first + MIN(narrow + first / 4, 8 * narrow), job->count);
        bool has_names = false;
        TRY(parse_wave(job, (range){first, end}, &has_names));
        if (has_names) {
            TRY(ndfa_builder_use_names(job->context, job->builder));
            for (int64_t i = 0; i < end; i++) {
                job->chunks[i].bad_line = (span){0};
                job->chunks[i].skipped = (skipped_rows){0};
            }
        }
        first = has_names ? 0 : end;
    }
    return NDFA_OK;
}

ndfa_status ndfa_read_rows(ndfa_context *context, const input *text, const table_body *body,
                           graph_builder *builder, int64_t *edges)
{
    SCOPED_BY(release_parse) parse job = {context, text, body, builder, .count = 0};
    TRY(cut_chunks(&job));
    TRY(ndfa_builder_reserve(context, builder, job.rows, body->layout.weight != NO_COLUMN));
    TRY(parse_chunks(&job));
    builder->count += job.rows;
    mark_census marks = {0};
    skipped_rows skipped = {0};
    *edges = 0;
    for (int64_t i = 0; i < job.count; i++) {
        ndfa_merge_marks(&marks, &job.chunks[i].marks);
        ndfa_merge_skipped(&skipped, &job.chunks[i].skipped);
        *edges += job.chunks[i].edges;
    }
    ndfa_explain_skipped(context, text, &skipped);
    return body->layout.decimal_mark
               ? NDFA_OK
               : ndfa_check_marks(context, text, body->layout.delimiter, &marks);
}
