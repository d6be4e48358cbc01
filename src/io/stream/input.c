#include "io/stream/input.h"
#include "core/system.h"
#include "io/stream/codecs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static void drop_content(input *file)
{
    if (file->mapped_bytes)
        munmap(file->memory, file->mapped_bytes);
    else
        ndfa_free(file->memory);
    ndfa_free(TAKE(file->mapping_receipt));
    file->memory = file->start = file->end = NULL;
    file->mapped_bytes = 0;
}

void ndfa_input_release(input *file)
{
    drop_content(file);
    ndfa_feed_release(&file->rest);
    ndfa_free(TAKE(file->unquoted));
}

ndfa_status ndfa_input_replace(ndfa_context *context, input *file, buffer *content)
{
    TRY(make_room_for(context, content, PADDING + 1));
    memset(content->bytes + content->length, 0, PADDING + 1);
    drop_content(file);
    file->start = file->memory = content->bytes;
    file->end = file->start + content->length;
    *content = (buffer){0};
    return NDFA_OK;
}

/* The file is mapped over a slightly longer region of zeros, which supplies the padding and a byte
 * for a final LF. Changes to the text do not reach the file. */
static bool map_file(int descriptor, size_t size, input *file)
{
    const size_t bytes = size + PADDING + 1;
    char *memory = ndfa_map_file(descriptor, size, bytes);
    if (!memory)
        return false;
    file->start = file->memory = memory;
    file->end = memory + size;
    file->mapped_bytes = bytes;
    return true;
}

ndfa_status ndfa_input_read(ndfa_context *context, size_t length, input *file)
{
    if (!file->rest)
        return NDFA_OK;
    const size_t held = content_of(file).length;
    SCOPED_BY(release_buffer) buffer content = {TAKE(file->memory), held, held};
    file->start = file->end = NULL;
    TRY(ndfa_feed_fill(context, file->rest, length, &content));
    if (ndfa_feed_has_ended(file->rest))
        ndfa_feed_release(&file->rest);
    return ndfa_input_replace(context, file, &content);
}

ndfa_status ndfa_input_count(ndfa_context *context, input *file)
{
    if (!file->mapped_bytes)
        return NDFA_OK;
    if (!file->mapping_receipt && !(file->mapping_receipt = NEW(context, 0, char)))
        return NDFA_OUT_OF_MEMORY;
    return ndfa_count_use(context, file->mapping_receipt, content_of(file).length);
}

void ndfa_input_forget(const input *file, span part)
{
    if (!file->mapped_bytes)
        return;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t first = roundup((size_t)(part.start - file->memory), page);
    const size_t last = (size_t)(span_end(part) - file->memory) / page * page;
    if (first < last)
        ndfa_discard_pages(file->memory + first, last - first);
}

static bool is_worth_mapping(int descriptor, off_t size)
{
    /* A smaller file is read, since mapping it would save little copying. */
    enum { WORTH_MAPPING = 1 << 16 };
    char mark[16];
    return size >= WORTH_MAPPING && lseek(descriptor, 0, SEEK_CUR) == 0 &&
           pread(descriptor, mark, sizeof mark, 0) == sizeof mark &&
           !ndfa_codec_of((span){mark, sizeof mark});
}

ndfa_status ndfa_input_open(ndfa_context *context, const char *path, input *file)
{
    const bool standard = strcmp(path, "-") == 0;
    /* Messages show only the end of a long path. */
    const size_t surplus = MAX(strlen(path) + 1, NAME_IN_MESSAGES / 2) - NAME_IN_MESSAGES / 2;
    snprintf(file->name, sizeof file->name, "%s%s", surplus ? "..." : "",
             standard ? "standard input" : path + surplus);
    const int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_CANNOT_READ, "cannot open %s{file}: %s{text}",
                    file->name, strerror(errno));
    struct stat facts;
    const bool is_regular = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
    if (is_regular && is_worth_mapping(descriptor, facts.st_size) &&
        map_file(descriptor, (size_t)facts.st_size, file)) {
        if (!standard)
            close(descriptor);
        return NDFA_OK;
    }
    TRY(ndfa_feed_open(context, file->name, descriptor, (span){0}, &file->rest));
    file->was_compressed = ndfa_feed_is_compressed(file->rest);
    return is_regular && !file->was_compressed ? ndfa_input_finish(context, file) : NDFA_OK;
}

int64_t ndfa_line_number(const input *file, const char *position)
{
    int64_t line = 1 + file->lines_before;
    for (const char *byte = file->start; byte < position; byte++)
        line += *byte == '\n' || *byte == FOLDED_BREAK;
    return line;
}

void ndfa_set_error_on_line(ndfa_context *context, const input *file, int64_t line,
                            message_code code, const char *format, ...)
{
    ndfa_message message = {.code = code};
    ndfa_extend_message(&message, "%s{file}: line %" PRId64 "{line}: ", file->name, line);
    EXTEND_BY_FORMAT(&message);
    ndfa_keep_error(context, &message);
}
