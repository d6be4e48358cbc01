/* Every promise of steering, on seeded draws of a graph and of options. The checks count from the
 * definitions, and use nothing of the library but its graph and its answer. Each broken promise is
 * shown once, with the smallest draw that breaks it. */
#include "support/support.h"

#include <stdio.h>

SUITE(promises);

enum { MOST_NODES = 36, LARGE_NODES = 5000, LARGE_EDGES = 70000, MOST_BLOCKS = 5, OLD_LEVELS = 3 };

typedef struct {
    int seed;
    int32_t nodes;
    int32_t blocks; /* node % blocks is a planted community, where there are any */
    const ndfa_graph *graph;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_steering steering;
    ndfa_cluster_options options;
} draw;

/* A broken promise in words, or NULL. */
typedef const char *fault;

/* Drawing */

static bool one_in(int32_t count)
{
    return below(count) == 0;
}

typedef enum { PLANTED, RANDOM, TREE, STAR, CLIQUE, COMPONENTS, SHAPES } shape;

static double chance_of_edge(shape kind, bool in_one_block, int32_t earlier, int32_t parent)
{
    const double chances[SHAPES] = {
        [PLANTED] = in_one_block ? 0.8 : 0.06,
        [RANDOM] = 0.2,
        [TREE] = earlier == parent,
        [STAR] = earlier == 0,
        [CLIQUE] = 1,
        [COMPONENTS] = in_one_block ? 0.6 : 0,
    };
    return chances[kind];
}

static void set_graph(draw *d, const ndfa_graph *graph)
{
    d->graph = graph;
    ndfa_graph_csr(graph, &d->offsets, &d->columns, &d->weights);
}

static void draw_small_graph(draw *d)
{
    const shape kind = (shape)below(SHAPES);
    const int32_t isolated = one_in(5) ? 1 + below(3) : 0;
    const int32_t linked = 2 + below(MOST_NODES - 1 - isolated);
    const bool has_loops = one_in(6);
    const bool is_signed = one_in(6);
    const bool is_directed = one_in(5);
    const bool is_weighted = is_signed || one_in(3);
    edge_set edges = new_edges(linked * (linked + 1) / 2);
    for (int32_t i = 1; i < linked; i++) {
        const int32_t parent = below(i);
        for (int32_t j = 0; j < i; j++) {
            const bool in_one_block = (i - j) % d->blocks == 0;
            if (uniform() >= chance_of_edge(kind, in_one_block, j, parent) && i > 1)
                continue;
            const int sign = is_signed && one_in(in_one_block ? 10 : 2) ? -1 : 1;
            const double weight = is_weighted ? sign * exp(gaussian()) : 1;
            const bool is_reversed = one_in(2);
            add_edge(&edges, is_reversed ? j : i, is_reversed ? i : j, weight);
        }
        if (has_loops && one_in(3))
            add_edge(&edges, i, i, 1);
    }
    d->nodes = linked + isolated;
    set_graph(d, (is_directed ? directed_graph_of : graph_of)(d->nodes, edges));
}

/* Ids that have gaps. They follow the blocks, or cut across them, or are scattered. */
static int32_t *draw_ids(const draw *d, double share_listed)
{
    int32_t *ids = zeros(d->nodes, sizeof *ids);
    const int32_t count = one_in(2) ? d->blocks : 1 + below(MOST_BLOCKS);
    const int32_t stride = 1 + below(3);
    const double noise = one_in(2) ? 0 : uniform();
    const int32_t surely_listed = below(d->nodes);
    for (int32_t node = 0; node < d->nodes; node++) {
        const int32_t group = uniform() < noise ? below(count) : node % count;
        ids[node] = uniform() < share_listed || node == surely_listed ? stride * group : -1;
    }
    return ids;
}

static int32_t largest(const draw *d, const int32_t *ids)
{
    int32_t most = -1;
    for (int32_t node = 0; ids && node < d->nodes; node++)
        most = ids[node] > most ? ids[node] : most;
    return most;
}

static int32_t count_of(const draw *d, const int32_t *ids, int32_t id)
{
    int32_t count = 0;
    for (int32_t node = 0; ids && node < d->nodes; node++)
        count += ids[node] == id;
    return count;
}

