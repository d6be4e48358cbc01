/* The regularized method's matrix, and the rows that it gives k-means.
 *
 * The leading eigenvectors of A sit on its hubs, and those of the normalised matrix on its fringes.
 * M = (D + τI)^-½ A (D + τI)^-½, with D the absolute degrees, has neither fault (Qin and Rohe
 * 2013). Real communities seldom show in exactly K eigenvectors, so some more are taken (Jin, Ke
 * and Luo 2021), each weighted by how far its value stands above the noise (Gavish and Donoho
 * 2017). Averaging each row with its neighbours' then steadies the rows of nodes that have few
 * edges.
 *
 * Beyond the solve it costs SMOOTHING_STEPS products of the matrix with all the vectors.
 * docs/algorithms.md lists the steps, and docs/performance.md says on which networks the constants
 * were chosen. */
#include "cluster/spectral/recipe.h"
#include "kmeans/normalize.h"
#include "spectral/operator.h"

#include <math.h>

/* How often each row is averaged with its neighbours'. Many steps would blur the borders between
 * communities. */
enum { SMOOTHING_STEPS = 2 };

/* A negative eigenvalue counts with this share of its magnitude, because trees and stars have
 * negative eigenvalues without any communities. */
static const double NEGATIVE_DISCOUNT = 0.7;

/* No vector outweighs the Kth by more than this factor, or a strong first one would hide all the
 * others. */
static const double WEIGHT_CAP = 1.8;

/* Unequal degrees spread the noise a little beyond the computed noise edge. The more nodes there
 * are, the more the eigenvalues there crowd, and the longer their vectors take to converge. So the
 * noise edge is raised by a share that grows with the nodes towards EDGE_ALLOWANCE, and is half of
 * that at CROWDING_NODES. */
static const double EDGE_ALLOWANCE = 0.1;
static const double CROWDING_NODES = 4096;

/* A Kth eigenvalue below this share of the noise edge gets a warning. One nearer to the noise edge
 * may still come from faint communities. */
static const double DEEP_IN_NOISE = 0.6;

/* The solver's tolerance on large components. Further accuracy would be lost in the smoothing. */
static const double REGULARIZED_TOLERANCE = 1e-3;

static ndfa_status regularize(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                              rescaled_graph *view)
{
    TRY(ndfa_damp_weights(context, graph, k, false, view));
    double total = 0;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        total += view->degrees[node];
    const double tau = degree_offset(sum_of_all(context, total) / MAX(view->participants, 1));
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        view->scales[node] = view->takes_part[node] ? 1 / sqrt(view->degrees[node] + tau) : 0;
    ndfa_apply_scales(context, view);
    return NDFA_OK;
}

/* The most vectors to take for k communities while their eigenvalues stand above the noise: half as
 * many again, and one. Each further vector costs time and memory. */
static int32_t most_above_noise(int32_t k, int32_t nodes)
{
    return k == 1 ? 1 : (int32_t)MIN((int64_t)k + k / 2 + 1, nodes);
}

/* In a nearly two-mode graph, each eigenvalue has a negative partner of about its magnitude.
 * Finding the K strongest may then take 2K - 1 vectors. */
static int32_t most_vectors(int32_t k, int32_t nodes)
{
    return MAX(most_above_noise(k, nodes), (int32_t)MIN(2 * (int64_t)k - 1, nodes));
}

static eigen_request request_pairs(const rescaled_graph *view, int32_t k)
{
    const int32_t nodes = MAX(view->participants, k);
    const bool is_two_mode = view->graph.sides != NULL;
    const double right = is_two_mode ? view->right_participants : nodes / 2.0;
    const int32_t most = (is_two_mode ? most_above_noise : most_vectors)(k, nodes);
    eigen_request request = {
        .required = k,
        .most = most,
        .noise_edge = (1 + EDGE_ALLOWANCE * nodes / (nodes + CROWDING_NODES)) *
                      noise_edge_of(view->energy, nodes - right, right),
        .signal_limit = k,
        .negative_share = NEGATIVE_DISCOUNT,
        .reserved = most - most_above_noise(k, nodes),
        .large_tolerance = REGULARIZED_TOLERANCE,
        .rows = ROUGH_ROWS,
    };
    ndfa_describe_noise(view, nodes, &request);
    return request;
}

