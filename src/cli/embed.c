#include "cli/job.h"

ndfa_status run_embed(job *work)
{
    TRY(load_graph(work));
    TRY(ndfa_embed(work->context, work->graph, &work->call->cluster, &work->embedding));
    report_embedding(work, work->embedding);
    ndfa_output *output;
    clear_progress(work);
    TRY(open_output(work, work->call->output, &output));
    TRY(ndfa_rows_write(work->context, output, work->graph, work->embedding->rows,
                        work->embedding->width));
    return finish_outputs(work);
}
