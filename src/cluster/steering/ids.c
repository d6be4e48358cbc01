/* Carries ids over from earlier communities to new ones, and counts what has changed.
 *
 * A pinned community has its pins' id. Then each pair of an earlier and a new community is taken by
 * falling overlap, and passes the id on if both are still free, and the overlap is most of either.
 * So the larger part of a split keeps the id, and so does the larger party to a merge. The cost is
 * linear in the nodes, and a sort of the pairs. */
#include "cluster/steering/steering.h"
#include "core/totals.h"
#include "score/contingency.h"

/* What is known of an earlier id. */
typedef struct {
    int32_t size;    /* its nodes that are still in the graph */
    int32_t largest; /* the most of them that are in one community now */
    bool is_carried;
    bool has_split;
} earlier_community;

/* A pair's `truth` is the earlier id plus 1, or 0 for none. */
static ndfa_status count_overlaps(ndfa_context *context, const int32_t *initial, int32_t nodes,
                                  const int32_t *labels, int32_t id_count, int32_t k, buffer *pairs)
{
    TRY(make_room_for(context, pairs, (size_t)nodes * sizeof(label_pair)));
    label_pair *next = (label_pair *)pairs->bytes;
    for (int32_t node = 0; node < nodes; node++)
        *next++ = (label_pair){initial ? initial[node] + 1 : 0, labels[node], 1};
    pairs->length = (size_t)nodes * sizeof *next;
    return ndfa_total_pairs(context, pairs, id_count + 1, k);
}

static int by_falling_overlap(const void *left, const void *right)
{
    const label_pair *a = left;
    const label_pair *b = right;
    return a->count != b->count   ? b->count - a->count
           : a->label != b->label ? a->label - b->label
                                  : a->truth - b->truth;
}

typedef struct {
    const label_pair *begin;
    const label_pair *end;
    earlier_community *earlier; /* by a pair's `truth` */
    int32_t *sizes;             /* of the new communities */
    int32_t *ids;
} matching;

static void pass_ids_on(const matching *match)
{
    for (const label_pair *pair = match->begin; pair < match->end; pair++) {
        match->earlier[pair->truth].size += pair->count;
        if (pair->label >= 0)
            match->sizes[pair->label] += pair->count;
    }
    for (const label_pair *pair = match->begin; pair < match->end; pair++) {
        earlier_community *old = match->earlier + pair->truth;
        if (pair->truth == 0 || pair->label < 0)
            continue;
        const bool is_first = old->largest == 0;
        old->largest = MAX(old->largest, pair->count);
        if (old->is_carried || match->ids[pair->label] >= 0 ||
            (!is_first && 2 * pair->count <= match->sizes[pair->label]) ||
            (3 * (int64_t)pair->count <= MIN(old->size, match->sizes[pair->label])))
            continue;
        match->ids[pair->label] = pair->truth - 1;
        old->is_carried = true;
    }
}

/* Communities without an id are still at -1. */
static ndfa_changes count_changes(const matching *match, int32_t id_count, int32_t k,
                                  int32_t communities)
{
    ndfa_changes changes = {0};
    for (int32_t label = 0; label < k; label++)
        changes.born += match->ids[label] < 0 || match->earlier[match->ids[label] + 1].size == 0;
    for (const label_pair *pair = match->begin; pair < match->end; pair++) {
        if (pair->label < 0)
            continue;
        const int32_t id = match->ids[pair->label];
        changes.new_nodes += pair->truth == 0 ? pair->count : 0;
        changes.moved += pair->truth > 0 && id != pair->truth - 1 ? pair->count : 0;
        const bool is_new = id < 0 || match->earlier[id + 1].size == 0;
        if (pair->truth > 0 && is_new && 2 * pair->count > match->sizes[pair->label]) {
            match->earlier[pair->truth].has_split = true;
            changes.born--;
        }
    }
    int32_t present = 0;
    for (const earlier_community *old = match->earlier + 1; old <= match->earlier + id_count;
         old++) {
        const bool has_ended = old->size > 0 && !old->is_carried;
        present += old->size > 0;
        changes.split += old->has_split;
        changes.merged += has_ended && 2 * old->largest > old->size;
        changes.vanished += has_ended && 2 * old->largest <= old->size;
    }
    changes.vanished += MAX(communities - present, 0);
    return changes;
}

ndfa_status ndfa_carry_ids(ndfa_context *context, const earlier_ids *earlier, int32_t nodes,
                           const int32_t *labels, int32_t k, int32_t *ids, ndfa_changes *changes)
{
    const int32_t initial_count = ndfa_count_ids(context, earlier->initial, nodes);
    const int32_t fixed_count = ndfa_count_ids(context, earlier->fixed, nodes);
    const int32_t id_count = MAX(initial_count, fixed_count);
    SCOPED_BY(release_buffer) buffer pairs = {0};
    SCOPED earlier_community *old = NEW_ZEROED(context, id_count + 1, earlier_community);
    SCOPED int32_t *sizes = NEW_ZEROED(context, k, int32_t);
    if (!old || !sizes)
        return NDFA_OUT_OF_MEMORY;
    memset(ids, -1, (size_t)k * sizeof *ids);
    for (int32_t node = 0; earlier->fixed && node < nodes; node++)
        if (earlier->fixed[node] >= 0)
            old[(ids[labels[node]] = earlier->fixed[node]) + 1].is_carried = true;
    TRY(count_overlaps(context, earlier->initial, nodes, labels, id_count, k, &pairs));
    label_pair *first = (label_pair *)pairs.bytes;
    const size_t count = pairs.length / sizeof *first;
    qsort(first, count, sizeof *first, by_falling_overlap);
    const matching match = {first, first + count, old, sizes, ids};
    pass_ids_on(&match);
    *changes = count_changes(&match, id_count, k, earlier->communities);
    for (int32_t label = 0, next = MAX(id_count, earlier->first_new); label < k; label++)
        ids[label] = ids[label] < 0 ? next++ : ids[label];
    return NDFA_OK;
}

ndfa_status ndfa_name_communities(const cluster_task *task, ndfa_clustering *result)
{
    const ndfa_steering *steering = &task->steering;
    if (!steering->initial && !steering->fixed)
        return NDFA_OK;
    int32_t *ids = NEW(task->context, result->k, int32_t);
    SCOPED ndfa_changes *changes = NEW(task->context, 1, ndfa_changes);
    if (!(result->ids = ids) || !changes)
        return NDFA_OUT_OF_MEMORY;
    const earlier_ids earlier = {steering->initial, steering->fixed, steering->first_new_id,
                                 steering->earlier_communities};
    TRY(ndfa_carry_ids(task->context, &earlier, result->nodes, result->labels, result->k, ids,
                       changes));
    result->changes = steering->initial ? TAKE(changes) : NULL;
    return NDFA_OK;
}
