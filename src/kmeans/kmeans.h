/* k-means, as the methods call it. */
#ifndef NDFA_KMEANS_KMEANS_H
#define NDFA_KMEANS_KMEANS_H

#include <ndfa/cluster.h>

/* Each start may end in a different local optimum, and more starts make a bad one less likely. */
enum { DEFAULT_STARTS = 10 };

/* ndfa_kmeans on those rows for which `chosen` is true, or on all if it is NULL. The others get the
 * label -1. Also counts the clusters' sizes. */
ndfa_status ndfa_kmeans_among(ndfa_context *context, const ndfa_embedding *embedding,
                              const bool *chosen, const ndfa_kmeans_options *options,
                              int32_t *labels, int32_t *sizes);

#endif
