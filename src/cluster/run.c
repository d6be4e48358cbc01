/* One call to cluster a graph, from the checked options to the whole result. */
#include "cluster/methods.h"
#include "cluster/steering/steering.h"
#include "cluster/task/labels.h"
#include "core/budget.h"

#include <math.h>

static ndfa_status run_method(const cluster_task *task, ndfa_clustering **result)
{
    TRY(ndfa_expect_memory(task->context, 0));
    *result = NEW_ZEROED(task->context, 1, ndfa_clustering);
    if (!*result)
        return NDFA_OUT_OF_MEMORY;
    (*result)->resolution = (*result)->stability = (double)NAN;
    if (!task->is_steered)
        return task->cluster(task, *result);
    return task->steering.within ? ndfa_steer_within(task, *result) : ndfa_steer(task, *result);
}

/* Replaces a result that has too many communities by one with just as many as are allowed. */
static ndfa_status run_at_cap(const cluster_task *task, ndfa_clustering **result)
{
    const int32_t found = (*result)->k;
    const double seconds = (*result)->solve_seconds;
    ndfa_k_evidence evidence =
        (*result)->embedding ? *(*result)->embedding->evidence : (ndfa_k_evidence){0};
    evidence.reached_max_k = true;
    ndfa_clustering_free(TAKE(*result));
    cluster_task capped = *task;
    capped.options.k = task->most_k;
    capped.options.checkpoint = NULL;
    TRY(run_method(&capped, result));
    ndfa_warn_of_cap(task, found);
    (*result)->solve_seconds += seconds;
    if ((*result)->embedding)
        ndfa_set_evidence((ndfa_embedding *)(*result)->embedding, &evidence);
    return NDFA_OK;
}

/* Removes duplicates among the messages from number `first` on. A second run on one graph repeats
 * some warnings of the first. */
static void drop_repeats(message_list *list, size_t first)
{
    size_t kept = first;
    for (size_t next = first; next < list->count; next++) {
        size_t same = first;
        while (same < kept && strcmp(list->items[same].text, list->items[next].text) != 0)
            same++;
        if (same == kept)
            list->items[kept++] = list->items[next];
    }
    list->count = kept;
}

/* Finds the labels and any levels, under the steering of `task`, and gives them the ids of `named`.
 * *moved gets the most nodes that changed their id at any level. */
static ndfa_status find_labels(const cluster_task *task, const cluster_task *named,
                               ndfa_clustering **result, int32_t *moved)
{
    const size_t earlier_warnings = task->context->warnings.count;
    TRY(run_method(task, result));
    if (exceeds_cap(task, *result)) {
        TRY(run_at_cap(task, result));
        drop_repeats(&task->context->warnings, earlier_warnings);
    }
    TRY(ndfa_name_communities(named, *result));
    *moved = (*result)->changes ? (*result)->changes->moved : 0;
    if (!task->options.levels)
        return NDFA_OK;
    /* Communities that `auto` has chosen afresh get fresh levels too. */
    cluster_task around = *task;
    if ((*result)->candidates)
        around.steering.initial_level_count = 0;
    const double began = omp_get_wtime();
    TRY(ndfa_find_levels(&around, *result));
    (*result)->solve_seconds += omp_get_wtime() - began;
    if (named->steering.initial_level_count == 0)
        return NDFA_OK;
    TRY(ndfa_name_levels(named, *result, moved));
    if (*moved > (*result)->changes->moved)
        ndfa_note(task->context, CODE_UPDATE,
                  "at another of the levels, %d nodes have changed their id", *moved);
    return NDFA_OK;
}

/* Whether an update has moved more nodes than the graph's changes are likely to account for. A
 * graph that has gained no node may not have changed at all. This only spares work. */
static bool has_moved_much(const cluster_task *task, const ndfa_clustering *result, int32_t moved)
{
    static const double IF_GROWN = 0.02;
    static const double IF_NOT_GROWN = 0.001;
    const double usual = result->changes->new_nodes > 0 ? IF_GROWN : IF_NOT_GROWN;
    return !result->candidates && moved > usual * task->graph->summary.nodes;
}

static void drop_messages(message_list *list, size_t first, size_t end)
{
    memmove(list->items + first, list->items + end, (list->count - end) * sizeof *list->items);
    list->count -= end - first;
}

/* The earlier labels need not be a local optimum of what an update maximises: the spectrum's are
 * not, nor those that were fitted to sizes. An update would then move nodes although nothing has
 * happened. A run from scratch is as good an answer, so it is kept if it moves fewer. */
static ndfa_status update(const cluster_task *task, ndfa_clustering **result)
{
    ndfa_context *context = task->context;
    const size_t first[] = {context->warnings.count, context->notes.count};
    int32_t moved[2];
    TRY(find_labels(task, task, result, moved));
    if (!has_moved_much(task, *result, moved[0]))
        return NDFA_OK;
    const size_t second[] = {context->warnings.count, context->notes.count};
    SCOPED_BY(release_clustering) ndfa_clustering *fresh = NULL;
    const cluster_task afresh = ndfa_without_initial(task);
    TRY(find_labels(&afresh, task, &fresh, moved + 1));
    const bool keeps_fresh = moved[1] < moved[0];
    message_list *lists[] = {&context->warnings, &context->notes};
    for (int i = 0; i < 2; i++)
        drop_messages(lists[i], keeps_fresh ? first[i] : second[i],
                      keeps_fresh ? second[i] : lists[i]->count);
    fresh->solve_seconds = (*result)->solve_seconds += fresh->solve_seconds;
    if (keeps_fresh) {
        ndfa_note(context, CODE_UPDATE,
                  "a run from scratch changes fewer ids than an update, so it was kept");
        SWAP(*result, fresh);
    }
    return NDFA_OK;
}

ndfa_status ndfa_run_task(const cluster_task *task, ndfa_clustering **result)
{
    TRY(task->steering.initial ? update(task, result)
                               : find_labels(task, task, result, &(int32_t){0}));
    return task->options.confidence ? ndfa_find_confidence(task, *result) : NDFA_OK;
}
