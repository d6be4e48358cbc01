/* ndfa cluster: finds the communities, and writes the labels, the report and the page. */
#include "cli/commands/commands.h"
#include "cli/html/page.h"

#include <stdlib.h>

/* The largest graph for which --html finds levels without --levels. Finding them takes up to a few
 * times as long as the clustering, which is seconds within these sizes. */
enum { MOST_NODES_FOR_UNASKED_LEVELS = 500000, MOST_EDGES_FOR_UNASKED_LEVELS = 2000000 };

static ndfa_status find_details(command_run *run)
{
    const size_t nodes = (size_t)run->clustering->nodes;
    run->embeddedness = calloc(nodes + 1, sizeof(double));
    run->margins = calloc(nodes + 1, sizeof(double));
    if (!run->embeddedness || !run->margins)
        return out_of_memory(run);
    TRY(ndfa_embeddedness(run->context, run->graph, run->clustering->labels, run->embeddedness));
    return run->clustering->engine == NDFA_ENGINE_SPECTRAL && run->clustering->embedding
               ? ndfa_margins(run->context, run->clustering, run->margins)
               : ndfa_link_margins(run->context, run->graph, run->clustering->labels, run->margins);
}

ndfa_status put_labels(command_run *run, ndfa_output *output)
{
    const ndfa_clustering *found = run->clustering;
    const ndfa_levels *levels = run->call->cluster.levels ? found->levels : NULL;
    const ndfa_label_columns columns = {
        .size = sizeof columns,
        .labels = found->labels,
        .embeddedness = run->embeddedness,
        .margins = run->margins,
        .confidence = found->confidence ? found->confidence->nodes : NULL,
        .levels = levels ? levels->labels : NULL,
        .level_count = levels ? levels->count : 0,
        .names = run->label_names,
        .level_names = (const ndfa_label_names *const *)run->level_names,
    };
    return ndfa_columns_write(run->context, output, run->graph, &columns);
}

ndfa_status write_labels(command_run *run)
{
    ndfa_output *output;
    TRY(open_output(run, run->call->output, &output));
    return put_labels(run, output);
}

/* Whether the page may have levels without --levels. That must not make the run slow or fail:
 * finding levels needs the multilevel engine's memory on top of the result's. ndfa-mpi, the only
 * host with `gather`, cannot find them. Nor may they change the result, as they would change what
 * --max-size means. */
static bool page_can_afford_levels(command_run *run)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const int64_t limit = run->call->cluster.max_memory;
    ndfa_cluster_options with_levels = run->call->cluster;
    with_levels.levels = true;
    int64_t bytes;
    if (run->host->gather || run->steering || graph->nodes > MOST_NODES_FOR_UNASKED_LEVELS ||
        graph->edges > MOST_EDGES_FOR_UNASKED_LEVELS)
        return false;
    return limit == 0 ||
           (ndfa_estimate_memory(run->context, run->graph, &with_levels, &bytes) == NDFA_OK &&
            2 * bytes <= limit); /* since a forecast may be low */
}

/* Gives the communities, and those of each level, the names that their ids have in the files. */
static ndfa_status name_communities(command_run *run)
{
    const ndfa_clustering *found = run->clustering;
    const ndfa_steering_input *input = run->steering;
    if (!found->ids)
        return NDFA_OK;
    TRY(ndfa_ids_name(run->context, input->names, found->ids, found->k, &run->label_names));
    const ndfa_levels *levels = found->levels;
    int64_t before = 0;
    for (int32_t level = 0; levels && level < levels->count; before += levels->ks[level++])
        if (level == levels->own)
            TRY(ndfa_ids_name(run->context, input->names, found->ids, found->k,
                              run->level_names + level));
        else if (levels->ids && input->level_names[level])
            TRY(ndfa_ids_name(run->context, input->level_names[level], levels->ids + before,
                              levels->ks[level], run->level_names + level));
    return NDFA_OK;
}

/* Levels that were found only for the page are left out of the report and the labels file. */
static ndfa_status find_communities(command_run *run)
{
    const settings *call = run->call;
    ndfa_cluster_options options = call->cluster;
    options.steering = run->steering ? &run->steering->steering : NULL;
    options.levels = options.levels || (call->html && page_can_afford_levels(run));
    TRY(ndfa_cluster(run->context, run->graph, &options, &run->clustering));
    TRY(name_communities(run));
    TRY(report_clustering(run));
    if (!call->cluster.levels)
        json_object_set_new(run->report, "levels", json_null());
    return NDFA_OK;
}

static ndfa_status find_overlap(command_run *run)
{
    const double began = seconds_now();
    TRY(ndfa_overlap(run->context, run->graph, run->clustering->labels, &run->cover));
    report_seconds(run, "overlap", seconds_now() - began);
    return NDFA_OK;
}

static ndfa_status write_overlap(command_run *run)
{
    ndfa_output *output;
    TRY(open_output(run, run->call->overlap, &output));
    return ndfa_cover_write_named(run->context, output, run->graph, run->cover, run->label_names);
}

static ndfa_status describe_communities(command_run *run)
{
    const ndfa_clustering *found = run->clustering;
    const ndfa_levels *levels = run->call->cluster.levels ? found->levels : NULL;
    const ndfa_table_options options = {
        .size = sizeof options,
        .stability = found->confidence ? found->confidence->communities : NULL,
        .levels = levels ? levels->labels : NULL,
        .level_count = levels ? levels->count : 0,
        .own_level = levels ? levels->own : 0,
    };
    const ndfa_label_names *names[NDFA_MAX_LEVELS] = {0};
    for (int32_t level = 0; level < options.level_count; level++)
        names[level] = run->level_names[level];
    names[options.own_level] = run->label_names;
    return write_tables(run, found->labels, &options, names);
}

/* Refuses, before the graph is read, the options that need all of it in one process. */
static ndfa_status check_for_many_processes(command_run *run)
{
    const settings *call = run->call;
    const char *refused = call->overlap           ? "--overlap"
                          : call->table           ? "--table"
                          : call->between         ? "--between"
                          : call->steering.fixed  ? "--fixed"
                          : call->steering.within ? "--within"
                          : call->min_size        ? "--min-size"
                          : call->max_size        ? "--max-size"
                                                  : NULL;
    return refused ? fail(run, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                          "ndfa-mpi does not take %s; use ndfa", refused)
                   : NDFA_OK;
}

ndfa_status run_cluster(command_run *run)
{
    const settings *call = run->call;
    if (run->host->gather)
        TRY(check_for_many_processes(run));
    TRY(load_graph(run));
    TRY(load_truth(run));
    TRY(load_steering(run));
    TRY(find_communities(run));
    if (call->overlap)
        TRY(find_overlap(run));
    TRY(report_overlap(run));
    if (call->report || call->html || !call->quiet)
        TRY(report_scores(run, run->clustering->labels));
    if (call->details)
        TRY(find_details(run));
    clear_progress(run);
    TRY(run->host->write_labels(run));
    if (call->overlap)
        TRY(write_overlap(run));
    TRY(describe_communities(run));
    finish_report(run);
    if (call->html)
        TRY(write_html(run));
    if (!run->host->speaks)
        return NDFA_OK;
    if (call->report)
        TRY(write_report(run, call->report));
    return finish_outputs(run);
}
