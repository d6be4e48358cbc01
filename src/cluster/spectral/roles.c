/* Left and right singular vectors of a directed graph (Rohe, Qin and Yu 2016).
 *
 * Each node has two roles, as a sender and as a receiver, and each arc joins one of each. The
 * eigenvectors of that two-mode graph are the singular vectors of A, so the count of communities,
 * the solvers and the recipes all serve as they are. A node's row is its two roles' rows side by
 * side, so nodes are alike if they send alike and receive alike. Beyond the solve, the cost is
 * linear in the arcs. */
#include "cluster/spectral/roles.h"

#include "core/parallel.h"
#include "graph/arcs.h"
#include "graph/sides.h"
#include "kmeans/normalize.h"

#include <math.h>

enum { SENDER = LEFT, RECEIVER = RIGHT, ROLES };

/* `weights` has the arcs of each role, entry by entry. */
static ndfa_status list_roles(ndfa_context *context, const csr_matrix *matrix,
                              const double *const weights[ROLES], int64_t arcs, csr_matrix *roles)
{
    roles->offsets = NEW_ZEROED(context, roles->nodes + 1, int64_t);
    if (!roles->offsets)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_csr_allocate_entries(context, roles, ROLES * arcs, true));
    int64_t next = 0;
    for (int32_t row = 0; row < roles->nodes; roles->offsets[++row] = next) {
        const int role = row % ROLES;
        for (int64_t e = matrix->offsets[row / ROLES]; e < matrix->offsets[row / ROLES + 1]; e++)
            if (weights[role][e] != 0) {
                roles->columns[next] = ROLES * matrix->columns[e] + !role;
                roles->weights[next++] = weights[role][e];
            }
    }
    return NDFA_OK;
}

ndfa_status ndfa_split_roles(const cluster_task *task, undirected_task *plain)
{
    ndfa_context *context = task->context;
    const ndfa_graph *graph = task->graph;
    plain->task = *task;
    if (!graph->summary.directed)
        return NDFA_OK;
    SCOPED_BY(ndfa_csr_release) csr_matrix roles = {.nodes = ROLES * graph->matrix.nodes};
    SCOPED double *incoming = NEW(context, entry_count(&graph->matrix), double);
    SCOPED uint8_t *sides = NEW(context, roles.nodes, uint8_t);
    if (!incoming || !sides)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_incoming_weights(context, &graph->matrix, incoming));
    TRY(list_roles(context, &graph->matrix, (const double *[]){graph->matrix.outgoing, incoming},
                   graph->summary.arcs + graph->summary.loops, &roles));
    for (int32_t role = 0; role < roles.nodes; role++)
        sides[role] = (uint8_t)(role % ROLES);
    TRY(ndfa_graph_adopt(context, &roles, NULL, 0, &plain->roles));
    ndfa_declare_sides(plain->roles, &sides);
    plain->task.graph = plain->roles;
    return NDFA_OK;
}

/* Weighs each role's half of the row by the root of its number of arcs, as its error falls with
 * that. Then scales the row to unit length, and returns false if it is zero. */
static bool balance_row(const csr_matrix *matrix, int32_t node, double *row, int32_t half)
{
    double arcs[ROLES] = {0};
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        arcs[SENDER] += matrix->outgoing[e] != 0;
        arcs[RECEIVER] += matrix->outgoing[e] != matrix->weights[e] || matrix->columns[e] == node;
    }
    bool is_placed = false;
    for (int32_t c = 0; c < ROLES * half; c++) {
        row[c] *= sqrt(arcs[c / half]);
        is_placed |= row[c] != 0;
    }
    set_row_length(row, ROLES * half, 1, row);
    return is_placed;
}

/* A component can fall apart into several of roles, and the vectors miss the small ones. A node
 * that has both its roles in such takes the row of the nearest node that has one. */
static ndfa_status finish_rows(ndfa_context *context, const csr_matrix *matrix, int64_t width,
                               double *rows)
{
    SCOPED bool *is_placed = NEW(context, matrix->nodes, bool);
    SCOPED int32_t *queue = NEW(context, matrix->nodes, int32_t);
    if (!is_placed || !queue)
        return NDFA_OUT_OF_MEMORY;
    int32_t tail = 0;
    for (int32_t node = 0; node < matrix->nodes; node++) {
        is_placed[node] = balance_row(matrix, node, rows + node * width, (int32_t)width / ROLES);
        if (is_placed[node])
            queue[tail++] = node;
    }
    for (int32_t head = 0; head < tail && tail < matrix->nodes; head++)
        for (int64_t e = matrix->offsets[queue[head]]; e < matrix->offsets[queue[head] + 1]; e++) {
            const int32_t other = matrix->columns[e];
            if (is_placed[other])
                continue;
            memcpy(rows + other * width, rows + queue[head] * width, (size_t)width * sizeof *rows);
            is_placed[queue[tail++] = other] = true;
        }
    return NDFA_OK;
}

ndfa_status ndfa_join_roles(const cluster_task *task, ndfa_embedding *embedding)
{
    if (!task->graph->summary.directed)
        return NDFA_OK;
    double *rows = ((owned_embedding *)embedding)->rows;
    embedding->nodes /= ROLES;
    embedding->width *= ROLES;
    return rows ? finish_rows(task->context, &task->graph->matrix, embedding->width, rows)
                : NDFA_OK;
}
