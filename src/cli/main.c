#include "cli/job.h"

#include <stdlib.h>
#include <string.h>

int main(int count, char **arguments)
{
    if (count < 2) {
        print_help(stderr, NULL);
        return EXIT_WRONG_CALL;
    }
    if (strcmp(arguments[1], "--version") == 0) {
        printf("ndfa %s (%s kernels)\n", ndfa_version(), ndfa_instruction_set());
        return EXIT_SUCCESS;
    }
    settings call;
    int status = parse_arguments(arguments + 1, &call) ? EXIT_SUCCESS : EXIT_WRONG_CALL;
    if (status == EXIT_SUCCESS && call.help)
        print_help(stdout, call.command);
    else if (status == EXIT_SUCCESS)
        status = run_job(&call);
    free((void *)call.graphs);
    return status;
}
