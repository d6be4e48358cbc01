/* Reading directed graphs on many ranks. */
#include "mpi/launch.h"

#include <stdio.h>

SUITE(shared_arcs);

/* Two components, with loops, repeated arcs and opposite ones. */
static void write_arcs(void)
{
    enum { NODES = 90, ROWS = 1500 };
    seed_random(3);
    const edge_set rows = planted_edges(NODES, 3, ROWS, 0.1);
    FILE *file = fopen("arcs", "w");
    for (int32_t i = 0; i < rows.count; i++)
        fprintf(file, "%d %d %d\n", rows.sources[i], rows.targets[i], 1 + below(4));
    fputs("7 7 2\n500 501 1\n", file);
    fclose(file);
}

/* The modularity of the ranks' labels is that of one machine only if every arc has its direction.
 */
static void assert_like_one_machine(int ranks, const char *arguments)
{
    const json_t *shared = parse_json(
        succeed(shell("%s cluster --method leiden %s -o labels --report -", on(ranks), arguments)));
    const json_t *alone =
        parse_json(succeed(shell("ndfa score %s --labels labels --json", arguments)));
    const char *const keys[] = {"graph.nodes",      "graph.edges",        "graph.loops",
                                "graph.components", "graph.total_weight", "scores.modularity"};
    for (int i = 0; i < LENGTH(keys); i++)
        near(number_at(shared, keys[i]), number_at(alone, keys[i]), 1e-9,
             text("%s of %s", keys[i], arguments), __LINE__);
    cr_assert(json_equal(at(shared, "notes"), at(alone, "notes")), "%s", arguments);
}

Test(shared_arcs, agree_with_one_machine)
{
    write_arcs();
    succeed(shell("ndfa convert arcs --directed -o arcs.ndfa && ndfa convert arcs -o edges.ndfa"));
    assert_like_one_machine(3, "arcs --directed --largest-component --drop-loops");
    assert_like_one_machine(2, "arcs.ndfa --directed");
    assert_like_one_machine(2, "arcs.ndfa");
    assert_like_one_machine(2, "edges.ndfa --directed");
}

Test(shared_arcs, a_list_with_undirected_edges_must_be_converted)
{
    write_file("mixed.csv", "Source,Target,Type\na,b,Directed\nb,c,Undirected\n");
    assert_one_message(shell("%s cluster mixed.csv --directed --method leiden", on(2)), 3,
                       "ndfa convert");
}
