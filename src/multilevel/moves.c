/* Local moves: each node joins the neighbouring community that raises the objective most (Blondel,
 * Guillaume, Lambiotte and Lefebvre 2008), and is looked at again only after a neighbour has moved
 * (Traag, Waltman and van Eck 2019). A sweep is linear in the edges of the nodes that it visits.
 *
 * Threads that moved nodes in one shared partition would race. So, as Gottesbüren and Hamann (2022)
 * do, a sweep is cut into rounds, in which the partition is only read. A round has some chunks of
 * consecutive nodes, taken at random. A thread proposes a chunk's moves one after another, in a
 * small draft of its own, since consecutive nodes are often neighbours. Between rounds, one thread
 * makes the proposed moves in order, and drops those that no longer gain. Nothing thus depends on
 * the number of threads, and a thread needs hardly any memory. */
#include "multilevel/team_engine.h"
#include "multilevel/view.h"

#include <math.h>
#include <sched.h>

enum {
    /* Fewer rounds would let more threads work at once, but on staler partitions. */
    ROUNDS = 48,
    /* A large network has chunks of this many edges, so that a round has work for many threads. */
    CHUNK_COST = 1 << 13,
    /* A small one has this many, so that its nodes are still visited in a random order. */
    FEWEST_CHUNKS = 1024,
    /* Visiting a node counts as this many edges, in cutting chunks of equal work. */
    NODE_COST = 8,
    /* So many places lie between two threads' drafts, to keep them on separate cache lines. */
    DRAFT_GAP = 16,
};

typedef struct {
    int32_t begin;
    int32_t end;
    int32_t moves; /* how many it has from sweeper.moves[begin] on */
} chunk;

typedef struct {
    const network *net;
    bool is_strict;
    /* A node can leave to be alone only if no community bears its number. So a careful search
     * starts the communities' numbers after the nodes'. */
    int32_t first_label;
    int32_t label_count;
    int threads;
    view *views; /* one for each thread */
    partition now;
    chunk *chunks; /* in the order of the sweep */
    int32_t chunk_count;
    int32_t longest_chunk;
    move *moves;
    uint8_t *due;   /* for each node, whether it has a reason to be visited again */
    uint8_t *awake; /* for each node of the round, whether it was due when the round began */
    bool wakes_all; /* the next sweep will visit every node */
    range round;    /* the chunks that may be tried */
    int32_t next_chunk;
    int32_t untried; /* of the round's chunks; -1 while the round is being turned */
    bool is_swept;
    double gain; /* of this sweep */
} sweeper;

static void release_sweeper(sweeper *work)
{
    for (int thread = 0; work->views && thread < work->threads; thread++)
        release_view(work->views + thread);
    release_partition(&work->now);
    ndfa_free(work->views);
    ndfa_free(work->chunks);
    ndfa_free(work->moves);
    ndfa_free(work->due);
    ndfa_free(work->awake);
}

/* Cuts the nodes into chunks of about equal work, and shuffles the chunks. */
static ndfa_status cut_chunks(const search *run, sweeper *work)
{
    const network *net = work->net;
    const int64_t total = net->entries + (int64_t)NODE_COST * net->nodes;
    const int64_t most = MAX(total / CHUNK_COST, FEWEST_CHUNKS);
    const int64_t share = divide_up(total, most);
    if (!(work->chunks = NEW(run->context, most, chunk)))
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < net->nodes; work->chunk_count++) {
        chunk next = {node, node, 0};
        for (int64_t cost = 0; cost < share && node < net->nodes; next.end = ++node)
            cost += net->ends[node] - net->begins[node] + NODE_COST;
        const int32_t place = (int32_t)(next_uniform(run->random) * (work->chunk_count + 1));
        work->longest_chunk = MAX(work->longest_chunk, next.end - next.begin);
        work->chunks[work->chunk_count] = next;
        SWAP(work->chunks[work->chunk_count], work->chunks[place]);
    }
    return NDFA_OK;
}

static int64_t draft_place(const sweeper *work, int thread)
{
    return work->label_count + DRAFT_GAP + (int64_t)thread * (work->longest_chunk + DRAFT_GAP);
}

static ndfa_status open_sweeper(const search *run, sweeper *work)
{
    ndfa_context *context = run->context;
    const network *net = work->net;
    TRY(cut_chunks(run, work));
    work->threads =
        MIN(threads_for_network(context, net), (int)divide_up(MAX(work->chunk_count, 1), ROUNDS));
    const int64_t places = draft_place(work, work->threads);
    TRY(open_partition(context, net, places, places, &work->now));
    work->views = NEW_ZEROED(context, work->threads, view);
    work->moves = NEW(context, net->nodes, move);
    work->due = NEW(context, net->nodes, uint8_t);
    work->awake = NEW(context, net->nodes, uint8_t);
    if (!work->views || !work->moves || !work->due || !work->awake)
        return NDFA_OUT_OF_MEMORY;
    for (int thread = 0; thread < work->threads; thread++)
        TRY(open_view(run, net, work->now, work->views + thread));
    return NDFA_OK;
}

