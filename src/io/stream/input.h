/* A file's content in memory, and messages that point into it. */
#ifndef NDFA_IO_STREAM_INPUT_H
#define NDFA_IO_STREAM_INPUT_H

#include "io/stream/feed.h"

enum {
    PADDING = 64, /* readable zeros after the content, so that parsers may look ahead */
    /* These three limits bound the memory and time that a damaged file can take. They are
     * documented in docs/formats.md. */
    MAX_NAME_BYTES = 1 << 16,
    MAX_LINE_BYTES = 1 << 24, /* of a table; other formats may be one long line */
    MAX_NESTING = 256,        /* of lists and elements in GML, XML and JSON */
    /* The room for a file's name, which must leave space for the rest of a message. A path gets up
     * to half, and the name of an archive's member the remainder. */
    NAME_IN_MESSAGES = 400,
};

/* Stands for a line break inside a quoted cell. UTF-8 never has this byte. */
#define FOLDED_BREAK '\xFF'

/* Zero-initialise before loading. */
typedef struct {
    char name[NAME_IN_MESSAGES]; /* the path, or the member of an archive */
    char *start;
    char *end;
    int64_t lines_before;  /* lines of the file above `start`, if the top is not in memory */
    char *memory;          /* the allocation or mapping that holds the content */
    size_t mapped_bytes;   /* 0 if `memory` was allocated */
    void *mapping_receipt; /* by which a mapping is counted against the memory limit */
    feed *rest;            /* the bytes that are still to be read, or NULL */
    bool was_compressed;
    /* Scratch space as long as the text, or NULL if the text has no double quote. A quoted cell
     * that needs unescaping is copied here, at the offset that it has in the text, so threads never
     * collide. Pages that are not used cost no memory. */
    char *unquoted;
    const char *comment_marks; /* NULL for # and % */
    /* A tag is a word such as #cats or %cats. From tags_start[0] on, a line that starts with a #
     * tag is data and not a comment; tags_start[1] is the same for %. NULL if such lines are always
     * comments. */
    const char *tags_start[2];
} input;

/* Maps or reads a plain file. A pipe or a compressed file is only prepared for reading, as `rest`.
 * The path "-" means standard input. The input must then stay where it is. */
ndfa_status ndfa_input_open(ndfa_context *context, const char *path, input *file);

/* Reads on until the content has at least this many bytes, or all of them. */
ndfa_status ndfa_input_read(ndfa_context *context, size_t length, input *file);

static inline ndfa_status ndfa_input_finish(ndfa_context *context, input *file)
{
    return ndfa_input_read(context, SIZE_MAX, file);
}

/* A mapped file takes memory only where it is read. The first of these counts all its content
 * against the limit, and the second gives back a part that will not be read again. */
ndfa_status ndfa_input_count(ndfa_context *context, input *file);
void ndfa_input_forget(const input *file, span part);

void ndfa_input_release(input *file);

/* Makes the buffer's bytes the file's content, and leaves the buffer empty. */
ndfa_status ndfa_input_replace(ndfa_context *context, input *file, buffer *content);

static inline span content_of(const input *file)
{
    return span_between(file->start, file->end);
}

/* Whether the content starts with `magic`, in which '?' matches any byte. */
static inline bool has_magic(const input *file, const char *magic)
{
    return starts_with_magic(content_of(file), magic);
}

/* compressed.c: opens the file, and undoes any compression. */
ndfa_status ndfa_input_load(ndfa_context *context, const char *path, input *file);

/* compressed.c: undoes every layer of gzip, zstd, xz, bzip2 or zip, but leaves NumPy's .npz. */
ndfa_status ndfa_decompress(ndfa_context *context, input *file);
ndfa_status ndfa_decompress_each(ndfa_context *context, input *files, int count); /* in parallel */
bool ndfa_is_compressed(const input *file);

/* encoding.c: turns the content into valid UTF-8 without NUL, in which every line ends with LF or
 * CRLF. `encoding` is NULL to detect it. */
ndfa_status ndfa_decode_text(ndfa_context *context, const char *encoding, input *file);

/* encoding.c: whether the content is valid UTF-8 as it stands, and whether any of it is beyond
 * ASCII or is a double quote. */
typedef struct {
    bool is_utf8;
    bool has_high_bytes;
    bool has_quotes;
    bool has_bare_returns;
} text_facts;

text_facts ndfa_inspect_text(const ndfa_context *context, const input *file);

/* encoding.c: ndfa_decode_text for a later part of a text whose earlier ones were UTF-8. */
ndfa_status ndfa_decode_more(ndfa_context *context, text_facts facts, bool must_be_utf8,
                             input *file);

/* Counts from 1. It scans the text up to `position`, so it is meant for messages only. */
int64_t ndfa_line_number(const input *file, const char *position);

/* Sets the error to "FILE: line N: ...". */
void ndfa_set_error_on_line(ndfa_context *context, const input *file, int64_t line,
                            message_code code, const char *format, ...) PRINTF_LIKE(5);

#define FAIL_ON_LINE(context, file, line, ...) \
    (ndfa_set_error_on_line(context, file, line, __VA_ARGS__), NDFA_BAD_INPUT)
#define FAIL_AT(context, file, position, ...) \
    FAIL_ON_LINE(context, file, ndfa_line_number(file, position), __VA_ARGS__)

/* The line that starts at *cursor, without its LF. Moves the cursor to the next line. The text must
 * end with LF, as ndfa_decode_text ensures. */
static inline span take_line(const input *text, const char **cursor)
{
    const char *start = *cursor;
    const char *end = memchr(start, '\n', (size_t)(text->end - start));
    *cursor = end + 1;
    return span_between(start, end);
}

#endif