static int32_t count_distinct(const draw *d, const int32_t *ids)
{
    int32_t count = 0;
    for (int32_t id = largest(d, ids); id >= 0; id--)
        count += count_of(d, ids, id) > 0;
    return count;
}

static int32_t at_least(int32_t value, int32_t least)
{
    return value > least ? value : least;
}

static int32_t first_new_id(const draw *d)
{
    const int32_t used = at_least(largest(d, d->steering.initial), largest(d, d->steering.fixed));
    return at_least(d->steering.first_new_id, used + 1);
}

static void draw_initial(draw *d)
{
    ndfa_steering *s = &d->steering;
    s->initial = draw_ids(d, one_in(2) ? 1 : 0.3 + 0.7 * uniform());
    if (one_in(4)) {
        const int32_t departed = 1 + below(3);
        s->earlier_communities = count_distinct(d, s->initial) + departed;
        s->first_new_id = first_new_id(d) + departed;
    }
    if (!d->options.levels || one_in(2))
        return;
    int32_t *levels = zeros(OLD_LEVELS * (size_t)d->nodes, sizeof *levels);
    for (int32_t node = 0; node < d->nodes; node++) {
        const int32_t id = s->initial[node];
        const int32_t ids[OLD_LEVELS] = {id / 4, id, 2 * id + (2 * node < d->nodes)};
        for (int level = 0; level < OLD_LEVELS; level++)
            levels[level * d->nodes + node] = id < 0 ? -1 : ids[level];
    }
    s->initial_levels = levels;
    s->initial_level_count = OLD_LEVELS;
}

/* Most random pins would straddle the groups of `within`, and be refused. */
static void draw_pins(draw *d)
{
    int32_t *pins = draw_ids(d, one_in(8) ? 1 : 0.3 * uniform());
    const int32_t *within = d->steering.within;
    const bool follows_groups = within && !one_in(8);
    for (int32_t node = 0; follows_groups && node < d->nodes; node++)
        if (pins[node] >= 0)
            pins[node] = within[node] < 0 ? -1 : 2 * within[node] + pins[node] % 2;
    d->steering.fixed = largest(d, pins) >= 0 ? pins : NULL;
}

static bool is_multilevel(const draw *d)
{
    return d->options.method == NDFA_METHOD_AUTO || d->options.method == NDFA_METHOD_LEIDEN;
}

static void draw_options(draw *d)
{
    ndfa_cluster_options *o = &d->options;
    ndfa_steering *s = &d->steering;
    o->method = one_in(2) ? NDFA_METHOD_AUTO : NDFA_METHOD_LEIDEN;
    if (one_in(8) && d->nodes <= MOST_NODES)
        o->method = one_in(2) ? NDFA_METHOD_REGULARIZED : NDFA_METHOD_NDFA;
    o->levels = one_in(4);
    if (is_multilevel(d)) {
        o->objective = one_in(5) ? NDFA_OBJECTIVE_CPM : NDFA_OBJECTIVE_MODULARITY;
        o->resolution = one_in(6) ? 0.05 + 2 * uniform() : 0;
        o->effort = one_in(10) ? 2 : 1;
    }
    if (one_in(3))
        s->within = draw_ids(d, one_in(2) ? 1 : 0.8);
    if (one_in(3))
        draw_pins(d);
    if (one_in(is_multilevel(d) ? 3 : 20))
        draw_initial(d);
    if (one_in(3))
        s->min_size = 1 + below(1 + d->nodes / 4);
    if (one_in(3))
        s->max_size = 1 + below(d->nodes / (one_in(2) ? 1 : 2));
    if (one_in(3))
        o->k = s->fixed && one_in(2) ? count_distinct(d, s->fixed) : 1 + below(8);
}

static draw draw_of(int seed, bool is_large)
{
    seed_random(seed);
    draw d = {seed, .blocks = 2 + below(MOST_BLOCKS - 1), .steering = {sizeof d.steering},
              .options = {sizeof d.options}};
    if (is_large) {
        d.nodes = LARGE_NODES;
        set_graph(&d, graph_of(d.nodes, planted_edges(d.nodes, d.blocks, LARGE_EDGES, 0.3)));
    } else {
        draw_small_graph(&d);
    }
    draw_options(&d);
    return d;
}

/* What is possible */

static int32_t pin_of(const draw *d, int32_t node)
{
    return d->steering.fixed ? d->steering.fixed[node] : -1;
}

