/* Turns the caller's options into the labels ℓ, the scales θ and the matrix P, and says why if it
 * refuses them. */
#include "core/system.h"
#include "model/model.h"

#include <lapack.h>
#include <string.h>

/* Most of the weight stays within communities, so that the default model has clear ones. */
static const double DEFAULT_MIXING = 0.2;
/* Between 2 and 3, a power law has a finite mean but an infinite variance, and so gives hubs. */
static const double DEFAULT_EXPONENT = 2.5;
/* Bounds on θ, P and a distribution's parameter, which keep their products from overflowing. The
 * message in set_distribution quotes both. */
static const double LARGEST_VALUE = 1e50;
static const double LEAST_PARAMETER = 1e-50;

#define REFUSE(context, ...) FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE, __VA_ARGS__)

static ndfa_status set_distribution(ndfa_context *context, const ndfa_model_options *options,
                                    model *m)
{
    m->law = ndfa_distribution_of(options->distribution);
    if (!m->law)
        return REFUSE(context, "%d is no distribution", (int)options->distribution);
    const char *const names[] = {"trials", "variance", "scale", "shape"};
    const double values[] = {options->trials, options->variance, options->scale, options->shape};
    m->parameter = m->law->default_parameter;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (values[i] == 0)
            continue;
        if (!m->law->parameter || strcmp(names[i], m->law->parameter) != 0)
            return REFUSE(context, "the %s distribution has no --%s", m->law->name, names[i]);
        if (!(values[i] > LEAST_PARAMETER && values[i] < LARGEST_VALUE))
            return REFUSE(context, "--%s must lie between 1e-50 and 1e50", names[i]);
        m->parameter = values[i];
    }
    m->largest_mean =
        m->law->largest_mean * (options->distribution == NDFA_BINOMIAL ? m->parameter : 1);
    return NDFA_OK;
}

/* Gives each community its share of the nodes, by `sizes` or equally, and shuffles the labels. */
static ndfa_status deal_labels(ndfa_context *context, const double *sizes, model *m)
{
    const int32_t nodes = m->shown.nodes;
    double total = 0;
    for (int32_t c = 0; c < m->shown.k; c++)
        total += sizes ? sizes[c] : 1;
    double reached = 0;
    for (int32_t c = 0, node = 0; c < m->shown.k; c++) {
        reached += sizes ? sizes[c] : 1;
        const double end = round(reached / total * nodes);
        if (!(end > node && end <= nodes))
            return REFUSE(context, "--sizes must be positive, and leave no community empty");
        while (node < end)
            m->labels[node++] = c;
    }
    random_stream random = open_stream(m->seed, RANDOM_LABELS, 0);
    for (int32_t node = nodes - 1; node > 0; node--) {
        const int32_t other = (int32_t)(next_uniform(&random) * (node + 1));
        SWAP(m->labels[node], m->labels[other]);
    }
    return NDFA_OK;
}

static ndfa_status set_labels(ndfa_context *context, const ndfa_model_options *options, model *m)
{
    if (!options->labels)
        return deal_labels(context, options->sizes, m);
    for (int32_t node = 0; node < options->nodes; node++) {
        m->labels[node] = options->labels[node];
        if (m->labels[node] < 0 || m->labels[node] >= options->k)
            return REFUSE(context, "node %d has the label %d, but labels run from 0 to %d", node,
                          m->labels[node], options->k - 1);
    }
    return NDFA_OK;
}

static double draw_theta(ndfa_theta kind, double exponent, double uniform)
{
    if (kind == NDFA_THETA_POWER_LAW)
        return pow(1 - uniform, -1 / (exponent - 1)) * (exponent - 2) / (exponent - 1);
    return kind == NDFA_THETA_UNIFORM ? 1 - uniform : 1;
}

static ndfa_status set_thetas(ndfa_context *context, const ndfa_model_options *options, model *m)
{
    const double rho = options->rho != 0 ? options->rho : 1;
    const double exponent = options->exponent != 0 ? options->exponent : DEFAULT_EXPONENT;
    REQUIRE(context,
            options->theta >= NDFA_THETA_CONSTANT && options->theta <= NDFA_THETA_POWER_LAW);
    if (!(exponent > 2) || (options->exponent != 0 && options->theta != NDFA_THETA_POWER_LAW))
        return REFUSE(context, "--exponent goes with --theta=power-law, and must be above 2");
    const random_stream random = open_stream(m->seed, RANDOM_THETA, 0);
#pragma omp parallel for num_threads(threads_for(context, options->nodes))
    for (int32_t node = 0; node < options->nodes; node++)
        m->thetas[node] = rho * (options->thetas ? options->thetas[node]
                                                 : draw_theta(options->theta, exponent,
                                                              uniform_at(&random, (uint64_t)node)));
    for (int32_t node = 0; node < options->nodes; node++)
        if (!(m->thetas[node] >= 0 && m->thetas[node] < LARGEST_VALUE))
            return REFUSE(context,
                          "θ must be finite and not negative, but node %d has %g; see --rho "
                          "and --theta",
                          node, m->thetas[node]);
    return NDFA_OK;
}

/* Finds the value off P's diagonal that puts the share `mixing` of the expected weight between
 * communities, if the value on the diagonal is 1. */
