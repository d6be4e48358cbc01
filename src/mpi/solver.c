/* PETSc holds the matrix and makes the products, and SLEPc finds eigenvectors by Krylov-Schur
 * (Stewart 2001). PETSC_OPTIONS can choose another of its solvers, such as "-eps_type arpack".
 * Measuring, probing and polishing are the library's own, as on one machine. */
#include "core/random.h"
#include "mpi/shard.h"
#include "spectral/problem.h"

#include <slepceps.h>

/* A component with less than this share of another's squared entries holds only the solver's error.
 */
static const double STRAY_SHARE = 1e-3;

typedef struct {
    const rank_graph *part;
    Mat matrix;
    double scale; /* that it has been given */
    Vec x;
    Vec y;
} shared_matrix;

static ndfa_status create_matrix(ndfa_context *context, const ndfa_graph *graph, Mat *made,
                                 int64_t *longest)
{
    const csr_matrix *matrix = &graph->matrix;
    const int32_t own = matrix->nodes;
    SCOPED PetscInt *near = NEW_ZEROED(context, own, PetscInt);
    SCOPED PetscInt *far = NEW_ZEROED(context, own, PetscInt);
    if (!near || !far)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t row = 0; row < own; row++) {
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++)
            near[row] += matrix->columns[e] < own;
        far[row] = (PetscInt)(matrix->offsets[row + 1] - matrix->offsets[row]) - near[row];
        *longest = MAX(*longest, near[row] + far[row]);
    }
    PETSC(MatCreateAIJ(PETSC_COMM_WORLD, own, own, graph->summary.nodes, graph->summary.nodes, 0,
                       near, 0, far, made));
    PETSC(MatSetOption(*made, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    PETSC(MatSetOption(*made, MAT_USE_INODES, PETSC_FALSE));
    return NDFA_OK;
}

static ndfa_status open_matrix(ndfa_context *context, const ndfa_graph *graph, void **handle)
{
    const csr_matrix *matrix = &graph->matrix;
    shared_matrix *shared = *handle = NEW_ZEROED(context, 1, shared_matrix);
    if (!shared)
        return NDFA_OUT_OF_MEMORY;
    shared->part = owner_of_shard(graph->shard);
    int64_t longest = 0;
    TRY(create_matrix(context, graph, &shared->matrix, &longest));
    SCOPED PetscInt *columns = NEW(context, longest, PetscInt);
    SCOPED PetscScalar *weights = NEW(context, longest, PetscScalar);
    if (!columns || !weights)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t row = 0; row < matrix->nodes; row++) {
        PetscInt count = 0;
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++, count++) {
            const int32_t ghost = matrix->columns[e] - matrix->nodes;
            columns[count] = ghost < 0 ? graph->shard->first_node + matrix->columns[e]
                                       : shared->part->ghost_nodes[ghost];
            weights[count] = weight_at(matrix->weights, e);
        }
        PETSC(MatSetValues(shared->matrix, 1, &(PetscInt){graph->shard->first_node + row}, count,
                           columns, weights, INSERT_VALUES));
    }
    PETSC(MatAssemblyBegin(shared->matrix, MAT_FINAL_ASSEMBLY));
    PETSC(MatAssemblyEnd(shared->matrix, MAT_FINAL_ASSEMBLY));
    PETSC(MatCreateVecs(shared->matrix, &shared->x, &shared->y));
    shared->scale = 1;
    return NDFA_OK;
}

static void close_matrix(void *handle)
{
    shared_matrix *shared = handle;
    PETSC(VecDestroy(&shared->x));
    PETSC(VecDestroy(&shared->y));
    PETSC(MatDestroy(&shared->matrix));
    free(shared);
}

