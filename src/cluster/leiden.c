/* The method `leiden`: the multilevel engine alone, on the weights as they are. */
#include "cluster/methods.h"
#include "cluster/task/labels.h"
#include "multilevel/multilevel.h"

/* Negative edges pull against positive ones, so a signed graph has many local optima of quite
 * different modularity. Leiden therefore starts this many times, each at the cost of a whole run,
 * and then continues from the best result. */
enum { SIGNED_STARTS = 3 };

static ndfa_status try_other_starts(const search *run, const network *net, grouping *communities)
{
    SCOPED_BY(release_grouping) grouping other = {0};
    double best;
    TRY(ndfa_quality(run->context, net, communities, run->resolution, &best));
    for (int start = 1; start < SIGNED_STARTS; start++) {
        double modularity;
        TRY(ndfa_leiden(run, net, &other));
        TRY(ndfa_settle(run, net, &other));
        TRY(ndfa_quality(run->context, net, &other, run->resolution, &modularity));
        if (modularity > best)
            SWAP(*communities, other);
        best = MAX(best, modularity);
    }
    TRY(ndfa_leiden_above(run, net, communities));
    return ndfa_settle(run, net, communities);
}

ndfa_status ndfa_maximize(const cluster_task *task, const search *run, const network *net,
                          grouping *communities)
{
    const int32_t k = task->options.k;
    search raised = *run;
    TRY(ndfa_leiden_at_least(&raised, net, k, communities));
    TRY(k > 0 ? ndfa_reduce_to(run, net, k, communities) : ndfa_settle(run, net, communities));
    if (k == 0 && net->negative)
        TRY(try_other_starts(run, net, communities));
    const search longer = keeping_count(run, k > 0);
    return ndfa_search_longer(&longer, net, task->options.effort, communities);
}

ndfa_status ndfa_warn_of_spectral_options(const cluster_task *task)
{
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
    TRY(ndfa_import_struct(task->context, task->options.eigen, &eigen, sizeof eigen));
    TRY(ndfa_import_struct(task->context, task->options.kmeans, &kmeans, sizeof kmeans));
    const struct {
        const char *name;
        bool is_given;
    } options[] = {
        {"--starts", kmeans.starts != 0},
        {"--max-iterations", eigen.max_iterations != 0 || kmeans.max_iterations != 0},
        {"--solver", eigen.solver != NDFA_SOLVER_AUTO},
        {"--tolerance", eigen.tolerance != 0},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].is_given)
            ndfa_warn(task->context,
                      "%s has no effect on Leiden, which uses no eigenvectors and no k-means; for "
                      "a longer search, give --effort",
                      options[i].name);
    return NDFA_OK;
}

/* A resolution in the wrong unit gives one community, or none to speak of. */
static void warn_of_scale(const cluster_task *task, const ndfa_clustering *result)
{
    if (task->options.objective == NDFA_OBJECTIVE_CPM && !task->options.has_resolution)
        ndfa_note(task->context,
                  "no --resolution was given, so a pair is expected to have the mean weight of all "
                  "pairs, but no less than 0: %.4g",
                  result->resolution);
    const ndfa_graph_summary *graph = &task->graph->summary;
    if (task->options.k == 0 && result->sizes[0] == 1 && graph->edges > graph->negative_edges)
        ndfa_warn(task->context, "every node is a community by itself; try a lower --resolution");
    else
        ndfa_warn_if_lopsided(task, result, "a higher --resolution");
}

ndfa_status ndfa_cluster_by_leiden(const cluster_task *task, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const double began = omp_get_wtime();
    const int32_t k = task->options.k;
    random_stream random = open_stream(context->seed, RANDOM_MOVES, 0);
    const search run = search_at(context, task->options.resolution, &random);
    SCOPED_BY(ndfa_working_release) working_graph working = {0};
    SCOPED_BY(ndfa_network_release) network net = {0};
    SCOPED_BY(release_grouping) grouping communities = {0};
    const bool lacks_room =
        k > 0 && task->graph->summary.components - ndfa_count_isolated(context, task->graph) > k;
    TRY(ndfa_warn_of_spectral_options(task));
    TRY(ndfa_working_open(task, lacks_room ? MAJOR_COMPONENTS : LINKED_NODES, &working));
    TRY(ndfa_network_for(context, working.graph, task->options.objective, false, &net));
    TRY(ndfa_maximize(task, &run, &net, &communities));
    TRY(ndfa_deliver(task, &working, &communities, result));
    result->engine = NDFA_ENGINE_MULTILEVEL;
    result->resolution = run.resolution;
    warn_of_scale(task, result);
    result->solve_seconds = omp_get_wtime() - began;
    return NDFA_OK;
}
