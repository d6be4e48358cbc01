/* The paper's real-data tables, and the counts of published files. */
#include "support/support.h"

SUITE(paper);

static void check_table(const char *more)
{
    cr_assert_eq(check_paper_rows("ndfa", NULL, more), 18);
}

Test(paper, tables_on_one_thread)
{
    for (int seed = 0; seed < 5; seed++)
        check_table(text("--seed %d --threads 1", seed));
}

Test(paper, tables_on_two_threads)
{
    for (int seed = 0; seed < 5; seed++)
        check_table(text("--seed %d --threads 2", seed));
}

Test(paper, tables_with_each_solver)
{
    check_table("--solver arpack");
    check_table("--solver block");
}

Test(paper, every_published_file_gives_its_counts)
{
    char *table = read_file(public_data("counts.tsv"), NULL);
    int rows = 0;
    for (strsep(&table, "\n"); table && *table; rows++) {
        const char *name = strsep(&table, "\t");
        const ndfa_graph_summary *found = ndfa_graph_summarize(load(public_data(name), NULL));
        near(found->nodes, strtod(strsep(&table, "\t"), NULL), 0, name, __LINE__);
        near((double)(found->edges + found->zero_pairs), strtod(strsep(&table, "\t"), NULL), 0,
             name, __LINE__);
        near((double)found->loops, strtod(strsep(&table, "\n"), NULL), 0, name, __LINE__);
    }
    cr_assert_gt(rows, 40);
}

Test(paper, cond_mat_2003_from_its_zip)
{
    const json_t *report = parse_json(
        succeed(shell("ndfa cluster %s -k 2 --method ndfa --largest-component -o labels --report -",
                      public_data("formats/cond-mat-2003.zip"))));
    NEAR(number_at(report, "sizes.0"), 20915, 0);
    NEAR(number_at(report, "scores.general_modularity"), 15640.9314, 1e-3);
}

Test(paper, netscience_with_all_its_components)
{
    const ndfa_graph *graph = load(public_data("formats/netscience.gml"), NULL);
    const ndfa_clustering *dfa = cluster(graph, 2, NDFA_METHOD_DFA);
    ndfa_scores scores = {.size = sizeof scores};
    OK(ndfa_score(context, graph, dfa->labels, &scores));
    cr_assert(dfa->nodes == 1589 && dfa->sizes[0] == 1585);
    NEAR(scores.general_modularity, 28.8493, 1e-4);
    const ndfa_clustering *first = cluster(graph, 2, NDFA_METHOD_NDFA);
    cr_assert_eq(first->unplaced, 1210);
    for (int seed = 1; seed < 50; seed++) {
        ndfa_context_set_seed(context, seed);
        cr_assert_arr_eq(cluster(graph, 2, NDFA_METHOD_NDFA)->labels, first->labels,
                         sizeof(int32_t[1589]));
    }
}
