/* A steered run takes two steps. The first finds communities: from the earlier labels if there are
 * any, and otherwise by the method, with the pins. The second fits them to the sizes and to k. */
#include "cluster/steering/ground.h"
#include "cluster/steering/steering.h"
#include "cluster/task/labels.h"
#include "core/totals.h"
#include "multilevel/survey.h"

#include <math.h>

typedef struct {
    const cluster_task *task;
    int32_t pins;
    ground base; /* opened when it is first needed, so that it is not held while the method runs */
    grouping groups;
} steered_run;

static void release_run(steered_run *run)
{
    ndfa_ground_release(&run->base);
    release_grouping(&run->groups);
}

static bool is_leiden(const cluster_task *task)
{
    return task->options.method == NDFA_METHOD_LEIDEN;
}

static ndfa_status open_ground(steered_run *run, double resolution)
{
    const cluster_task *task = run->task;
    if (!run->base.run.context)
        TRY(ndfa_ground_open(task, LINKED_NODES, !is_leiden(task), 0, &run->base));
    run->base.run.resolution = is_leiden(task) ? task->options.resolution : resolution;
    return NDFA_OK;
}

/* The search with the cap on the sizes, unless that is left to the levels. */
static search capped_search(const steered_run *run)
{
    search capped = run->base.run;
    capped.rules.most_nodes = run->task->options.levels ? 0 : run->task->steering.max_size;
    return capped;
}

/* Labels can be updated if they cover most nodes, and modularity can tell their communities. The
 * others came from the spectrum or from elsewhere, and moving nodes would only wear them away. */
static ndfa_status can_follow(const steered_run *run, double anchors, bool *follows)
{
    ndfa_context *context = run->task->context;
    double modularity;
    TRY(ndfa_quality(context, &run->base.net, &run->groups, 1, &modularity));
    const bool covers_most = 2 * anchors >= run->base.working.graph->summary.nodes;
    *follows = covers_most && modularity >= LOCAL_MODULARITY;
    if (!*follows)
        ndfa_note(context, CODE_UPDATE,
                  "%s, so the communities were found afresh, and took the ids that fit them",
                  covers_most ? "modularity can hardly tell the communities of --initial"
                              : "--initial labels too few of the nodes to set a scale");
    return NDFA_OK;
}

/* The number of groups that have a node with an earlier label or a pin, and of such nodes. */
static ndfa_status count_earlier(const steered_run *run, int32_t *count, double *anchors)
{
    ndfa_context *context = run->task->context;
    const network *net = &run->base.net;
    int64_t new_nodes = 0;
    *anchors = 0;
    for (int32_t node = 0; node < net->nodes; node++) {
        *anchors += net->tallies[ANCHORS][node];
        new_nodes += net->tallies[ANCHORS][node] == 0 && !is_pinned(net, node);
    }
    *anchors = sum_of_all(context, *anchors);
    *count = run->groups.count - (int32_t)count_of_all(context, new_nodes);
    return NDFA_OK;
}

/* Leaves run->groups empty if the earlier labels cannot be followed. */
static ndfa_status update(steered_run *run)
{
    const cluster_task *task = run->task;
    const network *net = &run->base.net;
    int32_t earlier;
    double anchors;
    bool follows = true;
    TRY(open_ground(run, (double)NAN));
    TRY(ndfa_ground_groups(task, &run->base, task->steering.initial, task->steering.fixed,
                           &run->groups));
    TRY(count_earlier(run, &earlier, &anchors));
    if (!is_leiden(task))
        TRY(can_follow(run, anchors, &follows));
    if (!follows) {
        release_grouping(&run->groups);
        return NDFA_OK;
    }
    search sticky = capped_search(run);
    sticky.rules.toll = (inertia){run->base.edge, is_leiden(task) ? 1 : INFERRED_LEEWAY};
    sticky.rules.keeps_count = earlier == task->options.k;
    for (int64_t round = 0; round < task->options.effort; round++) {
        sticky.manner = round > 0 ? VARIEDLY : QUICKLY;
        TRY(ndfa_update(&sticky, net, &run->groups));
    }
    run->base.run.resolution = sticky.resolution;
    return NDFA_OK;
}

/* The method's warnings describe the graph, and so they stay. */
static ndfa_status run_method(const cluster_task *task, ndfa_clustering *result)
{
    const ndfa_steering *steering = &task->steering;
    cluster_task plain = *task;
    plain.steering = (ndfa_steering){0};
    plain.is_steered = false;
    plain.is_provisional = true;
    plain.will_be_divided = steering->fixed || (steering->max_size > 0 && !task->options.levels);
    plain.most_k = task->graph->summary.nodes;
    TRY(task->cluster(&plain, result));
    if (steering->fixed || (plain.will_be_divided && result->sizes[0] > steering->max_size))
        result->stability = (double)NAN;
    return NDFA_OK;
}

