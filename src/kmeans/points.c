#include "kmeans/points.h"

#include "core/simd.h"

#include <math.h>
#include <string.h>

/* A fixed number of parts keeps the sums independent of the thread count. */
enum { SUM_PARTS = 64 };

/* Rows are summed at this scale, so that 2³¹ finite ones cannot overflow. It is a power of 2, and
 * so adds no rounding error. */
static const double SUM_SCALE = 0x1p-32;
/* A floor on the largest coordinate, so that its reciprocal is finite even if all rows are zero. */
static const double LEAST_EXTENT = 1e-290;

void ndfa_points_release(point_set *points)
{
    ndfa_free(points->coordinates);
    ndfa_free(points->weights);
    *points = (point_set){0};
}

ndfa_status ndfa_points_allocate(ndfa_context *context, int32_t count, int32_t width,
                                 point_set *points)
{
    *points = (point_set){count, width, divide_up(count, LANES), NULL, NULL};
    points->coordinates = NEW(context, points->bundles * LANES * width, float);
    if (!points->coordinates)
        return NDFA_OUT_OF_MEMORY;
    if (count > 0)
        memset(coordinate(points, (points->bundles - 1) * LANES, 0), 0,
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

/* Adds the chosen rows of a part, times SUM_SCALE, to `sums`, and updates each axis's largest
 * magnitude. Returns the number of those rows. */
static int64_t measure_rows(const row_source *source, range part, double *restrict sums,
                            double *restrict largest)
{
    const int64_t width = source->width;
    int64_t count = 0;
    for (int64_t row = part.begin; row < part.end; row++) {
        if (source->chosen && !source->chosen[row])
            continue;
        count++;
        for (int64_t axis = 0; axis < width; axis++) {
            sums[axis] += SUM_SCALE * source->rows[row * width + axis];
            largest[axis] = MAX(largest[axis], fabs(source->rows[row * width + axis]));
        }
    }
    return count;
}

/* Stores the chosen rows of a part, centred and scaled, as the points from `point` on. */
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
    const int threads = threads_for(context, (int64_t)count * width);
    const int64_t stride = width + 8; /* a cache line between threads */
    SCOPED double *mean = NEW_ZEROED(context, SUM_PARTS * stride, double);
    SCOPED double *extents = NEW_ZEROED(context, SUM_PARTS * stride, double);
    if (!mean || !extents)
        return NDFA_OUT_OF_MEMORY;
    int64_t starts[SUM_PARTS + 1];
#pragma omp parallel for num_threads(threads)
    for (int part = 0; part < SUM_PARTS; part++)
        starts[part] = measure_rows(&source, rows_of_part(&source, part), mean + part * stride,
                                    extents + part * stride);
    double largest = 0;
    for (int64_t cell = 0; cell < SUM_PARTS * stride; cell++)
        largest = MAX(largest, extents[cell]);
    TRY(ndfa_points_allocate(context, (int32_t)counts_to_offsets(starts, SUM_PARTS), width,
                             points));
    ndfa_add_parts(context, mean, SUM_PARTS, stride, width);
    const double all = (double)count_of_all(context, points->count);
    for (int32_t axis = 0; axis < width; axis++) {
        mean[axis] *= 1 / SUM_SCALE / all;
        if (!isfinite(mean[axis]))
            return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                        "column %d of the rows is not finite", axis);
    }
    const double scale = 0.5 / fmax(max_of_all(context, largest), LEAST_EXTENT);
#pragma omp parallel for num_threads(threads)
    for (int part = 0; part < SUM_PARTS; part++)
        copy_rows(&source, rows_of_part(&source, part), scale, mean, starts[part], points);
    return NDFA_OK;
}

enum { OCTETS = LANES / 8, FLOAT_INFINITY_BITS = 0x7F800000 };

KERNEL void sum_squares(const float *bundle, int32_t width, const float *centre,
                        float_octet sums[OCTETS])
{
    const float_octet *lanes = (const float_octet *)bundle;
    for (int i = 0; i < OCTETS; i++)
        sums[i] = (float_octet){0};
    for (int32_t axis = 0; axis < width; axis++, lanes += OCTETS)
        for (int i = 0; i < OCTETS; i++) {
            const float_octet difference = lanes[i] - centre[axis];
            sums[i] += difference * difference;
        }
}

KERNEL void distances_kernel(const float *bundle, int32_t width, const float *centre,
                             float *distances)
{
    float_octet sums[OCTETS];
    sum_squares(bundle, width, centre, sums);
    for (int i = 0; i < OCTETS; i++)
        ((float_octet *)distances)[i] = sums[i];
}
DISPATCH(distances, (const float *bundle, int32_t width, const float *centre, float *result),
         (bundle, width, centre, result))

void ndfa_bundle_distances(const point_set *points, int64_t bundle, const float *centre,
                           float result[LANES])
{
    distances(coordinate(points, bundle * LANES, 0), points->width, centre, result);
}

/* Squared distances are not negative, so their bits have the same order as integers, and integers
 * compare without a branch. Subtracting 1 from the present centre's bits lets it win a tie. */
KERNEL void nearest_kernel(const float *bundle, int32_t width, const float *centres, int32_t k,
                           bundle_ranking *ranking)
{
    int32_t least[LANES];
    int32_t second[LANES];
    int32_t best[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++)
        least[lane] = second[lane] = FLOAT_INFINITY_BITS;
    for (int32_t centre = 0; centre < k; centre++) {
        float_octet sums[OCTETS];
        int32_t distances[LANES];
        sum_squares(bundle, width, centres + (int64_t)centre * width, sums);
        for (int64_t i = 0; i < OCTETS; i++)
            memcpy(distances + 8 * i, sums + i, sizeof *sums);
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const bool wins = distances[lane] - (ranking->labels[lane] == centre) < least[lane];
            best[lane] = wins ? centre : best[lane];
            second[lane] = MIN(second[lane], MAX(distances[lane], least[lane]));
            least[lane] = MIN(distances[lane], least[lane]);
        }
    }
    memcpy(ranking->labels, best, sizeof best);
    memcpy(ranking->nearest, least, sizeof least);
    memcpy(ranking->second, second, sizeof second);
}
DISPATCH(nearest,
         (const float *bundle, int32_t width, const float *centres, int32_t k,
          bundle_ranking *ranking),
         (bundle, width, centres, k, ranking))

void ndfa_bundle_nearest(const float *bundle, int32_t width, const float *centres, int32_t k,
                         bundle_ranking *ranking)
{
    nearest(bundle, width, centres, k, ranking);
}
