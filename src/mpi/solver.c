/* The eigensolver for many ranks: SLEPc's Krylov-Schur (Stewart 2001), where one machine would call
 * ARPACK. The matrix products are the library's own, and so is the later measuring, probing and
 * polishing of the results. */
#include "mpi/solver.h"

#include "core/random.h"
#include "mpi/team/team.h"
#include "spectral/problem.h"

#include <slepceps.h>

/* Zero-initialise before opening. */
typedef struct {
    EPS solver;
    Mat matrix;
    Vec vector;
} slepc_run;

static void release_run(slepc_run *run)
{
    PETSC(EPSDestroy(&run->solver));
    PETSC(VecDestroy(&run->vector));
    PETSC(MatDestroy(&run->matrix));
}

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y)
{
    eigenproblem *problem;
    const PetscScalar *from;
    PetscScalar *to;
    PETSC(MatShellGetContext(matrix, &problem));
    PETSC(VecGetArrayRead(x, &from));
    PETSC(VecGetArrayWrite(y, &to));
    ndfa_operator_apply(problem->context, &problem->op, from, to, 1);
    problem->products++;
    PETSC(VecRestoreArrayWrite(y, &to));
    return VecRestoreArrayRead(x, &from);
}

static void load_column(Vec vector, const double *column, int32_t size, int64_t width)
{
    PetscScalar *entries;
    PETSC(VecGetArrayWrite(vector, &entries));
    for (int32_t row = 0; row < size; row++)
        entries[row] = column[row * width];
    PETSC(VecRestoreArrayWrite(vector, &entries));
}

static void store_column(Vec vector, double *column, int32_t size, int64_t width)
{
    const PetscScalar *entries;
    PETSC(VecGetArrayRead(vector, &entries));
    for (int32_t row = 0; row < size; row++)
        column[row * width] = entries[row];
    PETSC(VecRestoreArrayRead(vector, &entries));
}

/* SLEPc's convergence test: the residual relative to the eigenvalue. */
static PetscErrorCode measure_error(EPS solver, PetscScalar value, PetscScalar imaginary,
                                    PetscReal residual, PetscReal *error, void *user)
{
    /* The operator's norm is at most 1. Without this floor, an eigenvalue near 0 might never
     * converge. */
    static const double LEAST_SCALE = 1e-5;
    (void)solver, (void)imaginary, (void)user;
    *error = residual / fmax(fabs(value), LEAST_SCALE);
    return 0;
}

static PetscErrorCode report_progress(EPS solver, PetscInt iteration, PetscInt converged,
                                      PetscScalar *values, PetscScalar *imaginary,
                                      PetscReal *errors, PetscInt count, void *problem)
{
    PetscInt wanted;
    (void)values, (void)imaginary, (void)errors, (void)count;
    PETSC(EPSGetDimensions(solver, &wanted, NULL, NULL));
    const int32_t known = ((const eigenproblem *)problem)->count;
    ndfa_report_round(problem, (int32_t)iteration, known + (int32_t)MIN(converged, wanted),
                      known + (int32_t)wanted);
    return 0;
}

/* Sets the starting vector, which does not depend on the number of ranks, and deflates the
 * eigenvectors that are already known. */
static void set_spaces(const eigenproblem *problem, Vec vector, EPS solver)
{
    const graph_operator *op = &problem->op;
    const random_stream random =
        open_stream(problem->context->seed, RANDOM_LANCZOS, (uint64_t)problem->products);
    PetscScalar *start;
    PETSC(VecGetArrayWrite(vector, &start));
    for (int32_t row = 0; row < op->size; row++)
        start[row] = uniform_at(&random, (uint64_t)op->first_row + (uint64_t)row) - 0.5;
    PETSC(VecRestoreArrayWrite(vector, &start));
    PETSC(EPSSetInitialSpace(solver, 1, &vector));
    if (problem->count == 0)
        return;
    Vec *known;
    PETSC(VecDuplicateVecs(vector, problem->count, &known));
    for (int32_t c = 0; c < problem->count; c++)
        load_column(known[c], problem->vectors + c, op->size, problem->count);
    PETSC(EPSSetDeflationSpace(solver, problem->count, known));
    PETSC(VecDestroyVecs(problem->count, &known));
}

