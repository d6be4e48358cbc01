#include "cli/job.h"

ndfa_status run_info(job *work)
{
    const ndfa_cluster_options *options = &work->call->cluster;
    TRY(load_graph(work));
    if (options->k > 0) {
        int64_t bytes;
        TRY(ndfa_estimate_memory(work->context, work->graph, options, &bytes));
        /* A job must also have room for the reading that has just been done. That peak varies a
         * little from run to run, with the order in which threads fill and free their arrays. */
        const int64_t reading = work->host->peak_memory() * 9 / 8;
        bytes = bytes > reading ? bytes : reading;
        report_method(work);
        json_object_set_new(work->report, "k", json_integer(options->k));
        json_object_set_new(work->report, "memory_estimate_bytes", json_integer(bytes));
    }
    return print_report(work);
}
