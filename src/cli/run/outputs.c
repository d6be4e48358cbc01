/* A run's output files. They appear together when all are whole. After an error or a fatal signal,
 * none appears and the temporary files are removed. */
#include "cli/run/run.h"

#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const int FATAL_SIGNALS[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                    SIGPIPE, SIGXCPU, SIGUSR1, SIGUSR2};

static ndfa_output *volatile open_outputs[MAX_OUTPUTS];
static volatile sig_atomic_t busy;     /* files are being made, renamed or removed */
static volatile sig_atomic_t deferred; /* the fatal signal that has arrived, or 0 */

/* Removes the temporary files and dies of the signal, or leaves that to defer_signals while `busy`
 * is set. A signal mask would not serve, since a signal may reach any thread. */
static void on_signal(int number)
{
    deferred = number;
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    if (busy)
        return;
    for (size_t i = 0; i < MAX_OUTPUTS; i++)
        ndfa_output_abandon(open_outputs[i]);
    signal(number, SIG_DFL);
    raise(number);
}

static void defer_signals(bool defer)
{
    busy = defer;
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    if (deferred) {
        busy = false;
        on_signal(deferred);
    }
}

static void catch_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++) {
        struct sigaction action;
        sigaction(FATAL_SIGNALS[i], NULL, &action);
        /* A signal that is ignored, as under nohup, stays ignored. */
        if (action.sa_handler == SIG_DFL)
            sigaction(FATAL_SIGNALS[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a write past the size limit then fails with a message */
}

/* Whether two paths lead to one regular file. If either does not exist, their text is compared. */
static bool are_one_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return strcmp(a + (strncmp(a, "./", 2) ? 0 : 2), b + (strncmp(b, "./", 2) ? 0 : 2)) == 0;
    return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* The new labels may replace those that steered the run, which are read whole before it. */
static ndfa_status check_apart_from_inputs(command_run *run, const char *path, bool holds_labels)
{
    const settings *call = run->call;
    const ndfa_steering_files kept = holds_labels ? (ndfa_steering_files){0} : call->steering;
    const char *const others[] = {call->labels, call->truth, call->blocks, call->theta,
                                  kept.initial, kept.fixed,  kept.within};
    for (size_t i = 0; strcmp(path, "-") != 0 && i < call->graph_count + COUNT_OF(others); i++) {
        const char *input = i < COUNT_OF(others) ? others[i] : call->graphs[i - COUNT_OF(others)];
        if (input && are_one_file(path, strcmp(input, "-") == 0 ? "/dev/stdin" : input))
            return fail(run, NDFA_INVALID_ARGUMENT, CODE_WOULD_OVERWRITE,
                        "%s{file} is an input, and would be overwritten", path);
    }
    return NDFA_OK;
}

ndfa_status check_outputs(command_run *run)
{
    const settings *call = run->call;
    const char *const paths[] = {call->output ? call->output : "-",
                                 call->report,
                                 call->truth_output,
                                 call->html,
                                 call->overlap,
                                 call->table,
                                 call->between,
                                 call->cluster.checkpoint};
    catch_signals();
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (!paths[i])
            continue;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (paths[earlier] && are_one_file(paths[i], paths[earlier]))
                return fail(run, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                            "two results would go to %s{file}; see -o",
                            strcmp(paths[i], "-") == 0 ? "standard output" : paths[i]);
        TRY(check_apart_from_inputs(run, paths[i], i == 0));
        defer_signals(true);
        const ndfa_status status = ndfa_output_check(run->context, paths[i]);
        defer_signals(false);
        TRY(status);
    }
    return NDFA_OK;
}

ndfa_status open_output(command_run *run, const char *path, ndfa_output **output)
{
    defer_signals(true);
    const ndfa_status status = ndfa_output_open(run->context, path ? path : "-", output);
    if (status == NDFA_OK) {
        open_outputs[run->output_count] = *output;
        run->outputs[run->output_count++] = *output;
    }
    defer_signals(false);
    return status;
}

ndfa_status commit_outputs(command_run *run)
{
    for (size_t i = 0; i < run->output_count; i++)
        TRY(ndfa_output_flush(run->context, run->outputs[i]));
    ndfa_status status = NDFA_OK;
    defer_signals(true);
    /* The labels were opened first and go last, so a failure never replaces those of --initial. */
    for (size_t left = run->output_count; left > 0 && status == NDFA_OK; left--)
        status = ndfa_output_commit(run->context, run->outputs[left - 1]);
    defer_signals(false);
    return status;
}

ndfa_status finish_outputs(command_run *run)
{
    TRY(commit_outputs(run));
    pass_on_messages(run);
    if (!run->call->quiet)
        print_summary(stderr, run->report);
    return NDFA_OK;
}

void close_outputs(command_run *run)
{
    defer_signals(true);
    for (size_t i = 0; i < run->output_count; i++) {
        open_outputs[i] = NULL;
        ndfa_output_free(run->outputs[i]);
    }
    run->output_count = 0;
    defer_signals(false);
}
