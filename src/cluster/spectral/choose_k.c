/* Chooses K by counting the eigenvalues that noise could not have made.
 *
 * Let r be the growth rate of non-backtracking walks under the squared weights, and D₂ the row sums
 * of the squared weights. Noise keeps the eigenvalues of
 *
 *     √r (D₂ + (r - c) I)^-½ A (D₂ + (r - c) I)^-½
 *
 * within ±1, in dense and sparse graphs alike. Here c is the sum of the weights' fourth powers over
 * that of their squares, which is 1 without weights. The eigenvalues beyond ±1, or outliers,
 * correspond to the negative eigenvalues of the Bethe Hessian (Saade, Krzakala and Zdeborová 2014).
 * Scaling all weights changes nothing.
 *
 * In a dense graph much of the squared weight is signal, and the noise edge lies well below 1.
 * Between the noise edge and 1, the widest gap decides. Weights may show finer or coarser groups
 * than the edges do, so a weighted graph is counted with and without them, and the wider gap wins.
 *
 * Each count costs one rough solve, which takes more vectors until it reaches the noise edge. */
#include "cluster/spectral/roles.h"
#include "cluster/spectral/stages.h"
#include "core/totals.h"

#include <math.h>

/* An outlier must pass the noise edge by this factor, since weaker communities are barely better
 * than chance. */
static const double NOISE_CLEARANCE = 1.05;

/* In measuring a gap, a smaller eigenvalue counts as this. Otherwise two negligible eigenvalues
 * could have the largest ratio of all. */
static const double GAP_FLOOR = 0.25;

/* A count needs only the eigenvalues, whose error is about the square of the solver's tolerance. */
static const double COUNTING_TOLERANCE = 1e-2;

/* The outcome of one count, with or without the weights. */
typedef struct {
    int32_t k;
    ndfa_k_evidence evidence;
    double gap;
} verdict;

/* Turns the damped weights into the matrix that the top of this file defines. */
static void scale_to_noise(ndfa_context *context, rescaled_graph *view)
{
    const int32_t nodes = view->graph.matrix.nodes;
    const uint8_t *sides = view->graph.sides;
    enum { TOTAL = 2 };
    double moments[3] = {0}; /* of D₂: the sum of squares on each side, then the plain sum */
    for (int32_t node = 0; node < nodes; node++) {
        moments[sides ? sides[node] : 0] += view->squares[node] * view->squares[node];
        moments[TOTAL] += view->squares[node];
    }
    sum_across(context, moments, COUNT_OF(moments));
    const double total = moments[TOTAL];
    const double c = total > 0 ? view->fourth_powers / total : 1;
    /* A walk on a two-mode graph branches at each side's rate in turn. */
    const double rate =
        sides ? sqrt(fmax(2 * moments[0] / total - c, 0) * fmax(2 * moments[1] / total - c, 0))
              : moments[0] / total - c;
    const double r = total > 0 ? fmax(rate, c) : 1;
    for (int32_t node = 0; node < nodes; node++)
        view->scales[node] =
            view->squares[node] > 0 ? pow(r, 0.25) / sqrt(view->squares[node] + (r - c)) : 0;
    ndfa_apply_scales(context, view);
}

static double magnitude_at(const ndfa_eigenpairs *pairs, int32_t place)
{
    return place < pairs->k ? fabs(pairs->values[place]) : pairs->next_magnitude;
}

/* The ratio of the last of `count` eigenvalues to the next, in magnitude. */
static double gap_after(const ndfa_eigenpairs *pairs, int32_t count)
{
    return count > 0 ? magnitude_at(pairs, count - 1) / fmax(magnitude_at(pairs, count), GAP_FLOOR)
                     : 1;
}

/* Whether the eigenvalue at `place` is clearly beyond the noise. The noise edge fluctuates by about
 * n^-⅔ (Tracy and Widom 1996), which in a small graph is more than NOISE_CLEARANCE allows for. */
