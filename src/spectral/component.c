/* The leading eigenpairs of one connected component.
 *
 * A small component goes to LAPACK whole. Any other goes to ARPACK, whose result is then measured
 * and probed for missed eigenvalues. A large one is first tried in single precision, which halves
 * the memory traffic, and again in double precision if the measured residual says so.
 */
#include "spectral/problem.h"
#include "spectral/symmetric.h"

enum {
    DENSE_SIZE = 128,        /* up to here LAPACK is as fast as Lanczos */
    LARGE_ENTRIES = 1 << 17, /* from here a tight tolerance takes noticeable time */
    SMALLEST_BASIS = 20,
    FIRST_RESTARTS = 100,
    ATTEMPTS = 4, /* each with twice the basis and three times the restarts */
    FEWEST_PROBE_STEPS = 100,
};
static const double TIGHT_TOLERANCE = 1e-10;
static const double LOOSE_TOLERANCE = 1e-5; /* the least that single precision can meet */

void ndfa_problem_release(eigenproblem *problem)
{
    ndfa_tiles_release(&problem->tiles);
    free(TAKE(problem->values));
    free(TAKE(problem->vectors));
    problem->count = 0;
    problem->rest = 0;
}

static ndfa_status solve_dense(eigenproblem *problem, int32_t k)
{
    const graph_operator *op = &problem->op;
    const int64_t size = op->size;
    const int32_t count = MIN(k + 1, op->size);
    SCOPED double *matrix = NEW_ZEROED(problem->context, size * size, double);
    problem->values = NEW(problem->context, size, double);
    problem->vectors = NEW(problem->context, size * count, double);
    if (!matrix || !problem->values || !problem->vectors)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < size; row++)
        for (int64_t e = row_entries(op, row).begin; e < row_entries(op, row).end; e++)
            matrix[row * size + op->columns[e]] = op->scale * weight_at(op->weights, e);
    TRY(ndfa_symmetric_eigen(problem->context, matrix, NULL, op->size, count, problem->values,
                             problem->vectors));
    problem->count = count;
    problem->solver = "lapack";
    return NDFA_OK;
}

static int32_t first_basis(int32_t wanted)
{
    return MAX(2 * wanted + 1, SMALLEST_BASIS);
}

/* Adds `wanted` pairs. A stall is retried with a larger basis, unless the caller set a cap. */
static ndfa_status extend(eigenproblem *problem, int32_t wanted)
{
    const int32_t cap = problem->options.max_iterations;
    const int32_t room = problem->op.size - problem->count;
    lanczos_run run = {wanted, MIN(first_basis(wanted), room), cap ? cap : FIRST_RESTARTS, 0};
    for (int attempt = 1;; attempt++) {
        TRY(ndfa_arpack_extend(problem, &run));
        if (run.converged == wanted)
            return ndfa_refine(problem);
        if (cap || attempt == ATTEMPTS)
            return FAIL(problem->context, NDFA_NOT_CONVERGED,
                        "only %d of %d eigenpairs converged in %d iteration%s; raise "
                        "--max-iterations or --tolerance",
                        problem->count + run.converged, problem->count + wanted, run.restarts,
                        plural(run.restarts));
        run.basis = MIN(2 * run.basis, room);
        run.restarts *= 3;
    }
}

/* The magnitude that a missed eigenvalue would need in order to matter: to displace the kth, or to
 * tie with it if no tie is known yet. */
static double level_that_matters(const eigenproblem *problem, int32_t k)
{
    if (problem->count < k)
        return 10 * NULL_VALUE * fabs(problem->values[0]);
    const double last = fabs(problem->values[k - 1]);
    const double below = last * (1 - tie_margin(problem));
    const bool tied = problem->count > k && fabs(problem->values[k]) >= below;
    return tied ? last * (1 + tie_margin(problem)) : below;
}

static ndfa_status recover_missed(eigenproblem *problem, int32_t k)
{
    /* An unrestarted run sees at least as far as a restarted one of the same length did. */
    const int64_t max_steps = MAX(problem->products, FEWEST_PROBE_STEPS);
    /* Each round fills one of the k + 1 places, unless the probe was misled by rounding. */
    for (int32_t round = 0; round <= k; round++) {
        bool found;
        TRY(ndfa_probe(problem, level_that_matters(problem, k), max_steps, &found));
        if (!found)
            break;
        problem->rest = 0;
        TRY(extend(problem, 1));
        ndfa_keep_leading(problem, k + 1);
    }
    return NDFA_OK;
}

static ndfa_status solve_lanczos(eigenproblem *problem, int32_t k, bool single)
{
    problem->solver = "arpack";
    if (single) {
        TRY(ndfa_tiles_build(problem->context, &problem->op, &problem->tiles));
        TRY(extend(problem, k));
        const bool well_scaled =
            fabs(problem->values[problem->count - 1]) > LOOSE_TOLERANCE * fabs(problem->values[0]);
        if (problem->count < k || !well_scaled || !meets_tolerance(problem))
            ndfa_problem_release(problem);
    }
    if (problem->count == 0)
        TRY(extend(problem, k));
    TRY(recover_missed(problem, k));
    ndfa_tiles_release(&problem->tiles);
    return NDFA_OK;
}

ndfa_status ndfa_solve_component(eigenproblem *problem, int32_t k)
{
    const int32_t size = problem->op.size;
    const bool large = problem->op.entries >= LARGE_ENTRIES;
    const bool basis_fits = size >= 2 * (int64_t)k + 4;
    const bool dense =
        !basis_fits || (problem->options.solver == NDFA_SOLVER_AUTO && size <= DENSE_SIZE);
    problem->tolerance = problem->options.tolerance;
    if (problem->tolerance == 0)
        problem->tolerance = large && !dense ? LOOSE_TOLERANCE : TIGHT_TOLERANCE;
    if (dense)
        return solve_dense(problem, k);
    return solve_lanczos(problem, k, large && problem->tolerance >= LOOSE_TOLERANCE);
}
