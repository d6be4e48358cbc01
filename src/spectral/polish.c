/* Makes tiny rows of the eigenvectors accurate.
 *
 * A solver's error is spread over all rows, but where eigenvectors are localised most rows are many
 * orders of magnitude below it, and normalising them would magnify pure noise. A product with A is
 * accurate row by row, so repeating U ← A U Λ⁻¹ carries the true values outwards while the noise
 * decays. Chebyshev's semi-iteration (Golub and Varga 1961) does that in about the square root of
 * the steps, with a Rayleigh-Ritz step between rounds to keep the columns apart.
 *
 * Waiting for the noise to decay would take as many steps as it is orders of magnitude too large.
 * So the doubtful rows are first set to zero, which leaves each with an error no larger than
 * itself. On a long and thin graph they are solved for directly instead (see tails.c).
 *
 * A row has settled when a step would barely change it, relative to its own length. Watching only
 * its direction would not do: noise that is still decaying keeps its direction too. A graph without
 * tiny rows passes this test at once, and pays nothing. */
#include "spectral/problem.h"

/* A row has settled if its row residual is below this, which fixes it to about three digits. */
static const double SETTLED = 1e-3;
/* The worst of many rows has about this many times the residual of the whole vector, so a row may
 * settle at this multiple of a loose tolerance. */
static const double SETTLED_TOLERANCES = 20;
/* A row with a larger row residual than this has no digit to trust, and is taken for noise. */
static const double ALL_NOISE = 0.1;
/* The row residual that rough polishing accepts, since it asks only that no row is mostly noise. */
static const double ROUGHLY_SETTLED = 0.2;
/* A row is doubtful only if its row residual exceeds this multiple of the vectors' residual. A
 * smaller error is the solver's ordinary one, and no sign that the row is tiny. */
static const double DOUBTFUL_RESIDUALS = 100;
/* A round may amplify the first eigenvector's part in the last column by at most this factor, so
 * that the Rayleigh-Ritz step can still separate the columns. */
static const double MAX_GROWTH = 1e6;
/* The limits on the damped bound, as shares of the last value. At 1 the polynomial would damp
 * nothing, and the estimate of the remaining values may be 0, which cannot be divided by. */
static const double MAX_RATIO = 0.998;
static const double MIN_RATIO = 1e-3;

enum {
    /* The most steps in a round. Longer rounds save Rayleigh-Ritz steps, but may run on after the
     * rows have settled. */
    MAX_ROUND_STEPS = 16,
    /* This many fifths of a round's steps are plain ones (see filter). */
    PLAIN_FIFTHS = 2,
    /* After this many steps in all, polishing gives up with a warning, to bound its time. */
    MAX_STEPS = 4000,
    /* After this many rounds in a row without progress, only rounding error is left. */
    IDLE_ROUNDS = 3,
    /* Up to this many plain steps are tried alone, as they cost less than a full round. */
    BRIEF_STEPS = 4,
};

/* The polynomial damps the eigenvalues whose magnitude is below this bound. */
static double damped_bound(const eigenproblem *problem)
{
    const double last = fabs(problem->values[problem->count - 1]);
    return fmax(fmin(problem->rest, MAX_RATIO * last), MIN_RATIO * last);
}

/* The highest degree of a round that keeps within MAX_GROWTH. */
static int safe_degree(const eigenproblem *problem)
{
    const double bound = damped_bound(problem);
    const double per_step = acosh(fabs(problem->values[0]) / bound) -
                            acosh(fabs(problem->values[problem->count - 1]) / bound);
    return (int)fmax(1, fmin(MAX_ROUND_STEPS, log(MAX_GROWTH) / fmax(per_step, LEAST_GAIN)));
}

/* Applies to each column the Chebyshev polynomial that is 1 at the column's eigenvalue and least on
 * the unwanted part of the spectrum. That polynomial damps all unwanted values alike, so the last
 * `plain_steps` are plain ones, U ← A U Λ⁻¹, which damp small values far more. On entry `image`
 * holds A × vectors. *older is scratch space, which is swapped with the vectors. */
