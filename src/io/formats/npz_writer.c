/* The graph as scipy.sparse.save_npz would save it in CSR form, and its names in one more member.
 *
 * libzip goes back to fill in each member's header, so the archive is made in memory, and can then
 * go to a pipe. Only the names are compressed, since they are mostly padding.
 */
#include "core/utf8.h"
#include "io/formats/numpy.h"

#include <zip.h>

enum {
    COPY_BYTES = 1 << 16, /* copied to the output at a time, through a buffer on the stack */
    FIELD_BYTES = 24,     /* room for a header's type or shape as text */
    FASTEST_DEFLATE = 1,
    DOS_1_JANUARY_1980 = 1 << 5 | 1, /* a fixed date, so that a graph always gives the same bytes */
};

typedef struct {
    zip_source_t *memory;
    zip_t *zip;
    char headers[SPARSE_MEMBERS][NUMPY_HEADER_BYTES];
    int64_t shape[2];
    double *ones;      /* the weights of an unweighted graph */
    uint32_t *letters; /* the names as UTF-32, or NULL if they need no member */
} npz_writer;

static void release_writer(npz_writer *writer)
{
    if (writer->zip)
        zip_discard(writer->zip);
    zip_source_free(writer->memory);
    ndfa_free(writer->ones);
    ndfa_free(writer->letters);
}

/* Adds an array to the archive, and returns false if libzip fails. `cells` must stay valid until
 * the archive is closed. Each array has one dimension, except the member `format`, a scalar. */
static bool add_member(npz_writer *writer, sparse_member which, const char *type, int64_t count,
                       const void *cells, size_t width)
{
    char shape[FIELD_BYTES];
    snprintf(shape, sizeof shape, "%" PRId64 ",", count);
    ndfa_array_write_header(writer->headers[which], type, which == MEMBER_FORMAT ? "" : shape);
    const zip_buffer_fragment_t fragments[] = {
        {(zip_uint8_t *)writer->headers[which], NUMPY_HEADER_BYTES},
        {(zip_uint8_t *)cells, (size_t)count * width},
    };
    zip_source_t *source = zip_source_buffer_fragment(writer->zip, fragments, count > 0 ? 2 : 1, 0);
    const zip_int64_t index =
        source ? zip_file_add(writer->zip, MEMBER_FILES[which], source, 0) : -1;
    if (index < 0) {
        zip_source_free(source);
        return false;
    }
    const bool packs = which == MEMBER_NAMES;
    return zip_set_file_compression(writer->zip, (zip_uint64_t)index,
                                    packs ? ZIP_CM_DEFLATE : ZIP_CM_STORE,
                                    packs ? FASTEST_DEFLATE : 0) == 0 &&
           zip_file_set_dostime(writer->zip, (zip_uint64_t)index, 0, DOS_1_JANUARY_1980, 0) == 0;
}

/* Counts the characters of a name, and stores them unless `letters` is NULL. */
static size_t decode_name(span name, uint32_t *letters)
{
    size_t count = 0;
    for (size_t at = 0, length; at < name.length; at += length, count++) {
        length = MAX(ndfa_utf8_length(name.start + at), 1);
        uint32_t code = (unsigned char)name.start[at] & (length > 1 ? 0x7FU >> length : 0xFFU);
        for (size_t i = 1; i < length; i++)
            code = code << 6 | ((unsigned char)name.start[at + i] & 0x3FU);
        if (letters)
            letters[count] = code;
    }
    return count;
}

/* Gives the names as NumPy's fixed-width strings of *width characters. Leaves *letters NULL if the
 * nodes are named 0, 1, 2, ... in order. */
static ndfa_status spell_names(ndfa_context *context, const name_list *names, uint32_t **letters,
                               size_t *width)
{
    bool are_numbers = true;
    *width = 1;
    for (int32_t node = 0; node < names->count; node++) {
        char digits[MAX_DIGITS];
        const span name = name_at(names, node);
        are_numbers &=
            same_text(name, span_between(digits, ndfa_write_decimal(digits, (uint32_t)node)));
        const size_t length = decode_name(name, NULL);
        *width = MAX(*width, length);
    }
    if (are_numbers)
        return NDFA_OK;
    *letters = NEW_ZEROED(context, (size_t)names->count * *width, uint32_t);
    for (int32_t node = 0; *letters && node < names->count; node++)
        decode_name(name_at(names, node), *letters + (size_t)node * *width);
    return *letters ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

/* The archive is in memory, so only a lack of memory can make libzip fail. */
static ndfa_status libzip_failure(ndfa_context *context)
{
    return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY, "out of memory in libzip");
}

static ndfa_status make_archive(const write_task *task, npz_writer *writer)
{
    const csr_matrix *matrix = &task->graph->matrix;
    const int64_t entries = entry_count(matrix);
    size_t width;
    char name_type[FIELD_BYTES];
    TRY(spell_names(task->context, &task->graph->names, &writer->letters, &width));
    snprintf(name_type, sizeof name_type, "<U%zu", width);
    writer->shape[0] = writer->shape[1] = matrix->nodes;
    writer->ones = NEW(task->context, matrix->weights ? 0 : entries, double);
    if (!writer->ones)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t e = 0; !matrix->weights && e < entries; e++)
        writer->ones[e] = 1;

    writer->memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    writer->zip = writer->memory ? zip_open_from_source(writer->memory, ZIP_TRUNCATE, NULL) : NULL;
    if (!writer->zip)
        return libzip_failure(task->context);
    zip_source_keep(writer->memory);
    const bool added =
        add_member(writer, MEMBER_INDICES, "<i4", entries, matrix->columns, sizeof(int32_t)) &&
        add_member(writer, MEMBER_INDPTR, "<i8", matrix->nodes + 1, matrix->offsets,
                   sizeof(int64_t)) &&
        add_member(writer, MEMBER_FORMAT, "|S3", 1, "csr", 3) &&
        add_member(writer, MEMBER_SHAPE, "<i8", 2, writer->shape, sizeof(int64_t)) &&
        add_member(writer, MEMBER_DATA, "<f8", entries,
                   matrix->weights ? matrix->weights : writer->ones, sizeof(double)) &&
        (!writer->letters || add_member(writer, MEMBER_NAMES, name_type, matrix->nodes,
                                        writer->letters, width * sizeof(uint32_t)));
    if (!added || zip_close(writer->zip) != 0)
        return libzip_failure(task->context);
    writer->zip = NULL;
    return NDFA_OK;
}

ndfa_status ndfa_write_npz(const write_task *task)
{
    SCOPED_BY(release_writer) npz_writer writer = {0};
    TRY(make_archive(task, &writer));
    if (zip_source_open(writer.memory) != 0)
        return libzip_failure(task->context);
    char bytes[COPY_BYTES];
    zip_int64_t count;
    while ((count = zip_source_read(writer.memory, bytes, sizeof bytes)) > 0) {
        TRY(ndfa_progress(task->context, "writing", OPEN_ENDED));
        TRY(ndfa_output_write(task->context, task->output, bytes, (size_t)count));
    }
    return count == 0 ? NDFA_OK : libzip_failure(task->context);
}
