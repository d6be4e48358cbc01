#ifndef NDFA_CLI_STARTUP_H
#define NDFA_CLI_STARTUP_H

#include "core/system.h"

typedef struct {
    bool shares_cores;          /* its threads will wait often, perhaps beside other jobs */
    int (*usual_threads)(void); /* if OMP_NUM_THREADS does not say */
    double library_bytes;       /* of address space, which libraries other than BLAS will take */
} startup_needs;

/* For a function that runs BEFORE_LIBRARIES. It may start the program again, or end it. */
void settle_environment(char **arguments, char **environment, startup_needs needs);

#endif
