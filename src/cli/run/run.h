/* One run of a command: what it holds, and the steps that commands share. */
#ifndef NDFA_CLI_RUN_RUN_H
#define NDFA_CLI_RUN_RUN_H

#include "cli/options/settings.h"

#include <jansson.h>

/* cluster has -o, --overlap, --table, --between, --report and --html. */
enum { MAX_OUTPUTS = 6 };

typedef struct {
    bool on_terminal;
    bool drawn;       /* a bar is on the screen */
    double next_time; /* of the next update, in seconds since the run began */
} progress_display;

typedef struct command_run command_run;

/* The steps that differ between ndfa and ndfa-mpi. `prepare`, `agree` and `gather` are NULL on one
 * machine. */
typedef struct {
    bool speaks;                   /* this process prints the messages and writes the report */
    command_set commands;          /* those that this program can run */
    int64_t (*memory_limit)(void); /* the default for --max-memory */
    void (*prepare)(command_run *run, settings *call);
    ndfa_status (*read_graph)(command_run *run);
    ndfa_status (*write_labels)(command_run *run);
    /* Gives every process the same status and message, once they all have ended. */
    ndfa_status (*agree)(command_run *run, ndfa_status status);
    /* Replaces a JSON array by the arrays of all processes, joined in order of rank. */
    ndfa_status (*gather)(command_run *run, json_t *list);
    int64_t (*peak_memory)(void);
} run_host;

struct command_run {
    const settings *call;
    const run_host *host;
    ndfa_context *context;
    ndfa_message error; /* the command's own message, or else a copy of the library's */
    double began;
    progress_display progress;
    json_t *report;
    ndfa_output *outputs[MAX_OUTPUTS];
    size_t output_count;

    ndfa_graph *graph;
    int32_t *labels;
    ndfa_steering_input *steering; /* NULL unless an option steers the run */
    /* What the labels, and those of each level, are called; NULL where they go by their numbers. */
    ndfa_label_names *label_names;
    ndfa_label_names *level_names[NDFA_MAX_LEVELS];
    ndfa_cover *cover; /* from --labels, or for --overlap */
    ndfa_cover *true_cover;
    int32_t *truth; /* like `labels`, NULL for a cover that has no shares to choose by */
    ndfa_embedding *embedding;
    ndfa_clustering *clustering;
    double *embeddedness;
    double *margins;
};

#ifndef TRY /* ndfa-mpi also includes the library's TRY */
#define TRY(call)                         \
    do {                                  \
        const ndfa_status tried = (call); \
        if (tried != NDFA_OK)             \
            return tried;                 \
    } while (0)
#endif

/* run.c: `fail` stores the run's error message, and returns `status`. */
ndfa_status fail(command_run *run, ndfa_status status, message_code code, const char *format, ...)
    PRINTF_LIKE(4);
ndfa_status out_of_memory(command_run *run);
double seconds_now(void);

/* inputs.c: `load_labels` reads any --labels as a partition, and `load_cover` reads them as a
 * cover. `load_truth` reads any --truth, and `load_steering` any --initial, --fixed and --within.
 */
ndfa_status load_graph(command_run *run);
ndfa_status load_labels(command_run *run);
ndfa_status load_cover(command_run *run);
ndfa_status load_truth(command_run *run);
ndfa_status load_steering(command_run *run);

/* Fails if the inputs need standard input twice, or on every process. */
ndfa_status check_inputs(command_run *run);

/* tables.c: writes any --table and --between. `names` has one entry, or one for each level. */
ndfa_status write_tables(command_run *run, const int32_t *labels, const ndfa_table_options *options,
                         const ndfa_label_names *const *names);

/* outputs.c: files are opened when their content is ready, and committed together at the end. */
ndfa_status check_outputs(command_run *run);
ndfa_status open_output(command_run *run, const char *path, ndfa_output **output);
ndfa_status commit_outputs(command_run *run);

/* Commits the outputs, and then prints the summary. */
ndfa_status finish_outputs(command_run *run);
/* Frees the outputs, and removes the files that were not committed. */
void close_outputs(command_run *run);

/* messages.c */
void start_progress(command_run *run);
void clear_progress(command_run *run);
void add_message(command_run *run, ndfa_severity severity, const ndfa_message *message);

/* Prints the error as text, or as JSON under --json-errors. */
void print_error(const settings *call, const ndfa_message *error);

/* Moves the library's notes and warnings to standard error and into the report. */
void pass_on_messages(command_run *run);

/* report.c: each adds its part to the report. */
void report_call(command_run *run);
void report_graph(command_run *run);
void report_method(command_run *run);
void report_embedding(command_run *run, const ndfa_embedding *embedding);
ndfa_status report_clustering(command_run *run);
ndfa_status report_overlap(command_run *run);
void report_seconds(command_run *run, const char *stage, double seconds);
json_t *json_number(double value);
json_t *json_numbers(const double *values, int32_t count);
json_t *json_text(const char *text);
void finish_report(command_run *run);
ndfa_status write_report(command_run *run, const char *path);

/* scores.c: adds the scores of the labels, which may be NULL, and the agreement with any truth. */
ndfa_status report_scores(command_run *run, const int32_t *labels);

/* summary.c: the report for a person to read. */
void print_summary(FILE *stream, const json_t *report);

/* report.c: prints the result of a command that only reports, as JSON or as the summary, on
 * standard output. */
ndfa_status print_report(command_run *run);

#endif
