/* Checks a request to steer, so that one that no partition could meet fails before any work. */
#include "cluster/steering/steering.h"
#include "core/totals.h"

int32_t ndfa_count_ids(const ndfa_context *context, const int32_t *ids, int32_t nodes)
{
    int32_t largest = -1;
    for (int32_t node = 0; ids && node < nodes; node++)
        largest = MAX(largest, ids[node]);
    return (int32_t)max_of_all(context, largest) + 1;
}

static ndfa_status check_ids(ndfa_context *context, const char *option, const int32_t *ids,
                             int64_t count)
{
    int64_t listed = 0;
    for (int64_t i = 0; ids && i < count; i++) {
        if (ids[i] < -1 || ids[i] > MAX_NODES)
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                        "%s has the id %d, but ids run from -1 to %d", option, ids[i], MAX_NODES);
        listed += ids[i] >= 0;
    }
    return !ids || count_of_all(context, listed) > 0
               ? NDFA_OK
               : FAIL(context, NDFA_BAD_INPUT, CODE_NO_LABELS,
                      "%s labels none of the graph's nodes", option);
}

/* The first of the given options, by name. */
static const char *first_of(const ndfa_steering *steering, bool initial, bool fixed, bool min_size)
{
    return steering->within                     ? "--within"
           : steering->max_size > 0             ? "--max-size"
           : min_size && steering->min_size > 1 ? "--min-size"
           : fixed && steering->fixed           ? "--fixed"
           : initial && steering->initial       ? "--initial"
                                                : NULL;
}

static ndfa_status refuse_misfits(const cluster_task *task)
{
    const ndfa_cluster_options *options = &task->options;
    const ndfa_steering *steering = &task->steering;
    const bool is_spectral = task->recipe && options->method != NDFA_METHOD_AUTO;
    const char *initial = steering->initial ? "--initial" : NULL;
    const struct {
        const char *one;
        const char *other;
    } misfits[] = {
        {task->graph->shard ? "ndfa-mpi" : NULL, first_of(steering, false, true, true)},
        {is_spectral ? "a spectral --method" : NULL, initial},
        {options->checkpoint ? "--checkpoint" : NULL, steering->within ? "--within" : initial},
        {options->confidence ? "--confidence" : NULL, first_of(steering, false, true, false)},
        {options->assign_all ? "--assign-all" : NULL, first_of(steering, false, false, true)},
    };
    for (size_t i = 0; i < COUNT_OF(misfits); i++)
        if (misfits[i].one && misfits[i].other)
            return FAIL(task->context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                        "%s does not go with %s", misfits[i].other, misfits[i].one);
    return NDFA_OK;
}

ndfa_status ndfa_open_steering(cluster_task *task)
{
    ndfa_context *context = task->context;
    ndfa_steering *steering = &task->steering;
    const int64_t nodes = task->graph->matrix.nodes;
    TRY(ndfa_import_struct(context, task->options.steering, steering, sizeof *steering));
    REQUIRE(context, steering->min_size >= 0 && steering->max_size >= 0);
    REQUIRE(context, steering->first_new_id >= 0 && steering->first_new_id <= MAX_NODES);
    REQUIRE(context, steering->initial_level_count >= 0);
    REQUIRE(context, steering->initial_level_count <= NDFA_MAX_LEVELS);
    if (!task->options.levels || !steering->initial || !steering->initial_levels)
        steering->initial_level_count = 0;
    if (steering->max_size > 0 && steering->min_size > steering->max_size)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--min-size=%d is above --max-size=%d", steering->min_size, steering->max_size);
    task->is_steered = first_of(steering, true, true, true) != NULL;
    /* As in a run from scratch, a k that is too large for the other nodes brings these in. */
    task->keeps_isolated =
        steering->initial && !first_of(steering, false, true, true) &&
        task->options.k > task->graph->summary.nodes - ndfa_count_isolated(context, task->graph);
    TRY(refuse_misfits(task));
    TRY(check_ids(context, "--initial", steering->initial, nodes));
    TRY(check_ids(context, "--fixed", steering->fixed, nodes));
    TRY(check_ids(context, "--within", steering->within, nodes));
    const int64_t cells = steering->initial_level_count * nodes;
    return check_ids(context, "--initial", cells > 0 ? steering->initial_levels : NULL, cells);
}

cluster_task ndfa_without_initial(const cluster_task *task)
{
    cluster_task afresh = *task;
    afresh.steering.initial = NULL;
    afresh.steering.initial_level_count = 0;
    afresh.is_steered = first_of(&afresh.steering, false, true, true) != NULL;
    return afresh;
}

