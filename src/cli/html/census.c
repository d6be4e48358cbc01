/* One pass over the edges fills a small table of the weight between the largest parts. Everything
 * else is pooled in one more part, so that the page can say how much it leaves out. */
#include "cli/html/census.h"

#include "cli/html/markup.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

void free_census(census *counts)
{
    if (counts)
        json_decref(counts->names);
    free(counts);
}

double node_weight(const ndfa_graph *graph, int32_t node)
{
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    if (!weights)
        return (double)(offsets[node + 1] - offsets[node]);
    const double *outgoing = ndfa_graph_outgoing(graph);
    double strength = 0;
    for (int64_t e = offsets[node]; e < offsets[node + 1]; e++) {
        const arc_pair arcs = arcs_at(weights, outgoing, e);
        strength += fabs(arcs.out) + fabs(arcs.in);
    }
    return strength;
}

const char *best_member(const census_part *part)
{
    const member *left = part->best[LEFT_SIDE];
    const member *right = part->best[RIGHT_SIDE];
    return right->strength > left->strength ? right->name : left->name;
}

/* Inserts `next` into `best`, which is sorted by falling strength. In a tie the earlier member
 * stays ahead. */
static void insert_member(member *best, member next)
{
    int place = NAMED_MEMBERS;
    for (; place > 0 && best[place - 1].strength < next.strength; place--)
        best[place] = best[place - 1];
    best[place] = next;
}

static void count_members(const command_run *run, const int32_t *part_of, census *counts)
{
    const uint8_t *sides = ndfa_graph_sides(run->graph);
    for (int32_t node = 0; node < run->clustering->nodes; node++) {
        census_part *part = counts->parts + part_of[node];
        const int side = sides ? sides[node] : LEFT_SIDE;
        part->nodes++;
        part->side_nodes[side]++;
        if (part_of[node] < counts->count)
            insert_member(part->best[side], (member){node_weight(run->graph, node),
                                                     ndfa_graph_node_name(run->graph, node)});
    }
}

/* Packs one side of a part as [nodes, strength, name, strength, name...], and clears the part's
 * counts and that side's members, ready for the totals of all ranks. */
static json_t *pack_side(census_part *part, int side)
{
    json_t *list = json_pack("[f]", part->side_nodes[side]);
    for (int place = 0; place < NAMED_MEMBERS; place++) {
        member *next = part->best[side] + place;
        if (next->name) {
            json_array_append_new(list, json_real(fmin(next->strength, DBL_MAX)));
            json_array_append_new(list, json_text(next->name));
        }
        *next = (member){0};
    }
    part->nodes = part->side_nodes[side] = 0;
    return list;
}

/* Replaces this rank's counts and members by those of all the ranks. */
static ndfa_status gather_members(command_run *run, census *counts)
{
    const size_t lists = SIDES * ((size_t)counts->count + 1);
    counts->names = json_array();
    for (size_t i = 0; i < lists; i++)
        if (json_array_append_new(counts->names,
                                  pack_side(counts->parts + i / SIDES, (int)(i % SIDES))) != 0)
            return out_of_memory(run);
    TRY(run->host->gather(run, counts->names));
    for (size_t i = 0; i < json_array_size(counts->names); i++) {
        const json_t *list = json_array_get(counts->names, i);
        census_part *part = counts->parts + i % lists / SIDES;
        part->nodes += item(list, 0);
        part->side_nodes[i % SIDES] += item(list, 0);
        for (size_t at = 1; at < json_array_size(list); at += 2)
            insert_member(
                part->best[i % SIDES],
                (member){item(list, at), json_string_value(json_array_get(list, at + 1))});
    }
    return NDFA_OK;
}

static void add_weight(census_part *part, int32_t other, double weight)
{
    part->weight_to[weight < 0 ? NEGATIVE_WEIGHT : POSITIVE_WEIGHT][other] += fabs(weight);
}

static void weigh_edges(const command_run *run, const int32_t *part_of, census *counts)
{
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(run->graph, &offsets, &columns, &weights);
    const double *outgoing = ndfa_graph_outgoing(run->graph);
    counts->is_directed = outgoing != NULL;
    for (int32_t node = 0; node < run->clustering->nodes; node++)
        for (int64_t e = offsets[node]; e < offsets[node + 1]; e++) {
            census_part *part = counts->parts + part_of[node];
            const int32_t other = part_of[columns[e]];
            const arc_pair arcs = arcs_at(weights, outgoing, e);
            add_weight(part, other, arcs.out);
            if (!outgoing)
                continue;
            add_weight(part, other, arcs.in);
            part->sent_to[other] += arcs.out;
        }
}

/* Fills in `weight_to` under ndfa-mpi. A rank lacks its ghosts' labels, so ndfa_fit_model does the
 * sum. That gives the mean weight of a pair of nodes, in which positive and negative weights have
 * cancelled. */
static ndfa_status weigh_across_ranks(command_run *run, const int32_t *part_of, census *counts)
{
    const int32_t width = counts->count + (counts->parts[counts->count].nodes > 0);
    double *means = calloc((size_t)(width * width) + 1, sizeof *means);
    if (!means)
        return out_of_memory(run);
    const ndfa_status status =
        ndfa_fit_model(run->context, run->graph, part_of, width, means, NULL);
    for (int32_t a = 0; a < width; a++)
        for (int32_t b = 0; b < width; b++)
            if (isfinite(means[a * width + b]))
                add_weight(counts->parts + a, b,
                           means[a * width + b] * counts->parts[a].nodes * counts->parts[b].nodes);
    counts->is_net = counts->is_signed;
    free(means);
    return status;
}

static ndfa_status count_and_weigh(command_run *run, const int32_t *part_of, census *counts)
{
    count_members(run, part_of, counts);
    if (run->host->gather) {
        TRY(gather_members(run, counts));
        TRY(weigh_across_ranks(run, part_of, counts));
    } else {
        weigh_edges(run, part_of, counts);
    }
    for (census_part *part = counts->parts; part <= counts->parts + counts->count; part++)
        for (int sign = 0; sign < SIGNS; sign++)
            for (int32_t other = 0; other <= counts->count; other++)
                part->weight[sign] += part->weight_to[sign][other];
    return NDFA_OK;
}

ndfa_status take_census(command_run *run, const int32_t *labels, int32_t k,
                        const ndfa_label_names *ids, census **result)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const int32_t nodes = run->clustering->nodes;
    census *counts = *result = calloc(1, sizeof *counts);
    int32_t *part_of = counts ? calloc((size_t)nodes + 1, sizeof *part_of) : NULL;
    if (!part_of)
        return out_of_memory(run);
    counts->k = k;
    counts->ids = ids;
    counts->count = MIN(k, COUNTED_PARTS);
    counts->two_mode = graph->left_nodes + graph->right_nodes > 0;
    counts->is_signed = graph->negative_edges > 0;
    for (int32_t node = 0; node < nodes; node++)
        part_of[node] = labels[node] < 0 ? counts->count : MIN(labels[node], counts->count);
    const ndfa_status status = count_and_weigh(run, part_of, counts);
    free(part_of);
    return status;
}
