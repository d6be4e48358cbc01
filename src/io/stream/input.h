/* A file's whole content in memory, and messages that point into it. */
#ifndef NDFA_IO_STREAM_INPUT_H
#define NDFA_IO_STREAM_INPUT_H

#include "core/buffer.h"
#include "core/span.h"

enum {
    PADDING = 64, /* readable zeros after the content, so that parsers may look ahead */
    MAX_NAME_BYTES = 1 << 16,
    MAX_LINE_BYTES = 1 << 24, /* of a table; other formats may be one long line */
    MAX_NESTING = 256,
    NAME_IN_MESSAGES = 400,
};

/* Stands for a line break inside a quoted cell. UTF-8 never has this byte. */
#define FOLDED_BREAK '\xFF'

/* Zero-initialise before loading. */
typedef struct {
    char name[NAME_IN_MESSAGES]; /* the path, or the member of an archive */
    char *start;
    char *end;
    int64_t lines_before; /* if the content is a later stretch of the file */
    char *memory;
    size_t mapped_bytes; /* 0 if `memory` came from malloc */
    /* Where a cell's quotes are undone, at the offset that the cell has in the text. It exists only
     * if the text has quotes, and its pages only once they are used. */
    char *unquoted;
    const char *comment_marks; /* NULL for # and % */
    /* For # and for %: from here on, a line that starts with a word such as #tag is no comment.
     * NULL if it always is. */
    const char *tags_start[2];
} input;

/* Maps or reads the file. */
ndfa_status ndfa_input_open(ndfa_context *context, const char *path, input *file);
void ndfa_input_release(input *file);

/* Makes `content` the file's content, and empties it. */
ndfa_status ndfa_input_replace(ndfa_context *context, input *file, buffer *content);

static inline span content_of(const input *file)
{
    return span_between(file->start, file->end);
}

/* Whether the content starts with `magic`, in which '?' matches any byte. */
static inline bool has_magic(const input *file, const char *magic)
{
    for (size_t i = 0; magic[i]; i++)
        if (magic[i] != '?' && magic[i] != file->start[i])
            return false;
    return true;
}

/* compressed.c: opens the file, and undoes any compression. */
ndfa_status ndfa_input_load(ndfa_context *context, const char *path, input *file);

/* compressed.c: undoes every layer of gzip, zstd, xz, bzip2 or zip, but leaves NumPy's .npz. */
ndfa_status ndfa_decompress(ndfa_context *context, input *file);
ndfa_status ndfa_decompress_each(ndfa_context *context, input *files, int count); /* side by side */
bool ndfa_is_compressed(const input *file);

/* Fails if it is beyond all reason that the file should decompress to so many bytes. */
ndfa_status ndfa_check_expansion(ndfa_context *context, const input *file, size_t bytes);

/* Makes room for more decompressed bytes, after that check. */
ndfa_status ndfa_expand_output(ndfa_context *context, const input *file, buffer *output);

/* encoding.c: turns the content into valid UTF-8 without NUL, in which every line ends with LF or
 * CRLF. `encoding` is NULL to detect it. */
ndfa_status ndfa_decode_text(ndfa_context *context, const char *encoding, input *file);

int64_t ndfa_line_number(const input *file, const char *position);

/* Sets the error to "FILE: line N: ...". */
void ndfa_set_error_on_line(ndfa_context *context, const input *file, int64_t line,
                            const char *format, ...) PRINTF_LIKE(4);

#define FAIL_ON_LINE(context, file, line, ...) \
    (ndfa_set_error_on_line(context, file, line, __VA_ARGS__), NDFA_BAD_INPUT)
#define FAIL_AT(context, file, position, ...) \
    FAIL_ON_LINE(context, file, ndfa_line_number(file, position), __VA_ARGS__)

/* The line that starts at *cursor, without its LF. Moves the cursor to the next line. */
static inline span take_line(const input *text, const char **cursor)
{
    const char *start = *cursor;
    const char *end = memchr(start, '\n', (size_t)(text->end - start));
    *cursor = end + 1;
    return span_between(start, end);
}

#endif
