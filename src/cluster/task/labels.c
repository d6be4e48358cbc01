#include "cluster/task/labels.h"

#include "core/totals.h"
#include "multilevel/multilevel.h"

/* A community with more than this share of the nodes gets a warning, since the graph has then
 * hardly been divided. */
static const double LOPSIDED_SHARE = 0.95;

/* Gives each component that was set aside a new label, counting on from *count. On one machine they
 * are numbered in the order of their nodes' names, so that the order of a file's rows does not
 * matter. */
static ndfa_status label_components(const cluster_task *task, int32_t *labels, int32_t *count)
{
    const ndfa_graph *graph = task->graph;
    if (graph->shard)
        return ndfa_label_by_component(task->context, graph, false, labels, count);
    SCOPED int32_t *label_of = NEW_ZEROED(task->context, graph->summary.components, int32_t);
    SCOPED int32_t *aside = NEW(task->context, graph->matrix.nodes, int32_t);
    if (!label_of || !aside)
        return NDFA_OUT_OF_MEMORY;
    int32_t length = 0;
    for (int32_t node = 0; node < graph->matrix.nodes; node++)
        if (labels[node] < 0 && has_edges(&graph->matrix, node))
            aside[length++] = node;
    ndfa_sort_by_name(&graph->names, aside, length);
    for (int32_t i = 0; i < length; i++) {
        int32_t *label = label_of + graph->component[aside[i]];
        labels[aside[i]] = *label = *label ? *label : (*count)++;
    }
    return NDFA_OK;
}

/* Deals out the communities after the first `kept`, so that k are left. */
static ndfa_status pack_placed(const cluster_task *task, int32_t kept, int32_t k, int32_t *labels,
                               int32_t *count)
{
    const int32_t nodes = task->graph->matrix.nodes;
    SCOPED_BY(release_grouping)
    grouping placed = {0, *count, NEW(task->context, nodes, int32_t), task->graph->shard};
    if (!placed.labels)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++)
        if (labels[node] >= 0)
            placed.labels[placed.nodes++] = labels[node];
    TRY(ndfa_pack_groups(task->context, kept, k, &placed));
    for (int32_t node = 0, next = 0; node < nodes; node++)
        labels[node] = labels[node] < 0 ? -1 : placed.labels[next++];
    *count = placed.count;
    return NDFA_OK;
}

/* Labels the components that were set aside. If that makes more than k communities, the surplus
 * components are dealt out among the k. */
static ndfa_status place_set_aside(const cluster_task *task, int32_t *labels, int32_t *count)
{
    const int32_t kept = *count;
    TRY(label_components(task, labels, count));
    if (*count <= task->options.k)
        return NDFA_OK;
    ndfa_warn(task->context, CODE_COMPONENTS_JOINED,
              "%d small component%s had to join communities that no edge links them to; try "
              "--largest-component or -k=auto",
              *count - task->options.k, plural(*count - task->options.k));
    return pack_placed(task, kept, task->options.k, labels, count);
}

void ndfa_warn_of_cap(const cluster_task *task, int32_t found)
{
    ndfa_warn(task->context, CODE_MAX_K_REACHED,
              "%d communities were found, and merged down to %d; raise --max-k, or give -k", found,
              task->most_k);
}

/* Meets --max-k by putting together communities that are whole components, if the others leave
 * room for them. Otherwise it changes nothing. */
static ndfa_status pack_under_cap(const cluster_task *task, int32_t *labels, int32_t *count)
{
    const int32_t nodes = task->graph->matrix.nodes;
    SCOPED int32_t *component_sizes = NEW(task->context, nodes, int32_t);
    SCOPED double *sizes = NEW(task->context, *count, double);
    SCOPED int32_t *places = NEW(task->context, *count, int32_t);
    if (!component_sizes || !sizes || !places)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_component_sizes(task->context, task->graph, component_sizes));
    ndfa_label_sizes(task->context, labels, nodes, *count, sizes);
    memset(places, -1, (size_t)*count * sizeof *places);
    for (int32_t node = 0; node < nodes; node++)
        if (labels[node] >= 0 && sizes[labels[node]] < component_sizes[node])
            places[labels[node]] = 0;
    ndfa_complete_labels(task->context, places, *count);
    int32_t kept = 0;
    for (int32_t label = 0, last = *count; label < *count; label++)
        places[label] = places[label] == 0 ? kept++ : --last;
    if (kept >= task->most_k)
        return NDFA_OK;
    for (int32_t node = 0; node < nodes; node++)
        labels[node] = labels[node] < 0 ? -1 : places[labels[node]];
    ndfa_warn_of_cap(task, *count);
    return pack_placed(task, kept, task->most_k, labels, count);
}

/* Applies --assign-all, and warns of the result's unplaced nodes, which have no edge. */
static void account_for_isolated(const cluster_task *task, ndfa_clustering *result)
{
    int32_t *labels = (int32_t *)result->labels;
    int32_t *sizes = (int32_t *)result->sizes;
    int32_t unlabelled = task->graph->summary.nodes;
    for (int32_t label = 0; label < result->k; label++)
        unlabelled -= sizes[label];
    if (task->options.assign_all) {
        for (int32_t node = 0; node < result->nodes; node++)
            labels[node] = MAX(labels[node], 0);
        sizes[0] += unlabelled;
    }
    const bool labels_all = task->options.assign_all || unlabelled == 0;
    const bool one = result->unplaced == 1;
    if (result->unplaced > 0 && !task->is_provisional)
        ndfa_warn(task->context, CODE_UNPLACED,
                  "%d node%s unplaced for want of any edge, so %s; try --largest-component%s",
                  result->unplaced, one ? " is" : "s are",
                  labels_all ? "the label means nothing" : "the label is -1",
                  labels_all ? "" : " or --assign-all");
}

