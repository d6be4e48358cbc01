/* Clusters each of the caller's groups as a graph of its own, so that each has its own scale and is
 * judged by its own evidence. The cost is that of the method on all the groups' subgraphs, and
 * twice that for a group whose share of a given k is not the number that it would choose. */
#include "cluster/steering/steering.h"
#include "cluster/task/labels.h"
#include "cluster/task/working.h"
#include "core/totals.h"
#include "graph/sides.h"

#include <math.h>

/* Zero-initialise before use. */
typedef struct {
    const cluster_task *task;
    working_graph working; /* all nodes, in the order of their names */
    roster list;           /* those of each group that take part; the others come last */
    int32_t *places;       /* of the group at hand's nodes in its list, and otherwise -1 */
    room *rooms;
    int32_t count;
    int32_t *ks;     /* each group's number of communities */
    int32_t *labels; /* of the caller's nodes, counting from 0 in each group */
} subclustering;

static void release_subclustering(subclustering *work)
{
    ndfa_working_release(&work->working);
    release_roster(&work->list);
    ndfa_free(work->places);
    ndfa_free(work->rooms);
    ndfa_free(work->ks);
}

static ndfa_status list_groups(subclustering *work)
{
    const cluster_task *task = work->task;
    const int32_t nodes = task->graph->matrix.nodes;
    SCOPED_BY(release_grouping) grouping groups = {0};
    TRY(ndfa_working_open(task, ALL_NODES, &work->working));
    TRY(ndfa_singletons(task->context, nodes, &groups));
    work->places = NEW(task->context, nodes, int32_t);
    work->ks = NEW_ZEROED(task->context, work->count, int32_t);
    if (!work->places || !work->ks)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t place = 0; place < nodes; place++) {
        const int32_t node = work->working.members[place];
        groups.labels[place] = takes_part(task, node) ? task->steering.within[node] : work->count;
        work->places[place] = work->labels[node] = -1;
    }
    groups.count = work->count + 1;
    return ndfa_list_members(task->context, &groups, &work->list);
}

static ndfa_status make_subgraph(const subclustering *work, const int32_t *members, int32_t count,
                                 ndfa_graph **graph)
{
    ndfa_context *context = work->task->context;
    const ndfa_graph *whole = work->working.graph;
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = count};
    for (int32_t place = 0; place < count; place++)
        work->places[members[place]] = place;
    TRY(ndfa_csr_select(context, &whole->matrix, members, work->places, &matrix));
    for (int32_t place = 0; place < count; place++)
        work->places[members[place]] = -1;
    ndfa_csr_drop_strangers(&matrix);
    TRY(ndfa_graph_adopt(context, &matrix, NULL, 0, graph));
    return (*graph)->summary.edges > 0 ? ndfa_inherit_sides(context, whole, members, *graph)
                                       : NDFA_OK;
}

/* Copies the members' ids, and gives NULL if none has one. */
static const int32_t *slice_ids(const subclustering *work, const int32_t *members, int32_t count,
                                const int32_t *ids, int32_t *slice)
{
    bool has_any = false;
    for (int32_t place = 0; ids && place < count; place++)
        has_any |= (slice[place] = ids[work->working.members[members[place]]]) >= 0;
    return has_any ? slice : NULL;
}

/* The messages of a run would speak of the group as if it were the graph, so they are dropped. */
static ndfa_status cluster_group(subclustering *work, int32_t group, int32_t k)
{
    const cluster_task *task = work->task;
    ndfa_context *context = task->context;
    const int32_t *members = work->list.members + work->list.starts[group];
    const int32_t count = work->rooms[group].nodes;
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    SCOPED_BY(release_clustering) ndfa_clustering *found = NEW_ZEROED(context, 1, ndfa_clustering);
    SCOPED int32_t *ids = NEW(context, 2 * (int64_t)count, int32_t);
    if (!found || !ids)
        return NDFA_OUT_OF_MEMORY;
    TRY(make_subgraph(work, members, count, &graph));
    cluster_task part = *task;
    part.graph = graph;
    part.is_part = part.keeps_isolated = true;
    part.options.k = k;
    part.options.max_k = MIN(task->options.max_k, count);
    part.steering.within = NULL;
    part.steering.initial = slice_ids(work, members, count, task->steering.initial, ids);
    part.steering.fixed = slice_ids(work, members, count, task->steering.fixed, ids + count);
    found->resolution = (double)NAN;
    const size_t warnings = context->warnings.count;
    const size_t notes = context->notes.count;
    TRY(ndfa_steer(&part, found));
    context->warnings.count = warnings;
    context->notes.count = notes;
    work->ks[group] = found->k;
    for (int32_t place = 0; place < count; place++)
        work->labels[work->working.members[members[place]]] = found->labels[place];
    return NDFA_OK;
}

