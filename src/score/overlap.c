/* Finds the further communities of a partition's nodes.
 *
 * Take a node's edges that lead either to its own community or to one other. If it is in its own
 * alone, the other gets the same small part of them as it gets from the node's fellow members. If
 * it is in both, each gets half. The node joins the other if the second account is the likelier.
 * It is then tested in the same way for a third community, which would get a third, and so on.
 *
 * How likely a node is to overlap at all is estimated from the tests of all the nodes (empirical
 * Bayes). So where groups do not overlap, the few nodes that look as if they did are put down to
 * chance.
 *
 * Neighbours overlap too, and a partition shows only one of their communities. So the tests are
 * repeated with each node's second community from the round before. A neighbour that is in both
 * communities of a test then speaks for neither.
 *
 * Only positive weight speaks for a membership, and more negative weight than that rules it out.
 * A round is one pass over the edges, and the last goes over a node's again for each further
 * membership. */
#include "graph/cover.h"
#include "graph/graph.h"
#include "score/contingency.h"

#include <math.h>

enum {
    ROUNDS = 2,            /* each more would take half as long again, for about 0.005 of F1 */
    MOST_MEMBERSHIPS = 16, /* of one node; this bounds the passes over a hub's edges */
    NODES_BETWEEN_REPORTS = 4096,
};

/* A node's own community and its second, where k stands for none. */
typedef struct {
    int32_t own;
    int32_t second;
} community_pair;

/* What a community is to the node at hand. An edge is of the first kind that fits one of its other
 * end's communities, unless it is negative. */
typedef enum { HELD, SECOND, FOREIGN, NEGATIVE, KINDS } kinship;

/* The edges from one node to the members of a community. */
typedef struct {
    double weights[KINDS];
    int64_t edges;
} node_link;

/* The weight from all the nodes of one label to the members of another community. */
typedef struct {
    double beyond; /* to those that are not also in the label's community */
    double stray;  /* to those that have no community in common with the edge's other end */
    double shared; /* the part of the label's inside weight that has an end in this community */
} label_link;

/* A node's test for one more community. */
typedef struct {
    int32_t node;
    int32_t community;
    double inside;   /* its weight to the members of the communities that it has */
    double only;     /* to the members of the new one that are not among those */
    double both;     /* to those that are */
    double unit;     /* the weight that counts as one observation */
    double evidence; /* the log of the odds that it belongs, if overlapping is as common as not */
} trial;

/* One thread's working space. Arrays are by community, with one more entry for none. Each list
 * names the links that are not zero. */
typedef struct {
    uint8_t *kinships;
    node_link *of_node;
    int32_t *node_list;
    int32_t node_count;
    label_link *of_label;
    int32_t *label_list;
    int32_t label_count;
    double label_inside; /* the weight from the label's nodes to its community's members */
    double label_beyond; /* the sum of all `beyond` */
    buffer pending;      /* the label's trials, which wait for its links to be complete */
    buffer passed;       /* the round's trials with evidence above 0; a node's are consecutive */
} __attribute__((aligned(64))) tester;

typedef struct {
    ndfa_context *context;
    const csr_matrix *matrix;
    int32_t k;
    int round;
    community_pair *pairs;
    int64_t *starts; /* of each label's nodes in `members`, where those without one come last */
    int32_t *members;
    float *odds; /* of each node's second membership, if overlapping is as common as not */
    tester *testers;
    int threads;
} overlap_task;

static void release_task(overlap_task *task)
{
    for (int thread = 0; task->testers && thread < task->threads; thread++) {
        tester *own = task->testers + thread;
        ndfa_free(own->kinships);
        ndfa_free(own->of_node);
        ndfa_free(own->node_list);
        ndfa_free(own->of_label);
        ndfa_free(own->label_list);
        release_buffer(&own->pending);
        release_buffer(&own->passed);
    }
    ndfa_free(task->testers);
    ndfa_free(task->pairs);
    ndfa_free(task->starts);
    ndfa_free(task->members);
    ndfa_free(task->odds);
}

static ndfa_status open_tester(ndfa_context *context, int32_t k, tester *own)
{
    const size_t room = (size_t)k + 2; /* a list is written one place beyond its end */
    own->kinships = NEW(context, room, uint8_t);
    own->of_node = NEW_ZEROED(context, room, node_link);
    own->node_list = NEW(context, room, int32_t);
    own->of_label = NEW_ZEROED(context, room, label_link);
    own->label_list = NEW(context, room, int32_t);
    if (!own->kinships || !own->of_node || !own->node_list || !own->of_label || !own->label_list)
        return NDFA_OUT_OF_MEMORY;
    memset(own->kinships, FOREIGN, room);
    return NDFA_OK;
}

