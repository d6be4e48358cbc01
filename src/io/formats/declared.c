#include "io/formats/declared.h"

#include "io/stream/decimal.h"
#include "io/table/header.h"

/* A node with no edge takes no room in some formats, so a few are allowed on credit. */
enum { NODES_ON_CREDIT = 1 << 20 };

struct node_record {
    int64_t line; /* where it was declared, or else first used */
    bool declared;
    size_t name_start;
    size_t name_length;
};

void ndfa_declared_release(declared_graph *graph)
{
    ndfa_dictionary_release(&graph->ids);
    ndfa_builder_release(&graph->edges);
    release_buffer(&graph->names);
    free(graph->records);
}

static ndfa_status mention(declared_graph *graph, span id, int32_t *node)
{
    if (id.length == 0 || id.length > MAX_NAME_BYTES)
        return FAIL_HERE(graph, "a node's id is missing, or over the limit of %d bytes",
                         MAX_NAME_BYTES);
    const int32_t known = graph->ids.names.count;
    TRY(RESERVE(graph->job->context, graph->records, graph->record_capacity, known, known + 1));
    TRY(ndfa_dictionary_add(graph->job->context, &graph->ids, &id, 1, node));
    if (*node == known)
        graph->records[known] = (node_record){.line = graph->line};
    return NDFA_OK;
}

ndfa_status ndfa_declare_node(declared_graph *graph, span id, span name)
{
    int32_t node;
    TRY(mention(graph, id, &node));
    if (graph->records[node].declared)
        return FAIL_HERE(graph, "the node '%.*s' was declared already, on line %" PRId64, SHOWN(id),
                         graph->records[node].line);
    name.length = graph->job->options.names ? name.length : 0;
    if (name.length > MAX_NAME_BYTES)
        return FAIL_HERE(graph, "a node's name is over the limit of %d bytes", MAX_NAME_BYTES);
    graph->records[node] = (node_record){graph->line, true, graph->names.length, name.length};
    return append_bytes(graph->job->context, &graph->names, name.start, name.length);
}

ndfa_status ndfa_declare_edge(declared_graph *graph, span source, span target, span weight)
{
    int32_t ends[2];
    TRY(mention(graph, source, ends));
    TRY(mention(graph, target, ends + 1));
    double value = 1;
    const bool weighted = weight.start && !graph->job->options.unweighted;
    if (weighted && (span_holds(weight, ',') || !ndfa_parse_number(ndfa_trim(weight), '.', &value)))
        return FAIL_HERE(graph,
                         "the weight '%.*s' is not a finite number; see --weight-column and "
                         "--unweighted",
                         SHOWN(weight));
    graph->weighted_edges += weighted;
    return ndfa_builder_add(graph->job->context, &graph->edges, ends[0], ends[1],
                            weighted ? &value : NULL);
}

static ndfa_status collect_names(declared_graph *graph, dictionary *names)
{
    for (int32_t node = 0; node < graph->ids.names.count; node++) {
        const node_record *record = graph->records + node;
        span name = name_at(&graph->ids.names, node);
        if (record->name_length > 0)
            name = (span){graph->names.bytes + record->name_start, record->name_length};
        int32_t number;
        TRY(ndfa_dictionary_add(graph->job->context, names, &name, 1, &number));
        graph->line = record->line;
        if (number != node)
            return FAIL_HERE(graph,
                             "the node on line %" PRId64 " is named '%.*s' too; leave out "
                             "--names to go by the ids",
                             graph->records[number].line, SHOWN(name));
    }
    return NDFA_OK;
}

ndfa_status ndfa_declared_finish(declared_graph *graph)
{
    reading *job = graph->job;
    for (int32_t node = 0; node < graph->ids.names.count; node++) {
        graph->line = graph->records[node].line;
        if (!graph->records[node].declared)
            return FAIL_HERE(graph, "the edge's node '%.*s' is not declared",
                             SHOWN(name_at(&graph->ids.names, node)));
    }
    const int64_t unweighted = graph->edges.count - graph->weighted_edges;
    if (graph->weighted_edges == 0 && job->options.weight_column && !job->options.unweighted)
        return FAIL(job->context, NDFA_BAD_INPUT, "%s: no edge has the attribute '%s'",
                    graph->text->name, job->options.weight_column);
    if (graph->weighted_edges > 0 && job->options.weight_column)
        ndfa_keep_heading(&job->headings, WEIGHT, span_of(job->options.weight_column));
    if (graph->weighted_edges > 0 && unweighted > 0)
        ndfa_warn(job->context,
                  "%s: %" PRId64 " of the %" PRId64 " edges have no weight, and got 1",
                  graph->text->name, unweighted, graph->edges.count);
    SCOPED_BY(ndfa_dictionary_release) dictionary names = {0};
    if (job->options.names)
        TRY(collect_names(graph, &names));
    return ndfa_builder_absorb(job->context, &job->builder, &graph->edges,
                               job->options.names ? &names.names : &graph->ids.names);
}

ndfa_status ndfa_check_promise(ndfa_context *context, const input *text, const char *position,
                               int64_t nodes)
{
    const int64_t limit = MIN(MAX_NODES, NODES_ON_CREDIT + (text->end - text->start));
    if (nodes > limit)
        return FAIL_AT(context, text, position,
                       "%" PRId64 " nodes are promised, but a file of this size may have at most "
                       "%" PRId64,
                       nodes, limit);
    return NDFA_OK;
}

ndfa_status ndfa_absorb_numbered(reading *job, graph_builder *part, int32_t count)
{
    graph_builder *builder = &job->builder;
    if (builder->count == 0 && !builder->named) {
        SWAP(*builder, *part);
        for (int32_t node = 1; node <= count; node++)
            TRY(ndfa_builder_add(job->context, builder, node, NO_NODE, NULL));
        return NDFA_OK;
    }
    SCOPED int32_t *numbers = NEW(job->context, count, int32_t);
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
    TRY(ndfa_names_from_numbers(job->context, numbers, count, &names));
    return ndfa_builder_absorb(job->context, builder, part, &names);
}

int ndfa_weight_key_rank(const reading *job, span key)
{
    if (job->options.weight_column)
        return is_word(key, job->options.weight_column);
    if (is_word(key, "source") || is_word(key, "target"))
        return 0; /* the usual case, and worth a short cut */
    if (reverses_order(job->transform) && ndfa_transform_for(key) == job->transform)
        return 4;
    return is_word(key, "weight") ? 3 : is_word(key, "value") ? 2 : ndfa_is_weight_heading(key);
}

int ndfa_name_key_rank(span key)
{
    return is_word(key, "name") ? 2 : is_word(key, "label");
}
