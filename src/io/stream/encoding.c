/* Converts a file's bytes to the form that the parsers expect: valid UTF-8 with LF or CRLF line
 * ends.
 *
 * A byte-order mark decides the encoding, and alternating zero bytes mean UTF-16. Otherwise the
 * caller's choice holds, and then an XML declaration. Failing all of these, text that is not UTF-8
 * is taken as Windows-1252. Clean text costs one parallel pass, and is not copied. */
#include "core/parallel.h"
#include "core/simd.h"
#include "core/utf8.h"
#include "io/stream/foreign.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>

enum {
    /* Text is scanned in chunks of this size, and only a chunk with a byte beyond ASCII goes
     * through the slower check for valid UTF-8. */
    SCAN_BYTES = 1 << 16,
    /* The scan is vectorised, so this many bytes count as one simple step for threads_for. */
    BYTES_PER_STEP = 8,
    /* Other code pages seldom form UTF-8 by chance, so a file counts as UTF-8 if it has more than
     * one valid multi-byte character per this many invalid bytes. */
    INVALID_PER_VALID = 20,
    /* The room for an encoding's name. The sscanf format in declared_encoding must match. */
    ENCODING_BYTES = 40,
    /* Ctrl-Z, which DOS programs put at the end of a text. */
    END_OF_FILE_MARK = 0x1A,
};

/* What a scan can find in the text. */
enum { HAS_NUL = 1, HAS_BARE_CR = 2, HAS_QUOTE = 4, HAS_HIGH_BYTE = 8, HAS_BAD_UTF8 = 16 };

KERNEL void scan_bytes_kernel(const char *start, int64_t count, unsigned *found)
{
    uint8_t flags = 0;
    for (int64_t i = 0; i < count; i++)
        flags |= (uint8_t)((start[i] == '\0' ? HAS_NUL : 0) | (start[i] == '"' ? HAS_QUOTE : 0) |
                           (((start[i] == '\r') & (start[i + 1] != '\n')) ? HAS_BARE_CR : 0) |
                           ((start[i] & 0x80) ? HAS_HIGH_BYTE : 0));
    *found = flags;
}
DISPATCH(scan_bytes, (const char *start, int64_t count, unsigned *found), (start, count, found))

/* The first byte from `start` to `end` that is not valid UTF-8, or NULL. If `start` is inside a
 * character, the check begins at that character's first byte. */
static const char *find_bad_utf8(const input *file, const char *start, const char *end)
{
    for (int back = 0; back < 3 && start > file->start && (*start & 0xC0) == 0x80; back++)
        start--;
    while (start < end) {
        const size_t length = *start & 0x80 ? ndfa_utf8_length(start) : 1;
        if (length == 0)
            return start;
        start += length;
    }
    return NULL;
}

static unsigned scan_file(const ndfa_context *context, const input *file)
{
    const int64_t length = file->end - file->start;
    unsigned all = 0;
#pragma omp parallel for reduction(|      \
                                   : all) \
    num_threads(threads_for(context, length / BYTES_PER_STEP))
    for (int64_t first = 0; first < length; first += SCAN_BYTES) {
        const char *start = file->start + first;
        const int64_t count = MIN(SCAN_BYTES, length - first);
        unsigned found;
        scan_bytes(start, count, &found);
        if (found & HAS_HIGH_BYTE && find_bad_utf8(file, start, start + count))
            found |= HAS_BAD_UTF8;
        all |= found;
    }
    return all;
}

static void close_converter(iconv_t *converter)
{
    if ((intptr_t)*converter != -1)
        iconv_close(*converter);
}

static ndfa_status transcode(ndfa_context *context, const char *encoding, input *file)
{
    SCOPED_BY(close_converter) iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_VALUE,
                    "%s{file}: the encoding '%s' is unknown; see --encoding", file->name, encoding);
    SCOPED_BY(release_buffer) buffer text = {0};
    char *in = file->start;
    for (size_t in_left = content_of(file).length; in_left > 0;) {
        TRY(make_room_for(context, &text, in_left + PADDING));
        char *out = text.bytes + text.length;
        size_t out_left = text.capacity - text.length;
        const bool stopped = iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1;
        text.length = (size_t)(out - text.bytes);
        if (stopped && errno != E2BIG) {
            TRY(ndfa_input_replace(context, file, &text));
            return FAIL_AT(context, file, file->end, CODE_ENCODING,
                           "this is not text in %s{text}; name its encoding with --encoding",
                           encoding);
        }
    }
    return ndfa_input_replace(context, file, &text);
}

