#include "io/formats/declared.h"

#include "core/system.h"
#include "io/stream/decimal.h"

/* Often enough for a prompt cancellation, and seldom enough for the reports to cost little. */
enum { EDGES_PER_REPORT = 1 << 16 };

struct node_record {
    int64_t line; /* where the node was declared, or else first mentioned */
    bool declared;
    size_t name_start; /* in the graph's `names` */
    size_t name_length;
};

void ndfa_declared_release(declared_graph *graph)
{
    ndfa_dictionary_release(&graph->ids);
    ndfa_builder_release(&graph->edges);
    release_buffer(&graph->names);
    release_buffer(&graph->weight_key);
    ndfa_free(graph->records);
}

ndfa_status ndfa_declared_progress(const declared_graph *graph, const char *position)
{
    const span whole = content_of(graph->text);
    if (graph->edges.count % EDGES_PER_REPORT != EDGES_PER_REPORT - 1)
        return NDFA_OK;
    return ndfa_progress(graph->task->context, "reading",
                         (double)(position - whole.start) / (double)whole.length);
}

/* Gives the index of the node with this id, and adds the node if it is new. */
static ndfa_status mention(declared_graph *graph, span id, int32_t *node)
{
    if (id.length == 0 || id.length > MAX_NAME_BYTES)
        return FAIL_HERE(graph, CODE_TOO_LARGE,
                         "a node's id is missing, or over the limit of %d bytes", MAX_NAME_BYTES);
    const int32_t known = graph->ids.names.count;
    TRY(RESERVE(graph->task->context, graph->records, graph->record_capacity, known, known + 1));
    TRY(ndfa_dictionary_add(graph->task->context, &graph->ids, &id, 1, node));
    if (*node == known)
        graph->records[known] = (node_record){.line = graph->line};
    return NDFA_OK;
}

ndfa_status ndfa_declare_node(declared_graph *graph, span id, span name)
{
    int32_t node;
    TRY(mention(graph, id, &node));
    if (graph->records[node].declared && !graph->implies_nodes)
        return FAIL_HERE(graph, CODE_REPEATED_NODE,
                         "the node '%.*s' was declared already, on line %" PRId64 "{line}",
                         SHOWN(id), graph->records[node].line);
    name.length = graph->task->options.names ? name.length : 0;
    if (name.length > MAX_NAME_BYTES)
        return FAIL_HERE(graph, CODE_TOO_LARGE, "a node's name is over the limit of %d bytes",
                         MAX_NAME_BYTES);
    graph->records[node] = (node_record){graph->line, true, graph->names.length, name.length};
    return append_bytes(graph->task->context, &graph->names, name.start, name.length);
}

ndfa_status ndfa_declare_edge(declared_graph *graph, span source, span target, span weight)
{
    int32_t ends[2];
    TRY(mention(graph, source, ends));
    TRY(mention(graph, target, ends + 1));
    return ndfa_declare_edge_by_place(graph, ends, weight);
}

ndfa_status ndfa_declare_edge_by_place(declared_graph *graph, const int32_t ends[2], span weight)
{
    double value = 1;
    const bool weighted = weight.start && !graph->task->options.unweighted;
    if (weighted && (span_holds(weight, ',') || !ndfa_parse_number(ndfa_trim(weight), '.', &value)))
        return FAIL_HERE(graph, CODE_BAD_NUMBER,
                         "the weight '%.*s' is not a finite number; see --weight-column and "
                         "--unweighted",
                         SHOWN(weight));
    graph->weighted_edges += weighted;
    graph->has_strengths |= value != 1;
    return ndfa_builder_add(graph->task->context, &graph->edges, ends[0], ends[1],
                            weighted ? &value : NULL);
}

bool ndfa_is_declared(const declared_graph *graph, span id)
{
    int32_t node;
    ndfa_dictionary_find(&graph->ids, &id, 1, &node);
    return node != NO_NODE && graph->records[node].declared;
}

int32_t ndfa_count_undeclared(declared_graph *graph, span *first)
{
    int32_t count = 0;
    for (int32_t node = 0; node < graph->ids.names.count; node++)
        if (!graph->records[node].declared && count++ == 0) {
            *first = name_at(&graph->ids.names, node);
            graph->line = graph->records[node].line;
        }
    return count;
}

/* The canonical spelling of an integer id, without a plus sign or leading zeros, which is written
 * to `text`. Any other id is returned as it is. */
static span canonical_id(span id, char text[NUMBER_BYTES])
{
    if (id.length >= NUMBER_BYTES || !ndfa_is_integer(id))
        return id;
    const char *digits = id.start + !is_digit(*id.start);
    while (*digits == '0' && digits + 1 < span_end(id))
        digits++;
    *text = '-';
    char *end = put_bytes(text + (*id.start == '-'), digits, (size_t)(span_end(id) - digits));
    return span_between(text, end);
}

/* For an undeclared node, sets owners[node] to the one declared node whose id has the same value,
 * if there is one. Every other node is its own owner. */
