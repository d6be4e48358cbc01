#include "cli/job.h"

ndfa_status run_convert(job *work)
{
    const settings *call = work->call;
    TRY(load_graph(work));
    TRY(load_labels(work, call->labels, &work->labels, &work->label_names));
    ndfa_output *output;
    TRY(open_output(work, call->output, &output));
    TRY(ndfa_graph_write_named(work->context, output, call->output_format, work->graph,
                               work->labels, work->label_names));
    return finish_outputs(work);
}
