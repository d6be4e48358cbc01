/* Every solver must find each copy of a repeated eigenvalue, at both ends of the spectrum, and see
 * a tie at place k. A Krylov space holds only one vector for each distinct value, and a missed copy
 * leaves no trace in the residuals. So the results are compared with spectra that are known. */
#include "spectral/specimens.h"

SUITE(repeated);

enum { LARGE_NODES = 1 << 15 }; /* from here the block solver carries no spare vector */

/* Relative errors, a little above what the default tolerances allow. */
static const double TIGHT = 1e-8;
static const double LOOSE = 1e-4;
static const double LISTED = 1e-3; /* by ndfa_spectrum, which needs no vectors */

static const double SAME = 1e-11;   /* known values that are this close are equal */
static const double CLEAR_GAP = 20; /* times the error that is allowed */

static const char *const SOLVER_NAMES[] = {
    [NDFA_SOLVER_AUTO] = "auto",
    [NDFA_SOLVER_ARPACK] = "arpack",
    [NDFA_SOLVER_BLOCK] = "block",
    [NDFA_SOLVER_CHOLMOD] = "cholmod",
};

typedef struct {
    specimen known;
    const ndfa_graph *graph;
    ndfa_solver solver;
    int32_t k;
} trial;

static const char *name_of(const trial *run)
{
    return text("%s, k = %d, %s", run->known.name, run->k, SOLVER_NAMES[run->solver]);
}

static double distance_to_next_magnitude(const specimen *known, double value)
{
    double nearest = HUGE_VAL;
    for (int32_t i = 0; i < known->nodes; i++) {
        const double distance = fabs(fabs(known->values[i]) - fabs(value));
        nearest = distance > SAME ? fmin(nearest, distance) : nearest;
    }
    return nearest;
}

/* The known value that comes after `earlier` others of the same sign. */
static double value_at_end(const specimen *known, bool is_negative, int32_t earlier)
{
    for (int32_t i = 0; i < known->nodes; i++)
        if ((known->values[i] < 0) == is_negative && earlier-- == 0)
            return known->values[i];
    return NAN;
}

/* Where λ and -λ tie, either may take a place. So each value must have the magnitude of its place,
 * and be the next one at its own end. However loose the tolerance, it must also be much nearer to
 * that than to any other, or a neighbour could stand in for a missed copy. */
static void check_values(const trial *run, const char *call, const double *values, double error)
{
    int32_t taken[2] = {0, 0};
    for (int32_t c = 0; c < run->k; c++) {
        const bool is_negative = values[c] < 0;
        const double at_place = run->known.values[c];
        const double at_end = value_at_end(&run->known, is_negative, taken[is_negative]++);
        const double allowed =
            fmin(error * fabs(at_place), distance_to_next_magnitude(&run->known, at_place) / 4);
        const bool is_right = fabs(fabs(values[c]) - fabs(at_place)) <= allowed &&
                              fabs(values[c] - at_end) <= allowed;
        cr_expect(is_right, "%s: value %d of %s is %.9g; that place has ±%.9g, and that end %.9g",
                  name_of(run), c + 1, call, values[c], fabs(at_place), at_end);
        if (!is_right)
            return;
    }
}

static void check_vectors(const trial *run, const ndfa_eigenpairs *pairs, double error)
{
    for (int32_t c = 0; c < run->k; c++) {
        const double residual = residual_of(run->graph, pairs, c) / fabs(pairs->values[c]);
        cr_expect_leq(residual, fmin(error, 1.01 * pairs->max_residual + 1e-13),
                      "%s: vector %d has a residual of %g, and %g is reported", name_of(run), c + 1,
                      residual, pairs->max_residual);
        cr_expect_leq(orthonormality_error(pairs, c), TIGHT, "%s: vector %d is not orthonormal",
                      name_of(run), c + 1);
    }
}

/* A gap that is neither zero nor clear may be taken either way. */
static void check_warning(const trial *run, double error)
{
    const double last = fabs(run->known.values[run->k - 1]);
    const double gap = last - fabs(run->known.values[run->k]);
    const bool warned = strstr(messages(), text("%d and %d tie", run->k, run->k + 1)) != NULL;
    if (gap <= SAME)
        cr_expect(warned, "%s: no warning of the tie at %.9g", name_of(run), last);
    else if (gap >= CLEAR_GAP * error * last)
        cr_expect_not(warned, "%s: a gap of %g is called a tie", name_of(run), gap);
}

