/* What all the solvers share: freeing a problem's pairs, checking a result in single precision, and
 * reporting progress or failure. */
#include "spectral/problem.h"

#include "core/budget.h"
#include "core/resources.h"
#include "core/system.h"

#include <stdio.h>

void ndfa_forget_pairs(eigenproblem *problem)
{
    ndfa_tiles_release(&problem->tiles);
    ndfa_free(TAKE(problem->values));
    ndfa_free(TAKE(problem->vectors));
    problem->count = 0;
    problem->rest = 0;
}

void ndfa_problem_release(eigenproblem *problem)
{
    ndfa_forget_pairs(problem);
    ndfa_inverse_release(&problem->inverse);
    ndfa_thin_release(&problem->thin);
}

bool ndfa_is_resolved(const eigenproblem *problem, int32_t required)
{
    return problem->count >= required &&
           fabs(problem->values[required - 1]) > SINGLE_TOLERANCE * fabs(problem->values[0]);
}

void ndfa_check_single_precision(eigenproblem *problem, int32_t required)
{
    if (!ndfa_is_resolved(problem, required) || !meets_tolerance(problem))
        ndfa_forget_pairs(problem);
}

ndfa_status ndfa_fail_to_converge(const eigenproblem *problem, int32_t done, int32_t wanted,
                                  int32_t iterations)
{
    return FAIL(problem->context, NDFA_NOT_CONVERGED, CODE_NOT_CONVERGED,
                "only %d of %d eigenpairs converged in %d iteration%s; raise --max-iterations or "
                "--tolerance",
                done, wanted, iterations, plural(iterations));
}

ndfa_status ndfa_products_left(const eigenproblem *problem, int32_t wanted, double *left)
{
    /* A vector that stands clear of the noise takes a few dozen products. */
    static const double PRODUCTS_PER_PAIR = 200;
    /* This much work takes about a tenth of a second, and is not worth saving. */
    static const double FREE_STEPS = 1 << 27;
    /* A product's share of the work on the vectors, for each row. */
    enum { STEPS_PER_ROW = 16 };
    const double steps = (double)problem->op.entries + (double)STEPS_PER_ROW * problem->op.all_rows;
    const double allowed = PRODUCTS_PER_PAIR * MAX(wanted, PANEL) + FREE_STEPS / steps;
    *left = problem->is_impatient ? allowed - (double)problem->products : HUGE_VAL;
    return *left > 0 ? NDFA_OK
                     : FAIL(problem->context, NDFA_NOT_CONVERGED, CODE_NOT_CONVERGED,
                            "the eigenvectors converge too slowly to be worth the wait");
}

ndfa_status ndfa_report_round(const eigenproblem *problem, int32_t round, int32_t done,
                              int32_t wanted)
{
    ndfa_context *context = problem->context;
    TRY(ndfa_products_left(problem, wanted, &(double){0}));
    snprintf(context->stage, sizeof context->stage, SOLVING " (round %d, %d of %d converged)",
             round, done, wanted);
    return ndfa_progress(context, context->stage, OPEN_ENDED);
}

/* Half of the machine's memory is left to the rest of the run and to other programs. */
bool ndfa_may_spend(eigenproblem *problem, double bytes)
{
    if (bytes > ndfa_installed_memory() / 2)
        return false;
    if (ndfa_has_room(problem->context, bytes) && bytes < ndfa_physical_memory())
        return true;
    if (!problem->was_cramped && problem->options.solver != NDFA_SOLVER_CHOLMOD)
        ndfa_warn(problem->context, CODE_MEMORY_LIMIT,
                  "the memory limit rules out a faster solver, so the labels may differ a little; "
                  "raise --max-memory by %.0f MiB",
                  ceil(bytes / (1 << 20)));
    problem->was_cramped = true;
    return false;
}
