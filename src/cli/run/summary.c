/* The summary: a few lines for a person to read. They are made from the JSON report, so that the
 * two cannot disagree. */
#include "cli/run/run.h"

#include <math.h>
#include <string.h>

enum { LISTED = 8 }; /* a longer list is cut short, to keep it on one line */

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static void print_count(FILE *stream, const char *before, double count, const char *thing)
{
    fprintf(stream, "%s%.0f %s%s", before, count, thing, count == 1 ? "" : "s");
}

static void print_list(FILE *stream, const json_t *list, int digits)
{
    for (size_t i = 0; i < json_array_size(list) && i < LISTED; i++)
        fprintf(stream, "%s%.*g", i ? ", " : "", digits,
                json_number_value(json_array_get(list, i)));
    if (json_array_size(list) > LISTED)
        fprintf(stream, ", ..., %.*g", digits,
                json_number_value(json_array_get(list, json_array_size(list) - 1)));
}

static void print_graph(FILE *stream, const json_t *graph)
{
    print_count(stream, "graph        ", number(graph, "nodes"), "node");
    print_count(stream, ", ", number(graph, "edges"), "edge");
    if (number(graph, "negative_edges") > 0)
        fprintf(stream, " (%.0f negative)", number(graph, "negative_edges"));
    if (json_is_true(json_object_get(graph, "directed")))
        print_count(stream, " from ", number(graph, "arcs"), "arc");
    if (number(graph, "loops") > 0)
        print_count(stream, ", ", number(graph, "loops"), "loop");
    print_count(stream, ", ", number(graph, "components"), "component");
    fprintf(stream, ", total weight %.10g\n", number(graph, "total_weight"));
    const json_t *sides = json_object_get(graph, "sides");
    if (json_is_array(sides)) {
        print_count(stream, "two-mode     ", json_number_value(json_array_get(sides, 0)), "node");
        fprintf(stream, " on the left and %.0f on the right\n",
                json_number_value(json_array_get(sides, 1)));
    }
}

static void print_evidence(FILE *stream, const json_t *evidence)
{
    print_count(stream, "chosen k     ", number(evidence, "outliers"), "eigenvalue");
    fprintf(stream, " beyond the noise, going by the %s",
            json_is_true(json_object_get(evidence, "used_weights")) ? "weights" : "edges");
    if (number(evidence, "outliers") > 0)
        fprintf(stream, "; the weakest is %.2f and the next %.2f",
                number(evidence, "weakest_signal"), number(evidence, "strongest_noise"));
    fputc('\n', stream);
}

