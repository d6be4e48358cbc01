/* Leiden's refinement (Traag, Waltman and van Eck 2019), with greedy choices (Sahu 2023) and in a
 * single sweep.
 *
 * Within each community the nodes start alone again. One that is still alone joins the neighbouring
 * subgroup that raises the objective most, so every subgroup is connected. The next level can then
 * move a badly placed subgroup, where it could not have moved its nodes one by one.
 *
 * Communities are independent, so each goes to one thread. Nodes are known by their places in the
 * roster, where a community is a short range that stays in the cache. The cost is linear in the
 * edges. */
#include "multilevel/links.h"
#include "multilevel/multilevel.h"

#include <math.h>

typedef struct {
    float link; /* the weight to it from the node at hand, and otherwise 0 */
    int32_t members;
    float outside; /* its weight to the rest of the community; kept only by a strict search */
} subgroup;

typedef struct {
    const network *net;
    per_term rates;
    bool is_strict;
    roster list;
    int32_t *places; /* each node's place in the roster */
    int32_t *joined; /* for each place, that of the founder of its subgroup */
} refinement;

/* What one thread needs for the community at hand. */
typedef struct {
    int32_t first; /* the community's first place, from which its subgroups are numbered */
    int32_t size;
    subgroup *subgroups;
    size_t capacity;
    double *masses; /* each subgroup's, one for each term of the objective */
    size_t mass_capacity;
    per_term whole;  /* the community's masses; kept only by a strict search */
    edge_out *edges; /* room for a row */
} workspace;

static void release_refinement(refinement *work)
{
    release_roster(&work->list);
    ndfa_free(work->places);
    ndfa_free(work->joined);
}

static void release_workspace(workspace *space)
{
    ndfa_free(space->subgroups);
    ndfa_free(space->masses);
    ndfa_free(space->edges);
}

/* Lists the node's edges that stay in its community, by the subgroups that they lead to. */
static int32_t list_inner_edges(const refinement *work, int32_t node, workspace space)
{
    const network net = *work->net;
    const int32_t *restrict places = work->places;
    edge_out *restrict edges = space.edges;
    int64_t count = 0;
    for (int64_t e = net.begins[node], end = net.ends[node]; e < end; e++) {
        const int32_t place = places[neighbour_of(&net, e)];
        edges[count] = (edge_out){place, weight_of(&net, e)};
        count += (uint32_t)(place - space.first) < (uint32_t)space.size;
    }
    for (int64_t e = 0; e < count; e++)
        edges[e].group = work->joined[edges[e].group] - space.first;
    return (int32_t)count;
}

static void weigh_outsides(const refinement *work, workspace *space)
{
    space->whole = (per_term){0};
    for (int32_t member = 0; member < space->size; member++) {
        const int32_t node = work->list.members[space->first + member];
        const int32_t count = list_inner_edges(work, node, *space);
        double outside = -loop_in_row(work->net, node);
        for (int32_t e = 0; e < count; e++)
            outside += (double)space->edges[e].weight;
        space->subgroups[member].outside = (float)outside;
        add_masses(work->net, node, 1, space->whole.of, work->net->goal.terms);
    }
}

/* Bars those of the listed subgroups that would gain by leaving the community. One that grew on
 * might hide that from the next level. */
static void bar_loose_subgroups(const refinement *work, const workspace *space, int32_t count)
{
    const int terms = work->net->goal.terms;
    for (const edge_out *edge = space->edges; edge < space->edges + count; edge++) {
        subgroup *other = space->subgroups + edge->group;
        const double *own = space->masses + (int64_t)edge->group * terms;
        per_term rest = space->whole;
        for (int term = 0; term < terms; term++)
            rest.of[term] -= own[term];
        if ((double)other->outside < expected_weight(&work->rates, own, rest.of, terms))
            other->link = -HUGE_VALF;
    }
}