static ndfa_status open_task(overlap_task *task, const int32_t *labels)
{
    ndfa_context *context = task->context;
    const int32_t nodes = task->matrix->nodes;
    const int32_t k = task->k;
    task->threads = MIN(threads_for(context, entry_count(task->matrix)), MAX(k, 1));
    task->testers = NEW_ZEROED(context, task->threads, tester);
    task->pairs = NEW(context, nodes, community_pair);
    task->starts = NEW_ZEROED(context, (int64_t)k + 1, int64_t);
    task->members = NEW(context, nodes, int32_t);
    task->odds = NEW(context, nodes, float);
    if (!task->testers || !task->pairs || !task->starts || !task->members || !task->odds)
        return NDFA_OUT_OF_MEMORY;
    for (int thread = 0; thread < task->threads; thread++)
        TRY(open_tester(context, k, task->testers + thread));
    for (int32_t node = 0; node < nodes; node++) {
        task->pairs[node] = (community_pair){labels[node] < 0 ? k : labels[node], k};
        task->starts[task->pairs[node].own]++;
        task->odds[node] = 1;
    }
    for (int32_t label = 0; label < k; label++)
        task->starts[label + 1] += task->starts[label];
    for (int32_t node = nodes - 1; node >= 0; node--)
        task->members[--task->starts[task->pairs[node].own]] = node;
    return NDFA_OK;
}

/* A loop says nothing about where its node belongs. */
static inline double weight_to_other(const csr_matrix *matrix, int32_t node, int64_t entry)
{
    return matrix->columns[entry] == node ? 0 : weight_at(matrix->weights, entry);
}

/* Fills in the node's links, and sums its absolute weight by kind. The kinds of edges come in no
 * order that a processor could guess, so the loop has no branch on them. */
static void link_node(const overlap_task *task, tester *own, int32_t node, double totals[KINDS])
{
    const csr_matrix matrix = *task->matrix;
    node_link *links = own->of_node;
    int32_t *list = own->node_list;
    const uint8_t *kinships = own->kinships;
    for (int32_t i = 0; i < own->node_count; i++)
        links[list[i]] = (node_link){0};
    int32_t count = 0;
    for (int64_t e = matrix.offsets[node]; e < matrix.offsets[node + 1]; e++) {
        const double weight = weight_to_other(&matrix, node, e);
        const community_pair theirs = task->pairs[matrix.columns[e]];
        const int nearest = MIN(kinships[theirs.own], kinships[theirs.second]);
        const int kind = nearest | (weight < 0) * NEGATIVE;
        totals[kind] += fabs(weight);
        links[theirs.own].weights[kind] += fabs(weight);
        list[count] = theirs.own;
        count += links[theirs.own].edges++ == 0;
        if (task->round == 0)
            continue;
        links[theirs.second].weights[kind] += fabs(weight);
        list[count] = theirs.second;
        count += links[theirs.second].edges++ == 0;
    }
    own->node_count = count;
}

static inline double weight_beyond(const double weights[KINDS])
{
    return weights[SECOND] + weights[FOREIGN];
}

/* Adds the node's links to those of its label. */
static void add_to_label(tester *own, int32_t k, int32_t second, double inside)
{
    int32_t count = own->label_count;
    double beyond = 0;
    for (int32_t i = 0; i < own->node_count; i++) {
        const int32_t community = own->node_list[i];
        const double *weights = own->of_node[community].weights;
        label_link *link = own->of_label + community;
        const bool was_zero = link->beyond + link->shared == 0;
        link->beyond += weight_beyond(weights);
        link->stray += weights[FOREIGN];
        link->shared += community == second ? inside : weights[HELD];
        beyond += community < k ? weight_beyond(weights) : 0;
        own->label_list[count] = community;
        count += was_zero & (link->beyond + link->shared > 0);
    }
    own->label_count = count;
    own->label_inside += inside;
    own->label_beyond += beyond;
}

/* The weight that counts as one observation: the variance of the node's weights to all nodes, over
 * their mean. That is 1 in a sparse graph without weights, and it scales with the weights' unit. It
 * is raised if the edges of the link would count for more than their number. */
static double unit_of(const csr_matrix *matrix, int32_t node, double total, double mean_of_link)
{
    double squares = 0; /* of shares, since those of the weights could overflow */
    for (int64_t e = matrix->offsets[node]; matrix->weights && e < matrix->offsets[node + 1]; e++) {
        const double share = MAX(weight_to_other(matrix, node, e), 0) / total;
        squares += share * share;
    }
    return fmax(matrix->weights ? total * squares : 1, mean_of_link) - total / matrix->nodes;
}