static ndfa_status between_for_mixing(ndfa_context *context, const model *m, double mixing,
                                      double *between)
{
    SCOPED double *volumes = NEW_ZEROED(context, m->shown.k, double);
    if (!volumes)
        return NDFA_OUT_OF_MEMORY;
    if (!(mixing > 0 && mixing < 1))
        return REFUSE(context, "--mixing must lie between 0 and 1");
    for (int32_t node = 0; node < m->shown.nodes; node++)
        volumes[m->labels[node]] += m->thetas[node];
    double total = 0;
    double inside = 0;
    for (int32_t c = 0; c < m->shown.k; c++) {
        total += volumes[c];
        inside += volumes[c] * volumes[c];
    }
    const double across = total * total - inside;
    *between = across > 0 ? mixing / (1 - mixing) * inside / across : 0;
    return NDFA_OK;
}

static ndfa_status set_blocks(ndfa_context *context, const ndfa_model_options *options, model *m)
{
    const int64_t k = options->k;
    const bool has_values = options->within != 0 || options->between != 0;
    if (options->blocks ? has_values || options->mixing != 0
                        : options->between != 0 && options->mixing != 0)
        return REFUSE(context,
                      "give P in one way: --blocks, or --within with --between or --mixing");
    const double within = has_values ? options->within : m->law->default_within;
    double between = has_values ? options->between : m->law->default_between;
    if (options->mixing != 0 || (!has_values && isnan(between))) {
        TRY(between_for_mixing(context, m, options->mixing != 0 ? options->mixing : DEFAULT_MIXING,
                               &between));
        between *= within;
    }
    for (int64_t cell = 0; cell < k * k; cell++)
        m->blocks[cell] = options->blocks  ? options->blocks[cell]
                          : cell % (k + 1) ? between
                                           : within;
    return NDFA_OK;
}

static ndfa_status check_blocks(ndfa_context *context, const ndfa_model_options *options,
                                const model *m)
{
    /* The relative difference between mirrored entries that is put down to rounding. */
    static const double SYMMETRY_TOLERANCE = 1e-12;
    const int32_t k = options->k;
    const bool will_be_scaled = options->edges > 0 && m->law->chance;
    for (int32_t cell = 0; cell < k * k; cell++) {
        const int32_t row = cell / k + 1;
        const int32_t column = cell % k + 1;
        const double value = m->blocks[cell];
        const double mirror = m->blocks[(column - 1) * k + row - 1];
        if (!(fabs(value) < LARGEST_VALUE))
            return REFUSE(context, "P(%d,%d) is %g, which is too large", row, column, value);
        if (fabs(value - mirror) > SYMMETRY_TOLERANCE * fabs(value))
            return REFUSE(context, "P must be symmetric, but P(%d,%d) is %g and P(%d,%d) is %g",
                          row, column, value, column, row, mirror);
        if (value < 0 && !m->law->may_be_negative)
            return REFUSE(context,
                          "P(%d,%d) is %g, but the mean of the %s distribution cannot be negative; "
                          "try --distribution=normal or signed",
                          row, column, value, m->law->name);
        if (fabs(value) > m->largest_mean && !will_be_scaled)
            return REFUSE(context,
                          "P(%d,%d) is %g, but the mean of the %s distribution is at most %g in "
                          "magnitude",
                          row, column, value, m->law->name, m->largest_mean);
    }
    return NDFA_OK;
}

static ndfa_status warn_of_low_rank(ndfa_context *context, const model *m)
{
    /* An eigenvalue below this fraction of the largest is a 0 with rounding error. */
    static const double RANK_TOLERANCE = 1e-10;
    /* Workspace for dsyev, which needs 2 doubles a row beyond its panel, here of up to 64
     * columns. */
    enum { WORK_PER_ROW = 66 };
    const lapack_int k = m->shown.k;
    const lapack_int room = WORK_PER_ROW * k;
    SCOPED double *matrix = NEW(context, k * k + k + room, double);
    if (!matrix)
        return NDFA_OUT_OF_MEMORY;
    double *values = put_bytes(matrix, m->blocks, (size_t)(k * k) * sizeof *matrix);
    lapack_int info;
    BLAS_THREADS(1);
    LAPACK_dsyev("N", "L", &k, matrix, &k, values, values + k, &room, &info);
    int rank = 0;
    for (int i = 0; i < k; i++)
        rank += fabs(values[i]) > RANK_TOLERANCE * fmax(-values[0], values[k - 1]);
    if (rank < k)
        ndfa_warn(context, CODE_K_TOO_LARGE,
                  "P has rank %d, below k = %d, so the communities may be impossible to tell apart",
                  rank, k);
    return NDFA_OK;
}

ndfa_status ndfa_model_set_parameters(ndfa_context *context, const ndfa_model_options *options,
                                      model *m)
{
    m->shown.labels = m->labels = NEW(context, options->nodes, int32_t);
    m->shown.thetas = m->thetas = NEW(context, options->nodes, double);
    m->shown.blocks = m->blocks = NEW(context, options->k * options->k, double);
    if (!m->labels || !m->thetas || !m->blocks)
        return NDFA_OUT_OF_MEMORY;
    TRY(set_distribution(context, options, m));
    TRY(set_labels(context, options, m));
    TRY(set_thetas(context, options, m));
    TRY(set_blocks(context, options, m));
    TRY(check_blocks(context, options, m));
    return warn_of_low_rank(context, m);
}
