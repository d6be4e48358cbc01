/* The seam to many processes, each of which holds a run of a graph's rows. On one machine there is
 * no team. The stages do not call this, but totals.h, and the operations of a graph's shard.
 *
 * Every process must make the same calls in the same order, outside any parallel region. One that
 * fails may simply return: the others learn of it at their next call, and the whole team ends with
 * its message. The team ends likewise if its calls do not match, so neither can make it hang.
 */
#ifndef NDFA_CORE_TEAM_H
#define NDFA_CORE_TEAM_H

#include "core/buffer.h"

typedef enum { SUM_REALS, MAX_REALS, SUM_COUNTS, MAX_LABELS } reduction;

struct process_team {
    int rank;
    int size;
    void (*reduce)(void *values, int64_t count, reduction how);
    /* Replaces each process's bytes by those of all, in order of rank. */
    ndfa_status (*gather)(ndfa_context *context, buffer *bytes);
    /* The sum of `count` over the processes before this one. */
    int64_t (*count_before)(int64_t count);
};

typedef struct {
    ndfa_context *context;
    const struct process_team *team;
} team_absence;

static inline void return_to_team(const team_absence *absence)
{
    absence->context->team = absence->team;
}

/* Until the end of the block, this process works as one machine would, on data that it has whole.
 */
#define WORK_ALONE(context)   \
    SCOPED_BY(return_to_team) \
    __attribute__((unused)) const team_absence absence = {context, TAKE((context)->team)}

#endif
