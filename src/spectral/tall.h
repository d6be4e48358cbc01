/* Dense blocks with a row for each node and a few columns, stored row by row. */
#ifndef NDFA_SPECTRAL_TALL_H
#define NDFA_SPECTRAL_TALL_H

#include "core/context.h"

/* product = aᵀ b, which is width × width. */
ndfa_status ndfa_tall_inner(ndfa_context *context, const double *a, const double *b, int32_t rows,
                            int32_t width, double *product);

/* block = block × rotation, in place. */
ndfa_status ndfa_tall_rotate(ndfa_context *context, double *block, int32_t rows, int32_t width,
                             const double *rotation);

/* Removes from a vector its part in the span of the block's orthonormal columns. */
ndfa_status ndfa_tall_project_out(ndfa_context *context, const double *block, int32_t rows,
                                  int32_t width, double *vector);

double ndfa_dot(const ndfa_context *context, const double *a, const double *b, int32_t count);

#endif