/* All threads of the parallel region call this together. */
KERNEL void start_from(const sweeper *work, const grouping *communities, int terms)
{
    const partition now = work->now;
#pragma omp for nowait
    for (int64_t label = 0; label < work->label_count; label++) {
        now.members[label] = 0;
        for (int term = 0; term < terms; term++)
            now.masses[label * terms + term] = 0;
    }
#pragma omp for
    for (int32_t node = 0; node < communities->nodes; node++) {
        now.labels[node] = work->first_label + communities->labels[node];
        work->due[node] = true;
    }
#pragma omp master
    for (int32_t node = 0; node < communities->nodes; node++)
        add_member(work->views, node, now.labels[node], 1, terms);
}

static draft open_draft(const sweeper *work, const chunk *part, int64_t terms)
{
    const partition now = work->now;
    const int64_t place = draft_place(work, omp_get_thread_num());
    const size_t count = (size_t)(part->end - part->begin);
    memcpy(now.labels + place, now.labels + part->begin, count * sizeof *now.labels);
    memcpy(now.members + place, now.members + part->begin, count * sizeof *now.members);
    memcpy(now.masses + place * terms, now.masses + part->begin * terms,
           count * (size_t)terms * sizeof *now.masses);
    return (draft){part->begin, (uint32_t)count, place - part->begin};
}

/* Other communities than the chunk's own keep their masses until the round is over. */
KERNEL void move_in_draft(const view *seen, const move *step, int terms)
{
    seen->now.labels[drafted(seen->own, step->node)] = step->to;
    if (is_drafted(seen->own, step->from))
        add_member(seen, step->node, drafted(seen->own, step->from), -1, terms);
    if (is_drafted(seen->own, step->to))
        add_member(seen, step->node, drafted(seen->own, step->to), 1, terms);
}

KERNEL void propose_moves(const sweeper *work, view seen, chunk *part, int terms)
{
    seen.own = open_draft(work, part, terms);
    move *moves = work->moves + part->begin;
    int32_t count = 0;
    for (int32_t node = part->begin; node < part->end; node++) {
        if (!work->awake[node])
            continue;
        const move step = best_move(&seen, node, terms);
        if (step.to == step.from)
            continue;
        moves[count++] = step;
        move_in_draft(&seen, &step, terms);
        if (!work->wakes_all)
            wake_neighbours(&seen, &step, work->due);
    }
    part->moves = count;
}

KERNEL void try_chunk_kernel(const sweeper *work, chunk *part)
{
    WITH_TERMS(work->net->goal.terms, propose_moves, work, work->views[omp_get_thread_num()], part);
}

DISPATCH(try_chunk, (const sweeper *work, chunk *part), (work, part))

/* The usual case has a function to itself, in which its loops keep their values in registers. */
KERNEL void try_plain_chunk_kernel(const sweeper *work, chunk *part)
{
    propose_moves(work, as_plain(work->views[omp_get_thread_num()]), part, 1);
}

DISPATCH(try_plain_chunk, (const sweeper *work, chunk *part), (work, part))

/* A move's neighbours may have moved since it was proposed. This looks at them again. */
static bool is_still_best(const sweeper *work, const move *step)
{
    const view *seen = work->views + omp_get_thread_num();
    return best_move(seen, step->node, work->net->goal.terms).to == step->to;
}

/* Makes those of the chunk's moves that still gain, and returns their total gain. A node whose move
 * is dropped is due another visit. */
KERNEL double make_moves(const sweeper *work, const view seen, const chunk *part, int terms)
{
    /* How far ahead to prefetch, so that a move's communities have arrived when they are needed. */
    enum { MOVES_AHEAD = 8 };
    const int32_t *members = seen.now.members;
    const move *end = work->moves + part->begin + part->moves;
    double sum = 0;
    for (const move *step = work->moves + part->begin; step < end; step++) {
        const move *later = MIN(step + MOVES_AHEAD, end - 1);
        __builtin_prefetch(members + later->from);
        __builtin_prefetch(members + later->to);
        __builtin_prefetch(seen.now.masses + (int64_t)later->from * terms);
        __builtin_prefetch(seen.now.masses + (int64_t)later->to * terms);
        const double gain = gain_of(&seen, step, terms);
        const bool deserted = members[step->to] == 0 && step->to != step->node;
        const int32_t heads = heads_in(&seen, step->node);
        const bool is_allowed = may_shrink_to(&seen.rules, members[step->from] - heads) &&
                                has_room(&seen.rules, members[step->to] + heads);
        if (gain > 0 && !deserted && is_allowed &&
            (!work->is_strict || is_still_best(work, step))) {
            relabel(&seen, step->node, step->to, terms);
            sum += gain;
        } else {
            work->due[step->node] = true;
        }
    }
    return sum;
}