static void check_eigenpairs(const trial *run)
{
    const bool is_loose = run->solver == NDFA_SOLVER_BLOCK || run->known.nodes >= LARGE_NODES;
    const double error = is_loose ? LOOSE : TIGHT;
    ndfa_context_clear_messages(context);
    const ndfa_eigenpairs *pairs = solve(run->graph, run->k, run->solver);
    cr_assert_eq(pairs->k, run->k);
    check_values(run, "the eigenpairs", pairs->values, error);
    check_vectors(run, pairs, error);
    check_warning(run, error);
    /* Otherwise another solver could pass in this one's name. Only the block solver may give up. */
    if (run->solver == NDFA_SOLVER_ARPACK || run->solver == NDFA_SOLVER_CHOLMOD)
        cr_expect_str_eq(pairs->solver, SOLVER_NAMES[run->solver], "%s: solved by %s", name_of(run),
                         pairs->solver);
}

static void check_spectrum(const trial *run)
{
    const ndfa_eigen_options eigen = {sizeof eigen, .solver = run->solver};
    const ndfa_cluster_options options = {sizeof options, .method = NDFA_METHOD_NDFA,
                                          .eigen = &eigen};
    double *values = zeros(run->k, sizeof *values);
    OK(ndfa_spectrum(context, run->graph, &options, run->k, values));
    check_values(run, "the spectrum", values, LISTED);
}

/* The list of k ends with a zero. */
static void check_solver(specimen known, ndfa_solver solver, const int32_t *ks)
{
    trial run = {known, shuffled_graph(known), solver, 0};
    for (; *ks; ks++) {
        run.k = *ks;
        check_eigenpairs(&run);
        check_spectrum(&run);
    }
}

static void check_solvers(specimen known, const int32_t *ks)
{
    for (int i = 0; i < LENGTH(SOLVERS); i++)
        check_solver(known, SOLVERS[i], ks);
}

#define KS(...) ((const int32_t[]){__VA_ARGS__, 0})

/* Groups of equal magnitude end at places 2, 6, 10 and so on. */
Test(repeated, even_cycles)
{
    check_solvers(cycle_specimen(150), KS(2, 3, 5, 6, 10));
    check_solvers(cycle_specimen(600), KS(4, 6));
}

/* After the first value, pairs come from the two ends in turn. */
Test(repeated, odd_cycles)
{
    check_solvers(cycle_specimen(151), KS(2, 3, 4, 7));
    check_solvers(cycle_specimen(513), KS(5));
}

/* No value is repeated, but each ties with its negative. */
Test(repeated, paths)
{
    check_solvers(path_specimen(140), KS(2, 3, 8));
    check_solvers(path_specimen(520), KS(3));
}

/* On a square torus values come four and eight times. With an odd side the two ends differ. */
Test(repeated, tori)
{
    check_solvers(torus_specimen(24, 24), KS(2, 6, 10, 16));
    check_solvers(torus_specimen(15, 15), KS(3, 5, 8, 9));
    check_solvers(torus_specimen(12, 45), KS(4, 7));
}

/* The second magnitude comes once for each dimension, at each end. */
Test(repeated, hypercubes)
{
    check_solvers(hypercube_specimen(8), KS(2, 8, 17, 18));
    check_solvers(hypercube_specimen(9), KS(11, 20));
}

Test(repeated, rings_of_copies)
{
    check_solvers(ring_specimen(7, 1, 0), KS(2, 3, 6, 7));
    check_solvers(ring_specimen(22, 4, 0), KS(5, 8));
}

/* With mixed signs both ends lead, and with negative weights only the lower one does. */
Test(repeated, signed_rings_of_copies)
{
    check_solvers(ring_specimen(6, 4, 0.5), KS(2, 5, 8, 12));
    check_solvers(ring_specimen(9, 2, 1), KS(3, 4, 9));
}

/* Each copy is a community, so a wide gap follows as many values as there are copies. */
static specimen large_ring(int32_t copies, double negative_share)
{
    return with_triangles(ring_specimen(copies, 24, negative_share), LARGE_NODES);
}

Test(repeated, a_tie_behind_eight_vectors_of_a_large_graph)
{
    check_solvers(large_ring(9, 0), KS(8));
}

Test(repeated, a_tie_behind_sixteen_vectors_at_the_lower_end_of_a_large_graph)
{
    check_solvers(large_ring(17, 1), KS(16));
}

Test(repeated, a_gap_behind_eight_vectors_of_a_large_graph)
{
    check_solvers(large_ring(8, 0), KS(8));
}

/* Its Cholesky factor is nearly dense, so the automatic choice must do without one. */
Test(repeated, a_large_hypercube)
{
    check_solver(hypercube_specimen(15), NDFA_SOLVER_AUTO, KS(8));
}
