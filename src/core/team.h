/* The seam to many processes. When each holds some rows of a graph, the stages run on those rows
 * and combine their partial results here. On one machine there is no team, and these do nothing.
 *
 * Every process must make the same calls in the same order, outside any parallel region. So a stage
 * may fail only on what they all know, or after agreeing on it. Lack of memory ends the whole team.
 */
#ifndef NDFA_CORE_TEAM_H
#define NDFA_CORE_TEAM_H

#include "core/buffer.h"

typedef enum { SUM_REALS, MAX_REALS, SUM_COUNTS } reduction;

struct process_team {
    int rank;
    int size;
    void (*reduce)(void *values, int64_t count, reduction how);
    /* Replaces each process's bytes by those of all, in order of rank. */
    ndfa_status (*gather)(ndfa_context *context, buffer *bytes);
    /* The sum of `count` over the processes before this one. */
    int64_t (*count_before)(int64_t count);
    /* Gives all the status and the message of the first that failed. */
    ndfa_status (*agree)(ndfa_context *context, ndfa_status status);
    /* Ends every process, for a failure that the others would wait on for ever. */
    void (*abandon)(const ndfa_context *context);
};

static inline void sum_across(const ndfa_context *context, double *values, int64_t count)
{
    if (context->team)
        context->team->reduce(values, count, SUM_REALS);
}

static inline void max_across(const ndfa_context *context, double *values, int64_t count)
{
    if (context->team)
        context->team->reduce(values, count, MAX_REALS);
}

static inline void count_across(const ndfa_context *context, int64_t *counts, int64_t count)
{
    if (context->team)
        context->team->reduce(counts, count, SUM_COUNTS);
}

static inline double sum_of_all(const ndfa_context *context, double value)
{
    sum_across(context, &value, 1);
    return value;
}

/* Adds the partial sums in order, so that the total does not depend on who made them. */
static inline double sum_of_parts(const ndfa_context *context, const double *parts, int count)
{
    double sum = 0;
    for (int part = 0; part < count; part++)
        sum += parts[part];
    return sum_of_all(context, sum);
}

static inline double max_of_all(const ndfa_context *context, double value)
{
    max_across(context, &value, 1);
    return value;
}

static inline int64_t count_of_all(const ndfa_context *context, int64_t count)
{
    count_across(context, &count, 1);
    return count;
}

static inline int64_t count_before(const ndfa_context *context, int64_t count)
{
    return context->team ? context->team->count_before(count) : 0;
}

static inline ndfa_status agree_on(ndfa_context *context, ndfa_status status)
{
    return context->team ? context->team->agree(context, status) : status;
}

static inline ndfa_status gather_across(ndfa_context *context, buffer *bytes)
{
    return context->team ? context->team->gather(context, bytes) : NDFA_OK;
}

#endif
