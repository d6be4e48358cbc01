#include "cli/job.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

/* By default a waiting OpenMP thread spins for milliseconds. That starves the thread it waits for
 * when jobs share cores, and a solve waits thousands of times. libgomp takes its settings only from
 * the environment that it was loaded in, so the program starts again with a shorter spin. It must
 * not if threads are bound, since it would then inherit a single core. */
static void shorten_spinning(char **arguments)
{
    char program[PATH_MAX] = {0};
    if (place_among("cluster|embed|spectrum", arguments[1]) >= 0 && !getenv("OMP_WAIT_POLICY") &&
        !getenv("GOMP_SPINCOUNT") && !getenv("OMP_PROC_BIND") && !getenv("OMP_PLACES") &&
        !getenv("GOMP_CPU_AFFINITY") &&
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 &&
        setenv("GOMP_SPINCOUNT", "3000", 0) == 0)
        execv(program, arguments);
}

int main(int count, char **arguments)
{
    if (count > 1)
        shorten_spinning(arguments);
    return run_program(arguments + (count > 0), &one_machine);
}
