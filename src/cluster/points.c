#include "cluster/points.h"

#include "core/simd.h"

#include <math.h>
#include <string.h>

enum { SUM_PARTS = 64 }; /* fixed, so that sums do not depend on the thread count */

void ndfa_points_release(point_set *points)
{
    free(points->coordinates);
    free(points->weights);
    *points = (point_set){0};
}

ndfa_status ndfa_points_allocate(ndfa_context *context, int32_t count, int32_t width,
                                 point_set *points)
{
    *points = (point_set){count, width, divide_up(count, LANES), NULL, NULL};
    points->coordinates = NEW(context, points->blocks * LANES * width, float);
    if (!points->coordinates)
        return NDFA_OUT_OF_MEMORY;
    memset(coordinate(points, (points->blocks - 1) * LANES, 0), 0,
           (size_t)width * LANES * sizeof(float));
    return NDFA_OK;
}

/* Adds each row, times `share`, to `sums`, and returns the largest magnitude in them. */
static double survey_rows(const double *rows, range part, int32_t width, double share,
                          double *restrict sums)
{
    double largest = 0;
    for (int64_t row = part.begin; row < part.end; row++)
        for (int32_t axis = 0; axis < width; axis++) {
            sums[axis] += share * rows[row * width + axis];
            largest = MAX(largest, fabs(rows[row * width + axis]));
        }
    return largest;
}

ndfa_status ndfa_points_from_rows(ndfa_context *context, const double *rows, int32_t count,
                                  int32_t width, point_set *points)
{
    const int threads = team_for(context, (int64_t)count * width);
    const int64_t stride = width + 8; /* a cache line between threads */
    SCOPED double *mean = NEW_ZEROED(context, SUM_PARTS * stride, double);
    if (!mean)
        return NDFA_OUT_OF_MEMORY;
    double largest = 0;
#pragma omp parallel for reduction(max : largest) num_threads(threads)
    for (int part = 0; part < SUM_PARTS; part++)
        largest = fmax(largest, survey_rows(rows, part_of(count, part, SUM_PARTS), width,
                                            1.0 / count, mean + part * stride));
    for (int32_t axis = 0; axis < width; axis++) {
        for (int part = 1; part < SUM_PARTS; part++)
            mean[axis] += mean[part * stride + axis];
        if (!isfinite(mean[axis]))
            return FAIL(context, NDFA_BAD_INPUT, "column %d of the rows is not finite", axis);
    }
    TRY(ndfa_points_allocate(context, count, width, points));
    const double scale = 0.5 / fmax(largest, 1e-300);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < count; row++)
        for (int32_t axis = 0; axis < width; axis++)
            *coordinate(points, row, axis) =
                (float)(scale * rows[row * width + axis] - scale * mean[axis]);
    return NDFA_OK;
}

KERNEL void distances_kernel(const float *restrict block, int32_t width,
                             const float *restrict centre, float *restrict distances)
{
    float sums[LANES] = {0};
    for (int64_t axis = 0; axis < width; axis++)
#pragma GCC unroll 32
        for (int lane = 0; lane < LANES; lane++) {
            const float difference = block[axis * LANES + lane] - centre[axis];
            sums[lane] += difference * difference;
        }
    for (int lane = 0; lane < LANES; lane++)
        distances[lane] = sums[lane];
}
DISPATCH(distances, (const float *block, int32_t width, const float *centre, float *result),
         (block, width, centre, result))

void ndfa_block_distances(const point_set *points, int64_t block, const float *centre,
                          float result[LANES])
{
    distances(coordinate(points, block * LANES, 0), points->width, centre, result);
}

KERNEL void nearest_kernel(const float *block, int32_t width, const float *centres, int32_t k,
                           int32_t *restrict labels, float *restrict least)
{
    int32_t best[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++)
        least[lane] = HUGE_VALF;
    for (int32_t centre = 0; centre < k; centre++) {
        float distance[LANES];
        distances_kernel(block, width, centres + (int64_t)centre * width, distance);
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const bool wins = (distance[lane] < least[lane]) |
                              ((distance[lane] == least[lane]) & (labels[lane] == centre));
            best[lane] = wins ? centre : best[lane];
            least[lane] = MIN(distance[lane], least[lane]);
        }
    }
    memcpy(labels, best, sizeof best);
}
DISPATCH(nearest,
         (const float *block, int32_t width, const float *centres, int32_t k, int32_t *labels,
          float *least),
         (block, width, centres, k, labels, least))

void ndfa_block_nearest(const point_set *points, int64_t block, const float *centres, int32_t k,
                        int32_t labels[LANES], float least[LANES])
{
    nearest(coordinate(points, block * LANES, 0), points->width, centres, k, labels, least);
}