/* The group that is to gain a community, or with the step -1 to lose one: that whose communities
 * would then still be the largest, or are now the smallest (D'Hondt's rule). */
static int32_t next_to_change(const subclustering *work, const int32_t *quotas, int step)
{
    int32_t best = -1;
    double most = -HUGE_VAL;
    for (int32_t group = 0; group < work->count; group++) {
        const room *space = work->rooms + group;
        if (!is_within(ndfa_counts_allowed(work->task, space), quotas[group] + step))
            continue;
        const double claim = step * (double)space->nodes / (quotas[group] + (step > 0));
        best = claim > most ? group : best;
        most = fmax(most, claim);
    }
    return best;
}

/* Starts from the numbers that the groups chose, and changes as few as will make k. */
static ndfa_status share_out_k(subclustering *work, long_stage *stage)
{
    const int32_t k = work->task->options.k;
    SCOPED int32_t *quotas = NEW(work->task->context, work->count, int32_t);
    if (!quotas)
        return NDFA_OUT_OF_MEMORY;
    int64_t total = 0;
    for (int32_t group = 0; group < work->count; group++) {
        const range allowed = ndfa_counts_allowed(work->task, work->rooms + group);
        total += quotas[group] = (int32_t)MIN(MAX(work->ks[group], allowed.begin), allowed.end - 1);
    }
    for (const int step = total < k ? 1 : -1; total != k; total += step) {
        TRY(ndfa_progress(work->task->context, stage->name, stage->done));
        quotas[next_to_change(work, quotas, step)] += step;
    }
    for (int32_t group = 0; group < work->count; group++)
        if (quotas[group] != work->ks[group])
            TRY(cluster_group(work, group, quotas[group]));
    return NDFA_OK;
}

static ndfa_status cluster_groups(subclustering *work)
{
    const cluster_task *task = work->task;
    SCOPED_BY(ndfa_close_stage) long_stage stage;
    ndfa_open_stage(task->context, "clustering within the groups", &stage);
    for (int32_t group = 0; group < work->count; group++) {
        stage.done = (double)work->list.starts[group] / work->list.starts[work->count];
        if (ndfa_counts_allowed(task, work->rooms + group).end > 1)
            TRY(cluster_group(work, group, 0));
    }
    return task->options.k > 0 ? share_out_k(work, &stage) : NDFA_OK;
}

ndfa_status ndfa_steer_within(const cluster_task *task, ndfa_clustering *result)
{
    const double began = omp_get_wtime();
    const int32_t nodes = task->graph->matrix.nodes;
    SCOPED_BY(release_subclustering) subclustering work = {task, .count = 0};
    TRY(ndfa_measure_rooms(task, &work.rooms, &work.count));
    TRY(ndfa_check_count(task, work.rooms, work.count));
    if (!(result->labels = work.labels = NEW(task->context, nodes, int32_t)))
        return NDFA_OUT_OF_MEMORY;
    TRY(list_groups(&work));
    TRY(cluster_groups(&work));
    int32_t groups = 0;
    int32_t whole = 0;
    for (int32_t group = 0; group < work.count; group++) {
        groups += work.rooms[group].nodes > 0;
        whole += work.ks[group] == 1;
        result->k += work.ks[group];
        work.ks[group] = result->k - work.ks[group];
    }
    for (int32_t node = 0; node < nodes; node++)
        work.labels[node] += work.labels[node] < 0 ? 0 : work.ks[task->steering.within[node]];
    if (whole > 0)
        ndfa_note(task->context, CODE_SEARCH, "%d of the %d groups of --within stayed whole", whole,
                  groups);
    const bool is_leiden = task->options.method == NDFA_METHOD_LEIDEN;
    result->engine = NDFA_ENGINE_MULTILEVEL;
    result->resolution = is_leiden ? task->options.resolution : (double)NAN;
    result->solve_seconds = omp_get_wtime() - began;
    TRY(ndfa_finish_steered(task, result));
    if (is_leiden)
        ndfa_warn_of_scale(task, result);
    return NDFA_OK;
}
