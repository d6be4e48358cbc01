#include "cli/job.h"

int main(int count, char **arguments)
{
    return run_program(arguments + (count > 0), &one_machine);
}
