/* The steps of the multilevel engine. No result depends on the number of threads. */
#ifndef NDFA_MULTILEVEL_MULTILEVEL_H
#define NDFA_MULTILEVEL_MULTILEVEL_H

#include "core/random.h"
#include "multilevel/network.h"

/* The name of the stage in progress reports. */
#define MOVING "moving nodes"

/* Sweeps stop once one raises the objective by no more than the tolerance. The rough one is for the
 * first level, whose sweeps cost most, and where the coarser levels make up for most of what is
 * left. */
static const double ROUGH_TOLERANCE = 1e-2;
static const double FINE_TOLERANCE = 1e-3;

/* Bounds the time in case the gains never fall to the tolerance. */
enum { MAX_SWEEPS = 50 };

/* How the steps go about their work on one machine. */
typedef enum {
    QUICKLY,
    /* The refinement takes the nodes in a random order, so that it has other subgroups to offer
     * each time that it is given the same communities. */
    VARIEDLY,
    /* Every move gains, every node may leave to be alone, and only parts that are well connected
     * to their community join in the refinement. */
    STRICTLY,
} manner;

/* What a move of nodes that had a label must gain; see toll.h. All 0 lets them move freely. */
typedef struct {
    double edge;   /* the weight of a usual edge */
    double leeway; /* the move must gain even if the resolution is off by this factor */
} inertia;

/* What every step obeys. Besides, a node that the network marks as pinned never leaves its
 * community, so that two such nodes never share one. Sizes need a network that counts heads. */
typedef struct {
    bool keeps_count;     /* no community may be emptied or founded */
    int32_t fewest_nodes; /* with `keeps_count`, none may shrink to fewer */
    int32_t most_nodes;   /* none may grow to more, unless this is 0 */
    bool holds_anchors;   /* the nodes that had a label stay, as if they were pinned */
    inertia toll;
} constraints;

static inline bool has_room(const constraints *rules, int64_t nodes)
{
    return rules->most_nodes == 0 || nodes <= rules->most_nodes;
}

/* Whether a community may be left with this many nodes. */
static inline bool may_shrink_to(const constraints *rules, int32_t nodes)
{
    return !rules->keeps_count || nodes >= MAX(rules->fewest_nodes, 1);
}

/* What the steps of one search for communities share. */
typedef struct {
    ndfa_context *context;
    double resolution;
    random_stream *random;
    manner manner;
    constraints rules;
} search;

static inline search search_at(ndfa_context *context, double resolution, random_stream *random)
{
    return (search){context, resolution, .random = random};
}

/* The same search at another resolution. */
static inline search at_resolution(const search *run, double resolution)
{
    return (search){run->context, resolution, run->random, run->manner, run->rules};
}

static inline search keeping_count(const search *run, bool keeps_count)
{
    search changed = *run;
    changed.rules.keeps_count = keeps_count;
    return changed;
}

/* moves.c: moves single nodes while that raises the objective by `tolerance` in a sweep. */
ndfa_status ndfa_move_nodes(const search *run, const network *net, double tolerance,
                            grouping *communities);

/* refine.c: divides each community into connected subgroups that hold together well. The network
 * must not be spread over a team. */
ndfa_status ndfa_refine_communities(const search *run, const network *net,
                                    const grouping *communities, grouping *subgroups);

/* connect.c: divides each group into its connected parts. */
ndfa_status ndfa_split_disconnected(ndfa_context *context, const network *net, grouping *groups);

/* connect.c: keeps only the pinned or else the heaviest connected part of each group, and gives the
 * other parts, or strays, to the groups that they touch. A stray that touches none becomes a group.
 * If `spares_avoiders`, strays follow only positive edges, and a group is left as it is if its
 * members avoid each other or have mostly negative edges. */
ndfa_status ndfa_absorb_strays(ndfa_context *context, const network *net, bool spares_avoiders,
                               grouping *groups);

/* aggregate.c: makes each group a node. `coarse` may be `net`, and what it held is released. */
ndfa_status ndfa_aggregate(ndfa_context *context, const network *net, const grouping *groups,
                           network *coarse);

/* aggregate.c: the same, but in half the memory if the weights are counts. The result may then lack
 * `weights`, and list a neighbour more than once. */
ndfa_status ndfa_aggregate_tightly(ndfa_context *context, const network *net,
                                   const grouping *groups, network *coarse);

/* cut.c: copies the network without the edges between the groups. The nodes keep their tallies.
 * `cut` may be `net`, and what it held is released. */
ndfa_status ndfa_cut_between(ndfa_context *context, const network *net, const grouping *groups,
                             network *cut);

