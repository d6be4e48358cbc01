/* ARPACK's implicitly restarted Lanczos method (Lehoucq, Sorensen and Yang 1998), in either
 * precision. A step costs one product and O(n × basis) for orthogonalisation.
 *
 * ARPACK keeps its state in static variables, so one lock covers a whole run. It also keeps a
 * random seed that cannot be reset, and draws on it to restart after a breakdown. But it asks for
 * each start vector to be multiplied by the operator, and takes the answer as the vector; answering
 * from our own stream makes every run repeatable, and keeps the null space in play. */
#include "core/fork.h"
#include "core/random.h"
#include "spectral/problem.h"
#include "spectral/tall.h"

#include <arpack.h>
#include <pthread.h>
#include <time.h>

/* ARPACK's requests (its IDO), and indices into its settings (IPARAM) and pointers (IPNTR). */
enum { WANTS_START = -1, WANTS_PRODUCT = 1 };
enum {
    SHIFT_RULE = 0,
    MAX_RESTARTS = 2,
    ARPACK_BLOCK_SIZE = 3,
    CONVERGED = 4,
    MODE = 6,
    SETTINGS = 11
};
enum { RITZ_VALUES = 5, BOUNDS = 6 };

/* The arrays are floats if `single`, and doubles otherwise. */
typedef struct {
    bool single;
    const char *which; /* the wanted end of the spectrum, in ARPACK's code */
    a_int size;
    a_int wanted;
    a_int basis_size;
    double tolerance;
    a_int request;
    a_int info;
    a_int settings[SETTINGS];
    a_int pointers[SETTINGS];
    a_int small_size;
    void *residual;
    void *basis;
    void *exchange; /* ARPACK's WORKD, which holds the operand and the result of a product */
    void *small;    /* ARPACK's WORKL, which holds the projected problem */
    void *values;
    a_int *selected;
    int32_t restarts;
    double last_bounds; /* the sum of the error bounds, whose change reveals a restart */
} arpack_state;

static void release_state(arpack_state *state)
{
    ndfa_free(state->residual);
    ndfa_free(state->basis);
    ndfa_free(state->exchange);
    ndfa_free(state->small);
    ndfa_free(state->values);
    ndfa_free(state->selected);
}

static size_t real_size(const arpack_state *state)
{
    return state->single ? sizeof(float) : sizeof(double);
}

static ndfa_status allocate_state(ndfa_context *context, arpack_state *state)
{
    const size_t size = (size_t)state->size;
    const size_t basis = (size_t)state->basis_size;
    if (basis * (basis + 8) > INT32_MAX)
        return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_TOO_LARGE,
                    "a basis of %zu vectors is beyond ARPACK; lower -k", basis);
    state->small_size = (a_int)(basis * (basis + 8));
    state->residual = ndfa_allocate_zeroed(context, size, real_size(state));
    state->basis = ndfa_allocate(context, size * basis, real_size(state));
    state->exchange = ndfa_allocate(context, 3 * size, real_size(state));
    state->small = ndfa_allocate(context, (size_t)state->small_size, real_size(state));
    state->values = ndfa_allocate(context, basis, real_size(state));
    state->selected = NEW_ZEROED(context, basis, a_int);
    return state->residual && state->basis && state->exchange && state->small && state->values &&
                   state->selected
               ? NDFA_OK
               : NDFA_OUT_OF_MEMORY;
}

/* Runs ARPACK until its next request. */
static void advance(arpack_state *s)
{
    HOLD(LOCK_BLAS);
    if (s->single)
        ssaupd_c(&s->request, "I", s->size, s->which, s->wanted, (float)s->tolerance, s->residual,
                 s->basis_size, s->basis, s->size, s->settings, s->pointers, s->exchange, s->small,
                 s->small_size, &s->info);
    else
        dsaupd_c(&s->request, "I", s->size, s->which, s->wanted, s->tolerance, s->residual,
                 s->basis_size, s->basis, s->size, s->settings, s->pointers, s->exchange, s->small,
                 s->small_size, &s->info);
}

/* Leaves the eigenvectors in the first columns of the basis. */
static void extract(arpack_state *s)
{
    HOLD(LOCK_BLAS);
    if (s->single)
        sseupd_c(true, "A", s->selected, s->values, s->basis, s->size, 0, "I", s->size, s->which,
                 s->wanted, (float)s->tolerance, s->residual, s->basis_size, s->basis, s->size,
                 s->settings, s->pointers, s->exchange, s->small, s->small_size, &s->info);
    else
        dseupd_c(true, "A", s->selected, s->values, s->basis, s->size, 0, "I", s->size, s->which,
                 s->wanted, s->tolerance, s->residual, s->basis_size, s->basis, s->size,
                 s->settings, s->pointers, s->exchange, s->small, s->small_size, &s->info);
}

/* The operand (0) or the result (1) of the product that ARPACK asks for. */
static void *exchanged(const arpack_state *state, int which)
{
    return (char *)state->exchange + (size_t)(state->pointers[which] - 1) * real_size(state);
}

/* Gives ARPACK the start vector or the product that it asks for, made orthogonal to the known
 * eigenvectors. */
