/* The seam of core/team.h, over MPI. */
#ifndef NDFA_MPI_TEAM_H
#define NDFA_MPI_TEAM_H

#include "core/parallel.h"
#include "core/team.h"

#include <petscsys.h>

/* Makes the context one of a team of all ranks. */
void join_team(ndfa_context *context);

/* Ends all ranks with the exit status for a lack of resources. */
_Noreturn void abandon_team(const char *message);

/* PETSc fails only for want of memory or from a fault of ours, and then not on all ranks. */
#define PETSC(call) check_petsc(call, #call)
void check_petsc(PetscErrorCode code, const char *call);

/* Bytes for each rank, and then the bytes from each. Zero-initialise before opening. */
typedef struct {
    int ranks;
    buffer *outgoing;
    buffer incoming;
    int *starts; /* of each rank's incoming bytes, and their end */
} post;

ndfa_status open_post(ndfa_context *context, post *mail);
void release_post(post *mail);

/* One MPI_Alltoallv, which empties the outgoing buffers. */
ndfa_status deliver(ndfa_context *context, post *mail);

/* Gives the first rank the notes and warnings that only others have. */
ndfa_status pool_messages(ndfa_context *context);

#endif
