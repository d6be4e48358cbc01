/* One thread's view of the communities while nodes move, and the gain of a move. */
#ifndef NDFA_MULTILEVEL_VIEW_H
#define NDFA_MULTILEVEL_VIEW_H

#include "multilevel/links.h"
#include "multilevel/toll.h"

/* The partition as it stands. A community bears the number of a node. */
typedef struct {
    int32_t *labels;
    int32_t *members; /* in heads; see heads_of */
    double *masses;   /* each community's, one for each term of the objective */
} partition;

typedef struct {
    const network *net;
    per_term rates;
    constraints rules;
    const double *heads; /* the network's tallies, or NULL */
    const double *pins;
    bool is_signed;
    partition now;   /* shared by all threads */
    draft own;       /* of the nodes that the thread is moving, and of their namesakes */
    edge_out *edges; /* room for a row */
    int32_t *keys;   /* a hash table, in which a node's edges are summed by community */
    float *links;    /* the sum in each place */
} view;

static inline ndfa_status open_partition(ndfa_context *context, const network *net, int64_t nodes,
                                         int64_t communities, partition *now)
{
    *now = (partition){NEW(context, nodes, int32_t), NEW(context, communities, int32_t),
                       NEW(context, communities * net->goal.terms, double)};
    return now->labels && now->members && now->masses ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

static inline void release_partition(const partition *now)
{
    ndfa_free(now->labels);
    ndfa_free(now->members);
    ndfa_free(now->masses);
}

static inline ndfa_status open_view(const search *run, const network *net, partition now,
                                    view *seen)
{
    ndfa_context *context = run->context;
    const int64_t places = (int64_t)1 << table_bits(net->longest_row);
    *seen = (view){net,
                   rates_at(&net->goal, run->resolution),
                   run->rules,
                   net->tallies[HEAD_COUNT],
                   net->tallies[PINS],
                   net->negative != NULL,
                   now,
                   NO_DRAFT,
                   NEW(context, net->longest_row, edge_out),
                   NEW_ZEROED(context, places, int32_t),
                   NEW_ZEROED(context, places, float)};
    return seen->edges && seen->keys && seen->links ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

static inline void release_view(const view *seen)
{
    ndfa_free(seen->edges);
    ndfa_free(seen->keys);
    ndfa_free(seen->links);
}

typedef struct {
    int32_t node;
    int32_t from;
    int32_t to;
    float link; /* its weight to the new community, less that to the old one */
} move;

KERNEL int32_t heads_in(const view *seen, int32_t node)
{
    return seen->heads ? (int32_t)seen->heads[node] : 1;
}

/* Whether nothing but plain modularity decides the moves, as in most runs. */
static inline bool is_plain(const view *seen)
{
    const constraints *rules = &seen->rules;
    return seen->net->goal.terms == 1 && !seen->heads && !seen->pins && !seen->is_signed &&
           !rules->keeps_count && rules->most_nodes == 0;
}

/* The same view, as the compiler then knows it to be. It leaves out every test of a constraint. */
KERNEL view as_plain(view seen)
{
    seen.rules = (constraints){0};
    seen.heads = seen.pins = NULL;
    seen.is_signed = false;
    return seen;
}

/* Adds a node to a community's members and masses, or with the sign -1 takes it off. */
KERNEL void add_member(const view *seen, int32_t node, int64_t label, int32_t sign, int terms)
{
    seen->now.members[label] += sign * heads_in(seen, node);
    add_masses(seen->net, node, sign, seen->now.masses + label * terms, terms);
}

/* Moves a node in the partition itself, which no other thread may be reading. */
KERNEL void relabel(const view *seen, int32_t node, int32_t to, int terms)
{
    add_member(seen, node, seen->now.labels[node], -1, terms);
    add_member(seen, node, to, 1, terms);
    seen->now.labels[node] = to;
}

/* The rise in the objective, times half the total volume. */
KERNEL double gain_of(const view *seen, const move *step, int terms)
{
    const per_term own = masses_of(seen->net, step->node, terms);
    const double *from = seen->now.masses + (int64_t)step->from * terms;
    const double *to = seen->now.masses + (int64_t)step->to * terms;
    per_term growth = {0};
    for (int term = 0; term < terms; term++)
        growth.of[term] = to[term] - (from[term] - own.of[term]);
    return (double)step->link - expected_weight(&seen->rates, own.of, growth.of, terms);
}

/* An upper bound on the weight of a node's edges that leave its community, given the weight of
 * those that stay. The network must have no negative weights. */
static inline double weight_out_at_most(const network *net, int32_t node, double weight_in)
{
    /* Degrees are rounded down, and the faintest to 0. This share of the total makes up for
     * that. */
    static const double ROUNDING_SLACK = 0x1p-30;
    return net->positive[node] + ROUNDING_SLACK * net->goal.total.positive - net->inside[node] -
           weight_in;
}

/* Sums the edges by community, and returns the number of those. The first edges' groups are
 * replaced by the communities' places in the table, in the order in which they were met. */
KERNEL int32_t sum_links(const view *seen, int32_t count, int terms)
{
    edge_out *restrict edges = seen->edges;
    int32_t *restrict keys = seen->keys;
    const int bits = table_bits(count);
    int32_t distinct = 0;
    for (int32_t e = 0; e < count; e++) {
        const edge_out edge = edges[e];
        const uint32_t place = find_place(keys, bits, edge.group);
        fetch_early(seen->now.masses + (int64_t)edge.group * terms);
        edges[distinct].group = (int32_t)place;
        distinct += keys[place] == 0;
        keys[place] = edge.group + 1;
        seen->links[place] += edge.weight;
    }
    return distinct;
}

/* The node's best move, which leads back to its own community if no other is better. A node may
 * also leave to be alone, in the community that bears its own number, if that is empty. */
KERNEL move best_move(const view *seen, int32_t node, int terms)
{
    const partition now = seen->now;
    const int32_t from = now.labels[node];
    const int64_t home = drafted(seen->own, from);
    move best = {node, from, from, 0};
    const int32_t heads = heads_in(seen, node);
    const bool is_held = seen->rules.holds_anchors && seen->net->tallies[ANCHORS][node] > 0;
    if (is_held || (seen->pins && seen->pins[node] > 0) ||
        !may_shrink_to(&seen->rules, now.members[home] - heads))
        return best;
    const sorted_row row = sort_row(seen->net, now.labels, seen->own, node, true, seen->edges);
    const per_term own = masses_of(seen->net, node, terms);
    per_term others = {0};
    for (int term = 0; term < terms; term++)
        others.of[term] = now.masses[home * terms + term] - own.of[term];
    const per_term rates = seen->rates;
    const double staying = row.inside - expected_weight(&rates, own.of, others.of, terms);
    double score = staying;
    if (!seen->is_signed && score >= weight_out_at_most(seen->net, node, row.inside))
        return best; /* all its other edges together would not outweigh these */
    if (score < 0 && !seen->rules.keeps_count && now.members[drafted(seen->own, node)] == 0) {
        best.to = node;
        score = 0;
    }
    const int32_t distinct = sum_links(seen, row.leaving, terms);
    for (int32_t e = 0; e < distinct; e++) {
        const int32_t place = seen->edges[e].group;
        const move other = {node, from, seen->keys[place] - 1, seen->links[place]};
        const int64_t there = drafted(seen->own, other.to);
        double offer =
            (double)other.link - expected_weight(&rates, own.of, now.masses + there * terms, terms);
        if (seen->rules.most_nodes > 0 && !has_room(&seen->rules, now.members[there] + heads))
            offer = -HUGE_VAL;
        best = offer > score ? other : best;
        score = MAX(offer, score);
        seen->keys[place] = 0;
        seen->links[place] = 0;
    }
    if (seen->rules.toll.edge > 0 &&
        !pays_toll(&seen->rules.toll, (transfer){heads, seen->net->tallies[ANCHORS][node],
                                                 row.inside, (double)best.link, score - staying}))
        best.to = from;
    best.link = (float)((double)best.link - row.inside);
    return best;
}

/* Marks the neighbours of a node that has moved as due a visit. A neighbour in the node's new
 * community has no new reason to leave, so it is not marked unless their edge is negative. Threads
 * share the marks, so one that is set already is not written again. */
KERNEL void wake_neighbours(const view *seen, const move *step, uint8_t *due)
{
    const network net = *seen->net;
    const int32_t *restrict labels = seen->now.labels;
    edge_out *restrict woken = seen->edges;
    const draft own = seen->own;
    const int32_t to = step->to;
    int32_t reasons = 0;
    for (int64_t e = net.begins[step->node], end = net.ends[step->node]; e < end; e++) {
        const int32_t other = woken[reasons].group = neighbour_of(&net, e);
        fetch_early(due + other);
        reasons += (seen->is_signed && net.weights[e] < 0) | (labels[drafted(own, other)] != to);
    }
    for (int32_t i = 0; i < reasons; i++)
        if (!__atomic_load_n(due + woken[i].group, __ATOMIC_RELAXED))
            __atomic_store_n(due + woken[i].group, true, __ATOMIC_RELAXED);
}

#endif