static ndfa_status filter(eigenproblem *problem, double *image, double **older, int degree,
                          int plain_steps)
{
    const int64_t size = problem->op.size;
    const int32_t count = problem->count;
    const double bound = damped_bound(problem);
    SCOPED double *factors = NEW(problem->context, 3 * (int64_t)count, double);
    if (!factors)
        return NDFA_OUT_OF_MEMORY;
    double *omega = factors;
    double *of_image = omega + count;
    double *of_older = of_image + count;
    for (int step = 0; step < degree; step++) {
        TRY(ndfa_products_left(problem, problem->count, &(double){0}));
        TRY(ndfa_progress(problem->context, POLISHING, OPEN_ENDED));
        if (step > 0) {
            ndfa_operator_apply(problem->context, &problem->op, problem->vectors, image, count);
            problem->products += count;
        }
        for (int32_t c = 0; c < count; c++) {
            const double ratio = bound / problem->values[c];
            const bool plain = step == 0 || step >= degree - plain_steps;
            omega[c] = step == 0 ? 2 : 1 / (1 - ratio * ratio * omega[c] / 4);
            of_image[c] = (plain ? 1 : omega[c]) / problem->values[c];
            of_older[c] = plain ? 0 : 1 - omega[c];
        }
        double *next = *older;
        const int threads = threads_for(problem->context, size * count);
#pragma omp parallel for num_threads(threads)
        for (int64_t row = 0; row < size; row++)
            for (int64_t c = 0, cell = row * count; c < count; c++, cell++)
                next[cell] = of_image[c] * image[cell] + of_older[c] * next[cell];
        SWAP(problem->vectors, *older);
    }
    return NDFA_OK;
}

typedef struct {
    int64_t unsettled;  /* rows */
    int64_t zero;       /* rows shorter than SHORTEST_ROW */
    int64_t noise_bits; /* the sum of log₂(residual / SHORTEST_ROW) over the unsettled rows */
} census;

static census count_rows(const eigenproblem *problem, const double *image, double settled)
{
    int64_t unsettled = 0;
    int64_t zero = 0;
    int64_t noise_bits = 0;
    const int threads = threads_for(problem->context, (int64_t)problem->op.size * problem->count);
#pragma omp parallel for reduction(+ : unsettled, zero, noise_bits) num_threads(threads)
    for (int32_t row = 0; row < problem->op.size; row++) {
        const row_measure measure = measure_row(problem, image, row);
        zero += measure.length < SHORTEST_ROW;
        if (measure.residual > settled * measure.length && measure.residual > SHORTEST_ROW) {
            unsettled++;
            noise_bits += ilogb(measure.residual / SHORTEST_ROW);
        }
    }
    int64_t counts[] = {unsettled, zero, noise_bits};
    count_across(problem->context, counts, COUNT_OF(counts));
    return (census){counts[0], counts[1], counts[2]};
}

/* Zeroes the rows whose row residual is above `least_error`. */
static void clear_rows(eigenproblem *problem, const double *image, double least_error)
{
    const int threads = threads_for(problem->context, (int64_t)problem->op.size * problem->count);
#pragma omp parallel for num_threads(threads)
    for (int64_t row = 0; row < problem->op.size; row++) {
        const row_measure measure = measure_row(problem, image, row);
        if (measure.residual > least_error * measure.length)
            memset(problem->vectors + row * problem->count, 0,
                   (size_t)problem->count * sizeof *problem->vectors);
    }
}

static ndfa_status remeasure(eigenproblem *problem, double *image)
{
    if (problem->op.sides)
        TRY(ndfa_complete_sides(problem));
    return ndfa_refine_with(problem, image);
}

/* Runs one round, and adds its degree to *steps. `has_image` is false just after rows were cleared.
 * Only plain steps are then taken, because the polynomial would overshoot in the cleared rows that
 * it reaches first. */
static ndfa_status run_round(eigenproblem *problem, double *image, double **older, bool has_image,
                             int *steps)
{
    const int degree = safe_degree(problem);
    if (!has_image) {
        ndfa_operator_apply(problem->context, &problem->op, problem->vectors, image,
                            problem->count);
        problem->products += problem->count;
    }
    *steps += degree;
    TRY(filter(problem, image, older, degree, has_image ? degree * PLAIN_FIFTHS / 5 : degree));
    return remeasure(problem, image);
}

static bool has_settled(const eigenproblem *problem, double settled)
{
    return problem->measured && problem->row_residual <= settled && meets_tolerance(problem);
}

/* Rows with a larger row residual than this are doubtful. */
static double least_error(const eigenproblem *problem, double settled)
{
    return fmax(settled, DOUBTFUL_RESIDUALS * problem->residual);
}

static ndfa_status take_plain_steps(eigenproblem *problem, double *image, double **older, int steps)
{
    const int degree = MIN(safe_degree(problem), steps);
    TRY(filter(problem, image, older, degree, degree));
    return remeasure(problem, image);
}