static bool is_beyond_doubt(const eigen_request *request, const ndfa_eigenpairs *pairs,
                            int32_t place)
{
    const double nodes = (request->skips_mirrors ? 2.0 : 1.0) * request->nodes;
    const double allowance = fmax(1 + pow(nodes, -2.0 / 3), NOISE_CLEARANCE) / NOISE_CLEARANCE;
    return magnitude_at(pairs, place) >
           fmax(allowance * ndfa_noise_edge(request, pairs->values, place, 1), 1);
}

/* The block solver does not look for values below the noise edge, so it cannot vouch for a gap
 * there. */
static void allow_for_unseen(const eigen_request *request, ndfa_eigenpairs *pairs)
{
    const double edge = ndfa_noise_edge(request, pairs->values, pairs->k, 1) / NOISE_CLEARANCE;
    if (strcmp(pairs->solver, "block") == 0)
        pairs->next_magnitude =
            fmax(pairs->next_magnitude, fmin(edge, magnitude_at(pairs, pairs->k - 1)));
}

/* Counts the eigenvalues that are clearly beyond the noise, and extends the count to a later gap if
 * that is clear and wider. */
static int32_t count_outliers(const eigen_request *request, const ndfa_eigenpairs *pairs)
{
    int32_t count = 0;
    while (count < pairs->k && is_beyond_doubt(request, pairs, count))
        count++;
    if (count == 0)
        return 0;
    for (int32_t more = count + 1; more <= pairs->k; more++)
        count = gap_after(pairs, more) > fmax(gap_after(pairs, count), CLEAR_GAP) ? more : count;
    return count;
}

/* Finds whether some mixture of the first `count` eigenvectors is positive at nearly every node, by
 * projecting the scaled degrees onto them. If so, K communities give K outliers. Where positive and
 * negative weights balance, that mixture is lost in the noise, and they give K - 1. */
static ndfa_status spans_all_nodes(ndfa_context *context, const rescaled_graph *view,
                                   const ndfa_eigenpairs *pairs, int32_t count, bool *spans)
{
    /* The projection must hold this share of the squared length that noise leaves possible. A much
     * shorter one could be a chance overlap. */
    static const double LEAST_PROJECTED = 0.25;
    /* The projection's negative entries may hold this share of its squared length, so that a few
     * stray nodes do not change the count. */
    static const double NEGATIVE_SLACK = 0.02;
    /* They may also hold this share of the noise, which has either sign. */
    static const double NEGATIVE_NOISE = 0.25;
    SCOPED double *overlaps = NEW_ZEROED(context, count, double);
    if (!overlaps)
        return NDFA_OUT_OF_MEMORY;
    enum { WHOLE, PROJECTED, NEGATIVE, SUMS };
    double sums[SUMS] = {0};
    for (int64_t node = 0; node < pairs->nodes; node++) {
        const double scaled_degree = view->degrees[node] * view->scales[node];
        sums[WHOLE] += scaled_degree * scaled_degree;
        for (int32_t c = 0; c < count; c++)
            overlaps[c] += scaled_degree * pairs->vectors[node * pairs->k + c];
    }
    sum_across(context, overlaps, count);
    for (int64_t node = 0; node < pairs->nodes; node++) {
        double mixture = 0;
        for (int32_t c = 0; c < count; c++)
            mixture += overlaps[c] * pairs->vectors[node * pairs->k + c];
        sums[PROJECTED] += mixture * mixture;
        sums[NEGATIVE] += mixture < 0 ? mixture * mixture : 0;
    }
    sum_across(context, sums, SUMS);
    /* The share of the first eigenvector that is noise (Benaych-Georges and Nadakuditi 2011). */
    const double noise = exp(-2 * acosh(fmax(magnitude_at(pairs, 0), 1)));
    *spans = sums[PROJECTED] > (1 - noise) * LEAST_PROJECTED * sums[WHOLE] &&
             sums[NEGATIVE] < (NEGATIVE_SLACK + noise * NEGATIVE_NOISE) * sums[PROJECTED];
    return NDFA_OK;
}

