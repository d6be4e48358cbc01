/* GraphML (Brandes, Eiglsperger, Herman, Himsolt and Marshall 2002). The nodes of nested graphs all
 * count as nodes of the whole. */
#include "io/formats/xml.h"

/* The <key> that best suits a name or a weight, and the current item's <data> for it. */
typedef struct {
    buffer id; /* one or more ids, each followed by NUL */
    int rank;  /* how well the key suits; 0 if there is none */
    buffer value;
    bool has_value;
} data_key;

typedef enum { NO_ITEM, NODE, EDGE } item_kind;

typedef struct {
    xml_reader xml;
    data_key name;
    data_key weight;
    data_key fallback; /* the weight key's default */
    bool in_weight_key;
    item_kind item; /* the node or edge that is being read */
    int item_depth;
    buffer ids[2]; /* a node's id, or an edge's source and target */
    /* For each open element, the `edgedefault` of the innermost graph around or at it. */
    edge_direction defaults[MAX_NESTING + 1];
} graphml_reader;

static void release_reader(graphml_reader *reader)
{
    buffer *const buffers[] = {&reader->name.id,      &reader->name.value,     &reader->weight.id,
                               &reader->weight.value, &reader->fallback.value, reader->ids,
                               reader->ids + 1};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        release_buffer(buffers[i]);
    ndfa_xml_release(&reader->xml);
}

/* Accepts any XML or HTML, so that the reader can say what the file is instead. The sniffers of
 * other XML formats must therefore come before this one in the table. */
bool ndfa_sniff_graphml(const input *text)
{
    const span start = span_between(text->start + strspn(text->start, " \t\r\n"), text->end);
    return begins_with(start, span_of("<?xml")) || begins_with(start, span_of("<graphml")) ||
           begins_with(start, span_of("<!--")) || begins_with(start, span_of("<!DOCTYPE")) ||
           begins_with(start, span_of("<html"));
}

static ndfa_status begin_key(graphml_reader *reader, const char **attributes)
{
    const span domain = ndfa_xml_attribute(attributes, "for");
    const span id = ndfa_xml_attribute(attributes, "id");
    const span name = ndfa_xml_attribute(attributes, "attr.name").length
                          ? ndfa_xml_attribute(attributes, "attr.name")
                          : id;
    const bool for_all = domain.length == 0 || is_word(domain, "all");
    const int weight_rank = ndfa_weight_key_rank(reader->xml.graph.task, name);
    reader->in_weight_key =
        (for_all || is_word(domain, "edge")) && weight_rank >= MAX(reader->weight.rank, 1);
    if ((for_all || is_word(domain, "edge")) &&
        ndfa_xml_is_numeric(ndfa_xml_attribute(attributes, "attr.type")))
        ndfa_notice_numbers(&reader->xml.graph, name);
    if (reader->in_weight_key) {
        /* NetworkX declares one key for integer weights and another for real ones, so all the keys
         * that suit equally well are kept. */
        if (weight_rank > reader->weight.rank) {
            reader->weight.id.length = 0;
            reader->fallback.has_value = false;
        }
        reader->weight.rank = weight_rank;
        return append_bytes(reader->xml.graph.task->context, &reader->weight.id, id.start,
                            id.length + 1);
    }
    if (!(for_all || is_word(domain, "node")) || ndfa_name_key_rank(name) <= reader->name.rank)
        return NDFA_OK;
    reader->name.rank = ndfa_name_key_rank(name);
    return hold_text(&reader->xml.graph, &reader->name.id, (span){id.start, id.length + 1});
}

static bool has_id(const data_key *key, span id)
{
    for (size_t at = 0; at < key->id.length; at += strlen(key->id.bytes + at) + 1)
        if (same_text(span_of(key->id.bytes + at), id))
            return true;
    return false;
}

static ndfa_status end_item(graphml_reader *reader)
{
    const item_kind kind = reader->item;
    const data_key *weight = reader->weight.has_value ? &reader->weight : &reader->fallback;
    reader->item = NO_ITEM;
    if (kind == NODE)
        return ndfa_declare_node(&reader->xml.graph, held_text(reader->ids),
                                 ndfa_trim(held_text(&reader->name.value)));
    if (kind != EDGE)
        return NDFA_OK;
    return ndfa_declare_edge(&reader->xml.graph, held_text(reader->ids), held_text(reader->ids + 1),
                             weight->has_value ? ndfa_xml_trim(held_text(&weight->value))
                                               : (span){0});
}