/* The encoding shown by a byte-order mark or by alternating zero bytes, or NULL. */
static const char *marked_encoding(const input *file)
{
    const char *b = file->start;
    if (content_of(file).length < 2)
        return NULL;
    if (memcmp(b, "\xFF\xFE\0\0", 4) == 0 && content_of(file).length >= 4)
        return "UTF-32LE";
    if (memcmp(b, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (memcmp(b, "\xFF\xFE", 2) == 0 || (b[0] && !b[1] && b[2] && !b[3]))
        return "UTF-16LE";
    if (memcmp(b, "\xFE\xFF", 2) == 0 || (!b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return memcmp(b, "\xEF\xBB\xBF", 3) == 0 ? "UTF-8" : NULL;
}

/* The encoding that an XML declaration names, or NULL. A name that starts with UTF is ignored:
 * UTF-8 is the default, and a declaration that is readable as ASCII cannot be in UTF-16 or
 * UTF-32. */
static const char *declared_encoding(const input *file, char name[ENCODING_BYTES])
{
    char head[128];
    snprintf(head, sizeof head, "%.*s", (int)MIN(content_of(file).length, 127), file->start);
    head[strcspn(head, ">")] = '\0';
    const char *key = strncmp(head, "<?xml", 5) == 0 ? strstr(head, "encoding") : NULL;
    if (!key || sscanf(key, "encoding%*[ =\"']%39[A-Za-z0-9_-]", name) != 1)
        return NULL;
    return begins_with(span_of(name), span_of("utf")) ? NULL : name;
}

static bool has_utf8_letters(const input *file)
{
    size_t valid = 0;
    size_t invalid = 0;
    for (const char *byte = file->start; byte < file->end; byte++) {
        const size_t length = ndfa_utf8_length(byte);
        valid += length > 1;
        invalid += length == 0;
        byte += length > 1 ? length - 1 : 0;
    }
    return INVALID_PER_VALID * valid > invalid;
}

/* Converts text that is not valid UTF-8 from Windows-1252. Fails instead if the encoding was
 * stated, or if part of the text is UTF-8, since a mixture would give one name two spellings. */
static ndfa_status repair_bytes(ndfa_context *context, bool must_be_utf8, input *file)
{
    const char *bad = find_bad_utf8(file, file->start, file->end);
    if (must_be_utf8 || has_utf8_letters(file)) {
        const unsigned byte = (unsigned char)*bad;
        return FAIL_AT(context, file, bad, CODE_ENCODING,
                       "the byte 0x%02X does not belong in UTF-8, which other lines use; save the "
                       "file in one encoding, or name it with --encoding",
                       byte);
    }
    TRY(transcode(context, "WINDOWS-1252", file));
    ndfa_note(context, CODE_ENCODING,
              "%s{file} is not UTF-8, and was read as Windows-1252 (see --encoding)", file->name);
    return NDFA_OK;
}

static ndfa_status refuse_binary(ndfa_context *context, const input *file)
{
    const size_t tar_magic = 257;
    if (content_of(file).length > tar_magic && memcmp(file->start + tar_magic, "ustar", 5) == 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is a tar archive; unpack it first", file->name);
    return FAIL_AT(context, file, file->start + strlen(file->start), CODE_DAMAGED,
                   "a NUL byte: the file is damaged, or is not text (see --encoding)");
}

/* Turns each CR that ends a line by itself into LF, drops a final Ctrl-Z, and makes sure that the
 * last line ends with LF. */
static void end_lines_with_lf(input *file, bool has_bare_returns)
{
    for (char *byte = file->start; has_bare_returns && byte < file->end; byte++)
        if (byte[0] == '\r' && byte[1] != '\n' && !(byte[1] == '\r' && byte[2] == '\n'))
            *byte = '\n';
    if (file->end > file->start && file->end[-1] == END_OF_FILE_MARK)
        *--file->end = '\0';
    if (file->end == file->start || file->end[-1] != '\n')
        *file->end++ = '\n';
}

text_facts ndfa_inspect_text(const ndfa_context *context, const input *file)
{
    const unsigned found = scan_file(context, file);
    return (text_facts){!(found & (HAS_NUL | HAS_BAD_UTF8)), found & HAS_HIGH_BYTE,
                        found & HAS_QUOTE, found & HAS_BARE_CR};
}

ndfa_status ndfa_decode_more(ndfa_context *context, text_facts facts, bool must_be_utf8,
                             input *file)
{
    if (!facts.is_utf8 && span_holds(content_of(file), '\0'))
        return refuse_binary(context, file);
    if (!facts.is_utf8)
        TRY(repair_bytes(context, must_be_utf8, file));
    end_lines_with_lf(file, facts.has_bare_returns);
    ndfa_free(TAKE(file->unquoted));
    if (facts.has_quotes)
        file->unquoted = NEW_LAZILY(context, file->end - file->start, char);
    return file->unquoted || !facts.has_quotes ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

ndfa_status ndfa_decode_text(ndfa_context *context, const char *encoding, input *file)
{
    char declared[ENCODING_BYTES];
    if (!marked_encoding(file))
        TRY(ndfa_refuse_foreign(context, file));
    if (marked_encoding(file) || !encoding)
        encoding = marked_encoding(file);
    if (!encoding)
        encoding = declared_encoding(file, declared);
    if (encoding && !is_word(span_of(encoding), "UTF-8"))
        TRY(transcode(context, encoding, file));
    while (memcmp(file->start, "\xEF\xBB\xBF", 3) == 0)
        file->start += 3;
    return ndfa_decode_more(context, ndfa_inspect_text(context, file), encoding != NULL, file);
}
