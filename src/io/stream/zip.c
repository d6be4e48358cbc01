/* Zip archives, through libzip, which verifies the checksum.
 *
 * Published archives hold one graph beside its description. Folders, hidden files and read-me files
 * are passed over, and so is plain .txt when something more specific is there.
 */
#include "io/stream/input.h"

#include <stdio.h>
#include <zip.h>

typedef enum { NOT_DATA, PLAIN_TEXT, DATA } member_rank;

typedef struct {
    zip_error_t error;
    zip_t *archive;
    zip_file_t *member;
} unzipping;

static void release_unzipping(unzipping *work)
{
    if (work->member)
        zip_fclose(work->member);
    if (work->archive)
        zip_discard(work->archive);
    zip_error_fini(&work->error);
}

static member_rank rank_member(const char *path)
{
    static const char *const beginnings[] = {".",      "readme",  "read_me",  "read-me", "read me",
                                             "licens", "licence", "citation", "copying", "meta."};
    static const char *const endings[] = {".md",  ".pdf", ".html", ".htm", ".rst", ".bib", ".doc",
                                          ".rtf", ".png", ".jpg",  ".svg", ".clu", ".vec", ".docx"};
    const char *slash = strrchr(path, '/');
    const span name = span_of(slash ? slash + 1 : path);
    for (size_t i = 0; i < COUNT_OF(beginnings); i++)
        if (begins_with(name, span_of(beginnings[i])))
            return NOT_DATA;
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (ends_with(name, endings[i]))
            return NOT_DATA;
    if (name.length == 0)
        return NOT_DATA;
    return ends_with(name, ".txt") ? PLAIN_TEXT : DATA;
}

static ndfa_status zip_failure(ndfa_context *context, const input *file, zip_error_t *error)
{
    if (zip_error_code_zip(error) == ZIP_ER_MEMORY)
        return FAIL(context, NDFA_OUT_OF_MEMORY, "out of memory in libzip");
    return FAIL(context, NDFA_BAD_INPUT, "%s: the zip archive is damaged or cannot be read (%s)",
                file->name, zip_error_strerror(error));
}

static const char *member_name(zip_t *archive, zip_int64_t index)
{
    const char *name = zip_get_name(archive, (zip_uint64_t)index, 0);
    return name ? name : "";
}

static ndfa_status choose_member(ndfa_context *context, const input *file, zip_t *archive,
                                 zip_int64_t *chosen)
{
    member_rank best = NOT_DATA;
    const char *rival = NULL;
    const char *text = NULL;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        const member_rank rank = rank_member(member_name(archive, i));
        if (rank == PLAIN_TEXT)
            text = member_name(archive, i);
        if (rank > best) {
            best = rank;
            *chosen = i;
            rival = NULL;
        } else if (rank == best) {
            rival = member_name(archive, i);
        }
    }
    if (best == NOT_DATA)
        return FAIL(context, NDFA_BAD_INPUT, "%s holds no data file", file->name);
    const char *name = member_name(archive, *chosen);
    if (strcmp(name, "[Content_Types].xml") == 0 || strcmp(name, "mimetype") == 0 ||
        zip_name_locate(archive, "xl/workbook.xml", 0) >= 0)
        return FAIL(context, NDFA_BAD_INPUT, "%s is an office document; save the sheet as CSV",
                    file->name);
    if (rival)
        return FAIL(context, NDFA_BAD_INPUT,
                    "%s holds several data files, such as %s and %s; unzip it and name the one "
                    "to read",
                    file->name, name, rival);
    if (best == DATA && text)
        ndfa_note(context, "%s: read %s, and passed over %s", file->name, name, text);
    return NDFA_OK;
}

ndfa_status ndfa_unzip(ndfa_context *context, input *file, buffer *output)
{
    SCOPED_BY(release_unzipping) unzipping work = {0};
    zip_error_init(&work.error);
    zip_source_t *source =
        zip_source_buffer_create(file->start, content_of(file).length, 0, &work.error);
    work.archive = source ? zip_open_from_source(source, ZIP_RDONLY, &work.error) : NULL;
    if (!work.archive) {
        zip_source_free(source);
        return zip_failure(context, file, &work.error);
    }
    zip_int64_t chosen = 0;
    TRY(choose_member(context, file, work.archive, &chosen));
    work.member = zip_fopen_index(work.archive, (zip_uint64_t)chosen, 0);
    if (!work.member)
        return zip_failure(context, file, zip_get_error(work.archive));
    for (zip_int64_t count = 1; count > 0; output->length += (size_t)count) {
        TRY(ndfa_expand_output(context, file, output));
        count = zip_fread(work.member, output->bytes + output->length,
                          output->capacity - output->length);
        if (count < 0)
            return zip_failure(context, file, zip_file_get_error(work.member));
    }
    const size_t used = strlen(file->name);
    snprintf(file->name + used, sizeof file->name - used, "/%s", member_name(work.archive, chosen));
    return NDFA_OK;
}
