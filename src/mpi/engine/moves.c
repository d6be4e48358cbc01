/* Local moves and refinement across ranks. Each rank moves its own nodes, with the code that one
 * machine uses.
 *
 * Two neighbours that move at once may just trade places. So a sweep is cut into rounds, each with
 * a random share of the nodes, and after every round the ranks fetch their ghosts' labels. A rank
 * thus sees its neighbours' moves promptly, and those matter most. What farther nodes add to a
 * community's masses matters less, and is brought up to date once in a sweep, much as in
 * distributed Louvain (Ghosh and others 2018). A sweep is linear in a rank's edges. */
#include "mpi/engine/engine.h"
#include "mpi/engine/ledger.h"
#include "multilevel/view.h"

enum {
    ROUNDS_PER_SWEEP = 16, /* more keep the ghosts' labels fresher, but each is an exchange */
    CHUNKS_PER_ROUND = 64, /* more mix the nodes better, but scatter the reads of memory */
    CHUNKS_PER_SWEEP = ROUNDS_PER_SWEEP * CHUNKS_PER_ROUND,
};

typedef struct {
    ndfa_context *context;
    const network *net;
    random_stream random;
    bool moves_only_loners; /* for refinement: only a node that is alone may move */
    ledger book;
    view seen;       /* its labels are slots of the ledger */
    int32_t *labels; /* of the own nodes and the ghosts, as all ranks know them */
    int32_t *heard;  /* the ghosts' labels as the view last saw them */
    uint8_t *awake;  /* marks the nodes that are due a visit */
    bool *pinned;    /* marks the nodes that may not move; NULL unless the count is kept */
} mover;

static void release_mover(mover *work)
{
    release_ledger(&work->book);
    release_partition(&work->seen.now);
    release_view(&work->seen);
    ndfa_free(work->labels);
    ndfa_free(work->heard);
    ndfa_free(work->awake);
    ndfa_free(work->pinned);
}

static ndfa_status open_mover(const search *run, const grouping *start, mover *work)
{
    ndfa_context *context = work->context;
    const network *net = work->net;
    const int32_t ghosts = net->shard->ghosts;
    const int32_t reach = net->nodes + ghosts;
    /* Each rank derives a stream of its own, since the search's must stay the same on all ranks. */
    work->random = open_stream(bits_at(run->random, run->random->position++), RANDOM_MOVES,
                               (uint64_t)context->team->rank);
    /* Each ghost may bring one new label in a sweep. */
    const int64_t most_foreign = (int64_t)reach + ghosts;
    const int64_t slots = MIN(net->nodes + most_foreign, net->shard->all_nodes);
    TRY(open_node_ledger(context, net->shard, most_foreign, &work->book));
    TRY(labels_with_ghosts(context, start, true, &work->labels));
    TRY(open_partition(context, net, reach, slots, &work->seen.now));
    TRY(open_view(run, net, work->seen.now, &work->seen));
    work->heard = NEW(context, ghosts, int32_t);
    work->awake = NEW_ZEROED(context, reach, uint8_t);
    if (!work->heard || !work->awake)
        return NDFA_OUT_OF_MEMORY;
    memset(work->awake, true, (size_t)net->nodes);
    return NDFA_OK;
}

/* Rebuilds the view, with each community's members and masses summed over all ranks. */
static ndfa_status rebuild_view(mover *work)
{
    const network *net = work->net;
    const view *seen = &work->seen;
    const int terms = net->goal.terms;
    const int width = terms + 1; /* the masses, and then the members */
    clear_ledger(&work->book);
    for (int32_t node = 0; node < net->nodes + net->shard->ghosts; node++)
        seen->now.labels[node] = slot_of(&work->book, work->labels[node]);
    memcpy(work->heard, work->labels + net->nodes, (size_t)net->shard->ghosts * sizeof(int32_t));
    TRY(link_ledger(work->context, net->shard, &work->book));
    SCOPED double *sums = NEW_ZEROED(work->context, (int64_t)work->book.slots * width, double);
    if (!sums)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++) {
        double *sum = sums + (int64_t)seen->now.labels[node] * width;
        add_masses(net, node, 1, sum, terms);
        sum[terms] += heads_of(net, node);
    }
    total_slots(&work->book, sums, width);
    for (int64_t slot = 0; slot < work->book.slots; slot++) {
        const double *sum = sums + slot * width;
        memcpy(seen->now.masses + slot * terms, sum, (size_t)terms * sizeof *sum);
        seen->now.members[slot] = (int32_t)sum[terms];
    }
    return NDFA_OK;
}

/* Pins each community's highest-numbered member. Otherwise its last members might leave on several
 * ranks at once, and the number of communities would fall. */
static ndfa_status pin_last_members(mover *work)
{
    const network *net = work->net;
    SCOPED int32_t *last = NEW_ZEROED(work->context, work->book.slots, int32_t);
    work->pinned = NEW(work->context, net->nodes, bool);
    if (!last || !work->pinned)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; node++)
        last[work->seen.now.labels[node]] = net->shard->first_node + node;
    max_slots(&work->book, last);
    for (int32_t node = 0; node < net->nodes; node++)
        work->pinned[node] = last[work->seen.now.labels[node]] == net->shard->first_node + node;
    return NDFA_OK;
}

