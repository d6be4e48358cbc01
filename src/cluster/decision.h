/* One run of the method `auto`: what each engine has said so far, and what was decided. */
#ifndef NDFA_CLUSTER_DECISION_H
#define NDFA_CLUSTER_DECISION_H

#include "cluster/opinion.h"

/* With no more firm groups than this, the whole graph's spectrum costs a few runs of Leiden. */
enum { FEW_GROUPS = 32 };

typedef struct {
    const cluster_task *task;
    working_graph working;
    survey found;
    opinion spectrum;
    grouping communities; /* of the working graph */
    ndfa_engine engine;
    bool has_surveys_k; /* though the spectrum gave the labels */
    const char *reason; /* NULL until something is decided */
} decision;

static inline ndfa_status decide(decision *run, ndfa_engine engine, const grouping *groups,
                                 const char *reason)
{
    run->engine = engine;
    run->reason = reason;
    return ndfa_copy_grouping(run->task->context, groups, &run->communities);
}

/* In a two-mode graph no two neighbours have a neighbour in common, so a single move has little to
 * go by, where the spectrum compares whole rows. That matters unless the communities are nearly
 * apart anyway, as the parts of a grid are. The survey must be finished. */
static inline bool is_blurred_two_mode(const decision *run)
{
    return run->working.graph->sides && run->found.totals.modularity < 2.0 / 3;
}

/* auto_any_k.c */
ndfa_status ndfa_decide_any_k(decision *run);

/* auto_given_k.c */
ndfa_status ndfa_decide_given_k(decision *run, int32_t k);

#endif
