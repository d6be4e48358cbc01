/* The command's report of a clustering, which a fitted model keeps for its page. */
#include "python/native.h"

#include "cli/run/run.h"

ndfa_status report_as_json(ndfa_context *context, ndfa_graph *graph,
                           const ndfa_cluster_options *options, ndfa_clustering *found, char **json)
{
    settings call = {.cluster = *options};
    /* The report names the method that these options imply, as the command's does. */
    if (options->method == NDFA_METHOD_AUTO &&
        (options->has_resolution || options->objective == NDFA_OBJECTIVE_CPM))
        call.cluster.method = NDFA_METHOD_LEIDEN;
    command_run run = {.call = &call,
                       .host = &(run_host){0},
                       .context = context,
                       .graph = graph,
                       .clustering = found};
    json_t *warnings = json_array();
    for (size_t i = 0; ndfa_context_warning(context, i); i++)
        json_array_append_new(warnings, json_text(ndfa_context_warning(context, i)));
    run.report = json_pack("{si so s{}}", "threads", ndfa_context_threads(context), "warnings",
                           warnings, "seconds");
    const ndfa_status status = run.report ? report_clustering(&run) : NDFA_OUT_OF_MEMORY;
    *json = json_dumps(run.report, JSON_COMPACT);
    json_decref(run.report);
    return status == NDFA_OK && !*json ? NDFA_OUT_OF_MEMORY : status;
}