static ndfa_status begin_item(graphml_reader *reader, item_kind kind, const char **attributes)
{
    TRY(end_item(reader)); /* ends the outer node, if this item is in a nested graph */
    reader->xml.graph.line = ndfa_xml_line(&reader->xml);
    if (kind == EDGE)
        TRY(ndfa_state_direction(reader->xml.graph.task, reader->xml.graph.edges.count,
                                 ndfa_direction_flagged(ndfa_xml_attribute(attributes, "directed"),
                                                        reader->defaults[reader->xml.depth])));
    reader->item = kind;
    reader->item_depth = reader->xml.depth;
    reader->name.value.length = 0;
    reader->weight.has_value = false;
    TRY(hold_text(&reader->xml.graph, reader->ids,
                  ndfa_xml_attribute(attributes, kind == NODE ? "id" : "source")));
    return hold_text(&reader->xml.graph, reader->ids + 1, ndfa_xml_attribute(attributes, "target"));
}

static void collect(graphml_reader *reader, data_key *key)
{
    reader->xml.collecting = &key->value;
    key->value.length = 0;
    key->has_value = true;
}

static ndfa_status begin_element(void *user, span name, const char **attributes)
{
    graphml_reader *reader = user;
    edge_direction *by_default = reader->defaults + reader->xml.depth;
    *by_default = by_default[-1];
    if (is_word(name, "graph"))
        *by_default =
            ndfa_direction_named(ndfa_xml_attribute(attributes, "edgedefault"), *by_default);
    if (is_word(name, "hyperedge"))
        return FAIL_IN_XML(&reader->xml, CODE_UNSUPPORTED_FORMAT,
                           "a hyperedge cannot be read as edges");
    if (is_word(name, "key"))
        return begin_key(reader, attributes);
    if (is_word(name, "node") || is_word(name, "edge"))
        return begin_item(reader, is_word(name, "node") ? NODE : EDGE, attributes);
    data_key *key = reader->item == NODE ? &reader->name : &reader->weight;
    if (is_word(name, "default") && reader->in_weight_key)
        collect(reader, &reader->fallback);
    else if (is_word(name, "data") && reader->item != NO_ITEM &&
             reader->xml.depth == reader->item_depth + 1 &&
             has_id(key, ndfa_xml_attribute(attributes, "key")))
        collect(reader, key);
    return NDFA_OK;
}

static ndfa_status end_element(void *user)
{
    graphml_reader *reader = user;
    return reader->xml.depth == reader->item_depth ? end_item(reader) : NDFA_OK;
}

ndfa_status ndfa_read_graphml(read_task *task, input *text)
{
    static const xml_dialect graphml = {"GraphML", "graphdrawing.org", begin_element, end_element};
    SCOPED_BY(release_reader) graphml_reader reader = {.xml.graph = {.task = task, .text = text}};
    return ndfa_xml_read(&reader.xml, &graphml, &reader);
}

static void put_node(page *out, const void *shared, int64_t node)
{
    const write_task *task = shared;
    put_text(out, "    <node id=\"");
    ndfa_put_name(out, name_at(&task->graph->names, (int32_t)node), XML_NAME);
    if (task->labels) {
        put_text(out, "\"><data key=\"community\">");
        ndfa_put_label(out, task, (int32_t)node);
    }
    if (label_word(task, (int32_t)node).length > 0) {
        put_text(out, "</data><data key=\"community_name\">");
        ndfa_put_name(out, label_word(task, (int32_t)node), XML_NAME);
    }
    put_text(out, task->labels ? "</data></node>\n" : "\"/>\n");
}

static void put_edge(page *out, const ndfa_graph *graph, int32_t node, int64_t entry)
{
    put_text(out, "    <edge source=\"");
    ndfa_put_name(out, name_at(&graph->names, node), XML_NAME);
    put_text(out, "\" target=\"");
    ndfa_put_name(out, name_at(&graph->names, graph->matrix.columns[entry]), XML_NAME);
    if (graph->matrix.weights) {
        put_text(out, "\"><data key=\"weight\">");
        ndfa_put_number(out, graph->matrix.weights[entry]);
    }
    put_text(out, graph->matrix.weights ? "</data></edge>\n" : "\"/>\n");
}

ndfa_status ndfa_write_graphml(const write_task *task)
{
    const int32_t nodes = task->graph->summary.nodes;
    FILE *stream = ndfa_output_stream(task->output);
    TRY(ndfa_xml_check_names(task));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
          stream);
    if (task->labels)
        fputs("  <key id=\"community\" for=\"node\" attr.name=\"community\" attr.type=\"int\"/>\n",
              stream);
    if (task->label_words)
        fputs("  <key id=\"community_name\" for=\"node\" attr.name=\"community_name\" "
              "attr.type=\"string\"/>\n",
              stream);
    if (task->graph->matrix.weights)
        fputs("  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n",
              stream);
    fprintf(stream, "  <graph edgedefault=\"%sdirected\">\n",
            task->graph->summary.directed ? "" : "un");
    TRY(ndfa_write_items(task->context, task->output, put_node, task, nodes, nodes));
    TRY(ndfa_write_edges(task, put_edge));
    fputs("  </graph>\n</graphml>\n", stream);
    return NDFA_OK;
}
