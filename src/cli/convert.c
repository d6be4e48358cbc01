#include "cli/job.h"

ndfa_status run_convert(job *work)
{
    const settings *call = work->call;
    TRY(load_graph(work));
    TRY(load_labels(work, call->labels, &work->labels));
    ndfa_output *output;
    TRY(open_output(work, call->output, &output));
    TRY(ndfa_graph_write(work->context, output, call->output_format, work->graph, work->labels));
    TRY(commit_outputs(work));
    pass_on_messages(work);
    if (!call->quiet)
        print_summary(stderr, work->report);
    return NDFA_OK;
}
