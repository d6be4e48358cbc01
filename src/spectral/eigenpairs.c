/* The leading eigenpairs of a whole graph, component by component.
 *
 * The spectrum of a graph is the union of its components' spectra. Solving them apart finds every
 * copy of an eigenvalue that equal components share, and leaves exact zeros, not noise, in the rows
 * of the others. Components are taken by a falling bound on their eigenvalues, until none that is
 * left could reach the top k + 1.
 */
#include "spectral/problem.h"
#include "spectral/split.h"
#include "spectral/symmetric.h"

typedef struct {
    double value;
    int32_t problem;
} candidate;

typedef struct {
    int32_t k;
    candidate *leaders; /* the best k + 1 so far, in order */
    int32_t leader_count;
    eigenproblem *problems; /* those that ever had a leader */
    size_t problem_count;
    size_t problem_capacity;
    int64_t products;
    const char *solver;
} contest;

static void release_contest(contest *race)
{
    for (size_t i = 0; i < race->problem_count; i++)
        ndfa_problem_release(race->problems + i);
    free(race->problems);
    free(race->leaders);
}

/* Enters the last problem's values, keeping their own order, and returns whether any got in. */
static bool enter_values(contest *race)
{
    const int32_t index = (int32_t)race->problem_count - 1;
    const eigenproblem *problem = race->problems + index;
    int32_t entered = 0;
    for (int32_t place = 0; place <= race->k && entered < problem->count; place++) {
        const double value = problem->values[entered] / problem->op.scale;
        if (place < race->leader_count && !outranks(value, race->leaders[place].value))
            continue;
        race->leader_count = MIN(race->leader_count + 1, race->k + 1);
        memmove(race->leaders + place + 1, race->leaders + place,
                (size_t)(race->leader_count - place - 1) * sizeof *race->leaders);
        race->leaders[place] = (candidate){value, index};
        entered++;
    }
    return entered > 0;
}

static ndfa_status solve_blocks(ndfa_context *context, const split_matrix *split,
                                const ndfa_eigen_options *options, contest *race)
{
    for (int32_t i = 0; i < split->count && split->blocks[i].entries > 0; i++) {
        if (race->leader_count > race->k &&
            !outranks(split->blocks[i].bound, race->leaders[race->k].value))
            break;
        TRY(ndfa_progress(context, SOLVING, OPEN_ENDED));
        TRY(RESERVE(context, race->problems, race->problem_capacity, race->problem_count,
                    race->problem_count + 1));
        eigenproblem *problem = race->problems + race->problem_count++;
        *problem = (eigenproblem){context, *options, ndfa_block_operator(split, i), .count = 0};
        TRY(ndfa_solve_component(problem, race->k));
        race->products += problem->products;
        if (problem->products > 0)
            race->solver = problem->solver;
        if (!enter_values(race))
            ndfa_problem_release(race->problems + --race->problem_count);
    }
    return NDFA_OK;
}

/* The number of leaders, at most k, before the first null one. */
static int32_t usable_leaders(const contest *race)
{
    int32_t count = MIN(race->leader_count, race->k);
    while (count > 0 &&
           fabs(race->leaders[count - 1].value) <= NULL_VALUE * fabs(race->leaders[0].value))
        count--;
    return count;
}

static void warn_of_ambiguity(ndfa_context *context, const contest *race)
{
    const int32_t k = race->k;
    const int32_t rank = usable_leaders(race);
    if (rank < k) {
        ndfa_warn(context,
                  "the matrix has rank %d, below k = %d, so only %d eigenvector%s can be used; "
                  "lower -k",
                  rank, k, rank, plural(rank));
        return;
    }
    const candidate last = race->leaders[k - 1];
    const double margin = tie_margin(race->problems + last.problem);
    if (k > 1 && race->leader_count > k &&
        fabs(race->leaders[k].value) >= fabs(last.value) * (1 - margin))
        ndfa_warn(context,
                  "eigenvalues %d and %d tie in magnitude (%.6g and %.6g), so the choice between "
                  "their eigenvectors is arbitrary; try another -k",
                  k, k + 1, last.value, race->leaders[k].value);
}

