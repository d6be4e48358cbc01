/* Lloyd's iteration (1982): label each point by its nearest centre, move each centre to the mean of
 * its points, and repeat until no label changes. A round costs O(n × width × k).
 *
 * The clusters' sums are kept in fixed point. Integer addition is exact, so only the points that
 * move need be touched, no error builds up, and the result is the same on any number of threads.
 */
#include "cluster/kmeans.h"

#include <string.h>

static const float FIXED_ONE = 0x1p30F;

typedef struct {
    const ndfa_context *team; /* has none, unless the run is shared */
    const point_set *points;
    lloyd_run *run;
    int64_t stride;   /* between two parts' tables */
    int64_t *tables;  /* for each cluster, the weight and then the coordinates' sums: first the
                         totals, and then each part's changes */
    float *distances; /* from each point to its centre, squared */
} iteration;

static int64_t *cluster_sums(const iteration *state, int64_t part, int64_t cluster)
{
    return state->tables + part * state->stride + cluster * (state->points->width + 1);
}

static void add_point(const point_set *points, int64_t point, int64_t weight,
                      int64_t *restrict sums)
{
    const float *first = coordinate(points, point, 0);
    sums[0] += weight;
    for (int64_t axis = 0; axis < points->width; axis++)
        sums[1 + axis] += weight * (int64_t)(first[axis * LANES] * FIXED_ONE);
}

static void move_point(const iteration *state, int part, int64_t point, int32_t to)
{
    const int64_t weight = point_weight(state->points, point);
    const int32_t from = state->run->labels[point];
    if (from >= 0)
        add_point(state->points, point, -weight, cluster_sums(state, part, from));
    add_point(state->points, point, weight, cluster_sums(state, part, to));
    state->run->labels[point] = to;
}

static int64_t assign_blocks(const iteration *state, int part, range blocks)
{
    const lloyd_run *run = state->run;
    int64_t moved = 0;
    for (int64_t block = blocks.begin; block < blocks.end; block++) {
        const int64_t first = block * LANES;
        int32_t nearest[LANES];
        memcpy(nearest, run->labels + first, sizeof nearest);
        ndfa_block_nearest(state->points, block, run->centres, run->k, nearest,
                           state->distances + first);
        if (memcmp(nearest, run->labels + first, sizeof nearest) == 0)
            continue;
        for (int64_t point = first; point < MIN(first + LANES, state->points->count); point++)
            if (nearest[point - first] != run->labels[point]) {
                move_point(state, part, point, nearest[point - first]);
                moved++;
            }
    }
    return moved;
}

/* Adds the parts' changes to the totals. */
static void settle_changes(const iteration *state)
{
    int64_t *changes = cluster_sums(state, 1, 0);
    const int64_t count = state->run->threads * state->stride;
    for (int64_t i = state->stride; i < count; i++)
        changes[i % state->stride] += changes[i];
    count_across(state->team, changes, state->stride);
    for (int64_t i = 0; i < state->stride; i++)
        state->tables[i] += changes[i];
    memset(changes, 0, (size_t)count * sizeof *changes);
}

/* Returns how many points moved. */
static int64_t assign(const iteration *state)
{
    const int parts = state->run->threads;
    int64_t moved = 0;
#pragma omp parallel for reduction(+ : moved) num_threads(parts)
    for (int part = 0; part < parts; part++)
        moved += assign_blocks(state, 1 + part, part_of(state->points->blocks, part, parts));
    settle_changes(state);
    return count_of_all(state->team, moved);
}

/* Gives an empty cluster the point that lies farthest from its centre, and is not alone there. */
static void refill(const iteration *state, int32_t empty)
{
    int64_t farthest = 0;
    double distance = -1;
    for (int64_t point = 0; point < state->points->count; point++)
        if ((double)state->distances[point] > distance &&
            *cluster_sums(state, 0, state->run->labels[point]) >
                point_weight(state->points, point)) {
            farthest = point;
            distance = (double)state->distances[point];
        }
    const bool is_here = distance == max_of_all(state->team, distance);
    if (count_before(state->team, is_here) == 0 && is_here) {
        move_point(state, 1, farthest, empty);
        state->distances[farthest] = 0;
    }
    settle_changes(state);
}

static void move_centres(const iteration *state)
{
    const int64_t width = state->points->width;
    for (int32_t cluster = 0; cluster < state->run->k; cluster++)
        if (*cluster_sums(state, 0, cluster) == 0)
            refill(state, cluster);
    for (int32_t cluster = 0; cluster < state->run->k; cluster++) {
        const int64_t *sums = cluster_sums(state, 0, cluster);
        for (int64_t axis = 0; axis < width; axis++)
            state->run->centres[cluster * width + axis] =
                (float)((double)sums[1 + axis] / (double)sums[0]) / FIXED_ONE;
    }
}

ndfa_status ndfa_lloyd(ndfa_context *context, const point_set *points, lloyd_run *run)
{
    const int64_t stride = (int64_t)run->k * (points->width + 1) + 8; /* a cache line between */
    SCOPED int64_t *tables = NEW_ZEROED(context, (1 + run->threads) * stride, int64_t);
    SCOPED float *distances = NEW(context, points->blocks * LANES, float);
    if (!tables || !distances)
        return NDFA_OUT_OF_MEMORY;
    static const ndfa_context alone;
    const iteration state = {
        run->is_shared ? context : &alone, points, run, stride, tables, distances};
    memset(run->labels, -1, (size_t)points->blocks * LANES * sizeof *run->labels);
    run->converged = false;
    for (int32_t round = 0; round < run->max_iterations && !run->converged; round++) {
        TRY(ndfa_progress(context, CLUSTERING, OPEN_ENDED));
        run->converged = assign(&state) == 0;
        move_centres(&state);
    }
    run->inertia = 0;
    for (int64_t point = 0; point < points->count; point++)
        run->inertia += point_weight(points, point) * (double)distances[point];
    return NDFA_OK;
}
