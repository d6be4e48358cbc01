/* k-means from several starts, each seeded by seeding.c and improved by lloyd.c.
 *
 * The starts run side by side, each on one thread, on a weighted sample when the rows are many. The
 * one with the least inertia then runs to convergence on all rows and all threads. Ten starts
 * therefore cost little more than one. */
#include "kmeans/kmeans.h"

#include "core/fork.h"
#include "kmeans/steps.h"

#include <math.h>

enum {
    /* The limit in the nDFA paper. */
    DEFAULT_ITERATIONS = 100,
    /* The sample has at least this many points, in all and for each cluster, so that it ranks the
     * starts much as all the points would. */
    SMALLEST_SAMPLE = 1 << 13,
    SAMPLE_PER_CLUSTER = 128,
    /* A round of this many multiplications takes too little time to be worth shrinking. */
    CHEAP_ROUND = 1 << 17,
    /* A start whose rounds take over DEAR_ROUND multiplications stops once at most one point in
     * POINTS_PER_IGNORED_MOVE moves. The last few moves take most of the rounds, and hardly change
     * which start is best. */
    DEAR_ROUND = 2 * CHEAP_ROUND,
    POINTS_PER_IGNORED_MOVE = 128,
    /* Up to this many points, and coordinates of centres, Hartigan's rule is cheap and worth
     * while. */
    FEW_POINTS = 1 << 11,
    FEW_CELLS = 2 * FEW_POINTS,
    /* A rough count of the work in one distance, which decides whether threads pay. */
    STEPS_PER_DISTANCE = 4,
};

typedef struct {
    int32_t start;
    double inertia;
    float *centres;
} best_start;

/* Runs one start on the sample, and records it in `best` if it is the best so far. The lower start
 * wins a tie, so the threads' timing does not matter. */
static ndfa_status run_start(ndfa_context *context, const point_set *sample, lloyd_run run,
                             int32_t start, best_start *best)
{
    const size_t cells = (size_t)run.k * (size_t)sample->width;
    SCOPED float *centres = NEW(context, cells, float);
    SCOPED int32_t *labels = NEW(context, sample->bundles * LANES, int32_t);
    if (!centres || !labels)
        return NDFA_OUT_OF_MEMORY;
    run.centres = centres;
    run.labels = labels;
    run.threads = 1;
    run.is_shared = false;
    if (sample->count * (int64_t)cells > DEAR_ROUND && sample->count > FEW_POINTS)
        run.ignored_moves = sample->count / POINTS_PER_IGNORED_MOVE;
    random_stream random = open_stream(context->seed, RANDOM_SEEDING, (uint64_t)start);
    TRY(ndfa_seed_centres(context, sample, run.k, &random, centres));
    TRY(ndfa_lloyd(context, sample, &run));
    if (sample->count <= FEW_POINTS && cells <= FEW_CELLS)
        TRY(ndfa_hartigan(context, sample, &run));
    HOLD(LOCK_RESULTS);
    if (best->start < 0 || run.inertia < best->inertia ||
        (run.inertia == best->inertia && start < best->start)) {
        best->start = start;
        best->inertia = run.inertia;
        memcpy(best->centres, centres, cells * sizeof *centres);
    }
    return NDFA_OK;
}

/* A sample cannot tell apart optima that differ by a few points, so it grows beyond its least size
 * for as long as a round stays cheap. */
static int64_t sample_size(int64_t k, int64_t width)
{
    return MAX(MAX(SMALLEST_SAMPLE, SAMPLE_PER_CLUSTER * k), CHEAP_ROUND / (k * width));
}

/* Leaves the best start's centres in the run. */
static ndfa_status compare_starts(ndfa_context *context, const point_set *points, int32_t starts,
                                  const lloyd_run *run)
{
    SCOPED_BY(ndfa_points_release) point_set sample = {0};
    TRY(ndfa_sample_points(context, points, sample_size(run->k, points->width), &sample));
    best_start best = {.start = -1, .centres = run->centres};
    ndfa_status status = NDFA_OK;
    const int threads = threads_for(context, (int64_t)sample.count * run->k * starts);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int32_t start = 0; start < starts; start++)
        if (still_ok(&status))
            share_failure(&status, run_start(context, &sample, *run, start, &best));
    return status;
}

static bool centres_coincide(const float *centres, int64_t k, int64_t width)
{
    /* For coordinates of up to 1, a smaller difference may be single precision's rounding. */
    const float resolution = 1e-6F;
    for (int64_t a = 0; a < k; a++)
        for (int64_t b = 0; b < a; b++) {
            int64_t axis = 0;
            while (axis < width &&
                   fabsf(centres[a * width + axis] - centres[b * width + axis]) < resolution)
                axis++;
            if (axis == width)
                return true;
        }
    return false;
}

static void warn_of_doubts(ndfa_context *context, const lloyd_run *run, int32_t width)
{
    if (centres_coincide(run->centres, run->k, width))
        ndfa_warn(context, CODE_ARBITRARY_LABELS,
                  "fewer than k = %d rows are distinct, so nodes that look alike were split "
                  "arbitrarily; lower -k",
                  run->k);
    else if (!run->converged)
        ndfa_warn(context, CODE_UNSTABLE,
                  "k-means was still moving nodes after %d iterations, which means that the "
                  "communities are not well separated; try another -k",
                  run->max_iterations);
}

ndfa_status ndfa_kmeans_among(ndfa_context *context, const ndfa_embedding *embedding,
                              const bool *chosen, const ndfa_kmeans_options *given, int32_t *labels,
                              int32_t *sizes)
{
    ndfa_kmeans_options options;
    TRY(ndfa_import_struct(context, given, &options, sizeof options));
    REQUIRE(context, options.starts >= 0 && options.max_iterations >= 0);
    SCOPED_BY(ndfa_points_release) point_set points = {0};
    TRY(ndfa_points_from_rows(context, embedding->rows, embedding->nodes, embedding->width, chosen,
                              &points));
    SCOPED float *centres = NEW(context, (int64_t)embedding->k * points.width, float);
    SCOPED int32_t *found = NEW(context, points.bundles * LANES, int32_t);
    if (!centres || !found)
        return NDFA_OUT_OF_MEMORY;
    lloyd_run run = {
        .k = embedding->k,
        .max_iterations = options.max_iterations ? options.max_iterations : DEFAULT_ITERATIONS,
        .threads = threads_for(context, (int64_t)points.count * embedding->k * STEPS_PER_DISTANCE),
        .is_shared = true,
        .centres = centres,
        .labels = found,
    };
    TRY(compare_starts(context, &points, options.starts ? options.starts : DEFAULT_STARTS, &run));
    TRY(ndfa_lloyd(context, &points, &run));
    warn_of_doubts(context, &run, points.width);
    TRY(ndfa_number_by_size(context, points.count, found, &run.k, sizes));
    for (int32_t row = 0, point = 0; row < embedding->nodes; row++)
        labels[row] = !chosen || chosen[row] ? found[point++] : -1;
    return NDFA_OK;
}

ndfa_status ndfa_kmeans(ndfa_context *context, const double *rows, int32_t count, int32_t width,
                        int32_t k, const ndfa_kmeans_options *options, int32_t *labels)
{
    REQUIRE(context, rows && labels && width >= 1);
    REQUIRE(context, k >= 1 && k <= count);
    SCOPED int32_t *sizes = NEW(context, k, int32_t);
    const ndfa_embedding embedding = {count, width, k, .rows = rows};
    return sizes ? ndfa_kmeans_among(context, &embedding, NULL, options, labels, sizes)
                 : NDFA_OUT_OF_MEMORY;
}
