#include "cli/run/run.h"

#include <time.h>

ndfa_status fail(command_run *run, ndfa_status status, message_code code, const char *format, ...)
{
    run->error = (ndfa_message){.code = code};
    EXTEND_BY_FORMAT(&run->error);
    return status;
}

ndfa_status out_of_memory(command_run *run)
{
    return fail(run, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY, "out of memory");
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