static int32_t group_of(const draw *d, int32_t node)
{
    return d->steering.within ? d->steering.within[node] : 0;
}

static bool has_edge(const draw *d, int32_t node)
{
    return d->offsets[node + 1] > d->offsets[node];
}

static bool is_tie(const draw *d, int32_t node, int64_t entry)
{
    return (!d->weights || d->weights[entry] > 0) &&
           group_of(d, node) == group_of(d, d->columns[entry]);
}

/* Numbers by its first node each part that ties connect, within one label if there are labels. */
static int32_t *parts_of(const draw *d, const int32_t *labels)
{
    int32_t *parts = cyclic_labels(d->nodes, d->nodes);
    for (bool changed = true; changed;) {
        changed = false;
        for (int32_t node = 0; node < d->nodes; node++)
            for (int64_t e = d->offsets[node]; e < d->offsets[node + 1]; e++) {
                const int32_t other = d->columns[e];
                if (is_tie(d, node, e) && parts[other] < parts[node] &&
                    (!labels || labels[node] == labels[other])) {
                    parts[node] = parts[other];
                    changed = true;
                }
            }
    }
    return parts;
}

static int32_t *sizes_of(const draw *d, const int32_t *labels)
{
    int32_t *sizes = zeros(d->nodes, sizeof *sizes);
    for (int32_t node = 0; node < d->nodes; node++)
        if (labels[node] >= 0)
            sizes[labels[node]]++;
    return sizes;
}

/* The cap on the clustering itself. */
static int32_t cap_of(const draw *d)
{
    return d->steering.max_size && !d->options.levels ? d->steering.max_size : d->nodes;
}

typedef struct {
    int32_t listed;
    int32_t linked; /* those that have an edge or a pin */
    int32_t sure;   /* of those, the ones that no component too small can leave without a label */
    int32_t pinned_ids;
    int32_t reserved; /* the nodes that the pinned communities need */
} census;

static census census_of(const draw *d, int32_t group)
{
    const int32_t *parts = parts_of(d, NULL);
    const int32_t *part_sizes = sizes_of(d, parts);
    bool *is_counted = zeros(first_new_id(d), sizeof *is_counted);
    census c = {0};
    for (int32_t node = 0; node < d->nodes; node++) {
        const int32_t pin = pin_of(d, node);
        if (group_of(d, node) != group)
            continue;
        c.listed++;
        c.linked += pin >= 0 || has_edge(d, node);
        c.sure +=
            pin >= 0 || (has_edge(d, node) && part_sizes[parts[node]] >= d->steering.min_size);
        if (pin >= 0 && !is_counted[pin]) {
            is_counted[pin] = true;
            c.pinned_ids++;
            c.reserved += at_least(count_of(d, d->steering.fixed, pin), d->steering.min_size);
        }
    }
    return c;
}

/* Whether the counts allow the request. They are read kindly, or else harshly, on the points that
 * the promises leave open: whether nodes without edges help, and small components count. */
static bool counts_allow(const draw *d, bool kindly)
{
    const int32_t least_size = at_least(d->steering.min_size, 1);
    int32_t fewest = 0;
    int32_t most = 0;
    for (int32_t group = at_least(largest(d, d->steering.within), 0); group >= 0; group--) {
        const census c = census_of(d, group);
        const int32_t spare = (kindly ? c.listed : c.sure) - c.reserved;
        const int32_t held = !kindly ? c.linked : is_multilevel(d) ? c.sure : 0;
        const int32_t low = at_least(c.pinned_ids, (held + cap_of(d) - 1) / cap_of(d));
        const int32_t high = c.pinned_ids + spare / least_size;
        if (spare < 0 || (low > high && d->options.k && !kindly))
            return false;
        fewest += low < high ? low : high;
        most += high;
    }
    return d->options.k ? fewest <= d->options.k && d->options.k <= most : kindly || most > 0;
}