/* Takes a few plain steps if they should be enough, as they are where no row is noise and the gap
 * behind the last value is wide. */
static ndfa_status settle_briefly(eigenproblem *problem, double *image, double **older,
                                  double settled, bool *done)
{
    /* The gain is only an estimate, so the steps aim this many times below the target. */
    static const double SAFETY_FACTOR = 2;
    const double gain = log(fabs(problem->values[problem->count - 1]) / damped_bound(problem));
    const double steps = ceil(log(SAFETY_FACTOR * problem->row_residual / settled) / gain);
    if (problem->row_residual <= ALL_NOISE && steps >= 1 && steps <= BRIEF_STEPS)
        TRY(take_plain_steps(problem, image, older, (int)steps));
    *done = has_settled(problem, settled);
    return NDFA_OK;
}

/* Solves for the tiny rows directly, if that pays. The solve leaves all of its error in the large
 * rows, which it holds fixed, and a few plain steps spread that error out. What remains is no worse
 * than the polynomials would leave. */
static ndfa_status settle_directly(eigenproblem *problem, double *image, double **older,
                                   double settled, bool *done)
{
    TRY(ndfa_solve_tails(problem, image, least_error(problem, settled), done));
    if (!*done)
        return NDFA_OK;
    TRY(remeasure(problem, image));
    if (!has_settled(problem, settled))
        TRY(take_plain_steps(problem, image, older, BRIEF_STEPS));
    *done = has_settled(problem, fmax(settled, ALL_NOISE));
    return NDFA_OK;
}

static ndfa_status settle_by_rounds(eigenproblem *problem, double *image, double **older,
                                    double settled)
{
    census best = {.zero = INT64_MAX, .noise_bits = INT64_MAX};
    int steps = 0;
    clear_rows(problem, image, least_error(problem, settled));
    TRY(run_round(problem, image, older, false, &steps));
    for (int idle = 0;;) {
        const census now = count_rows(problem, image, settled);
        if (now.unsettled == 0 && meets_tolerance(problem))
            return NDFA_OK;
        /* Either the noise is falling, or true values are spreading into rows that were zero. */
        const bool gained = now.noise_bits < best.noise_bits || now.zero < best.zero;
        if (gained)
            best = (census){.zero = MIN(best.zero, now.zero), .noise_bits = now.noise_bits};
        idle = gained ? 0 : idle + 1;
        if (idle == IDLE_ROUNDS) {
            /* What is left is rounding error. A row that is nothing else is truly zero, as when the
             * terms from a node's neighbours cancel. */
            clear_rows(problem, image, fmax(ALL_NOISE, settled));
            return NDFA_OK;
        }
        if (steps >= MAX_STEPS) {
            ndfa_warn(problem->context, CODE_ARBITRARY_LABELS,
                      "the eigenvectors' rows of %" PRId64 " nodes are too small to compute "
                      "reliably, so their labels may be arbitrary; try another -k",
                      now.unsettled);
            return NDFA_OK;
        }
        TRY(run_round(problem, image, older, true, &steps));
    }
}

static ndfa_status settle(eigenproblem *problem, double *image, double settled)
{
    SCOPED double *older =
        NEW_ZEROED(problem->context, (int64_t)problem->op.size * problem->count, double);
    if (!older)
        return NDFA_OUT_OF_MEMORY;
    bool done;
    TRY(settle_briefly(problem, image, &older, settled, &done));
    if (!done)
        TRY(settle_directly(problem, image, &older, settled, &done));
    return done ? NDFA_OK : settle_by_rounds(problem, image, &older, settled);
}

ndfa_status ndfa_polish(eigenproblem *problem, bool rough)
{
    const double loose = fmin(SETTLED_TOLERANCES * problem->tolerance, ROUGHLY_SETTLED);
    const double settled = rough ? ROUGHLY_SETTLED : fmax(SETTLED, loose);
    if (has_settled(problem, settled))
        return NDFA_OK;
    SCOPED double *image =
        NEW(problem->context, (int64_t)problem->op.size * problem->count, double);
    if (!image)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_refine_with(problem, image));
    if (!has_settled(problem, settled))
        TRY(settle(problem, image, settled));
    if (!meets_tolerance(problem))
        return FAIL(problem->context, NDFA_NOT_CONVERGED, CODE_NOT_CONVERGED,
                    "the eigenvectors' residual stays at %.1e; raise --tolerance above that",
                    problem->residual);
    return NDFA_OK;
}
