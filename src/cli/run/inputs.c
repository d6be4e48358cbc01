/* Reading a run's graph and its files of labels. */
#include "cli/run/run.h"

#include <stdlib.h>
#include <string.h>

static bool is_standard_input(const char *path)
{
    return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0);
}

ndfa_status check_inputs(command_run *run)
{
    const settings *call = run->call;
    const char *const files[][2] = {{"--labels", call->labels},
                                    {"--truth", call->truth},
                                    {"--initial", call->steering.initial},
                                    {"--fixed", call->steering.fixed},
                                    {"--within", call->steering.within}};
    const char *reader = NULL;
    for (size_t i = 0; i < call->graph_count; i++)
        reader = is_standard_input(call->graphs[i]) ? "the graph" : reader;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (!is_standard_input(files[i][1]))
            continue;
        if (reader)
            return fail(run, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                        "%s and %s cannot both come from standard input", reader, files[i][0]);
        reader = files[i][0];
        if (run->host->gather && files[i][1] == call->steering.initial)
            return fail(run, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                        "every rank reads --initial, so it must be a file and not standard input");
    }
    return NDFA_OK;
}

ndfa_status load_graph(command_run *run)
{
    const double began = seconds_now();
    TRY(run->host->read_graph(run));
    report_seconds(run, "read", seconds_now() - began);
    report_graph(run);
    pass_on_messages(run);
    return NDFA_OK;
}

static ndfa_status make_room_for_labels(command_run *run, int32_t nodes, int32_t **labels)
{
    *labels = calloc((size_t)nodes + 1, sizeof **labels);
    return *labels ? NDFA_OK : out_of_memory(run);
}

ndfa_status load_labels(command_run *run)
{
    if (!run->call->labels)
        return NDFA_OK;
    TRY(make_room_for_labels(run, ndfa_graph_summarize(run->graph)->nodes, &run->labels));
    TRY(ndfa_labels_read_named(run->context, run->call->labels, run->graph, &run->call->read,
                               run->labels, &run->label_names));
    pass_on_messages(run);
    return NDFA_OK;
}

/* Reads a cover, and makes a partition of it if it is one or has shares. */
static ndfa_status read_cover(command_run *run, const char *option_name, const char *path,
                              ndfa_cover **cover, int32_t **labels, ndfa_label_names **names,
                              ndfa_cover_summary *counts)
{
    *counts = (ndfa_cover_summary){.size = sizeof *counts};
    TRY(ndfa_cover_read_named(run->context, path, run->graph, &run->call->read, cover, names));
    TRY(ndfa_cover_summarize(run->context, *cover, counts));
    pass_on_messages(run);
    if (counts->overlapping > 0) {
        ndfa_message note = {.code = CODE_OVERLAPPING_LABELS};
        ndfa_extend_message(
            &note, "%s has communities that overlap, so the scores that need a partition %s",
            option_name,
            (*cover)->shares ? "go by each node's largest share"
                             : "are left out; a column 'share' would give one");
        add_message(run, NDFA_NOTE, &note);
        if (!(*cover)->shares)
            return NDFA_OK;
    }
    TRY(make_room_for_labels(run, (*cover)->nodes, labels));
    return ndfa_cover_to_labels(run->context, *cover, *labels);
}

ndfa_status load_cover(command_run *run)
{
    ndfa_cover_summary counts;
    return read_cover(run, "--labels", run->call->labels, &run->cover, &run->labels,
                      &run->label_names, &counts);
}

ndfa_status load_truth(command_run *run)
{
    const char *path = run->call->truth;
    if (!path)
        return NDFA_OK;
    ndfa_cover_summary counts;
    TRY(read_cover(run, "--truth", path, &run->true_cover, &run->truth, NULL, &counts));
    return counts.covered > 0
               ? NDFA_OK
               : fail(run, NDFA_BAD_INPUT, CODE_NO_LABELS,
                      "%s{file} gives none of the graph's nodes a label, so --truth has nothing to "
                      "compare with; -1 and an empty cell mean no label",
                      path);
}

ndfa_status load_steering(command_run *run)
{
    const settings *call = run->call;
    ndfa_steering_files files = call->steering;
    if (!files.initial && !files.fixed && !files.within && !call->min_size && !call->max_size)
        return NDFA_OK;
    files.levels = call->cluster.levels;
    TRY(ndfa_steering_read(run->context, &files, run->graph, &call->read, &run->steering));
    run->steering->steering.min_size = call->min_size;
    run->steering->steering.max_size = call->max_size;
    pass_on_messages(run);
    return NDFA_OK;
}
