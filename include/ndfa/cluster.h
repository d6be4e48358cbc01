/* From a graph to communities, in one call or stage by stage. */
#ifndef NDFA_CLUSTER_H
#define NDFA_CLUSTER_H

#include <ndfa/spectral.h>

typedef enum ndfa_method {
    NDFA_METHOD_DEFAULT = 0,
    NDFA_METHOD_NDFA = 1, /* k-means on the eigenvectors' rows, scaled to unit length */
    NDFA_METHOD_DFA = 2,  /* k-means on the rows as they are */
} ndfa_method;

typedef struct ndfa_kmeans_options {
    size_t size;
    int32_t starts;         /* default 10 */
    int32_t max_iterations; /* default 100 */
} ndfa_kmeans_options;

typedef struct ndfa_cluster_options {
    size_t size;
    int32_t k;
    ndfa_method method;
    const ndfa_eigen_options *eigen;
    const ndfa_kmeans_options *kmeans;
} ndfa_cluster_options;

typedef struct ndfa_clustering {
    int32_t nodes;
    int32_t k;
    const int32_t *labels; /* communities are numbered from 0 by falling size */
    const int32_t *sizes;
    int32_t unplaced; /* nodes whose row of the eigenvectors is zero */
    ndfa_method method;
    const ndfa_eigenpairs *eigenpairs;
    double solve_seconds;
    double kmeans_seconds;
} ndfa_clustering;

NDFA_API ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                                  const ndfa_cluster_options *options,
                                  ndfa_clustering **clustering);
NDFA_API void ndfa_clustering_free(ndfa_clustering *clustering);

/* Scales each row to unit length, into `unit_rows`, which may be `rows`. Zero rows stay zero. */
NDFA_API ndfa_status ndfa_normalize_rows(ndfa_context *context, const double *rows, int32_t count,
                                         int32_t width, double *unit_rows);

/* Splits the rows into k clusters, none empty, numbered from 0 by falling size. The result does not
 * depend on the thread count. An iteration costs O(count × width × k). */
NDFA_API ndfa_status ndfa_kmeans(ndfa_context *context, const double *rows, int32_t count,
                                 int32_t width, int32_t k, const ndfa_kmeans_options *options,
                                 int32_t *labels);

#endif
