/* The report, as docs/command-line.md describes it. Its keys are a promise to scripts. */
#include "cli/run/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

json_t *json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_numbers(const double *values, int32_t count)
{
    json_t *list = json_array();
    json_t *zero = json_real(0); /* shared, since most entries of a large P are 0 */
    for (int32_t i = 0; i < count; i++)
        json_array_append_new(list, values[i] == 0 ? json_incref(zero) : json_number(values[i]));
    json_decref(zero);
    return list;
}

/* JSON must be UTF-8, but a file's name need not be. In text that is not, each byte beyond ASCII
 * becomes '?'. */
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

/* Merges the keys of `part` into the report, and releases `part`. */
static void add(command_run *run, json_t *part)
{
    json_object_update(run->report, part);
    json_decref(part);
}

void report_call(command_run *run)
{
    json_t *arguments = json_array();
    for (char **next = run->call->arguments; *next; next++)
        json_array_append_new(arguments, json_text(*next));
    add(run, json_pack("{ss ss so sI si s[] s[] s[] s[] s{}}", "version", ndfa_version(), "command",
                       run->call->command->name, "arguments", arguments, "seed",
                       (json_int_t)run->call->seed, "threads", ndfa_context_threads(run->context),
                       "notes", "warnings", "note_details", "warning_details", "seconds"));
}

void report_graph(command_run *run)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    json_t *sides = ndfa_graph_sides(run->graph)
                        ? json_pack("[ii]", graph->left_nodes, graph->right_nodes)
                        : json_null();
    add(run, json_pack("{s{si sI sI sI si sI so so}}", "graph", "nodes", graph->nodes, "edges",
                       (json_int_t)graph->edges, "loops", (json_int_t)graph->loops, "zero_pairs",
                       (json_int_t)graph->zero_pairs, "components", graph->components,
                       "negative_edges", (json_int_t)graph->negative_edges, "total_weight",
                       json_number(graph->total_weight), "sides", sides));
    json_t *part = json_object_get(run->report, "graph");
    json_object_set_new(part, "directed", json_boolean(graph->directed));
    json_object_set_new(part, "arcs", graph->directed ? json_integer(graph->arcs) : json_null());
}

void report_method(command_run *run)
{
    char method[32];
    name_choice("method", (int)run->call->cluster.method, method, sizeof method);
    add(run, json_pack("{ss}", "method", method));
}

static json_t *describe_evidence(const ndfa_k_evidence *evidence)
{
    if (!evidence)
        return json_null();
    return json_pack("{si so so sb sb}", "outliers", evidence->outliers, "weakest_signal",
                     json_number(evidence->weakest_signal), "strongest_noise",
                     json_number(evidence->strongest_noise), "used_weights", evidence->used_weights,
                     "reached_max_k", evidence->reached_max_k);
}

void report_embedding(command_run *run, const ndfa_embedding *embedding)
{
    const ndfa_eigenpairs *pairs = embedding->eigenpairs;
    const int32_t k = embedding->k;
    const double next = k < pairs->k ? fabs(pairs->values[k]) : pairs->next_magnitude;
    report_method(run);
    add(run, json_pack("{ss si so so so so sI}", "solver", pairs->solver, "k", k, "k_evidence",
                       describe_evidence(embedding->evidence), "eigenvalues",
                       json_numbers(pairs->values, pairs->k), "eigengap",
                       json_number(fdim(1, next / fabs(pairs->values[k - 1]))), "max_residual",
                       json_number(pairs->max_residual), "products", (json_int_t)pairs->products));
    /* A directed graph's vectors have two entries for each node, as a source and as a target. */
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const bool is_whole = pairs->nodes == embedding->nodes ||
                          (graph->directed && pairs->nodes == 2 * (int64_t)embedding->nodes);
    add(run, json_pack("{si}", "solved_nodes", is_whole ? graph->nodes : pairs->nodes));
}

/* P for the `shown` largest communities. */
static ndfa_status fit_blocks(command_run *run, int32_t shown, double *blocks)
{
    const ndfa_clustering *found = run->clustering;
    int32_t *labels = calloc((size_t)found->nodes + 1, sizeof *labels);
    if (!labels)
        return out_of_memory(run);
    for (int32_t node = 0; node < found->nodes; node++)
        labels[node] = found->labels[node] < shown ? found->labels[node] : -1;
    const ndfa_status status =
        ndfa_fit_model(run->context, run->graph, labels, shown, blocks, NULL);
    free(labels);
    return status;
}

