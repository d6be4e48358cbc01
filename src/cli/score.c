#include "cli/job.h"

ndfa_status run_score(job *work)
{
    if (!work->call->labels)
        return fail(work, NDFA_INVALID_ARGUMENT, "name the partition's file with --labels");
    TRY(load_graph(work));
    TRY(load_labels(work, work->call->labels, &work->labels, NULL));
    TRY(load_labels(work, work->call->truth, &work->truth, NULL));
    TRY(report_scores(work, work->labels));
    return print_report(work);
}
