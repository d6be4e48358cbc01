#include "cli/job.h"

#include <stdlib.h>

/* Levels take up to a few times as long as the clustering. Within these sizes, that is seconds. */
enum { MOST_NODES_FOR_UNASKED_LEVELS = 500000, MOST_EDGES_FOR_UNASKED_LEVELS = 2000000 };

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
    if (work->call->cluster.levels)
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

/* The page shows levels that nobody asked for only where they cannot make the run slow or fail.
 * They take the memory of the multilevel engine beside the result's, and ndfa-mpi cannot find them.
 */
static bool page_can_afford_levels(job *work)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(work->graph);
    const int64_t limit = work->call->cluster.max_memory;
    ndfa_cluster_options with_levels = work->call->cluster;
    with_levels.levels = true;
    int64_t bytes;
    if (work->host->gather || graph->nodes > MOST_NODES_FOR_UNASKED_LEVELS ||
        graph->edges > MOST_EDGES_FOR_UNASKED_LEVELS)
        return false;
    return limit == 0 ||
           (ndfa_estimate_memory(work->context, work->graph, &with_levels, &bytes) == NDFA_OK &&
            bytes <= limit);
}

/* Levels that are only for the page stay out of the report, as they do out of the labels. */
static ndfa_status find_communities(job *work)
{
    const settings *call = work->call;
    ndfa_cluster_options options = call->cluster;
    options.levels = options.levels || (call->html && page_can_afford_levels(work));
    TRY(ndfa_cluster(work->context, work->graph, &options, &work->clustering));
    TRY(report_clustering(work));
    if (!call->cluster.levels)
        json_object_set_new(work->report, "levels", json_null());
    return NDFA_OK;
}

ndfa_status run_cluster(job *work)
{
    const settings *call = work->call;
    TRY(load_graph(work));
    TRY(load_labels(work, call->truth, &work->truth, NULL));
    TRY(find_communities(work));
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
