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
 * and one rate for the rest. In a directed graph, a block may also have a rate for each direction.
 * Loops say nothing of communities, and are left out.
 *
 * Beyond the null model and an aggregation, only sums over groups are needed. */
#include "cluster/auto/evidence.h"

#include "core/totals.h"

#include <math.h>

static member_sums sums_of_node(const null_model *null, int32_t node)
{
    const volume theta = theta_of(null, node);
    const volume bias = bias_of(null, node);
    return (member_sums){1,
                         null->net->inside[node],
                         leaning_of(null, node),
                         theta,
                         bias,
                         {theta.positive * theta.positive - bias.positive * bias.positive,
                          theta.negative * theta.negative - bias.negative * bias.negative}};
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
        sum->leanings += part.leanings;
        sum->theta.positive += part.theta.positive;
        sum->theta.negative += part.theta.negative;
        sum->bias.positive += part.bias.positive;
        sum->bias.negative += part.bias.negative;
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

/* What the null model gives the arcs from one group to another, doubled, as if they were seen from
 * both ends. */
static volume mean_from(const member_sums *a, const member_sums *b)
{
    return (volume){(a->theta.positive + a->bias.positive) * (b->theta.positive - b->bias.positive),
                    (a->theta.negative + a->bias.negative) *
                        (b->theta.negative - b->bias.negative)};
}

static volume mean_between(const member_sums *a, const member_sums *b)
{
    return (volume){a->theta.positive * b->theta.positive - a->bias.positive * b->bias.positive,
                    a->theta.negative * b->theta.negative - a->bias.negative * b->bias.negative};
}

static block block_inside(double inside, const member_sums *sum)
{
    const volume mean = mean_between(sum, sum);
    return (block){
        inside - sum->loops,
        {fdim(mean.positive, sum->squares.positive), fdim(mean.negative, sum->squares.negative)}};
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
    double fit;      /* of the blocks within communities */
    double naming;   /* the cost of the labels */
    double leanings; /* the part of their squares that the communities' means account for */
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
    book->leanings += sum->leanings * sum->leanings / sum->nodes;
    book->naming -= log_factorial(sum->nodes);
    book->worth.entropy -= share > 0 ? share * log(share) : 0;
    /* Naming a community costs at least a nat, even if it holds every node. */
    const double naming = 1 + sum->nodes * log(nodes_in_all(null->net) / sum->nodes);
    note_firmness(fit / naming, &book->worth.firmness);
    book->worth.firm_parts += fit > naming && (float)inside < (float)degree;
}

/* The null model has each node's leaning for free, so it would hide groups that differ only in
 * that, such as senders and receivers. This is what the communities save in stating the leanings,
 * as normal numbers. Cutting one heap of them in two saves less than its labels cost. */
static double fit_of_leanings(const null_model *null, const account *book)
{
    if (!null->outgoing)
        return 0;
    const double nodes = null->net->nodes;
    const double noise = null->leanings.noise;
    const double in_all = null->leanings.squares - null->leanings.sum * null->leanings.sum / nodes;
    const double within = null->leanings.squares - book->leanings;
    return nodes / 2 * log(fmax(in_all, noise) / fmax(within, noise));
}

/* Takes this way of stating the blocks between communities, if it saves more than any before. */
static void offer(const null_model *null, double fit_between, double blocks, account *book)
{
    const double cost = book->naming + cost_of_blocks(null, blocks);
    const double evidence = book->fit + fit_between + fit_of_leanings(null, book) - cost;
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

/* The blocks between a partition's groups. Unless they are `one_way`, each stands for its mirror
 * image too, and only those below the diagonal are visited. */
typedef struct {
    const network *weights;
    const member_sums *sums;
    bool one_way;
} block_table;

/* Returns the fit of these rows' blocks, and gives their sum in *visited. */
static double fit_rows(const null_model *null, const block_table *table, range rows, block *visited)
{
    const network *blocks = table->weights;
    const member_sums *sums = table->sums;
    block all = {0};
    double fit = 0;
    for (int64_t a = rows.begin; a < rows.end; a++)
        for (int64_t e = blocks->begins[a]; e < blocks->ends[a]; e++) {
            const int32_t b = blocks->neighbours[e];
            const double weight = (double)blocks->weights[e];
            if (b > a && !table->one_way)
                continue;
            const block pairs = table->one_way ? (block){2 * weight, mean_from(sums + a, sums + b)}
                                               : (block){weight, mean_between(sums + a, sums + b)};
            fit += fit_of(null, pairs);
            add_block(&all, pairs, 1);
        }
    *visited = all;
    return fit;
}

/* A block without any edge gains all the weight that the null model gave it, so only the others
 * need a visit. */
static void offer_all_rates(const null_model *null, const block_table *table, account *book)
{
    const int32_t k = table->weights->nodes;
    const int images = table->one_way ? 1 : 2;
    double fits[SUM_PARTS];
    block seen[SUM_PARTS];
#pragma omp parallel for schedule(dynamic) \
    num_threads(threads_for(null->context, table->weights->entries))
    for (int part = 0; part < SUM_PARTS; part++)
        fits[part] = fit_rows(null, table, part_of(k, part, SUM_PARTS), seen + part);
    block visited = book->inside;
    double fit = 0;
    for (int part = 0; part < SUM_PARTS; part++) {
        fit += images * fits[part];
        add_block(&visited, seen[part], images);
    }
    const volume unmet = all_but(null, visited).mean;
    offer(null, fit + (unmet.positive + unmet.negative) / null->unit, k + k * (k - 1.0) / images,
          book);
}

static ndfa_status offer_directed_rates(const null_model *null, const grouping *groups,
                                        const member_sums *sums, account *book)
{
    network arcs = *null->net;
    arcs.weights = null->outgoing;
    SCOPED_BY(ndfa_network_release) network blocks = {0};
    TRY(ndfa_aggregate(null->context, &arcs, groups, &blocks));
    const double undirected = book->worth.evidence - fit_of_leanings(null, book);
    offer_all_rates(null, &(block_table){&blocks, sums, true}, book);
    book->worth.is_by_direction = book->worth.evidence > fmax(2 * undirected, 0);
    return NDFA_OK;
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
        offer_all_rates(null, &(block_table){&blocks, sums, false}, &book);
    if (with_all_rates && net->arcs)
        TRY(offer_directed_rates(null, groups, sums, &book));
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
