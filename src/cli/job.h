/* One run of a command: what it holds, and the steps that commands share. */
#ifndef NDFA_CLI_JOB_H
#define NDFA_CLI_JOB_H

#include "cli/settings.h"

#include <jansson.h>

enum { MAX_OUTPUTS = 4, ERROR_BYTES = 1024 };

typedef struct {
    bool on_terminal;
    bool drawn;
    double next_time;
} progress_display;

/* What differs between one machine and many. */
typedef struct {
    bool speaks; /* this process prints the messages and writes the report */
    command_set commands;
    int64_t (*memory_limit)(void); /* unless --max-memory gives one */
    void (*prepare)(job *work, settings *call);
    ndfa_status (*read_graph)(job *work);
    ndfa_status (*write_labels)(job *work);
    /* Gives every process the same status and message, once they all have ended. */
    ndfa_status (*agree)(job *work, ndfa_status status);
    /* Replaces a list by every process's, joined in order. */
    ndfa_status (*gather)(job *work, json_t *list);
    int64_t (*peak_memory)(void);
} job_host;

struct job {
    const settings *call;
    const job_host *host;
    ndfa_context *context;
    char error[ERROR_BYTES]; /* if the failure is the command's and not the library's */
    double began;
    progress_display progress;
    json_t *report;
    ndfa_output *outputs[MAX_OUTPUTS];
    size_t output_count;

    ndfa_graph *graph;
    int32_t *labels;
    ndfa_label_names *label_names;
    int32_t *truth;
    ndfa_embedding *embedding;
    ndfa_clustering *clustering;
    double *embeddedness;
    double *margins;
};

#ifndef TRY /* ndfa-mpi has the library's too */
#define TRY(call)                         \
    do {                                  \
        const ndfa_status tried = (call); \
        if (tried != NDFA_OK)             \
            return tried;                 \
    } while (0)
#endif

/* One file each. */
ndfa_status run_cluster(job *work);
ndfa_status run_score(job *work);
ndfa_status run_info(job *work);
ndfa_status run_spectrum(job *work);
ndfa_status run_embed(job *work);
ndfa_status run_convert(job *work);
ndfa_status run_generate(job *work);

/* cluster.c */
ndfa_status put_labels(job *work, ndfa_output *output);
ndfa_status write_labels(job *work);

/* job.c: runs the command line, and returns the exit status. */
int run_program(char **arguments, const job_host *host);
extern const job_host one_machine;
int exit_status(ndfa_status status);

/* Drops the files that are unfinished, and prints the messages that are left. */
void end_job(job *work, ndfa_status status);
__attribute__((format(printf, 3, 4))) ndfa_status fail(job *work, ndfa_status status,
                                                       const char *format, ...);
ndfa_status out_of_memory(job *work);
double seconds_now(void);
ndfa_status load_graph(job *work);
ndfa_status load_labels(job *work, const char *path, int32_t **labels, ndfa_label_names **names);

/* Moves the library's notes and warnings to standard error and into the report. */
void pass_on_messages(job *work);

/* outputs.c: files are opened when their content is ready, and committed together at the end. */
ndfa_status check_outputs(job *work);
ndfa_status open_output(job *work, const char *path, ndfa_output **output);
ndfa_status commit_outputs(job *work);

/* Commits them, and then prints the summary. */
ndfa_status finish_outputs(job *work);
void close_outputs(job *work);

/* progress.c */
void start_progress(job *work);
void clear_progress(job *work);

/* report.c: each adds its part to the report. */
void report_call(job *work);
void report_graph(job *work);
void report_method(job *work);
void report_embedding(job *work, const ndfa_embedding *embedding);
ndfa_status report_clustering(job *work);
ndfa_status report_scores(job *work, const int32_t *labels);
void report_seconds(job *work, const char *stage, double seconds);
json_t *json_numbers(const double *values, int32_t count);
json_t *json_text(const char *text);
void finish_report(job *work);
ndfa_status write_report(job *work, const char *path);

/* html/page.c */
ndfa_status write_html(job *work);

/* summary.c: the report for a person to read. */
void print_summary(FILE *stream, const json_t *report);

/* The result of a command that only reports: JSON or the summary, on standard output. */
ndfa_status print_report(job *work);

#endif
