/* What a graph would be like without communities, which evidence.c measures partitions against. */
#ifndef NDFA_CLUSTER_AUTO_NULL_MODEL_H
#define NDFA_CLUSTER_AUTO_NULL_MODEL_H

#include "multilevel/network.h"

/* The model of a graph that has one community. Zero-initialise before opening. */
typedef struct {
    ndfa_context *context;
    const network *net;
    double *positive; /* θ⁺ of each node and ghost */
    double *negative; /* θ⁻, or NULL */
    /* In a directed graph a node sends by θ + δ and receives by θ - δ. These are δ for each sign,
     * and the part of each entry's weight that leads out of its row. They are otherwise NULL. */
    double *positive_bias;
    double *negative_bias;
    float *outgoing;
    /* Of the nodes' leanings: their sum, the sum of their squares, and the part of that which the
     * sampling of the arcs would cause. */
    struct {
        double sum;
        double squares;
        double noise;
    } leanings;
    volume total; /* the weight of each sign, without loops */
    /* The weight that counts as one observation, which is twice the dispersion because every edge
     * is seen from both ends. */
    double unit;
    /* The resolution at which modularity expects as much weight between distinct nodes as there
     * is. It is a little above 1, and the difference matters in a dense graph. */
    double neutral_resolution;
} null_model;

void ndfa_null_model_release(null_model *null);
ndfa_status ndfa_null_model_of(ndfa_context *context, const network *net, null_model *null);

static inline volume theta_of(const null_model *null, int32_t node)
{
    return (volume){null->positive[node], null->negative ? null->negative[node] : 0};
}

static inline volume bias_of(const null_model *null, int32_t node)
{
    return (volume){null->positive_bias ? null->positive_bias[node] : 0,
                    null->negative_bias ? null->negative_bias[node] : 0};
}

/* From -1 for a node that only receives, to 1 for one that only sends. */
static inline double leaning_of(const null_model *null, int32_t node)
{
    const volume theta = theta_of(null, node);
    const volume bias = bias_of(null, node);
    const double both = theta.positive + theta.negative;
    return null->outgoing && both > 0 ? (bias.positive + bias.negative) / both : 0;
}

#endif
