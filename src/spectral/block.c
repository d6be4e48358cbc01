/* Chebyshev-filtered subspace iteration from a random block (Rutishauser 1970; Zhou, Saad, Tiago
 * and Chelikowsky 2006), in single precision.
 *
 * A round applies to every vector the Chebyshev polynomial that is least on [-bound, bound], where
 * the unwanted eigenvalues lie, and then takes the block's Ritz pairs. A step of the polynomial
 * gains acosh(λ / bound) on the rest. It needs no orthogonalisation, and one pass over the matrix
 * serves a whole panel, which is why this beats Lanczos as K grows. A block also sees repeated
 * eigenvalues.
 *
 * The block starts as narrow as it can, and takes on more panels only if the gap behind the wanted
 * values proves small, or more of them keep rising from the noise.
 *
 * On a two-mode graph the vectors are zero on the smaller side, and even polynomials keep them so.
 * Each then stands for an eigenvector and for its mirror image (see mirrors.c).
 */
#include "spectral/panels.h"
#include "spectral/problem.h"
#include "spectral/symmetric.h"

#include <float.h>

enum {
    MAX_DEGREE = 24, /* since the bound is only a guess */
    MAX_SURVEYED_DEGREE = 64,
    DEFAULT_ROUNDS = 60,
    UNGUARDED_SIZE = 1 << 15, /* from here, spare vectors cost too much to carry unasked */
};
static const double SLOW_GAIN = 0.25; /* for each step */
static const double MAX_LEAD =
    16; /* the log of what the first value may gain on the last in a round */
static const double MAX_GAIN = 35; /* the same for any value on the rest, lest squares overflow */
static const double CLEAR_RISE = 1.15; /* a value this far above the noise must not be missed */
static const double ROUNDING =
    5e-7; /* the residual that floats leave, relative to the first value */

typedef struct {
    eigenproblem *problem;
    const eigen_request *request;
    const spectrum_survey *survey;
    panel_block block;
    double *values;
    double *residuals;
    int32_t measured; /* columns that have a value */
    int32_t wanted;
    int32_t round;
    int32_t steps; /* of the polynomials, in all rounds so far */
    double bound;
    double highest_bound;
    double searched; /* the gain so far of a value that clearly rises from the noise */
    int setbacks;    /* rounds that gained much less than planned */
    int32_t side_sizes[2];
    uint8_t used_side;
    float *halfway; /* for two modes: a panel between two products */
} iteration;

static void release_iteration(iteration *state)
{
    ndfa_panels_release(&state->block);
    free(state->values);
    free(state->halfway);
}

int32_t ndfa_block_width_limit(int32_t most)
{
    return PANEL * (int32_t)divide_up(2 * (int64_t)most + PANEL, PANEL);
}

static bool is_surveyed(const iteration *state)
{
    return state->survey->count > 0;
}

static double gain_of(const iteration *state, double value)
{
    return acosh(fmax(fabs(value) / state->bound, 1));
}

static double length_of_image(const iteration *state, int32_t c)
{
    return hypot(state->values[c], state->residuals[c]);
}

/* Without a spare vector, only small residuals rule out a tie, and a few more steps cost far less
 * than a probe. */
static double tolerance_of(const iteration *state)
{
    const bool seeks_tie =
        state->wanted == state->block.width && state->request->rows == EXACT_ROWS;
    return fmin(state->problem->tolerance, seeks_tie ? LOOSE_TOLERANCE : 1);
}

/* The log of the factor by which a pair's residual has yet to fall. */
static double shortfall(const iteration *state, int32_t c)
{
    const double value = fabs(state->values[c]);
    const double squaring = state->halfway ? state->values[0] / value : 1;
    const double allowed =
        fmax(tolerance_of(state) * value, squaring * ROUNDING * fabs(state->values[0]));
    return log(fmax(state->residuals[c] / allowed, 1));
}

static double worst_shortfall(const iteration *state, int32_t first, int32_t end)
{
    double worst = 0;
    for (int32_t c = first; c < end; c++)
        worst = fmax(worst, shortfall(state, c));
    return worst;
}

static int32_t count_converged(const iteration *state)
{
    int32_t done = 0;
    for (int32_t c = 0; c < MIN(state->wanted, state->measured); c++)
        done += shortfall(state, c) == 0;
    return done;
}

static void multiply(const iteration *state, double alpha, const float *x, float beta, float *y)
{
    ndfa_tiles_apply(state->block.context, &state->problem->tiles, (float)alpha, x, beta, y);
    state->problem->products += PANEL;
}

/* T₀ is the vectors and T₁ is their images over the bound; the two arrays then leapfrog. Each is
 * kept scaled as it came, which the coefficients allow for. */