/* With levels, it is left open whether a pinned group may be divided to meet the cap. */
static bool is_possible(const draw *d, bool kindly)
{
    const ndfa_steering *s = &d->steering;
    if ((s->initial && !is_multilevel(d)) || (s->max_size && s->min_size > s->max_size))
        return false;
    for (int32_t pin = largest(d, s->fixed); pin >= 0; pin--) {
        if (count_of(d, s->fixed, pin) > (kindly || !s->max_size ? cap_of(d) : s->max_size))
            return false;
        for (int32_t node = 0, group = -1; node < d->nodes; node++) {
            if (s->fixed[node] != pin)
                continue;
            if (group_of(d, node) < 0 || (group >= 0 && group != group_of(d, node)))
                return false;
            group = group_of(d, node);
        }
    }
    return counts_allow(d, kindly);
}

/* The promises */

typedef struct {
    int32_t id; /* -1 if none of the nodes has any */
    int32_t count;
    bool is_tied;
} plurality;

/* The commonest of `ids` among the nodes that have this label. */
static plurality commonest(const draw *d, const int32_t *ids, const int32_t *labels, int32_t label)
{
    const int32_t last = largest(d, ids);
    int32_t *counts = calloc(last + 2, sizeof *counts);
    for (int32_t node = 0; ids && node < d->nodes; node++)
        counts[ids[node] + 1] += labels[node] == label;
    plurality best = {-1};
    for (int32_t id = 0; id <= last; id++)
        if (counts[id + 1] > best.count)
            best = (plurality){id, counts[id + 1]};
        else if (counts[id + 1] == best.count)
            best.is_tied = true;
    free(counts);
    return best;
}

static bool is_nested(const draw *d, const int32_t *fine, const int32_t *coarse)
{
    int32_t *parents = zeros(largest(d, fine) + 1, sizeof *parents);
    for (int32_t node = 0; node < d->nodes; node++)
        if (fine[node] >= 0)
            parents[fine[node]] = coarse[node];
    for (int32_t node = 0; node < d->nodes; node++)
        if (fine[node] >= 0 && (coarse[node] < 0 || coarse[node] != parents[fine[node]]))
            return false;
    return true;
}

static int32_t *ids_by_node(const draw *d, const int32_t *labels, const int32_t *ids)
{
    int32_t *named = zeros(d->nodes, sizeof *named);
    for (int32_t node = 0; node < d->nodes; node++)
        named[node] = labels[node] < 0 || !ids ? labels[node] : ids[labels[node]];
    return named;
}

/* What holds at every level. */
static fault check_partition(const draw *d, const int32_t *labels, int32_t k)
{
    for (int32_t node = 0; node < d->nodes; node++)
        if (labels[node] < -1 || labels[node] >= k)
            return "a label is out of range";
    const int32_t *sizes = sizes_of(d, labels);
    for (int32_t label = 0; label < k; label++) {
        if (sizes[label] == 0 || (label > 0 && sizes[label] > sizes[label - 1]))
            return "the labels do not count by falling size";
        if (sizes[label] < d->steering.min_size)
            return commonest(d, d->steering.fixed, labels, label).id >= 0
                       ? "a pinned community is under min_size"
                       : "a community is under min_size";
    }
    if (d->steering.within && !is_nested(d, labels, d->steering.within))
        return "a community crosses `within`, or has a node that it leaves out";
    return NULL;
}

static fault check_counts(const draw *d, const ndfa_clustering *found)
{
    if (memcmp(sizes_of(d, found->labels), found->sizes, found->k * sizeof *found->sizes) != 0)
        return "`sizes` are not those of the labels";
    if (found->k > 0 && found->sizes[0] > cap_of(d))
        return "a community is over max_size";
    return d->options.k && found->k != d->options.k ? "there are not k communities" : NULL;
}

/* The nodes of an unplaced part could have been a community, or have joined a neighbour. */
static bool had_a_place(const draw *d, const ndfa_clustering *found, int32_t node, int32_t size)
{
    if (!d->options.k && size >= d->steering.min_size && size <= cap_of(d))
        return true;
    for (int64_t e = d->offsets[node]; e < d->offsets[node + 1]; e++) {
        const int32_t label = found->labels[d->columns[e]];
        if (is_tie(d, node, e) && label >= 0 && found->sizes[label] + size <= cap_of(d))
            return true;
    }
    return false;
}

