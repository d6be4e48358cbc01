/* Graphs whose whole spectrum is known, from a closed form or a dense solve. Their nodes are
 * numbered at random. */
#ifndef NDFA_TESTS_SPECTRAL_SPECIMENS_H
#define NDFA_TESTS_SPECTRAL_SPECIMENS_H

#include "support/support.h"

typedef struct {
    const char *name;
    int32_t nodes;
    edge_set edges;
    double *values; /* one for each node, by falling magnitude */
} specimen;

specimen path_specimen(int32_t nodes);
specimen cycle_specimen(int32_t nodes);
specimen torus_specimen(int32_t rows, int32_t columns);
specimen hypercube_specimen(int dimensions);

/* Copies of one random graph, each joined to the next by `links` edges. Turning the ring maps it to
 * itself, so most values come twice. */
specimen ring_specimen(int32_t copies, int32_t links, double negative_share);

/* Hangs triangles from each node until there are at least `nodes`. That keeps the core's repeated
 * values and its sparse Cholesky factor, at a size that no dense solve could check. */
specimen with_triangles(specimen core, int32_t nodes);

ndfa_graph *shuffled_graph(specimen known);

#endif
