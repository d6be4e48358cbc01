/* Damping of heavy weights, by a rule of the project's own. Weights up to a threshold, the knee,
 * are kept, and beyond it they grow as their logarithm, so that one huge weight cannot dominate an
 * eigenvector or a community. */
#ifndef NDFA_GRAPH_DAMPING_H
#define NDFA_GRAPH_DAMPING_H

#include "graph/graph.h"

#include <math.h>

/* Each arc's weight once, and 0 for the entry at its far end; or else the undirected weights. */
static inline const double *arc_weights(const csr_matrix *matrix)
{
    return matrix->outgoing ? matrix->outgoing : matrix->weights;
}

/* Returns the knee: twice the geometric mean of the weights' magnitudes. That mean scales with the
 * unit of weight, and a heavy tail moves it little. The matrix must have weights. */
double ndfa_find_knee(const ndfa_context *context, const csr_matrix *matrix);

/* The damped magnitude, in units of the knee. */
static inline double damped_size(double weight, double knee)
{
    const double size = fabs(weight) / knee;
    return size > 1 ? 1 + log(fabs(weight)) - log(knee) : size;
}

#endif