static fault check_placing(const draw *d, const ndfa_clustering *found)
{
    const int32_t *parts = parts_of(d, found->labels);
    const int32_t *part_sizes = sizes_of(d, parts);
    for (int32_t node = 0; is_multilevel(d) && node < d->nodes; node++) {
        const bool is_placed = found->labels[node] >= 0;
        if (is_placed && !has_edge(d, node) && pin_of(d, node) < 0 && counts_allow(d, false))
            return "a node without an edge or a pin has a label";
        if (is_placed || !has_edge(d, node) || group_of(d, node) < 0)
            continue;
        if (d->steering.min_size <= 1)
            return "a node that has an edge has no label";
        if (had_a_place(d, found, node, part_sizes[parts[node]]))
            return "min_size left out nodes for which there was a place";
        if (!*messages())
            return "min_size left out nodes without a note";
    }
    return NULL;
}

static fault check_ids(const draw *d, const ndfa_clustering *found)
{
    const ndfa_steering *s = &d->steering;
    if (!found->ids || !(s->initial || s->fixed))
        return found->ids || s->initial || s->fixed ? "`ids` is missing, or is uncalled for" : NULL;
    const int32_t *ids = ids_by_node(d, found->labels, found->ids);
    if (count_distinct(d, ids) != found->k)
        return "a community has no id of its own";
    bool *is_inherited = zeros(found->k, sizeof *is_inherited);
    for (int32_t node = 0; node < d->nodes; node++) {
        if (pin_of(d, node) >= 0 && ids[node] != pin_of(d, node))
            return "a pinned node lost its id";
        if (ids[node] >= 0 &&
            (pin_of(d, node) >= 0 || (s->initial && s->initial[node] == ids[node])))
            is_inherited[found->labels[node]] = true;
    }
    const int32_t first_new = first_new_id(d);
    for (int32_t label = 0; label < found->k; label++) {
        if (!is_inherited[label] && found->ids[label] < first_new)
            return "a community has an old id, and none of its nodes had it";
        const plurality source = commonest(d, s->initial, found->labels, label);
        if (2 * source.count <= found->sizes[label] || count_of(d, s->fixed, source.id) > 0 ||
            count_of(d, s->fixed, found->ids[label]) > 0)
            continue;
        const plurality heir = commonest(d, found->labels, s->initial, source.id);
        if (heir.id == label && !heir.is_tied && found->ids[label] != source.id)
            return "the largest part of an old community did not keep its id";
    }
    return NULL;
}

static ndfa_changes changes_by_definition(const draw *d, const ndfa_clustering *found)
{
    const int32_t *old = d->steering.initial;
    const int32_t *ids = ids_by_node(d, found->labels, found->ids);
    ndfa_changes counted = {0};
    for (int32_t node = 0; node < d->nodes; node++) {
        counted.moved += old[node] >= 0 && ids[node] >= 0 && ids[node] != old[node];
        counted.new_nodes += old[node] < 0 && ids[node] >= 0;
    }
    bool *has_split = zeros(first_new_id(d), sizeof *has_split);
    for (int32_t label = 0; label < found->k; label++) {
        if (count_of(d, old, found->ids[label]) > 0)
            continue;
        const plurality source = commonest(d, old, found->labels, label);
        if (2 * source.count > found->sizes[label])
            has_split[source.id] = true;
        else
            counted.born++;
    }
    for (int32_t id = largest(d, old); id >= 0; id--) {
        const int32_t size = count_of(d, old, id);
        counted.split += has_split[id];
        if (size == 0 || count_of(d, ids, id) > 0)
            continue;
        const bool has_merged = 2 * commonest(d, found->labels, old, id).count > size;
        counted.merged += has_merged;
        counted.vanished += !has_merged;
    }
    counted.vanished += at_least(d->steering.earlier_communities - count_distinct(d, old), 0);
    return counted;
}

static fault check_changes(const draw *d, const ndfa_clustering *found)
{
    const ndfa_changes *told = found->changes;
    if (!told || !d->steering.initial)
        return told || d->steering.initial ? "`changes` is missing, or is uncalled for" : NULL;
    const ndfa_changes counted = changes_by_definition(d, found);
    if (told->moved != counted.moved || told->new_nodes != counted.new_nodes)
        return "`moved` or `new_nodes` is miscounted";
    if (told->born != counted.born || told->split != counted.split)
        return "`born` or `split` is miscounted";
    if (told->merged != counted.merged || told->vanished != counted.vanished)
        return "`merged` or `vanished` is miscounted";
    return NULL;
}

