#include "support/support.h"

SUITE(context);

Test(context, options_from_older_and_newer_headers)
{
    const ndfa_graph *graph = load(KARATE, NULL);
    ndfa_eigenpairs *pairs;
    struct {
        ndfa_eigen_options known;
        int64_t added_later;
    } options = {{offsetof(ndfa_eigen_options, tolerance), .tolerance = -1}, 0};
    OK(ndfa_eigenpairs_compute(context, graph, 2, &options.known, &pairs));
    ndfa_eigenpairs_free(pairs);

    options.known = (ndfa_eigen_options){.size = sizeof options};
    OK(ndfa_eigenpairs_compute(context, graph, 2, &options.known, &pairs));
    ndfa_eigenpairs_free(pairs);
    options.added_later = 1;
    FAILS(ndfa_eigenpairs_compute(context, graph, 2, &options.known, &pairs), NDFA_INVALID_ARGUMENT,
          "does not know");
    options.known.size = 0;
    FAILS(ndfa_eigenpairs_compute(context, graph, 2, &options.known, &pairs), NDFA_INVALID_ARGUMENT,
          "size");
}

Test(context, missing_arguments_are_refused)
{
    ndfa_graph *graph;
    cr_assert_eq(ndfa_graph_read(NULL, NULL, 0, NULL, &graph), NDFA_INVALID_ARGUMENT);
    FAILS(ndfa_graph_read(context, NULL, 1, NULL, &graph), NDFA_INVALID_ARGUMENT, "paths");
    FAILS(ndfa_cluster(context, NULL, NULL, NULL), NDFA_INVALID_ARGUMENT, "graph");
}

Test(context, messages_have_no_control_characters)
{
    ndfa_graph *graph;
    const char *path = write_file("edges", "a b 1\nb c \033[2Jx\n");
    FAILS(ndfa_graph_read(context, &path, 1, NULL, &graph), NDFA_BAD_INPUT, "'?[2Jx'");
}

Test(context, only_the_public_functions_are_exported)
{
    const char *exported = succeed(
        shell("nm -D --defined-only %s | awk '$2 == \"T\" {print $3}' | grep -v '^_' | sort",
              NDFA_LIBRARY));
    const char *declared = succeed(shell("cat %s/include/ndfa/*.h | tr '\\n' ' ' | grep -oP "
                                         "'NDFA_API [^(;]*\\Kndfa_\\w+(?=\\()' | sort",
                                         NDFA_SOURCE));
    CONTAINS(exported, "ndfa_cluster\n");
    cr_assert_str_eq(exported, declared);
}

Test(context, the_example_runs)
{
    const char *out = succeed(shell("%s %s 2", NDFA_EXAMPLE, KARATE));
    CONTAINS(out, "\n33\t");
    CONTAINS(out, "# modularity 0.40");
}