static ndfa_status filter_panel(const iteration *state, panel *one, bool has_images, int degree)
{
    if (!has_images)
        multiply(state, 1, one->vectors, 0, one->images);
    for (int step = 1; step < degree; step++) {
        TRY(ndfa_report_round(state->problem, state->round + 1, count_converged(state),
                              state->wanted));
        multiply(state, step % 2 ? 2 / (state->bound * state->bound) : 2, one->images, -1,
                 one->vectors);
        SWAP(one->vectors, one->images);
    }
    SWAP(one->vectors, one->images);
    return NDFA_OK;
}

/* The Ritz pairs of the squared matrix, with the values and residuals of the eigenvectors that they
 * stand for. */
static ndfa_status measure_squares(iteration *state)
{
    panel_block *block = &state->block;
    for (int32_t p = 0; p < block->width / PANEL; p++) {
        multiply(state, 1, block->panels[p].vectors, 0, state->halfway);
        multiply(state, 1, state->halfway, 0, block->panels[p].images);
    }
    TRY(ndfa_panels_ritz(block, state->values, state->residuals));
    const double least = ROUNDING * state->values[0];
    for (int32_t c = 0; c < block->width; c++) {
        state->values[c] = sqrt(fmax(fabs(state->values[c]), least));
        state->residuals[c] *= M_SQRT1_2 / state->values[c];
    }
    return NDFA_OK;
}

static ndfa_status run_round(iteration *state, int degree)
{
    panel_block *block = &state->block;
    for (int32_t first = 0; first < block->width; first += PANEL)
        if (first + PANEL > MIN(state->wanted, state->measured) ||
            worst_shortfall(state, first, first + PANEL) > 0)
            TRY(filter_panel(state, block->panels + first / PANEL,
                             first < state->measured && !state->halfway, degree));
    TRY(ndfa_panels_orthonormalize(block));
    state->measured = block->width;
    if (state->halfway)
        return measure_squares(state);
    for (int32_t p = 0; p < block->width / PANEL; p++)
        multiply(state, 1, block->panels[p].vectors, 0, block->panels[p].images);
    return ndfa_panels_ritz(block, state->values, state->residuals);
}

static double level_to_pass(const iteration *state)
{
    return ndfa_level_to_pass(state->request, state->values, state->wanted,
                              state->problem->op.scale);
}

static bool is_searching(const iteration *state)
{
    const double needed = log(state->block.size) / 2;
    return level_to_pass(state) < HUGE_VAL &&
           (state->searched < needed || state->wanted == state->block.width);
}

/* If all but the first `signals` pairs were noise, its eigenvalues would end here. */
static double noise_edge(const iteration *state, int32_t signals)
{
    double energy = state->problem->tiles.energy;
    for (int32_t c = 0; c < signals; c++)
        energy -= (state->halfway ? 2 : 1) * state->values[c] * state->values[c];
    return state->halfway
               ? noise_edge_of(fmax(energy, 0), state->side_sizes[0], state->side_sizes[1])
               : 2 * sqrt(fmax(energy, 0) / state->block.size);
}

/* The survey's counts are rough, and a bound that is too high costs more than one too low. */
static double surveyed_bound(const iteration *state)
{
    return fmax(ndfa_surveyed_magnitude(state->survey, 2 * state->block.width),
                1e-4 * state->survey->top);
}

/* What lies behind the block is no larger than its weakest image, once the block has settled. Until
 * then that is too low, so the edge of the noise stands in while the wanted values are clear of it.
 */
static void update_bound(iteration *state)
{
    const double last = fabs(state->values[state->wanted - 1]);
    if (state->wanted == state->block.width)
        return;
    double weakest = last;
    for (int32_t c = state->wanted; c < state->block.width; c++)
        weakest = fmin(weakest, length_of_image(state, c));
    const double standing = noise_edge(state, state->wanted);
    state->bound = fmax(weakest, last > 1.1 * standing ? standing : 0);
    if (is_surveyed(state))
        state->bound =
            fmax(state->bound, last * surveyed_bound(state) /
                                   ndfa_surveyed_magnitude(state->survey, state->wanted));
    state->bound = fmax(fmin(state->bound, 0.9999 * last), 1e-4 * fabs(state->values[0]));
}

static int limit_degree(const iteration *state, double degree)
{
    const double most = is_surveyed(state) ? MAX_SURVEYED_DEGREE : MAX_DEGREE;
    const double first = is_surveyed(state) ? ndfa_surveyed_magnitude(state->survey, 0) : 1;
    const int limited =
        (int)fmax(1, fmin(fmin(ceil(degree), most), MAX_GAIN / gain_of(state, first)));
    return state->halfway ? limited + limited % 2 : limited;
}

