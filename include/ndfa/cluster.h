/* From a graph to communities, in one call or stage by stage. */
#ifndef NDFA_CLUSTER_H
#define NDFA_CLUSTER_H

#include <ndfa/score.h>
#include <ndfa/spectral.h>
#include <ndfa/steering.h>

typedef enum ndfa_method {
    NDFA_METHOD_REGULARIZED = 0, /* nDFA on a degree-normalised matrix, with extra vectors */
    NDFA_METHOD_NDFA = 1,        /* k-means on the eigenvectors' rows, scaled to unit length */
    NDFA_METHOD_DFA = 2,         /* k-means on the eigenvectors' rows, unscaled */
    NDFA_METHOD_AUTO = 3, /* the spectrum, the multilevel engine or both, as the graph calls for */
    NDFA_METHOD_LEIDEN = 4, /* the multilevel engine, which maximises signed modularity */
} ndfa_method;

typedef struct ndfa_kmeans_options {
    size_t size;
    int32_t starts;         /* random starts, of which the best is kept; default 10 */
    int32_t max_iterations; /* for each start, and for the best one's final run; default 100 */
} ndfa_kmeans_options;

typedef struct ndfa_cluster_options {
    size_t size;
    int32_t k; /* the number of communities; with 0, the default, the method chooses it */
    /* The largest k that the method may choose. By default 100, or no limit for AUTO and LEIDEN. */
    int32_t max_k;
    ndfa_method method; /* the default is REGULARIZED, whereas the command's is AUTO */
    bool assign_all;    /* give unplaced nodes the label 0 instead of -1 */
    const ndfa_eigen_options *eigen;
    const ndfa_kmeans_options *kmeans;
    /* The path of a file in which the eigenpairs are saved. A later call with the same graph, k,
     * method and solver loads them instead of solving. LEIDEN takes no checkpoint. */
    const char *checkpoint;
    /* A limit in bytes on the graph and this call together, or 0 for none. It works as
     * ndfa_context_set_memory_limit does. */
    int64_t max_memory;
    /* The objective's resolution; a higher one gives smaller communities. For LEIDEN the default is
     * ndfa_default_resolution. AUTO chooses its own, and acts as LEIDEN if it is given one. The
     * other methods refuse a resolution. */
    double resolution;
    bool levels; /* also find coarser and finer partitions */
    /* Search about this many times as long for a better partition; default 1. The other methods
     * than AUTO and LEIDEN refuse more. */
    int64_t effort;
    ndfa_objective objective; /* AUTO acts as LEIDEN under CPM, and the other methods refuse it */
    bool has_resolution;      /* `resolution` counts even if it is 0, which CPM allows */
    bool confidence;          /* also find how sure each label is */
    const ndfa_steering *steering;
} ndfa_cluster_options;

/* Why k was chosen. Eigenvalues are scaled so that the noise edge, the magnitude at which the
 * eigenvalues of pure noise end, is 1. Where the multilevel engine chose k, each community's
 * firmness stands in for an eigenvalue: what it explains, over the cost of naming its members. */
typedef struct ndfa_k_evidence {
    /* The number of eigenvalues beyond the noise. The spectrum's k is this, one more, or the number
     * of components. */
    int32_t outliers;
    double weakest_signal;  /* the least magnitude among the outliers, or NaN if there are none */
    double strongest_noise; /* the largest magnitude that did not count as an outlier */
    bool used_weights;      /* whether the count used the weights, or only the edges' signs */
    bool reached_max_k;     /* whether the search ended at its limit, so that there may be more */
} ndfa_k_evidence;

/* The nodes as points in `width` dimensions, for k-means to divide into k communities. */
typedef struct ndfa_embedding {
    int32_t nodes;
    int32_t width;
    int32_t k;
    ndfa_method method;
    const double *rows; /* nodes × width; an unplaced node's row is zero */
    /* The eigenpairs of the method's matrix. Under AUTO they may be those of an aggregated graph,
     * which has fewer nodes, and this struct's `k` may then be below the number of communities. */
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
    int32_t own;                /* the level that is the clustering itself */
    /* If earlier levels were updated, the ids of the first level's communities, then those of the
     * second, and so on; otherwise NULL. The own level always goes by the clustering's ids. */
    const int32_t *ids;
} ndfa_levels;

/* A partition that AUTO considered. */
typedef struct ndfa_candidate {
    const char *name; /* what proposed it, such as "spectrum" or "plateau" */
    int32_t k;
    bool chosen;
    /* The nats that it saves in describing the graph, beyond the cost of stating it. One community
     * has 0. */
    double evidence;
    double resolution; /* at which the multilevel engine found it, or NaN */
} ndfa_candidate;

