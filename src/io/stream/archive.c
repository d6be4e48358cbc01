#include "io/stream/archive.h"

#include <zip.h>

enum {
    /* libzip miscounts when it is offered 4 GiB at once. A short step also leaves the bytes in the
     * cache for their checksum. */
    MEMBER_READ_BYTES = 1 << 18,
    DEFLATE_EXPANSION = 1032, /* the highest compression ratio that deflate can reach */
};

static ndfa_status zip_failure(const archive *opened, zip_error_t *error)
{
    if (zip_error_code_zip(error) == ZIP_ER_MEMORY)
        return FAIL(opened->context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                    "out of memory in libzip");
    return FAIL(opened->context, NDFA_BAD_INPUT, CODE_DAMAGED,
                "%s{file}: the zip archive is damaged or cannot be read (%s{text})",
                opened->file->name, zip_error_strerror(error));
}

static ndfa_status wrong_size(const archive *opened)
{
    return FAIL(
        opened->context, NDFA_BAD_INPUT, CODE_DAMAGED,
        "%s{file}: the zip archive is damaged: a member does not have the size that it claims",
        opened->file->name);
}

static zip_t *open_zip(const input *file, zip_error_t *error)
{
    zip_source_t *source = zip_source_buffer_create(file->start, content_of(file).length, 0, error);
    zip_t *zip = source ? zip_open_from_source(source, ZIP_RDONLY, error) : NULL;
    if (!zip)
        zip_source_free(source);
    return zip;
}

ndfa_status ndfa_archive_open(ndfa_context *context, const input *file, archive *opened)
{
    SCOPED_BY(zip_error_fini) zip_error_t error;
    zip_error_init(&error);
    *opened = (archive){context, file, .zip = open_zip(file, &error)};
    if (!opened->zip)
        return zip_failure(opened, &error);
    opened->count = zip_get_num_entries(opened->zip, 0);
    return NDFA_OK;
}

static void close_member(archive *opened)
{
    if (opened->member)
        zip_fclose(TAKE(opened->member));
}

void ndfa_archive_release(archive *opened)
{
    close_member(opened);
    if (opened->zip)
        zip_discard(TAKE(opened->zip));
}

const char *ndfa_member_name(const archive *opened, int64_t index)
{
    const char *name = zip_get_name(opened->zip, (zip_uint64_t)index, 0);
    return name ? name : "";
}

int64_t ndfa_member_named(const archive *opened, const char *name)
{
    return zip_name_locate(opened->zip, name, 0);
}

ndfa_status ndfa_member_open(archive *opened, int64_t index)
{
    zip_stat_t facts;
    close_member(opened);
    if (zip_stat_index(opened->zip, (zip_uint64_t)index, 0, &facts) != 0)
        return zip_failure(opened, zip_get_error(opened->zip));
    if (facts.comp_size > content_of(opened->file).length ||
        (facts.comp_method == ZIP_CM_STORE && facts.size > facts.comp_size) ||
        (facts.comp_method == ZIP_CM_DEFLATE && facts.size / DEFLATE_EXPANSION > facts.comp_size))
        return wrong_size(opened);
    TRY(ndfa_check_expansion(opened->context, opened->file->name, content_of(opened->file).length,
                             facts.size));
    opened->unread = facts.size;
    opened->member = zip_fopen_index(opened->zip, (zip_uint64_t)index, 0);
    return opened->member ? NDFA_OK : zip_failure(opened, zip_get_error(opened->zip));
}

/* Asks libzip for `offered` bytes, and fails unless it gives exactly `expected`. */
static ndfa_status read_step(const archive *opened, char *bytes, size_t offered, size_t expected)
{
    const zip_int64_t count = zip_fread(opened->member, bytes, offered);
    if (count < 0)
        return zip_failure(opened, zip_file_get_error(opened->member));
    return (size_t)count == expected ? NDFA_OK : wrong_size(opened);
}

ndfa_status ndfa_member_read(archive *opened, void *bytes, size_t count)
{
    for (size_t done = 0; done < count; done += MEMBER_READ_BYTES) {
        const size_t step = MIN(count - done, MEMBER_READ_BYTES);
        TRY(ndfa_progress(opened->context, "decompressing", (double)done / (double)count));
        TRY(read_step(opened, (char *)bytes + done, step, step));
    }
    opened->unread -= count;
    /* libzip compares the checksum only when it is asked for more than there is. */
    return opened->unread > 0 ? NDFA_OK : read_step(opened, &(char){0}, 1, 0);
}

bool ndfa_is_array_archive(const input *file)
{
    if (memcmp(file->start, "PK\x03\x04", 4) != 0)
        return false;
    SCOPED_BY(ndfa_archive_release) archive opened = {.zip = open_zip(file, NULL)};
    const int64_t count = opened.zip ? zip_get_num_entries(opened.zip, 0) : 0;
    int64_t arrays = 0;
    while (arrays < count && ends_with(span_of(ndfa_member_name(&opened, arrays)), ".npy"))
        arrays++;
    return count > 0 && arrays == count;
}