ndfa_status ndfa_finish_steered(const cluster_task *task, ndfa_clustering *result)
{
    ndfa_context *context = task->context;
    const int32_t *within = task->steering.within;
    result->nodes = task->graph->matrix.nodes;
    ndfa_free(result->sizes);
    if (!(result->sizes = NEW(context, result->k, int32_t)))
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_number_by_size(context, result->nodes, (int32_t *)result->labels, &result->k,
                            (int32_t *)result->sizes));
    if (result->k == 0 && !task->is_part)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                    "no connected nodes are enough for a community of --min-size=%d",
                    task->steering.min_size);
    enum { UNLISTED, ISOLATED, TOO_FEW, CAUSES };
    int64_t counts[CAUSES] = {0};
    for (int32_t node = 0; node < result->nodes; node++)
        if (result->labels[node] < 0)
            counts[within && within[node] < 0 ? UNLISTED
                   : takes_part(task, node)   ? TOO_FEW
                                              : ISOLATED]++;
    count_across(context, counts, CAUSES);
    result->unplaced = (int32_t)counts[ISOLATED];
    account_for_isolated(task, result);
    result->unplaced += (int32_t)(counts[UNLISTED] + counts[TOO_FEW]);
    /* Groups of fewer than two nodes on average are no communities. */
    if (task->steering.max_size > 3 && task->options.k == 0 &&
        2 * (int64_t)result->k > task->graph->summary.nodes - result->unplaced)
        ndfa_warn(context, CODE_LOPSIDED,
                  "most nodes are alone, since their communities have too few edges within "
                  "for --max-size to divide them by; try --min-size too");
    if (counts[TOO_FEW] > 0)
        ndfa_note(context, CODE_BELOW_MIN_SIZE,
                  "the label is -1 for %" PRId64
                  " node%s in communities below --min-size that have "
                  "no neighbour with room to join",
                  counts[TOO_FEW], plural(counts[TOO_FEW]));
    return NDFA_OK;
}

ndfa_status ndfa_deliver(const cluster_task *task, const working_graph *working,
                         const grouping *communities, ndfa_clustering *result)
{
    result->nodes = task->graph->matrix.nodes;
    result->k = communities->count;
    int32_t *labels = NEW(task->context, result->nodes, int32_t);
    int32_t *sizes = NEW(task->context, communities->count + working->set_aside, int32_t);
    result->labels = labels;
    result->sizes = sizes;
    if (!labels || !sizes)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < result->nodes; node++)
        labels[node] = working->places[node] < 0 ? -1 : communities->labels[working->places[node]];
    if (working->set_aside > 0)
        TRY(place_set_aside(task, labels, &result->k));
    if (exceeds_cap(task, result))
        TRY(pack_under_cap(task, labels, &result->k));
    TRY(ndfa_number_by_size(task->context, result->nodes, labels, &result->k, sizes));
    result->unplaced = ndfa_count_isolated(task->context, task->graph);
    account_for_isolated(task, result);
    return NDFA_OK;
}

void ndfa_warn_if_lopsided(const cluster_task *task, const ndfa_clustering *result,
                           const char *advice)
{
    const int32_t nodes = task->graph->summary.nodes;
    if (result->sizes[0] <= LOPSIDED_SHARE * nodes || task->options.k == 1 ||
        exceeds_cap(task, result))
        return;
    if (task->will_be_divided)
        ndfa_warn(task->context, CODE_NO_STRUCTURE,
                  "hardly any communities stand out, so the borders that --fixed or "
                  "--max-size draws may mean little");
    else if (result->k == 1 && task->options.method != NDFA_METHOD_LEIDEN)
        ndfa_warn(task->context, CODE_NO_STRUCTURE,
                  "no communities stand out from the noise, so one holds all the nodes; to split "
                  "the graph regardless, try -k=2");
    else
        ndfa_warn(task->context, CODE_LOPSIDED,
                  "the largest community holds %d of the %d nodes; try %s", result->sizes[0], nodes,
                  advice);
}

void ndfa_warn_of_scale(const cluster_task *task, const ndfa_clustering *result)
{
    if (task->options.objective == NDFA_OBJECTIVE_CPM && !task->options.has_resolution)
        ndfa_note(task->context, CODE_SEARCH,
                  "no --resolution was given, so a pair is expected to have the mean weight of all "
                  "pairs, but no less than 0: %.4g",
                  result->resolution);
    const ndfa_graph_summary *graph = &task->graph->summary;
    if (task->options.k == 0 && task->steering.max_size != 1 && result->sizes[0] == 1 &&
        graph->edges > graph->negative_edges)
        ndfa_warn(task->context, CODE_LOPSIDED,
                  "every node is a community by itself; try a lower --resolution");
    else
        ndfa_warn_if_lopsided(task, result, "a higher --resolution");
}

void ndfa_clustering_free(ndfa_clustering *clustering)
{
    if (!clustering)
        return;
    ndfa_embedding_free((ndfa_embedding *)clustering->embedding);
    ndfa_free(clustering->labels);
    ndfa_free(clustering->sizes);
    ndfa_free(clustering->candidates);
    ndfa_free(clustering->ids);
    ndfa_free(clustering->changes);
    if (clustering->confidence) {
        ndfa_free(clustering->confidence->nodes);
        ndfa_free(clustering->confidence->communities);
        ndfa_free(clustering->confidence);
    }
    if (clustering->levels) {
        ndfa_free(clustering->levels->labels);
        ndfa_free(clustering->levels->ks);
        ndfa_free(clustering->levels->ids);
        ndfa_free(clustering->levels->modularities);
        ndfa_free(clustering->levels);
    }
    ndfa_free(clustering);
}