/* cut.c: copies the rows of `count` members, with the edges among them. `places` has each member's
 * place in the list, and -1 for any other node that has the same label. `labels` may be NULL if all
 * have. The nodes keep their tallies. */
ndfa_status ndfa_extract(ndfa_context *context, const network *net, const int32_t *members,
                         int32_t count, const int32_t *labels, const int32_t *places,
                         network *part);

/* leiden.c: refines the communities into subgroups, and makes those the nodes of `coarse`. On
 * return, `communities` is a partition of the nodes of `coarse`. */
ndfa_status ndfa_coarsen(const search *run, const network *net, grouping *communities,
                         grouping *subgroups, network *coarse);

/* leiden.c: just the subgroups. On many ranks they come from coarsening, so that they are few
 * enough for one rank to hold, and may cross the communities' borders. */
ndfa_status ndfa_find_subgroups(const search *run, const network *net, const grouping *communities,
                                grouping *subgroups);

/* leiden.c: finds connected communities, from singletons. */
ndfa_status ndfa_leiden(const search *run, const network *net, grouping *communities);

/* leiden.c: the rest of ndfa_leiden, for communities whose single nodes have been moved already. */
ndfa_status ndfa_leiden_above(const search *run, const network *net, grouping *communities);

/* leiden.c: the same without refining the communities first, which is the dearest step. A team
 * refines regardless, since only that shrinks a network before every rank gets all of it. */
ndfa_status ndfa_merge_roughly(const search *run, const network *net, grouping *communities);

/* leiden.c: moves single nodes once more, since moving whole subgroups misplaces some, and then
 * splits any community that is not connected. */
ndfa_status ndfa_settle(const search *run, const network *net, grouping *communities);

/* From this effort on, a search on one machine ends with an iteration that changes nothing. */
enum { STABLE_EFFORT = 16 };

/* effort.c: improves communities that one run has found, until about `effort` runs of Leiden have
 * been spent in all. They stay connected, and their number stays if the search keeps it. */
ndfa_status ndfa_search_longer(const search *run, const network *net, int64_t effort,
                               grouping *communities);

/* Which two groups are best to merge. */
typedef enum {
    BY_OBJECTIVE,      /* those that raise the objective most, at the search's resolution */
    BY_DENSITY,        /* those with the most weight between them for their volumes */
    BY_NORMALIZED_CUT, /* those that lower the normalised cut most (Shi and Malik 2000) */
    BY_LIKELIHOOD,     /* those that best keep the model's fit (Karrer and Newman 2011) */
} merge_rule;

/* merge.c: joins neighbouring groups until k are left, or until none are neighbours. */
ndfa_status ndfa_merge_groups(const search *run, const network *net, merge_rule rule, int32_t k,
                              grouping *groups);

/* merge.c: joins groups of fewer nodes than the search's least to the neighbours that suit them
 * best, until k groups are left or none such has a neighbour with room. */
ndfa_status ndfa_merge_small(const search *run, const network *net, int32_t k, grouping *groups);

/* merge.c: likewise for the groups that have no anchor and no pin. */
ndfa_status ndfa_merge_newcomers(const search *run, const network *net, grouping *groups);

/* pack.c: like ndfa_pack_groups, for a network's nodes. It keeps the groups that have pins. */
ndfa_status ndfa_pack_unpinned(ndfa_context *context, const network *net, int32_t k,
                               grouping *groups);

/* pack.c: reduces the groups to k, regardless of edges. It keeps the first `kept` groups, and as
 * many of the largest others as make k. The rest, largest first, each join the group that is then
 * smallest. */
ndfa_status ndfa_pack_groups(ndfa_context *context, int32_t kept, int32_t k, grouping *groups);

/* exactly.c: runs Leiden, and raises the search's resolution until there are at least k
 * communities. If that fails, each node becomes a community. */
ndfa_status ndfa_leiden_at_least(search *run, const network *net, int32_t k, grouping *communities);

/* exactly.c: improves the communities without changing their number. It cuts the groups of `fine`
 * at the communities' borders, and moves the parts as wholes. If `fine` is NULL, it moves single
 * nodes. */
ndfa_status ndfa_improve(const search *run, const network *net, const grouping *fine,
                         grouping *communities);

/* exactly.c: merges k or more connected communities down to k, and improves them. They stay
 * connected, unless the network has more than k components. */
ndfa_status ndfa_reduce_to(const search *run, const network *net, int32_t k, grouping *communities);

/* maximize.c: finds k communities, or as many as are best if k is 0, with this effort. */
ndfa_status ndfa_maximize(const search *run, const network *net, int32_t k, int64_t effort,
                          grouping *communities);

#endif
