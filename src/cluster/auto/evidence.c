/* A partition's evidence: the nats that it saves, against one community, in describing the graph.
 *
 * Under the paper's model a pair's mean weight is θᵢ θⱼ times a rate for the two communities. What
 * those rates explain is the deviance of the degree-corrected block model (Karrer and Newman 2011).
 * Dividing it by the weights' dispersion (Wedderburn 1974) frees it of their unit and distribution.
 * Each sign has its own θ, and a block's net weight is taken for the difference of two Poisson
 * counts (Skellam 1946), so that a few negative edges make only a small change.
 *
 * From that fit goes the cost of stating the labels and the blocks' weights (after Peixoto 2013).
 * The blocks are stated in whichever way saves more: all of them, or only those within communities
 * and one rate for the rest. Loops say nothing of communities, and are left out.
 *
 * The null model costs one pass over the edges. After that, only sums over groups are needed. */
#include "cluster/auto/evidence.h"

#include "core/totals.h"

#include <math.h>

enum { PARTS = 512 }; /* fixed, so that sums do not depend on the thread count */

void ndfa_null_model_release(null_model *null)
{
    ndfa_free(null->positive);
    ndfa_free(null->negative);
}

/* Fills in θ for one sign, and returns that sign's total. A node is not paired with itself, so its
 * θ must be a little more than its share of the volume if the model is to give it its degree. */
static double fit_thetas(const null_model *null, const double *volumes, double sign, double *thetas)
{
    const network *net = null->net;
    double total = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        total += thetas[node] = fdim(volumes[node], MAX(sign * net->inside[node], 0));
    total = sum_of_all(null->context, total);
    enum { SUM, SQUARES, MOMENTS };
    double moments[MOMENTS] = {0};
    for (int32_t node = 0; total > 0 && node < net->nodes; node++) {
        thetas[node] /= MAX(total - thetas[node], total / 2);
        moments[SUM] += thetas[node];
        moments[SQUARES] += thetas[node] * thetas[node];
    }
    sum_across(null->context, moments, MOMENTS);
    const double pairs = moments[SUM] * moments[SUM] - moments[SQUARES];
    const double scale = pairs > 0 ? sqrt(total / pairs) : 0;
    for (int32_t node = 0; node < net->nodes; node++)
        thetas[node] *= scale;
    fetch_ghosts(net->shard, thetas, sizeof *thetas);
    return total;
}

/* The sum of the variances in these rows. The mean of w (w - μ) is a pair's variance, and a pair
 * without an edge adds nothing to it, so one formula serves at any density. A row of hubs can come
 * out below 0, where the model asks for more weight than a pair can have. */
