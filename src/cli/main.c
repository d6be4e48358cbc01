#include "cli/job.h"
#include "cli/startup.h"
#include "core/resources.h"

BEFORE_LIBRARIES(start_up)
{
    enum { OTHER_SPACE = 16 << 20 }; /* for the heap and the stack */
    const bool solves = count > 1 && place_among("cluster|embed|spectrum", arguments[1]) >= 0;
    settle_environment(arguments, environment,
                       (startup_needs){solves, ndfa_allowed_processors, OTHER_SPACE});
}

int main(int count, char **arguments)
{
    return run_program(arguments + (count > 0), &one_machine);
}
