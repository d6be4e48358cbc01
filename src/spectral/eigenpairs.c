/* The leading eigenpairs of a whole graph, component by component.
 *
 * The spectrum of a graph is the union of its components' spectra. Solving them apart finds every
 * copy of an eigenvalue that equal components share, and leaves exact zeros, not noise, in a
 * vector's rows outside its own component. Components are solved in falling order of a bound on
 * their eigenvalues, until no remaining one could supply a wanted value or the first value after
 * the wanted ones. */
#include "core/resources.h"
#include "spectral/problem.h"
#include "spectral/split.h"
#include "spectral/symmetric.h"

/* The leading eigenvalues of the components that have been solved so far. */
typedef struct {
    const eigen_request *request;
    /* Up to request->most + 1 values, in order and not scaled, and the index of each one's
     * problem. */
    double *values;
    int32_t *owners;
    int32_t count;
    eigenproblem *problems; /* every problem that has had a value in the ranking */
    size_t problem_count;
    size_t problem_capacity;
    int32_t largest_solved; /* the size of the component whose solver is reported */
    ndfa_eigenpairs result;
} value_ranking;

static void release_ranking(value_ranking *ranking)
{
    for (size_t i = 0; i < ranking->problem_count; i++)
        ndfa_problem_release(ranking->problems + i);
    ndfa_free(ranking->problems);
    ndfa_free(ranking->values);
    ndfa_free(ranking->owners);
    ndfa_free(ranking->result.values);
    ndfa_free(ranking->result.vectors);
}

/* Merges the last problem's values into the ranking, keeping their own order. Returns whether any
 * of them got a place. */
static bool enter_values(value_ranking *ranking)
{
    const int32_t index = (int32_t)ranking->problem_count - 1;
    const eigenproblem *problem = ranking->problems + index;
    int32_t entered = 0;
    for (int32_t place = 0; place <= ranking->request->most && entered < problem->count; place++) {
        const double value = problem->values[entered] / problem->op.scale;
        if (place < ranking->count && !outranks(value, ranking->values[place]))
            continue;
        ranking->count = MIN(ranking->count + 1, ranking->request->most + 1);
        const size_t later = (size_t)(ranking->count - place - 1);
        memmove(ranking->values + place + 1, ranking->values + place,
                later * sizeof *ranking->values);
        memmove(ranking->owners + place + 1, ranking->owners + place,
                later * sizeof *ranking->owners);
        ranking->values[place] = value;
        ranking->owners[place] = index;
        entered++;
    }
    return entered > 0;
}

static int32_t count_wanted(const value_ranking *ranking)
{
    return ndfa_count_wanted(ranking->request, ranking->values, ranking->count, 1);
}

static ndfa_status solve_components(ndfa_context *context, const split_matrix *split,
                                    const ndfa_eigen_options *options, value_ranking *ranking)
{
    for (int32_t i = 0; i < split->count && split->components[i].bound > 0; i++) {
        const int32_t wanted = count_wanted(ranking);
        if (ranking->count > wanted &&
            !outranks(split->components[i].bound, ranking->values[wanted]))
            break;
        TRY(ndfa_progress(context, SOLVING, OPEN_ENDED));
        TRY(RESERVE(context, ranking->problems, ranking->problem_capacity, ranking->problem_count,
                    ranking->problem_count + 1));
        eigenproblem *problem = ranking->problems + ranking->problem_count++;
        *problem = (eigenproblem){context, *options, ndfa_component_operator(split, i),
                                  .is_impatient = ranking->request->is_impatient};
        TRY(ndfa_solve_component(problem, ranking->request));
        ranking->result.products += problem->products;
        if (problem->op.all_rows > ranking->largest_solved) {
            ranking->largest_solved = problem->op.all_rows;
            ranking->result.solver = problem->solver;
        }
        if (!enter_values(ranking))
            ndfa_problem_release(ranking->problems + --ranking->problem_count);
    }
    return NDFA_OK;
}

/* The number of wanted values that are not null. */
static int32_t count_usable(const value_ranking *ranking)
{
    int32_t count = count_wanted(ranking);
    while (count > 0 && fabs(ranking->values[count - 1]) <= NULL_VALUE * fabs(ranking->values[0]))
        count--;
    return count;
}

