#include "cli/job.h"

ndfa_status run_cluster(job *work)
{
    const settings *call = work->call;
    if (call->cluster.k == 0)
        return fail(work, NDFA_INVALID_ARGUMENT, "give the number of communities with -k");
    TRY(load_graph(work));
    TRY(load_labels(work, call->truth, &work->truth));
    TRY(ndfa_cluster(work->context, work->graph, &call->cluster, &work->clustering));
    report_clustering(work);
    if (call->report || !call->quiet)
        TRY(report_scores(work, work->clustering->labels));

    ndfa_output *output;
    clear_progress(work);
    TRY(open_output(work, call->output, &output));
    TRY(ndfa_labels_write(work->context, output, work->graph, work->clustering->labels));
    TRY(write_report(work, call->report));
    TRY(commit_outputs(work));
    if (!call->quiet)
        print_summary(stderr, work->report);
    return NDFA_OK;
}
