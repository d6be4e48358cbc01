#include "mpi/team.h"

#include "cli/settings.h"

static void reduce(void *values, int64_t count, reduction how)
{
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, how == SUM_COUNTS ? MPI_INT64_T : MPI_DOUBLE,
                  how == MAX_REALS ? MPI_MAX : MPI_SUM, PETSC_COMM_WORLD);
}

static int64_t sum_before(int64_t count)
{
    int64_t through;
    MPI_Scan(&count, &through, 1, MPI_INT64_T, MPI_SUM, PETSC_COMM_WORLD);
    return through - count;
}

void abandon_team(const char *message)
{
    fprintf(stderr, "ndfa: error: %s\n", message);
    MPI_Abort(PETSC_COMM_WORLD, EXIT_NO_RESOURCES);
    abort();
}

static void abandon(const ndfa_context *context)
{
    abandon_team(context->error);
}

void check_petsc(PetscErrorCode code, const char *call)
{
    if (code != 0)
        abandon_team(code == PETSC_ERR_MEM ? "out of memory in PETSc" : call);
}

/* Turns counts into starts, which MPI holds in ints. */
static void place(const int *counts, int ranks, int *starts)
{
    starts[0] = 0;
    for (int rank = 0; rank < ranks; rank++)
        if (__builtin_add_overflow(starts[rank], counts[rank], starts + rank + 1) ||
            counts[rank] < 0)
            abandon_team("a rank would exchange over 2 GiB at once; use more ranks");
}

static int as_count(size_t bytes)
{
    return bytes > INT_MAX ? -1 : (int)bytes;
}

static ndfa_status gather(ndfa_context *context, buffer *bytes)
{
    const int ranks = context->team->size;
    const int count = as_count(bytes->length);
    SCOPED int *counts = NEW(context, 2 * ranks + 1, int);
    if (!counts)
        return NDFA_OUT_OF_MEMORY;
    int *starts = counts + ranks;
    MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, PETSC_COMM_WORLD);
    place(counts, ranks, starts);
    SCOPED_BY(release_buffer) buffer all = {0};
    TRY(make_room_for(context, &all, (size_t)starts[ranks]));
    MPI_Allgatherv(bytes->bytes, count, MPI_BYTE, all.bytes, counts, starts, MPI_BYTE,
                   PETSC_COMM_WORLD);
    all.length = (size_t)starts[ranks];
    SWAP(*bytes, all);
    return NDFA_OK;
}

static ndfa_status agree(ndfa_context *context, ndfa_status status)
{
    int first = status == NDFA_OK ? INT_MAX : context->team->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, PETSC_COMM_WORLD);
    if (first == INT_MAX)
        return NDFA_OK;
    MPI_Bcast(&status, sizeof status, MPI_BYTE, first, PETSC_COMM_WORLD);
    MPI_Bcast(context->error, sizeof context->error, MPI_BYTE, first, PETSC_COMM_WORLD);
    return status;
}

void join_team(ndfa_context *context)
{
    static struct process_team team = {0, 0, reduce, gather, sum_before, agree, abandon};
    MPI_Comm_rank(PETSC_COMM_WORLD, &team.rank);
    MPI_Comm_size(PETSC_COMM_WORLD, &team.size);
    context->team = &team;
}

ndfa_status open_post(ndfa_context *context, post *mail)
{
    mail->ranks = context->team->size;
    mail->outgoing = NEW_ZEROED(context, mail->ranks, buffer);
    mail->starts = NEW(context, mail->ranks + 1, int);
    return mail->outgoing && mail->starts ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

void release_post(post *mail)
{
    for (int rank = 0; mail->outgoing && rank < mail->ranks; rank++)
        release_buffer(mail->outgoing + rank);
    release_buffer(&mail->incoming);
    free(TAKE(mail->outgoing));
    free(TAKE(mail->starts));
}

ndfa_status deliver(ndfa_context *context, post *mail)
{
    const int ranks = mail->ranks;
    SCOPED_BY(release_buffer) buffer all = {0};
    SCOPED int *sent = NEW(context, 3 * ranks + 1, int);
    if (!sent)
        return NDFA_OUT_OF_MEMORY;
    int *received = sent + ranks;
    int *sent_starts = received + ranks;
    for (int rank = 0; rank < ranks; rank++)
        sent[rank] = as_count(mail->outgoing[rank].length);
    place(sent, ranks, sent_starts);
    TRY(make_room_for(context, &all, (size_t)sent_starts[ranks]));
    for (int rank = 0; rank < ranks; rank++) {
        TRY(append_bytes(context, &all, mail->outgoing[rank].bytes, mail->outgoing[rank].length));
        mail->outgoing[rank].length = 0;
    }
    MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, PETSC_COMM_WORLD);
    place(received, ranks, mail->starts);
    mail->incoming.length = 0;
    TRY(make_room_for(context, &mail->incoming, (size_t)mail->starts[ranks]));
    MPI_Alltoallv(all.bytes, sent, sent_starts, MPI_BYTE, mail->incoming.bytes, received,
                  mail->starts, MPI_BYTE, PETSC_COMM_WORLD);
    mail->incoming.length = (size_t)mail->starts[ranks];
    return NDFA_OK;
}

static ndfa_status pool_list(ndfa_context *context, message_list *list)
{
    SCOPED_BY(release_buffer) buffer all = {0};
    for (size_t i = 0; i < list->count; i++)
        TRY(append_bytes(context, &all, list->text[i], strlen(list->text[i]) + 1));
    TRY(gather(context, &all));
    for (const char *text = all.bytes; text < all.bytes + all.length; text += strlen(text) + 1) {
        size_t known = 0;
        while (known < list->count && strcmp(list->text[known], text) != 0)
            known++;
        if (known == list->count && known < MESSAGES_KEPT)
            snprintf(list->text[list->count++], MESSAGE_BYTES, "%s", text);
    }
    return NDFA_OK;
}

ndfa_status pool_messages(ndfa_context *context)
{
    TRY(pool_list(context, &context->notes));
    return pool_list(context, &context->warnings);
}