/* Warns if the matrix's rank is below k, or if values k and k + 1 tie. Only requests for EXACT_ROWS
 * are checked: they fix the number of vectors, so the last place matters. */
static void warn_of_ambiguity(ndfa_context *context, const value_ranking *ranking)
{
    const int32_t k = ranking->request->required;
    const int32_t rank = count_usable(ranking);
    if (ranking->request->rows != EXACT_ROWS)
        return;
    if (rank < k) {
        ndfa_warn(
            context, CODE_K_TOO_LARGE,
            "the matrix has rank %d, below k = %d, so only %d eigenvector%s can be used; lower -k",
            rank, k, rank, plural(rank));
        return;
    }
    const eigenproblem *owner = ranking->problems + ranking->owners[k - 1];
    const double scale = owner->op.scale;
    if (k > 1 && ranking->count > k &&
        ties_with(owner, scale * ranking->values[k - 1], scale * ranking->values[k]))
        ndfa_warn(context, CODE_UNSTABLE,
                  "eigenvalues %d and %d tie in magnitude (%.6g and %.6g), so the choice between "
                  "their eigenvectors is arbitrary; try another -k",
                  k, k + 1, ranking->values[k - 1], ranking->values[k]);
}

/* Sets signs[c] to the sign that makes the largest entry of vector c positive. */
static ndfa_status choose_signs(const eigenproblem *problem, double *signs)
{
    const int64_t count = problem->count;
    const int parts = threads_for(problem->context, problem->op.size * count);
    const int64_t stride = 2 * count + 8; /* a cache line between threads */
    SCOPED double *extremes = NEW_ZEROED(problem->context, parts * stride, double);
    if (!extremes)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        const range rows = part_of(problem->op.size, part, parts);
        double *restrict own = extremes + part * stride;
        for (int64_t row = rows.begin; row < rows.end; row++)
            for (int64_t c = 0; c < count; c++) {
                own[c] = MAX(own[c], problem->vectors[row * count + c]);
                own[count + c] = MAX(own[count + c], -problem->vectors[row * count + c]);
            }
    }
    ndfa_max_parts(problem->context, extremes, parts, stride, 2 * count);
    for (int64_t c = 0; c < count; c++)
        signs[c] = extremes[c] >= extremes[count + c] ? 1 : -1;
    return NDFA_OK;
}

/* Copies a problem's vector c to column places[c] of `vectors`, which has k columns and may be the
 * problem's own array. */
static ndfa_status place_vectors(const eigenproblem *problem, const int32_t *places, int32_t k,
                                 double *vectors)
{
    const int32_t count = problem->count;
    SCOPED double *signs = NEW(problem->context, count, double);
    if (!signs)
        return NDFA_OUT_OF_MEMORY;
    TRY(choose_signs(problem, signs));
    const int threads = threads_for(problem->context, (int64_t)problem->op.size * count);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < problem->op.size; row++) {
        const double *from = problem->vectors + row * count;
        double *to = vectors + (int64_t)node_at(problem, row) * k;
        bool visible = false;
        for (int32_t c = 0; !visible && c < count; c++)
            visible = fabs(from[c]) >= SHORTEST_ROW;
        for (int32_t c = 0; c < count; c++)
            to[places[c]] = visible ? from[c] * signs[c] : 0;
    }
    return NDFA_OK;
}

/* Polishes those of a problem's vectors that are wanted, and writes them into the result. `places`
 * is scratch space. */
static ndfa_status gather_from(ndfa_context *context, value_ranking *ranking, int32_t index,
                               int32_t *places)
{
    eigenproblem *problem = ranking->problems + index;
    ndfa_eigenpairs *pairs = &ranking->result;
    const int32_t usable = count_usable(ranking);
    int32_t count = 0;
    for (int32_t place = 0; place < usable; place++)
        if (ranking->owners[place] == index)
            places[count++] = place;
    ndfa_keep_leading(problem, count);
    pairs->next_magnitude = fmax(pairs->next_magnitude, problem->rest / problem->op.scale);
    if (count == 0)
        return NDFA_OK;
    problem->products = 0;
    if (ranking->request->rows != ANY_ROWS)
        TRY(ndfa_polish(problem, ranking->request->rows == ROUGH_ROWS));
    const bool in_place =
        problem->op.size == pairs->nodes && problem->count == pairs->k && !problem->thin.nodes;
    if (!pairs->vectors && !in_place)
        pairs->vectors = NEW_ZEROED(context, (int64_t)pairs->nodes * pairs->k, double);
    if (!pairs->vectors && !in_place)
        return NDFA_OUT_OF_MEMORY;
    TRY(place_vectors(problem, places, pairs->k,
                      in_place ? problem->vectors : (double *)pairs->vectors));
    if (in_place)
        pairs->vectors = TAKE(problem->vectors);
    for (int32_t c = 0; c < problem->count; c++)
        ((double *)pairs->values)[places[c]] = problem->values[c] / problem->op.scale;
    pairs->products += problem->products;
    pairs->max_residual = fmax(pairs->max_residual, problem->residual);
    return NDFA_OK;
}

