/* Aggregation: each group becomes a node, and the edges between two groups become one. Every
 * partition of the groups keeps its quality. The cost is linear in the edges.
 *
 * A row's length is not known until it has been summed. So each thread gathers finished rows in a
 * small batch, and then claims room for that in the shared arrays. Where a row lands depends on the
 * threads' timing, but what it holds does not.
 *
 * Edges between communities seldom merge, so a coarse level may have half as many entries as the
 * graph. Where weights are counts, they go into the bits that the fewer nodes leave spare. */
#include "multilevel/links.h"
#include "multilevel/team_engine.h"

#include <float.h>

/* A batch is stored once it has this many entries, so that threads seldom contend for the shared
 * counter, and the batch stays in the cache. */
enum { BATCH_ENTRIES = 1 << 12 };

typedef struct {
    const network *net;
    const grouping *groups;
    roster list;
    network *coarse;
} aggregation;

typedef struct {
    /* The weight to each group from the one at hand, and otherwise 0. Where the groups are many and
     * this one meets few, they are hashed into 2^bits places, so that the sums stay in the cache.
     */
    double *sums;
    int32_t *keys; /* see find_place */
    int32_t *met;  /* the places that are in use */
    int64_t places;
    edge_out *edges;
    edge_out *batch;
    size_t capacity;
    int32_t first_row;
    int32_t length;
} row_builder;

static void release_builder(row_builder *rows)
{
    ndfa_free(rows->sums);
    ndfa_free(rows->keys);
    ndfa_free(rows->met);
    ndfa_free(rows->edges);
    ndfa_free(rows->batch);
}

/* The bits of the hash table for a group's sums, or 0 if each group is to have its own place. */
static int bits_for_sums(const aggregation *work, int32_t group)
{
    /* Sums for this many groups stay in the cache. */
    enum { CACHED_GROUPS = 1 << 16 };
    const int32_t count = work->groups->count;
    const int32_t *members = work->list.members;
    int64_t entries = 0;
    if (count <= CACHED_GROUPS)
        return 0;
    for (int32_t i = work->list.starts[group]; i < work->list.starts[group + 1]; i++)
        entries += work->net->ends[members[i]] - work->net->begins[members[i]];
    return entries < count / 4 ? table_bits((int32_t)entries) : 0;
}