/* Whether eigenvalue c is the negative of a positive one. Its vector is then the other's with the
 * sign changed on one side of a two-mode graph, and would only split the communities by side. */
static bool is_mirror_image(const ndfa_eigenpairs *pairs, int32_t c)
{
    /* Magnitudes within this relative distance count as equal, which leaves room for the solver's
     * error. */
    static const double SAME_MAGNITUDE = 10 * REGULARIZED_TOLERANCE;
    for (int32_t other = 0; pairs->values[c] < 0 && other < pairs->k; other++)
        if (fabs(pairs->values[other] + pairs->values[c]) < -SAME_MAGNITUDE * pairs->values[c])
            return true;
    return false;
}

/* Gives each vector the weight √(λ² - edge²), where `edge` is the noise edge, within the bounds
 * that the constants set. */
static void weigh_vectors(ndfa_context *context, const rescaled_graph *view, int32_t k,
                          const ndfa_eigenpairs *pairs, double *weights)
{
    /* K communities were asked for, so each of the K strongest vectors keeps this share of its
     * squared strength as its squared weight, even if it lies in the noise. */
    static const double LEAST_SQUARED_WEIGHT = 0.25;
    const eigen_request request = request_pairs(view, k);
    const double edge = ndfa_noise_edge(&request, pairs->values, k, 1);
    if (k > 1 && fabs(pairs->values[k - 1]) <= DEEP_IN_NOISE * edge)
        ndfa_warn(context, CODE_K_TOO_LARGE,
                  "fewer than k = %d communities stand out from the noise, so the split is partly "
                  "arbitrary; try -k=auto",
                  k);
    double least = HUGE_VAL;
    for (int32_t c = 0; c < pairs->k; c++) {
        const double value = pairs->values[c];
        const double strength = strength_of(&request, value, edge);
        int32_t stronger = 0;
        for (int32_t other = 0; other < pairs->k; other++)
            stronger += strength_of(&request, pairs->values[other], edge) > strength;
        const double discounted = fmax(value, -NEGATIVE_DISCOUNT * value);
        weights[c] = sqrt(fmax(discounted * discounted - edge * edge,
                               stronger < k ? strength * strength * LEAST_SQUARED_WEIGHT : 0));
        weights[c] = stronger >= k && is_mirror_image(pairs, c) ? 0 : weights[c];
        least = stronger < k && weights[c] > 0 ? fmin(least, weights[c]) : least;
    }
    for (int32_t c = 0; c < pairs->k; c++)
        weights[c] = fmin(weights[c], WEIGHT_CAP * least);
}

/* The state of the smoothing. S, M and f(A) are as in rescale.h. */
typedef struct {
    ndfa_context *context;
    const rescaled_graph *view;
    const ndfa_eigenpairs *pairs;
    int parts;       /* ranges of nodes, one for each thread */
    double *rows;    /* X, which between steps is divided by S */
    double *image;   /* M × rows */
    double *factors; /* for each column */
    double *sums;    /* for each part, the columns' squared lengths before and after a step */
} smoothing;

static int64_t sums_stride(const smoothing *work)
{
    return 2 * (int64_t)work->pairs->k + 8; /* a cache line between threads */
}

/* Sets each row to that of `source`, multiplied by the columns' factors and scaled to unit length.
 * If another step follows, the row is also divided by the node's scale, ready for the product with
 * M. */
static void finish_rows(const smoothing *work, const double *source, bool is_last)
{
    const int32_t width = work->pairs->k;
#pragma omp parallel for num_threads(work->parts)
    for (int64_t node = 0; node < work->pairs->nodes; node++) {
        double *row = work->rows + node * width;
        const double scale = work->view->scales[node];
        for (int32_t c = 0; c < width; c++)
            row[c] = source[node * width + c] * work->factors[c];
        set_row_length(row, width, is_last ? 1 : scale > 0 ? 1 / scale : 0, row);
    }
}

