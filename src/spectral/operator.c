/* The compressed-row product, for one vector or a block of them.
 *
 * Its time goes on fetching rows of x at random, so those are prefetched, and a block shares each
 * fetch among its vectors. The sums of a few columns at a time stay in registers.
 */
#include "spectral/operator.h"

#include "core/simd.h"

enum { ROWS_PER_TASK = 512, PREFETCH_DISTANCE = 24, WIDEST_PANEL = 16 };

KERNEL void multiply_panel(const graph_operator *op, range entries, int64_t last_entry,
                           const double *x, double *y, int64_t width, const int panel)
{
    double sum[WIDEST_PANEL] = {0};
    for (int64_t e = entries.begin; e < entries.end; e++) {
        const double *ahead = x + op->columns[MIN(e + PREFETCH_DISTANCE, last_entry)] * width;
        for (int c = 0; c < panel; c += 8)
            __builtin_prefetch(ahead + c);
        const double weight = op->scale * weight_at(op->weights, e);
        const double *from = x + op->columns[e] * width;
#pragma GCC unroll 16
        for (int c = 0; c < panel; c++)
            sum[c] += weight * from[c];
    }
    for (int c = 0; c < panel; c++)
        y[c] = sum[c];
}

KERNEL void multiply_rows_kernel(const graph_operator *op, range rows, const double *x, double *y,
                                 int64_t width)
{
    const int64_t last = row_entries(op, rows.end - 1).end - 1;
    for (int64_t row = rows.begin; row < rows.end; row++) {
        const range entries = row_entries(op, row);
        double *to = y + row * width;
        int64_t c = 0;
        for (; c + WIDEST_PANEL <= width; c += WIDEST_PANEL)
            multiply_panel(op, entries, last, x + c, to + c, width, WIDEST_PANEL);
        if (width & 8)
            multiply_panel(op, entries, last, x + c, to + c, width, 8);
        c += width & 8;
        if (width & 4)
            multiply_panel(op, entries, last, x + c, to + c, width, 4);
        c += width & 4;
        if (width & 2)
            multiply_panel(op, entries, last, x + c, to + c, width, 2);
        c += width & 2;
        if (width & 1)
            multiply_panel(op, entries, last, x + c, to + c, width, 1);
    }
}
DISPATCH(multiply_rows,
         (const graph_operator *op, range rows, const double *x, double *y, int64_t width),
         (op, rows, x, y, width))

void ndfa_operator_apply(const ndfa_context *context, const graph_operator *op, const double *x,
                         double *y, int32_t width)
{
    const int threads = team_for(context, op->entries * width);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t first = 0; first < op->size; first += ROWS_PER_TASK)
        multiply_rows(op, (range){first, MIN(first + ROWS_PER_TASK, op->size)}, x, y, width);
}