static ndfa_status open_run(eigenproblem *problem, const lanczos_run *wanted, slepc_run *run)
{
    const graph_operator *op = &problem->op;
    BV basis;
    meet(SOLVING_ALL, wanted->basis);
    PETSC(MatCreateShell(PETSC_COMM_WORLD, op->size, op->size, op->all_rows, op->all_rows, problem,
                         &run->matrix));
    PETSC(MatShellSetOperation(run->matrix, MATOP_MULT, (void (*)(void))multiply));
    PETSC(MatCreateVecs(run->matrix, &run->vector, NULL));
    PETSC(EPSCreate(PETSC_COMM_WORLD, &run->solver));
    /* By default the basis is one vector, whose length over all ranks must fit a PetscInt. */
    PETSC(EPSGetBV(run->solver, &basis));
    PETSC(BVSetType(basis, BVCONTIGUOUS));
    PETSC(EPSSetOperators(run->solver, run->matrix, NULL));
    PETSC(EPSSetProblemType(run->solver, EPS_HEP));
    PETSC(EPSSetWhichEigenpairs(run->solver, EPS_LARGEST_MAGNITUDE));
    PETSC(EPSSetDimensions(run->solver, wanted->wanted, wanted->basis, PETSC_DEFAULT));
    PETSC(EPSSetTolerances(run->solver, problem->tolerance, wanted->restarts));
    PETSC(EPSSetConvergenceTestFunction(run->solver, measure_error, NULL, NULL));
    PETSC(EPSMonitorSet(run->solver, report_progress, problem, NULL));
    set_spaces(problem, run->vector, run->solver);
    /* PETSC_OPTIONS may ask for a method that cannot solve this problem. All ranks then fail alike,
     * so they need not abort. */
    PetscErrorCode code = EPSSetFromOptions(run->solver);
    code = code ? code : EPSSetUp(run->solver);
    if (code == 0 || code == PETSC_ERR_MEM) {
        PETSC(code);
        return NDFA_OK;
    }
    return FAIL(problem->context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                "SLEPc cannot solve as PETSC_OPTIONS asks: %s{text}", petsc_complaint(code));
}

/* Seeks more eigenvectors, and adds them to the problem's only if all that are wanted converge. */
static ndfa_status extend(eigenproblem *problem, lanczos_run *wanted)
{
    /* A rank's part of the basis is one array, and holds the known vectors too. */
    if ((int64_t)problem->op.size * (wanted->basis + problem->count + 1) > INT_MAX)
        return FAIL(
            problem->context, NDFA_OUT_OF_MEMORY, CODE_TOO_LARGE,
            "a rank's part of the basis has more numbers than SLEPc can count; use more ranks");
    SCOPED void *receipt = NEW(problem->context, 0, char);
    if (!receipt)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_count_use(problem->context, receipt,
                       sizeof(double) * (size_t)problem->op.size *
                           (size_t)(wanted->basis + 2 * problem->count + 2)));
    SCOPED_BY(release_run) slepc_run run = {0};
    PetscInt converged;
    TRY(open_run(problem, wanted, &run));
    PETSC(EPSSolve(run.solver));
    PETSC(EPSGetConverged(run.solver, &converged));
    wanted->converged = MIN((int32_t)converged, wanted->wanted);
    if (wanted->converged < wanted->wanted)
        return NDFA_OK;
    TRY(ndfa_add_columns(problem, wanted->wanted));
    meet(SOLVING_ALL, 0);
    for (int32_t i = 0; i < wanted->wanted; i++) {
        PETSC(EPSGetEigenvector(run.solver, i, run.vector, NULL));
        store_column(run.vector, problem->vectors + problem->count - wanted->wanted + i,
                     problem->op.size, problem->count);
    }
    return NDFA_OK;
}

const struct team_solver slepc_solver = {"slepc", extend};
