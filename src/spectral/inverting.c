/* Decides whether the shifted inverse pays, and where to put its shift. The rules are the project's
 * own.
 *
 * A factor is worth making only where polynomials converge slowly and the factor stays sparse, so
 * it is considered only for a thin graph (see thin.c). A preview then tells how crowded the wanted
 * values are, and if they are crowded, the symbolic analysis gives the factor's exact size.
 *
 * Costs are rough, and counted in entries of a sparse product by one vector. A "gain" is the log of
 * the factor by which one step of a polynomial amplifies the last wanted eigenvector relative to
 * the unwanted ones. */
#include "spectral/problem.h"

enum {
    /* Each shift that is tried costs a preview and new factors, so only a few are. */
    MOST_SHIFTS = 4,
    /* Each batch of outliers costs a Lanczos run and a preview, so only a few are removed. */
    MOST_PEELS = 4,
    /* If the first Ritz value stands for over this many times the vectors that a solver carries,
     * the preview is too coarse to show the wanted values' gaps. */
    BLURRED = 8,
    /* A refused shift moves this many times as far away, so that few factors are wasted. */
    BACK_OFF = 8,
};
/* With this gain the inverse needs few steps, and no nearer shift is sought. */
static const double GOOD_GAIN = 0.4;
/* A nearer shift must multiply the gain by this much to be worth new factors. */
static const double WORTHWHILE_SPEEDUP = 2;
/* With more gain than this, a polynomial in the matrix itself needs only some 200 steps. */
static const double CROWDED_GAIN = 0.1;
/* The shift stays this share of the wanted values' spread away from the first value. If it were
 * nearer, that value would grow so large in the inverse that its rounding error would swamp the
 * last. */
static const double LEAST_DISTANCE = 0.01;
/* The least distance from the shift to a value, which keeps the two apart despite rounding. */
static const double NEAREST_SHIFT = 1e-13;

static bool is_asked_for(const eigenproblem *problem)
{
    return problem->options.solver == NDFA_SOLVER_CHOLMOD;
}

/* The shift that lies `distance` beyond `top`. No eigenvalue of the scaled operator exceeds 1, so
 * the shift need not go much beyond 1. */
static double shift_beyond(double top, double distance)
{
    return fmin(top + distance, 1 + LEAST_DISTANCE * distance) + NEAREST_SHIFT;
}

/* Factors the inverse with a shift beyond `top`. A factor is refused unless the shift is beyond all
 * the values not yet found, so the shift backs off until one is accepted. */
static ndfa_status factor_beyond(eigenproblem *problem, const cholesky_plan *plan, double top,
                                 double distance)
{
    do {
        TRY(ndfa_progress(problem->context, "factoring the matrix", OPEN_ENDED));
        problem->inverse.shift = shift_beyond(top, distance);
        TRY(ndfa_inverse_factor(problem->context, plan, problem->values, problem->count,
                                &problem->inverse));
        distance = BACK_OFF * distance + NEAREST_SHIFT;
    } while (!is_factored(&problem->inverse));
    return NDFA_OK;
}

/* The magnitude of the first eigenvalue that a solver must damp. It lies behind the spare vectors,
 * of which the solvers carry about as many as wanted ones. */
static double first_unwanted(const spectrum_preview *preview)
{
    return ndfa_previewed_magnitude(preview, ndfa_block_width_limit(preview->expected));
}

/* How far beyond the preview's top, which errs low, the shift should go. */
static double safe_distance(const spectrum_preview *preview)
{
    return fmax(preview->rise, LEAST_DISTANCE * (preview->top - first_unwanted(preview)));
}

/* The gain of a polynomial in this inverse, or in the matrix itself if the inverse is all zero. */
static double gain_with(const shifted_inverse *inverse, const spectrum_preview *preview)
{
    const double last = ndfa_previewed_magnitude(preview, preview->expected);
    const double ratio =
        ndfa_stretch(inverse, last) / ndfa_stretch(inverse, first_unwanted(preview));
    return acosh(fmax(ratio, 1 + NEAREST_SHIFT));
}

/* Whether the gain is poor, or is only a guess because the preview is too coarse. */
static bool needs_nearer_shift(const shifted_inverse *inverse, const spectrum_preview *preview)
{
    return gain_with(inverse, preview) < GOOD_GAIN ||
           preview->nodes[0].share > BLURRED * ndfa_block_width_limit(preview->expected);
}

