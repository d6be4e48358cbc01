/* A graph in which some edges have faded, to test what a result owes to single edges. */
#ifndef NDFA_MULTILEVEL_PERTURB_H
#define NDFA_MULTILEVEL_PERTURB_H

#include "graph/graph.h"

/* Each edge fades in exactly one of this many runs in a row. With fewer, faint communities would be
 * lost altogether, and with more, a node that has a narrow majority would seldom lose it. */
enum { FOLDS = 4 };

/* What is left of a faded weight. It is above 0, so that the graph keeps its components. */
static const double FADED = 0.1;

static const double MEAN_FACTOR = (FOLDS - 1 + FADED) / FOLDS;

/* Zero-initialise before use. */
typedef struct {
    const ndfa_graph *original;
    ndfa_graph graph; /* shares all but its weights with the original */
    bool *is_adrift;  /* for each node, whether all its edges to others have faded */
} perturbed_graph;

void ndfa_perturbed_release(perturbed_graph *view);

/* The graph must outlive the view, and be on one machine. */
ndfa_status ndfa_perturbed_open(ndfa_context *context, const ndfa_graph *graph,
                                perturbed_graph *view);

/* Fills in the weights of one run. They depend only on the seed, the run and the nodes' numbers. */
void ndfa_perturb(const ndfa_context *context, uint64_t seed, int32_t run, perturbed_graph *view);

#endif