static bool has_tie(const draw *d, int32_t node)
{
    for (int64_t e = d->offsets[node]; e < d->offsets[node + 1]; e++)
        if (is_tie(d, node, e) && d->columns[e] != node)
            return true;
    return false;
}

/* Pins may be anywhere, and a node whose edges all leave its group of `within` stays in it. */
static bool are_connected(const draw *d, const ndfa_clustering *found)
{
    bool *has_pin = zeros(found->k, sizeof *has_pin);
    int32_t *labels = ids_by_node(d, found->labels, NULL);
    for (int32_t node = 0; node < d->nodes; node++)
        if (pin_of(d, node) >= 0)
            has_pin[labels[node]] = true;
    for (int32_t node = 0; node < d->nodes; node++)
        if (labels[node] >= 0 &&
            (has_pin[labels[node]] || (d->steering.within && !has_tie(d, node))))
            labels[node] = -1;
    return is_nested(d, labels, parts_of(d, found->labels));
}

/* AUTO may find groups that avoid each other, and keeps a group of `within` whole. Between two
 * bounds on the sizes, leaves whose hub has no room for them are pooled. */
static fault check_connection(const draw *d, const ndfa_clustering *found)
{
    const ndfa_steering *s = &d->steering;
    if (d->options.k || !is_multilevel(d) || ((s->fixed || s->max_size > 0) && s->min_size > 1) ||
        ndfa_graph_summarize(d->graph)->negative_edges > 0 || are_connected(d, found))
        return NULL;
    if (d->options.method == NDFA_METHOD_AUTO &&
        (s->initial || s->fixed || s->within ||
         !are_connected(d, cluster_with(d->graph, d->options))))
        return NULL;
    return "a community is not connected";
}

static fault check_level_ids(const draw *d, const ndfa_levels *levels)
{
    if (!levels->ids || !d->steering.initial_levels)
        return NULL;
    const int32_t *ids = levels->ids;
    for (int32_t level = 0; level < levels->count; ids += levels->ks[level++]) {
        const int32_t *named = ids_by_node(d, levels->labels + level * d->nodes, ids);
        if (level != levels->own && count_distinct(d, named) != levels->ks[level])
            return "a level's community has no id of its own";
    }
    return NULL;
}

static fault check_finer_level(const draw *d, const int32_t *coarse, const int32_t *fine)
{
    const int32_t *coarse_sizes = sizes_of(d, coarse);
    const int32_t *fine_sizes = sizes_of(d, fine);
    const ndfa_steering *s = &d->steering;
    for (int32_t node = 0; node < d->nodes; node++) {
        if (coarse[node] < 0)
            continue;
        const int32_t size = coarse_sizes[coarse[node]];
        if (fine[node] < 0 && !(s->min_size > 1 && s->max_size && size > s->max_size))
            return "a finer level leaves out a node";
        if (size <= s->max_size && !s->initial_levels && fine_sizes[fine[node]] != size)
            return "a finer level divides what is within max_size";
    }
    return NULL;
}

static fault check_levels(const draw *d, const ndfa_clustering *found)
{
    const ndfa_levels *levels = found->levels;
    if (!levels || !d->options.levels)
        return levels || d->options.levels ? "`levels` is missing, or is uncalled for" : NULL;
    if (levels->count > NDFA_MAX_LEVELS || levels->own < 0 || levels->own >= levels->count ||
        memcmp(levels->labels + levels->own * d->nodes, found->labels,
               d->nodes * sizeof *found->labels) != 0)
        return "the own level is not the clustering";
    const int32_t *labels = NULL;
    for (int32_t level = 0; level < levels->count; level++) {
        const int32_t *above = labels;
        labels = levels->labels + level * d->nodes;
        fault broken = check_partition(d, labels, levels->ks[level]);
        if (broken)
            return text("at another level, %s", broken);
        if (above && !is_nested(d, labels, above))
            return "the levels are not nested";
        broken = above && level > levels->own ? check_finer_level(d, above, labels) : NULL;
        if (broken)
            return broken;
    }
    if (d->steering.max_size && count_of(d, labels, 0) > d->steering.max_size)
        return "the finest level is over max_size";
    return check_level_ids(d, levels);
}

/* Running */

static void free_clustering(void *clustering)
{
    ndfa_clustering_free(clustering);
}

