#include "spectral/request.h"

#include "core/memory.h"

#include <math.h>

/* The weights carry seven digits or so, and the solvers five. */
static const double LEAST_NOISE = 1e-4;

double ndfa_noise_level(const eigen_request *request, const double *values, int32_t count,
                        double scale)
{
    const int32_t signals = MIN(count, request->signal_limit);
    double noise_share = 1;
    for (int32_t c = 0; request->energy > 0 && c < signals; c++)
        noise_share -= pow(values[c] / scale, 2) / request->energy;
    /* Each pair also takes some of the noise with it. */
    const double room_left = 1 - (double)signals / (request->nodes + 1);
    const double level = scale * request->noise_edge * sqrt(fmax(noise_share, 0)) / room_left;
    return count > 0 ? fmax(level, LEAST_NOISE * fabs(values[0])) : level;
}

int32_t ndfa_count_wanted(const eigen_request *request, const double *values, int32_t count,
                          double scale)
{
    int32_t wanted = MIN(request->required, count);
    while (wanted < MIN(request->most, count) &&
           fabs(values[wanted]) > ndfa_noise_level(request, values, wanted, scale))
        wanted++;
    return wanted;
}

ndfa_status ndfa_check_k(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                         const char *option)
{
    const int32_t nodes = graph->summary.nodes;
    if (k < 1 || k > nodes)
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "%s is %d, but must lie between 1 and %d, the number of nodes", option, k,
                    nodes);
    return NDFA_OK;
}
