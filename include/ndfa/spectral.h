/* The eigenpairs of a graph's adjacency matrix that are largest in magnitude. */
#ifndef NDFA_SPECTRAL_H
#define NDFA_SPECTRAL_H

#include <ndfa/graph.h>

typedef enum ndfa_solver {
    NDFA_SOLVER_AUTO = 0,    /* LAPACK if small, shift-invert if the values crowd, else a block */
    NDFA_SOLVER_ARPACK = 1,  /* wherever a Lanczos basis fits in the component */
    NDFA_SOLVER_BLOCK = 2,   /* wherever a block fits, and single precision meets the tolerance */
    NDFA_SOLVER_CHOLMOD = 3, /* shift-invert, wherever a Lanczos basis fits */
} ndfa_solver;

typedef struct ndfa_eigen_options {
    size_t size;
    ndfa_solver solver;
    /* Restarts of ARPACK, or rounds of the block method. By default a stall is retried with ever
     * larger bases. */
    int32_t max_iterations;
    /* On |Au - λu| / |λ|. By default 1e-10 for small components and 5e-5 for large ones, where the
     * regularized method needs only 1e-3. */
    double tolerance;
} ndfa_eigen_options;

typedef struct ndfa_eigenpairs {
    int32_t nodes;
    int32_t k;
    /* By falling magnitude; of λ and -λ, the positive comes first. */
    const double *values;
    /* nodes × k, with orthonormal columns whose largest entry is positive. Each row is accurate
     * relative to its own length, however tiny. A column is exactly zero outside its component,
     * and wholly zero if its eigenvalue is, since a null vector says nothing about the graph. */
    const double *vectors;
    double max_residual; /* the largest |Au - λu| / |λ| */
    int64_t products;    /* of the matrix and a vector */
    /* Of the largest component that was solved: "lapack", "arpack", "block" or "cholmod". */
    const char *solver;
    double next_magnitude; /* of the eigenvalue after these; an estimate, unless by LAPACK */
} ndfa_eigenpairs;

/* Time is linear in the edges for each product, and memory is O(edges + nodes × k). Shift-invert
 * adds a Cholesky factor, of up to half the machine's memory. */
NDFA_API ndfa_status ndfa_eigenpairs_compute(ndfa_context *context, const ndfa_graph *graph,
                                             int32_t k, const ndfa_eigen_options *options,
                                             ndfa_eigenpairs **pairs);
NDFA_API void ndfa_eigenpairs_free(ndfa_eigenpairs *pairs);

#endif