static shared_matrix *scaled_matrix(const graph_operator *op)
{
    shared_matrix *shared = op->team_matrix;
    if (shared->scale != op->scale)
        PETSC(MatScale(shared->matrix, op->scale / shared->scale));
    shared->scale = op->scale;
    return shared;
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

/* A column at a time, so that no rank holds the ghosts' whole rows. */
static void apply(const graph_operator *op, const double *x, double *y, int32_t width)
{
    const shared_matrix *shared = scaled_matrix(op);
    for (int32_t c = 0; c < width; c++) {
        load_column(shared->x, x + c, op->size, width);
        PETSC(MatMult(shared->matrix, shared->x, shared->y));
        store_column(shared->y, y + c, op->size, width);
    }
}

/* Relative to the value, unless that is next to nothing beside the norm of 1. */
static PetscErrorCode measure_error(EPS solver, PetscScalar value, PetscScalar imaginary,
                                    PetscReal residual, PetscReal *error, void *user)
{
    (void)solver, (void)imaginary, (void)user;
    *error = residual / fmax(fabs(value), 1e-5);
    return 0;
}

static PetscErrorCode report_progress(EPS solver, PetscInt iteration, PetscInt converged,
                                      PetscScalar *values, PetscScalar *imaginary,
                                      PetscReal *errors, PetscInt count, void *context)
{
    (void)solver, (void)iteration, (void)converged, (void)values, (void)imaginary, (void)errors,
        (void)count;
    ndfa_progress(context, SOLVING, OPEN_ENDED);
    return 0;
}

/* Sets the start, which does not depend on the number of ranks, and the vectors to keep clear of.
 */
static ndfa_status set_spaces(const eigenproblem *problem, const shared_matrix *shared, EPS solver)
{
    const graph_operator *op = &problem->op;
    const random_stream random =
        open_stream(problem->context->seed, RANDOM_LANCZOS, (uint64_t)problem->products);
    PetscScalar *start;
    Vec vector = shared->x;
    PETSC(VecGetArrayWrite(vector, &start));
    for (int32_t row = 0; row < op->size; row++)
        start[row] = uniform_at(&random, (uint64_t)op->first_row + (uint64_t)row) - 0.5;
    PETSC(VecRestoreArrayWrite(vector, &start));
    PETSC(EPSSetInitialSpace(solver, 1, &vector));
    if (problem->count == 0)
        return NDFA_OK;
    Vec *known;
    PETSC(VecDuplicateVecs(vector, problem->count, &known));
    for (int32_t c = 0; c < problem->count; c++)
        load_column(known[c], problem->vectors + c, op->size, problem->count);
    PETSC(EPSSetDeflationSpace(solver, problem->count, known));
    PETSC(VecDestroyVecs(problem->count, &known));
    return NDFA_OK;
}

/* One machine solves components apart, and so has exact zeros outside a vector's own. */
static ndfa_status clear_strays(const eigenproblem *problem, const rank_graph *part, double *column)
{
    const int64_t size = problem->op.size;
    SCOPED double *shares = NEW(problem->context, size, double);
    if (!shares)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < size; row++)
        shares[row] = pow(column[row * problem->count], 2);
    TRY(sum_over_components(problem->context, part, shares));
    double largest = 0;
    for (int64_t row = 0; row < size; row++)
        largest = MAX(largest, shares[row]);
    largest = max_of_all(problem->context, largest);
    for (int64_t row = 0; row < size; row++)
        column[row * problem->count] *= shares[row] >= STRAY_SHARE * largest;
    return NDFA_OK;
}

static void destroy_solver(EPS *solver)
{
    PETSC(EPSDestroy(solver));
}

static ndfa_status extend(eigenproblem *problem, lanczos_run *run)
{
    const shared_matrix *shared = scaled_matrix(&problem->op);
    SCOPED_BY(destroy_solver) EPS solver = NULL;
    PetscInt converged;
    PetscInt restarts;
    PETSC(EPSCreate(PETSC_COMM_WORLD, &solver));
    PETSC(EPSSetOperators(solver, shared->matrix, NULL));
    PETSC(EPSSetProblemType(solver, EPS_HEP));
    PETSC(EPSSetWhichEigenpairs(solver, EPS_LARGEST_MAGNITUDE));
    PETSC(EPSSetDimensions(solver, run->wanted, run->basis, PETSC_DEFAULT));
    PETSC(EPSSetTolerances(solver, problem->tolerance, run->restarts));
    PETSC(EPSSetConvergenceTestFunction(solver, measure_error, NULL, NULL));
    PETSC(EPSMonitorSet(solver, report_progress, problem->context, NULL));
    TRY(set_spaces(problem, shared, solver));
    PETSC(EPSSetFromOptions(solver));
    PETSC(EPSSolve(solver));
    PETSC(EPSGetConverged(solver, &converged));
    PETSC(EPSGetIterationNumber(solver, &restarts));
    problem->products += (int64_t)run->basis * (restarts + 1) / 2; /* a restart keeps half */
    run->converged = MIN((int32_t)converged, run->wanted);
    if (run->converged < run->wanted)
        return NDFA_OK;
    TRY(ndfa_add_columns(problem, run->wanted));
    for (int32_t i = 0; i < run->wanted; i++) {
        double *column = problem->vectors + problem->count - run->wanted + i;
        PETSC(EPSGetEigenvector(solver, i, shared->y, NULL));
        store_column(shared->y, column, problem->op.size, problem->count);
        if (shared->part->graph.summary.components > 1)
            TRY(clear_strays(problem, shared->part, column));
    }
    return NDFA_OK;
}

const struct team_solver slepc_solver = {"slepc", open_matrix, close_matrix, apply, extend};