/* Copies a problem's vectors to their places in the result, with each one's sign made definite. */
static ndfa_status place_vectors(const eigenproblem *problem, const int32_t *places, int32_t k,
                                 double *vectors)
{
    const int64_t size = problem->op.size;
    const int32_t count = problem->count;
    SCOPED double *extremes = NEW_ZEROED(problem->context, count, double);
    if (!extremes)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < size; row++)
        for (int32_t c = 0; c < count; c++)
            if (fabs(problem->vectors[row * count + c]) > fabs(extremes[c]))
                extremes[c] = problem->vectors[row * count + c];
    const int threads = team_for(problem->context, size * count);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < size; row++) {
        const double *from = problem->vectors + row * count;
        double *to = vectors + (int64_t)problem->op.members[row] * k;
        bool visible = false;
        for (int32_t c = 0; c < count; c++)
            visible |= fabs(from[c]) >= SHORTEST_ROW;
        for (int32_t c = 0; visible && c < count; c++)
            to[places[c]] = from[c] * copysign(1, extremes[c]);
    }
    return NDFA_OK;
}

/* Polishes the vectors that won a place, and writes them into the result. */
static ndfa_status gather(ndfa_context *context, const contest *race, ndfa_eigenpairs *pairs,
                          double *values, double *vectors)
{
    SCOPED int32_t *places = NEW(context, race->k, int32_t);
    if (!places)
        return NDFA_OUT_OF_MEMORY;
    const int32_t rank = usable_leaders(race);
    for (int32_t index = 0; index < (int32_t)race->problem_count; index++) {
        eigenproblem *problem = race->problems + index;
        int32_t count = 0;
        for (int32_t place = 0; place < rank; place++)
            if (race->leaders[place].problem == index)
                places[count++] = place;
        if (count == 0)
            continue;
        problem->products = 0;
        ndfa_keep_leading(problem, count);
        TRY(ndfa_polish(problem));
        TRY(place_vectors(problem, places, race->k, vectors));
        for (int32_t c = 0; c < problem->count; c++)
            values[places[c]] = problem->values[c] / problem->op.scale;
        pairs->products += problem->products;
        pairs->max_residual = fmax(pairs->max_residual, problem->residual);
    }
    return NDFA_OK;
}

static ndfa_status import_options(ndfa_context *context, const ndfa_eigen_options *given,
                                  ndfa_eigen_options *options)
{
    TRY(ndfa_import_struct(context, given, options, sizeof *options));
    if (options->solver < NDFA_SOLVER_AUTO || options->solver > NDFA_SOLVER_ARPACK)
        return FAIL(context, NDFA_INVALID_ARGUMENT, "%d is no solver", (int)options->solver);
    if (options->max_iterations < 0)
        return FAIL(context, NDFA_INVALID_ARGUMENT, "--max-iterations must not be negative");
    if (options->tolerance != 0 && !(options->tolerance >= 1e-14 && options->tolerance <= 1e-2))
        return FAIL(context, NDFA_INVALID_ARGUMENT, "--tolerance must lie between 1e-14 and 0.01");
    return NDFA_OK;
}

ndfa_status ndfa_eigenpairs_compute(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                                    const ndfa_eigen_options *given, ndfa_eigenpairs **result)
{
    REQUIRE(context, graph && result);
    const int32_t nodes = graph->summary.nodes;
    if (k < 1 || k > nodes)
        return FAIL(context, NDFA_INVALID_ARGUMENT,
                    "k is %d, but the graph has %d node%s; -k must lie between 1 and %d", k, nodes,
                    plural(nodes), nodes);
    ndfa_eigen_options options;
    TRY(import_options(context, given, &options));

    SCOPED_BY(ndfa_split_release) split_matrix split = {0};
    SCOPED_BY(release_contest) contest race = {.k = k, .solver = "lapack"};
    race.leaders = NEW(context, k + 1, candidate);
    if (!race.leaders)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_split(context, graph, &split));
    TRY(solve_blocks(context, &split, &options, &race));

    SCOPED ndfa_eigenpairs *pairs = NEW(context, 1, ndfa_eigenpairs);
    SCOPED double *values = NEW_ZEROED(context, k, double);
    SCOPED double *vectors = NEW_ZEROED(context, (int64_t)nodes * k, double);
    if (!pairs || !values || !vectors)
        return NDFA_OUT_OF_MEMORY;
    *pairs = (ndfa_eigenpairs){nodes, k, .products = race.products, .solver = race.solver};
    TRY(gather(context, &race, pairs, values, vectors));
    warn_of_ambiguity(context, &race);
    pairs->values = TAKE(values);
    pairs->vectors = TAKE(vectors);
    *result = TAKE(pairs);
    return NDFA_OK;
}

void ndfa_eigenpairs_free(ndfa_eigenpairs *pairs)
{
    if (!pairs)
        return;
    free((void *)pairs->values);
    free((void *)pairs->vectors);
    free(pairs);
}
