/* Decides how many eigenpairs a request wants, given the values found so far. Also checks k, and
 * frees a result. */
#include "spectral/request.h"

#include "core/memory.h"

#include <math.h>

/* The noise edge is at least this share of the first value. The weights carry about seven digits
 * and the solvers five, so a smaller value may be nothing but their error. */
static const double LEAST_NOISE = 1e-4;

double ndfa_noise_edge(const eigen_request *request, const double *values, int32_t count,
                       double scale)
{
    const int32_t signals = MIN(MIN(count, request->signal_limit), request->nodes);
    double noise_share = 1;
    for (int32_t c = 0; request->energy > 0 && c < signals; c++)
        noise_share -= pow(values[c] / scale, 2) / request->energy;
    /* A pair that is taken out also carries off some of the noise's energy, which this restores. */
    const double room_left = 1 - (double)signals / (request->nodes + 1);
    const double edge = scale * request->noise_edge * sqrt(fmax(noise_share, 0)) / room_left;
    return count > 0 ? fmax(edge, LEAST_NOISE * fabs(values[0])) : edge;
}

/* The strength that a further value must beat to be among the `required` strongest. Positive and
 * negative values each come in order of strength, so the two lists need only be merged. */
static double weakest_required(const eigen_request *request, const double *values, int32_t count,
                               double scale)
{
    const double edge = ndfa_noise_edge(request, values, count, scale);
    int32_t positive = 0;
    int32_t negative = 0;
    double strength = 0;
    for (int32_t taken = 0; taken < MIN(request->required, count); taken++) {
        while (positive < count && values[positive] < 0)
            positive++;
        while (negative < count && values[negative] >= 0)
            negative++;
        const bool takes_positive =
            negative == count ||
            (positive < count && values[positive] >= strength_of(request, values[negative], edge));
        strength = strength_of(request, values[takes_positive ? positive++ : negative++], edge);
    }
    return strength;
}

double ndfa_bar_to_pass(const eigen_request *request, const double *values, int32_t count,
                        double scale)
{
    double bar = HUGE_VAL;
    if (count < request->most - request->reserved)
        bar = ndfa_noise_edge(request, values, count, scale);
    if (request->negative_share > 0 && count < request->most) {
        const double weakest = weakest_required(request, values, count, scale);
        bar = weakest < fabs(values[count - 1]) ? fmin(bar, weakest) : bar;
    }
    return bar;
}

int32_t ndfa_count_wanted(const eigen_request *request, const double *values, int32_t count,
                          double scale)
{
    int32_t wanted = MIN(request->required, count);
    while (wanted < MIN(request->most, count) &&
           fabs(values[wanted]) > ndfa_bar_to_pass(request, values, wanted, scale))
        wanted++;
    return wanted;
}

ndfa_status ndfa_check_k(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                         const char *option)
{
    const int32_t nodes = graph->summary.nodes;
    if (k < 1 || k > nodes)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "%s is %d, but must lie between 1 and %d, the number of nodes", option, k,
                    nodes);
    return NDFA_OK;
}

void ndfa_eigenpairs_free(ndfa_eigenpairs *pairs)
{
    if (!pairs)
        return;
    ndfa_free(pairs->values);
    ndfa_free(pairs->vectors);
    ndfa_free(pairs);
}