static const char *word(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static bool is_directed(const json_t *report)
{
    return json_is_true(json_object_get(json_object_get(report, "graph"), "directed"));
}

static bool is_cpm(const json_t *report)
{
    return word(report, "objective") && strcmp(word(report, "objective"), "cpm") == 0;
}

static const char *objective_name(const json_t *report)
{
    return is_cpm(report) ? "CPM" : is_directed(report) ? "directed modularity" : "modularity";
}

static void print_spectrum(FILE *stream, const json_t *report)
{
    /* With a resolution, it was the multilevel engine that chose k. */
    if (json_is_object(json_object_get(report, "k_evidence")) && number(report, "resolution") == 0)
        print_evidence(stream, json_object_get(report, "k_evidence"));
    fputs(is_directed(report) ? "sing. values " : "eigenvalues  ", stream);
    print_list(stream, json_object_get(report, "eigenvalues"), 4);
    fprintf(stream, " (gap after k: %.0f%%)\n", 100 * number(report, "eigengap"));
}

/* The spectrum is shown only where the labels come from it. */
static void print_method(FILE *stream, const json_t *report)
{
    const char *engine = word(report, "engine");
    const bool is_spectral = !engine || strcmp(engine, "spectral") == 0;
    fprintf(stream, "method       %s, k = %.0f", word(report, "method"), number(report, "k"));
    const bool has_spectrum = is_spectral && word(report, "solver");
    if (has_spectrum)
        fprintf(stream, ", solved by %s (residual %.0e)", word(report, "solver"),
                number(report, "max_residual"));
    if (json_is_number(json_object_get(report, "resolution")))
        fprintf(stream, ", resolution %g", number(report, "resolution"));
    if (strcmp(word(report, "method"), "leiden") == 0)
        fprintf(stream, ", maximising %s", objective_name(report));
    if (number(report, "effort") > 1)
        fprintf(stream, ", effort %.0f", number(report, "effort"));
    fputc('\n', stream);
    if (engine && word(report, "reason"))
        fprintf(stream, "chose        %s: %s\n",
                is_spectral                   ? "the spectrum"
                : strcmp(engine, "both") == 0 ? "both engines"
                                              : "the multilevel engine",
                word(report, "reason"));
    if (has_spectrum)
        print_spectrum(stream, report);
}

static void print_levels(FILE *stream, const json_t *levels)
{
    for (size_t i = 0; i < json_array_size(levels); i++)
        fprintf(stream, "%s%.0f (%.2f)",
                i ? ", " : "levels       k (modularity): ", number(json_array_get(levels, i), "k"),
                number(json_array_get(levels, i), "modularity"));
    fputc('\n', stream);
}

static void print_sizes(FILE *stream, const json_t *report)
{
    fputs("sizes        ", stream);
    print_list(stream, json_object_get(report, "sizes"), 10);
    if (number(report, "unplaced") > 0)
        fprintf(stream, " (%.0f unplaced)", number(report, "unplaced"));
    fputc('\n', stream);
}

static void print_changes(FILE *stream, const json_t *changes)
{
    print_count(stream, "changes      ", number(changes, "moved"), "node");
    fprintf(stream,
            " moved, %.0f new; communities: %.0f born, %.0f merged, %.0f split, %.0f vanished\n",
            number(changes, "new_nodes"), number(changes, "born"), number(changes, "merged"),
            number(changes, "split"), number(changes, "vanished"));
}

static void print_score(FILE *stream, const char *before, const json_t *scores, const char *key)
{
    if (json_is_number(json_object_get(scores, key)))
        fprintf(stream, "%s %.4f", before, number(scores, key));
}

static void print_scores(FILE *stream, const json_t *report)
{
    const json_t *scores = json_object_get(report, "scores");
    print_score(stream, "scores       Q", scores, "general_modularity");
    print_score(stream, is_directed(report) ? ", directed modularity" : ", modularity", scores,
                "modularity");
    print_score(stream, ", Barber's", scores, "barber_modularity");
    print_score(stream, ", embeddedness", scores, "embeddedness");
    print_score(stream, ", largest share", scores, "largest_share");
    fputc('\n', stream);
    if (json_is_number(json_object_get(scores, "objective")) &&
        (is_cpm(report) || number(scores, "resolution") != 1))
        fprintf(stream, "objective    %.4f (%s at resolution %g)\n", number(scores, "objective"),
                objective_name(report), number(scores, "resolution"));
}

static void print_truth(FILE *stream, const json_t *truth)
{
    fputs("truth        ", stream);
    if (json_is_number(json_object_get(truth, "errors"))) {
        print_count(stream, "", number(truth, "errors"), "error");
        fprintf(stream, " in %.0f", number(truth, "compared"));
    } else {
        print_count(stream, "", number(truth, "compared"), "node");
    }
    print_score(stream, ", ARI", truth, "ari");
    print_score(stream, ", NMI", truth, "nmi");
    print_score(stream, ", AMI", truth, "ami");
    print_score(stream, ", F1", truth, "f1");
    fputc('\n', stream);
}

static void print_confidence(FILE *stream, const json_t *confidence)
{
    fprintf(stream,
            "confidence   %.2f on average over %.0f runs; %.0f%% of nodes have 0.9 or more\n",
            number(confidence, "mean"), number(confidence, "runs"),
            floor(100 * number(confidence, "firm_share")));
}

static void print_overlap(FILE *stream, const json_t *overlap)
{
    print_count(stream, "overlap      ", number(overlap, "nodes"), "node");
    print_count(stream, " in more than one community, ", number(overlap, "memberships"),
                "membership");
    fputs(" in all\n", stream);
}

static void print_cost(FILE *stream, const json_t *report)
{
    const json_t *seconds = json_object_get(report, "seconds");
    fprintf(stream, "time         %.2f s (read %.2f, solve %.2f, k-means %.2f",
            number(seconds, "total"), number(seconds, "read"), number(seconds, "solve"),
            number(seconds, "kmeans"));
    static const char *const optional[] = {"confidence", "overlap"};
    for (size_t i = 0; i < COUNT_OF(optional); i++)
        if (json_object_get(seconds, optional[i]))
            fprintf(stream, ", %s %.2f", optional[i], number(seconds, optional[i]));
    print_count(stream, ") on ", number(report, "threads"), "thread");
    fprintf(stream, ", %.0f MiB\n", number(report, "peak_memory_bytes") / (1 << 20));
}

void print_summary(FILE *stream, const json_t *report)
{
    print_graph(stream, json_object_get(report, "graph"));
    if (json_object_get(report, "memory_estimate_bytes"))
        fprintf(stream, "memory       about %.0f MiB for k = %.0f\n",
                ceil(number(report, "memory_estimate_bytes") / (1 << 20)), number(report, "k"));
    if (json_object_get(report, "solver"))
        print_method(stream, report);
    if (json_object_get(report, "sizes"))
        print_sizes(stream, report);
    if (json_is_object(json_object_get(report, "changes")))
        print_changes(stream, json_object_get(report, "changes"));
    if (json_is_number(json_object_get(report, "stability")))
        fprintf(stream, "stability    %.2f (agreement with a second run)\n",
                number(report, "stability"));
    if (json_is_array(json_object_get(report, "levels")))
        print_levels(stream, json_object_get(report, "levels"));
    if (json_is_object(json_object_get(report, "confidence")))
        print_confidence(stream, json_object_get(report, "confidence"));
    if (json_is_object(json_object_get(report, "overlap")))
        print_overlap(stream, json_object_get(report, "overlap"));
    if (json_is_number(json_object_get(json_object_get(report, "scores"), "largest_share")))
        print_scores(stream, report);
    if (json_is_object(json_object_get(report, "truth")))
        print_truth(stream, json_object_get(report, "truth"));
    if (json_object_get(report, "sizes"))
        print_cost(stream, report);
}
