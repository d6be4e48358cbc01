/* Greedy k-means++ (Arthur and Vassilvitskii 2007).
 *
 * Each new centre is drawn with a chance that grows as its squared distance from the centres so
 * far. Of 2 + ln k such draws, the one that lowers the total most is kept, which rarely leaves two
 * centres in one cluster. It costs O(n × width × k ln k).
 */
#include "kmeans/steps.h"

#include <math.h>

typedef struct {
    const point_set *points;
    float *costs;       /* of each point: its weight times its squared distance to a centre */
    double *cumulative; /* of the costs, up to the end of each block */
} seeding;

/* Gives a block's costs as they would be with one more centre, and returns their sum. */
static double costs_with(const seeding *state, int64_t block, const float *centre,
                         float costs[LANES])
{
    const int32_t *weights = state->points->weights + block * LANES;
    const float *present = state->costs + block * LANES;
    float distances[LANES];
    ndfa_block_distances(state->points, block, centre, distances);
    for (int lane = 0; lane < LANES; lane++)
        costs[lane] = MIN(present[lane], (float)weights[lane] * distances[lane]);
    float sums[4] = {0};
    for (int lane = 0; lane < LANES; lane++)
        sums[lane % 4] += costs[lane];
    return (double)(sums[0] + sums[1] + sums[2] + sums[3]);
}

static void add_centre(const seeding *state, const float *centre)
{
    double total = 0;
    for (int64_t block = 0; block < state->points->blocks; block++) {
        total += costs_with(state, block, centre, state->costs + block * LANES);
        state->cumulative[block] = total;
    }
}

static int64_t draw_by_cost(const seeding *state, double uniform)
{
    const point_set *points = state->points;
    const double target = uniform * state->cumulative[points->blocks - 1];
    int64_t low = 0;
    for (int64_t high = points->blocks - 1; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (state->cumulative[middle] > target)
            high = middle;
        else
            low = middle + 1;
    }
    double reached = low > 0 ? state->cumulative[low - 1] : 0;
    int64_t point = low * LANES;
    for (; point < MIN((low + 1) * LANES, points->count) - 1; point++) {
        reached += (double)state->costs[point];
        if (reached > target)
            break;
    }
    return point;
}

/* All candidates are tried on a block while it is in the cache. */
static int best_candidate(const seeding *state, const float *candidates, int count, double *totals)
{
    for (int i = 0; i < count; i++)
        totals[i] = 0;
    for (int64_t block = 0; block < state->points->blocks; block++)
        for (int64_t i = 0; i < count; i++) {
            float costs[LANES];
            totals[i] += costs_with(state, block, candidates + i * state->points->width, costs);
        }
    int best = 0;
    for (int i = 1; i < count; i++)
        if (totals[i] < totals[best])
            best = i;
    return best;
}

ndfa_status ndfa_seed_centres(ndfa_context *context, const point_set *points, int32_t k,
                              random_stream *random, float *centres)
{
    const int64_t width = points->width;
    const int draws = 2 + (int)log(k);
    SCOPED float *costs = NEW(context, points->blocks * LANES, float);
    SCOPED double *cumulative = NEW(context, points->blocks, double);
    SCOPED float *candidates = NEW(context, draws * width, float);
    SCOPED double *totals = NEW(context, draws, double);
    if (!costs || !cumulative || !candidates || !totals)
        return NDFA_OUT_OF_MEMORY;
    const seeding state = {points, costs, cumulative};
    for (int64_t point = 0; point < points->blocks * LANES; point++)
        costs[point] = HUGE_VALF;

    copy_point(points, (int64_t)(next_uniform(random) * points->count), centres);
    for (int64_t centre = 1; centre < k; centre++) {
        TRY(ndfa_progress(context, CLUSTERING, OPEN_ENDED));
        add_centre(&state, centres + (centre - 1) * width);
        for (int64_t i = 0; i < draws; i++)
            copy_point(points, draw_by_cost(&state, next_uniform(random)), candidates + i * width);
        const float *best = candidates + best_candidate(&state, candidates, draws, totals) * width;
        for (int64_t axis = 0; axis < width; axis++)
            centres[centre * width + axis] = best[axis];
    }
    return NDFA_OK;
}
