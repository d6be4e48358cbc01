/* Checks that no large eigenvalue was missed.
 *
 * Lanczos sees one direction of each eigenspace, so it can drop copies of a repeated eigenvalue and
 * still report success. The probe runs a short, plain Lanczos recurrence from a new random vector,
 * orthogonal to the eigenvectors found, and evaluates its orthonormal polynomials p_j at ±level.
 *
 *  - If one of them changes sign, a Ritz value has passed the level (Sturm): something was missed.
 *  - Otherwise the start vector's squared weight on eigenvalues beyond the level is at most
 *    1 / Σ p_j(level)² (the Chebyshev-Markov-Stieltjes inequality). A random vector has about 1/n
 *    on any eigenvector, so once the bound is far below that, nothing is there.
 *
 * It takes about 16 / acosh(level / rest) products, and three vectors of memory.
 */
#include "core/random.h"
#include "spectral/problem.h"
#include "spectral/symmetric.h"
#include "spectral/tall.h"

/* The chance that a random start hides an eigenvector so well that the probe passes it. */
static const double MISS_CHANCE = 1e-4;

typedef struct {
    double point;
    double previous;
    double current;
    double squares;
} polynomial_value;

typedef struct {
    double *previous;
    double *current;
    double *next;
    float *narrow; /* two vectors, for the tiles */
} recurrence;

static void multiply(eigenproblem *problem, const recurrence *vectors)
{
    const int32_t size = problem->op.size;
    problem->products++;
    if (problem->tiles.size == 0) {
        ndfa_operator_apply(problem->context, &problem->op, vectors->current, vectors->next, 1);
        return;
    }
#pragma omp parallel for num_threads(team_for(problem->context, size))
    for (int32_t i = 0; i < size; i++)
        vectors->narrow[i] = (float)vectors->current[i];
    ndfa_tiles_apply(problem->context, &problem->tiles, 1, vectors->narrow, 0,
                     vectors->narrow + size);
#pragma omp parallel for num_threads(team_for(problem->context, size))
    for (int32_t i = 0; i < size; i++)
        vectors->next[i] = (double)vectors->narrow[size + i];
}

/* Deflates and normalises `next`, makes it current, and gives the length that it had. */
static ndfa_status accept_next(eigenproblem *problem, recurrence *vectors, double *length)
{
    const int32_t size = problem->op.size;
    double *next = vectors->next;
    TRY(ndfa_tall_project_out(problem->context, problem->vectors, size, problem->count, next));
    *length = sqrt(ndfa_dot(problem->context, next, next, size));
    const double inverse = *length > 0 ? 1 / *length : 0;
#pragma omp parallel for num_threads(team_for(problem->context, size))
    for (int32_t i = 0; i < size; i++)
        next[i] *= inverse;
    vectors->next = vectors->previous;
    vectors->previous = vectors->current;
    vectors->current = next;
    return NDFA_OK;
}

static ndfa_status start(eigenproblem *problem, recurrence *vectors)
{
    const random_stream random =
        open_stream(problem->context->seed, RANDOM_PROBE, (uint64_t)problem->products);
#pragma omp parallel for num_threads(team_for(problem->context, problem->op.size))
    for (int32_t i = 0; i < problem->op.size; i++) {
        vectors->next[i] = uniform_at(&random, (uint64_t)problem->op.first_row + (uint64_t)i) - 0.5;
        vectors->current[i] = 0;
    }
    double length;
    return accept_next(problem, vectors, &length);
}

static ndfa_status step(eigenproblem *problem, recurrence *vectors, double last_beta, double *alpha,
                        double *beta)
{
    const int32_t size = problem->op.size;
    TRY(ndfa_progress(problem->context, "checking for missed eigenvalues", OPEN_ENDED));
    multiply(problem, vectors);
    const double diagonal = ndfa_dot(problem->context, vectors->current, vectors->next, size);
#pragma omp parallel for num_threads(team_for(problem->context, size))
    for (int32_t i = 0; i < size; i++)
        vectors->next[i] -= diagonal * vectors->current[i] + last_beta * vectors->previous[i];
    *alpha = diagonal;
    return accept_next(problem, vectors, beta);
}

/* Moves on to the next polynomial, and returns whether a Ritz value has passed the point. */
static bool passes(polynomial_value *p, double alpha, double last_beta, double beta)
{
    const double scaled = (p->point - alpha) * p->current - last_beta * p->previous;
    if (scaled * p->point * p->current <= 0)
        return true;
    p->previous = p->current;
    p->current = scaled / beta;
    p->squares += p->current * p->current;
    return false;
}

ndfa_status ndfa_probe(eigenproblem *problem, double level, int64_t max_steps, bool *found)
{
    const int64_t size = problem->op.size;
    SCOPED double *storage = NEW(problem->context, 3 * size, double);
    SCOPED float *narrow = NEW(problem->context, 2 * size, float);
    SCOPED double *alphas = NEW(problem->context, max_steps, double);
    SCOPED double *betas = NEW_ZEROED(problem->context, max_steps + 1, double);
    if (!storage || !narrow || !alphas || !betas)
        return NDFA_OUT_OF_MEMORY;
    recurrence vectors = {storage, storage + size, storage + 2 * size, narrow};
    TRY(start(problem, &vectors));

    const double enough = problem->op.all_rows / (MISS_CHANCE * MISS_CHANCE);
    polynomial_value ends[2] = {{level, 0, 1, 1}, {problem->op.sides ? level : -level, 0, 1, 1}};
    int32_t steps = 0;
    *found = false;
    while (!*found && steps < max_steps && fmin(ends[0].squares, ends[1].squares) < enough) {
        TRY(step(problem, &vectors, betas[steps], alphas + steps, betas + steps + 1));
        for (int end = 0; end < 2; end++)
            if (ends[end].squares < enough)
                *found |= passes(ends + end, alphas[steps], betas[steps], betas[steps + 1]);
        steps++;
    }
    ndfa_tridiagonal_values(alphas, betas + 1, steps);
    problem->rest = fmax(fabs(alphas[steps - 1]), problem->op.sides ? 0 : fabs(alphas[0]));
    return NDFA_OK;
}
