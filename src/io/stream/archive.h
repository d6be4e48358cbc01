/* The members of a zip archive, through libzip, which verifies their checksums. */
#ifndef NDFA_IO_STREAM_ARCHIVE_H
#define NDFA_IO_STREAM_ARCHIVE_H

#include "io/stream/input.h"

enum { NO_MEMBER = -1 };

/* Zero-initialise before opening. Each thread needs one of its own. */
typedef struct {
    ndfa_context *context;
    const input *file;
    struct zip *zip;
    int64_t count;
    struct zip_file *member; /* that is being read */
    size_t unread;           /* of its bytes */
} archive;

ndfa_status ndfa_archive_open(ndfa_context *context, const input *file, archive *opened);
void ndfa_archive_release(archive *opened);

const char *ndfa_member_name(const archive *opened, int64_t index);
int64_t ndfa_member_named(const archive *opened, const char *name); /* or NO_MEMBER */

/* Starts on a member. It fails unless the file could hold as many bytes as the member claims, so
 * the caller may allocate `unread` of them. */
ndfa_status ndfa_member_open(archive *opened, int64_t index);

/* Takes the next `count` bytes, which must not be more than `unread`. The checksum is verified
 * with the last of them. */
ndfa_status ndfa_member_read(archive *opened, void *bytes, size_t count);

/* Whether the file is a zip of nothing but .npy files, as NumPy's .npz is. */
bool ndfa_is_array_archive(const input *file);

/* zip.c: extracts the archive's one data file, whose name it appends to the file's. */
ndfa_status ndfa_unzip(ndfa_context *context, input *file, buffer *output);

#endif