/* Counts the communities once, with the damped weights or with only their signs. */
static ndfa_status judge(const cluster_task *task, bool signs_only, verdict *found)
{
    ndfa_context *context = task->context;
    const ndfa_graph *graph = task->graph;
    const ndfa_cluster_options *options = &task->options;
    SCOPED_BY(ndfa_rescaled_release) rescaled_graph view = {0};
    SCOPED_BY(release_pairs) ndfa_eigenpairs *pairs = NULL;
    TRY(ndfa_damp_weights(context, graph, ASSUMED_K, signs_only, &view));
    scale_to_noise(context, &view);
    const int32_t nodes = MAX(view.participants, 1);
    /* A two-mode graph has no more values than its smaller side has nodes. */
    const int32_t rank =
        graph->sides ? MIN(view.right_participants, nodes - view.right_participants) + 1 : nodes;
    eigen_request request = {
        .required = 1,
        .most = MIN(options->max_k + 1, MIN(rank, nodes)),
        .noise_edge = NOISE_CLEARANCE,
        .signal_limit = nodes,
        .large_tolerance = COUNTING_TOLERANCE,
        .rows = ANY_ROWS,
        .is_impatient = task->is_impatient,
    };
    ndfa_describe_noise(&view, nodes, &request);
    TRY(ndfa_solve(context, &view.graph, &request, options->eigen, &pairs));
    allow_for_unseen(&request, pairs);
    const int32_t outliers = count_outliers(&request, pairs);
    bool spans = outliers > 0;
    if (spans && graph->summary.negative_edges > 0)
        TRY(spans_all_nodes(context, &view, pairs, outliers, &spans));
    const int32_t k = MIN(MAX(outliers + !spans, view.components), nodes);
    *found = (verdict){
        .k = MIN(k, options->max_k),
        .evidence = {outliers, outliers > 0 ? magnitude_at(pairs, outliers - 1) : (double)NAN,
                     magnitude_at(pairs, outliers), !signs_only, k > options->max_k},
        .gap = k > 1 ? gap_after(pairs, outliers) : 0,
    };
    return NDFA_OK;
}

static bool has_varied_weights(const ndfa_context *context, const csr_matrix *matrix)
{
    /* The largest magnitude and minus the smallest, so that one max_across gives both. */
    double extremes[2] = {0, -HUGE_VAL};
    for (int64_t e = 0; matrix->weights && e < entry_count(matrix) && extremes[0] <= -extremes[1];
         e++) {
        extremes[0] = MAX(extremes[0], fabs(matrix->weights[e]));
        extremes[1] = MAX(extremes[1], -fabs(matrix->weights[e]));
    }
    max_across(context, extremes, 2);
    return extremes[0] > -extremes[1];
}

ndfa_status ndfa_choose_k(cluster_task *task, int32_t most)
{
    SCOPED_BY(release_undirected) undirected_task plain = {0};
    TRY(ndfa_split_roles(task, &plain));
    cluster_task counting = plain.task;
    counting.options.k = 0;
    counting.options.max_k = most;
    verdict by_weights = {0};
    verdict by_signs = {0};
    if (has_varied_weights(task->context, &counting.graph->matrix))
        TRY(judge(&counting, false, &by_weights));
    const bool is_settled =
        task->trusts_gap && by_weights.k >= 2 && has_clear_gap(&by_weights.evidence);
    if (!is_settled)
        TRY(judge(&counting, true, &by_signs));
    const verdict *best = is_settled || by_weights.gap > by_signs.gap ? &by_weights : &by_signs;
    task->chosen_k = best->k;
    task->evidence = best->evidence;
    return NDFA_OK;
}
