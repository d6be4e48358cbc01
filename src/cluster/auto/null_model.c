/* The paper's model with one community: a pair's mean weight is θᵢ θⱼ for each sign, and its
 * variance is in proportion to that (Wedderburn 1974). Fitting it costs one pass over the edges. */
#include "cluster/auto/null_model.h"

#include "core/totals.h"

#include <math.h>

void ndfa_null_model_release(null_model *null)
{
    ndfa_free(null->positive);
    ndfa_free(null->negative);
    ndfa_free(null->positive_bias);
    ndfa_free(null->negative_bias);
    ndfa_free(null->outgoing);
}

/* Fills in θ and any δ for one sign, and returns that sign's total. A node is not paired with
 * itself, so its θ must be a little more than its share of the volume if the model is to give it
 * its degree. */
static double fit_thetas(const null_model *null, bool is_negative, double *thetas, double *biases)
{
    const network *net = null->net;
    const double *degrees = is_negative ? net->negative : net->positive;
    const double *surpluses = net->tallies[is_negative ? NEGATIVE_SURPLUS : POSITIVE_SURPLUS];
    const double sign = is_negative ? -1 : 1;
    double total = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        total += thetas[node] = fdim(degrees[node], MAX(sign * net->inside[node], 0));
    total = sum_of_all(null->context, total);
    enum { SUM, BIAS, SQUARES, MOMENTS };
    double moments[MOMENTS] = {0};
    for (int32_t node = 0; total > 0 && node < net->nodes; node++) {
        const double others = MAX(total - thetas[node], total / 2);
        const double bias = biases ? (biases[node] = surpluses[node] / others) : 0;
        thetas[node] /= others;
        moments[SUM] += thetas[node];
        moments[BIAS] += bias;
        moments[SQUARES] += thetas[node] * thetas[node] - bias * bias;
    }
    sum_across(null->context, moments, MOMENTS);
    const double pairs =
        moments[SUM] * moments[SUM] - moments[BIAS] * moments[BIAS] - moments[SQUARES];
    const double scale = pairs > 0 ? sqrt(total / pairs) : 0;
    for (int32_t node = 0; node < net->nodes; node++)
        thetas[node] *= scale;
    for (int32_t node = 0; biases && node < net->nodes; node++)
        biases[node] *= scale;
    fetch_ghosts(net->shard, thetas, sizeof *thetas);
    return total;
}

/* No weight is taken to be more exact than this share of itself, so that a graph without any noise
 * still has a dispersion. */
static const double LEAST_ERROR = 1e-4;

/* The sum of the variances in these rows. The mean of w (w - μ) is a pair's variance, and a pair
 * without an edge adds nothing to it, so one formula serves at any density. A row of hubs can come
 * out below 0, where the model asks for more weight than a pair can have. */
static double variance_of_rows(const null_model *null, range rows)
{
    const network *net = null->net;
    double variance = 0;
    for (int64_t node = rows.begin; node < rows.end; node++) {
        double squares = 0;
        volume reached = {0, 0};
        const int64_t ahead = entries_ahead(net, node);
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
            fetch_early(null->positive + net->neighbours[e + ahead]);
            const double weight = net->neighbours[e] == node ? 0 : (double)weight_of(net, e);
            squares += weight * weight;
            reached.positive += weight * null->positive[net->neighbours[e]];
            if (null->negative)
                reached.negative += weight * null->negative[net->neighbours[e]];
        }
        const double by_model = reached.positive * null->positive[node] -
                                (null->negative ? reached.negative * null->negative[node] : 0);
        variance += MAX(squares - by_model, LEAST_ERROR * LEAST_ERROR * squares);
    }
    return variance;
}

static double net_product(volume a, volume b)
{
    return a.positive * b.positive - a.negative * b.negative;
}

