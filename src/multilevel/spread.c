/* Spreads the pins' ids over a network. The ids first diffuse as in the harmonic function (Zhu,
 * Ghahramani and Lafferty 2003), but a node keeps only what it gets beyond chance, as modularity
 * reckons that. Otherwise the id with the most pins would flood a well-mixed graph. Nodes out of
 * reach then follow their nearest neighbours, and at last neighbours vote, each with the same say.
 *
 * A node holds only its few strongest ids, so a sweep is linear in the edges however many ids there
 * are. A sweep reads one copy of the beliefs and writes another, so threads do not matter. */
#include "multilevel/links.h"
#include "multilevel/steer.h"

#include <math.h>

/* Twice as many of either add hardly anything to the accuracy. */
enum { KEPT_IDS = 4, DIFFUSIONS = 6 };

/* By falling share. The first share that is not positive ends the list. */
typedef struct {
    int32_t ids[KEPT_IDS];
    float shares[KEPT_IDS];
} belief;

typedef struct {
    double sum;
    bool is_listed;
} score;

/* One thread's sums for one node. */
typedef struct {
    score *scores; /* by id */
    int32_t *listed;
    int32_t count;
} ballot;

typedef struct {
    ndfa_context *context;
    const network *net;
    int32_t ids;
    int threads;
    int64_t stride; /* between the threads' ballots; more than `ids` */
    belief *now;
    belief *next;
    volume *chances; /* each id's share of all the degrees */
    score *scores;   /* room for each thread's ballot */
    int32_t *listed;
} spreading;

static void release_spreading(const spreading *work)
{
    ndfa_free(work->now);
    ndfa_free(work->next);
    ndfa_free(work->chances);
    ndfa_free(work->scores);
    ndfa_free(work->listed);
}

static ballot ballot_of(const spreading *work, int64_t thread)
{
    return (ballot){work->scores + thread * work->stride, work->listed + thread * work->stride, 0};
}

/* A branch on whether the id is new would often be mispredicted. */
KERNEL void cast(ballot *box, int32_t id, double weight)
{
    box->listed[box->count] = id;
    box->count += !box->scores[id].is_listed;
    box->scores[id] = (score){box->scores[id].sum + weight, true};
}

KERNEL void cast_belief(ballot *box, const belief *held, double weight)
{
    for (int i = 0; i < KEPT_IDS && held->shares[i] > 0; i++)
        cast(box, held->ids[i], weight * (double)held->shares[i]);
}

/* Empties the ballot, and gives the ids with the highest sums, be those positive or not. */
static belief count_ballot(ballot *box)
{
    belief best = {0};
    for (int32_t i = 0; i < box->count; i++) {
        const int32_t id = box->listed[i];
        const float share = (float)box->scores[id].sum;
        box->scores[id] = (score){0};
        if (i >= KEPT_IDS && share <= best.shares[KEPT_IDS - 1])
            continue;
        int32_t place = MIN(i, KEPT_IDS - 1);
        for (; place > 0 && share > best.shares[place - 1]; place--) {
            best.ids[place] = best.ids[place - 1];
            best.shares[place] = best.shares[place - 1];
        }
        best.ids[place] = id;
        best.shares[place] = share;
    }
    box->count = 0;
    return best;
}

/* The mean of the neighbours' beliefs, less what chance would give. */
static belief ask_neighbours(const spreading *work, int32_t node, ballot *box)
{
    /* Enemies speak for the ids that they lack. Of very many, any few of those will do. */
    enum { OTHER_IDS = 32 };
    const network *net = work->net;
    const int64_t ahead = entries_ahead(net, node) / KEPT_IDS;
    volume degree = {0};
    for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
        fetch_early(work->now + neighbour_of(net, e + ahead));
        if (neighbour_of(net, e) == node)
            continue;
        const double weight = (double)weight_of(net, e);
        degree.positive += MAX(weight, 0);
        degree.negative += MAX(-weight, 0);
        cast_belief(box, work->now + neighbour_of(net, e), weight);
    }
    if (degree.negative > 0 && box->count > 0)
        for (int64_t i = 0; i < MIN(work->ids, OTHER_IDS); i++)
            cast(box, (int32_t)((node + i) % work->ids), 0);
    const double whole = degree.positive + degree.negative;
    const double scale = whole > 0 ? 1 / whole : 0;
    for (int32_t i = 0; i < box->count; i++) {
        const volume chance = work->chances[box->listed[i]];
        double *sum = &box->scores[box->listed[i]].sum;
        *sum += degree.negative * chance.negative - degree.positive * chance.positive;
        *sum *= scale;
    }
    return count_ballot(box);
}

/* Makes the positive shares add up to 1. If there are none, the best id gets all. */
static belief normalized(belief held)
{
    if (held.shares[0] <= 0)
        return (belief){{held.ids[0]}, {1}};
    float total = 0;
    for (int i = 0; i < KEPT_IDS; i++)
        total += MAX(held.shares[i], 0);
    for (int i = 0; i < KEPT_IDS; i++)
        held.shares[i] /= total;
    return held;
}

static bool is_reached(const spreading *work, int32_t node)
{
    return work->now[node].shares[0] > 0;
}