/* Makes the round's moves, and then opens the next round. */
static void turn_round(sweeper *work)
{
    const range last = work->round;
    const range next = {last.end,
                        MIN(last.end + divide_up(work->chunk_count, ROUNDS), work->chunk_count)};
    for (chunk *part = work->chunks + last.begin; part < work->chunks + last.end; part++)
        work->gain += is_plain(work->views)
                          ? make_moves(work, as_plain(*work->views), part, 1)
                          : WITH_TERMS(work->net->goal.terms, make_moves, work, *work->views, part);
    for (chunk *part = work->chunks + next.begin; part < work->chunks + next.end; part++) {
        const size_t count = (size_t)(part->end - part->begin);
        memcpy(work->awake + part->begin, work->due + part->begin, count);
        memset(work->due + part->begin, work->wakes_all, count);
    }
    work->round.begin = next.begin;
    if (next.begin == next.end) {
        __atomic_store_n(&work->is_swept, true, __ATOMIC_RELEASE);
        return;
    }
    __atomic_store_n(&work->untried, (int32_t)(next.end - next.begin), __ATOMIC_RELAXED);
    __atomic_store_n(&work->round.end, next.end, __ATOMIC_RELEASE);
}

static bool exchange(int32_t *shared, int32_t old, int32_t value)
{
    return __atomic_load_n(shared, __ATOMIC_RELAXED) == old &&
           __atomic_compare_exchange_n(shared, &old, value, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_RELAXED);
}

/* All threads call this together. A round is too short for them to sleep at a barrier. One that
 * waits holds no chunk, so the others go on if it loses its core to another job. */
static void sweep(sweeper *work)
{
    /* A run with more threads has a node to itself, and keeps the moves in one core's cache. */
    enum { MOST_SHARING = 8 };
    const bool may_turn = work->threads <= MOST_SHARING || omp_get_thread_num() == 0;
    while (!__atomic_load_n(&work->is_swept, __ATOMIC_ACQUIRE)) {
        const int32_t next = __atomic_load_n(&work->next_chunk, __ATOMIC_RELAXED);
        if (next >= __atomic_load_n(&work->round.end, __ATOMIC_ACQUIRE)) {
            if (may_turn && exchange(&work->untried, 0, -1))
                turn_round(work);
            else
                sched_yield();
        } else if (exchange(&work->next_chunk, next, next + 1)) {
            (is_plain(work->views) ? try_plain_chunk : try_chunk)(work, work->chunks + next);
            __atomic_fetch_sub(&work->untried, 1, __ATOMIC_RELEASE);
        }
    }
}

ndfa_status ndfa_move_nodes(const search *run, const network *net, double tolerance,
                            grouping *communities)
{
    if (net->shard)
        return engine_of(net->shard)->move_nodes(run, net, tolerance, communities);
    SCOPED_BY(release_sweeper) sweeper work = {net, run->manner == STRICTLY, .gain = HUGE_VAL};
    /* An update must let any part of a community leave, or it could not split. */
    work.first_label = work.is_strict || run->rules.toll.edge > 0 ? net->nodes : 0;
    work.label_count = MAX(work.first_label + communities->count, net->nodes);
    TRY(open_sweeper(run, &work));
#pragma omp parallel num_threads(work.threads)
    WITH_TERMS(net->goal.terms, start_from, &work, communities);
    const double least_gain = work.is_strict ? 0 : tolerance * total_volume(net) / 2;
    for (int sweeps = 0; sweeps < MAX_SWEEPS && work.gain > least_gain; sweeps++) {
        TRY(ndfa_progress(run->context, MOVING, OPEN_ENDED));
        /* From singletons nearly every node moves, and so gives its neighbours a reason to. */
        work.wakes_all = sweeps == 0 && communities->count == net->nodes;
        work.round = (range){0, 0};
        work.next_chunk = work.untried = 0;
        work.is_swept = false;
        work.gain = 0;
#pragma omp parallel num_threads(work.threads)
        sweep(&work);
    }
    SWAP(communities->labels, work.now.labels);
    communities->count = work.label_count;
    return ndfa_renumber(run->context, communities);
}
