#include "support/support.h"

#include <cholmod.h>

SUITE(matrix);

Test(matrix, csr_is_sorted_and_summed)
{
    ndfa_graph *graph;
    OK(ndfa_graph_from_csr(context, 4, (int64_t[]){0, 3, 4, 6, 6}, (int32_t[]){2, 1, 1, 0, 2, 0},
                           (double[]){-1, 2, 3, 5, 7, -1}, &graph));
    cr_assert_str_eq(describe(keep_graph(graph)), "0-1:5 0-2:-1 2-2:7 3");
}

Test(matrix, bad_csr_is_refused)
{
    ndfa_graph *graph;
    const int64_t offsets[] = {0, 1, 2};
    const int32_t columns[] = {1, 0};
    FAILS(ndfa_graph_from_csr(context, 2, offsets, columns, (double[]){1, 2}, &graph),
          NDFA_BAD_INPUT, "not symmetric");
    FAILS(ndfa_graph_from_csr(context, 2, offsets, columns, (double[]){NAN, NAN}, &graph),
          NDFA_BAD_INPUT, "nan");
    FAILS(ndfa_graph_from_csr(context, 2, offsets, (int32_t[]){2, 0}, NULL, &graph), NDFA_BAD_INPUT,
          "out of range");
    FAILS(ndfa_graph_from_csr(context, 2, (int64_t[]){0, 2, 1}, columns, NULL, &graph),
          NDFA_BAD_INPUT, "offsets");
}

Test(matrix, cholmod_round_trips_in_both_widths_and_every_stype)
{
    const ndfa_graph *graph = graph_of(30, random_edges(30, 0.2, 0.4));
    for (int wide = 0; wide < 2; wide++) {
        cholmod_common common;
        (wide ? cholmod_l_start : cholmod_start)(&common);
        cholmod_sparse *matrix;
        OK(ndfa_graph_to_cholmod(context, graph, &common, &matrix));
        for (matrix->stype = -1; matrix->stype <= 1; matrix->stype++) {
            ndfa_graph *copy;
            OK(ndfa_graph_from_cholmod(context, matrix, &copy));
            assert_same_graph(keep_graph(copy), graph);
        }
        (wide ? cholmod_l_free_sparse : cholmod_free_sparse)(&matrix, &common);
        (wide ? cholmod_l_finish : cholmod_finish)(&common);
    }
}
