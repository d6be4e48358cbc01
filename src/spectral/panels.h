/* A block of single-precision vectors in panels, with its product by the matrix, and the dense
 * steps of the block solver. Each step is one pass over the rows, through BLAS-3. */
#ifndef NDFA_SPECTRAL_PANELS_H
#define NDFA_SPECTRAL_PANELS_H

#include "spectral/tiles.h"

typedef struct {
    float *vectors;
    float *images; /* A × vectors */
} panel;

/* Set the first four as the operator has them, and zero the rest. */
typedef struct {
    ndfa_context *context;
    int32_t size;
    int32_t first_row;
    int32_t all_rows;
    int32_t width; /* PANEL for each panel */
    panel *panels;
    size_t capacity;
} panel_block;

void ndfa_panels_release(panel_block *block);

/* Adds a panel of random vectors, of about unit length. */
ndfa_status ndfa_panels_add(panel_block *block);

/* Makes the vectors orthonormal, however nearly dependent they are. The images go stale. */
ndfa_status ndfa_panels_orthonormalize(panel_block *block);

/* Turns orthonormal vectors and their images into Ritz pairs, in the order of outranks(), and gives
 * each one's value and |Au - λu|. */
ndfa_status ndfa_panels_ritz(panel_block *block, double *values, double *residuals);

/* Copies the first `count` vectors into a size × count block. */
void ndfa_panels_export(const panel_block *block, int32_t count, double *vectors);

#endif
