/* Starting ndfa-mpi, on more ranks than this machine may have cores. */
#ifndef NDFA_TESTS_MPI_LAUNCH_H
#define NDFA_TESTS_MPI_LAUNCH_H

#include "support/support.h"

/* A job that hangs ends with the status 124. */
#define LAUNCHER                                                                                \
    "timeout 120 mpirun --allow-run-as-root --oversubscribe --bind-to none -q "                 \
    "--mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0 --mca btl self,vader --mca " \
    "pml ob1"

static inline const char *on(int ranks)
{
    return text(LAUNCHER " -n %d ndfa-mpi", ranks);
}

static inline void assert_one_message(outcome result, int status, const char *part)
{
    assert_refused(result, status, part);
    cr_assert(!strstr(strstr(result.err, "ndfa: error") + 1, "ndfa: error"), "%s", result.err);
}

#endif