static void reckon_chances(const spreading *work)
{
    const volume total = work->net->goal.total;
    memset(work->chances, 0, (size_t)work->ids * sizeof *work->chances);
    for (int32_t node = 0; node < work->net->nodes; node++) {
        const belief *held = work->now + node;
        const volume degree = volume_of(work->net, node);
        const double positive = degree.positive > 0 ? degree.positive / total.positive : 0;
        const double negative = degree.negative > 0 ? degree.negative / total.negative : 0;
        for (int i = 0; i < KEPT_IDS && held->shares[i] > 0; i++) {
            work->chances[held->ids[i]].positive += positive * (double)held->shares[i];
            work->chances[held->ids[i]].negative += negative * (double)held->shares[i];
        }
    }
}

/* Diffuses the beliefs if `pace` is 0. Otherwise it moves them that far towards the vote. */
static ndfa_status sweep(spreading *work, double pace)
{
    reckon_chances(work);
#pragma omp parallel for schedule(dynamic, 256) num_threads(work->threads)
    for (int32_t node = 0; node < work->net->nodes; node++) {
        ballot box = ballot_of(work, omp_get_thread_num());
        if (is_pinned(work->net, node) || (pace > 0 && !is_reached(work, node))) {
            work->next[node] = work->now[node];
        } else if (pace == 0) {
            work->next[node] = ask_neighbours(work, node, &box);
        } else {
            const belief vote = normalized(ask_neighbours(work, node, &box));
            cast_belief(&box, work->now + node, 1 - pace);
            cast_belief(&box, &vote, pace);
            work->next[node] = normalized(count_ballot(&box));
        }
    }
    SWAP(work->now, work->next);
    return ndfa_progress(work->context, "spreading pins", OPEN_ENDED);
}

/* Gives a whole belief to every node that has a path to a pin, breadth first. Chance is left out,
 * since only some of a node's neighbours have one yet. */
static ndfa_status reach_all(const spreading *work)
{
    const network *net = work->net;
    SCOPED int32_t *queue = NEW(work->context, net->nodes, int32_t);
    if (!queue)
        return NDFA_OUT_OF_MEMORY;
    memset(work->chances, 0, (size_t)work->ids * sizeof *work->chances);
    ballot box = ballot_of(work, 0);
    int32_t tail = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        if (is_reached(work, node)) {
            work->now[node] = normalized(work->now[node]);
            queue[tail++] = node;
        }
    for (int32_t head = 0; head < tail && tail < net->nodes; head++)
        for (int64_t e = net->begins[queue[head]]; e < net->ends[queue[head]]; e++) {
            const int32_t node = neighbour_of(net, e);
            if (is_reached(work, node))
                continue;
            work->now[node] = normalized(ask_neighbours(work, node, &box));
            queue[tail++] = node;
        }
    return NDFA_OK;
}

/* Votes clear up noise but also wear small groups away, so there are only as many as the pins need
 * to multiply over the graph. All but the last go half way, or two sides could swap for ever. */
static ndfa_status spread(spreading *work)
{
    double heads = 0;
    double pinned = 0;
    for (int32_t node = 0, id = 0; node < work->net->nodes; node++) {
        heads += heads_of(work->net, node);
        if (is_pinned(work->net, node)) {
            pinned += heads_of(work->net, node);
            work->now[node] = (belief){{id++}, {1}};
        }
    }
    for (int round = 0; round < DIFFUSIONS; round++)
        TRY(sweep(work, 0));
    TRY(reach_all(work));
    const double votes = log(heads / pinned);
    for (int round = 1; round < votes; round++)
        TRY(sweep(work, MIN(votes - round, 1) / 2));
    return sweep(work, 1);
}

ndfa_status ndfa_spread_pins(const search *run, const network *net, grouping *communities)
{
    ndfa_context *context = run->context;
    TRY(ndfa_nodes_alone(context, net, communities));
    if (entries_in_all(net) == 0)
        return NDFA_OK;
    memset(communities->labels, 0, (size_t)net->nodes * sizeof *communities->labels);
    communities->count = 1;
    TRY(ndfa_split_disconnected(context, net, communities));
    int32_t ids = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        ids += is_pinned(net, node);
    if (ids == 0)
        return NDFA_OK;
    enum { SPARE_PLACES = 32 }; /* keep the threads' ballots off each other's cache lines */
    /* The ballots must not take far more memory than the network. */
    const int threads = (int)MIN(threads_for_network(context, net), 1 + net->entries / ids);
    SCOPED_BY(release_spreading)
    spreading work = {context, net, ids, threads, .stride = (int64_t)ids + SPARE_PLACES};
    work.now = NEW_ZEROED(context, net->nodes, belief);
    work.next = NEW(context, net->nodes, belief);
    work.chances = NEW(context, ids, volume);
    work.scores = NEW_ZEROED(context, threads * work.stride, score);
    work.listed = NEW(context, threads * work.stride, int32_t);
    if (!work.now || !work.next || !work.chances || !work.scores || !work.listed)
        return NDFA_OUT_OF_MEMORY;
    TRY(spread(&work));
    for (int32_t node = 0; node < net->nodes; node++)
        communities->labels[node] =
            is_reached(&work, node) ? work.now[node].ids[0] : ids + communities->labels[node];
    communities->count += ids;
    return ndfa_renumber(context, communities);
}