static ndfa_status answer(eigenproblem *problem, const arpack_state *state, random_stream *random)
{
    ndfa_context *context = problem->context;
    void *result = exchanged(state, 1);
    if (state->request == WANTS_START) {
#pragma omp parallel for num_threads(threads_for(context, state->size))
        for (a_int i = 0; i < state->size; i++) {
            const double entry = uniform_at(random, random->position + (uint64_t)i) - 0.5;
            if (state->single)
                ((float *)result)[i] = (float)entry;
            else
                ((double *)result)[i] = entry;
        }
        random->position += (uint64_t)state->size;
    } else if (is_factored(&problem->inverse)) {
        TRY(ndfa_inverse_apply(context, &problem->inverse, exchanged(state, 0), result));
    } else if (state->single) {
        ndfa_tiles_apply(context, &problem->tiles, 1, exchanged(state, 0), 0, result);
    } else {
        ndfa_operator_apply(context, &problem->op, exchanged(state, 0), result, 1);
    }
    problem->products += state->request == WANTS_PRODUCT;
    return ndfa_tall_project_out(context, problem->vectors, state->size, problem->count, result);
}

static double small_at(const arpack_state *state, int array, a_int place)
{
    const a_int cell = state->pointers[array] - 1 + place;
    return state->single ? (double)((float *)state->small)[cell] : ((double *)state->small)[cell];
}

/* Reports progress. ARPACK gives its counts only at the end, but each restart leaves the Ritz
 * values and their error bounds in its workspace, with the wanted ones last. */
static ndfa_status report(const eigenproblem *problem, arpack_state *state)
{
    int32_t done = 0;
    double bounds = 0;
    for (a_int place = state->basis_size - state->wanted; place < state->basis_size; place++) {
        const double bound = small_at(state, BOUNDS, place);
        done += bound < state->tolerance * fabs(small_at(state, RITZ_VALUES, place));
        bounds += bound;
    }
    state->restarts += bounds != state->last_bounds;
    state->last_bounds = bounds;
    return ndfa_report_round(problem, state->restarts + 1, problem->count + done,
                             problem->count + state->wanted);
}

static ndfa_status iterate(eigenproblem *problem, arpack_state *state)
{
    /* The work of ARPACK's BLAS calls for each row, which decides whether they get threads. */
    enum { BLAS_STEPS_PER_ROW = 2 };
    ndfa_context *context = problem->context;
    random_stream random = open_stream(context->seed, RANDOM_LANCZOS, (uint64_t)problem->products);
    BLAS_THREADS(threads_for(context, BLAS_STEPS_PER_ROW * (int64_t)state->size));
    for (advance(state); state->request == WANTS_START || state->request == WANTS_PRODUCT;
         advance(state)) {
        TRY(report(problem, state));
        TRY(answer(problem, state, &random));
    }
    if (state->info == 0)
        extract(state);
    return NDFA_OK;
}

/* Waits for the lock, and checks for a cancellation meanwhile. */
static ndfa_status lock_arpack(ndfa_context *context)
{
    /* A tenth of a second between checks, so that a cancellation seems immediate. */
    enum { WAIT_NANOSECONDS = 100000000 };
    for (;;) {
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_nsec += WAIT_NANOSECONDS;
        deadline.tv_sec += deadline.tv_nsec / 1000000000;
        deadline.tv_nsec %= 1000000000;
        if (pthread_mutex_timedlock(ndfa_mutex(LOCK_ARPACK), &deadline) == 0)
            return NDFA_OK;
        TRY(ndfa_progress(context, "waiting for another thread's solve", OPEN_ENDED));
    }
}

static ndfa_status append_vectors(eigenproblem *problem, const arpack_state *state)
{
    const int64_t size = state->size;
    const int32_t old = problem->count;
    TRY(ndfa_add_columns(problem, state->wanted));
    const int32_t count = problem->count;
    const int threads = threads_for(problem->context, size * count);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < size; row++)
        for (int32_t c = old; c < count; c++) {
            const int64_t cell = (c - old) * size + row;
            problem->vectors[row * count + c] = state->single
                                                    ? (double)((float *)state->basis)[cell]
                                                    : ((double *)state->basis)[cell];
        }
    return NDFA_OK;
}

ndfa_status ndfa_arpack_extend(eigenproblem *problem, lanczos_run *run)
{
    SCOPED_BY(release_state)
    arpack_state state = {
        .single = problem->tiles.size > 0 && problem->count == 0,
        .which = sees_one_end(problem) ? "LA" : "LM",
        .size = problem->op.size,
        .wanted = run->wanted,
        .basis_size = run->basis,
        /* A residual on the matrix may be twice that on its inverse. */
        .tolerance = problem->tolerance / (is_factored(&problem->inverse) ? 2 : 1),
        .info = 1, /* the start vector is ours */
        .settings =
            {[SHIFT_RULE] = 1, [MAX_RESTARTS] = run->restarts, [ARPACK_BLOCK_SIZE] = 1, [MODE] = 1},
    };
    TRY(allocate_state(problem->context, &state));
    TRY(lock_arpack(problem->context));
    const ndfa_status status = iterate(problem, &state);
    pthread_mutex_unlock(ndfa_mutex(LOCK_ARPACK));
    TRY(status);
    /* Whatever code ARPACK gives up with, the remedy is another start or a larger basis. */
    const bool complete = state.info == 0 && state.settings[CONVERGED] >= run->wanted;
    run->converged = complete ? run->wanted : MIN(state.settings[CONVERGED], run->wanted - 1);
    return complete ? append_vectors(problem, &state) : NDFA_OK;
}
