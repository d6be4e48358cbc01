/* ndfa info: describes a graph as it was read and, given -k, estimates the memory to cluster it. */
#include "cli/commands/commands.h"

ndfa_status run_info(command_run *run)
{
    const ndfa_cluster_options *options = &run->call->cluster;
    TRY(load_graph(run));
    if (options->k > 0) {
        int64_t bytes;
        TRY(ndfa_estimate_memory(run->context, run->graph, options, &bytes));
        /* A job also needs room to read the graph, as this run has just done. That peak varies a
         * little with the order in which threads fill and free their arrays, so an eighth is added
         * to it. */
        enum { EIGHTHS_OF_READING = 9 };
        const int64_t reading = run->host->peak_memory() * EIGHTHS_OF_READING / 8;
        bytes = bytes > reading ? bytes : reading;
        report_method(run);
        json_object_set_new(run->report, "k", json_integer(options->k));
        json_object_set_new(run->report, "memory_estimate_bytes", json_integer(bytes));
    } else if (run->call->forecast_option) {
        const option *idle = run->call->forecast_option;
        ndfa_message warning = {.code = CODE_NO_EFFECT};
        ndfa_extend_message(
            &warning,
            "%s%s has no effect, since only a number for -k asks for a forecast of the memory",
            idle->letter ? "-k=" : "--", idle->letter ? "auto" : idle->name);
        add_message(run, NDFA_WARNING, &warning);
    }
    return print_report(run);
}
