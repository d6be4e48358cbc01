/* Aggregation across ranks, by two calls of ndfa_aggregate.
 *
 * First each rank aggregates its own rows. For each group with a member on the rank, that gives a
 * partial row, here called a part. The parts are sent to the ranks that own their groups. An owner
 * treats each part as a node, and aggregates the parts of each group into the group's whole row.
 * The cost is linear in a rank's edges, and only the parts are sent. */
#include "mpi/engine/engine.h"
#include "mpi/engine/ledger.h"
#include "multilevel/links.h"

/* The header of a row in a message. Its `length` edges follow, and name their targets by label. */
typedef struct {
    int32_t label;
    int32_t community;
    int64_t length;
    double inside;
    double tallies[TALLY_KINDS];
} row_head;

static const row_head *next_row(const row_head *head)
{
    return (const row_head *)((const edge_out *)(head + 1) + head->length);
}

/* Appends a row to a message. `names` maps the network's nodes to their labels. */
static ndfa_status pack_row(ndfa_context *context, const network *net, int32_t row,
                            const ledger *names, int32_t community, buffer *out)
{
    row_head head = {label_in(names, row), community, net->ends[row] - net->begins[row],
                     .inside = net->inside[row]};
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        head.tallies[kind] = net->tallies[kind] ? net->tallies[kind][row] : 0;
    const size_t bytes = (size_t)head.length * sizeof(edge_out);
    TRY(append_bytes(context, out, &head, sizeof head));
    TRY(make_room_for(context, out, bytes));
    edge_out *edges = (edge_out *)(out->bytes + out->length);
    for (int64_t e = net->begins[row]; e < net->ends[row]; e++)
        *edges++ = (edge_out){label_in(names, net->neighbours[e]), net->weights[e]};
    out->length += bytes;
    return NDFA_OK;
}

/* Makes a network with a node for each packed row, and with the objective of `like`. Its
 * neighbours are still labels, not nodes. `labels` and `communities` get each row's label and
 * community. */
static ndfa_status unpack_rows(ndfa_context *context, const buffer *packed, const network *like,
                               network *rows, grouping *labels, grouping *communities)
{
    const row_head *first = (const row_head *)packed->bytes;
    const row_head *end = (const row_head *)(packed->bytes + packed->length);
    *rows = (network){.goal = like->goal};
    for (const row_head *head = first; head < end; head = next_row(head)) {
        rows->nodes++;
        rows->entries += head->length;
        rows->longest_row = MAX(rows->longest_row, (int32_t)head->length);
    }
    rows->neighbours = NEW(context, rows->entries, int32_t);
    rows->weights = NEW(context, rows->entries, float);
    if (!rows->neighbours || !rows->weights)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_network_allocate(context, rows->nodes, rows));
    TRY(ndfa_singletons(context, rows->nodes, labels));
    TRY(ndfa_singletons(context, rows->nodes, communities));
    int64_t e = 0;
    int32_t row = 0;
    for (const row_head *head = first; head < end; head = next_row(head), row++) {
        labels->labels[row] = head->label;
        communities->labels[row] = head->community;
        rows->inside[row] = head->inside;
        for (tally kind = 0; kind < TALLY_KINDS; kind++)
            if (rows->tallies[kind])
                rows->tallies[kind][row] = head->tallies[kind];
        rows->begins[row] = e;
        for (const edge_out *edge = (const edge_out *)(head + 1);
             edge < (const edge_out *)next_row(head); edge++, e++) {
            rows->neighbours[e] = edge->group;
            rows->weights[e] = edge->weight;
        }
        rows->ends[row] = e;
    }
    return NDFA_OK;
}

/* Aggregates this rank's rows, and addresses each part to the rank that owns its group. */
static ndfa_status post_parts(ndfa_context *context, const network *net, const grouping *groups,
                              const grouping *communities, const int32_t *firsts, post *mail)
{
    const int32_t reach = net->nodes + net->shard->ghosts;
    SCOPED_BY(release_ledger) ledger book = {0};
    SCOPED_BY(release_grouping) grouping slots = {net->nodes, .shard = NULL};
    TRY(open_ledger(context, (range){0}, groups->count, reach, &book));
    TRY(labels_with_ghosts(context, groups, false, &slots.labels));
    int32_t with_members = 0; /* the groups with a member here take the first slots */
    for (int32_t node = 0; node < reach; node++) {
        slots.labels[node] = slot_of(&book, slots.labels[node]);
        with_members = node < net->nodes ? book.slots : with_members;
    }
    slots.count = book.slots;
    network own_rows = *net;
    own_rows.shard = NULL;
    SCOPED_BY(ndfa_network_release) network parts = {0};
    SCOPED_BY(release_grouping) grouping homes = {0};
    TRY(ndfa_aggregate(context, &own_rows, &slots, &parts));
    TRY(ndfa_project(context, &slots, communities, &homes));
    for (int32_t slot = 0; slot < with_members; slot++)
        TRY(pack_row(context, &parts, slot, &book, homes.labels[slot],
                     mail->outgoing + owner_of(firsts, mail->ranks, label_in(&book, slot))));
    return NDFA_OK;
}

