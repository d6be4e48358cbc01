/* Copies a network without the edges between groups, or one group of it.
 * One pass counts each row's entries that stay, and another copies them, so that the copy takes no
 * more memory than it needs. */
#include "multilevel/multilevel.h"

enum { ROWS_PER_CHUNK = 256 };

static bool stays(const network *net, const int32_t *labels, int32_t node, int64_t entry)
{
    const int32_t other = neighbour_of(net, entry);
    return (labels[other] == labels[node]) & (other != node);
}

static void copy_node(const network *net, int32_t node, const network *copy, int32_t place)
{
    copy->inside[place] = net->inside[node];
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        if (net->tallies[kind])
            copy->tallies[kind][place] = net->tallies[kind][node];
}

static void place_rows(const ndfa_context *context, const network *net, const int32_t *labels,
                       network *cut)
{
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) \
    num_threads(threads_for(context, net->entries))
    for (int32_t node = 0; node < net->nodes; node++) {
        int64_t length = 0;
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++)
            length += stays(net, labels, node, e);
        cut->ends[node] = length;
        copy_node(net, node, cut, node);
    }
    for (int32_t node = 0; node < net->nodes; node++) {
        cut->longest_row = MAX(cut->longest_row, (int32_t)cut->ends[node]);
        cut->begins[node] = cut->entries;
        cut->entries = cut->ends[node] += cut->entries;
    }
}

static void copy_row(network net, const int32_t *labels, int32_t node, network cut)
{
    const int64_t end = cut.ends[node];
    for (int64_t e = net.begins[node], next = cut.begins[node]; next < end; e++) {
        cut.neighbours[next] = net.neighbours[e];
        if (net.weights)
            cut.weights[next] = net.weights[e];
        next += stays(&net, labels, node, e);
    }
}

ndfa_status ndfa_cut_between(ndfa_context *context, const network *net, const grouping *groups,
                             network *cut)
{
    SCOPED_BY(ndfa_network_release)
    network made = {.count_bits = net->count_bits, .goal = net->goal};
    TRY(ndfa_network_allocate(context, net->nodes, &made));
    place_rows(context, net, groups->labels, &made);
    made.neighbours = NEW(context, made.entries, int32_t);
    made.weights = net->weights ? NEW(context, made.entries, float) : NULL;
    if (!made.neighbours || (net->weights && !made.weights))
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic, ROWS_PER_CHUNK) \
    num_threads(threads_for(context, net->entries))
    for (int32_t node = 0; node < net->nodes; node++)
        copy_row(*net, groups->labels, node, made);
    SWAP(*cut, made);
    return NDFA_OK;
}

ndfa_status ndfa_extract(ndfa_context *context, const network *net, const int32_t *members,
                         int32_t count, const int32_t *labels, const int32_t *places, network *part)
{
    int64_t room = 0;
    for (int32_t place = 0; place < count; place++)
        room += net->ends[members[place]] - net->begins[members[place]];
    *part = (network){.neighbours = NEW(context, room, int32_t),
                      .weights = net->weights ? NEW(context, room, float) : NULL,
                      .count_bits = net->count_bits,
                      .goal = net->goal};
    if (!part->neighbours || (net->weights && !part->weights))
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_network_allocate(context, count, part));
    const int32_t count_mask = (1 << net->count_bits) - 1;
    for (int32_t place = 0; place < count; place++) {
        const int32_t node = members[place];
        part->begins[place] = part->entries;
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
            const int32_t other = places[neighbour_of(net, e)];
            if (other < 0 || other == place ||
                (labels && labels[neighbour_of(net, e)] != labels[node]))
                continue;
            if (net->weights)
                part->weights[part->entries] = net->weights[e];
            part->neighbours[part->entries++] =
                other << net->count_bits | (net->neighbours[e] & count_mask);
        }
        part->ends[place] = part->entries;
        part->longest_row = MAX(part->longest_row, (int32_t)(part->entries - part->begins[place]));
        copy_node(net, node, part, place);
    }
    return NDFA_OK;
}
