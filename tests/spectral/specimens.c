#include "spectral/specimens.h"

enum { COPY_SIZE = 24 };
static const double COPY_DENSITY = 0.6;

static specimen new_specimen(const char *name, int32_t nodes, int32_t edges)
{
    return (specimen){name, nodes, new_edges(edges), zeros(nodes, sizeof(double))};
}

static specimen sorted(specimen known)
{
    sort_by_magnitude(known.values, known.nodes);
    return known;
}

/* Adds a copy of the edges, in which node i becomes first + i × stride. */
static void add_copy(edge_set *edges, edge_set copied, int32_t first, int32_t stride)
{
    for (int32_t e = 0; e < copied.count; e++)
        add_edge(edges, first + copied.sources[e] * stride, first + copied.targets[e] * stride,
                 copied.weights[e]);
}

specimen path_specimen(int32_t nodes)
{
    specimen path = {text("path of %d", nodes), nodes, chain_edges(nodes, false),
                     zeros(nodes, sizeof(double))};
    for (int32_t i = 0; i < nodes; i++)
        path.values[i] = 2 * cos(M_PI * (i + 1) / (nodes + 1));
    return sorted(path);
}

specimen cycle_specimen(int32_t nodes)
{
    specimen cycle = {text("cycle of %d", nodes), nodes, chain_edges(nodes, true),
                      zeros(nodes, sizeof(double))};
    for (int32_t i = 0; i < nodes; i++)
        cycle.values[i] = 2 * cos(2 * M_PI * i / nodes);
    return sorted(cycle);
}

/* The values of a Cartesian product are the sums of one value from each factor. */
specimen torus_specimen(int32_t rows, int32_t columns)
{
    const specimen down = cycle_specimen(rows);
    const specimen across = cycle_specimen(columns);
    specimen torus =
        new_specimen(text("torus of %d by %d", rows, columns), rows * columns, 2 * rows * columns);
    for (int32_t row = 0; row < rows; row++)
        add_copy(&torus.edges, across.edges, row * columns, 1);
    for (int32_t column = 0; column < columns; column++)
        add_copy(&torus.edges, down.edges, column, columns);
    for (int32_t node = 0; node < torus.nodes; node++)
        torus.values[node] = down.values[node / columns] + across.values[node % columns];
    return sorted(torus);
}

specimen hypercube_specimen(int dimensions)
{
    const int32_t nodes = 1 << dimensions;
    specimen cube =
        new_specimen(text("hypercube of %d dimensions", dimensions), nodes, dimensions * nodes / 2);
    for (int32_t node = 0; node < nodes; node++) {
        for (int32_t bit = 1; bit < nodes; bit *= 2)
            if (node & bit)
                add_edge(&cube.edges, node - bit, node, 1);
        cube.values[node] = dimensions - 2 * __builtin_popcount(node);
    }
    return sorted(cube);
}

specimen ring_specimen(int32_t copies, int32_t links, double negative_share)
{
    const edge_set one = random_edges(COPY_SIZE, COPY_DENSITY, negative_share);
    specimen ring = {text("ring of %d copies, %g%% negative", copies, 100 * negative_share),
                     copies * COPY_SIZE, new_edges(copies * (one.count + links)), NULL};
    for (int32_t first = 0; first < ring.nodes; first += COPY_SIZE) {
        const int32_t next = (first + COPY_SIZE) % ring.nodes;
        add_copy(&ring.edges, one, first, 1);
        for (int32_t link = 0; link < links; link++)
            add_edge(&ring.edges, first + link % COPY_SIZE, next + link % COPY_SIZE, 1);
    }
    ring.values = dense_spectrum(graph_of(ring.nodes, ring.edges));
    return ring;
}

/* A node is joined to the t corners of its triangles with weight 1 / √t. Vectors that are constant
 * on each node's corners turn a value μ of the core into the roots of (λ - μ)(λ - 2) = 1. The rest
 * are zero on the core, and have a triangle's own values, 2 and twice -1. */
specimen with_triangles(specimen core, int32_t nodes)
{
    const int32_t each = nodes / (3 * core.nodes) + 1;
    const int32_t triangles = each * core.nodes;
    specimen whole = new_specimen(text("%s, with triangles", core.name), core.nodes + 3 * triangles,
                                  core.edges.count + 6 * triangles);
    add_copy(&whole.edges, core.edges, 0, 1);
    for (int32_t triangle = 0; triangle < triangles; triangle++) {
        const int32_t first = core.nodes + 3 * triangle;
        add_clique(&whole.edges, first, 3);
        for (int32_t corner = first; corner < first + 3; corner++) {
            add_edge(&whole.edges, triangle % core.nodes, corner, 1 / sqrt(3 * each));
            whole.values[corner] = corner == first ? 2 : -1;
        }
    }
    for (int32_t i = 0; i < core.nodes; i++) {
        const double middle = (core.values[i] + 2) / 2;
        whole.values[i] = middle + hypot(middle - 2, 1);
        whole.values[core.nodes + 3 * i] = middle - hypot(middle - 2, 1);
    }
    return sorted(whole);
}

ndfa_graph *shuffled_graph(specimen known)
{
    int32_t *numbers = zeros(known.nodes, sizeof *numbers);
    for (int32_t node = 0; node < known.nodes; node++) {
        const int32_t other = below(node + 1);
        numbers[node] = numbers[other];
        numbers[other] = node;
    }
    edge_set edges = new_edges(known.edges.count);
    for (int32_t e = 0; e < known.edges.count; e++)
        add_edge(&edges, numbers[known.edges.sources[e]], numbers[known.edges.targets[e]],
                 known.edges.weights[e]);
    return graph_of(known.nodes, edges);
}