KERNEL void join_best_subgroup(const refinement *work, int32_t member, workspace space, int terms)
{
    subgroup *restrict subgroups = space.subgroups;
    const edge_out *restrict edges = space.edges;
    const int32_t node = work->list.members[space.first + member];
    const int32_t count = list_inner_edges(work, node, space);
    const per_term own = masses_of(work->net, node, terms);
    const per_term rates = work->rates;
    for (int32_t e = 0; e < count; e++)
        subgroups[edges[e].group].link += edges[e].weight;
    subgroups[member].link = -HUGE_VALF; /* a loop is no reason to stay alone */
    if (work->is_strict)
        bar_loose_subgroups(work, &space, count);
    int32_t best = member;
    double gain = 0;
    for (int32_t e = 0; e < count; e++) {
        const double *there = space.masses + (int64_t)edges[e].group * terms;
        const double offer =
            (double)subgroups[edges[e].group].link - expected_weight(&rates, own.of, there, terms);
        best = offer > gain ? edges[e].group : best;
        gain = MAX(offer, gain);
    }
    const float link = subgroups[best].link;
    for (int32_t e = 0; e < count; e++)
        subgroups[edges[e].group].link = 0;
    subgroups[member].link = 0;
    if (best == member)
        return;
    work->joined[space.first + member] = space.first + best;
    subgroups[member].members = 0;
    subgroups[best].members++;
    subgroups[best].outside += subgroups[member].outside - 2 * link;
    add_masses(work->net, node, 1, space.masses + (int64_t)best * terms, terms);
}

KERNEL ndfa_status refine_community(ndfa_context *context, const refinement *work, int32_t label,
                                    workspace *space, int terms)
{
    const int32_t *members = work->list.members;
    const int32_t first = space->first = work->list.starts[label];
    space->size = work->list.starts[label + 1] - first;
    TRY(RESERVE(context, space->subgroups, space->capacity, 0, space->size));
    TRY(RESERVE(context, space->masses, space->mass_capacity, 0, (int64_t)space->size * terms));
    for (int32_t member = 0; member < space->size; member++) {
        work->joined[first + member] = first + member;
        space->subgroups[member] = (subgroup){.members = 1};
        for (int term = 0; term < terms; term++)
            space->masses[(int64_t)member * terms + term] =
                work->net->masses[term][members[first + member]];
    }
    if (work->is_strict)
        weigh_outsides(work, space);
    for (int32_t member = 0; space->size > 1 && member < space->size; member++) {
        prefetch_rows(work->net, members, first + member, work->net->nodes, work->places);
        if (space->subgroups[member].members == 1)
            join_best_subgroup(work, member, *space, terms);
    }
    return NDFA_OK;
}

/* The draws go by place, so they do not depend on which thread has the community. */
static void shuffle_members(const search *run, const network *net, int32_t count, roster list)
{
    const random_stream random =
        open_stream(bits_at(run->random, run->random->position++), RANDOM_MOVES, 0);
#pragma omp parallel for schedule(guided) num_threads(threads_for(run->context, net->entries))
    for (int32_t label = 0; label < count; label++)
        for (int32_t first = list.starts[label], place = first + 1; place < list.starts[label + 1];
             place++) {
            const double draw = uniform_at(&random, (uint64_t)place);
            SWAP(list.members[place], list.members[first + (int32_t)(draw * (place - first + 1))]);
        }
}

/* All threads of the parallel region call this together. */
static ndfa_status refine_each(ndfa_context *context, const refinement *work, int32_t count)
{
    enum { CHUNKS_PER_THREAD = 512 };
    const int32_t per_chunk = 1 + count / CHUNKS_PER_THREAD / omp_get_num_threads();
    SCOPED_BY(release_workspace)
    workspace space = {.edges = NEW(context, work->net->longest_row, edge_out)};
    ndfa_status status = space.edges ? NDFA_OK : NDFA_OUT_OF_MEMORY;
#pragma omp for
    for (int32_t place = 0; place < work->net->nodes; place++)
        work->places[work->list.members[place]] = place;
#pragma omp for schedule(dynamic, per_chunk)
    for (int32_t label = 0; label < count; label++)
        if (status == NDFA_OK)
            status =
                WITH_TERMS(work->net->goal.terms, refine_community, context, work, label, &space);
    return status;
}

ndfa_status ndfa_refine_communities(const search *run, const network *net,
                                    const grouping *communities, grouping *subgroups)
{
    ndfa_context *context = run->context;
    const int32_t nodes = net->nodes;
    SCOPED_BY(release_refinement)
    refinement work = {net, rates_at(&net->goal, run->resolution), run->manner == STRICTLY,
                       .places = NEW(context, nodes, int32_t),
                       .joined = NEW(context, nodes, int32_t)};
    if (!work.places || !work.joined)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_list_members(context, communities, &work.list));
    if (run->manner == VARIEDLY)
        shuffle_members(run, net, communities->count, work.list);
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(threads_for_network(context, net))
    share_failure(&status, refine_each(context, &work, communities->count));
    TRY(status);

    /* Numbering the subgroups by place keeps those of one community adjacent at the next level. */
    grouping by_place = {nodes, nodes, work.joined, NULL};
    TRY(ndfa_renumber(context, &by_place));
    return ndfa_lift(context, &(grouping){nodes, nodes, work.places, NULL}, &by_place, subgroups);
}
