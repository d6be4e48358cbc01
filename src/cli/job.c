#include "cli/job.h"

#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

ndfa_status fail(job *work, ndfa_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(work->error, sizeof work->error, format, arguments);
    va_end(arguments);
    for (char *byte = work->error; *byte; byte++)
        *byte = (char)((unsigned char)*byte < ' ' ? '?' : *byte);
    return status;
}

ndfa_status out_of_memory(job *work)
{
    return fail(work, NDFA_OUT_OF_MEMORY, "out of memory");
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void pass_on_messages(job *work)
{
    const char *text;
    clear_progress(work);
    for (size_t i = 0; (text = ndfa_context_note(work->context, i)); i++) {
        json_array_append_new(json_object_get(work->report, "notes"), json_string(text));
        if (!work->call->quiet)
            fprintf(stderr, "ndfa: note: %s\n", text);
    }
    for (size_t i = 0; (text = ndfa_context_warning(work->context, i)); i++) {
        json_array_append_new(json_object_get(work->report, "warnings"), json_string(text));
        fprintf(stderr, "ndfa: warning: %s\n", text);
    }
    ndfa_context_clear_messages(work->context);
}

ndfa_status load_graph(job *work)
{
    const settings *call = work->call;
    const double began = seconds_now();
    TRY(ndfa_graph_read(work->context, call->graphs, call->graph_count, &call->read, &work->graph));
    if (call->drop_loops)
        ndfa_graph_drop_loops(work->context, work->graph);
    if (call->largest_component)
        TRY(ndfa_graph_keep_largest_component(work->context, work->graph, NULL));
    report_seconds(work, "read", seconds_now() - began);
    report_graph(work);
    pass_on_messages(work);
    return NDFA_OK;
}

ndfa_status load_labels(job *work, const char *path, int32_t **labels)
{
    if (!path)
        return NDFA_OK;
    *labels = malloc((size_t)ndfa_graph_summarize(work->graph)->nodes * sizeof **labels);
    if (!*labels)
        return out_of_memory(work);
    TRY(ndfa_labels_read(work->context, path, work->graph, &work->call->read, *labels));
    pass_on_messages(work);
    return NDFA_OK;
}

static int exit_status(ndfa_status status)
{
    switch (status) {
    case NDFA_OK:
        return EXIT_SUCCESS;
    case NDFA_INVALID_ARGUMENT:
        return EXIT_WRONG_CALL;
    case NDFA_BAD_INPUT:
        return EXIT_BAD_INPUT;
    case NDFA_NOT_CONVERGED:
        return EXIT_NOT_CONVERGED;
    default:
        return EXIT_NO_RESOURCES;
    }
}

static ndfa_status run_command(job *work)
{
    if (!work->context || !work->report)
        return out_of_memory(work);
    ndfa_context_set_seed(work->context, work->call->seed);
    ndfa_context_set_threads(work->context, work->call->threads);
    start_progress(work);
    report_call(work);
    TRY(check_outputs(work));
    TRY(work->call->command->run(work));
    return commit_outputs(work);
}

int run_job(const settings *call)
{
    job work = {call, ndfa_context_new(), .began = seconds_now(), .report = json_object()};
    const ndfa_status status = run_command(&work);
    if (status != NDFA_OK && !work.error[0])
        fail(&work, status, "%s", ndfa_context_error(work.context));
    if (work.context)
        pass_on_messages(&work);
    if (status != NDFA_OK)
        fprintf(stderr, "ndfa: error: %s\n", work.error);
    close_outputs(&work);
    ndfa_clustering_free(work.clustering);
    ndfa_graph_free(work.graph);
    free(work.labels);
    free(work.truth);
    json_decref(work.report);
    ndfa_context_free(work.context);
    return exit_status(status);
}