static ndfa_status find_owners(const declared_graph *graph, int32_t *owners)
{
    const name_list *ids = &graph->ids.names;
    SCOPED_BY(ndfa_dictionary_release) dictionary values = {0};
    /* For each value: its declared node plus 1, or 0 if it has none, or NO_NODE if several. */
    SCOPED int32_t *holders = NEW_ZEROED(graph->task->context, ids->count, int32_t);
    if (!holders)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < ids->count; node++) {
        char text[NUMBER_BYTES];
        const span value = canonical_id(name_at(ids, node), text);
        TRY(ndfa_dictionary_add(graph->task->context, &values, &value, 1, owners + node));
        if (graph->records[node].declared)
            holders[owners[node]] = holders[owners[node]] ? NO_NODE : node + 1;
    }
    for (int32_t node = 0; node < ids->count; node++) {
        const int32_t holder = holders[owners[node]];
        owners[node] = graph->records[node].declared || holder <= 0 ? node : holder - 1;
    }
    return NDFA_OK;
}

/* Merges each undeclared id, such as 01, into the declared node of the same value, such as 1. */
static ndfa_status merge_spellings(declared_graph *graph)
{
    const int32_t count = graph->ids.names.count;
    SCOPED_BY(ndfa_dictionary_release) dictionary kept = {0};
    SCOPED int32_t *owners = NEW(graph->task->context, count, int32_t);
    SCOPED int32_t *places = NEW(graph->task->context, count, int32_t);
    if (!owners || !places)
        return NDFA_OUT_OF_MEMORY;
    TRY(find_owners(graph, owners));
    for (int32_t node = 0; node < count; node++)
        if (owners[node] == node) {
            const span id = name_at(&graph->ids.names, node);
            TRY(ndfa_dictionary_add(graph->task->context, &kept, &id, 1, places + node));
            graph->records[places[node]] = graph->records[node];
        }
    for (int64_t row = 0; row < graph->edges.count; row++) {
        graph->edges.sources[row] = places[owners[graph->edges.sources[row]]];
        graph->edges.targets[row] = places[owners[graph->edges.targets[row]]];
    }
    SWAP(graph->ids, kept);
    return NDFA_OK;
}

/* For --names: lists each node's name, or its id if it has none. Fails if two are the same. */
static ndfa_status collect_names(declared_graph *graph, dictionary *names)
{
    for (int32_t node = 0; node < graph->ids.names.count; node++) {
        const node_record *record = graph->records + node;
        span name = name_at(&graph->ids.names, node);
        if (record->name_length > 0)
            name = (span){graph->names.bytes + record->name_start, record->name_length};
        int32_t number;
        TRY(ndfa_dictionary_add(graph->task->context, names, &name, 1, &number));
        graph->line = record->line;
        if (number != node)
            return FAIL_HERE(graph, CODE_REPEATED_NODE,
                             "the node on line %" PRId64 "{line} is named '%.*s' too; leave out "
                             "--names to go by the ids",
                             graph->records[number].line, SHOWN(name));
    }
    return NDFA_OK;
}

ndfa_status ndfa_declared_finish(declared_graph *graph)
{
    read_task *task = graph->task;
    span undeclared = {0};
    if (graph->matches_by_value && ndfa_count_undeclared(graph, &undeclared) > 0)
        TRY(merge_spellings(graph));
    if (!graph->implies_nodes && ndfa_count_undeclared(graph, &undeclared) > 0)
        return FAIL_HERE(graph, CODE_BAD_NODE, "the edge's node '%.*s' is not declared",
                         SHOWN(undeclared));
    TRY(ndfa_explain_weights(graph));
    SCOPED_BY(ndfa_dictionary_release) dictionary names = {0};
    if (task->options.names)
        TRY(collect_names(graph, &names));
    return ndfa_builder_absorb(task->context, &task->builder, &graph->edges,
                               task->options.names ? &names.names : &graph->ids.names);
}

ndfa_status ndfa_check_promise(ndfa_context *context, const input *text, const char *position,
                               int64_t nodes)
{
    const int64_t limit = MIN(MAX_NODES, NODE_ALLOWANCE + (text->end - text->start));
    if (nodes > limit)
        return FAIL_AT(context, text, position, CODE_TOO_LARGE,
                       "%" PRId64 " nodes are promised, but a file of this size may have at most "
                       "%" PRId64,
                       nodes, limit);
    return NDFA_OK;
}

ndfa_status ndfa_absorb_numbered(read_task *task, graph_builder *part, int32_t count)
{
    graph_builder *builder = &task->builder;
    if (builder->count == 0 && !builder->named) {
        SWAP(*builder, *part);
        for (int32_t node = 1; node <= count; node++)
            TRY(ndfa_builder_add(task->context, builder, node, NO_NODE, NULL));
        return NDFA_OK;
    }
    SCOPED int32_t *numbers = NEW(task->context, count, int32_t);
    if (!numbers)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < count; node++)
        numbers[node] = node + 1;
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE) {
            part->sources[row]--;
            part->targets[row]--;
        }
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    TRY(ndfa_names_from_numbers(task->context, numbers, count, &names));
    return ndfa_builder_absorb(task->context, builder, part, &names);
}

int ndfa_name_key_rank(span key)
{
    return is_word(key, "name") ? 2 : is_word(key, "label");
}
