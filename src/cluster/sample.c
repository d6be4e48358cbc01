/* The points on which the starts of k-means compete.
 *
 * A uniform sample would miss a few far-out rows, and those can be a whole cluster. So half of the
 * sample is drawn uniformly and half in proportion to the squared distance from the mean, and each
 * point is weighted by the inverse of its chance: the lightweight coreset of Bachem, Lucic and
 * Krause (2018). It costs one pass over the points, and a sort of the sample.
 */
#include "cluster/kmeans.h"

#include <math.h>

typedef struct {
    float spread; /* the squared distance from the mean */
    int32_t point;
    int32_t weight;
} drawn_point;

static int by_spread(const void *left, const void *right)
{
    const drawn_point *a = left;
    const drawn_point *b = right;
    if (a->spread != b->spread)
        return a->spread < b->spread ? -1 : 1;
    return a->point - b->point;
}

/* Sets weights[point] to the point's weight in the sample, which is 0 for most. */
static void draw(const ndfa_context *context, const float *spreads, int32_t count, int64_t wanted,
                 int32_t *weights)
{
    double total = 1e-300;
    for (int32_t point = 0; point < count; point++)
        total += (double)spreads[point];
    const random_stream random = open_stream(context->seed, RANDOM_SAMPLE, 0);
#pragma omp parallel for num_threads(team_for(context, count))
    for (int32_t point = 0; point < count; point++) {
        const double chance = (double)wanted * (0.5 / count + 0.5 * (double)spreads[point] / total);
        const int32_t weight = count <= 2 * wanted ? 1 : MAX(1, (int32_t)(1 / chance));
        weights[point] = uniform_at(&random, (uint64_t)point) * weight < 1 ? weight : 0;
    }
}

ndfa_status ndfa_sample_points(ndfa_context *context, const point_set *points, int64_t wanted,
                               point_set *sample)
{
    SCOPED float *origin = NEW_ZEROED(context, points->width, float);
    SCOPED float *spreads = NEW(context, points->blocks * LANES, float);
    SCOPED int32_t *weights = NEW(context, points->count, int32_t);
    if (!origin || !spreads || !weights)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(team_for(context, points->count))
    for (int64_t block = 0; block < points->blocks; block++)
        ndfa_block_distances(points, block, origin, spreads + block * LANES);
    draw(context, spreads, points->count, wanted, weights);

    int32_t count = 0;
    for (int32_t point = 0; point < points->count; point++)
        count += weights[point] > 0;
    SCOPED drawn_point *drawn = NEW(context, count, drawn_point);
    TRY(ndfa_points_allocate(context, count, points->width, sample));
    sample->weights = NEW_ZEROED(context, sample->blocks * LANES, int32_t);
    if (!drawn || !sample->weights)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t point = 0, next = 0; point < points->count; point++)
        if (weights[point] > 0)
            drawn[next++] = (drawn_point){spreads[point], point, weights[point]};
    qsort(drawn, (size_t)count, sizeof *drawn, by_spread);
    const int threads = team_for(context, (int64_t)count * points->width);
#pragma omp parallel for num_threads(threads)
    for (int32_t i = 0; i < count; i++) {
        sample->weights[i] = drawn[i].weight;
        for (int32_t axis = 0; axis < points->width; axis++)
            *coordinate(sample, i, axis) = *coordinate(points, drawn[i].point, axis);
    }
    return NDFA_OK;
}
