#include "cluster/steering/ground.h"

#include "cluster/steering/steering.h"
#include "core/totals.h"

#include <math.h>

void ndfa_ground_release(ground *base)
{
    ndfa_network_release(&base->net);
    ndfa_working_release(&base->working);
}

/* Numbers the ids that are in use from 0, and gives each node that has -1 a further number. The
 * grouping's labels are the ids on entry. */
static ndfa_status number_ids(ndfa_context *context, grouping *groups)
{
    const int32_t ids = ndfa_count_ids(context, groups->labels, groups->nodes);
    SCOPED double *numbers = NEW(context, ids, double);
    if (!numbers)
        return NDFA_OUT_OF_MEMORY;
    ndfa_label_sizes(context, groups->labels, groups->nodes, ids, numbers);
    int32_t count = 0;
    for (int32_t id = 0; id < ids; id++)
        numbers[id] = numbers[id] > 0 ? count++ : -1;
    int64_t alone = 0;
    for (int32_t node = 0; node < groups->nodes; node++)
        alone += groups->labels[node] < 0;
    int32_t next = count + (int32_t)ndfa_count_before(context, alone);
    for (int32_t *label = groups->labels; label < groups->labels + groups->nodes; label++)
        *label = *label < 0 ? next++ : (int32_t)numbers[*label];
    groups->count = count + (int32_t)count_of_all(context, alone);
    /* The order of a file's rows gave the ids their numbers, and must not matter. */
    return groups->shard ? NDFA_OK : ndfa_renumber(context, groups);
}

/* Fills the grouping's labels with the ids of the caller's nodes. Of several, the largest counts.
 */
static ndfa_status gather_ids(const cluster_task *task, const ground *base, const int32_t *ids,
                              grouping *groups)
{
    TRY(ndfa_nodes_alone(task->context, &base->net, groups));
    memset(groups->labels, -1, (size_t)groups->nodes * sizeof *groups->labels);
    for (int32_t node = 0; node < task->graph->matrix.nodes; node++) {
        const int32_t place = base->working.places[node];
        if (place >= 0)
            groups->labels[place] = MAX(groups->labels[place], ids[node]);
    }
    return NDFA_OK;
}

static ndfa_status add_marks(const cluster_task *task, tally kind, const int32_t *ids, ground *base)
{
    SCOPED_BY(release_grouping) grouping marks = {0};
    TRY(gather_ids(task, base, ids, &marks));
    return ndfa_add_tally(task->context, kind, marks.labels, &base->net);
}

static ndfa_status contract_pins(const cluster_task *task, ground *base)
{
    SCOPED_BY(release_grouping) grouping pins = {0};
    TRY(add_marks(task, PINS, task->steering.fixed, base));
    TRY(gather_ids(task, base, task->steering.fixed, &pins));
    TRY(number_ids(task->context, &pins));
    int32_t *places = base->working.places;
    for (int32_t node = 0; node < task->graph->matrix.nodes; node++)
        places[node] = places[node] < 0 ? -1 : pins.labels[places[node]];
    return ndfa_aggregate(task->context, &base->net, &pins, &base->net);
}

static ndfa_status cut_between_groups(const cluster_task *task, ground *base)
{
    SCOPED_BY(release_grouping) grouping groups = {0};
    TRY(gather_ids(task, base, task->steering.within, &groups));
    TRY(number_ids(task->context, &groups));
    return ndfa_cut_between(task->context, &base->net, &groups, &base->net);
}

ndfa_status ndfa_ground_open(const cluster_task *task, node_choice choice, bool damped,
                             uint64_t stream, ground *base)
{
    ndfa_context *context = task->context;
    const ndfa_steering *steering = &task->steering;
    base->random = open_stream(context->seed, RANDOM_MOVES, stream);
    base->run = search_at(context, (double)NAN, &base->random);
    base->run.rules.fewest_nodes = steering->min_size;
    TRY(ndfa_working_open(task, choice, &base->working));
    TRY(ndfa_network_for(context, base->working.graph, task->options.objective, damped,
                         &base->net));
    const double entries = (double)entries_in_all(&base->net);
    base->edge = total_volume(&base->net) > 0 ? total_volume(&base->net) / entries : 1;
    if (task->is_steered)
        TRY(ndfa_add_tally(context, HEAD_COUNT, NULL, &base->net));
    if (steering->initial)
        TRY(add_marks(task, ANCHORS, steering->initial, base));
    if (steering->within)
        TRY(cut_between_groups(task, base));
    return steering->fixed ? contract_pins(task, base) : NDFA_OK;
}

ndfa_status ndfa_ground_groups(const cluster_task *task, const ground *base, const int32_t *ids,
                               const int32_t *pins, grouping *groups)
{
    TRY(gather_ids(task, base, ids, groups));
    for (int32_t node = 0; pins && node < task->graph->matrix.nodes; node++)
        if (pins[node] >= 0)
            groups->labels[base->working.places[node]] = pins[node];
    SCOPED bool *has_pin = NEW_ZEROED(
        task->context, ndfa_count_ids(task->context, groups->labels, groups->nodes), bool);
    if (!has_pin)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < groups->nodes; node++) {
        int32_t *id = groups->labels + node;
        if (*id < 0 || !is_pinned(&base->net, node))
            continue;
        const bool is_taken = has_pin[*id];
        has_pin[*id] = true;
        *id = is_taken ? -1 : *id;
    }
    return number_ids(task->context, groups);
}

ndfa_status ndfa_ground_labels(const cluster_task *task, const ground *base, const grouping *groups,
                               int32_t *labels)
{
    const int32_t *fixed = task->steering.fixed;
    SCOPED int32_t *sizes = NULL;
    if (task->steering.min_size > 1)
        TRY(ndfa_count_heads(task->context, &base->net, groups, &sizes));
    for (int32_t node = 0; node < task->graph->matrix.nodes; node++) {
        const int32_t place = base->working.places[node];
        labels[node] = place < 0 ? -1 : groups->labels[place];
        if (place >= 0 && sizes && sizes[labels[node]] < task->steering.min_size &&
            !(fixed && fixed[node] >= 0))
            labels[node] = -1;
    }
    return NDFA_OK;
}