/* Enough to lift a clear eigenvector out of a random vector. */
static int opening_degree(const iteration *state)
{
    return limit_degree(state, log(state->block.size) / 2 + 1);
}

static double search_gain(const iteration *state)
{
    return fmax(gain_of(state, CLEAR_RISE * level_to_pass(state)), SLOW_GAIN);
}

/* A value with a large residual is still on its way up, to no more than the one before it. */
static double foreseen_value(const iteration *state, int32_t c)
{
    const double value = fabs(state->values[c]);
    if (c == 0 || state->residuals[c] < 0.1 * value)
        return value;
    return fmax(value, fmin(2 * value, fabs(state->values[c / 2])));
}

static int plan_degree(const iteration *state)
{
    const double last_gain = gain_of(state, foreseen_value(state, state->wanted - 1));
    double degree = 2;
    if (last_gain == 0 || state->measured < state->block.width)
        degree = opening_degree(state);
    for (int32_t c = 0; last_gain > 0 && c < state->wanted; c++)
        if (shortfall(state, c) > 0)
            degree = fmax(degree,
                          (shortfall(state, c) + 0.5) / gain_of(state, foreseen_value(state, c)));
    if (is_searching(state))
        degree = fmax(degree, (log(state->block.size) / 2 - state->searched) / search_gain(state));
    return limit_degree(
        state, fmin(degree, MAX_LEAD / fmax(gain_of(state, state->values[0]) - last_gain, 1e-9)));
}

/* Without spare vectors, the only bound is the edge of the noise. Hubs put many values beyond that,
 * and show themselves by a first value far above the others. */
static bool lacks_a_bound(const iteration *state)
{
    const bool has_hubs = fabs(state->values[0]) > 4 * state->bound &&
                          fabs(state->values[0]) > 2 * fabs(state->values[state->wanted - 1]);
    return state->setbacks >= 2 || has_hubs;
}

static bool is_too_narrow(const iteration *state)
{
    if (state->wanted == state->block.width)
        return level_to_pass(state) < HUGE_VAL || lacks_a_bound(state);
    if (is_surveyed(state) && state->wanted <= state->survey->expected && state->setbacks < 3)
        return false;
    const double gain = gain_of(state, state->values[state->wanted - 1]);
    return gain < SLOW_GAIN && worst_shortfall(state, 0, state->wanted) > MAX_DEGREE * gain &&
           state->block.width < ndfa_block_width_limit(state->wanted);
}

static ndfa_status add_panel(iteration *state)
{
    TRY(ndfa_panels_add(&state->block));
    float *added = state->block.panels[state->block.width / PANEL - 1].vectors;
    for (int64_t row = 0; state->halfway && row < state->block.size; row++)
        if (side_at(&state->problem->op, row) != state->used_side)
            memset(added + row * PANEL, 0, sizeof(float[PANEL]));
    return NDFA_OK;
}

static ndfa_status widen(iteration *state, int32_t width)
{
    while (state->block.width < MIN(width, ndfa_block_width_limit(state->request->most)))
        TRY(add_panel(state));
    state->searched = 0;
    return NDFA_OK;
}

/* Takes the first panels, and sets the first bound and degree. A survey spares the rounds in which
 * the block would feel its way to those. */
static ndfa_status open_block(iteration *state, int *degree)
{
    const eigen_request *request = state->request;
    const spectrum_survey *survey = state->survey;
    const bool has_spare = state->block.size < UNGUARDED_SIZE || request->most > request->required;
    state->bound = fmax(noise_edge(state, 0), 1e-6);
    *degree = opening_degree(state);
    if (!is_surveyed(state))
        return widen(state, request->required + has_spare);
    TRY(widen(state, survey->expected + PANEL));
    state->bound = surveyed_bound(state);
    const double gain = gain_of(state, ndfa_surveyed_magnitude(survey, survey->expected));
    const double lead = gain_of(state, survey->top) - gain;
    *degree = limit_degree(
        state, fmin((*degree + 2) / fmax(gain, 1e-9), 0.75 * MAX_LEAD / fmax(lead, 1e-9)));
    return NDFA_OK;
}