static ndfa_status gather(ndfa_context *context, value_ranking *ranking)
{
    ndfa_eigenpairs *pairs = &ranking->result;
    pairs->k = MAX(count_usable(ranking), ranking->request->required);
    pairs->values = NEW_ZEROED(context, pairs->k, double);
    SCOPED int32_t *places = NEW(context, pairs->k, int32_t);
    if (!pairs->values || !places)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t index = 0; index < (int32_t)ranking->problem_count; index++)
        TRY(gather_from(context, ranking, index, places));
    if (!pairs->vectors)
        pairs->vectors = NEW_ZEROED(context, (int64_t)pairs->nodes * pairs->k, double);
    return pairs->vectors ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

ndfa_status ndfa_import_eigen_options(ndfa_context *context, const ndfa_eigen_options *given,
                                      ndfa_eigen_options *options)
{
    /* Rounding in double precision defeats a tighter tolerance, and a looser one would leave the
     * vectors fewer than two digits. The message below repeats both limits. */
    static const double TIGHTEST_TOLERANCE = 1e-14;
    static const double LOOSEST_TOLERANCE = 1e-2;
    TRY(ndfa_import_struct(context, given, options, sizeof *options));
    if (options->solver < NDFA_SOLVER_AUTO || options->solver > NDFA_SOLVER_CHOLMOD)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL, "%d is no solver",
                    (int)options->solver);
    if (options->solver == NDFA_SOLVER_CHOLMOD && !ndfa_can_factor())
        return FAIL(
            context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
            "this build of ndfa has no CHOLMOD; build it from source, or use --solver=auto");
    if (options->max_iterations < 0)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--max-iterations must not be negative");
    if (options->tolerance != 0 &&
        !(options->tolerance >= TIGHTEST_TOLERANCE && options->tolerance <= LOOSEST_TOLERANCE))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--tolerance must lie between 1e-14 and 0.01");
    return NDFA_OK;
}

ndfa_status ndfa_solve(ndfa_context *context, const ndfa_graph *graph, const eigen_request *request,
                       const ndfa_eigen_options *given, ndfa_eigenpairs **result)
{
    ndfa_eigen_options options;
    TRY(ndfa_import_eigen_options(context, given, &options));
    SCOPED_BY(ndfa_split_release) split_matrix split = {0};
    SCOPED_BY(release_ranking)
    value_ranking ranking = {request, .result = {graph->matrix.nodes, .solver = "lapack"}};
    SCOPED ndfa_eigenpairs *pairs = NEW(context, 1, ndfa_eigenpairs);
    ranking.values = NEW(context, request->most + 1, double);
    ranking.owners = NEW(context, request->most + 1, int32_t);
    if (!pairs || !ranking.values || !ranking.owners)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_split(context, graph, &split));
    split.whole.sides = graph->sides;
    TRY(solve_components(context, &split, &options, &ranking));
    TRY(gather(context, &ranking));
    warn_of_ambiguity(context, &ranking);
    *pairs = ranking.result;
    ranking.result = (ndfa_eigenpairs){0};
    *result = TAKE(pairs);
    return NDFA_OK;
}

ndfa_status ndfa_eigenpairs_compute(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                                    const ndfa_eigen_options *options, ndfa_eigenpairs **pairs)
{
    REQUIRE(context, graph && pairs);
    TRY(ndfa_check_k(context, graph, k, "-k"));
    return ndfa_solve(context, graph, &(eigen_request){k, k, .rows = EXACT_ROWS}, options, pairs);
}