/* The nodes that are pinned to one id. */
typedef struct {
    int32_t size;
    int32_t first;
} pinned_group;

static ndfa_status count_pin(const cluster_task *task, int32_t node, pinned_group *group)
{
    const ndfa_steering *steering = &task->steering;
    const ndfa_graph *graph = task->graph;
    group->first = group->size++ == 0 ? node : group->first;
    if (steering->within && steering->within[node] < 0)
        return FAIL(task->context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                    "--fixed pins the node '%.80s', which --within leaves out",
                    ndfa_graph_node_name(graph, node));
    if (steering->within && steering->within[node] != steering->within[group->first])
        return FAIL(
            task->context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
            "--fixed puts the nodes '%.80s' and '%.80s' together, which --within keeps apart",
            ndfa_graph_node_name(graph, group->first), ndfa_graph_node_name(graph, node));
    if (steering->max_size > 0 && group->size > steering->max_size)
        return FAIL(
            task->context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
            "--fixed puts more than %d nodes with the node '%.80s', which is above --max-size",
            steering->max_size, ndfa_graph_node_name(graph, group->first));
    return NDFA_OK;
}

ndfa_status ndfa_measure_rooms(const cluster_task *task, room **rooms, int32_t *count)
{
    ndfa_context *context = task->context;
    const ndfa_steering *steering = &task->steering;
    const int32_t nodes = task->graph->matrix.nodes;
    const int32_t ids = ndfa_count_ids(context, steering->fixed, nodes);
    *count = MAX(ndfa_count_ids(context, steering->within, nodes), 1);
    *rooms = NEW_ZEROED(context, *count, room);
    SCOPED pinned_group *pins = NEW_ZEROED(context, ids, pinned_group);
    if (!*rooms || !pins)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++) {
        if (steering->fixed && steering->fixed[node] >= 0)
            TRY(count_pin(task, node, pins + steering->fixed[node]));
        if (takes_part(task, node))
            (*rooms)[steering->within ? steering->within[node] : 0].nodes++;
    }
    (*rooms)->nodes = (int32_t)count_of_all(context, (*rooms)->nodes);
    for (const pinned_group *group = pins; group < pins + ids; group++) {
        if (group->size == 0)
            continue;
        room *space = *rooms + (steering->within ? steering->within[group->first] : 0);
        space->pins++;
        space->reserved += MAX(group->size, steering->min_size);
        if (space->reserved > space->nodes)
            return FAIL(
                context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                "there are too few nodes for each community of --fixed to reach --min-size=%d",
                steering->min_size);
    }
    return NDFA_OK;
}

range ndfa_counts_allowed(const cluster_task *task, const room *space)
{
    /* With levels, the cap is only on the finest. */
    const int32_t cap = task->options.levels ? 0 : task->steering.max_size;
    const int64_t most =
        space->pins + (space->nodes - space->reserved) / MAX(task->steering.min_size, 1);
    const int64_t fewest = cap > 0 ? divide_up(space->nodes, cap) : 1;
    return (range){most == 0 ? 0 : MAX(fewest, space->pins), most + 1};
}

ndfa_status ndfa_check_count(const cluster_task *task, const room *rooms, int32_t count)
{
    ndfa_context *context = task->context;
    const int32_t k = task->options.k;
    range all = {0, 0};
    int32_t pins = 0;
    for (const room *space = rooms; space < rooms + count; space++) {
        const range allowed = ndfa_counts_allowed(task, space);
        if (k > 0 && allowed.begin >= allowed.end)
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                        "no number of communities puts %d nodes within --min-size and --max-size",
                        space->nodes);
        all = (range){all.begin + allowed.begin, all.end + allowed.end - 1};
        pins += space->pins;
    }
    if (all.end == 0 && task->steering.min_size <= 1)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                    "none of the nodes to be clustered has an edge");
    if (all.end == 0)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
                    "too few nodes have an edge for a community of --min-size=%d",
                    task->steering.min_size);
    if (k == 0 || (k >= all.begin && k <= all.end))
        return NDFA_OK;
    const char *cause = k > all.end ? "the nodes that are free to join, and any --min-size, allow"
                        : pins == all.begin                                    ? "--fixed needs"
                        : task->steering.max_size > 0 && !task->options.levels ? "--max-size needs"
                                                                               : "--within needs";
    return FAIL(
        context, NDFA_INVALID_ARGUMENT, CODE_IMPOSSIBLE_REQUEST,
        "the number of communities cannot be %d, as -k or --max-k has it: %s at %s %" PRId64, k,
        cause, k > all.end ? "most" : "least", k > all.end ? all.end : all.begin);
}
