/* ndfa score: scores a given partition or cover, and compares it with any known labels. */
#include "cli/commands/commands.h"

ndfa_status run_score(command_run *run)
{
    if (!run->call->labels)
        return fail(run, NDFA_INVALID_ARGUMENT, "name the partition's file with --labels");
    TRY(load_graph(run));
    TRY(load_cover(run));
    TRY(load_truth(run));
    TRY(report_overlap(run));
    TRY(report_scores(run, run->labels));
    return print_report(run);
}