/* Factors the inverse, and moves its shift nearer while that pays. The inverse magnifies the end of
 * the spectrum, so a preview through it can place the shift some hundred times as near. Only long
 * chains and the largest meshes need that. */
static ndfa_status place_shift(eigenproblem *problem, const cholesky_plan *plan,
                               spectrum_preview *preview)
{
    const shifted_inverse *inverse = &problem->inverse;
    TRY(factor_beyond(problem, plan, preview->top, safe_distance(preview)));
    for (int shifts = 1; shifts < MOST_SHIFTS && needs_nearer_shift(inverse, preview); shifts++) {
        TRY(ndfa_preview(problem, FEWEST_PREVIEW_STEPS, preview));
        const double distance = safe_distance(preview);
        const shifted_inverse nearer = {.shift = shift_beyond(preview->top, distance),
                                        .ends = inverse->ends};
        if (gain_with(&nearer, preview) < WORTHWHILE_SPEEDUP * gain_with(inverse, preview))
            break;
        TRY(factor_beyond(problem, plan, preview->top, distance));
    }
    return NDFA_OK;
}

/* The log of the factor by which an eigenvector's part in a random start, about 1 / √n, must grow
 * to meet the tolerance. */
static double growth_needed(const eigenproblem *problem)
{
    return log(sqrt(problem->op.size) / problem->tolerance);
}

/* `product` is the cost of one product. Each step also passes over the basis. */
static double lanczos_cost(const eigenproblem *problem, int32_t wanted, double gain, double product)
{
    /* All the wanted pairs share one Krylov space, so Lanczos needs about this many times fewer
     * products than the same polynomial takes on a block. */
    static const double KRYLOV_SAVING = 4;
    const double basis = ndfa_first_basis(wanted);
    return basis * (1 + growth_needed(problem) / gain / KRYLOV_SAVING) *
           (product + basis * problem->op.size);
}

static double block_cost(const eigenproblem *problem, int32_t wanted, double gain)
{
    /* A product by a panel costs about as much as this many products by one vector. */
    static const double PANEL_COST = 2;
    /* Besides the matrix, it passes over the panel's rows this many times. */
    static const double PANEL_PASSES = 4;
    const double panels = (double)ndfa_block_width_limit(wanted) / PANEL;
    const double product =
        PANEL_COST * ((double)problem->op.entries + PANEL_PASSES * problem->op.size);
    return growth_needed(problem) / gain * panels * product;
}

static double polynomial_cost(const eigenproblem *problem, const solver_plan *plan,
                              const spectrum_preview *preview)
{
    const double gain = gain_with(&(shifted_inverse){0}, preview);
    return plan->way == BY_BLOCK
               ? block_cost(problem, preview->expected, gain)
               : lanczos_cost(problem, preview->expected, gain, (double)problem->op.entries);
}

/* The cost of factoring, twice if the shift will have to move, and of Lanczos on the inverse. */
static double inverse_cost(const eigenproblem *problem, const shifted_inverse *inverse,
                           const spectrum_preview *preview, factor_size size)
{
    const double first = ndfa_previewed_magnitude(preview, 0);
    const shifted_inverse ideal = {
        .shift = shift_beyond(first, LEAST_DISTANCE * (first - first_unwanted(preview))),
        .ends = inverse->ends,
    };
    const bool moves = needs_nearer_shift(inverse, preview);
    return (1 + moves) * inverse->ends * factoring_cost(&problem->op, size) +
           lanczos_cost(problem, preview->expected, gain_with(moves ? &ideal : inverse, preview),
                        inverse->ends * 2 * size.entries);
}

/* How many pairs the request is likely to want. Lanczos would have to start afresh for each further
 * pair, so it is better to ask for all of them at once. */
static int32_t expected_pairs(const eigenproblem *problem, const eigen_request *request,
                              const spectrum_preview *preview, bool both_ends)
{
    const int32_t most = request->most - request->reserved;
    int32_t count = request->required;
    while (count < most &&
           ndfa_previewed_magnitude(preview, count + 1) > problem->op.scale * request->noise_edge)
        count++;
    return both_ends && request->negative_share > 0 ? request->most : count;
}

