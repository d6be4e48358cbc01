/* The report, as docs/command-line.md describes it. Its keys are a promise to scripts. */
#include "cli/job.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static json_t *json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* A file's name need not be UTF-8, but JSON must. */
json_t *json_text(const char *text)
{
    json_t *whole = json_string(text);
    char *copy = whole ? NULL : strdup(text);
    if (!copy)
        return whole;
    for (char *byte = copy; *byte; byte++)
        *byte = (char)(*byte & 0x80 ? '?' : *byte);
    whole = json_string(copy);
    free(copy);
    return whole;
}

static void add(job *work, json_t *part)
{
    json_object_update(work->report, part);
    json_decref(part);
}

void report_call(job *work)
{
    json_t *arguments = json_array();
    for (char **next = work->call->arguments; *next; next++)
        json_array_append_new(arguments, json_text(*next));
    add(work, json_pack("{ss ss so sI si s[] s[] s{}}", "version", ndfa_version(), "command",
                        work->call->command->name, "arguments", arguments, "seed",
                        (json_int_t)work->call->seed, "threads",
                        ndfa_context_threads(work->context), "notes", "warnings", "seconds"));
}

void report_graph(job *work)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(work->graph);
    add(work, json_pack("{s{si sI sI sI si sI so}}", "graph", "nodes", graph->nodes, "edges",
                        (json_int_t)graph->edges, "loops", (json_int_t)graph->loops, "zero_pairs",
                        (json_int_t)graph->zero_pairs, "components", graph->components,
                        "negative_edges", (json_int_t)graph->negative_edges, "total_weight",
                        json_number(graph->total_weight)));
}

void report_clustering(job *work)
{
    const ndfa_clustering *found = work->clustering;
    const ndfa_eigenpairs *pairs = found->eigenpairs;
    json_t *values = json_array();
    json_t *sizes = json_array();
    for (int32_t i = 0; i < pairs->k; i++)
        json_array_append_new(values, json_number(pairs->values[i]));
    for (int32_t i = 0; i < found->k; i++)
        json_array_append_new(sizes, json_integer(found->sizes[i]));
    char method[32];
    name_choice("method", (int)found->method, method, sizeof method);
    add(work, json_pack("{ss ss si so so sI so si}", "method", method, "solver", pairs->solver, "k",
                        found->k, "eigenvalues", values, "max_residual",
                        json_number(pairs->max_residual), "products", (json_int_t)pairs->products,
                        "sizes", sizes, "unplaced", found->unplaced));
    report_seconds(work, "solve", found->solve_seconds);
    report_seconds(work, "kmeans", found->kmeans_seconds);
}

ndfa_status report_scores(job *work, const int32_t *labels)
{
    ndfa_scores scores = {.size = sizeof scores};
    TRY(ndfa_score(work->context, work->graph, labels, &scores));
    add(work,
        json_pack("{s{so so so so} sn}", "scores", "general_modularity",
                  json_number(scores.general_modularity), "modularity",
                  json_number(scores.modularity), "embeddedness", json_number(scores.embeddedness),
                  "largest_share", json_number(scores.largest_share), "truth"));
    if (!work->truth)
        return NDFA_OK;
    ndfa_agreement truth = {.size = sizeof truth};
    TRY(ndfa_compare(work->context, ndfa_graph_summarize(work->graph)->nodes, labels, work->truth,
                     &truth));
    add(work, json_pack("{s{sI sI so so so so so}}", "truth", "compared",
                        (json_int_t)truth.compared, "errors", (json_int_t)truth.errors,
                        "error_rate", json_number(truth.error_rate), "worst_community_error",
                        json_number(truth.worst_community_error), "ari", json_number(truth.ari),
                        "nmi", json_number(truth.nmi), "ami", json_number(truth.ami)));
    return NDFA_OK;
}

void report_seconds(job *work, const char *stage, double seconds)
{
    json_object_set_new(json_object_get(work->report, "seconds"), stage, json_real(seconds));
}

/* Moves a key to the end. */
static void put_last(job *work, const char *key)
{
    json_t *value = json_incref(json_object_get(work->report, key));
    json_object_del(work->report, key);
    json_object_set_new(work->report, key, value);
}

ndfa_status write_report(job *work, const char *path)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    pass_on_messages(work);
    report_seconds(work, "total", seconds_now() - work->began);
    put_last(work, "seconds");
    add(work, json_pack("{sI}", "peak_memory_bytes", (json_int_t)usage.ru_maxrss * 1024));
    put_last(work, "notes");
    put_last(work, "warnings");
    if (!path)
        return NDFA_OK;
    ndfa_output *output;
    TRY(open_output(work, path, &output));
    json_dumpf(work->report, ndfa_output_stream(output), JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', ndfa_output_stream(output));
    return NDFA_OK;
}

ndfa_status print_report(job *work)
{
    if (work->call->json)
        return write_report(work, "-");
    ndfa_output *output;
    TRY(open_output(work, "-", &output));
    print_summary(ndfa_output_stream(output), work->report);
    return NDFA_OK;
}
