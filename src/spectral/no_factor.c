/* Takes the place of factor.c in a build that must not link CHOLMOD. */
#include "spectral/factor.h"

static ndfa_status refuse(ndfa_context *context)
{
    return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                "this build of ndfa has no CHOLMOD");
}

bool ndfa_can_factor(void)
{
    return false;
}

ndfa_status ndfa_factor_plan(ndfa_context *context, const graph_operator *op, const bool *included,
                             bool definite, cholesky_plan **plan, factor_size *size)
{
    (void)op, (void)included, (void)definite, (void)plan, (void)size;
    return refuse(context);
}

ndfa_status ndfa_factor_make(ndfa_context *context, const cholesky_plan *plan, spectrum_end end,
                             double shift, int32_t beyond, cholesky_factor **factor)
{
    (void)plan, (void)end, (void)shift, (void)beyond, (void)factor;
    return refuse(context);
}

// NOLINTNEXTLINE(readability-non-const-parameter): factor.c writes to it
ndfa_status ndfa_factor_solve(ndfa_context *context, const cholesky_factor *factor, double *vector)
{
    (void)factor, (void)vector;
    return refuse(context);
}

void ndfa_factor_release_plan(cholesky_plan **plan)
{
    *plan = NULL;
}

void ndfa_factor_release(cholesky_factor **factor)
{
    *factor = NULL;
}
