/* The paper's two methods (Qing 2022).
 *
 * Under the degree-corrected distribution-free model, a node's row of the k leading eigenvectors is
 * its own scale θ times a direction that its community shares. nDFA divides the scale out before
 * k-means, and DFA does not. Either costs one solve for k eigenpairs, and k-means. */
#include "cluster/spectral/recipe.h"
#include "core/memory.h"

#include <ndfa/cluster.h>

static eigen_request request_exactly(const rescaled_graph *view, int32_t k)
{
    (void)view;
    return (eigen_request){k, k, .rows = EXACT_ROWS};
}

static ndfa_status make_unit_rows(ndfa_context *context, const rescaled_graph *view, int32_t k,
                                  const ndfa_eigenpairs *pairs, double *rows)
{
    (void)view;
    return ndfa_normalize_rows(context, pairs->vectors, pairs->nodes, k, rows);
}

const spectral_recipe ndfa_unit_rows_recipe = {
    .request = request_exactly,
    .make_rows = make_unit_rows,
    .if_lopsided = "--method=regularized",
};

const spectral_recipe ndfa_raw_rows_recipe = {
    .request = request_exactly,
    .if_lopsided = "--method=regularized",
};
