/* The matrix of one component, scaled to a norm of at most 1, and its products in double precision.
 */
#ifndef NDFA_SPECTRAL_OPERATOR_H
#define NDFA_SPECTRAL_OPERATOR_H

#include "core/parallel.h"
#include "core/team.h"
#include "graph/graph.h"

/* A view: it shares the offsets and weights of the whole graph. */
typedef struct {
    int32_t size;
    int64_t entries;
    const int32_t *members; /* the graph's row for each row here; NULL if they are the same */
    const int64_t *offsets;
    const int32_t *columns; /* numbered within the component */
    const double *weights;
    double scale;
    bool is_banded; /* each row's entries lie near the diagonal */
    /* If set, these are the sides of a two-mode graph, and only positive eigenvalues are wanted. */
    const uint8_t *sides;

    /* In a team the rows here are a part of all, and the products are made by its solver. */
    int32_t first_row;
    int32_t all_rows;
    const struct team_solver *solver;
    void *team_matrix;
} graph_operator;

struct eigenproblem;
struct lanczos_run;

/* The spectral half of the seam to many processes. */
struct team_solver {
    const char *name;
    ndfa_status (*open)(ndfa_context *context, const ndfa_graph *graph, void **matrix);
    void (*close)(void *matrix);
    void (*apply)(const graph_operator *op, const double *x, double *y, int32_t width);
    ndfa_status (*extend)(struct eigenproblem *problem, struct lanczos_run *run);
};

static inline int32_t member_at(const graph_operator *op, int64_t row)
{
    return op->members ? op->members[row] : (int32_t)row;
}

static inline uint8_t side_at(const graph_operator *op, int64_t row)
{
    return op->sides[member_at(op, row)];
}

static inline range row_entries(const graph_operator *op, int64_t row)
{
    const int32_t member = member_at(op, row);
    return (range){op->offsets[member], op->offsets[member + 1]};
}

/* The whole graph's matrix, not scaled. Zero-initialise before opening. */
ndfa_status ndfa_operator_open(ndfa_context *context, const ndfa_graph *graph, graph_operator *op);
void ndfa_operator_close(graph_operator *op);

/* y = A x, for size × width blocks. Each row of y is accurate relative to the rows of x that it is
 * made from, however small they are beside the rest. */
void ndfa_operator_apply(const ndfa_context *context, const graph_operator *op, const double *x,
                         double *y, int32_t width);

#endif
