/* What a solve tells while it runs, and the work that it can spare itself. */
#include "support/support.h"

#include <stdio.h>

SUITE(solve_progress);

typedef struct {
    int rounds;
    int most_done;
    int wanted;
    int probe_steps;
} sightings;

static bool watch(void *user, const char *stage, double fraction)
{
    (void)fraction;
    sightings *seen = user;
    int round;
    int done;
    // NOLINTNEXTLINE(cert-err34-c): the counts are small
    if (sscanf(stage, "finding eigenvectors (round %d, %d of %d converged)", &round, &done,
               &seen->wanted) == 3) {
        seen->rounds = round > seen->rounds ? round : seen->rounds;
        seen->most_done = done > seen->most_done ? done : seen->most_done;
        cr_assert_leq(done, seen->wanted);
    }
    seen->probe_steps += strstr(stage, "missed") != NULL;
    return true;
}

static sightings watch_solve(const ndfa_graph *graph, int32_t k, ndfa_solver solver)
{
    sightings seen = {0};
    ndfa_context_set_progress(context, watch, &seen);
    solve(graph, k, solver);
    ndfa_context_set_progress(context, NULL, NULL);
    return seen;
}

/* Three values stand out and converge early, and the other three lie in the noise. */
Test(solve_progress, each_solver_counts_its_rounds_and_its_converged_pairs)
{
    const ndfa_graph *graph = graph_of(600, planted_edges(600, 3, 6000, 0.1));
    for (int i = 0; i < LENGTH(SOLVERS); i++) {
        const sightings seen = watch_solve(graph, 6, SOLVERS[i]);
        cr_expect_geq(seen.rounds, 3, "solver %d", SOLVERS[i]);
        cr_expect_geq(seen.most_done, 3, "solver %d", SOLVERS[i]);
        cr_expect_eq(seen.wanted, 6, "solver %d", SOLVERS[i]);
    }
}

Test(solve_progress, a_looser_tolerance_takes_no_more_products)
{
    const ndfa_eigen_options loose = {sizeof loose, .tolerance = 1e-3};
    for (int32_t k = 6; k <= 8; k += 2) {
        const ndfa_graph *graph = graph_of(40000, planted_edges(40000, k, 400000, 0.2));
        ndfa_eigenpairs *pairs;
        OK(ndfa_eigenpairs_compute(context, graph, k, &loose, &pairs));
        cr_expect_leq(pairs->products, solve(graph, k, NDFA_SOLVER_AUTO)->products);
        ndfa_eigenpairs_free(pairs);
    }
}

Test(solve_progress, the_residuals_rule_out_a_tie_behind_planted_communities_without_a_probe)
{
    const ndfa_graph *graph = graph_of(40000, planted_edges(40000, 8, 400000, 0.2));
    const sightings seen = watch_solve(graph, 8, NDFA_SOLVER_AUTO);
    cr_assert_gt(seen.rounds, 0);
    cr_assert_eq(seen.probe_steps, 0);
}
