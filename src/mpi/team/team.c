/* The team's collective exchanges, and the check that keeps them from hanging.
 *
 * A rank hangs when it waits in one exchange while another has gone on to a different one, or has
 * failed. So every exchange begins with a meeting, which is the same small reduction whatever
 * follows. There each rank says what it is about to do, or that it has failed, and all learn
 * whether they may go on. It costs the latency of one more MPI_Allreduce. */
#include "mpi/team/team.h"

#include "cli/options/settings.h"

#include <time.h>

static ndfa_context *team_context;
static void (*on_failure)(ndfa_status status);

/* One MPI_MAX finds the highest intent, the lowest (negated), and the first rank that failed. If
 * one did, all get its status and message. Otherwise the ranks are in step if the two intents are
 * equal. */
static ndfa_status hold_meeting(int64_t intent, ndfa_status status, ndfa_message *message)
{
    enum { HIGHEST, LOWEST, FAILED, WORDS };
    int rank;
    int ranks;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
    int64_t words[WORDS] = {intent, -intent, status == NDFA_OK ? 0 : ranks - rank};
    MPI_Allreduce(MPI_IN_PLACE, words, WORDS, MPI_INT64_T, MPI_MAX, PETSC_COMM_WORLD);
    if (words[FAILED] > 0) {
        const int first = ranks - (int)words[FAILED];
        MPI_Bcast(&status, sizeof status, MPI_BYTE, first, PETSC_COMM_WORLD);
        MPI_Bcast(message, sizeof *message, MPI_BYTE, first, PETSC_COMM_WORLD);
    } else if (words[HIGHEST] != -words[LOWEST]) {
        status = NDFA_INVALID_ARGUMENT;
        *message = (ndfa_message){
            CODE_OUT_OF_STEP,
            .text = "the ranks are out of step; all must have the same options and files, and "
                    "processors of one kind"};
    }
    return status;
}

void meet(exchange kind, int64_t detail)
{
    const ndfa_status status =
        hold_meeting(detail * (ENDING + 1) + kind, NDFA_OK, &team_context->error);
    if (status != NDFA_OK)
        on_failure(status);
}

ndfa_status agree_at_end(ndfa_status status, ndfa_message *message)
{
    return hold_meeting(ENDING, status, message);
}

static void reduce(void *values, int64_t count, reduction how)
{
    enum { MOST_AT_ONCE = 1 << 24 }; /* which bounds MPI's own buffers, and fits its counts */
    MPI_Datatype type = how == SUM_COUNTS   ? MPI_INT64_T
                        : how == MAX_LABELS ? MPI_INT32_T
                                            : MPI_DOUBLE;
    const int64_t size = how == MAX_LABELS ? sizeof(int32_t) : sizeof(double);
    meet(REDUCING, count * (MAX_LABELS + 1) + how);
    for (int64_t first = 0; first < count; first += MOST_AT_ONCE)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + first * size,
                      (int)MIN(count - first, MOST_AT_ONCE), type,
                      how == MAX_REALS || how == MAX_LABELS ? MPI_MAX : MPI_SUM, PETSC_COMM_WORLD);
}

static int64_t sum_before(int64_t count)
{
    int64_t through;
    meet(COUNTING, 0);
    MPI_Scan(&count, &through, 1, MPI_INT64_T, MPI_SUM, PETSC_COMM_WORLD);
    return through - count;
}

void share_from_first(void *bytes, size_t count)
{
    meet(SHARING, (int64_t)count);
    MPI_Bcast(bytes, (int)count, MPI_BYTE, 0, PETSC_COMM_WORLD);
}

/* Several ranks may fail at once. Higher ranks wait longer, so that the lowest one's MPI_Abort
 * usually ends them before they repeat its message. */
void abandon_team(const char *message)
{
    enum { MOST_SECONDS = 5 }; /* bounds the delay when only a high rank fails */
    int rank;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    nanosleep(&(struct timespec){MIN(rank, MOST_SECONDS), 0}, NULL);
    fprintf(stderr, "ndfa: error: %s\n", message);
    MPI_Abort(PETSC_COMM_WORLD, EXIT_NO_RESOURCES);
    abort();
}

