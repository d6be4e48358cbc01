/* Sparse Cholesky factors, by CHOLMOD (Chen, Davis, Hager and Rajamanickam 2008) after an ordering
 * by approximate minimum degree (Amestoy, Davis and Duff 1996).
 *
 * On a mesh of n nodes a factor has O(n log n) entries and takes O(n^1.5) operations, and on a road
 * network both are nearly linear. CHOLMOD factors by supernodes (dense groups of columns) where
 * that pays, but it solves twice as fast column by column, so each factor is converted to that
 * form.
 *
 * If a few eigenvalues lie beyond the shift, the matrix is indefinite and the factor is LDLᵀ.
 * CHOLMOD does not pivot, which is a risk there. But only one pivot is negative for each such
 * eigenvalue, and the solver measures its results on the matrix anyway. */
#include "spectral/factor.h"

#include "core/budget.h"

#include "core/simd.h"

#include <cholmod.h>
#include <math.h>
#include <string.h>

struct cholesky_plan {
    cholmod_sparse *matrices[BOTH_ENDS]; /* the lower triangles of -M and M */
    cholmod_factor *pattern;
    bool definite;
    double factor_bytes; /* at the peak of one factoring */
};

struct cholesky_factor {
    cholmod_factor *lower;
};

static void finish_session(cholmod_common *session)
{
    cholmod_finish(session);
}

/* CHOLMOD's settings and workspace. Each call has its own, so that threads share nothing. */
static void start_session(cholmod_common *session)
{
    cholmod_start(session);
    session->print = 0;
    session->nmethods = 1;
    session->method[0].ordering = CHOLMOD_AMD;
    session->quick_return_if_not_posdef = true;
    session->final_asis = false;
    session->final_super = false;
    session->final_resymbol = true; /* drops the zeros that padded the supernodes */
    session->grow2 = 0; /* a factor is never updated, so its columns need no spare room */
}

#define SESSION(name)                              \
    SCOPED_BY(finish_session) cholmod_common name; \
    start_session(&(name))

static ndfa_status fail_in_cholmod(ndfa_context *context)
{
    return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                "out of memory: the Cholesky factor is too large; choose another --solver");
}

bool ndfa_can_factor(void)
{
    return true;
}

void ndfa_factor_release_plan(cholesky_plan **plan)
{
    if (!*plan)
        return;
    SESSION(session);
    for (int end = 0; end < BOTH_ENDS; end++)
        cholmod_free_sparse((*plan)->matrices + end, &session);
    cholmod_free_factor(&(*plan)->pattern, &session);
    ndfa_free(TAKE(*plan));
}

void ndfa_factor_release(cholesky_factor **factor)
{
    if (!*factor)
        return;
    SESSION(session);
    cholmod_free_factor(&(*factor)->lower, &session);
    ndfa_free(TAKE(*factor));
}

/* The lower triangle of the weights times `scale`, or NULL if memory runs out. If `included` is not
 * NULL, the rows and columns that it leaves out are empty. */
static cholmod_sparse *lower_triangle(const graph_operator *op, const bool *included, double scale,
                                      cholmod_common *session)
{
    const size_t size = (size_t)op->size;
    cholmod_sparse *matrix = cholmod_allocate_sparse(size, size, (size_t)op->entries / 2 + size,
                                                     false, true, -1, CHOLMOD_REAL, session);
    if (!matrix)
        return NULL;
    int *starts = matrix->p;
    int count = 0;
    for (int32_t column = 0; column < op->size; column++) {
        const range entries = row_entries(op, column);
        for (int64_t e = entries.begin; e < entries.end; e++) {
            const int32_t row = op->columns[e];
            if (row < column || (included && !(included[row] && included[column])))
                continue;
            ((int *)matrix->i)[count] = row;
            ((double *)matrix->x)[count++] = scale * weight_at(op->weights, e);
        }
        starts[column + 1] = count;
    }
    return matrix;
}