/* Prepares the test of the community to which the node has the most weight, beyond what that would
 * get by its size. Returns false if there is none. */
static bool choose_trial(const overlap_task *task, const tester *own, int32_t node,
                         const double totals[KINDS], trial *next)
{
    const double per_member = weight_beyond(totals) / task->matrix->nodes;
    int32_t best = -1;
    double most = 0;
    for (int32_t i = 0; i < own->node_count; i++) {
        const int32_t community = own->node_list[i];
        const double *weights = own->of_node[community].weights;
        if (community == task->k || weights[NEGATIVE] > weight_beyond(weights) + weights[HELD])
            continue;
        const int64_t size = task->starts[community + 1] - task->starts[community];
        const double excess = weight_beyond(weights) - per_member * (double)size;
        best = excess > most ? community : best;
        most = MAX(excess, most);
    }
    if (best < 0 || totals[HELD] == 0)
        return false;
    const node_link *link = own->of_node + best;
    *next = (trial){node, best, totals[HELD], weight_beyond(link->weights),
                    .both = link->weights[HELD]};
    next->unit = unit_of(task->matrix, node, totals[HELD] + weight_beyond(totals),
                         (next->only + next->both) / (double)link->edges);
    return true;
}

/* The evidence for a node that has `held` communities. Which one it would overlap with is expected
 * to follow the edges that leave its own. */
static double evidence_of(const tester *own, const trial *test, int held)
{
    const label_link *usual = own->of_label + test->community;
    const double stray = fmax(usual->stray, test->only);
    const double as_stranger = stray / (stray + fdim(own->label_inside, usual->shared));
    const double as_member = 1.0 / (held + 1);
    if (as_stranger >= as_member || as_stranger == 0 /* by underflow */)
        return -HUGE_VAL;
    return test->only / test->unit * log(as_member / as_stranger) +
           (test->inside - test->both) / test->unit * log((1 - as_member) / (1 - as_stranger)) +
           log(usual->beyond / own->label_beyond);
}

/* Judges a node's trial and, in the last round, goes on to its further communities. None of those
 * has more evidence than the one before, on which it rests. */
static ndfa_status judge(const overlap_task *task, tester *own, trial test)
{
    /* Odds beyond e to this power are as good as certain, and these still fit a float. */
    double evidence = 60;
    int32_t joined[MOST_MEMBERSHIPS];
    int count = 0;
    for (bool goes_on = true; goes_on;) {
        test.evidence = evidence = fmin(evidence, evidence_of(own, &test, count + 1));
        if (count == 0)
            task->odds[test.node] = (float)exp(evidence);
        if (evidence <= 0)
            break;
        TRY(append_bytes(task->context, &own->passed, &test, sizeof test));
        joined[count++] = test.community;
        if (task->round + 1 < ROUNDS || count + 1 == MOST_MEMBERSHIPS)
            break;
        double totals[KINDS] = {0};
        own->kinships[test.community] = HELD;
        link_node(task, own, test.node, totals);
        goes_on = choose_trial(task, own, test.node, totals, &test);
    }
    while (count > 0)
        own->kinships[joined[--count]] = FOREIGN;
    return NDFA_OK;
}

/* Adds a node to its label's links, and prepares its first trial. */
static ndfa_status survey_node(const overlap_task *task, tester *own, int32_t node)
{
    const int32_t second = task->pairs[node].second;
    double totals[KINDS] = {0};
    own->kinships[second] = second < task->k ? SECOND : FOREIGN;
    link_node(task, own, node, totals);
    own->kinships[second] = FOREIGN;
    add_to_label(own, task->k, second, totals[HELD]);
    task->odds[node] = totals[HELD] > 0 ? 0.0F : 1.0F;
    trial test;
    return choose_trial(task, own, node, totals, &test)
               ? append_bytes(task->context, &own->pending, &test, sizeof test)
               : NDFA_OK;
}

static ndfa_status test_label(const overlap_task *task, tester *own, int32_t label)
{
    enum { ROWS_AHEAD = 4 }; /* a label's rows lie far apart, so later ones are prefetched */
    const csr_matrix *matrix = task->matrix;
    while (own->label_count > 0)
        own->of_label[own->label_list[--own->label_count]] = (label_link){0};
    own->label_inside = own->label_beyond = 0;
    own->pending.length = 0;
    own->kinships[label] = HELD;
    for (int64_t i = task->starts[label]; i < task->starts[label + 1]; i++) {
        const int32_t later = task->members[MIN(i + ROWS_AHEAD, matrix->nodes - 1)];
        __builtin_prefetch(matrix->columns + matrix->offsets[later]);
        if (i % NODES_BETWEEN_REPORTS == 0)
            TRY(ndfa_progress(task->context, "finding overlaps",
                              (task->round + (double)i / matrix->nodes) / ROUNDS));
        TRY(survey_node(task, own, task->members[i]));
    }
    for (size_t i = 0; i < own->pending.length / sizeof(trial); i++)
        TRY(judge(task, own, ((const trial *)own->pending.bytes)[i]));
    own->kinships[label] = FOREIGN;
    return NDFA_OK;
}