/* Fitting P takes a pass over the edges, so it is done only for --report. */
static ndfa_status report_blocks(command_run *run)
{
    /* P has k² entries, so beyond MOST_IN_FULL communities only the largest are reported. */
    enum { MOST_IN_FULL = 1000, LARGEST_SHOWN = 100 };
    const int32_t k = run->clustering->k <= MOST_IN_FULL ? run->clustering->k : LARGEST_SHOWN;
    add(run, json_pack("{sn}", "blocks"));
    if (!run->call->report)
        return NDFA_OK;
    double *blocks = calloc((size_t)k * (size_t)k, sizeof *blocks);
    if (!blocks)
        return out_of_memory(run);
    const ndfa_status status = fit_blocks(run, k, blocks);
    json_t *rows = json_array();
    for (int64_t row = 0; row < k; row++)
        json_array_append_new(rows, json_numbers(blocks + row * k, k));
    add(run, json_pack("{so}", "blocks", rows));
    free(blocks);
    return status;
}

static json_t *describe_levels(const ndfa_levels *levels)
{
    json_t *list = levels ? json_array() : json_null();
    for (int32_t i = 0; levels && i < levels->count; i++)
        json_array_append_new(list, json_pack("{si so}", "k", levels->ks[i], "modularity",
                                              json_number(levels->modularities[i])));
    return list;
}

static json_t *describe_candidates(const ndfa_clustering *found)
{
    json_t *list = found->candidates ? json_array() : json_null();
    for (int32_t i = 0; i < found->candidate_count; i++) {
        const ndfa_candidate *one = found->candidates + i;
        json_array_append_new(list,
                              json_pack("{ss si so so sb}", "name", one->name, "k", one->k,
                                        "resolution", json_number(one->resolution), "evidence",
                                        json_number(one->evidence), "chosen", one->chosen));
    }
    return list;
}

/* Whether JSON can hold the name as a number, which every reader gives back as it was. */
static bool is_plain_number(const char *name)
{
    enum { DIGITS_OF_A_DOUBLE = 15 };
    const size_t digits = strspn(name, "0123456789");
    return !name[digits] && digits <= DIGITS_OF_A_DOUBLE && (*name != '0' || digits == 1);
}

/* The ids are all numbers or all strings, so that a script sees a list of one type. */
static json_t *describe_ids(const ndfa_label_names *names, int32_t k)
{
    if (!names)
        return json_null();
    bool are_numbers = true;
    for (int32_t label = 0; label < k; label++)
        are_numbers &= is_plain_number(ndfa_label_name(names, label));
    json_t *list = json_array();
    for (int32_t label = 0; label < k; label++) {
        const char *name = ndfa_label_name(names, label);
        json_array_append_new(list, are_numbers ? json_integer(strtoll(name, NULL, 10))
                                                : json_text(name));
    }
    return list;
}

static json_t *describe_changes(const ndfa_changes *changes)
{
    if (!changes)
        return json_null();
    return json_pack("{si si si si si si}", "moved", changes->moved, "new_nodes",
                     changes->new_nodes, "born", changes->born, "merged", changes->merged, "split",
                     changes->split, "vanished", changes->vanished);
}

static ndfa_status sum_over_processes(command_run *run, double *numbers, int32_t count)
{
    if (!run->host->gather)
        return NDFA_OK;
    json_t *all = json_numbers(numbers, count);
    const ndfa_status status = run->host->gather(run, all);
    memset(numbers, 0, (size_t)count * sizeof *numbers);
    for (size_t i = 0; i < json_array_size(all); i++)
        numbers[i % (size_t)count] += json_number_value(json_array_get(all, i));
    json_decref(all);
    return status;
}