/* The same in a directed graph, for the sum of a pair's two arcs or for their difference. */
static double variance_of_arcs(const null_model *null, range rows, bool of_difference)
{
    const network *net = null->net;
    double variance = 0;
    for (int32_t node = (int32_t)rows.begin; node < rows.end; node++) {
        const volume theta = theta_of(null, node);
        const volume bias = bias_of(null, node);
        double squares = 0;
        double by_model = 0;
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
            const int32_t other = net->neighbours[e];
            const double sum = other == node ? 0 : (double)weight_of(net, e);
            const double weight = of_difference ? 2 * (double)null->outgoing[e] - sum : sum;
            squares += weight * weight;
            by_model += weight * (net_product(of_difference ? bias : theta, theta_of(null, other)) -
                                  net_product(of_difference ? theta : bias, bias_of(null, other)));
        }
        variance += MAX(squares - by_model, LEAST_ERROR * LEAST_ERROR * squares);
    }
    return variance;
}

static double find_unit(const null_model *null, bool of_difference)
{
    const network *net = null->net;
    double parts[SUM_PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(null->context, net->entries))
    for (int part = 0; part < SUM_PARTS; part++) {
        const range rows = part_of(net->nodes, part, SUM_PARTS);
        parts[part] = null->outgoing ? variance_of_arcs(null, rows, of_difference)
                                     : variance_of_rows(null, rows);
    }
    const double variance = sum_of_parts(null->context, parts, SUM_PARTS);
    const double weight = null->total.positive + null->total.negative;
    return weight > 0 ? 2 * variance / weight : 0;
}

static double find_neutral_resolution(const null_model *null)
{
    const network *net = null->net;
    const double *surpluses = net->tallies[POSITIVE_SURPLUS];
    double squares = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        squares += net->positive[node] * net->positive[node];
    for (int32_t node = 0; surpluses && node < net->nodes; node++)
        squares -= surpluses[node] * surpluses[node];
    const double pairs =
        net->goal.total.positive * net->goal.total.positive - sum_of_all(null->context, squares);
    return pairs > 0 && null->total.positive > 0
               ? null->total.positive * net->goal.total.positive / pairs
               : 1;
}

static ndfa_status open_directions(null_model *null)
{
    const network *net = null->net;
    null->positive_bias = NEW_ZEROED(null->context, net->nodes, double);
    null->negative_bias = net->negative ? NEW_ZEROED(null->context, net->nodes, double) : NULL;
    null->outgoing = NEW(null->context, net->entries, float);
    if (!null->positive_bias || (net->negative && !null->negative_bias) || !null->outgoing)
        return NDFA_OUT_OF_MEMORY;
    ndfa_weigh_arcs(null->context, net, null->outgoing);
    return NDFA_OK;
}

static void sum_leanings(null_model *null)
{
    for (int32_t node = 0; node < null->net->nodes; node++) {
        const double leaning = leaning_of(null, node);
        null->leanings.sum += leaning;
        null->leanings.squares += leaning * leaning;
        null->leanings.noise += 1 / (1 + 2 * degree_of(null->net, node) / null->unit);
    }
}

ndfa_status ndfa_null_model_of(ndfa_context *context, const network *net, null_model *null)
{
    const int32_t reach = net->nodes + ghosts_of(net->shard);
    *null = (null_model){context, net, NEW(context, reach, double),
                         .negative = net->negative ? NEW(context, reach, double) : NULL};
    if (!null->positive || (net->negative && !null->negative))
        return NDFA_OUT_OF_MEMORY;
    if (net->arcs)
        TRY(open_directions(null));
    null->total.positive = fit_thetas(null, false, null->positive, null->positive_bias);
    if (net->negative)
        null->total.negative = fit_thetas(null, true, null->negative, null->negative_bias);
    /* A pair's two arcs are seldom independent. Where they are mutual their sum is the noisier, and
     * where they exclude each other their difference is, and the noisier decides. */
    const double unit = fmax(find_unit(null, false), net->arcs ? find_unit(null, true) : 0);
    null->unit = unit > 0 ? unit : 1;
    if (net->arcs)
        sum_leanings(null);
    null->neutral_resolution = find_neutral_resolution(null);
    return NDFA_OK;
}
