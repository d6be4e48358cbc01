/* Fails each of the library's allocations in turn. The sanitizers' run checks that nothing leaks.
 */
#include "support/support.h"

#include <errno.h>
#include <unistd.h>

SUITE(allocation);

static int countdown;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
    if (countdown > 0 && __atomic_sub_fetch(&countdown, 1, __ATOMIC_RELAXED) == 0)
        return ENOMEM;
    return __real_posix_memalign(memory, alignment, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void sweep(ndfa_status (*scenario)(const void *), const void *argument)
{
    ndfa_context_set_threads(context, 1);
    for (int failing = 1;; failing++) {
        ndfa_context_clear_messages(context);
        countdown = failing;
        const ndfa_status status = scenario(argument);
        const bool failed = countdown == 0;
        countdown = 0;
        if (!failed) {
            OK(status);
            cr_assert_gt(failing, 3);
            return;
        }
        if (status != NDFA_OUT_OF_MEMORY || !strstr(ndfa_context_error(context), "out of memory"))
            cr_assert_fail("allocation %d gave status %d: %s", failing, status,
                           ndfa_context_error(context));
    }
}

#define STEP(call) (status = status == NDFA_OK ? (call) : status)

static ndfa_status read_and_write(const void *path)
{
    const ndfa_read_options options = {sizeof options, .names = true};
    ndfa_graph *graph = NULL;
    ndfa_output *output = NULL;
    ndfa_status status = ndfa_graph_read(context, (const char *[]){path, path},
                                         1 + !strstr(path, "ndfa"), &options, &graph);
    STEP(ndfa_graph_keep_largest_component(context, graph, NULL));
    STEP(ndfa_output_open(context, "out", &output));
    for (int i = 0; i < 6; i++)
        STEP(ndfa_graph_write(context, output,
                              (const char *[]){"csv", "mtx", "graphml", "gexf", "dot", "ndfa"}[i],
                              graph, NULL));
    ndfa_output_free(output);
    ndfa_graph_free(graph);
    return status;
}

Test(allocation, every_format)
{
    char *names = text(
        "%s",
        succeed(shell("cp %s/tests/fuzz/seeds/* %s/tests/fixtures/*.ndfa .; rm labels-* edges-7*; "
                      "gzip -k edges-1.txt; "
                      "zip -q z edges-1.txt; iconv -f UTF-8 -t UTF-16 edges-2.txt > wide; "
                      "echo 5 900000000 > sparse; ls",
                      NDFA_SOURCE, NDFA_SOURCE)));
    while (names && *names)
        sweep(read_and_write, strsep(&names, "\n"));
}

static ndfa_status repack(const void *path)
{
    ndfa_graph *graph = NULL;
    ndfa_output *output = NULL;
    ndfa_status status = ndfa_graph_read(context, &(const char *){"in.npz"}, 1, NULL, &graph);
    STEP(ndfa_output_open(context, path, &output));
    STEP(ndfa_graph_write(context, output, NULL, graph, NULL));
    STEP(ndfa_output_commit(context, output));
    ndfa_output_free(output);
    ndfa_graph_free(graph);
    return status;
}

Test(allocation, arrays_and_compressed_output)
{
    succeed(shell("echo a b | ndfa convert - -o in.npz"));
    sweep(repack, "out.npz.gz");
    sweep(repack, "out.npz.zst");
}

static ndfa_status read_two_modes(const void *transform)
{
    const ndfa_read_options options = {sizeof options, .weight_transform = transform,
                                       .bipartite = true};
    const ndfa_eigen_options eigen = {sizeof eigen, .solver = NDFA_SOLVER_BLOCK};
    const ndfa_cluster_options asked = {sizeof asked, .k = 2, .eigen = &eigen};
    ndfa_graph *graph = NULL;
    ndfa_embedding *embedding = NULL;
    ndfa_status status = ndfa_graph_read(context, &(const char *){"edges"}, 1, &options, &graph);
    STEP(ndfa_graph_keep_largest_component(context, graph, NULL));
    STEP(ndfa_embed(context, graph, &asked, &embedding));
    ndfa_embedding_free(embedding);
    ndfa_graph_free(graph);
    return status;
}

Test(allocation, two_modes_and_transforms)
{
    succeed(shell("ndfa generate --nodes 40 -k 2 --distribution exponential -o edges"));
    sweep(read_two_modes, "distance");
    sweep(read_two_modes, "evalue");
}

typedef struct {
    const ndfa_graph *graph;
    ndfa_cluster_options options;
} request;

static ndfa_status cluster_and_score(const void *argument)
{
    const request *asked = argument;
    const ndfa_graph *graph = asked->graph;
    static int32_t truth[300];
    static double reals[3][300];
    ndfa_scores scores = {.size = sizeof scores};
    ndfa_agreement agreement = {.size = sizeof agreement};
    ndfa_clustering *found = NULL;
    ndfa_output *output = NULL;
    unlink("saved");
    ndfa_status status = ndfa_cluster(context, graph, &asked->options, &found);
    STEP(ndfa_score(context, graph, found->labels, &scores));
    STEP(ndfa_embeddedness(context, graph, found->labels, reals[0]));
    STEP(ndfa_margins(context, found, reals[1]));
    STEP(ndfa_fit_model(context, graph, found->labels, found->k, reals[2], reals[0]));
    STEP(ndfa_output_open(context, "labels", &output));
    STEP(ndfa_details_write(context, output, graph, found->labels, reals[0], reals[1]));
    STEP(ndfa_output_commit(context, output));
    STEP(ndfa_labels_read(context, "labels", graph, NULL, truth));
    truth[0] = truth[0] == 0;
    STEP(ndfa_compare(context, found->nodes, found->labels, truth, &agreement));
    ndfa_output_free(output);
    ndfa_clustering_free(found);
    return status;
}

static ndfa_status embed(const void *argument)
{
    const request *asked = argument;
    ndfa_embedding *embedding = NULL;
    const ndfa_status status = ndfa_embed(context, asked->graph, &asked->options, &embedding);
    ndfa_embedding_free(embedding);
    return status;
}

/* The chain needs polishing, the pair is a second component, and one weight is negative. */
static const ndfa_graph *awkward_graph(void)
{
    edge_set edges = new_edges(2000);
    for (int32_t e = 0; e < 1500; e++)
        add_edge(&edges, below(100) * 2 + e % 2, below(100) * 2 + (e + (e < 100)) % 2,
                 e ? 1 + uniform() : -9);
    for (int32_t node = 200; node < 222; node++)
        add_edge(&edges, node - 1, node, node != 220);
    return graph_of(222, edges);
}

Test(allocation, every_method_and_solver)
{
    const ndfa_kmeans_options few = {sizeof few, .starts = 2};
    for (int i = 0; i < 3; i++) {
        const ndfa_eigen_options eigen = {sizeof eigen,
                                          .solver = i ? NDFA_SOLVER_BLOCK : NDFA_SOLVER_ARPACK};
        const request asked = {awkward_graph(),
                               {sizeof asked.options, i == 2 ? 0 : 2, 4, (ndfa_method)(2 - i),
                                .eigen = &eigen, .kmeans = &few, .checkpoint = "saved"}};
        sweep(cluster_and_score, &asked);
        sweep(embed, &asked); /* from the checkpoint */
    }
}

static ndfa_status cluster_alone(const void *argument)
{
    const request *asked = argument;
    static double margins[300];
    ndfa_clustering *found = NULL;
    ndfa_status status = ndfa_cluster(context, asked->graph, &asked->options, &found);
    STEP(ndfa_link_margins(context, asked->graph, found->labels, margins));
    ndfa_clustering_free(found);
    return status;
}

/* The names are out of order, and one component is too small to count. */
Test(allocation, the_multilevel_methods)
{
    const ndfa_graph *graph =
        load(write_file("edges", "x y\nb a\nb c\na c\nc d\nd e\ne f\nd f\nf g\ng h\nh i\ng i\ni "
                                 "j\nj k\nk l\nj l\nz z\n"),
             NULL);
    const ndfa_cluster_options calls[] = {
        {.method = NDFA_METHOD_LEIDEN, .k = 2},
        {.method = NDFA_METHOD_LEIDEN, .k = 4, .levels = true},
        {.method = NDFA_METHOD_AUTO},
        {.method = NDFA_METHOD_AUTO, .k = 2},
        {.method = NDFA_METHOD_LEIDEN, .effort = 6, .objective = NDFA_OBJECTIVE_CPM},
    };
    for (int i = 0; i < LENGTH(calls); i++) {
        request asked = {graph, calls[i]};
        asked.options.size = sizeof asked.options;
        sweep(cluster_alone, &asked);
    }
    const request voting = {graph_of(60, ring_of_cliques(12, 5)),
                            {sizeof voting.options, 3, .method = NDFA_METHOD_AUTO}};
    sweep(cluster_alone, &voting);
}

Test(allocation, steering)
{
    enum { NODES = 20 };
    int32_t *pins = zeros(NODES, sizeof *pins);
    for (int32_t node = 0; node < NODES; node++)
        pins[node] = node % 10 ? -1 : node / 10;
    const int32_t *halves = block_labels(NODES, 10);
    const ndfa_steering ways[] = {
        {sizeof *ways, .initial = halves, .initial_levels = halves, .initial_level_count = 1},
        {sizeof *ways, .fixed = pins, .within = halves, .min_size = 2, .max_size = 4},
    };
    for (int i = 0; i < LENGTH(ways); i++) {
        const request asked = {graph_of(NODES, ring_of_cliques(4, 5)),
                               {sizeof asked.options, .method = NDFA_METHOD_LEIDEN, .levels = true,
                                .steering = ways + i}};
        sweep(cluster_alone, &asked);
    }
}

Test(allocation, a_directed_graph)
{
    const request asked = {directed_graph_of(20, ring_of_cliques(4, 5)),
                           {sizeof asked.options, 3, .method = NDFA_METHOD_AUTO}};
    sweep(cluster_alone, &asked);
}

static ndfa_status generate_and_copy(const void *options)
{
    ndfa_model *model = NULL;
    ndfa_graph *graphs[2] = {0};
    ndfa_status status = ndfa_model_new(context, options, &model);
    STEP(ndfa_graph_from_stream(context, model->sample, graphs));
    STEP(ndfa_graph_from_csr(context, 2, (int64_t[]){0, 2, 3}, (int32_t[]){1, 0, 0}, NULL,
                             graphs + 1));
    ndfa_graph_free(graphs[0]);
    ndfa_graph_free(graphs[1]);
    ndfa_model_free(model);
    return status;
}

Test(allocation, the_generator_and_callers_matrices)
{
    sweep(generate_and_copy,
          &(ndfa_model_options){sizeof(ndfa_model_options), 60, 2, NDFA_POISSON, .edges = 200});
}