/* How well the labels hold when the run is repeated with other seeds and perturbed weights. */
typedef struct ndfa_confidence {
    int32_t runs;
    /* For each node, the share of the runs in which it stays with its community; NaN for a node
     * that has none. */
    const double *nodes;
    const double *communities; /* each community's stability, from 0 to 1 */
    double seconds;
} ndfa_confidence;

typedef struct ndfa_clustering {
    int32_t nodes;
    int32_t k;
    const int32_t *labels; /* one for each node: from 0 by falling size, or -1 for none */
    const int32_t *sizes;  /* the number of nodes in each of the k communities */
    /* The number of unplaced nodes: those that have no edge, or that the spectrum says nothing
     * about. NDFA and DFA give them labels nonetheless; the other methods normally give them -1. */
    int32_t unplaced;
    const ndfa_embedding *embedding; /* NULL for LEIDEN, and may be with steering */
    double solve_seconds;            /* in the eigensolvers and the multilevel engine */
    double kmeans_seconds;
    ndfa_engine engine;        /* the engine that gave the labels */
    const char *reason;        /* why AUTO chose that engine; NULL for the other methods */
    double resolution;         /* at which the multilevel engine found the communities, or NaN */
    const ndfa_levels *levels; /* NULL unless the options asked for levels */
    /* How well a second run agrees with the labels, as adjusted mutual information from 0 to 1.
     * Only AUTO measures it, and it is otherwise NaN. */
    double stability;
    const ndfa_candidate *candidates; /* NULL unless AUTO compared any */
    int32_t candidate_count;
    const ndfa_confidence *confidence; /* NULL unless the options asked for it */
    /* With initial or fixed labels, the id of each of the k communities; otherwise NULL. `labels`
     * still count from 0 by falling size, so a node's id is ids[labels[node]]. */
    const int32_t *ids;
    const ndfa_changes *changes; /* NULL without initial labels */
} ndfa_clustering;

/* Finds the graph's communities. Free the result with ndfa_clustering_free. */
NDFA_API ndfa_status ndfa_cluster(ndfa_context *context, const ndfa_graph *graph,
                                  const ndfa_cluster_options *options,
                                  ndfa_clustering **clustering);
NDFA_API void ndfa_clustering_free(ndfa_clustering *clustering);

/* Runs every stage of a spectral method except k-means. Free the result with ndfa_embedding_free.
 * Here and in ndfa_spectrum, AUTO means REGULARIZED, and LEIDEN is refused. */
NDFA_API ndfa_status ndfa_embed(ndfa_context *context, const ndfa_graph *graph,
                                const ndfa_cluster_options *options, ndfa_embedding **embedding);
NDFA_API void ndfa_embedding_free(ndfa_embedding *embedding);

/* Fills `values` with the `count` eigenvalues of largest magnitude of the matrix that ndfa_embed
 * solves with these options. That matrix does not depend on `count`. */
NDFA_API ndfa_status ndfa_spectrum(ndfa_context *context, const ndfa_graph *graph,
                                   const ndfa_cluster_options *options, int32_t count,
                                   double *values);

/* Forecasts from the graph's counts the bytes that it and ndfa_cluster take together at their peak.
 * That is no bound, and docs/hpc.md says how near it comes. */
NDFA_API ndfa_status ndfa_estimate_memory(ndfa_context *context, const ndfa_graph *graph,
                                          const ndfa_cluster_options *options, int64_t *bytes);

/* Scales each of `count` rows of `width` numbers to unit length, and writes them to `unit_rows`,
 * which may be `rows` itself. Zero rows stay zero. */
NDFA_API ndfa_status ndfa_normalize_rows(ndfa_context *context, const double *rows, int32_t count,
                                         int32_t width, double *unit_rows);

/* Splits `count` rows of `width` numbers into k clusters, none empty, and gives each row its
 * cluster in `labels`, numbered from 0 by falling size. The result does not depend on the thread
 * count. An iteration costs O(count × width × k). */
NDFA_API ndfa_status ndfa_kmeans(ndfa_context *context, const double *rows, int32_t count,
                                 int32_t width, int32_t k, const ndfa_kmeans_options *options,
                                 int32_t *labels);

/* Fills `margins` with how sure each node's label is: 1 - (distance to its community's centre) /
 * (distance to the nearest other centre), in the embedding. A margin is 0 on or beyond a border,
 * and NaN for the label -1 or when k is 1. The clustering must have an embedding. This measure
 * suits labels from the spectral engine; for the others, use ndfa_link_margins. */
NDFA_API ndfa_status ndfa_margins(ndfa_context *context, const ndfa_clustering *clustering,
                                  double *margins);

#endif
