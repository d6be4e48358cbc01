/* The commands, their options, and what a call asks for. */
#ifndef NDFA_CLI_OPTIONS_SETTINGS_H
#define NDFA_CLI_OPTIONS_SETTINGS_H

#include "core/message.h"

#include <ndfa/ndfa.h>

#ifndef COUNT_OF
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#endif

enum { EXIT_WRONG_CALL = 2, EXIT_BAD_INPUT = 3, EXIT_NOT_CONVERGED = 4, EXIT_NO_RESOURCES = 5 };

typedef enum {
    CLUSTER = 1 << 0,
    SCORE = 1 << 1,
    INFO = 1 << 2,
    CONVERT = 1 << 3,
    SPECTRUM = 1 << 4,
    EMBED = 1 << 5,
    GENERATE = 1 << 6,
    SOLVERS = CLUSTER | SPECTRUM | EMBED,
    READERS = SOLVERS | SCORE | INFO | CONVERT,
    ALL_COMMANDS = READERS | GENERATE,
} command_set;

typedef struct {
    const char *name;
    command_set flag;
    const char *usage;
    const char *purpose;
    const char *example;
} command;

typedef struct {
    const command *command;
    char **arguments;     /* as typed, ending in NULL */
    ndfa_message refusal; /* the reason for a wrong call */
    const char **graphs;
    size_t graph_count;
    ndfa_read_options read;
    bool largest_component;
    bool drop_loops;

    ndfa_cluster_options cluster;
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
    ndfa_steering_files steering;
    int32_t min_size;
    int32_t max_size;

    ndfa_model_options model;
    const char *blocks;
    const char *theta;
    const char *sizes;
    const char *truth_output;

    const char *labels;
    const char *truth;
    const char *output;
    const char *output_format;
    const char *report;
    const char *html;
    const char *overlap;
    const char *table;
    const char *between;
    bool details;
    int32_t eigenvalue_count;
    bool json;
    const struct option_row *forecast_option; /* one that `info` uses only for its forecast */

    uint64_t seed;
    int32_t threads;
    bool quiet;
    bool json_errors;
    bool help;
} settings;

typedef enum {
    FLAG,
    TEXT,
    PATH,
    COUNT,         /* an int32_t from 1 */
    COUNT_OR_AUTO, /* a COUNT, or "auto", which stores 0 */
    LARGE_COUNT,   /* an int64_t from 1 */
    BYTES,
    SEED,
    REAL,
    POSITIVE, /* a REAL above 0 */
    CHOICE,   /* stores `first` plus the place of the word */
    CONSTANT  /* takes no value, and stores `first` */
} option_kind;

typedef struct option_row {
    const char *name;
    char letter;
    command_set commands;
    option_kind kind;
    size_t offset;     /* of its field in `settings` */
    const char *value; /* the value's name in the help, or NULL; for a CHOICE, "a|b|c" */
    const char *help;
    int first; /* what a CONSTANT, or the first word of a CHOICE, stands for */
} option;

/* A row that no command takes is no option: its `help` heads the rows below it. */
static inline bool is_heading(const option *row)
{
    return row->commands == 0;
}

/* Both end with an entry that has no name. */
extern const command commands[];
extern const option option_table[];

/* The place of a word in "a|b|c", or -1. */
int place_among(const char *words, const char *word);

/* The word of a CHOICE option that stands for a value. */
void name_choice(const char *option_name, int value, char *word, size_t size);

/* Fills in `call`, and returns false for a wrong one. The caller frees `call->graphs`.
 * `memory_limit` holds unless --max-memory is given. */
bool parse_arguments(char **arguments, int64_t memory_limit, settings *call);

/* Prints the help for one command, or for the program if `which` is NULL. */
void print_help(FILE *stream, const command *which);

#endif
