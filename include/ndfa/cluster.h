/* From a graph to communities, in one call or stage by stage. */
#ifndef NDFA_CLUSTER_H
#define NDFA_CLUSTER_H

#include <ndfa/spectral.h>

typedef enum ndfa_method {
    NDFA_METHOD_REGULARIZED = 0, /* nDFA on a degree-normalised matrix, with further vectors */
    NDFA_METHOD_NDFA = 1,        /* k-means on the eigenvectors' rows, scaled to unit length */
    NDFA_METHOD_DFA = 2,         /* k-means on the rows as they are */
} ndfa_method;

typedef struct ndfa_kmeans_options {
    size_t size;
    int32_t starts;         /* default 10 */
    int32_t max_iterations; /* default 100 */
} ndfa_kmeans_options;

typedef struct ndfa_cluster_options {
    size_t size;
    int32_t k;     /* 0, the default, has it chosen */
    int32_t max_k; /* where that search stops; default 100 */
    ndfa_method method;
    bool assign_all; /* the regularized method puts unplaced nodes in community 0, and not -1 */
    const ndfa_eigen_options *eigen;
    const ndfa_kmeans_options *kmeans;
    /* A file that saves the solve for a later call with the same graph, k, method and solver. */
    const char *checkpoint;
    /* Bytes. If ndfa_estimate_memory comes to more, the call fails before it solves. */
    int64_t max_memory;
} ndfa_cluster_options;

/* Why k was chosen. Eigenvalues are scaled so that pure noise would end at 1. */
typedef struct ndfa_k_evidence {
    int32_t outliers;      /* eigenvalues beyond the noise; k is this, one more, or the number of
                              components */
    double weakest_signal; /* the least magnitude among those, or NaN */
    double strongest_noise;
    bool used_weights; /* and not just the edges' signs */
    bool reached_max_k;
} ndfa_k_evidence;

typedef struct ndfa_embedding {
    int32_t nodes;
    int32_t width;
    int32_t k;
    ndfa_method method;
    const double *rows; /* nodes × width: what k-means sees. An unplaced node's row is zero. */
    const ndfa_eigenpairs *eigenpairs; /* of the method's matrix */
    const ndfa_k_evidence *evidence;   /* NULL if k was given */
} ndfa_embedding;

typedef struct ndfa_clustering {
    int32_t nodes;
    int32_t k;
    const int32_t *labels; /* communities are numbered from 0 by falling size */
    const int32_t *sizes;
    int32_t unplaced; /* nodes that the spectrum says nothing about */
    const ndfa_embedding *embedding;
    double solve_seconds;
    double kmeans_seconds;
} ndfa_clustering;

NDFA_API ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                                  const ndfa_cluster_options *options,
                                  ndfa_clustering **clustering);
NDFA_API void ndfa_clustering_free(ndfa_clustering *clustering);

/* Everything of ndfa_cluster but k-means. */
NDFA_API ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                                const ndfa_cluster_options *options, ndfa_embedding **embedding);
NDFA_API void ndfa_embedding_free(ndfa_embedding *embedding);

/* The `count` eigenvalues of the method's matrix that are largest in magnitude. */
NDFA_API ndfa_status ndfa_spectrum(ndfa_context *context, const ndfa_graph *graph,
                                   const ndfa_cluster_options *options, int32_t count,
                                   double *values);

/* The bytes that the graph and ndfa_cluster take together at their peak. If k is to be chosen, this
 * is for the search up to max_k. */
NDFA_API ndfa_status ndfa_estimate_memory(ndfa_context *context, const ndfa_graph *graph,
                                          const ndfa_cluster_options *options, int64_t *bytes);

/* Scales each row to unit length, into `unit_rows`, which may be `rows`. Zero rows stay zero. */
NDFA_API ndfa_status ndfa_normalize_rows(ndfa_context *context, const double *rows, int32_t count,
                                         int32_t width, double *unit_rows);

/* Splits the rows into k clusters, none empty, numbered from 0 by falling size. The result does not
 * depend on the thread count. An iteration costs O(count × width × k). */
NDFA_API ndfa_status ndfa_kmeans(ndfa_context *context, const double *rows, int32_t count,
                                 int32_t width, int32_t k, const ndfa_kmeans_options *options,
                                 int32_t *labels);

/* How sure each label is: 1 - (distance to its own centre) / (distance to the next nearest). It is
 * 0 on a border, and NaN for the label -1 or when k is 1. */
NDFA_API ndfa_status ndfa_margins(ndfa_context *context, const ndfa_clustering *clustering,
                                  double *margins);

#endif
