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

/* The code, and then "|kind:part" for each part. */
static const char *spell_out(ndfa_severity severity, size_t index)
{
    const ndfa_message *message = ndfa_context_message(context, severity, index);
    cr_assert_not_null(message);
    const char *spelt = ndfa_message_code(message);
    const char *kind;
    size_t start;
    size_t length;
    for (size_t i = 0; (kind = ndfa_message_part(message, i, &start, &length)); i++)
        spelt = text("%s|%s:%.*s", spelt, kind, (int)length, ndfa_message_text(message) + start);
    return spelt;
}

Test(context, the_callers_text_is_never_taken_for_an_option)
{
    ndfa_graph *graph;
    const char *path = write_file("my --seed=1 {file}", "a b 1\nb c --header=%d\n");
    FAILS(ndfa_graph_read(context, &path, 1, NULL, &graph), NDFA_BAD_INPUT,
          "my --seed=1 {file}: line 2: the weight '--header=%d' is not a finite number; see --w");
    cr_assert_str_eq(spell_out(NDFA_ERROR, 0),
                     text("bad_number|file:%s|line:2|text:--header=%%d|option:--weight-column|"
                          "option:--unweighted|option:--header|option:--decimal",
                          path));
    cr_assert_null(ndfa_context_message(context, NDFA_ERROR, 1));
    ndfa_context_clear_messages(context);
    cr_assert_null(ndfa_context_message(context, NDFA_ERROR, 0));
}

Test(context, an_option_keeps_its_value)
{
    const ndfa_cluster_options options = {sizeof options, .method = NDFA_METHOD_DFA, .k = 2,
                                          .resolution = 2};
    ndfa_clustering *found;
    FAILS(ndfa_cluster(context, load(KARATE, NULL), &options, &found), NDFA_INVALID_ARGUMENT,
          "--method dfa takes no --resolution; give -k, or use --method leiden");
    cr_assert_str_eq(spell_out(NDFA_ERROR, 0),
                     "conflicting_options|option:--method "
                     "dfa|option:--resolution|option:-k|option:--method leiden");
}

Test(context, parts_end_where_a_long_text_is_cut)
{
    ndfa_graph *graph;
    const ndfa_read_options options = {sizeof options, .delimiter = text("%2000d", 1)};
    const char *path = KARATE;
    FAILS(ndfa_graph_read(context, &path, 1, &options, &graph), NDFA_INVALID_ARGUMENT, "not '  ");
    size_t start;
    size_t length;
    cr_assert_str_eq(
        ndfa_message_part(ndfa_context_message(context, NDFA_ERROR, 0), 1, &start, &length),
        "text");
    cr_assert_eq(start + length, strlen(ndfa_context_error(context)));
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