static ndfa_status run(const draw *d, int threads, const ndfa_clustering **result)
{
    ndfa_cluster_options options = d->options;
    options.steering = &d->steering;
    ndfa_clustering *found = NULL;
    ndfa_context_clear_messages(context);
    ndfa_context_set_seed(context, d->seed);
    ndfa_context_set_threads(context, threads);
    const ndfa_status status = ndfa_cluster(context, d->graph, &options, &found);
    *result = status == NDFA_OK ? keep(found, free_clustering) : NULL;
    return status;
}

static const char *list(const char *name, const int32_t *values, int64_t count)
{
    char *words = zeros(strlen(name) + 12 * count + 2, 1);
    char *end = values ? words + sprintf(words, "\n%s", name) : words;
    for (int64_t i = 0; values && i < count; i++)
        end += sprintf(end, " %d", values[i]);
    return words;
}

static const char *spell_out(const ndfa_clustering *found)
{
    if (!found)
        return text("\n%s", ndfa_context_error(context));
    const char *all = text("%s%s", list("labels", found->labels, found->nodes),
                           list("ids", found->ids, found->k));
    const ndfa_changes *c = found->changes;
    if (c)
        all = text("%s\nmoved %d, new %d, born %d, merged %d, split %d, vanished %d", all, c->moved,
                   c->new_nodes, c->born, c->merged, c->split, c->vanished);
    const ndfa_levels *levels = found->levels;
    for (int32_t level = 0, first = 0; levels && level < levels->count;
         first += levels->ks[level++])
        all =
            text("%s%s%s", all, list("level", levels->labels + level * found->nodes, found->nodes),
                 list("ids", levels->ids ? levels->ids + first : NULL, levels->ks[level]));
    return all;
}

static fault check_draw(const draw *d, bool on_threads, const ndfa_clustering **found)
{
    const ndfa_status status = run(d, 1, found);
    if (status == NDFA_INVALID_ARGUMENT)
        return is_possible(d, false) ? "a possible request is refused" : NULL;
    if (status != NDFA_OK)
        return "the run fails";
    if (!is_possible(d, true))
        return "an impossible request is granted";
    fault (*const checks[])(const draw *, const ndfa_clustering *) = {
        check_counts, check_ids, check_placing, check_changes, check_levels, check_connection};
    fault broken = check_partition(d, (*found)->labels, (*found)->k);
    for (int i = 0; !broken && i < LENGTH(checks); i++)
        broken = checks[i](d, *found);
    if (broken || !on_threads)
        return broken;
    const ndfa_clustering *again;
    run(d, 3, &again);
    return strcmp(spell_out(*found), spell_out(again)) != 0 ? "3 threads give other bytes" : NULL;
}

static const char *describe_draw(const draw *d, const ndfa_clustering *found)
{
    const ndfa_cluster_options *o = &d->options;
    const ndfa_steering *s = &d->steering;
    const char *call = text("seed %d: %d nodes, method %d, k %d, objective %d, resolution %g, "
                            "effort %d, levels %d (%d old), sizes %d to %d, %d old ids below %d",
                            d->seed, d->nodes, o->method, o->k, o->objective, o->resolution,
                            (int)o->effort, o->levels, s->initial_level_count, s->min_size,
                            s->max_size, s->earlier_communities, s->first_new_id);
    if (d->nodes > MOST_NODES)
        return call;
    return text("%s\ngraph %.600s%s%s%s%s", call, describe(d->graph),
                list("initial", s->initial, d->nodes), list("fixed", s->fixed, d->nodes),
                list("within", s->within, d->nodes), spell_out(found));
}

typedef struct {
    fault broken;
    int draws;
    int32_t nodes;
    const char *example;
} record;

/* Returns how many of the draws were granted. */
static int check_draws(int draws, bool are_large)
{
    record *records = zeros(draws, sizeof *records);
    int granted = 0;
    for (int seed = 0; seed < draws; seed++) {
        const draw d = draw_of(seed, are_large);
        const ndfa_clustering *found;
        const fault broken = check_draw(&d, are_large || seed % 8 == 0, &found);
        granted += found != NULL;
        if (!broken)
            continue;
        record *same = records;
        while (same->broken && strcmp(same->broken, broken) != 0)
            same++;
        if (!same->broken || d.nodes < same->nodes)
            *same = (record){broken, same->draws, d.nodes, describe_draw(&d, found)};
        same->draws++;
    }
    for (const record *r = records; r->broken; r++)
        cr_expect_fail("in %d of %d draws, %s\n%s", r->draws, draws, r->broken, r->example);
    return granted;
}

