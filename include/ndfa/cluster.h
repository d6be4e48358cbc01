/* From a graph to communities, in one call or stage by stage. */
#ifndef NDFA_CLUSTER_H
#define NDFA_CLUSTER_H

#include <ndfa/spectral.h>

typedef enum ndfa_method {
    NDFA_METHOD_REGULARIZED = 0, /* nDFA on a degree-normalised matrix, with further vectors */
    NDFA_METHOD_NDFA = 1,        /* k-means on the eigenvectors' rows, scaled to unit length */
    NDFA_METHOD_DFA = 2,         /* k-means on the rows as they are */
    NDFA_METHOD_AUTO = 3, /* the spectrum, the multilevel engine or both, as the graph calls for */
    NDFA_METHOD_LEIDEN = 4, /* the multilevel engine, which maximises signed modularity */
} ndfa_method;

typedef struct ndfa_kmeans_options {
    size_t size;
    int32_t starts;         /* default 10 */
    int32_t max_iterations; /* default 100 */
} ndfa_kmeans_options;

typedef struct ndfa_cluster_options {
    size_t size;
    int32_t k; /* 0, the default, has it chosen */
    int32_t
        max_k; /* the most that may be chosen; by default 100, or no limit for AUTO and LEIDEN */
    ndfa_method method;
    bool assign_all; /* put unplaced nodes in community 0, and not -1 */
    const ndfa_eigen_options *eigen;
    const ndfa_kmeans_options *kmeans;
    /* A file that saves the solve for a later call with the same graph, k, method and solver. */
    const char *checkpoint;
    /* Bytes. If ndfa_estimate_memory comes to more, the call fails before it solves, except that
     * AUTO makes do with an engine that fits. */
    int64_t max_memory;
    /* Of the modularity; higher gives smaller communities. For LEIDEN the default is 1. AUTO
     * chooses its own, and acts as LEIDEN if it is given one. The other methods take none. */
    double resolution;
    bool levels; /* also find coarser and finer partitions */
} ndfa_cluster_options;

/* Why k was chosen. Eigenvalues are scaled so that pure noise would end at 1. Where the multilevel
 * engine chose k, each community's cohesion stands in for an eigenvalue. */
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
    /* Of the method's matrix. Under AUTO they may be of an aggregated graph, with fewer nodes, and
     * then `k` here may be below the number of communities. */
    const ndfa_eigenpairs *eigenpairs;
    const ndfa_k_evidence *evidence; /* NULL if k was given */
} ndfa_embedding;

typedef enum ndfa_engine {
    NDFA_ENGINE_SPECTRAL = 0,
    NDFA_ENGINE_MULTILEVEL = 1,
    NDFA_ENGINE_BOTH = 2,
} ndfa_engine;

enum { NDFA_MAX_LEVELS = 8 };

/* Nested partitions from the coarsest to the finest, one of which is the clustering itself. */
typedef struct ndfa_levels {
    int32_t count;
    const int32_t *labels;      /* count × nodes, each level numbered by falling size */
    const int32_t *ks;          /* each level's number of communities */
    const double *modularities; /* as ndfa_score gives them */
} ndfa_levels;

typedef struct ndfa_clustering {
    int32_t nodes;
    int32_t k;
    const int32_t *labels; /* communities are numbered from 0 by falling size */
    const int32_t *sizes;
    int32_t unplaced; /* nodes that have no edge, or that the spectrum says nothing about */
    const ndfa_embedding *embedding; /* NULL for LEIDEN */
    double solve_seconds;
    double kmeans_seconds;
    ndfa_engine engine;        /* that gave the labels */
    const char *reason;        /* why AUTO chose that, in a phrase; NULL for the other methods */
    double resolution;         /* at which the multilevel engine found the communities, or NaN */
    const ndfa_levels *levels; /* NULL unless they were asked for */
} ndfa_clustering;

NDFA_API ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                                  const ndfa_cluster_options *options,
                                  ndfa_clustering **clustering);
NDFA_API void ndfa_clustering_free(ndfa_clustering *clustering);

/* Everything of a spectral method but k-means. Here and in ndfa_spectrum, AUTO means REGULARIZED,
 * and LEIDEN is refused. */
NDFA_API ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                                const ndfa_cluster_options *options, ndfa_embedding **embedding);
NDFA_API void ndfa_embedding_free(ndfa_embedding *embedding);

/* The `count` eigenvalues that are largest in magnitude, of the matrix that ndfa_embed solves with
 * these options. The count has no bearing on that matrix. */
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
 * 0 on a border, and NaN for the label -1 or when k is 1. It suits the spectral engine's labels;
 * for the others, see ndfa_link_margins. */
NDFA_API ndfa_status ndfa_margins(ndfa_context *context, const ndfa_clustering *clustering,
                                  double *margins);

#endif