/* Moves each awake node of the chunk to its best community. Returns the sum of the gains. */
KERNEL double move_chunk(const mover *work, range nodes, int terms)
{
    const view seen = work->seen;
    double gain = 0;
    for (int32_t node = (int32_t)nodes.begin; node < nodes.end; node++) {
        if (!work->awake[node] || (work->pinned && work->pinned[node]) ||
            (work->moves_only_loners &&
             seen.now.members[seen.now.labels[node]] > heads_of(seen.net, node)))
            continue;
        const move step = best_move(&seen, node, terms);
        work->awake[node] = false;
        if (step.to == step.from)
            continue;
        gain += gain_of(&seen, &step, terms);
        relabel(&seen, node, step.to, terms);
        work->labels[node] = label_in(&work->book, step.to);
        if (!work->moves_only_loners)
            wake_neighbours(&seen, &step, work->awake);
    }
    return gain;
}

/* Fetches the ghosts' labels, and replays in the view the moves of those that changed. */
static void follow_ghosts(mover *work)
{
    const view *seen = &work->seen;
    const int32_t own = work->net->nodes;
    const int terms = work->net->goal.terms;
    fetch_ghosts(work->net->shard, work->labels, sizeof *work->labels);
    for (int32_t ghost = 0; ghost < work->net->shard->ghosts; ghost++) {
        if (work->labels[own + ghost] == work->heard[ghost])
            continue;
        const int32_t known = work->book.slots;
        const int32_t slot = slot_of(&work->book, work->heard[ghost] = work->labels[own + ghost]);
        if (slot == known)
            seen->now.members[slot] = 0;
        for (int term = 0; slot == known && term < terms; term++)
            seen->now.masses[(int64_t)slot * terms + term] = 0;
        relabel(seen, own + ghost, slot, terms);
    }
}

/* Visits the chunks in random order. Returns the gain, summed over all ranks. */
static double sweep(mover *work)
{
    const network *net = work->net;
    int32_t order[CHUNKS_PER_SWEEP];
    for (int32_t i = 0; i < CHUNKS_PER_SWEEP; i++) {
        const int32_t place = (int32_t)(next_uniform(&work->random) * (i + 1));
        order[i] = i;
        SWAP(order[i], order[place]);
    }
    double gain = 0;
    for (int32_t i = 0; i < CHUNKS_PER_SWEEP; i++) {
        const range nodes = part_of(net->nodes, order[i], CHUNKS_PER_SWEEP);
        gain += WITH_TERMS(net->goal.terms, move_chunk, work, nodes);
        if ((i + 1) % CHUNKS_PER_ROUND == 0)
            follow_ghosts(work);
    }
    keep_any_mark(&shard_here(net->shard)->ghosts, work->awake + net->nodes, work->awake);
    memset(work->awake + net->nodes, false, (size_t)net->shard->ghosts);
    return sum_of_all(work->context, gain);
}

ndfa_status move_together(const search *run, const network *net, double tolerance,
                          grouping *communities)
{
    SCOPED_BY(release_mover) mover work = {run->context, net, .moves_only_loners = false};
    TRY(open_mover(run, communities, &work));
    for (int sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
        TRY(ndfa_progress(run->context, MOVING, OPEN_ENDED));
        TRY(rebuild_view(&work));
        if (run->rules.keeps_count && sweeps == 0)
            TRY(pin_last_members(&work));
        if (sweep(&work) <= tolerance * total_volume(net) / 2)
            break;
    }
    return number_groups(run->context, work.labels, communities);
}

/* Leiden's refinement is one sweep from singletons, over the edges within communities, in which
 * only nodes that are still alone may move. A subgroup's first node may leave just as nodes of
 * other ranks join it, so a few subgroups are not connected. A caller that needs connected groups
 * must split them afterwards. */
ndfa_status refine_together(const search *run, const network *net, const grouping *communities,
                            grouping *subgroups)
{
    ndfa_context *context = run->context;
    SCOPED int32_t *labels = NULL;
    TRY(labels_with_ghosts(context, communities, false, &labels));
    network cut = *net;
    SCOPED int64_t *offsets = cut.begins = NEW(context, net->nodes + 1, int64_t);
    SCOPED int32_t *neighbours = cut.neighbours = NEW(context, net->entries + 1, int32_t);
    SCOPED float *weights = NEW(context, net->weights ? net->entries + 1 : 0, float);
    if (!offsets || !neighbours || !weights)
        return NDFA_OUT_OF_MEMORY;
    cut.ends = offsets + 1;
    cut.weights = net->weights ? weights : NULL;
    cut.entries = offsets[0] = 0;
    for (int32_t node = 0; node < net->nodes; offsets[++node] = cut.entries)
        for (int64_t e = net->begins[node]; e < net->ends[node]; e++) {
            neighbours[cut.entries] = net->neighbours[e];
            if (net->weights)
                weights[cut.entries] = net->weights[e];
            cut.entries += labels[net->neighbours[e]] == labels[node];
        }
    SCOPED_BY(release_mover) mover work = {context, &cut, .moves_only_loners = true};
    TRY(ndfa_nodes_alone(context, net, subgroups));
    const search unbound = search_at(context, run->resolution, run->random);
    TRY(open_mover(&unbound, subgroups, &work));
    TRY(rebuild_view(&work));
    sweep(&work);
    return number_groups(context, work.labels, subgroups);
}
