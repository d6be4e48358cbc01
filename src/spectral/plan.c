/* The solver and the tolerance for a component, from its size alone. */
#include "spectral/problem.h"

enum {
    DENSE_SIZE = 128,        /* up to here LAPACK is as fast as Lanczos */
    LARGE_ENTRIES = 1 << 17, /* from here a tight tolerance takes noticeable time */
    LARGE_CELLS = 1 << 18,   /* likewise, for the vectors */
    BLOCK_SIZE = 1 << 11,    /* from this many nodes, or this many pairs, a block beats Lanczos */
    BLOCK_COUNT = 2 * PANEL,
    CHAIN_SIZE = 1 << 9,
};
static const double TIGHT_TOLERANCE = 1e-10;

/* A panel of floats is as large as half as many vectors of doubles. */
static bool panels_can_travel(const graph_operator *op)
{
    return !op->shared || travelling_vectors(op->shared->shard, PANEL / 2) == PANEL / 2;
}

solver_plan ndfa_plan_solver(const graph_operator *op, const ndfa_eigen_options *options,
                             const eigen_request *request)
{
    const ndfa_solver asked = options->solver;
    const int64_t size = op->all_rows;
    const bool large = op->entries >= LARGE_ENTRIES || size * request->most >= LARGE_CELLS;
    const bool block_fits =
        size >= 2 * (int64_t)ndfa_block_width_limit(request->most) && panels_can_travel(op);
    const bool block = block_fits && (asked == NDFA_SOLVER_BLOCK ||
                                      (asked == NDFA_SOLVER_AUTO && large &&
                                       (size >= BLOCK_SIZE || request->most >= BLOCK_COUNT)));
    const bool insists_on_lanczos = asked == NDFA_SOLVER_ARPACK || asked == NDFA_SOLVER_CHOLMOD;
    solver_plan plan = {BY_LANCZOS, options->tolerance, false};
    if (size < 2 * (int64_t)request->most + 4 ||
        (!insists_on_lanczos && !block && size <= DENSE_SIZE))
        plan.way = BY_LAPACK;
    if (plan.tolerance == 0 && plan.way != BY_LAPACK && (large || block))
        plan.tolerance =
            large && request->large_tolerance > 0 ? request->large_tolerance : LOOSE_TOLERANCE;
    else if (plan.tolerance == 0) /* a long chain would take seconds to meet the tight one */
        plan.tolerance = request->large_tolerance > 0 && size >= CHAIN_SIZE && plan.way != BY_LAPACK
                             ? LOOSE_TOLERANCE
                             : TIGHT_TOLERANCE;
    plan.single = plan.tolerance >= SINGLE_TOLERANCE && (block || (large && !op->shared));
    if (block && plan.single)
        plan.way = BY_BLOCK;
    return plan;
}