/* Adds the mean of its neighbours' rows to each row: X + D⁻¹ f(A) X, where f(A) = S⁻¹ M S⁻¹. In the
 * column of a negative eigenvalue neighbours have opposite signs, so the mean is subtracted. The
 * mean is weighted by the share of nodes that are not neighbours, since it says little about a node
 * that is linked to nearly all. */
static void add_neighbours(const smoothing *work, range nodes, double *restrict sums)
{
    const int32_t width = work->pairs->k;
    const double *values = work->pairs->values;
    const int64_t *offsets = work->view->graph.matrix.offsets;
    for (int64_t node = nodes.begin; node < nodes.end; node++) {
        const double scale = work->view->scales[node];
        const double degree = work->view->degrees[node];
        const double strangers =
            1 - (double)(offsets[node + 1] - offsets[node]) / work->view->participants;
        const double to_mean = degree > 0 ? strangers / (scale * degree) : 0;
        for (int64_t c = 0, cell = node * width; c < width; c++, cell++) {
            const double own = work->rows[cell] * scale;
            const double sum = own + copysign(to_mean, values[c]) * work->image[cell];
            work->rows[cell] = sum;
            sums[c] += own * own;
            sums[width + c] += sum * sum;
        }
    }
}

/* One step of smoothing. It would favour the smoothest columns, so each column is scaled back to
 * the length that it had. */
static void smooth(const smoothing *work, const graph_operator *op, bool is_last)
{
    const int64_t width = work->pairs->k;
    const int64_t stride = sums_stride(work);
    ndfa_operator_apply(work->context, op, work->rows, work->image, work->pairs->k);
    memset(work->sums, 0, (size_t)(work->parts * stride) * sizeof *work->sums);
#pragma omp parallel for num_threads(work->parts)
    for (int part = 0; part < work->parts; part++)
        add_neighbours(work, part_of(work->pairs->nodes, part, work->parts),
                       work->sums + part * stride);
    ndfa_add_parts(work->context, work->sums, work->parts, stride, 2 * width);
    for (int64_t c = 0; c < width; c++)
        work->factors[c] =
            work->sums[width + c] > 0 ? sqrt(work->sums[c] / work->sums[width + c]) : 0;
    finish_rows(work, work->rows, is_last);
}

static ndfa_status make_rows(ndfa_context *context, const rescaled_graph *view, int32_t k,
                             const ndfa_eigenpairs *pairs, double *rows)
{
    const int64_t cells = (int64_t)pairs->nodes * pairs->k;
    smoothing work = {context, view, pairs, threads_for(context, cells), rows, .image = NULL};
    SCOPED double *image = work.image = NEW(context, cells, double);
    SCOPED double *factors = work.factors = NEW(context, pairs->k, double);
    SCOPED double *sums = work.sums = NEW(context, work.parts * sums_stride(&work), double);
    if (!image || !factors || !sums)
        return NDFA_OUT_OF_MEMORY;
    SCOPED_BY(ndfa_operator_close) graph_operator op = {0};
    TRY(ndfa_operator_open(context, &view->graph, &op));
    weigh_vectors(context, view, k, pairs, factors);
    finish_rows(&work, pairs->vectors, false);
    for (int step = 1; step <= SMOOTHING_STEPS; step++) {
        TRY(ndfa_progress(context, "smoothing the rows", (step - 1.0) / SMOOTHING_STEPS));
        smooth(&work, &op, step == SMOOTHING_STEPS);
    }
    return NDFA_OK;
}

const spectral_recipe ndfa_regularized_recipe = {
    .make_matrix = regularize,
    .request = request_pairs,
    .make_rows = make_rows,
    .sets_aside = true,
    .aggregates = true,
    .if_lopsided = "-k=auto, a larger -k or --unweighted",
};
