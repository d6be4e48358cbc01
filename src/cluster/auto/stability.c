/* Two runs are compared by their labels (Vinh, Epps and Bailey 2010), and by Cohen's (1960) κ of
 * whether they cut each edge. That costs one pass over the edges. */
#include "cluster/auto/stability.h"

#include "core/totals.h"
#include "score/contingency.h"

#include <math.h>

typedef struct {
    int32_t first;
    int32_t second;
} two_labels;

/* The weight that neither run cuts, that only the first or only the second does, and that both do.
 */
enum { NEITHER, FIRST, SECOND, BOTH, OUTCOMES };

/* Few edges are cut by just one run, so only those cost a branch. */
static void weigh_cuts(const network *net, const two_labels *labels, range rows, double *weights)
{
    double sums[OUTCOMES] = {0};
    for (int64_t node = rows.begin; node < rows.end; node++) {
        const two_labels own = labels[node];
        const int64_t ahead = entries_ahead(net, node);
        double agreed = -loop_in_row(net, (int32_t)node);
        double both = 0;
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
            fetch_early(labels + net->neighbours[e + ahead]);
            const two_labels other = labels[net->neighbours[e]];
            const double weight = net->weights ? fabs((double)net->weights[e]) : 1;
            const bool first_cuts = other.first != own.first;
            if (first_cuts != (other.second != own.second)) {
                sums[first_cuts ? FIRST : SECOND] += weight;
                continue;
            }
            agreed += weight;
            both += weight * first_cuts;
        }
        sums[NEITHER] += agreed - both;
        sums[BOTH] += both;
    }
    memcpy(weights, sums, sizeof sums);
}

static ndfa_status compare_borders(ndfa_context *context, const network *net, const grouping *first,
                                   const grouping *second, double *shared)
{
    SCOPED two_labels *labels = NEW(context, net->nodes + ghosts_of(net->shard), two_labels);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++)
        labels[node] = (two_labels){first->labels[node], second->labels[node]};
    fetch_ghosts(net->shard, labels, sizeof *labels);
    double cut[SUM_PARTS * OUTCOMES];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(context, net->entries))
    for (int64_t part = 0; part < SUM_PARTS; part++)
        weigh_cuts(net, labels, part_of(net->nodes, part, SUM_PARTS), cut + part * OUTCOMES);
    ndfa_add_parts(context, cut, SUM_PARTS, OUTCOMES, OUTCOMES);
    const double scale = (cut[BOTH] + cut[FIRST]) * (cut[NEITHER] + cut[FIRST]) +
                         (cut[BOTH] + cut[SECOND]) * (cut[NEITHER] + cut[SECOND]);
    *shared = scale > 0 ? 2 * fdim(cut[BOTH] * cut[NEITHER], cut[FIRST] * cut[SECOND]) / scale : 1;
    return NDFA_OK;
}

ndfa_status ndfa_agree(ndfa_context *context, const network *net, const grouping *first,
                       const grouping *second, agreement *result)
{
    TRY(ndfa_adjusted_information(context, first->nodes, first->labels, second->labels,
                                  &result->labels));
    result->labels = fmin(fmax(result->labels, 0), 1);
    result->borders = 1;
    return !net ? NDFA_OK : compare_borders(context, net, first, second, &result->borders);
}

ndfa_status ndfa_rerun(const survey *found, double resolution, double settling, bool from_subgroups,
                       const grouping *communities, agreement *result)
{
    const search run = at_resolution(&found->run, resolution);
    const search settler = at_resolution(&run, settling);
    SCOPED_BY(release_grouping) grouping again = {0};
    TRY(ndfa_leiden(&run, from_subgroups ? &found->coarse : &found->net, &again));
    TRY(from_subgroups ? ndfa_lift(run.context, &found->subgroups, &again, &again)
                       : ndfa_settle(&settler, &found->net, &again));
    return ndfa_agree(run.context, &found->net, communities, &again, result);
}
