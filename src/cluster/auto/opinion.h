/* The spectral engine, as `auto` consults it. An opinion keeps what has been counted or solved, so
 * that it can be asked for again at no cost. A count or a solve that converges too slowly gives
 * way: it succeeds and leaves nothing, and no other is tried on the whole graph. */
#ifndef NDFA_CLUSTER_AUTO_OPINION_H
#define NDFA_CLUSTER_AUTO_OPINION_H

#include "cluster/auto/stability.h"
#include "cluster/task/working.h"

/* Zero-initialise before opening. Do not copy or move it, since `task` points to other fields. */
typedef struct {
    int32_t callers_nodes; /* the number of nodes in the caller's graph */
    cluster_task task;     /* for the working graph; it holds the count, once that is known */
    /* The working graph with sides that nearly all its edges join, if it has such and no exact
     * ones. It owns only those sides. */
    ndfa_graph two_mode;
    ndfa_kmeans_options kmeans; /* the task's, with more starts for more effort */
    int64_t edges_within_sides;
    bool has_sought_sides;
    bool has_given_way;
    ndfa_embedding *embedding;
    bool is_sketch; /* the embedding comes from an aggregated graph */
    double kmeans_seconds;
} opinion;

/* Whether negative edges are at least half as many as positive ones. */
static inline bool signs_balance(const ndfa_graph *graph)
{
    return 2 * graph->summary.negative_edges >=
           graph->summary.edges - graph->summary.negative_edges;
}

void ndfa_opinion_release(opinion *spectrum);

/* Prepares the opinion, and loads the whole graph's embedding if the task's checkpoint has it. */
ndfa_status ndfa_opinion_open(const cluster_task *task, const working_graph *working,
                              opinion *spectrum);

/* Whether the whole graph's spectrum could show anything. */
bool ndfa_opinion_is_possible(const opinion *spectrum);

/* Makes the task's graph two-mode if it nearly is. That costs a pass over the edges, so it waits
 * until the spectrum is consulted. */
ndfa_status ndfa_opinion_seek_sides(opinion *spectrum);

/* Counts the communities that stand out from the noise, up to `most`, into the task's chosen_k and
 * evidence. Does nothing if they have been counted already. */
ndfa_status ndfa_opinion_count(opinion *spectrum, int32_t most);

/* Whether the count has reached the noise, in a graph that is not too sparse to show anything. */
bool ndfa_opinion_has_count(const opinion *spectrum);

static inline bool ndfa_opinion_counts_fewer(const opinion *spectrum, int32_t k)
{
    return ndfa_opinion_has_count(spectrum) && spectrum->task.chosen_k < k;
}

/* Fills in the whole graph's embedding for k communities. A k of 0 stands for the count. */
ndfa_status ndfa_opinion_solve(opinion *spectrum, int32_t k);

/* Divides the embedding's rows into k groups. A component that no vector reaches is one more. */
ndfa_status ndfa_opinion_group(opinion *spectrum, int32_t k, grouping *groups);

/* Compares such a division with k-means from other starts. The eigenvectors do not depend on the
 * seed, so that is all that a second run would change. */
ndfa_status ndfa_opinion_rerun(opinion *spectrum, int32_t k, const grouping *groups,
                               agreement *stability);

/* Gives the graph's two sides, if it has nearly two, with more edges within them than a slip would
 * leave. Otherwise the sides are how the data were made, and no finding. */
ndfa_status ndfa_opinion_of_sides(const opinion *spectrum, grouping *groups);

/* Finds k groups in an aggregated graph, and keeps its embedding if there is none yet. */
ndfa_status ndfa_opinion_of_sketch(opinion *spectrum, const survey *found, int32_t k,
                                   grouping *groups);

/* Hands over an embedding of the caller's nodes. If there is none yet, it sketches one in up to k
 * vectors. */
ndfa_status ndfa_opinion_deliver(opinion *spectrum, survey *found, const working_graph *working,
                                 int32_t k, ndfa_embedding **embedding);

#endif
