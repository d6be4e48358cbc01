/* The Cholesky factors of σI - M and σI + M, by CHOLMOD. */
#ifndef NDFA_SPECTRAL_FACTOR_H
#define NDFA_SPECTRAL_FACTOR_H

#include "spectral/operator.h"

/* σI - M is nearly singular at the upper end of the spectrum, and σI + M at the lower one. */
typedef enum { UPPER_END, LOWER_END, BOTH_ENDS } spectrum_end;

/* The matrix, with an order of its rows and the pattern that its factors then have. */
typedef struct cholesky_plan cholesky_plan;
typedef struct cholesky_factor cholesky_factor;

/* Of one factor. */
typedef struct {
    double entries;
    double operations;
    double bytes; /* at the peak; infinite if CHOLMOD could not index that many entries */
    bool by_blocks;
} factor_size;

/* False in a build without CHOLMOD, where the functions below fail. */
bool ndfa_can_factor(void);

/* What a plan takes while it is made. Until then, the size of a factor is not known. */
static inline double plan_bytes(const graph_operator *op)
{
    return 24.0 * (double)op->entries + 128.0 * op->size;
}

/* About how long a factor takes, in entries of a sparse product. Dense blocks run at several
 * operations for each of those, but permuting and converting take many passes over the matrix. */
enum { FACTOR_OVERHEAD = 50 };
static inline double factoring_cost(const graph_operator *op, factor_size size)
{
    return size.operations / (size.by_blocks ? 8 : 1) +
           FACTOR_OVERHEAD * ((double)op->entries + size.entries / 4);
}

/* If `included` is not NULL, the other rows and columns of M are taken to be zero. Unless the plan
 * is `definite`, the shift may lie within the spectrum, but the factor cannot use dense blocks. */
ndfa_status ndfa_factor_plan(ndfa_context *context, const graph_operator *op, const bool *included,
                             bool definite, cholesky_plan **plan, factor_size *size);

/* Sets *factor to NULL unless just `beyond` eigenvalues lie beyond the shift at that end. Threads
 * may share a plan. */
ndfa_status ndfa_factor_make(ndfa_context *context, const cholesky_plan *plan, spectrum_end end,
                             double shift, int32_t beyond, cholesky_factor **factor);

/* Replaces the vector by (σI ∓ M)⁻¹ times it. */
ndfa_status ndfa_factor_solve(ndfa_context *context, const cholesky_factor *factor, double *vector);

/* For SCOPED_BY. They leave NULL behind. */
void ndfa_factor_release_plan(cholesky_plan **plan);
void ndfa_factor_release(cholesky_factor **factor);

#endif
