#include "cli/job.h"

#include "core/system.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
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
        if (work->host->speaks && !work->call->quiet)
            fprintf(stderr, "ndfa: note: %s\n", text);
    }
    for (size_t i = 0; (text = ndfa_context_warning(work->context, i)); i++) {
        json_array_append_new(json_object_get(work->report, "warnings"), json_string(text));
        if (work->host->speaks)
            fprintf(stderr, "ndfa: warning: %s\n", text);
    }
    ndfa_context_clear_messages(work->context);
}

static ndfa_status read_graph(job *work)
{
    const settings *call = work->call;
    TRY(ndfa_graph_read(work->context, call->graphs, call->graph_count, &call->read, &work->graph));
    if (call->drop_loops)
        ndfa_graph_drop_loops(work->context, work->graph);
    return call->largest_component
               ? ndfa_graph_keep_largest_component(work->context, work->graph, NULL)
               : NDFA_OK;
}

const job_host one_machine = {
    .speaks = true,
    .commands = ALL_COMMANDS,
    .memory_limit = ndfa_memory_limit,
    .read_graph = read_graph,
    .write_labels = write_labels,
    .peak_memory = ndfa_peak_resident_memory,
};

ndfa_status load_graph(job *work)
{
    const double began = seconds_now();
    TRY(work->host->read_graph(work));
    report_seconds(work, "read", seconds_now() - began);
    report_graph(work);
    pass_on_messages(work);
    return NDFA_OK;
}

ndfa_status load_labels(job *work, const char *path, int32_t **labels, ndfa_label_names **names)
{
    if (!path)
        return NDFA_OK;
    *labels = malloc((size_t)ndfa_graph_summarize(work->graph)->nodes * sizeof **labels);
    if (!*labels)
        return out_of_memory(work);
    TRY(ndfa_labels_read_named(work->context, path, work->graph, &work->call->read, *labels,
                               names));
    pass_on_messages(work);
    return NDFA_OK;
}

int exit_status(ndfa_status status)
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

static ndfa_status run_command(job *work, settings *call)
{
    if (!work->context || !work->report)
        return out_of_memory(work);
    ndfa_context_set_seed(work->context, work->call->seed);
    ndfa_context_set_threads(work->context, work->call->threads);
    if (work->host->prepare)
        work->host->prepare(work, call);
    if (!(work->call->command->flag & work->host->commands))
        return fail(work, NDFA_INVALID_ARGUMENT, "this program only clusters; use ndfa for '%s'",
                    work->call->command->name);
    if (work->host->speaks)
        start_progress(work);
    report_call(work);
    if (work->host->speaks)
        TRY(check_outputs(work));
    TRY(work->call->command->run(work));
    return commit_outputs(work);
}

void end_job(job *work, ndfa_status status)
{
    close_outputs(work);
    if (work->context)
        pass_on_messages(work);
    if (status != NDFA_OK && work->host->speaks)
        fprintf(stderr, "ndfa: error: %s\n", work->error);
}

static int run_job(settings *call, const job_host *host)
{
    job work = {call, host, ndfa_context_new(), .began = seconds_now(), .report = json_object()};
    ndfa_status status = run_command(&work, call);
    if (status != NDFA_OK && !work.error[0])
        fail(&work, status, "%s", ndfa_context_error(work.context));
    close_outputs(&work);
    if (host->agree)
        status = host->agree(&work, status);
    end_job(&work, status);
    ndfa_embedding_free(work.embedding);
    ndfa_clustering_free(work.clustering);
    ndfa_graph_free(work.graph);
    free(work.labels);
    ndfa_label_names_free(work.label_names);
    free(work.truth);
    free(work.embeddedness);
    free(work.margins);
    json_decref(work.report);
    ndfa_context_free(work.context);
    return exit_status(status);
}

int run_program(char **arguments, const job_host *host)
{
    const int64_t memory_limit = host->memory_limit();
    if (!arguments[0] || strcmp(arguments[0], "--version") == 0) {
        if (host->speaks && arguments[0])
            printf("ndfa %s (%s kernels)\n", ndfa_version(), ndfa_instruction_set());
        else if (host->speaks)
            print_help(stderr, NULL);
        return arguments[0] ? EXIT_SUCCESS : EXIT_WRONG_CALL;
    }
    settings call;
    int status = parse_arguments(arguments, host->speaks, memory_limit, &call) ? EXIT_SUCCESS
                                                                               : EXIT_WRONG_CALL;
    if (status == EXIT_SUCCESS && !call.help)
        status = run_job(&call, host);
    else if (status == EXIT_SUCCESS && host->speaks)
        print_help(stdout, call.command);
    free((void *)call.graphs);
    return status;
}
