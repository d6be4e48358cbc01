/* ndfa generate: samples a graph from the model that the options describe. */
#include "cli/commands/commands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The model, its options, and the arrays that those options point to. */
typedef struct {
    ndfa_model_options options;
    double *blocks;
    double *thetas;
    double *sizes;
    ndfa_model *model;
} model_plan;

static ndfa_status load_numbers(command_run *run, const char *path, int32_t rows, int32_t columns,
                                double **values)
{
    *values = calloc((size_t)rows * (size_t)columns, sizeof **values);
    return *values ? ndfa_numbers_read(run->context, path, rows, columns, *values)
                   : out_of_memory(run);
}

static ndfa_status parse_sizes(command_run *run, int32_t k, double **sizes)
{
    *sizes = calloc((size_t)k, sizeof **sizes);
    if (!*sizes)
        return out_of_memory(run);
    const char *next = run->call->sizes;
    for (int32_t c = 0; c < k; c++) {
        char *end;
        (*sizes)[c] = strtod(next, &end);
        if (end == next || *end != (c == k - 1 ? '\0' : ','))
            return fail(run, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                        "--sizes takes %d numbers, with commas between", k);
        next = end + 1;
    }
    return NDFA_OK;
}

/* --theta is the name of a distribution, or else a file with a number for each node. */
static ndfa_status choose_theta(command_run *run, model_plan *plan)
{
    const char *theta = run->call->theta;
    const int kind = theta ? place_among("constant|uniform|power-law", theta) : NDFA_THETA_CONSTANT;
    plan->options.theta = kind < 0 ? NDFA_THETA_CONSTANT : (ndfa_theta)kind;
    return kind < 0 ? load_numbers(run, theta, plan->options.nodes, 1, &plan->thetas) : NDFA_OK;
}

/* Checks --within and --between. The parser leaves them NaN if they were not given, to tell that
 * from an explicit 0. The library takes 0 for "use the default", so NaN becomes 0 here. */
static ndfa_status settle_block_values(command_run *run, ndfa_model_options *options)
{
    const bool has_within = !isnan(options->within);
    const bool has_between = !isnan(options->between);
    if (has_between ? !has_within : has_within && options->mixing == 0)
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--within goes with --between or --mixing");
    options->within = has_within ? options->within : 0;
    options->between = has_between ? options->between : 0;
    if (has_within && options->within == 0 && options->between == 0)
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "P is all zero, so there are no communities");
    return NDFA_OK;
}

static ndfa_status make_model(command_run *run, model_plan *plan)
{
    const settings *call = run->call;
    ndfa_model_options *options = &plan->options;
    if (options->nodes == 0 || options->k == 0)
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_MISSING_OPTION,
                    "give the size with --nodes N and -k K");
    TRY(settle_block_values(run, options));
    TRY(choose_theta(run, plan));
    if (call->blocks)
        TRY(load_numbers(run, call->blocks, options->k, options->k, &plan->blocks));
    if (call->sizes)
        TRY(parse_sizes(run, options->k, &plan->sizes));
    options->blocks = plan->blocks;
    options->thetas = plan->thetas;
    options->sizes = plan->sizes;
    return ndfa_model_new(run->context, options, &plan->model);
}

static ndfa_status write_sample(command_run *run, const ndfa_model *model)
{
    const settings *call = run->call;
    ndfa_output *output;
    int64_t edges;
    pass_on_messages(run);
    TRY(open_output(run, call->output, &output));
    TRY(ndfa_stream_write(run->context, output, call->output_format, model->sample, &edges));
    if (call->truth_output) {
        TRY(open_output(run, call->truth_output, &output));
        TRY(ndfa_numbered_labels_write(run->context, output, model->nodes, model->labels));
    }
    TRY(commit_outputs(run));
    pass_on_messages(run);
    if (!call->quiet)
        fprintf(stderr, "generated    %d nodes, %lld edges, k = %d, %lld probabilities clipped\n",
                model->nodes, (long long)edges, model->k, (long long)model->clipped);
    return NDFA_OK;
}

ndfa_status run_generate(command_run *run)
{
    model_plan plan = {.options = run->call->model};
    ndfa_status status = make_model(run, &plan);
    if (status == NDFA_OK)
        status = write_sample(run, plan.model);
    ndfa_model_free(plan.model);
    free(plan.blocks);
    free(plan.thetas);
    free(plan.sizes);
    return status;
}
