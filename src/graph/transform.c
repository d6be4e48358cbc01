/* The weight transforms. Most apply to each row of the input before repeated pairs are merged,
 * because merging drops weights of 0, and a distance or e-value of 0 is the strongest edge. The
 * logarithm applies after merging, since it is each pair's total that it should compress. */
#include "graph/transform.h"

#include "core/parallel.h"
#include "graph/arcs.h"

#include <float.h>
#include <math.h>

static const char *const NAMES[] = {
    [TRANSFORM_NONE] = "none",         [TRANSFORM_LOG] = "log",       [TRANSFORM_ABS] = "abs",
    [TRANSFORM_DISTANCE] = "distance", [TRANSFORM_EVALUE] = "evalue",
};

ndfa_status ndfa_transform_named(ndfa_context *context, const char *name,
                                 weight_transform *transform)
{
    *transform = TRANSFORM_UNSTATED;
    for (size_t i = TRANSFORM_NONE; name && i < COUNT_OF(NAMES); i++)
        if (strcmp(name, NAMES[i]) == 0)
            *transform = (weight_transform)i;
    if (name && *transform == TRANSFORM_UNSTATED)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--weight-transform takes none, log, abs, distance or evalue, not '%s'", name);
    return NDFA_OK;
}

static bool joins_two_nodes(const edge_rows *rows, int64_t row)
{
    return rows->targets[row] != NO_NODE && rows->targets[row] != rows->sources[row];
}

static span name_or_number(const name_list *names, int32_t node, char digits[MAX_DIGITS])
{
    return names ? name_at(names, node)
                 : span_between(digits, ndfa_write_decimal(digits, (uint32_t)node));
}

/* Fails on a negative weight, unless it is within rounding error of 0, as a distance such as 1 -
 * cos can be. */
static ndfa_status refuse_negatives(ndfa_context *context, const edge_rows *rows,
                                    const name_list *names, weight_transform transform)
{
    double largest = 0;
    for (int64_t row = 0; row < rows->count; row++)
        largest = joins_two_nodes(rows, row) ? fmax(largest, rows->weights[row]) : largest;
    for (int64_t row = 0; row < rows->count; row++) {
        if (!joins_two_nodes(rows, row) || rows->weights[row] >= -(double)FLT_EPSILON * largest)
            continue;
        char digits[2][MAX_DIGITS];
        const span source = name_or_number(names, rows->sources[row], digits[0]);
        const span target = name_or_number(names, rows->targets[row], digits[1]);
        return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                    "the edge from '%.*s' to '%.*s' has the weight %g, but --weight-transform=%s "
                    "takes none below 0",
                    SHOWN(source), SHOWN(target), rows->weights[row], NAMES[transform]);
    }
    return NDFA_OK;
}

/* The Gaussian kernel. Rounding to single precision hides the last bits, which depend on the unit
 * of distance. The result is never 0, so two nodes keep their edge however far apart they are. */
static double similarity_at(double distance, double scale)
{
    const double ratio = distance > 0 ? distance / scale : 0;
    return (double)fmaxf((float)exp(-ratio * ratio), FLT_MIN);
}

static ndfa_status convert_distances(ndfa_context *context, const edge_rows *rows, double *weights)
{
    double scale;
    TRY(ndfa_distance_scale(context, rows, &scale));
#pragma omp parallel for num_threads(threads_for(context, rows->count))
    for (int64_t row = 0; row < rows->count; row++)
        weights[row] = joins_two_nodes(rows, row) ? similarity_at(rows->weights[row], scale) : 0;
    ndfa_note(context, CODE_WEIGHTS_TRANSFORMED,
              "each distance d became the weight exp(-(d / %.4g)^2)", scale);
    return NDFA_OK;
}

/* Turns each e-value e into -log10(e). Programs print 0 for a value too small to represent, so 0 is
 * taken as a tenth of the least positive value. A value of 1 or more gives no edge, since chance
 * alone would give such a hit. */
static ndfa_status convert_evalues(ndfa_context *context, const edge_rows *rows, double *weights)
{
    double least = 1;
    bool has_hit = false;
    for (int64_t row = 0; row < rows->count; row++)
        if (joins_two_nodes(rows, row)) {
            least = rows->weights[row] > 0 ? fmin(least, rows->weights[row]) : least;
            has_hit |= rows->weights[row] < 1;
        }
    if (!has_hit)
        return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                    "no weight is below 1, so --weight-transform=evalue would leave no edge; see "
                    "--weight-column");
    const double cap = 1 - log10(least);
#pragma omp parallel for num_threads(threads_for(context, rows->count))
    for (int64_t row = 0; row < rows->count; row++) {
        const double value = joins_two_nodes(rows, row) ? rows->weights[row] : 1;
        weights[row] = value > 0 ? fmax(-log10(value), 0) : cap;
    }
    ndfa_note(context, CODE_WEIGHTS_TRANSFORMED,
              "each value e became the weight -log10(e), from 0 up to a cap of %.4g", cap);
    return NDFA_OK;
}

static ndfa_status convert_rows(ndfa_context *context, const edge_rows *rows,
                                const name_list *names, weight_transform transform, double *weights)
{
    if (transform == TRANSFORM_ABS) {
        for (int64_t row = 0; row < rows->count; row++)
            weights[row] = fabs(rows->weights[row]);
        return NDFA_OK;
    }
    TRY(refuse_negatives(context, rows, names, transform));
    return (transform == TRANSFORM_DISTANCE ? convert_distances : convert_evalues)(context, rows,
                                                                                   weights);
}

static ndfa_status take_logarithms(ndfa_context *context, const csr_matrix *matrix)
{
    double *weights = matrix->outgoing ? matrix->outgoing : matrix->weights;
#pragma omp parallel for num_threads(threads_for(context, entry_count(matrix)))
    for (int64_t e = 0; e < entry_count(matrix); e++)
        weights[e] = copysign(log1p(fabs(weights[e])), weights[e]);
    return matrix->outgoing ? ndfa_add_directions(context, matrix) : NDFA_OK;
}

ndfa_status ndfa_assemble_transformed(ndfa_context *context, const edge_rows *rows,
                                      const name_list *names, ndfa_duplicates rule,
                                      weight_transform transform, csr_matrix *matrix,
                                      int64_t *zero_pairs)
{
    if (reverses_order(transform) && !rows->weights)
        return FAIL(
            context, NDFA_BAD_INPUT, CODE_CONFLICTING_OPTIONS,
            "the edges have no weights for --weight-transform=%s to work on; see --weight-column",
            NAMES[transform]);
    if (transform <= TRANSFORM_LOG || !rows->weights) {
        TRY(ndfa_assemble(context, rows, rule, matrix, zero_pairs));
        const bool weighted = matrix->weights && !matrix->unit_arcs;
        return transform == TRANSFORM_LOG && weighted ? take_logarithms(context, matrix) : NDFA_OK;
    }
    edge_rows converted = *rows;
    SCOPED double *weights = NEW(context, rows->count, double);
    if (!weights)
        return NDFA_OUT_OF_MEMORY;
    TRY(convert_rows(context, rows, names, transform, weights));
    converted.weights = weights;
    /* Similarities must not add up: measuring a pair twice does not bring it any nearer. */
    if (reverses_order(transform) && rule == NDFA_DUPLICATES_AUTO)
        rule = NDFA_DUPLICATES_MAX;
    return ndfa_assemble(context, &converted, rule, matrix, zero_pairs);
}
