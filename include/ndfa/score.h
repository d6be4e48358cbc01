/* How good a partition is, by itself and against known labels. An undefined score is NaN. */
#ifndef NDFA_SCORE_H
#define NDFA_SCORE_H

#include <ndfa/graph.h>

typedef struct ndfa_scores {
    size_t size;
    double general_modularity; /* Qing's Q, which has the unit of the weights */
    double modularity;         /* Newman's; with negative weights, Gómez, Jensen and Arenas's */
    double embeddedness;       /* the mean share of a node's weight that stays in its community */
    double largest_share;      /* the share of the nodes in the largest community */
    double barber_modularity;  /* Barber's, for a two-mode graph; NaN for any other */
} ndfa_scores;

/* What the multilevel engine maximises: the weight within communities, less what is expected there
 * times a resolution. */
typedef enum ndfa_objective {
    /* Expects weight in proportion to the nodes' degrees, by sign and by direction. */
    NDFA_OBJECTIVE_MODULARITY = 0,
    /* The constant Potts model, which expects the same weight of every pair: the resolution. */
    NDFA_OBJECTIVE_CPM = 1,
} ndfa_objective;

typedef struct ndfa_agreement {
    size_t size;
    int64_t compared;  /* the number of nodes whose true label is known */
    int64_t errors;    /* compared nodes that are wrong under the best matching of labels */
    double error_rate; /* errors / compared */
    /* A true community's error is the members that it misses plus the other nodes that it takes in,
     * as a share of its size. This is the largest such error, under the matching of labels that
     * makes it least. */
    double worst_community_error;
    double ari; /* adjusted Rand index */
    double nmi; /* mutual information, divided by the mean of the two entropies */
    double ami; /* mutual information, adjusted for chance */
} ndfa_agreement;

/* Scores a partition of the graph, in linear time. Each label must be below the number of nodes,
 * and a node labelled -1 counts as a community of its own. Set scores->size before the call. */
NDFA_API ndfa_status ndfa_score(ndfa_context *context, const ndfa_graph *graph,
                                const int32_t *labels, ndfa_scores *scores);

/* The resolution that an objective has unless it is given one: 1 for modularity, and for CPM the
 * mean weight of all pairs of nodes, or 0 if that is negative. */
NDFA_API double ndfa_default_resolution(const ndfa_graph *graph, ndfa_objective objective);

/* Gives the objective's value for a partition, as a share of the total absolute weight. Labels are
 * as for ndfa_score, and the resolution must not be negative. */
NDFA_API ndfa_status ndfa_score_objective(ndfa_context *context, const ndfa_graph *graph,
                                          const int32_t *labels, ndfa_objective objective,
                                          double resolution, double *value);

/* Fills `shares` with the share of each node's weight that agrees with the partition: positive
 * weight within its community, and negative weight out of it. A node without an edge gets NaN. */
NDFA_API ndfa_status ndfa_embeddedness(ndfa_context *context, const ndfa_graph *graph,
                                       const int32_t *labels, double *shares);

/* Fills `margins` with how firmly each node's edges hold it: its weight to its own community, less
 * its weight to the most attractive other one, as a share of all its absolute weight. A margin is 0
 * on or beyond a border, and NaN for a node that has no edge or the label -1. */
NDFA_API ndfa_status ndfa_link_margins(ndfa_context *context, const ndfa_graph *graph,
                                       const int32_t *labels, double *margins);

/* Fits the model of model.h to a partition whose labels are below k. `blocks` receives P, which is
 * k × k. `thetas`, unless NULL, receives each node's θ, scaled to a mean of 1 in each community, or
 * NaN for the label -1. */
NDFA_API ndfa_status ndfa_fit_model(ndfa_context *context, const ndfa_graph *graph,
                                    const int32_t *labels, int32_t k, double *blocks,
                                    double *thetas);

/* Compares `labels` with the known labels `truth`; both must be below `nodes`. A node whose truth
 * is -1 is left out. Nodes labelled -1 count as errors, and form one more group for ARI, NMI and
 * AMI. Set agreement->size before the call. */
NDFA_API ndfa_status ndfa_compare(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                  const int32_t *truth, ndfa_agreement *agreement);

#endif