/* Adds up the parts of each group that this rank owns. ndfa_aggregate looks up the groups of rows
 * and of neighbours in one array. So that array has each part's group, followed by an entry for
 * each slot of the ledger, and the neighbours are renumbered to index those entries. */
static ndfa_status add_up_parts(ndfa_context *context, network *parts, grouping *owners,
                                ledger *book, network *sum)
{
    for (int64_t e = 0; e < parts->entries; e++)
        parts->neighbours[e] = parts->nodes + slot_of(book, parts->neighbours[e]);
    SCOPED int32_t *slots = NEW(context, (int64_t)parts->nodes + book->slots, int32_t);
    if (!slots)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t part = 0; part < parts->nodes; part++)
        slots[part] = owners->labels[part] -= book->first;
    for (int32_t slot = 0; slot < book->slots; slot++)
        slots[parts->nodes + slot] = slot;
    owners->count = book->own;
    TRY(ndfa_aggregate(context, parts, &(grouping){parts->nodes, book->slots, slots, NULL}, sum));
    sum->nodes = book->own; /* the other rows are empty, and stand for the ghosts */
    return NDFA_OK;
}

void release_level(spread_level *level)
{
    ndfa_network_release(&level->net);
    release_grouping(&level->communities);
    release_shard(TAKE(level->shard));
}

static ndfa_status exchange_parts(ndfa_context *context, const network *net, const grouping *groups,
                                  const grouping *communities, range own, buffer *arrived)
{
    SCOPED int32_t *firsts = NULL;
    SCOPED_BY(release_post) post mail = {0};
    TRY(find_firsts(context, (int32_t)(own.end - own.begin), &firsts));
    TRY(open_post(context, &mail));
    TRY(post_parts(context, net, groups, communities, firsts, &mail));
    TRY(deliver(context, &mail));
    SWAP(*arrived, mail.incoming);
    return NDFA_OK;
}

ndfa_status aggregate_spread(ndfa_context *context, const network *net, const grouping *groups,
                             const grouping *communities, spread_level *level)
{
    const range own = part_of(groups->count, context->team->rank, context->team->size);
    SCOPED_BY(release_buffer) buffer arrived = {0};
    SCOPED_BY(ndfa_network_release) network parts = {0};
    SCOPED_BY(release_grouping) grouping owners = {0};
    SCOPED_BY(release_ledger) ledger book = {0};
    SCOPED_BY(release_level) spread_level made = {0};
    TRY(ndfa_progress(context, "aggregating", OPEN_ENDED));
    TRY(exchange_parts(context, net, groups, communities, own, &arrived));
    TRY(unpack_rows(context, &arrived, net, &parts, &owners, &made.communities));
    release_buffer(&arrived);
    TRY(open_ledger(context, own, groups->count, MIN(parts.entries, groups->count), &book));
    TRY(add_up_parts(context, &parts, &owners, &book, &made.net));
    TRY(ndfa_project(context, &owners, &made.communities, &made.communities));
    TRY(open_shard(context, net->shard->operations, book.own, made.net.entries,
                   book.slots - book.own, &book.foreign, &made.shard));
    made.net.shard = made.communities.shard = made.shard;
    made.communities.count = communities->count;
    for (tally kind = 0; kind < TALLY_KINDS; kind++)
        if (made.net.tallies[kind])
            fetch_ghosts(made.shard, made.net.tallies[kind], sizeof(double));
    SWAP(*level, made);
    return NDFA_OK;
}

ndfa_status gather_level(ndfa_context *context, const spread_level *level, network *whole,
                         grouping *communities)
{
    const rank_shard *shard = shard_here(level->shard);
    const ledger names = {shard->shown.first_node, shard->own, .foreign = shard->ghost_nodes};
    SCOPED_BY(release_buffer) buffer rows = {0};
    SCOPED_BY(release_grouping) grouping labels = {0};
    for (int32_t row = 0; row < shard->own; row++)
        TRY(pack_row(context, &level->net, row, &names, level->communities.labels[row], &rows));
    TRY(ndfa_join_records(context, &rows));
    ndfa_network_release(whole);
    TRY(unpack_rows(context, &rows, &level->net, whole, &labels, communities));
    communities->count = level->communities.count;
    return NDFA_OK;
}