static ndfa_status refuse_factor(const eigenproblem *problem)
{
    return FAIL(problem->context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                "the Cholesky factor would not fit in memory, as it seldom does but for meshes and "
                "roads; choose another --solver");
}

/* Whether the last wanted value, which lies behind the outliers, would converge slowly without the
 * inverse. An outlier's share in the preview is a single random draw, which may be 0.1 or 10, so
 * each is counted as one eigenvalue instead. Its spurious copies also disturb the residuals behind
 * it, by an amount that depends on rounding, so those are not used. */
static bool is_slow_behind(spectrum_preview preview, int32_t outliers)
{
    for (int32_t j = 0; j < outliers; j++)
        preview.nodes[j].share = 1;
    for (int32_t j = outliers; j < preview.count; j++)
        preview.nodes[j].ceiling = fabs(preview.nodes[j].value);
    return gain_with(&(shifted_inverse){0}, &preview) < CROWDED_GAIN;
}

/* A few hubs or heavy edges put outliers far above the crowded values, and a shift beyond the
 * outliers would not widen the crowd's gaps. But outliers converge quickly without a shift, so this
 * finds them first, and turns `crowd` into a preview of the remaining spectrum. */
static ndfa_status peel_outliers(eigenproblem *problem, spectrum_preview *crowd)
{
    for (int peel = 0; peel < MOST_PEELS; peel++) {
        const int32_t outliers = ndfa_previewed_outliers(crowd, first_unwanted(crowd));
        if (outliers == 0 || outliers >= crowd->expected || !is_slow_behind(*crowd, outliers))
            break;
        TRY(ndfa_lanczos_extend(problem, outliers));
        crowd->expected -= outliers;
        TRY(ndfa_preview(problem, MOST_PREVIEW_STEPS, crowd));
    }
    return NDFA_OK;
}

/* Whether a negative value may be among those wanted. */
static bool needs_both_ends(const eigenproblem *problem, const eigen_request *request,
                            const spectrum_preview *preview)
{
    return !problem->op.sides && problem->count + preview->ahead_of_lower_end <= request->most;
}

/* Makes the inverse, unless it would cost more than the budget or not fit. */
static ndfa_status invert_within(eigenproblem *problem, double budget, shifted_inverse inverse,
                                 spectrum_preview *preview)
{
    const graph_operator *op = &problem->op;
    factor_size size = {.entries = (double)op->entries, .bytes = 0}; /* a lower bound */
    if (inverse_cost(problem, &inverse, preview, size) > budget)
        return NDFA_OK;
    SCOPED_BY(ndfa_factor_release_plan) cholesky_plan *plan = NULL;
    const bool may_plan = ndfa_may_spend(problem, plan_bytes(op));
    if (may_plan) {
        TRY(ndfa_progress(problem->context, ORDERING, OPEN_ENDED));
        TRY(ndfa_factor_plan(problem->context, op, NULL, problem->count == 0, &plan, &size));
    }
    if (inverse_cost(problem, &inverse, preview, size) > budget)
        return NDFA_OK;
    if (!may_plan || !ndfa_may_spend(problem, inverse.ends * size.bytes))
        return is_asked_for(problem) ? refuse_factor(problem) : NDFA_OK;
    problem->inverse = inverse;
    return place_shift(problem, plan, preview);
}

ndfa_status ndfa_consider_inverse(eigenproblem *problem, const eigen_request *request,
                                  const solver_plan *plan, spectrum_preview *preview)
{
    preview->expected =
        expected_pairs(problem, request, preview, needs_both_ends(problem, request, preview));
    if (!ndfa_can_factor())
        return NDFA_OK;
    const double budget =
        is_asked_for(problem) ? HUGE_VAL : polynomial_cost(problem, plan, preview);
    spectrum_preview crowd = *preview;
    TRY(peel_outliers(problem, &crowd));
    const shifted_inverse inverse = {
        .size = problem->op.size,
        .shift = shift_beyond(crowd.top, safe_distance(&crowd)),
        .ends = needs_both_ends(problem, request, &crowd) ? BOTH_ENDS : 1,
    };
    TRY(invert_within(problem, budget, inverse, &crowd));
    if (!is_factored(&problem->inverse))
        ndfa_forget_pairs(problem);
    return NDFA_OK;
}
