/* Guesses from their values whether weights are distances or e-values, for which less is stronger.
 * The tests are heuristics of the project's own. They look at a bounded sample, so their cost does
 * not grow with the graph. */
#include "io/table/misfits.h"

#include "core/parallel.h"

#include <math.h>

/* Limits on the sample. A larger one would give surer guesses, but take longer. */
enum { SAMPLED_WEIGHTS = 4096, SAMPLED_NODES = 256, NEIGHBOURS_EACH = 8 };

/* The telling triangles (see triangle_census) that must be seen. Unrelated weights would break the
 * triangle inequality in half of them, so this many are unlikely to obey it by chance. */
enum { TELLING_TRIANGLES = 20 };

/* A printed distance may be off by this share of itself. */
static const double ROUNDING = 0.02;

/* The weight of an edge, or of one of a pair's arcs. The sum of two distances is no distance. */
static double pair_weight(const csr_matrix *matrix, int64_t entry)
{
    return matrix->outgoing && matrix->outgoing[entry] != 0 ? matrix->outgoing[entry]
                                                            : matrix->weights[entry];
}

static bool is_complete(const ndfa_graph_summary *graph)
{
    return graph->edges == (int64_t)graph->nodes * (graph->nodes - 1) / 2;
}

/* Search programs report hits up to an e-value of 10, and those values spread over dozens of powers
 * of ten. Statistical tests report p-values up to 0.05, which fill that range and pile up near 0.
 * The thresholds below describe the two shapes: looser ones would warn about more true strengths,
 * and tighter ones would miss more e-values and p-values. */
static bool look_like_evalues(const csr_matrix *matrix)
{
    static const double EVALUE_CUTOFF = 10;
    static const double PVALUE_CUTOFF = 0.05;
    static const double NEAR_PVALUE_CUTOFF = 0.045; /* the largest p-value must pass this */
    /* These are fractions of the largest weight. */
    static const double LEAST_EVALUE = 1e-15; /* some e-value must be below this */
    static const double LEAST_PVALUE = 1e-3;  /* some p-value must be below this */
    static const double MINUTE = 1e-5;        /* a weight below this is minute */
    enum {
        SMALL_DIVISOR = 10, /* a weight is small below a tenth of the largest */
        LARGE_DIVISOR = 2,  /* a weight is large above half of the largest */
        LOW_ONE_IN = 4,     /* a quarter of e-values must be minute, or of p-values small */
        LARGE_ONE_IN = 20,  /* a twentieth of p-values must be large */
    };
    const int64_t step = 1 + entry_count(matrix) / SAMPLED_WEIGHTS;
    double least = HUGE_VAL;
    double largest = 0;
    const double count = (double)divide_up(entry_count(matrix), step);
    for (int64_t e = 0; e < entry_count(matrix); e += step) {
        least = fmin(least, pair_weight(matrix, e));
        largest = fmax(largest, pair_weight(matrix, e));
    }
    if (least < 0)
        return false;
    double minute = 0;
    double small = 0;
    double large = 0;
    for (int64_t e = 0; e < entry_count(matrix); e += step) {
        minute += pair_weight(matrix, e) < MINUTE * largest;
        small += pair_weight(matrix, e) < largest / SMALL_DIVISOR;
        large += pair_weight(matrix, e) > largest / LARGE_DIVISOR;
    }
    return (largest <= EVALUE_CUTOFF && least < LEAST_EVALUE * largest &&
            minute >= count / LOW_ONE_IN) ||
           (largest > NEAR_PVALUE_CUTOFF && largest <= PVALUE_CUTOFF &&
            least < LEAST_PVALUE * largest && small >= count / LOW_ONE_IN &&
            large >= count / LARGE_ONE_IN);
}

/* The weight of the edge between two nodes, or 0 if there is none. */
static double weight_between(const csr_matrix *matrix, int32_t node, int32_t other)
{
    int64_t low = matrix->offsets[node];
    int64_t high = matrix->offsets[node + 1];
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (matrix->columns[middle] == other)
            return pair_weight(matrix, middle);
        if (matrix->columns[middle] < other)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

/* Counts and sums over the sampled triangles, whose weights are taken as the lengths of sides. */
typedef struct {
    int64_t broken;   /* the longest side exceeds the other two together */
    int64_t telling;  /* the shortest side is under half of the longest */
    double lower_gap; /* from the shortest side to the middle one, as a share of the longest */
    double upper_gap; /* from the middle side to the longest, likewise */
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
                count_triangle(census, pair_weight(matrix, e), pair_weight(matrix, f), across);
        }
}

/* Distances obey the triangle inequality, but so do any weights that are much alike. The sample
 * must therefore also hold telling triangles, whose sides differ enough to have broken it. A
 * complete graph offers a second sign: two close nodes and a far one give one small and two large
 * distances, but one large and two small strengths. */
static bool look_like_distances(const ndfa_graph *graph)
{
    /* Sides without any pattern give about equal gaps, so the lower must lead by this factor. */
    static const double GAP_RATIO = 1.25;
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
            census.lower_gap > GAP_RATIO * census.upper_gap);
}

void ndfa_warn_of_misfit_weights(ndfa_context *context, const ndfa_graph *graph)
{
    if (!graph->matrix.weights || graph->summary.negative_edges > 0)
        return;
    /* A loop rules out distances, since a node's distance to itself is 0. A complete graph is not
     * tested for e-values, since a kernel such as exp(-d) fills a whole matrix with values like
     * them. */
    if (graph->summary.loops == 0 && look_like_distances(graph))
        ndfa_warn(context, CODE_DOUBTFUL_WEIGHTS,
                  "the weights obey the triangle inequality, as distances do, but were taken as "
                  "strengths; pass --weight-transform=distance if less is nearer, or else "
                  "--weight-transform=none");
    else if (!(is_complete(&graph->summary) && graph->summary.nodes > 3) &&
             look_like_evalues(&graph->matrix))
        ndfa_warn(context, CODE_DOUBTFUL_WEIGHTS,
                  "the weights look like e-values or p-values, but were taken as strengths; pass "
                  "--weight-transform=evalue if less is stronger, or else --weight-transform=none");
}
