#include "cli/job.h"

#include <stdlib.h>

static ndfa_status find_details(job *work)
{
    const size_t nodes = (size_t)work->clustering->nodes;
    work->embeddedness = calloc(nodes + 1, sizeof(double));
    work->margins = calloc(nodes + 1, sizeof(double));
    if (!work->embeddedness || !work->margins)
        return out_of_memory(work);
    TRY(ndfa_embeddedness(work->context, work->graph, work->clustering->labels,
                          work->embeddedness));
    return work->clustering->engine == NDFA_ENGINE_SPECTRAL
               ? ndfa_margins(work->context, work->clustering, work->margins)
               : ndfa_link_margins(work->context, work->graph, work->clustering->labels,
                                   work->margins);
}

ndfa_status put_labels(job *work, ndfa_output *output)
{
    const int32_t *labels = work->clustering->labels;
    const ndfa_levels *levels = work->clustering->levels;
    if (levels)
        return ndfa_levels_write(work->context, output, work->graph, labels, work->embeddedness,
                                 work->margins, levels->labels, levels->count);
    if (work->call->details)
        return ndfa_details_write(work->context, output, work->graph, labels, work->embeddedness,
                                  work->margins);
    return ndfa_labels_write(work->context, output, work->graph, labels);
}

ndfa_status write_labels(job *work)
{
    ndfa_output *output;
    TRY(open_output(work, work->call->output, &output));
    return put_labels(work, output);
}

ndfa_status run_cluster(job *work)
{
    const settings *call = work->call;
    TRY(load_graph(work));
    TRY(load_labels(work, call->truth, &work->truth));
    TRY(ndfa_cluster(work->context, work->graph, &call->cluster, &work->clustering));
    TRY(report_clustering(work));
    if (call->report || call->html || !call->quiet)
        TRY(report_scores(work, work->clustering->labels));
    if (call->details)
        TRY(find_details(work));
    clear_progress(work);
    TRY(work->host->write_labels(work));
    finish_report(work);
    if (call->html)
        TRY(write_html(work));
    if (!work->host->speaks)
        return NDFA_OK;
    if (call->report)
        TRY(write_report(work, call->report));
    return finish_outputs(work);
}
