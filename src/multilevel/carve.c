/* Founds communities whose members come from several others.
 *
 * No part of such a group gains by leaving its old community alone, so moves never find it. But its
 * members are restless: most of their weight leads out of their communities. So Leiden runs on the
 * restless nodes, and each group that it finds is carved out as a whole if that pays the toll. The
 * cost is a pass over the edges, and a run of Leiden on a small part of them. */
#include "multilevel/links.h"
#include "multilevel/steer.h"
#include "multilevel/toll.h"

typedef struct {
    const search *run;
    const network *net;
    int32_t *labels;
    int32_t *restless;
    int32_t count;   /* of those */
    int32_t *places; /* each node's among them, or -1 */
    grouping groups; /* of the restless nodes */
    roster list;
    double *masses; /* of the communities */
    int32_t *taken; /* from each community by the group at hand */
} carving;

static void release_carving(carving *work)
{
    ndfa_free(work->restless);
    ndfa_free(work->places);
    release_grouping(&work->groups);
    release_roster(&work->list);
    ndfa_free(work->masses);
    ndfa_free(work->taken);
}

static bool is_restless(network net, const int32_t *labels, int32_t node)
{
    const int64_t ahead = entries_ahead(&net, node);
    double inside = net.inside[node];
    for (int64_t e = net.begins[node]; e < net.ends[node]; e++) {
        fetch_early(labels + neighbour_of(&net, e + ahead));
        inside += (double)weight_of(&net, e) * (labels[neighbour_of(&net, e)] == labels[node]);
    }
    return 2 * inside < net.positive[node] && !is_pinned(&net, node);
}

static ndfa_status group_restless(carving *work)
{
    ndfa_context *context = work->run->context;
    const network *net = work->net;
    work->restless = NEW(context, net->nodes, int32_t);
    if (!work->restless || !(work->places = NEW(context, net->nodes, int32_t)))
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic, 1024) num_threads(threads_for(context, net->entries))
    for (int32_t node = 0; node < net->nodes; node++)
        work->places[node] = is_restless(*net, work->labels, node) ? 0 : -1;
    for (int32_t node = 0; node < net->nodes; node++)
        if (work->places[node] == 0)
            work->restless[work->places[node] = work->count++] = node;
    const search free = without_toll(work->run);
    SCOPED_BY(ndfa_network_release) network part = {0};
    TRY(ndfa_extract(context, net, work->restless, work->count, NULL, work->places, &part));
    TRY(ndfa_leiden(&free, &part, &work->groups));
    TRY(ndfa_settle(&free, &part, &work->groups));
    return ndfa_list_members(context, &work->groups, &work->list);
}

/* Moves a node's masses to those of its group, and adds what that gains to the group's move. */
static void add_member(const carving *work, int32_t node, int32_t group, double *gathered,
                       transfer *step)
{
    const network *net = work->net;
    const int terms = net->goal.terms;
    const per_term rates = rates_at(&net->goal, work->run->resolution);
    const per_term own = masses_of(net, node, terms);
    double *home = work->masses + (int64_t)work->labels[node] * terms;
    for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
        const int32_t other = neighbour_of(net, e);
        const bool comes =
            work->places[other] >= 0 && work->groups.labels[work->places[other]] == group;
        const bool is_home = work->labels[other] == work->labels[node];
        step->link_to += comes && !is_home ? (double)weight_of(net, e) / 2 : 0;
        step->link_from += !comes && is_home ? (double)weight_of(net, e) : 0;
    }
    add_masses(net, node, -1, home, terms);
    step->gain += expected_weight(&rates, own.of, home, terms) -
                  expected_weight(&rates, own.of, gathered, terms);
    add_masses(net, node, 1, gathered, terms);
    step->heads += heads_of(net, node);
    step->anchors += net->tallies[ANCHORS][node];
}

/* A group that one community has most of is no birth, and is left to the other steps. */
static void try_group(const carving *work, int32_t group, int32_t label)
{
    const network *net = work->net;
    const int terms = net->goal.terms;
    const int32_t *begin = work->list.members + work->list.starts[group];
    const int32_t *end = work->list.members + work->list.starts[group + 1];
    transfer step = {0};
    per_term gathered = {0};
    int32_t most = 0;
    for (const int32_t *place = begin; place < end; place++) {
        const int32_t node = work->restless[*place];
        add_member(work, node, group, gathered.of, &step);
        work->taken[work->labels[node]] += heads_of(net, node);
        most = MAX(most, work->taken[work->labels[node]]);
    }
    step.gain += step.link_to - step.link_from;
    const bool is_born =
        2 * most <= step.heads && step.gain > 0 && pays_toll(&work->run->rules.toll, step);
    for (const int32_t *place = begin; place < end; place++) {
        int32_t *home = work->labels + work->restless[*place];
        work->taken[*home] = 0;
        if (is_born)
            *home = label;
        else
            add_masses(net, work->restless[*place], 1, work->masses + (int64_t)*home * terms,
                       terms);
    }
}

ndfa_status ndfa_carve(const search *run, const network *net, grouping *communities)
{
    SCOPED_BY(release_carving) carving work = {run, net, .labels = communities->labels};
    TRY(group_restless(&work));
    work.masses = NEW_ZEROED(run->context, (int64_t)communities->count * net->goal.terms, double);
    work.taken = NEW_ZEROED(run->context, communities->count, int32_t);
    if (!work.masses || !work.taken)
        return NDFA_OUT_OF_MEMORY;
    ndfa_add_masses(net, communities->labels, work.masses);
    for (int32_t group = 0; group < work.groups.count; group++)
        try_group(&work, group, communities->count + group);
    communities->count += work.groups.count;
    return ndfa_renumber(run->context, communities);
}