static ndfa_status make_places(ndfa_context *context, int64_t places, row_builder *rows)
{
    if (places <= rows->places)
        return NDFA_OK;
    ndfa_free(rows->sums);
    ndfa_free(rows->keys);
    ndfa_free(rows->met);
    rows->sums = NEW_ZEROED(context, places, double);
    rows->keys = NEW_ZEROED(context, places, int32_t);
    rows->met = NEW(context, places + 1, int32_t);
    rows->places = places;
    return rows->sums && rows->keys && rows->met ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

/* Adds a row's edges to the sums, of which `count` are in use, and returns how many then are. */
KERNEL int32_t add_edges(row_builder rows, int32_t edges, int bits, int32_t count)
{
    for (const edge_out *edge = rows.edges; edge < rows.edges + edges; edge++) {
        const uint32_t place =
            bits ? find_place(rows.keys, bits, edge->group) : (uint32_t)edge->group;
        const double before = rows.sums[place];
        const double after = before + (double)edge->weight;
        if (bits)
            rows.keys[place] = edge->group + 1;
        rows.met[count] = (int32_t)place;
        count += before == 0;
        /* Weights that cancel must not make the neighbour look new. */
        rows.sums[place] = after == 0 ? DBL_MIN : after;
    }
    return count;
}

static void sum_tallies(const aggregation *work, int32_t group)
{
    for (tally kind = 0; kind < TALLY_KINDS; kind++) {
        const double *tallies = work->net->tallies[kind];
        if (!tallies)
            continue;
        double sum = 0;
        for (int32_t i = work->list.starts[group]; i < work->list.starts[group + 1]; i++)
            sum += tallies[work->list.members[i]];
        work->coarse->tallies[kind][group] = sum;
    }
}

/* Adds up the group's weights, and returns how many neighbours it has. */
static int32_t sum_members(const aggregation *work, int32_t group, int bits,
                           const row_builder *rows)
{
    const network *net = work->net;
    int32_t count = 0;
    double inside = 0;
    for (int32_t i = work->list.starts[group]; i < work->list.starts[group + 1]; i++) {
        const int32_t node = work->list.members[i];
        prefetch_rows(net, work->list.members, i, net->nodes, work->groups->labels);
        const sorted_row row =
            sort_row(net, work->groups->labels, NO_DRAFT, node, false, rows->edges);
        count = bits ? add_edges(*rows, row.leaving, bits, count)
                     : add_edges(*rows, row.leaving, 0, count);
        inside += net->inside[node] + row.inside;
    }
    work->coarse->inside[group] = inside;
    sum_tallies(work, group);
    return count;
}

/* Appends to the batch the entries that hold a whole number of edges to a group. */
static inline edge_out *pack_count(int32_t group, int64_t count, int count_bits, edge_out *next)
{
    const int32_t most = 1 << count_bits;
    for (; count > most; count -= most)
        next++->group = group << count_bits | (most - 1);
    next->group = group << count_bits | (int32_t)(count - 1);
    return next + 1;
}

static ndfa_status add_row(ndfa_context *context, const aggregation *work, int32_t group,
                           row_builder *rows)
{
    network *coarse = work->coarse;
    const int bits = bits_for_sums(work, group);
    TRY(make_places(context, bits ? 1 << bits : work->groups->count, rows));
    const int32_t count = sum_members(work, group, bits, rows);
    const int64_t overflows =
        coarse->weights ? 0 : (int64_t)coarse->positive[group] >> coarse->count_bits;
    TRY(RESERVE(context, rows->batch, rows->capacity, rows->length,
                rows->length + count + overflows));
    edge_out *next = rows->batch + rows->length;
    for (const int32_t *place = rows->met; place < rows->met + count; place++) {
        const int32_t other = bits ? rows->keys[*place] - 1 : *place;
        if (coarse->weights)
            *next++ = (edge_out){other, (float)rows->sums[*place]};
        else
            next = pack_count(other, (int64_t)rows->sums[*place], coarse->count_bits, next);
        rows->sums[*place] = 0;
        if (bits)
            rows->keys[*place] = 0;
    }
    coarse->begins[group] = rows->length;
    coarse->ends[group] = rows->length = (int32_t)(next - rows->batch);
    return NDFA_OK;
}

/* Moves the batch, which holds the rows before `end_row`, into the coarse network. */
static ndfa_status store_batch(ndfa_context *context, network *coarse, row_builder *rows,
                               int32_t end_row)
{
    const int64_t start = __atomic_fetch_add(&coarse->entries, rows->length, __ATOMIC_RELAXED);
    const size_t end = (size_t)(start + rows->length);
    TRY(ndfa_count_use(context, coarse->neighbours, end * sizeof *coarse->neighbours));
    if (coarse->weights)
        TRY(ndfa_count_use(context, coarse->weights, end * sizeof *coarse->weights));
    for (int32_t e = 0; e < rows->length; e++)
        coarse->neighbours[start + e] = rows->batch[e].group;
    for (int32_t e = 0; coarse->weights && e < rows->length; e++)
        coarse->weights[start + e] = rows->batch[e].weight;
    for (; rows->first_row < end_row; rows->first_row++) {
        coarse->begins[rows->first_row] += start;
        coarse->ends[rows->first_row] += start;
    }
    rows->length = 0;
    return NDFA_OK;
}

static ndfa_status add_rows(ndfa_context *context, const aggregation *work, range groups,
                            row_builder *rows)
{
    rows->first_row = (int32_t)groups.begin;
    for (int32_t group = rows->first_row; group < groups.end; group++) {
        TRY(add_row(context, work, group, rows));
        if (rows->length >= BATCH_ENTRIES || group + 1 == groups.end)
            TRY(store_batch(context, work->coarse, rows, group + 1));
    }
    return NDFA_OK;
}

/* Builds the coarse network's rows. All threads of the parallel region call this together. */
static ndfa_status build_rows(ndfa_context *context, const aggregation *work)
{
    /* Groups differ in size, so the threads need many chunks to share the work evenly. */
    enum { CHUNKS_PER_THREAD = 256 };
    const int32_t count = work->groups->count;
    const int32_t chunks = MIN(count, CHUNKS_PER_THREAD * omp_get_num_threads());
    SCOPED_BY(release_builder)
    row_builder rows = {.edges = NEW(context, work->net->longest_row, edge_out)};
    ndfa_status status = rows.edges ? NDFA_OK : NDFA_OUT_OF_MEMORY;
#pragma omp for schedule(dynamic)
    for (int32_t chunk = 0; chunk < chunks; chunk++)
        if (status == NDFA_OK)
            status = add_rows(context, work, part_of(count, chunk, chunks), &rows);
    return status;
}

static ndfa_status aggregate(ndfa_context *context, const network *net, const grouping *groups,
                             bool packs, network *coarse)
{
    if (net->shard)
        return engine_of(net->shard)->aggregate(context, net, groups, coarse);
    /* These bounds on the entries may be far too high, but only the pages that are filled take
     * memory. */
    const int64_t room =
        packs ? net->entries : MIN(net->entries, (int64_t)groups->count * groups->count);
    SCOPED_BY(ndfa_network_release)
    network made = {.neighbours = NEW_LAZILY(context, room, int32_t),
                    .weights = packs ? NULL : NEW_LAZILY(context, room, float),
                    .count_bits = packs ? MIN(31 - bits_for(groups->count), FLT_MANT_DIG) : 0,
                    .goal = net->goal};
    SCOPED_BY(release_roster) roster list = {0};
    if (!made.neighbours || (!packs && !made.weights))
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_network_allocate(context, groups->count, &made));
    TRY(ndfa_list_members(context, groups, &list));
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(threads_for_network(context, net))
    share_failure(&status, build_rows(context, &(aggregation){net, groups, list, &made}));
    TRY(status);
    for (int32_t node = 0; node < made.nodes; node++)
        made.longest_row = MAX(made.longest_row, (int32_t)(made.ends[node] - made.begins[node]));
    SWAP(*coarse, made);
    return NDFA_OK;
}

ndfa_status ndfa_aggregate(ndfa_context *context, const network *net, const grouping *groups,
                           network *coarse)
{
    return aggregate(context, net, groups, false, coarse);
}

ndfa_status ndfa_aggregate_tightly(ndfa_context *context, const network *net,
                                   const grouping *groups, network *coarse)
{
    return aggregate(context, net, groups, !net->weights, coarse);
}
