/* Output files appear whole or not at all: each is written under a hidden name in its destination's
 * folder, and renamed once it is complete. Devices and pipes are written directly. */
#include "io/stream/output.h"

#include "core/system.h"
#include "io/stream/packer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    /* A longer chain of symbolic links is taken for a loop, as Linux does. */
    MAX_LINKS = 40,
    /* A temporary name may be taken by another output or left over from a killed process, so many
     * are tried. */
    NAMES_TRIED = 1000,
};

struct ndfa_output {
    FILE *file;
    FILE *stream;              /* `file` itself, or the stream that compresses into it */
    packer *packing;           /* NULL unless the output is compressed */
    char path[PATH_MAX];       /* as the caller gave it */
    char plain_path[PATH_MAX]; /* without the compressor's ending */
    char target[PATH_MAX];     /* after symbolic links */
    char temporary[PATH_MAX];  /* empty if there is none */
};

static ndfa_status cannot_write(ndfa_context *context, const char *path)
{
    return FAIL(context, NDFA_WRITE_FAILED, CODE_CANNOT_WRITE, "cannot write %s%s{file}: %s{text}",
                strcmp(path, "-") == 0 ? "to " : "",
                strcmp(path, "-") == 0 ? "standard output" : path, strerror(errno));
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Replaces the path by the file that its symbolic links lead to, which need not exist yet. Renaming
 * over a link would replace the link and not the file. */
static bool follow_links(char path[PATH_MAX])
{
    for (int links = 0; links < MAX_LINKS; links++) {
        char next[PATH_MAX];
        const ssize_t length = readlink(path, next, sizeof next);
        if (length < 0)
            return true;
        const int kept = next[0] == '/' ? 0 : folder_length(path);
        if (kept + length >= PATH_MAX)
            break;
        *(char *)put_bytes(path + kept, next, (size_t)length) = '\0';
    }
    errno = ELOOP;
    return false;
}

/* Creates the hidden file beside the target. `older` describes the file to be replaced, whose
 * permissions are kept, or is NULL. */
static bool open_temporary(ndfa_output *output, const struct stat *older)
{
    int descriptor = -1;
    char name[PATH_MAX];
    errno = EEXIST;
    for (int attempt = 0; descriptor < 0 && errno == EEXIST && attempt < NAMES_TRIED; attempt++) {
        if (snprintf(name, sizeof name, "%.*s.ndfa-%d-%d.tmp", folder_length(output->target),
                     output->target, (int)getpid(), attempt) >= PATH_MAX)
            errno = ENAMETOOLONG;
        else
            descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (descriptor < 0)
        return false;
    memcpy(output->temporary, name, sizeof name);
    if (older)
        fchmod(descriptor, older->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    output->file = fdopen(descriptor, "w");
    if (!output->file)
        close(descriptor);
    return output->file != NULL;
}

static bool is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

/* Whether the path names a descriptor that is already open. Such a path is appended to and never
 * replaced, even if it leads to a regular file. */
static bool names_descriptor(const char *path)
{
    return strcmp(path, "/dev/stderr") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/self/fd/", 14) == 0;
}

static bool open_stream_for(ndfa_output *output)
{
    struct stat older;
    if (is_standard_output(output->path)) {
        output->file = stdout;
        return true;
    }
    const bool exists = stat(output->path, &older) == 0;
    if (exists && (!S_ISREG(older.st_mode) || names_descriptor(output->path))) {
        output->file = fopen(output->path, "ae");
        return output->file != NULL;
    }
    if (exists ? access(output->path, W_OK) != 0 : errno != ENOENT || !output->path[0])
        return false;
    memcpy(output->target, output->path, sizeof output->target);
    return follow_links(output->target) && open_temporary(output, exists ? &older : NULL);
}

static bool name_output(ndfa_output *output, const char *path)
{
    snprintf(output->plain_path, PATH_MAX, "%.*s", (int)(strlen(path) - ndfa_packed_ending(path)),
             path);
    errno = ENAMETOOLONG;
    return snprintf(output->path, PATH_MAX, "%s", path) < PATH_MAX;
}

ndfa_status ndfa_output_open(ndfa_context *context, const char *path, ndfa_output **result)
{
    REQUIRE(context, path && result);
    const span plain_path = {path, strlen(path) - ndfa_packed_ending(path)};
    if (ends_with_any(plain_path, ".gz .zst .xz .bz2 .zip "))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "%s{file} would not be compressed as its name says; end it in one .gz or .zst, "
                    "or write to - and pipe that to the compressor",
                    path);
    SCOPED_BY(release_output) ndfa_output *output = NEW_ZEROED(context, 1, ndfa_output);
    if (!output)
        return NDFA_OUT_OF_MEMORY;
    if (!name_output(output, path) || !open_stream_for(output))
        return cannot_write(context, path);
    output->stream = output->file;
    if (ndfa_packed_ending(path) > 0)
        TRY(ndfa_packer_open(context, path, output->file, &output->packing, &output->stream));
    *result = TAKE(output);
    return NDFA_OK;
}

ndfa_status ndfa_output_check(ndfa_context *context, const char *path)
{
    REQUIRE(context, path);
    /* A named pipe is not opened: that would wait for its reader, and closing it again would give
     * the reader an end of file. */
    struct stat facts;
    if (stat(path, &facts) == 0 && S_ISFIFO(facts.st_mode))
        return access(path, W_OK) == 0 ? NDFA_OK : cannot_write(context, path);
    ndfa_output *output;
    TRY(ndfa_output_open(context, path, &output));
    ndfa_output_free(output);
    return NDFA_OK;
}

FILE *ndfa_output_stream(ndfa_output *output)
{
    return output->stream;
}

const char *ndfa_output_path(const ndfa_output *output)
{
    return output->plain_path;
}

ndfa_status ndfa_output_write(ndfa_context *context, ndfa_output *output, const void *bytes,
                              size_t count)
{
    if (count > 0 && fwrite(bytes, 1, count, output->stream) != count)
        return cannot_write(context, output->path);
    return NDFA_OK;
}

ndfa_status ndfa_output_flush(ndfa_context *context, ndfa_output *output)
{
    REQUIRE(context, output);
    errno = EIO;
    bool written = fflush(output->stream) == 0;
    if (output->packing)
        written = ndfa_packer_finish(output->packing) && written && fflush(output->file) == 0;
    if (!written || ferror(output->stream))
        return cannot_write(context, output->path);
    /* Network file systems may report a full disk only when a descriptor is closed. Closing a
     * duplicate gets that report and leaves the file open. */
    const int copy = output->temporary[0] ? dup(fileno(output->file)) : -1;
    return copy < 0 || close(copy) == 0 ? NDFA_OK : cannot_write(context, output->path);
}

ndfa_status ndfa_output_commit(ndfa_context *context, ndfa_output *output)
{
    TRY(ndfa_output_flush(context, output));
    if (output->temporary[0] && rename(output->temporary, output->target) != 0)
        return cannot_write(context, output->path);
    output->temporary[0] = '\0';
    return NDFA_OK;
}

void ndfa_output_abandon(const ndfa_output *output)
{
    if (output && output->temporary[0])
        unlink(output->temporary);
}

void ndfa_output_free(ndfa_output *output)
{
    if (output && output->packing)
        fclose(output->stream);
    if (output && output->file && output->file != stdout)
        fclose(output->file);
    ndfa_output_abandon(output);
    ndfa_free(output);
}

const char *ndfa_output_temporary(const ndfa_output *output)
{
    return output->packing ? "" : output->temporary;
}

ndfa_status ndfa_output_in_memory(ndfa_context *context, const char *path, collected_text *text,
                                  ndfa_output **output)
{
    *output = NEW_ZEROED(context, 1, ndfa_output);
    if (!*output)
        return NDFA_OUT_OF_MEMORY;
    if (name_output(*output, path))
        (*output)->stream = (*output)->file = open_memstream(&text->bytes, &text->length);
    return (*output)->stream ? NDFA_OK : cannot_write(context, path);
}