/* The evidence that a membership needs: the log of the odds against overlapping, at their most
 * likely value. The likelihood has one peak, so bisection finds it. The result is at least 0, so
 * that no membership is ever presumed. */
static double evidence_needed(const float *odds, int32_t nodes)
{
    enum { BISECTIONS = 8 }; /* which leave the odds uncertain by a few percent */
    double low = 0;
    double high = log(nodes) + 1;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        const double against = exp(middle);
        double overlapping = 0;
        for (int32_t node = 0; node < nodes; node++)
            overlapping += (double)odds[node] / ((double)odds[node] + against);
        *(overlapping > nodes / (1 + against) ? &high : &low) = middle;
    }
    return low;
}

/* Leaves the trials that have the evidence in the first tester's `passed`. */
static ndfa_status run_round(const overlap_task *task)
{
    ndfa_status status = NDFA_OK;
    for (int thread = 0; thread < task->threads; thread++)
        task->testers[thread].passed.length = 0;
#pragma omp parallel for schedule(dynamic) num_threads(task->threads)
    for (int32_t label = 0; label < task->k; label++)
        if (still_ok(&status))
            share_failure(&status, test_label(task, task->testers + omp_get_thread_num(), label));
    TRY(status);
    buffer *all = &task->testers->passed;
    for (const tester *own = task->testers + 1; own < task->testers + task->threads; own++)
        TRY(append_bytes(task->context, all, own->passed.bytes, own->passed.length));
    const double needed = evidence_needed(task->odds, task->matrix->nodes);
    trial *trials = (trial *)all->bytes;
    size_t kept = 0;
    for (size_t i = 0; i < all->length / sizeof *trials; i++)
        if (trials[i].evidence > needed)
            trials[kept++] = trials[i];
    all->length = kept * sizeof *trials;
    return NDFA_OK;
}

/* A membership's share goes by the node's weight to the community's members. */
static ndfa_status make_cover(const overlap_task *task, const trial *trials, int64_t count,
                              ndfa_cover **cover)
{
    const int32_t nodes = task->matrix->nodes;
    open_cover *made = new_cover(task->context, nodes, task->k, nodes + count, true);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++)
        made->offsets[node] = task->pairs[node].own < task->k;
    for (int64_t i = 0; i < count; i++)
        made->offsets[trials[i].node]++;
    counts_to_offsets(made->offsets, nodes);
    for (int32_t node = 0; node < nodes; node++) {
        made->communities[made->offsets[node]] = task->pairs[node].own;
        made->shares[made->offsets[node]] = 1;
    }
    for (int64_t i = 0; i < count;) {
        const range own = memberships_of(&made->view, trials[i].node);
        double total = made->shares[own.begin] = trials[i].inside;
        for (int64_t m = own.begin + 1; m < own.end; m++, i++) {
            made->communities[m] = trials[i].community;
            total += made->shares[m] = trials[i].only + trials[i].both;
        }
        for (int64_t m = own.begin; m < own.end; m++)
            made->shares[m] /= total;
    }
    *cover = &made->view;
    return NDFA_OK;
}

ndfa_status ndfa_overlap(ndfa_context *context, const ndfa_graph *graph, const int32_t *labels,
                         ndfa_cover **cover)
{
    REQUIRE(context, graph && !graph->shard && labels && cover);
    SCOPED_BY(release_task) overlap_task task = {context, .matrix = &graph->matrix};
    TRY(ndfa_count_labels(context, labels, graph->matrix.nodes, &task.k));
    TRY(open_task(&task, labels));
    for (;; task.round++) {
        TRY(run_round(&task));
        const trial *trials = (const trial *)task.testers->passed.bytes;
        const int64_t count = (int64_t)(task.testers->passed.length / sizeof *trials);
        if (task.round + 1 == ROUNDS || count == 0)
            return make_cover(&task, trials, count, cover);
        for (int32_t node = 0; node < graph->matrix.nodes; node++)
            task.pairs[node].second = task.k;
        for (int64_t i = 0; i < count; i++)
            task.pairs[trials[i].node].second = trials[i].community;
    }
}
