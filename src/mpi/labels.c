/* Writes the labels from many ranks. Each rank formats its own nodes' rows in memory. They go into
 * one file by MPI-IO or, for a pipe or a compressor, through the first rank, a rank at a time. */
#include "cli/commands/commands.h"
#include "io/table/writer.h"
#include "mpi/reading.h"

#include <limits.h>

enum { BYTES_AT_ONCE = 1 << 24 }; /* bounds MPI's buffers, and fits its int counts */

static ndfa_status compose(command_run *run, collected_text *text)
{
    SCOPED_BY(release_output) ndfa_output *memory = NULL;
    TRY(ndfa_output_in_memory(run->context, run->call->output ? run->call->output : "-", text,
                              &memory));
    TRY(put_labels(run, memory));
    return ndfa_output_flush(run->context, memory);
}

/* Each rank writes its rows at its own offset in the file `temporary`. `path` is for messages. */
static ndfa_status write_in_place(ndfa_context *context, const char *temporary, const char *path,
                                  span rows)
{
    const int64_t offset = ndfa_count_before(context, (int64_t)rows.length);
    const int64_t rounds = 1 + (int64_t)max_of_all(context, (double)rows.length) / BYTES_AT_ONCE;
    MPI_File file;
    bool written = MPI_File_open(PETSC_COMM_WORLD, temporary, MPI_MODE_WRONLY, MPI_INFO_NULL,
                                 &file) == MPI_SUCCESS;
    if (count_of_all(context, !written) > 0)
        return FAIL(context, NDFA_WRITE_FAILED, CODE_CANNOT_WRITE,
                    "cannot write %s{file} from every rank; is its folder shared?", path);
    for (int64_t round = 0; round < rounds; round++) {
        const range bytes = part_of((int64_t)rows.length, round, rounds);
        const int count = (int)(bytes.end - bytes.begin);
        MPI_Status status;
        int done = 0;
        if (MPI_File_write_at_all(file, offset + bytes.begin, rows.start + bytes.begin, count,
                                  MPI_BYTE, &status) == MPI_SUCCESS)
            MPI_Get_count(&status, MPI_BYTE, &done);
        written &= done == count || count == 0;
    }
    written &= MPI_File_close(&file) == MPI_SUCCESS;
    if (count_of_all(context, !written) > 0)
        return FAIL(context, NDFA_WRITE_FAILED, CODE_CANNOT_WRITE,
                    "cannot write %s{file}; is the disk full?", path);
    return NDFA_OK;
}

/* Each rank in turn sends its rows to the first rank, which alone has an `output`. */
static ndfa_status write_in_turn(ndfa_context *context, ndfa_output *output, span rows)
{
    SCOPED_BY(release_post) post mail = {0};
    TRY(open_post(context, &mail));
    for (int rank = 0; rank < mail.ranks; rank++) {
        if (rank == context->team->rank)
            TRY(append_bytes(context, mail.outgoing, rows.start, rows.length));
        TRY(deliver(context, &mail));
        if (output)
            TRY(ndfa_output_write(context, output, mail.incoming.bytes, mail.incoming.length));
    }
    return NDFA_OK;
}

ndfa_status write_labels_together(command_run *run)
{
    ndfa_context *context = run->context;
    SCOPED_BY(release_collected) collected_text text = {0};
    ndfa_output *output = NULL;
    TRY(compose(run, &text));
    if (run->host->speaks)
        TRY(open_output(run, run->call->output, &output));
    /* Only the first rank keeps its header line. */
    const char *first = output ? text.bytes : strchr(text.bytes, '\n') + 1;
    const span rows = span_between(first, text.bytes + text.length);
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s", output ? ndfa_output_temporary(output) : "");
    share_from_first(temporary, sizeof temporary);
    return temporary[0] ? write_in_place(context, temporary, run->call->output, rows)
                        : write_in_turn(context, output, rows);
}
