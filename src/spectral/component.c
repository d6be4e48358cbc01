/* The leading eigenpairs of one connected component.
 *
 * A small component goes to LAPACK whole. A large one is first tried in single precision, which
 * halves the memory traffic, by the block method or by Lanczos. Whatever is left, and whatever
 * single precision could not resolve, goes to Lanczos in double precision. Lanczos is probed for
 * eigenvalues that it missed, and every result is measured on the matrix itself.
 */
#include "spectral/problem.h"
#include "spectral/symmetric.h"

enum {
    DENSE_SIZE = 128,        /* up to here LAPACK is as fast as Lanczos */
    LARGE_ENTRIES = 1 << 17, /* from here a tight tolerance takes noticeable time */
    LARGE_CELLS = 1 << 18,   /* likewise, for the vectors */
    BLOCK_SIZE = 1 << 11,    /* from this many nodes, or this many pairs, a block beats Lanczos */
    BLOCK_COUNT = 2 * PANEL,
    CHAIN_SIZE = 1 << 9,
    SMALLEST_BASIS = 20,
    FIRST_RESTARTS = 100,
    ATTEMPTS = 4, /* each with twice the basis and three times the restarts */
    FEWEST_PROBE_STEPS = 100,
    SEARCH_STEPS = 30,
};
static const double TIGHT_TOLERANCE = 1e-10;
static const double LOOSE_TOLERANCE = 5e-5;
static const double SINGLE_TOLERANCE = 1e-5; /* the least that single precision can meet */

void ndfa_problem_release(eigenproblem *problem)
{
    ndfa_tiles_release(&problem->tiles);
    free(TAKE(problem->values));
    free(TAKE(problem->vectors));
    problem->count = 0;
    problem->rest = 0;
}

/* Every process solves the whole, and keeps its own rows. */
static ndfa_status solve_dense(eigenproblem *problem, int32_t k)
{
    const graph_operator *op = &problem->op;
    const int64_t size = op->all_rows;
    const int32_t count = (int32_t)MIN((op->sides ? 2 : 1) * (k + (int64_t)1), size);
    SCOPED double *matrix = NEW_ZEROED(problem->context, size * size, double);
    SCOPED double *identity = NEW_ZEROED(problem->context, op->solver ? size * size : 0, double);
    problem->values = NEW(problem->context, size, double);
    problem->vectors = NEW(problem->context, size * count, double);
    if (!matrix || !identity || !problem->values || !problem->vectors)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < op->size; row++) {
        if (op->solver)
            identity[row * size + op->first_row + row] = 1;
        else
            for (int64_t e = row_entries(op, row).begin; e < row_entries(op, row).end; e++)
                matrix[row * size + op->columns[e]] = op->scale * weight_at(op->weights, e);
    }
    if (op->solver)
        ndfa_operator_apply(problem->context, op, identity, matrix + op->first_row * size,
                            op->all_rows);
    sum_across(problem->context, matrix, size * size);
    TRY(ndfa_symmetric_eigen(problem->context, matrix, NULL, op->all_rows, count, problem->values,
                             problem->vectors));
    memmove(problem->vectors, problem->vectors + (int64_t)op->first_row * count,
            (size_t)op->size * (size_t)count * sizeof(double));
    problem->count = count;
    problem->solver = "lapack";
    if (op->sides)
        ndfa_drop_mirrors(problem);
    return NDFA_OK;
}

ndfa_status ndfa_fail_to_converge(const eigenproblem *problem, int32_t done, int32_t wanted,
                                  int32_t iterations)
{
    return FAIL(problem->context, NDFA_NOT_CONVERGED,
                "only %d of %d eigenpairs converged in %d iteration%s; raise --max-iterations or "
                "--tolerance",
                done, wanted, iterations, plural(iterations));
}

int32_t ndfa_first_basis(int32_t wanted)
{
    return MAX(2 * wanted + 1, SMALLEST_BASIS);
}

/* Adds `wanted` pairs. A stall is retried with a larger basis, unless the caller set a cap. */
static ndfa_status extend(eigenproblem *problem, int32_t wanted)
{
    const int32_t cap = problem->options.max_iterations;
    const int32_t room = problem->op.all_rows - problem->count;
    const struct team_solver *team = problem->op.solver;
    lanczos_run run = {wanted, MIN(ndfa_first_basis(wanted), room), cap ? cap : FIRST_RESTARTS, 0};
    problem->rest = 0;
    for (int attempt = 1;; attempt++) {
        TRY(team ? team->extend(problem, &run) : ndfa_arpack_extend(problem, &run));
        if (run.converged == wanted)
            return ndfa_refine(problem);
        if (cap || attempt == ATTEMPTS)
            return ndfa_fail_to_converge(problem, problem->count + run.converged,
                                         problem->count + wanted, run.restarts);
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
        TRY(extend(problem, 1));
        ndfa_keep_leading(problem, k + 1);
    }
    return NDFA_OK;
}