const char *petsc_complaint(PetscErrorCode code)
{
    const char *meaning = NULL;
    char *detail = NULL;
    PetscErrorMessage(code, &meaning, &detail);
    if (detail)
        detail[strcspn(detail, "\n")] = '\0';
    return detail && *detail ? detail : meaning ? meaning : "a failure";
}

void check_petsc(PetscErrorCode code, const char *call)
{
    char message[MESSAGE_BYTES];
    if (code == 0)
        return;
    snprintf(message, sizeof message, "%s, in %s", petsc_complaint(code), call);
    abandon_team(code == PETSC_ERR_MEM ? "out of memory in PETSc" : message);
}

/* Turns the ranks' byte counts into offsets. It fails if those overflow the int that MPI takes. */
static ndfa_status place(ndfa_context *context, const int *counts, int ranks, int *starts)
{
    starts[0] = 0;
    for (int rank = 0; rank < ranks; rank++)
        if (__builtin_add_overflow(starts[rank], counts[rank], starts + rank + 1) ||
            counts[rank] < 0)
            return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_TOO_LARGE,
                        "a rank would exchange over 2 GiB at once; use more ranks");
    return NDFA_OK;
}

/* Gives -1, which `place` refuses, for a size that does not fit an int. */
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
    meet(GATHERING, 0);
    MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, PETSC_COMM_WORLD);
    TRY(place(context, counts, ranks, starts));
    SCOPED_BY(release_buffer) buffer all = {0};
    TRY(make_room_for(context, &all, (size_t)starts[ranks]));
    meet(GATHERING, 1);
    MPI_Allgatherv(bytes->bytes, count, MPI_BYTE, all.bytes, counts, starts, MPI_BYTE,
                   PETSC_COMM_WORLD);
    all.length = (size_t)starts[ranks];
    SWAP(*bytes, all);
    return NDFA_OK;
}

void join_team(ndfa_context *context, void (*give_up)(ndfa_status status))
{
    static struct process_team team = {0, 0, reduce, gather, sum_before};
    team_context = context;
    on_failure = give_up;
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
    ndfa_free(TAKE(mail->outgoing));
    ndfa_free(TAKE(mail->starts));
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
    TRY(place(context, sent, ranks, sent_starts));
    TRY(make_room_for(context, &all, (size_t)sent_starts[ranks]));
    for (int rank = 0; rank < ranks; rank++) {
        TRY(append_bytes(context, &all, mail->outgoing[rank].bytes, mail->outgoing[rank].length));
        release_buffer(mail->outgoing + rank);
    }
    meet(POSTING, 0);
    MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, PETSC_COMM_WORLD);
    TRY(place(context, received, ranks, mail->starts));
    mail->incoming.length = 0;
    TRY(make_room_for(context, &mail->incoming, (size_t)mail->starts[ranks]));
    meet(POSTING, 1);
    MPI_Alltoallv(all.bytes, sent, sent_starts, MPI_BYTE, mail->incoming.bytes, received,
                  mail->starts, MPI_BYTE, PETSC_COMM_WORLD);
    mail->incoming.length = (size_t)mail->starts[ranks];
    return NDFA_OK;
}

static ndfa_status pool_list(ndfa_context *context, message_list *list)
{
    SCOPED_BY(release_buffer) buffer all = {0};
    TRY(append_bytes(context, &all, list->items, list->count * sizeof *list->items));
    TRY(gather(context, &all));
    for (size_t place = 0; place < all.length; place += sizeof(ndfa_message)) {
        ndfa_message message;
        memcpy(&message, all.bytes + place, sizeof message);
        size_t known = 0;
        while (known < list->count && strcmp(list->items[known].text, message.text) != 0)
            known++;
        if (known == list->count && known < MESSAGES_KEPT)
            ndfa_keep_message(list, &message);
    }
    return NDFA_OK;
}

ndfa_status pool_messages(ndfa_context *context)
{
    TRY(pool_list(context, &context->notes));
    return pool_list(context, &context->warnings);
}