ndfa_status ndfa_factor_plan(ndfa_context *context, const graph_operator *op, const bool *included,
                             bool definite, cholesky_plan **result, factor_size *size)
{
    SCOPED_BY(ndfa_factor_release_plan) cholesky_plan *plan = NEW_ZEROED(context, 1, cholesky_plan);
    if (!plan)
        return NDFA_OUT_OF_MEMORY;
    SESSION(session);
    plan->definite = definite;
    session.supernodal = definite ? CHOLMOD_AUTO : CHOLMOD_SIMPLICIAL;
    plan->matrices[UPPER_END] = lower_triangle(op, included, -op->scale, &session);
    plan->matrices[LOWER_END] = lower_triangle(op, included, op->scale, &session);
    if (plan->matrices[UPPER_END] && plan->matrices[LOWER_END])
        plan->pattern = cholmod_analyze(plan->matrices[UPPER_END], &session);
    *size = (factor_size){session.lnz, session.fl, HUGE_VAL, definite};
    if (!plan->pattern)
        return session.status == CHOLMOD_TOO_LARGE ? NDFA_OK : fail_in_cholmod(context);
    const double stored =
        fmax(session.lnz, plan->pattern->is_super ? (double)plan->pattern->xsize : 0);
    if (stored < INT32_MAX)
        size->bytes = (sizeof(double) + sizeof(int)) * stored +
                      sizeof(double) * (double)plan->pattern->maxcsize + plan_bytes(op) / 2;
    plan->factor_bytes = size->bytes;
    TRY(ndfa_count_use(context, plan, session.memory_inuse));
    *result = TAKE(plan);
    return NDFA_OK;
}

/* By Sylvester's law of inertia, the matrix has as many negative eigenvalues as negative pivots. */
static int32_t count_negative_pivots(const cholmod_factor *lower)
{
    int32_t count = 0;
    for (size_t column = 0; column < lower->n; column++)
        count += ((const double *)lower->x)[((const int *)lower->p)[column]] < 0;
    return count;
}

ndfa_status ndfa_factor_make(ndfa_context *context, const cholesky_plan *plan, spectrum_end end,
                             double shift, int32_t beyond, cholesky_factor **result)
{
    SCOPED_BY(ndfa_factor_release)
    cholesky_factor *factor = NEW_ZEROED(context, 1, cholesky_factor);
    if (!factor)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_expect_memory(context, plan->factor_bytes));
    FLUSH_SUBNORMALS;
    BLAS_THREADS(1);
    SESSION(session);
    session.final_ll = plan->definite; /* an LLᵀ factorisation stops at a negative pivot */
    /* CHOLMOD asks for four threads in loops far too short for them, whatever --threads says.
     * OpenMP holds it to the one thread that was just set only if dynamic adjustment is on. */
    const int was_dynamic = omp_get_dynamic();
    omp_set_dynamic(true);
    factor->lower = cholmod_copy_factor(plan->pattern, &session);
    if (factor->lower)
        cholmod_factorize_p(plan->matrices[end], (double[2]){shift, 0}, NULL, 0, factor->lower,
                            &session);
    omp_set_dynamic(was_dynamic);
    if (session.status < CHOLMOD_OK)
        return fail_in_cholmod(context);
    TRY(ndfa_count_use(context, factor, session.memory_inuse));
    const bool is_whole = factor->lower->minor == factor->lower->n;
    *result = is_whole && count_negative_pivots(factor->lower) == beyond ? TAKE(factor) : NULL;
    return NDFA_OK;
}

ndfa_status ndfa_factor_solve(ndfa_context *context, const cholesky_factor *factor, double *vector)
{
    FLUSH_SUBNORMALS;
    SESSION(session);
    const size_t size = factor->lower->n;
    cholmod_dense given = {
        .nrow = size,
        .ncol = 1,
        .nzmax = size,
        .d = size,
        .x = vector,
        .xtype = CHOLMOD_REAL,
        .dtype = CHOLMOD_DOUBLE,
    };
    cholmod_dense *solution = cholmod_solve(CHOLMOD_A, factor->lower, &given, &session);
    if (!solution)
        return fail_in_cholmod(context);
    memcpy(vector, solution->x, size * sizeof *vector);
    cholmod_free_dense(&solution, &session);
    return NDFA_OK;
}