/* Extends by ever more pairs while the probe sees any above the noise. Pairs in the noise converge
 * slowly, so the steps stay modest. */
static ndfa_status search_above_noise(eigenproblem *problem, const eigen_request *request,
                                      int32_t *wanted)
{
    const double scale = problem->op.scale;
    for (int32_t round = 0, step = 1; round < request->most; round++, step += (step + 1) / 2) {
        *wanted = MAX(ndfa_count_wanted(request, problem->values, problem->count, scale),
                      request->required);
        if (*wanted > problem->count)
            break;
        const double level = ndfa_level_to_pass(request, problem->values, *wanted, scale);
        if (level == HUGE_VAL)
            break;
        ndfa_keep_leading(problem, *wanted);
        bool found;
        TRY(ndfa_probe(problem, level, SEARCH_STEPS, &found));
        if (!found)
            break;
        TRY(extend(problem, MIN(step, request->most - *wanted)));
        if (ndfa_count_wanted(request, problem->values, problem->count, scale) == *wanted)
            break;
    }
    return NDFA_OK;
}

static bool is_resolved(const eigenproblem *problem, int32_t required)
{
    return problem->count >= required &&
           fabs(problem->values[required - 1]) > SINGLE_TOLERANCE * fabs(problem->values[0]);
}

/* Forgets a result in single precision if that was not enough. */
static void check_single_precision(eigenproblem *problem, int32_t required)
{
    if (!is_resolved(problem, required) || !meets_tolerance(problem))
        ndfa_problem_release(problem);
}

static ndfa_status solve_lanczos(eigenproblem *problem, const eigen_request *request, bool single)
{
    problem->solver = problem->op.solver ? problem->op.solver->name : "arpack";
    if (single) {
        TRY(ndfa_tiles_build(problem->context, &problem->op, 1, &problem->tiles));
        TRY(extend(problem, request->required));
        check_single_precision(problem, request->required);
    }
    if (problem->count == 0)
        TRY(extend(problem, request->required));
    int32_t wanted = request->required;
    TRY(search_above_noise(problem, request, &wanted));
    if (wanted >= request->most - request->reserved || wanted == request->required)
        TRY(recover_missed(problem, wanted));
    ndfa_tiles_release(&problem->tiles);
    return NDFA_OK;
}

static ndfa_status solve_block(eigenproblem *problem, const eigen_request *request)
{
    problem->solver = "block";
    TRY(ndfa_block_solve(problem, request));
    /* Where the rank is low, the block's last vectors are nothing but rounding error. */
    if (problem->count > 0 && is_resolved(problem, request->required)) {
        if (problem->op.sides)
            TRY(ndfa_complete_sides(problem));
        TRY(ndfa_refine(problem));
    }
    check_single_precision(problem, request->required);
    return problem->count > 0 ? NDFA_OK : solve_lanczos(problem, request, false);
}

solver_plan ndfa_plan_solver(const graph_operator *op, const ndfa_eigen_options *options,
                             const eigen_request *request)
{
    const ndfa_solver asked = options->solver;
    const int64_t size = op->all_rows;
    const bool large = op->entries >= LARGE_ENTRIES || size * request->most >= LARGE_CELLS;
    const bool block_fits =
        size >= 2 * (int64_t)ndfa_block_width_limit(request->most) && !op->solver;
    const bool block = block_fits && (asked == NDFA_SOLVER_BLOCK ||
                                      (asked == NDFA_SOLVER_AUTO && large &&
                                       (size >= BLOCK_SIZE || request->most >= BLOCK_COUNT)));
    solver_plan plan = {BY_LANCZOS, options->tolerance, false};
    if (size < 2 * (int64_t)request->most + 4 ||
        (asked != NDFA_SOLVER_ARPACK && !block && size <= DENSE_SIZE))
        plan.way = BY_LAPACK;
    if (plan.tolerance == 0 && plan.way != BY_LAPACK && (large || block))
        plan.tolerance =
            large && request->large_tolerance > 0 ? request->large_tolerance : LOOSE_TOLERANCE;
    else if (plan.tolerance == 0) /* a long chain would take seconds to meet the tight one */
        plan.tolerance = request->large_tolerance > 0 && size >= CHAIN_SIZE && plan.way != BY_LAPACK
                             ? LOOSE_TOLERANCE
                             : TIGHT_TOLERANCE;
    plan.single = plan.tolerance >= SINGLE_TOLERANCE && (large || block) && !op->solver;
    if (block && plan.single)
        plan.way = BY_BLOCK;
    return plan;
}

ndfa_status ndfa_solve_component(eigenproblem *problem, const eigen_request *request)
{
    const solver_plan plan = ndfa_plan_solver(&problem->op, &problem->options, request);
    problem->tolerance = plan.tolerance;
    if (plan.way == BY_LAPACK)
        return solve_dense(problem, request->most);
    return plan.way == BY_BLOCK ? solve_block(problem, request)
                                : solve_lanczos(problem, request, plan.single);
}