static ndfa_status report_confidence(command_run *run)
{
    static const double FIRM = 0.9;
    const ndfa_clustering *found = run->clustering;
    const ndfa_confidence *confidence = found->confidence;
    add(run, json_pack("{sn}", "confidence"));
    if (!confidence)
        return NDFA_OK;
    enum { PLACED, FIRM_NODES, STAYS, TOTALS };
    double totals[TOTALS] = {0};
    for (int32_t node = 0; node < found->nodes; node++)
        if (!isnan(confidence->nodes[node])) {
            totals[PLACED]++;
            totals[FIRM_NODES] += confidence->nodes[node] >= FIRM;
            totals[STAYS] += confidence->nodes[node];
        }
    TRY(sum_over_processes(run, totals, TOTALS));
    add(run, json_pack("{s{si so so so}}", "confidence", "runs", confidence->runs, "mean",
                       json_number(totals[STAYS] / totals[PLACED]), "firm_share",
                       json_number(totals[FIRM_NODES] / totals[PLACED]), "stability",
                       json_numbers(confidence->communities, found->k)));
    report_seconds(run, "confidence", confidence->seconds);
    return NDFA_OK;
}

ndfa_status report_clustering(command_run *run)
{
    static const char *const engines[] = {"spectral", "multilevel", "both"};
    const ndfa_clustering *found = run->clustering;
    json_t *sizes = json_array();
    for (int32_t i = 0; i < found->k; i++)
        json_array_append_new(sizes, json_integer(found->sizes[i]));
    report_method(run);
    add(run, json_pack("{ss ss? so}", "engine", engines[found->engine], "reason", found->reason,
                       "resolution", json_number(found->resolution)));
    add(run, json_pack("{sI}", "effort", (json_int_t)MAX(run->call->cluster.effort, 1)));
    if (found->embedding)
        report_embedding(run, found->embedding);
    else
        add(run, json_pack("{sn sn sn sn sn sn sn sn}", "solver", "k", "k_evidence", "eigenvalues",
                           "eigengap", "max_residual", "products", "solved_nodes"));
    add(run, json_pack("{si so si so}", "k", found->k, "sizes", sizes, "unplaced", found->unplaced,
                       "levels", describe_levels(found->levels)));
    add(run, json_pack("{so so}", "ids", describe_ids(run->label_names, found->k), "changes",
                       describe_changes(found->changes)));
    add(run, json_pack("{so so}", "stability", json_number(found->stability), "candidates",
                       describe_candidates(found)));
    report_seconds(run, "solve", found->solve_seconds);
    report_seconds(run, "kmeans", found->kmeans_seconds);
    TRY(report_confidence(run));
    return report_blocks(run);
}

/* A partition from --labels is held as a cover too, but has nothing to report here. */
ndfa_status report_overlap(command_run *run)
{
    ndfa_cover_summary counts = {.size = sizeof counts};
    if (run->cover)
        TRY(ndfa_cover_summarize(run->context, run->cover, &counts));
    add(run, run->call->overlap || counts.overlapping > 0
                 ? json_pack("{s{si sI}}", "overlap", "nodes", counts.overlapping, "memberships",
                             (json_int_t)counts.memberships)
                 : json_pack("{sn}", "overlap"));
    return NDFA_OK;
}

void report_seconds(command_run *run, const char *stage, double seconds)
{
    json_object_set_new(json_object_get(run->report, "seconds"), stage, json_real(seconds));
}

/* Moves a key to the end. */
static void put_last(command_run *run, const char *key)
{
    json_t *value = json_incref(json_object_get(run->report, key));
    json_object_del(run->report, key);
    json_object_set_new(run->report, key, value);
}

void finish_report(command_run *run)
{
    pass_on_messages(run);
    report_seconds(run, "total", seconds_now() - run->began);
    put_last(run, "seconds");
    add(run, json_pack("{sI}", "peak_memory_bytes", (json_int_t)run->host->peak_memory()));
    put_last(run, "note_details");
    put_last(run, "warning_details");
    put_last(run, "notes");
    put_last(run, "warnings");
}

ndfa_status write_report(command_run *run, const char *path)
{
    ndfa_output *output;
    TRY(open_output(run, path, &output));
    json_dumpf(run->report, ndfa_output_stream(output), JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', ndfa_output_stream(output));
    return NDFA_OK;
}

ndfa_status print_report(command_run *run)
{
    finish_report(run);
    if (run->call->json)
        return write_report(run, "-");
    ndfa_output *output;
    TRY(open_output(run, "-", &output));
    print_summary(ndfa_output_stream(output), run->report);
    return NDFA_OK;
}
