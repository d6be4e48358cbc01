#include "multilevel/grouping.h"

#include "core/team.h"
#include "core/totals.h"
#include "multilevel/team_engine.h"

#include <math.h>
#include <string.h>

static void replace(grouping *groups, grouping other)
{
    release_grouping(groups);
    *groups = other;
}

ndfa_status ndfa_singletons(ndfa_context *context, int32_t nodes, grouping *groups)
{
    int32_t *labels = NEW(context, nodes, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(threads_for(context, nodes))
    for (int32_t node = 0; node < nodes; node++)
        labels[node] = node;
    replace(groups, (grouping){nodes, nodes, labels, NULL});
    return NDFA_OK;
}

ndfa_status ndfa_copy_grouping(ndfa_context *context, const grouping *groups, grouping *copy)
{
    int32_t *labels = NEW(context, groups->nodes, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    memcpy(labels, groups->labels, (size_t)groups->nodes * sizeof *labels);
    replace(copy, (grouping){groups->nodes, groups->count, labels, groups->shard});
    return NDFA_OK;
}

void ndfa_group_sizes(ndfa_context *context, const grouping *groups, double *sizes)
{
    if (groups->shard) {
        ndfa_label_sizes(context, groups->labels, groups->nodes, groups->count, sizes);
        return;
    }
    /* Every rank has all of this grouping, so the sizes must not be summed over the team. */
    WORK_ALONE(context);
    ndfa_label_sizes(context, groups->labels, groups->nodes, groups->count, sizes);
}

ndfa_status ndfa_entropy(ndfa_context *context, const grouping *groups, double *entropy)
{
    SCOPED double *sizes = NEW(context, groups->count, double);
    if (!sizes)
        return NDFA_OUT_OF_MEMORY;
    ndfa_group_sizes(context, groups, sizes);
    *entropy = 0;
    for (int32_t group = 0; group < groups->count; group++)
        *entropy += sizes[group] * log((double)groups->nodes / sizes[group]) / groups->nodes;
    return NDFA_OK;
}

ndfa_status ndfa_renumber(ndfa_context *context, grouping *groups)
{
    /* Each old label's new number plus 1, or 0 until the label is met. */
    SCOPED int32_t *numbers = NEW_ZEROED(context, MAX(groups->nodes, groups->count), int32_t);
    if (!numbers)
        return NDFA_OUT_OF_MEMORY;
    int32_t count = 0;
    for (int32_t node = 0; node < groups->nodes; node++) {
        int32_t *known = numbers + groups->labels[node];
        const int32_t is_new = *known == 0;
        count += is_new;
        *known += is_new * count;
        groups->labels[node] = *known - 1;
    }
    groups->count = count;
    return NDFA_OK;
}

ndfa_status ndfa_lift(ndfa_context *context, const grouping *fine, const grouping *coarse,
                      grouping *groups)
{
    int32_t *labels = NEW(context, fine->nodes, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(threads_for(context, fine->nodes))
    for (int32_t node = 0; node < fine->nodes; node++)
        labels[node] = coarse->labels[fine->labels[node]];
    replace(groups, (grouping){fine->nodes, coarse->count, labels, fine->shard});
    return NDFA_OK;
}

ndfa_status ndfa_project(ndfa_context *context, const grouping *fine, const grouping *groups,
                         grouping *coarse)
{
    int32_t *labels = NEW(context, fine->count, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    memset(labels, -1, (size_t)fine->count * sizeof *labels);
#pragma omp parallel for num_threads(threads_for_groups(context, fine->nodes))
    for (int32_t node = 0; node < fine->nodes; node++)
        __atomic_store_n(labels + fine->labels[node], groups->labels[node], __ATOMIC_RELAXED);
    if (fine->shard)
        ndfa_complete_labels(context, labels, fine->count);
    replace(coarse, (grouping){fine->count, groups->count, labels, NULL});
    return NDFA_OK;
}

static void count_members(grouping groups, range own, int32_t *counts)
{
    for (int32_t node = 0; node < groups.nodes; node++)
        if (is_within(own, groups.labels[node]))
            counts[groups.labels[node]]++;
}

/* Turns the groups' ends into their starts. */
static void place_members(grouping groups, range own, roster list)
{
    for (int32_t node = groups.nodes - 1; node >= 0; node--)
        if (is_within(own, groups.labels[node]))
            list.members[--list.starts[groups.labels[node]]] = node;
}

ndfa_status ndfa_list_members(ndfa_context *context, const grouping *groups, roster *list)
{
    int32_t *starts = list->starts = NEW_ZEROED(context, groups->count + 1, int32_t);
    list->members = NEW(context, groups->nodes, int32_t);
    if (!starts || !list->members)
        return NDFA_OUT_OF_MEMORY;
    const int parts = threads_for_groups(context, groups->nodes);
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++)
        count_members(*groups, part_of(groups->count, part, parts), starts);
    for (int32_t group = 0; group < groups->count; group++)
        starts[group + 1] += starts[group];
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++)
        place_members(*groups, part_of(groups->count, part, parts), *list);
    return NDFA_OK;
}

ndfa_status ndfa_intersect(ndfa_context *context, const grouping *other, grouping *groups)
{
    if (groups->shard)
        return engine_of(groups->shard)->intersect(context, other, groups);
    SCOPED_BY(release_roster) roster list = {0};
    TRY(ndfa_list_members(context, groups, &list));
    /* For each group of `other`, the last part made from it, counted from 1. */
    SCOPED int32_t *latest = NEW_ZEROED(context, other->count, int32_t);
    if (!latest)
        return NDFA_OUT_OF_MEMORY;
    int32_t parts = 0;
    for (int32_t group = 0; group < groups->count; group++) {
        const int32_t earlier = parts;
        for (int32_t i = list.starts[group]; i < list.starts[group + 1]; i++) {
            int32_t *part = latest + other->labels[list.members[i]];
            *part = *part > earlier ? *part : ++parts;
            groups->labels[list.members[i]] = *part - 1;
        }
    }
    groups->count = parts;
    return NDFA_OK;
}
