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
    if (count > 0)
        memset(coordinate(points, (points->blocks - 1) * LANES, 0), 0,
               (size_t)width * LANES * sizeof(float));
    return NDFA_OK;
}

typedef struct {
    const double *rows;
    int32_t count;
    int32_t width;
    const bool *chosen;
} row_source;

static range rows_of_part(const row_source *source, int part)
{
    return part_of(source->count, part, SUM_PARTS);
}

/* Adds the chosen rows, scaled so that their sum cannot overflow, to `sums`. Returns how many they
 * are. */
static int64_t survey_rows(const row_source *source, range part, double *restrict sums,
                           double *largest)
{
    const int64_t width = source->width;
    int64_t count = 0;
    double most = *largest;
    for (int64_t row = part.begin; row < part.end; row++) {
        if (source->chosen && !source->chosen[row])
            continue;
        count++;
#pragma omp simd reduction(max : most)
        for (int64_t axis = 0; axis < width; axis++) {
            sums[axis] += 0x1p-32 * source->rows[row * width + axis];
            most = MAX(most, fabs(source->rows[row * width + axis]));
        }
    }
    *largest = most;
    return count;
}

static void copy_rows(const row_source *source, range part, double scale, const double *mean,
                      int64_t point, const point_set *points)
{
    for (int64_t row = part.begin; row < part.end; row++) {
        if (source->chosen && !source->chosen[row])
            continue;
        float *first = coordinate(points, point++, 0);
        for (int64_t axis = 0; axis < source->width; axis++)
            first[axis * LANES] =
                (float)(scale * source->rows[row * source->width + axis] - scale * mean[axis]);
    }
}

ndfa_status ndfa_points_from_rows(ndfa_context *context, const double *rows, int32_t count,
                                  int32_t width, const bool *chosen, point_set *points)
{
    const row_source source = {rows, count, width, chosen};
    const int threads = team_for(context, (int64_t)count * width);
    const int64_t stride = width + 8; /* a cache line between threads */
    SCOPED double *mean = NEW_ZEROED(context, SUM_PARTS * stride, double);
    if (!mean)
        return NDFA_OUT_OF_MEMORY;
    int64_t starts[SUM_PARTS + 1];
    double largest = 0;
#pragma omp parallel for reduction(max : largest) num_threads(threads)
    for (int part = 0; part < SUM_PARTS; part++)
        starts[part] =
            survey_rows(&source, rows_of_part(&source, part), mean + part * stride, &largest);
    TRY(ndfa_points_allocate(context, (int32_t)counts_to_offsets(starts, SUM_PARTS), width,
                             points));
    for (int64_t cell = stride; cell < SUM_PARTS * stride; cell++)
        mean[cell % stride] += mean[cell];
    sum_across(context, mean, width);
    const double all = (double)count_of_all(context, points->count);
    for (int32_t axis = 0; axis < width; axis++) {
        mean[axis] *= 0x1p32 / all;
        if (!isfinite(mean[axis]))
            return FAIL(context, NDFA_BAD_INPUT, "column %d of the rows is not finite", axis);
    }
    const double scale = 0.5 / fmax(max_of_all(context, largest), 1e-290);
#pragma omp parallel for num_threads(threads)
    for (int part = 0; part < SUM_PARTS; part++)
        copy_rows(&source, rows_of_part(&source, part), scale, mean, starts[part], points);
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
