/* A graph at one level of coarsening, with the objective that is maximised on it. */
#ifndef NDFA_MULTILEVEL_NETWORK_H
#define NDFA_MULTILEVEL_NETWORK_H

#include "core/parallel.h"
#include "graph/objective.h"
#include "multilevel/grouping.h"

/* Sums over the rows are taken in this many parts, so that they do not depend on the thread count.
 */
enum { SUM_PARTS = 512 };

/* How the graph's weights become the network's. They are divided by the knee or by the largest
 * magnitude, and then rounded to single precision, so that the unit of weight has no effect. */
typedef struct {
    double largest; /* the largest magnitude */
    double knee;    /* see graph/damping.h; 0 if the weights are not damped */
    bool is_signed;
    bool is_uniform; /* all pairs' weights are equal and positive, so none need be stored */
} weight_scale;

/* Zero-initialise before use. Rows are symmetric, and in no order. A borrowed row may hold the
 * node's loop, which must be passed over since `inside` has it too. */
typedef struct {
    int32_t nodes;
    int32_t longest_row;
    int64_t entries;
    int64_t *begins;
    int64_t *ends;
    int32_t *neighbours;
    float *weights; /* NULL if the weights are whole numbers */
    /* Without `weights`, this many low bits of an entry hold its weight less 1, and the others its
     * neighbour. A weight that is too large for them takes several entries. */
    int count_bits;
    bool borrows_rows; /* `begins`, `ends` and `neighbours` belong to the graph */
    /* A directed graph's own network also borrows its outgoing weights, for ndfa_weigh_arcs. */
    const double *arcs;
    weight_scale scale;

    objective goal;
    /* The nodes' tallies. Those of one kind are multiples of a quantum, so that every sum of them
     * is exact. The degrees are there whatever the objective, but `negative` only if a weight is.
     * The other kinds are NULL unless they are masses, or have been added. */
    union {
        double *tallies[TALLY_KINDS];
        struct {
            double *positive;
            double *negative;
        };
    };
    const double *masses[MOST_TERMS]; /* the tallies that the objective's terms go by */
    double *inside; /* the net weight within each node, with each edge seen from both ends */

    /* NULL on one machine. In a team, `nodes` and `entries` count only this rank's rows, and the
     * tallies also have entries for the ghosts. */
    const graph_shard *shard;
} network;

void ndfa_network_release(network *net);

/* Allocates the arrays that have a value for each node, as the network's objective needs them. */
ndfa_status ndfa_network_allocate(ndfa_context *context, int32_t nodes, network *net);

/* weigh.c: the graph must outlive the network. Weights are rescaled, and also damped if so asked.
 */
ndfa_status ndfa_network_for(ndfa_context *context, const ndfa_graph *graph, ndfa_objective kind,
                             bool damped, network *net);

static inline ndfa_status ndfa_network_of(ndfa_context *context, const ndfa_graph *graph,
                                          bool damped, network *net)
{
    return ndfa_network_for(context, graph, NDFA_OBJECTIVE_MODULARITY, damped, net);
}

/* weigh.c: for each entry of a directed graph's network, the part of its weight that leads out of
 * its row. A loop gets 0. */
void ndfa_weigh_arcs(const ndfa_context *context, const network *net, float *weights);

/* Gives a graph's own network a further tally, unless it has it. That is 1 for each node, but 0 for
 * any whose mark is -1. `marks` may be NULL. */
ndfa_status ndfa_add_tally(ndfa_context *context, tally kind, const int32_t *marks, network *net);

/* Gives each node a group of its own. */
ndfa_status ndfa_nodes_alone(ndfa_context *context, const network *net, grouping *groups);

/* The weight within groups, in this rank's rows. `labels` must cover the ghosts too. */
double ndfa_weight_inside(const ndfa_context *context, const network *net, const int32_t *labels);

/* Adds the masses of each of this rank's nodes to those of its label, which has one for each term.
 */
void ndfa_add_masses(const network *net, const int32_t *labels, double *masses);

/* The weight that is expected within `count` groups that have these masses. */
double ndfa_expected_inside(const network *net, double resolution, const double *masses,
                            int32_t count);

/* The objective's value. */
ndfa_status ndfa_quality(ndfa_context *context, const network *net, const grouping *groups,
                         double resolution, double *quality);

static inline int32_t nodes_in_all(const network *net)
{
    return net->shard ? net->shard->all_nodes : net->nodes;
}

static inline int64_t entries_in_all(const network *net)
{
    return net->shard ? net->shard->all_entries : net->entries;
}

static inline int32_t neighbour_of(const network *net, int64_t entry)
{
    return net->neighbours[entry] >> net->count_bits;
}

static inline float weight_of(const network *net, int64_t entry)
{
    return net->weights ? net->weights[entry]
                        : (float)(1 + (net->neighbours[entry] & ((1 << net->count_bits) - 1)));
}

/* A pass over the rows in order prefetches the value that it will need this many entries later. */
static inline int64_t entries_ahead(const network *net, int64_t node)
{
    /* About as many as can be on their way from memory at once. */
    enum { AHEAD = 128 };
    return net->ends[node] + AHEAD <= net->entries ? AHEAD : 0;
}

/* Fetches to the second-level cache, which can wait for several times as many lines as the first.
 */
static inline void fetch_early(const void *address)
{
    __builtin_prefetch(address, 0, 2);
}

/* What the node's loop adds to the weights of its row. In `weights` a loop has 0. */
static inline double loop_in_row(const network *net, int32_t node)
{
    return net->borrows_rows && !net->weights ? net->inside[node] / 2 : 0;
}

static inline volume volume_of(const network *net, int32_t node)
{
    return (volume){net->positive[node], net->negative ? net->negative[node] : 0};
}

KERNEL per_term masses_of(const network *net, int32_t node, int terms)
{
    per_term masses = {0};
    for (int term = 0; term < terms; term++)
        masses.of[term] = net->masses[term][node];
    return masses;
}

/* Adds a node's masses, or with the sign -1 takes them off. */
KERNEL void add_masses(const network *net, int32_t node, int sign, double *masses, int terms)
{
    for (int term = 0; term < terms; term++)
        masses[term] += sign * net->masses[term][node];
}

/* A node's degree, whatever the signs. */
static inline double degree_of(const network *net, int32_t node)
{
    return volume_of(net, node).positive + volume_of(net, node).negative;
}

static inline double total_volume(const network *net)
{
    return net->goal.total.positive + net->goal.total.negative;
}

/* The graph's nodes that a node stands for, if the network counts them. */
static inline int32_t heads_of(const network *net, int32_t node)
{
    return net->tallies[HEAD_COUNT] ? (int32_t)net->tallies[HEAD_COUNT][node] : 1;
}

static inline bool is_pinned(const network *net, int32_t node)
{
    return net->tallies[PINS] && net->tallies[PINS][node] > 0;
}

#endif
