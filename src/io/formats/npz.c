/* NumPy's zip of arrays: either one dense array, or a sparse matrix as SciPy saves it. */
#include "core/parallel.h"
#include "io/formats/numpy.h"
#include "io/stream/archive.h"

#include <stdio.h>

typedef struct {
    array_member of[SPARSE_MEMBERS];
} member_set;

static void release_members(member_set *members)
{
    for (int i = 0; i < SPARSE_MEMBERS; i++)
        ndfa_free(members->of[i].cells);
}

/* The header is read first, into a buffer of its own. The cells are thus allocated only once it has
 * been checked, and can go into the graph without a copy. */
static ndfa_status load_member(archive *opened, int64_t index, array_member *member)
{
    ndfa_context *context = opened->context;
    char preamble[NUMPY_PREAMBLE_BYTES] = {0};
    size_t length;
    snprintf(member->name, sizeof member->name, "%s/%.30s", opened->file->name,
             ndfa_member_name(opened, index));
    TRY(ndfa_member_open(opened, index));
    const size_t size = opened->unread;
    TRY(ndfa_member_read(opened, preamble, MIN(size, sizeof preamble)));
    TRY(ndfa_array_header_length(context, member->name, preamble, size, &length));
    SCOPED char *header = NEW(context, length, char);
    if (!header)
        return NDFA_OUT_OF_MEMORY;
    memcpy(header, preamble, sizeof preamble);
    TRY(ndfa_member_read(opened, header + sizeof preamble, length - sizeof preamble));
    TRY(ndfa_array_describe(context, member->name, (span){header, length}, size, &member->array));
    member->array.cells = member->cells = NEW(context, opened->unread, char);
    return member->cells ? ndfa_member_read(opened, member->cells, opened->unread)
                         : NDFA_OUT_OF_MEMORY;
}

static ndfa_status load_if_there(ndfa_context *context, const input *file, const char *name,
                                 array_member *member)
{
    SCOPED_BY(ndfa_archive_release) archive opened = {0};
    TRY(ndfa_archive_open(context, file, &opened));
    const int64_t index = ndfa_member_named(&opened, name);
    return index == NO_MEMBER ? NDFA_OK : load_member(&opened, index, member);
}

/* Inflating a member keeps only one thread busy, so the members are loaded in parallel. */
static ndfa_status load_sparse_members(ndfa_context *context, const input *file,
                                       member_set *members)
{
    const int threads = MIN(threads_for(context, file->end - file->start), SPARSE_MEMBERS);
    ndfa_status status = NDFA_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < SPARSE_MEMBERS; i++)
        if (still_ok(&status))
            share_failure(&status, load_if_there(context, file, MEMBER_FILES[i], members->of + i));
    return status;
}

/* Names the first member that is not read, if there is one. SciPy's `_is_array` needs no note,
 * since it only tells SciPy's sparse arrays from its sparse matrices. */
static void note_other_members(const archive *opened)
{
    for (int64_t index = 0; index < opened->count; index++) {
        const char *name = ndfa_member_name(opened, index);
        bool is_known = strcmp(name, "_is_array.npy") == 0;
        for (int i = 0; i < SPARSE_MEMBERS; i++)
            is_known |= strcmp(name, MEMBER_FILES[i]) == 0;
        if (!is_known) {
            ndfa_note(opened->context, CODE_PASSED_OVER,
                      "%s{file}: passed over %s{file}; only %s can name the nodes",
                      opened->file->name, name, MEMBER_FILES[MEMBER_NAMES]);
            return;
        }
    }
}

bool ndfa_sniff_npz(const input *file)
{
    return ndfa_is_array_archive(file);
}

ndfa_status ndfa_read_npz(read_task *task, input *file)
{
    SCOPED_BY(ndfa_archive_release) archive opened = {0};
    SCOPED_BY(release_members) member_set members = {0};
    if (!ndfa_sniff_npz(file))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is not a zip of NumPy arrays; see --format", file->name);
    TRY(ndfa_archive_open(task->context, file, &opened));
    if (opened.count == 1) {
        TRY(load_member(&opened, 0, members.of));
        return ndfa_read_array(task, file, &members.of->array);
    }
    if (ndfa_member_named(&opened, MEMBER_FILES[MEMBER_FORMAT]) == NO_MEMBER)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} holds several arrays, such as %s{file} and %s{file}, and is not from "
                    "scipy.sparse.save_npz; save the graph's array alone, as with "
                    "numpy.save('graph.npy', numpy.load('%s{file}')['NAME'])",
                    file->name, ndfa_member_name(&opened, 0), ndfa_member_name(&opened, 1),
                    file->name);
    if (!task->detects_format && ndfa_is_array_layout(task->options.format) &&
        !is_word(span_of(task->options.format), "matrix"))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_CONFLICTING_OPTIONS,
                    "%s{file} is a sparse matrix, and --format=%s does not fit it", file->name,
                    task->options.format);
    note_other_members(&opened);
    TRY(load_sparse_members(task->context, file, &members));
    return ndfa_read_sparse(task, file, members.of);
}