/* Nodes that a spectral method has left unplaced go by their components. */
static ndfa_status take_groups(steered_run *run, ndfa_clustering *result)
{
    const cluster_task *task = run->task;
    int32_t *labels = (int32_t *)result->labels;
    TRY(ndfa_label_by_component(task->context, task->graph, false, labels, &result->k));
    TRY(open_ground(run, isnan(result->resolution) ? 1 : result->resolution));
    return task->steering.fixed ? ndfa_follow_pins(task, &run->base, result, &run->groups)
                                : ndfa_ground_groups(task, &run->base, labels, NULL, &run->groups);
}

static ndfa_status find_groups(steered_run *run, ndfa_clustering *result)
{
    const cluster_task *task = run->task;
    const ndfa_graph_summary *graph = &task->graph->summary;
    if (task->steering.initial)
        TRY(update(run));
    if (!run->groups.labels && graph->edges > 0 && !(run->pins > 0 && is_leiden(task))) {
        TRY(run_method(task, result));
        return take_groups(run, result);
    }
    if (!run->groups.labels) {
        TRY(open_ground(run, 1));
        TRY(is_leiden(task) ? ndfa_maximize(&run->base.run, &run->base.net, task->options.k,
                                            task->options.effort, &run->groups)
                            : ndfa_spread_pins(&run->base.run, &run->base.net, &run->groups));
    }
    result->engine = NDFA_ENGINE_MULTILEVEL;
    result->resolution = run->base.run.resolution;
    if (!is_leiden(task) && task->steering.initial)
        result->reason = "it kept the scale of the earlier labels";
    return NDFA_OK;
}

/* With k equal to the pins, a component that has none is left with nowhere of its own. */
static ndfa_status warn_of_pinless(const cluster_task *task)
{
    const ndfa_graph *graph = task->graph;
    SCOPED bool *is_placed = NEW_ZEROED(task->context, graph->summary.components, bool);
    if (!is_placed)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        is_placed[graph->component[node]] |=
            task->steering.fixed[node] >= 0 || !takes_part(task, node);
    int32_t count = 0;
    for (int32_t component = 0; component < graph->summary.components; component++)
        count += !is_placed[component];
    if (count > 0)
        ndfa_warn(task->context, CODE_COMPONENTS_JOINED,
                  "%d component%s without a node of --fixed had to join communities that no edge "
                  "links them to; try --largest-component or -k=auto",
                  count, plural(count));
    return NDFA_OK;
}

/* In a group of --within, a node whose edges all lead out of the group stays with most of it. */
static ndfa_status adopt_loners(steered_run *run)
{
    const network *net = &run->base.net;
    int32_t *labels = run->groups.labels;
    SCOPED int32_t *sizes = NULL;
    TRY(ndfa_count_heads(run->task->context, net, &run->groups, &sizes));
    int32_t largest = 0;
    for (int32_t group = 0; group < run->groups.count; group++)
        largest = sizes[group] > sizes[largest] ? group : largest;
    for (int32_t node = 0; node < net->nodes; node++)
        if (net->ends[node] == net->begins[node] && !is_pinned(net, node))
            labels[node] = largest;
    return ndfa_renumber(run->task->context, &run->groups);
}

/* Ranks have no sizes to obey, and the steps for those do not run on them. */
static ndfa_status fit(steered_run *run)
{
    const int32_t k = run->task->options.k;
    search capped = capped_search(run);
    const network *net = &run->base.net;
    /* The scale of `auto` suits its communities as a whole, and says nothing of how to divide one.
     */
    if (!is_leiden(run->task))
        capped.resolution = fmin(capped.resolution, 1);
    if (!net->shard)
        return ndfa_fit_groups(&capped, net, NULL, k, &run->groups);
    if (k == 0 || run->groups.count == k)
        return NDFA_OK;
    if (run->groups.count < k)
        TRY(ndfa_leiden_at_least(&capped, net, k, &run->groups));
    return ndfa_reduce_to(&run->base.run, net, k, &run->groups);
}

ndfa_status ndfa_steer(const cluster_task *task, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const double began = omp_get_wtime();
    SCOPED room *space = NULL;
    TRY(ndfa_measure_rooms(task, &space, &(int32_t){0}));
    TRY(ndfa_check_count(task, space, 1));
    SCOPED_BY(release_run) steered_run run = {task, .pins = space->pins};
    TRY(find_groups(&run, result));
    if (run.pins > 0 && run.pins == task->options.k)
        TRY(warn_of_pinless(task));
    if (task->is_part)
        TRY(adopt_loners(&run));
    TRY(fit(&run));
    ndfa_free(TAKE(result->labels));
    int32_t *labels = NEW(context, task->graph->matrix.nodes, int32_t);
    if (!(result->labels = labels))
        return NDFA_OUT_OF_MEMORY;
    result->k = run.groups.count;
    TRY(ndfa_ground_labels(task, &run.base, &run.groups, labels));
    TRY(ndfa_finish_steered(task, result));
    if (is_leiden(task) && (task->steering.initial || run.pins > 0))
        ndfa_warn_of_scale(task, result);
    result->solve_seconds = omp_get_wtime() - began - result->kmeans_seconds;
    return NDFA_OK;
}