static ndfa_status iterate(iteration *state, int32_t rounds, bool *converged)
{
    int degree;
    TRY(open_block(state, &degree));
    double expected = -1; /* the shortfall after this round, if it gains half of what it should */
    for (; state->round < rounds; state->round++) {
        TRY(run_round(state, degree));
        state->steps += degree;
        state->highest_bound = fmax(state->highest_bound, state->bound);
        state->wanted = ndfa_count_wanted(state->request, state->values, state->block.width,
                                          state->problem->op.scale);
        state->searched += degree * search_gain(state);
        const double worst = worst_shortfall(state, 0, state->wanted);
        *converged = worst == 0 && !is_searching(state);
        if (*converged)
            return NDFA_OK;
        state->setbacks += worst > expected;
        update_bound(state);
        if (is_too_narrow(state))
            TRY(widen(state, state->block.width +
                                 MAX(state->block.width / (is_searching(state) ? 1 : 4), 1)));
        degree = plan_degree(state);
        expected = worst - fmax(degree * gain_of(state, state->values[state->wanted - 1]) / 2, 1);
    }
    return NDFA_OK;
}

/* A block with no spare vector cannot hold a copy of its last value. But it would still show one:
 * each other vector starts with a random part along that copy, which fades only as fast as its own
 * value outgrows the last, and leaves a residual meanwhile. This is the chance that all those parts
 * were so small as to leave the residuals that were measured. */
static double chance_of_hidden_tie(iteration state)
{
    enum { LUCKY_START = 4 }; /* standard deviations; the chance of more is below MISS_CHANCE */
    state.bound = state.highest_bound;
    const double last = fabs(state.values[state.wanted - 1]);
    double chance = 1;
    for (int32_t c = 0; c < state.wanted - 1; c++) {
        const double lead = gain_of(&state, state.values[c]) - gain_of(&state, last);
        const double usual = (fabs(state.values[c]) - last) * exp(-state.steps * lead);
        chance *= fmin(1, LUCKY_START * state.residuals[c] / fmax(usual, DBL_MIN));
    }
    return chance;
}

static bool may_hide_tie(const iteration *state)
{
    const int32_t next = state->wanted;
    if (next == state->block.width)
        return chance_of_hidden_tie(*state) > MISS_CHANCE;
    return shortfall(state, next) > 0 &&
           ties_with(state->problem, state->values[next - 1], length_of_image(state, next));
}

/* A converged pair right behind the wanted ones is kept too, so that a tie can be seen. */
static ndfa_status export_pairs(iteration *state)
{
    eigenproblem *problem = state->problem;
    const int32_t next = state->wanted;
    const bool guarded = next < state->block.width;
    const bool tied = guarded && shortfall(state, next) == 0 &&
                      ties_with(problem, state->values[next - 1], state->values[next]);
    const double edge = noise_edge(state, next);
    problem->rest = guarded ? length_of_image(state, next) : state->bound;
    if (edge < fabs(state->values[next - 1]) && (!guarded || shortfall(state, next) > 0))
        problem->rest = fmax(problem->rest, edge);
    problem->count = next + tied;
    ndfa_tiles_release(&problem->tiles);
    for (int32_t p = 0; p < state->block.width / PANEL; p++)
        free(TAKE(state->block.panels[p].images));
    problem->values = TAKE(state->values);
    problem->vectors = NEW(problem->context, (int64_t)problem->op.size * problem->count, double);
    if (!problem->vectors)
        return NDFA_OUT_OF_MEMORY;
    ndfa_panels_export(&state->block, problem->count, problem->vectors);
    return NDFA_OK;
}

ndfa_status ndfa_block_solve(eigenproblem *problem, const eigen_request *request,
                             const spectrum_survey *survey, bool *may_tie)
{
    const int32_t size = problem->op.size;
    const int32_t limit = ndfa_block_width_limit(request->most);
    SCOPED_BY(release_iteration)
    iteration state = {problem,
                       request,
                       survey,
                       {problem->context, size, .width = 0},
                       .wanted = request->required};
    state.values = NEW(problem->context, 2 * limit, double);
    if (!state.values)
        return NDFA_OUT_OF_MEMORY;
    state.residuals = state.values + limit;
    if (problem->op.sides) {
        state.used_side = ndfa_count_sides(&problem->op, state.side_sizes);
        state.halfway = NEW(problem->context, (int64_t)size * PANEL, float);
        if (!state.halfway)
            return NDFA_OUT_OF_MEMORY;
    }
    TRY(ndfa_tiles_build(problem->context, &problem->op, PANEL, &problem->tiles));
    const int32_t cap = problem->options.max_iterations;
    bool converged = false;
    TRY(iterate(&state, cap ? cap : DEFAULT_ROUNDS, &converged));
    if (!converged)
        return cap ? ndfa_fail_to_converge(problem, count_converged(&state), state.wanted, cap)
                   : NDFA_OK;
    *may_tie = may_hide_tie(&state);
    return export_pairs(&state);
}