static double variance_of_rows(const null_model *null, range rows)
{
    /* No weight is taken to be more exact than this share of itself, so that a graph without any
     * noise still has a dispersion. */
    static const double LEAST_ERROR = 1e-4;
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

static double find_unit(const null_model *null)
{
    const network *net = null->net;
    double parts[PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(null->context, net->entries))
    for (int part = 0; part < PARTS; part++)
        parts[part] = variance_of_rows(null, part_of(net->nodes, part, PARTS));
    const double variance = sum_of_parts(null->context, parts, PARTS);
    const double weight = null->total.positive + null->total.negative;
    return variance > 0 && weight > 0 ? 2 * variance / weight : 1;
}

static double find_neutral_resolution(const null_model *null)
{
    const network *net = null->net;
    double squares = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        squares += net->positive[node] * net->positive[node];
    const double pairs =
        net->goal.total.positive * net->goal.total.positive - sum_of_all(null->context, squares);
    return pairs > 0 && null->total.positive > 0
               ? null->total.positive * net->goal.total.positive / pairs
               : 1;
}

ndfa_status ndfa_null_model_of(ndfa_context *context, const network *net, null_model *null)
{
    const int32_t reach = net->nodes + ghosts_of(net->shard);
    *null = (null_model){context, net, NEW(context, reach, double),
                         .negative = net->negative ? NEW(context, reach, double) : NULL};
    if (!null->positive || (net->negative && !null->negative))
        return NDFA_OUT_OF_MEMORY;
    null->total.positive = fit_thetas(null, net->positive, 1, null->positive);
    if (net->negative)
        null->total.negative = fit_thetas(null, net->negative, -1, null->negative);
    null->unit = find_unit(null);
    null->neutral_resolution = find_neutral_resolution(null);
    return NDFA_OK;
}

static member_sums sums_of_node(const null_model *null, int32_t node)
{
    const volume theta = {null->positive[node], null->negative ? null->negative[node] : 0};
    return (member_sums){1,
                         null->net->inside[node],
                         theta,
                         {theta.positive * theta.positive, theta.negative * theta.negative}};
}

static void add_members(const null_model *null, const member_sums *parts, grouping groups,
                        range own, member_sums *sums)
{
    for (int32_t node = 0; node < groups.nodes; node++) {
        if (!is_within(own, groups.labels[node]))
            continue;
        const member_sums part = parts ? parts[node] : sums_of_node(null, node);
        member_sums *sum = sums + groups.labels[node];
        sum->nodes += part.nodes;
        sum->loops += part.loops;
        sum->theta.positive += part.theta.positive;
        sum->theta.negative += part.theta.negative;
        sum->squares.positive += part.squares.positive;
        sum->squares.negative += part.squares.negative;
    }
}

ndfa_status ndfa_sum_members(const null_model *null, const member_sums *parts,
                             const grouping *groups, member_sums **sums)
{
    member_sums *made = NEW_ZEROED(null->context, groups->count, member_sums);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    const int threads = threads_for_groups(null->context, groups->nodes);
#pragma omp parallel for num_threads(threads)
    for (int thread = 0; thread < threads; thread++)
        add_members(null, parts, *groups, part_of(groups->count, thread, threads), made);
    if (!parts)
        sum_across(null->context, (double *)made,
                   groups->count * (int64_t)(sizeof *made / sizeof(double)));
    ndfa_free(*sums);
    *sums = made;
    return NDFA_OK;
}

/* Some pairs of nodes: their net weight, and the weight of each sign that the null model gives. */
typedef struct {
    double weight;
    volume mean;
} block;

static block block_inside(double inside, const member_sums *sum)
{
    return (block){inside - sum->loops,
                   {fdim(sum->theta.positive * sum->theta.positive, sum->squares.positive),
                    fdim(sum->theta.negative * sum->theta.negative, sum->squares.negative)}};
}

static void add_block(block *sum, block part, double times)
{
    sum->weight += times * part.weight;
    sum->mean.positive += times * part.mean.positive;
    sum->mean.negative += times * part.mean.negative;
}

static block all_but(const null_model *null, block part)
{
    block rest = {null->total.positive - null->total.negative, null->total};
    add_block(&rest, part, -1);
    return rest;
}

/* The factor by which positive weights must grow, and negative ones shrink, for the block's mean to
 * be its weight. Floors keep it finite where a sign is absent, or has been lost in rounding. */
static double rate_of(const null_model *null, block pairs, volume *mean)
{
    const double least = 0x1p-30 * null->unit;
    *mean = (volume){MAX(pairs.mean.positive, least), MAX(pairs.mean.negative, least)};
    const double root = sqrt(pairs.weight * pairs.weight + 4 * mean->positive * mean->negative);
    return pairs.weight >= 0 ? (root + pairs.weight) / (2 * mean->positive)
                             : 2 * mean->negative / (root - pairs.weight);
}

/* The nats that a rate of its own gains on a block. Without negative weights, a block of weight w
 * and mean μ gains w ln(w / μ) - w + μ, over the unit. */
static double fit_of(const null_model *null, block pairs)
{
    volume mean;
    const double rate = rate_of(null, pairs, &mean);
    return (pairs.weight * log(rate) - mean.positive * (rate - 1) -
            mean.negative * (1 / rate - 1)) /
           null->unit;
}

static double log_factorial(double count)
{
    int sign;
    return lgamma_r(count + 1, &sign);
}

static double log_choose(double count, double chosen)
{
    return log_factorial(count) - log_factorial(chosen) - log_factorial(count - chosen);
}

/* The cost of sharing the observations out among this many blocks. */
static double cost_of_blocks(const null_model *null, double blocks)
{
    const double observations = (null->total.positive + null->total.negative) / null->unit;
    return log_choose(blocks - 1 + observations, observations);
}

/* Maximising modularity at this resolution maximises the fit, if the rates within and between
 * communities stay as they are (Newman 2016). The engine does not scale what it expects of negative
 * edges, so the last term makes up for that on average. */
static double resolution_for(const null_model *null, block inside)
{
    volume unused;
    const double within = rate_of(null, inside, &unused);
    const double between = rate_of(null, all_but(null, inside), &unused);
    if (within <= between || null->total.positive == 0)
        return null->neutral_resolution;
    const double mean_rate = (within - between) / log(within / between);
    const double odds = null->total.negative / null->total.positive;
    return fmax(null->neutral_resolution * mean_rate + odds * fdim(1, mean_rate / within / between),
                null->neutral_resolution / 2);
}

/* What has been added up over the communities. */
typedef struct {
    appraisal worth;
    block inside;
    double fit;    /* of the blocks within communities */
    double naming; /* the cost of the labels */
} account;

static void note_firmness(double firmness, ndfa_k_evidence *evidence)
{
    if (firmness > 1) {
        evidence->outliers++;
        evidence->weakest_signal = fmin(evidence->weakest_signal, firmness);
    } else {
        evidence->strongest_noise = fmax(evidence->strongest_noise, firmness);
    }
}

static account open_account(const null_model *null, int32_t k)
{
    /* The labels are stated by their number, their sizes, and who has which, in any order. */
    const double nodes = nodes_in_all(null->net);
    return (account){
        .worth = {k, .firmness = {.weakest_signal = (double)NAN,
                                  .used_weights = null->net->weights != NULL}},
        .naming =
            log(nodes) + log_choose(nodes - 1, k - 1) + log_factorial(nodes) - log_factorial(k),
    };
}

static void add_community(const null_model *null, double degree, double inside,
                          const member_sums *sum, account *book)
{
    const block own = block_inside(inside, sum);
    const double fit = fit_of(null, own);
    const double share = degree / total_volume(null->net);
    add_block(&book->inside, own, 1);
    book->fit += fit;
    book->naming -= log_factorial(sum->nodes);
    book->worth.entropy -= share > 0 ? share * log(share) : 0;
    /* Naming a community costs at least a nat, even if it holds every node. */
    const double naming = 1 + sum->nodes * log(nodes_in_all(null->net) / sum->nodes);
    note_firmness(fit / naming, &book->worth.firmness);
    book->worth.firm_parts += fit > naming && (float)inside < (float)degree;
}

/* Takes this way of stating the blocks between communities, if it saves more than any before. */
static void offer(const null_model *null, double fit_between, double blocks, account *book)
{
    const double cost = book->naming + cost_of_blocks(null, blocks);
    const double evidence = book->fit + fit_between - cost;
    if (book->worth.k > 1 && (book->worth.cost == 0 || evidence > book->worth.evidence)) {
        book->worth.evidence = evidence;
        book->worth.cost = cost;
    }
}

static void offer_common_rate(const null_model *null, account *book)
{
    const block *inside = &book->inside;
    const double excess = inside->weight - inside->mean.positive + inside->mean.negative;
    offer(null, fit_of(null, all_but(null, *inside)), book->worth.k + 1.0, book);
    book->worth.modularity = excess / total_volume(null->net);
    book->worth.resolution =
        book->worth.k > 1 ? resolution_for(null, *inside) : null->neutral_resolution;
}

/* Returns the fit of these rows' blocks below the diagonal, and gives their sum in *visited. */
static double fit_rows(const null_model *null, const network *blocks, const member_sums *sums,
                       range rows, block *visited)
{
    block all = {0};
    double fit = 0;
    for (int64_t a = rows.begin; a < rows.end; a++)
        for (int64_t e = blocks->begins[a]; e < blocks->ends[a]; e++) {
            const int32_t b = blocks->neighbours[e];
            if (b > a)
                continue;
            const block pairs = {(double)blocks->weights[e],
                                 {sums[a].theta.positive * sums[b].theta.positive,
                                  sums[a].theta.negative * sums[b].theta.negative}};
            fit += fit_of(null, pairs);
            add_block(&all, pairs, 1);
        }
    *visited = all;
    return fit;
}

/* A block without any edge gains all the weight that the null model gave it, so only the others
 * need a visit. */
static void offer_all_rates(const null_model *null, const network *blocks, const member_sums *sums,
                            account *book)
{
    double fits[PARTS];
    block seen[PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(threads_for(null->context, blocks->entries))
    for (int part = 0; part < PARTS; part++)
        fits[part] = fit_rows(null, blocks, sums, part_of(blocks->nodes, part, PARTS), seen + part);
    block visited = book->inside;
    double fit = 0;
    for (int part = 0; part < PARTS; part++) {
        fit += 2 * fits[part];
        add_block(&visited, seen[part], 2);
    }
    const volume unmet = all_but(null, visited).mean;
    offer(null, fit + (unmet.positive + unmet.negative) / null->unit,
          blocks->nodes * (blocks->nodes + 1.0) / 2, book);
}

static ndfa_status appraise(const null_model *null, const network *net, const member_sums *parts,
                            const grouping *groups, bool with_all_rates, appraisal *worth)
{
    SCOPED_BY(ndfa_network_release) network blocks = {0};
    SCOPED member_sums *sums = NULL;
    TRY(ndfa_aggregate(null->context, net, groups, &blocks));
    TRY(ndfa_sum_members(null, parts, groups, &sums));
    account book = open_account(null, groups->count);
    for (int32_t group = 0; group < groups->count; group++)
        add_community(null, degree_of(&blocks, group), blocks.inside[group], sums + group, &book);
    offer_common_rate(null, &book);
    if (with_all_rates)
        offer_all_rates(null, &blocks, sums, &book);
    *worth = book.worth;
    return NDFA_OK;
}

ndfa_status ndfa_appraise(const null_model *null, const network *net, const member_sums *parts,
                          const grouping *groups, appraisal *worth)
{
    return appraise(null, net, parts, groups, true, worth);
}

ndfa_status ndfa_appraise_as_rung(const null_model *null, const grouping *groups, appraisal *worth)
{
    return appraise(null, null->net, NULL, groups, false, worth);
}

appraisal ndfa_appraise_rung(const null_model *null, const rung *one, const member_sums *sums)
{
    account book = open_account(null, one->groups.count);
    for (int32_t group = 0; group < one->groups.count; group++)
        add_community(null, one->weights[group].degree, one->weights[group].inside, sums + group,
                      &book);
    offer_common_rate(null, &book);
    return book.worth;
}
