/* A matrix's entries, dealt into buckets of consecutive rows but otherwise in no order. */
#ifndef NDFA_GRAPH_BUCKETS_H
#define NDFA_GRAPH_BUCKETS_H

#include "graph/assemble.h"

enum { MAX_ROW_BITS = 16 };

/* Zero-initialise before filling. */
typedef struct {
    int row_bits; /* a bucket holds 2^row_bits rows */
    int64_t count;
    int64_t *starts; /* of each bucket's entries, and then the end of the last */
    uint16_t *rows;  /* of each entry, within its bucket */
    /* 2 × column + 1 if the input ran from the column to the row, and 2 × column otherwise. These
     * and the weights are the matrix's own arrays. */
    int32_t *columns;
    double *weights;
} bucket_set;

/* Allocates the matrix's entries, and deals both directions of every edge into them. */
ndfa_status ndfa_buckets_fill(ndfa_context *context, const edge_rows *rows, bool weighted,
                              csr_matrix *matrix, bucket_set *buckets);
void ndfa_buckets_release(bucket_set *buckets);

#endif
