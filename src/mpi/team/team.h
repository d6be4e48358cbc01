/* The MPI implementation of core/team.h, and the check, called a meeting, that precedes every
 * exchange. */
#ifndef NDFA_MPI_TEAM_TEAM_H
#define NDFA_MPI_TEAM_TEAM_H

#include "core/parallel.h"
#include "core/team.h"
#include "core/totals.h"

#include <petscsys.h>

#if !defined(PETSC_USE_REAL_DOUBLE) || defined(PETSC_USE_COMPLEX)
#error "ndfa-mpi needs a PETSc whose scalars are real doubles"
#endif

/* Joins the context to the team of all ranks. If this rank learns of another's failure in the
 * middle of its work, `give_up` gets the status, with the message in the context, and must exit. */
void join_team(ndfa_context *context, void (*give_up)(ndfa_status status));

typedef enum {
    REDUCING,
    GATHERING,
    COUNTING,
    SHARING,
    POSTING,
    LINKING,
    SCATTERING,
    SOLVING_ALL,
    ENDING
} exchange;

/* Waits until all ranks are about to make this exchange, with the same `detail`. If one has failed,
 * or is about to make another, it does not return. */
void meet(exchange kind, int64_t detail);

/* The last meeting. Gives every rank the status and the message of the first rank that failed. */
ndfa_status agree_at_end(ndfa_status status, ndfa_message *message);

/* Replaces these bytes by the first rank's. */
void share_from_first(void *bytes, size_t count);

/* Aborts all ranks with EXIT_NO_RESOURCES. It is for failures after which they cannot hold a
 * meeting. */
_Noreturn void abandon_team(const char *message);

/* Aborts the team if a PETSc call fails. PETSc fails only for lack of memory or from a bug in ndfa,
 * and not on all ranks at once, so no meeting is possible. */
#define PETSC(call) check_petsc(call, #call)
void check_petsc(PetscErrorCode code, const char *call);
const char *petsc_complaint(PetscErrorCode code);

/* The buffers of an all-to-all exchange: bytes to send to each rank, and the bytes received from
 * all. Zero-initialise before opening. */
typedef struct {
    int ranks;
    buffer *outgoing;
    buffer incoming;
    int *starts; /* where each rank's bytes begin in `incoming`, and then their total */
} post;

ndfa_status open_post(ndfa_context *context, post *mail);
void release_post(post *mail);

/* One MPI_Alltoallv, which empties and frees the outgoing buffers. */
ndfa_status deliver(ndfa_context *context, post *mail);

/* Adds the other ranks' notes and warnings to this rank's, without repeats, so that the first rank
 * can print them all. */
ndfa_status pool_messages(ndfa_context *context);

#endif
