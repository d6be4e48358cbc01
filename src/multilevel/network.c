#include "multilevel/network.h"

#include "multilevel/team_engine.h"

void ndfa_network_release(network *net)
{
    if (!net->borrows_rows) {
        ndfa_free(net->begins);
        ndfa_free(net->ends);
        ndfa_free(net->neighbours);
    }
    ndfa_free(net->weights);
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        ndfa_free(net->tallies[kind]);
    ndfa_free(net->inside);
    *net = (network){0};
}

ndfa_status ndfa_network_allocate(ndfa_context *context, int32_t nodes, network *net)
{
    const objective *goal = &net->goal;
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        if (goal->keeps[kind] &&
            !(net->tallies[kind] = NEW(context, nodes + ghosts_of(net->shard), double)))
            return NDFA_OUT_OF_MEMORY;
    for (int term = 0; term < goal->terms; term++)
        net->masses[term] = net->tallies[goal->masses[term]];
    net->nodes = nodes;
    net->inside = NEW(context, nodes, double);
    if (!net->borrows_rows) {
        net->begins = NEW(context, nodes, int64_t);
        net->ends = NEW(context, nodes, int64_t);
    }
    return net->inside && net->begins && net->ends ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

ndfa_status ndfa_add_tally(ndfa_context *context, tally kind, const int32_t *marks, network *net)
{
    if (net->tallies[kind])
        return NDFA_OK;
    double *tallies = net->tallies[kind] = NEW(context, net->nodes + ghosts_of(net->shard), double);
    if (!tallies)
        return NDFA_OUT_OF_MEMORY;
    net->goal.keeps[kind] = true;
    for (int32_t node = 0; node < net->nodes; node++)
        tallies[node] = !marks || marks[node] >= 0;
    fetch_ghosts(net->shard, tallies, sizeof *tallies);
    return NDFA_OK;
}

ndfa_status ndfa_nodes_alone(ndfa_context *context, const network *net, grouping *groups)
{
    TRY(ndfa_singletons(context, net->nodes, groups));
    for (int32_t node = 0; net->shard && node < net->nodes; node++)
        groups->labels[node] += net->shard->first_node;
    groups->count = nodes_in_all(net);
    groups->shard = net->shard;
    return NDFA_OK;
}

static double weight_inside(network net, const int32_t *labels, range nodes)
{
    double sum = 0;
    for (int64_t node = nodes.begin; node < nodes.end; node++) {
        const int64_t ahead = entries_ahead(&net, node);
        double row = net.inside[node] - loop_in_row(&net, (int32_t)node);
        for (int64_t e = net.begins[node]; e < net.ends[node]; e++) {
            fetch_early(labels + neighbour_of(&net, e + ahead));
            row += (double)weight_of(&net, e) * (labels[neighbour_of(&net, e)] == labels[node]);
        }
        sum += row;
    }
    return sum;
}

double ndfa_weight_inside(const ndfa_context *context, const network *net, const int32_t *labels)
{
    double parts[SUM_PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(context, net->entries))
    for (int part = 0; part < SUM_PARTS; part++)
        parts[part] = weight_inside(*net, labels, part_of(net->nodes, part, SUM_PARTS));
    double sum = 0;
    for (int part = 0; part < SUM_PARTS; part++)
        sum += parts[part];
    return sum;
}

void ndfa_add_masses(const network *net, const int32_t *labels, double *masses)
{
    const int terms = net->goal.terms;
    for (int32_t node = 0; node < net->nodes; node++)
        add_masses(net, node, 1, masses + (int64_t)labels[node] * terms, terms);
}

double ndfa_expected_inside(const network *net, double resolution, const double *masses,
                            int32_t count)
{
    const per_term rates = rates_at(&net->goal, resolution);
    const int terms = net->goal.terms;
    double sum = 0;
    for (const double *own = masses; own < masses + (int64_t)count * terms; own += terms)
        sum += expected_weight(&rates, own, own, terms);
    return sum;
}

ndfa_status ndfa_quality(ndfa_context *context, const network *net, const grouping *groups,
                         double resolution, double *quality)
{
    if (net->shard)
        return engine_of(net->shard)->quality(context, net, groups, resolution, quality);
    SCOPED double *masses = NEW_ZEROED(context, (int64_t)groups->count * net->goal.terms, double);
    if (!masses)
        return NDFA_OUT_OF_MEMORY;
    ndfa_add_masses(net, groups->labels, masses);
    const double sum = ndfa_weight_inside(context, net, groups->labels) -
                       ndfa_expected_inside(net, resolution, masses, groups->count);
    *quality = total_volume(net) > 0 ? sum / total_volume(net) : 0;
    return NDFA_OK;
}
