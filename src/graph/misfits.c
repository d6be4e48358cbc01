/* Tells from their values when weights are likely to be distances or e-values, for which less is
 * stronger. It looks at a bounded sample, so its cost does not grow with the graph. */
#include "core/parallel.h"
#include "graph/transform.h"

#include <math.h>

enum {
    SAMPLED_WEIGHTS = 4096,
    SAMPLED_NODES = 256,
    NEIGHBOURS_EACH = 8,
    TELLING_TRIANGLES = 20, /* unrelated weights would break the inequality in half of them */
};

/* A printed distance may be off by this share of itself. */
static const double ROUNDING = 0.02;

static bool is_complete(const ndfa_graph_summary *graph)
{
    return graph->edges == (int64_t)graph->nodes * (graph->nodes - 1) / 2;
}

/* Search programs report hits up to an e-value of 10, and tests up to a p-value of 0.05. The former
 * spread over dozens of powers of ten. The latter fill the range up to the limit, and pile up at 0.
 */
static bool look_like_evalues(const csr_matrix *matrix)
{
    const int64_t step = 1 + entry_count(matrix) / SAMPLED_WEIGHTS;
    double least = HUGE_VAL;
    double largest = 0;
    const double count = (double)divide_up(entry_count(matrix), step);
    for (int64_t e = 0; e < entry_count(matrix); e += step) {
        least = fmin(least, matrix->weights[e]);
        largest = fmax(largest, matrix->weights[e]);
    }
    if (least < 0)
        return false;
    double minute = 0;
    double small = 0;
    double large = 0;
    for (int64_t e = 0; e < entry_count(matrix); e += step) {
        minute += matrix->weights[e] < 1e-5 * largest;
        small += matrix->weights[e] < largest / 10;
        large += matrix->weights[e] > largest / 2;
    }
    return (largest <= 10 && least < 1e-15 * largest && minute >= count / 4) ||
           (largest > 0.045 && largest <= 0.05 && least < 1e-3 * largest && small >= count / 4 &&
            large >= count / 20);
}

/* 0 if the two are not joined. */
static double weight_between(const csr_matrix *matrix, int32_t node, int32_t other)
{
    int64_t low = matrix->offsets[node];
    int64_t high = matrix->offsets[node + 1];
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (matrix->columns[middle] == other)
            return matrix->weights[middle];
        if (matrix->columns[middle] < other)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

typedef struct {
    int64_t broken;   /* the longest side exceeds the other two together */
    int64_t telling;  /* the shortest side is under half of the longest */
    double lower_gap; /* from the shortest side to the middle one, as a share of the longest */
    double upper_gap; /* and from that to the longest */
} triangle_census;

static void count_triangle(triangle_census *census, double a, double b, double c)
{
    const double shortest = fmin(fmin(a, b), c);
    const double longest = fmax(fmax(a, b), c);
    const double middle = fmax(fmin(a, b), fmin(fmax(a, b), c));
    census->broken += (1 - ROUNDING) * longest > shortest + middle;
    census->telling += shortest < longest / 2;
    census->lower_gap += (middle - shortest) / longest;
    census->upper_gap += (longest - middle) / longest;
}

static void count_triangles_at(const csr_matrix *matrix, int32_t node, triangle_census *census)
{
    const int64_t end = matrix->offsets[node + 1];
    const int64_t step = 1 + (end - matrix->offsets[node]) / NEIGHBOURS_EACH;
    for (int64_t e = matrix->offsets[node]; e < end; e += step)
        for (int64_t f = e + step; f < end; f += step) {
            const double across = weight_between(matrix, matrix->columns[e], matrix->columns[f]);
            if (across > 0 && matrix->columns[e] != node && matrix->columns[f] != node)
                count_triangle(census, matrix->weights[e], matrix->weights[f], across);
        }
}

/* Distances obey the triangle inequality, but so do any weights that are much alike. So there must
 * also be triangles that could have broken it. In a full matrix there is a second sign: two close
 * nodes and a third make one small and two large distances, but one large and two small strengths.
 */
static bool look_like_distances(const ndfa_graph *graph)
{
    const csr_matrix *matrix = &graph->matrix;
    triangle_census census = {0};
    for (int32_t node = 0; node < matrix->nodes && census.broken == 0;
         node += 1 + matrix->nodes / SAMPLED_NODES)
        count_triangles_at(matrix, node, &census);
    if (census.broken > 0)
        return false;
    /* Each triangle of a small graph is seen from all three corners. */
    return census.telling >= 3 * TELLING_TRIANGLES ||
           (is_complete(&graph->summary) && matrix->nodes > 3 &&
            census.lower_gap > 1.25 * census.upper_gap);
}

void ndfa_warn_of_misfit_weights(ndfa_context *context, const ndfa_graph *graph)
{
    if (!graph->matrix.weights || graph->summary.negative_edges > 0)
        return;
    /* A node's distance to itself is 0, and kernels such as exp(-d) fill a whole matrix. */
    if (graph->summary.loops == 0 && look_like_distances(graph))
        ndfa_warn(context, "the weights obey the triangle inequality, as distances do, but were "
                           "taken as strengths; pass --weight-transform distance if less is "
                           "nearer, or else --weight-transform none");
    else if (!(is_complete(&graph->summary) && graph->summary.nodes > 3) &&
             look_like_evalues(&graph->matrix))
        ndfa_warn(context, "the weights look like e-values or p-values, but were taken as "
                           "strengths; pass --weight-transform evalue if less is stronger, or "
                           "else --weight-transform none");
}
