/* A graph with other weights: M = S f(A) S, where f damps heavy tails and S is diagonal. */
#ifndef NDFA_CLUSTER_RESCALE_H
#define NDFA_CLUSTER_RESCALE_H

#include "spectral/request.h"

/* Zero-initialise before use. */
typedef struct {
    ndfa_graph graph;     /* shares all but its weights with the original */
    double *degrees;      /* the absolute row sums of f(A) */
    double *squares;      /* its squared row sums */
    double *scales;       /* S, which the caller fills */
    double fourth_powers; /* the sum over all of f(A) */
    double energy;        /* the sum of M's squared entries */
    bool *takes_part;
    int32_t participants;
    int32_t right_participants; /* 0 unless the graph is two-mode */
    int32_t components;         /* that take part */
} rescaled_graph;

/* The fewest nodes with which a component may claim one of k communities: a fifth of what they
 * would average in the largest component. */
static inline double smallest_major(double largest, int32_t k)
{
    return 0.2 * largest / k;
}

/* Added to each degree, so that neither hubs nor fringes lead the spectrum (Qin and Rohe 2013). */
static inline double degree_offset(double mean_degree)
{
    return 0.7 * mean_degree;
}

void ndfa_rescaled_release(rescaled_graph *view);

/* Makes f(A), which is just the signs of the weights if so asked. Components that are too small to
 * hold one of k communities take no part: their weights are zero. */
ndfa_status ndfa_damp_weights(ndfa_context *context, const ndfa_graph *graph, int32_t k,
                              bool signs_only, rescaled_graph *view);

/* Tells a request how much energy there is, and among how many nodes. */
void ndfa_describe_noise(const rescaled_graph *view, int32_t nodes, eigen_request *request);

/* Turns f(A) into M. */
void ndfa_apply_scales(const ndfa_context *context, rescaled_graph *view);

#endif
