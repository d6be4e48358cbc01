/* Measures eigenpairs on the graph itself, with none of the library's arithmetic. */
#include "support/support.h"

const ndfa_solver SOLVERS[] = {NDFA_SOLVER_AUTO, NDFA_SOLVER_ARPACK, NDFA_SOLVER_BLOCK,
                               NDFA_SOLVER_CHOLMOD};

double residual_of(const ndfa_graph *graph, const ndfa_eigenpairs *pairs, int32_t column)
{
    const int64_t *offsets;
    const int32_t *neighbours;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &neighbours, &weights);
    const double *u = pairs->vectors + column;
    const int64_t k = pairs->k;
    double squares = 0;
    for (int64_t node = 0; node < pairs->nodes; node++) {
        double residual = -pairs->values[column] * u[node * k];
        for (int64_t e = offsets[node]; e < offsets[node + 1]; e++)
            residual += (weights ? weights[e] : 1) * u[neighbours[e] * k];
        squares += residual * residual;
    }
    return sqrt(squares);
}

double orthonormality_error(const ndfa_eigenpairs *pairs, int32_t column)
{
    double *overlaps = zeros(column + 1, sizeof *overlaps);
    for (int64_t node = 0; node < pairs->nodes; node++) {
        const double *row = pairs->vectors + node * pairs->k;
        for (int32_t other = 0; other <= column; other++)
            overlaps[other] += row[column] * row[other];
    }
    double error = fabs(overlaps[column] - 1);
    for (int32_t other = 0; other < column; other++)
        error = hypot(error, overlaps[other]);
    return error;
}
