/* How good a partition is, by itself and against known labels. An undefined score is NaN. */
#ifndef NDFA_SCORE_H
#define NDFA_SCORE_H

#include <ndfa/graph.h>

typedef struct ndfa_scores {
    size_t size;
    double general_modularity; /* Qing's Q, in the unit of the weights */
    double modularity;         /* Newman's; with negative weights, Gómez, Jensen and Arenas's */
    double embeddedness;       /* the mean share of a node's weight that stays in its community */
    double largest_share;      /* of the nodes, in the largest community */
    double barber_modularity;  /* of a two-mode graph, where chance too joins only the two sides */
} ndfa_scores;

typedef struct ndfa_agreement {
    size_t size;
    int64_t compared; /* nodes whose true label is known */
    int64_t errors;   /* of those, the ones wrong under the best matching of labels */
    double error_rate;
    /* The largest share, over true communities, of members missed plus strangers taken in, under
     * the matching that makes it least. */
    double worst_community_error;
    double ari; /* adjusted Rand index */
    double nmi; /* mutual information over the mean of the two entropies */
    double ami; /* the same, adjusted for chance */
} ndfa_agreement;

/* Labels are below the number of nodes; a node labelled -1 stands alone. Linear time. */
NDFA_API ndfa_status ndfa_score(ndfa_context *context, const ndfa_graph *graph,
                                const int32_t *labels, ndfa_scores *scores);

/* Each node's share of its weight that agrees with the partition: positive within its community, or
 * negative out of it. */
NDFA_API ndfa_status ndfa_embeddedness(ndfa_context *context, const ndfa_graph *graph,
                                       const int32_t *labels, double *shares);

/* How firmly each node's edges hold it: its weight to its own community, less that to the next most
 * attractive, as a share of all its weight. It is 0 on a border, and NaN for a node that has no
 * edge or the label -1. */
NDFA_API ndfa_status ndfa_link_margins(ndfa_context *context, const ndfa_graph *graph,
                                       const int32_t *labels, double *margins);

/* Fits the model of model.h to labels below k. `blocks` gets P, which is k × k. `thetas`, unless
 * NULL, gets each node's θ, scaled to a mean of 1 in each community. */
NDFA_API ndfa_status ndfa_fit_model(ndfa_context *context, const ndfa_graph *graph,
                                    const int32_t *labels, int32_t k, double *blocks,
                                    double *thetas);

/* Labels are below `nodes`. A node whose truth is -1 is left out. Nodes labelled -1 are errors, and
 * form one more group for ARI, NMI and AMI. */
NDFA_API ndfa_status ndfa_compare(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                  const int32_t *truth, ndfa_agreement *agreement);

#endif
