/* A single-precision copy of an operator, laid out for the cache. */
#ifndef NDFA_SPECTRAL_TILES_H
#define NDFA_SPECTRAL_TILES_H

#include "spectral/operator.h"

typedef struct tile_entry tile_entry;

/* Zero-initialise before building. */
typedef struct {
    int32_t size;
    int row_bits; /* a tile is 2^row_bits rows high */
    int64_t strips;
    int64_t tiles_per_strip;
    int64_t *starts; /* of each tile's entries, strip by strip */
    tile_entry *entries;
} tiled_matrix;

ndfa_status ndfa_tiles_build(ndfa_context *context, const graph_operator *op, tiled_matrix *tiles);
void ndfa_tiles_release(tiled_matrix *tiles);

/* y = A x. The bits do not depend on the thread count. */
void ndfa_tiles_apply(const ndfa_context *context, const tiled_matrix *tiles, const float *x,
                      float *y);

#endif
