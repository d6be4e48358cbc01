#include "cli/program.h"

#include "cli/commands/commands.h"

#include <stdlib.h>
#include <string.h>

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

static ndfa_status dispatch(command_run *run)
{
    switch (run->call->command->flag) {
    case CLUSTER:
        return run_cluster(run);
    case SCORE:
        return run_score(run);
    case INFO:
        return run_info(run);
    case SPECTRUM:
        return run_spectrum(run);
    case EMBED:
        return run_embed(run);
    case CONVERT:
        return run_convert(run);
    case GENERATE:
        return run_generate(run);
    default:
        abort(); /* The other flags stand for sets of commands. */
    }
}

static ndfa_status run_command(command_run *run, settings *call)
{
    if (!run->context || !run->report)
        return out_of_memory(run);
    ndfa_context_set_seed(run->context, run->call->seed);
    ndfa_context_set_threads(run->context, run->call->threads);
    if (run->host->prepare)
        run->host->prepare(run, call);
    ndfa_context_set_memory_limit(run->context, call->cluster.max_memory);
    if (!(run->call->command->flag & run->host->commands))
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                    "this program only clusters; use ndfa for '%s'", run->call->command->name);
    if (run->host->speaks)
        start_progress(run);
    report_call(run);
    TRY(check_inputs(run));
    if (run->host->speaks)
        TRY(check_outputs(run));
    TRY(dispatch(run));
    return commit_outputs(run);
}

void end_run(command_run *run, ndfa_status status)
{
    close_outputs(run);
    if (run->context)
        pass_on_messages(run);
    if (status != NDFA_OK && run->host->speaks)
        print_error(run->call, &run->error);
}

static int run_to_end(settings *call, const run_host *host)
{
    command_run run = {call, host, ndfa_context_new(), .began = seconds_now(),
                       .report = json_object()};
    ndfa_status status = run_command(&run, call);
    const ndfa_message *error = ndfa_context_message(run.context, NDFA_ERROR, 0);
    if (status != NDFA_OK && run.error.code == NO_MESSAGE && error)
        run.error = *error;
    close_outputs(&run);
    if (host->agree)
        status = host->agree(&run, status);
    end_run(&run, status);
    ndfa_embedding_free(run.embedding);
    ndfa_clustering_free(run.clustering);
    ndfa_graph_free(run.graph);
    free(run.labels);
    ndfa_steering_input_free(run.steering);
    ndfa_label_names_free(run.label_names);
    for (int level = 0; level < NDFA_MAX_LEVELS; level++)
        ndfa_label_names_free(run.level_names[level]);
    ndfa_cover_free(run.cover);
    ndfa_cover_free(run.true_cover);
    free(run.truth);
    free(run.embeddedness);
    free(run.margins);
    json_decref(run.report);
    ndfa_context_free(run.context);
    return exit_status(status);
}

static void explain_refusal(const settings *call)
{
    print_error(call, &call->refusal);
    if (!call->json_errors)
        fprintf(stderr, "See 'ndfa %s%s--help'.\n", call->command ? call->command->name : "",
                call->command ? " " : "");
}

int run_program(char **arguments, const run_host *host)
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
    int status = parse_arguments(arguments, memory_limit, &call) ? EXIT_SUCCESS : EXIT_WRONG_CALL;
    if (status == EXIT_SUCCESS && !call.help)
        status = run_to_end(&call, host);
    else if (status == EXIT_SUCCESS && host->speaks)
        print_help(stdout, call.command);
    else if (host->speaks)
        explain_refusal(&call);
    free((void *)call.graphs);
    return status;
}
