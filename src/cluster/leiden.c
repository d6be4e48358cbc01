/* The method `leiden`: the multilevel engine alone, on the weights as they are. */
#include "cluster/methods.h"
#include "cluster/task/labels.h"
#include "multilevel/multilevel.h"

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
    TRY(ndfa_working_open(task, lacks_room ? MAJOR_COMPONENTS : LINKED_NODES, &working));
    TRY(ndfa_network_for(context, working.graph, task->options.objective, false, &net));
    TRY(ndfa_maximize(&run, &net, k, task->options.effort, &communities));
    TRY(ndfa_deliver(task, &working, &communities, result));
    result->engine = NDFA_ENGINE_MULTILEVEL;
    result->resolution = run.resolution;
    ndfa_warn_of_scale(task, result);
    result->solve_seconds = omp_get_wtime() - began;
    return NDFA_OK;
}