Test(promises, hold_on_small_graphs)
{
    enum { DRAWS = 4000 };
    const int granted = check_draws(DRAWS, false);
    cr_expect(granted > DRAWS / 2 && granted < DRAWS - DRAWS / 20, "%d were granted", granted);
}

Test(promises, hold_on_graphs_that_threads_share)
{
    enum { DRAWS = 16 };
    cr_expect_gt(check_draws(DRAWS, true), DRAWS / 2);
}

Test(promises, a_group_without_structure_stays_whole)
{
    for (int seed = 0; seed < 40; seed++) {
        seed_random(seed);
        const int32_t groups = 2 + below(3);
        const int32_t nodes = groups * (30 + below(50));
        edge_set edges = new_edges(nodes * nodes / 2);
        add_blocks(&edges, nodes, groups, seed % 4 ? 0.3 + 0.5 * uniform() : 1, 0.1);
        const ndfa_steering steering = {sizeof steering, .within = cyclic_labels(nodes, groups)};
        const ndfa_cluster_options options = {.method = NDFA_METHOD_AUTO, .steering = &steering};
        cr_expect_eq(cluster_with(graph_of(nodes, edges), options)->k, groups, "seed %d", seed);
    }
}

Test(promises, options_that_cannot_work_together_are_refused_by_name)
{
    const ndfa_graph *graph = graph_of(20, ring_of_cliques(4, 5));
    const int32_t *ids = block_labels(20, 5);
    const struct {
        const char *name;
        ndfa_cluster_options options;
        ndfa_steering steering;
    } cases[] = {
        {"--checkpoint", {.checkpoint = "pairs"}, {.initial = ids}},
        {"--checkpoint", {.checkpoint = "pairs"}, {.within = ids}},
        {"--confidence", {.confidence = true}, {.fixed = ids}},
        {"--confidence", {.confidence = true}, {.within = ids}},
        {"--confidence", {.confidence = true}, {.max_size = 5}},
        {"--assign-all", {.assign_all = true}, {.within = ids}},
        {"--assign-all", {.assign_all = true}, {.min_size = 5}},
        {"--assign-all", {.assign_all = true}, {.max_size = 5}},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        draw d = {.graph = graph, .steering = cases[i].steering, .options = cases[i].options};
        d.steering.size = sizeof d.steering;
        d.options.size = sizeof d.options;
        d.options.method = NDFA_METHOD_AUTO;
        const ndfa_clustering *found;
        FAILS(run(&d, 1, &found), NDFA_INVALID_ARGUMENT, cases[i].name);
    }
}

/* A nightly job gives the same options again, with the last result as `initial`. */
Test(promises, an_unchanged_graph_keeps_its_labels)
{
    int32_t nodes = 0;
    int32_t moved = 0;
    const char *seeds = "";
    for (int seed = 0; seed < 1000; seed++) {
        draw d = draw_of(seed, false);
        d.options.levels = false;
        const ndfa_clustering *first;
        const ndfa_clustering *second;
        d.steering = (ndfa_steering){sizeof d.steering,   NULL,
                                     d.steering.fixed,    d.steering.within,
                                     d.steering.min_size, d.steering.max_size};
        if (!is_multilevel(&d) || run(&d, 1, &first) != NDFA_OK || first->k == 0)
            continue;
        d.steering.initial = ids_by_node(&d, first->labels, first->ids);
        if (run(&d, 1, &second) != NDFA_OK) {
            cr_expect_fail("the update is refused\n%s", describe_draw(&d, second));
            continue;
        }
        const int32_t *ids = ids_by_node(&d, second->labels, second->ids);
        const int32_t before = moved;
        for (int32_t node = 0; node < d.nodes; node++)
            moved += ids[node] != d.steering.initial[node];
        nodes += d.nodes;
        seeds = moved > before ? text("%s %d", seeds, seed) : seeds;
    }
    cr_expect_lt(moved, nodes / 1000, "%d of %d nodes moved, at the seeds%.600s", moved, nodes,
                 seeds);
}
