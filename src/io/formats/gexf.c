/* GEXF 1.1 to 1.3, Gephi's format. An edge has a built-in weight, and may have values for
 * attributes that are declared above the nodes. Nested nodes count as ordinary nodes, and an edge's
 * start and end times are ignored. */
#include "io/formats/xml.h"

typedef struct {
    xml_reader xml;
    bool in_edge_attributes;
    bool in_candidate; /* the latest attribute to be declared is the candidate */
    struct {
        int rank;
        buffer id;
        buffer title;
        buffer fallback; /* the attribute's default value */
    } candidate;         /* the declared attribute that would make the best weight */
    int edge_depth;      /* 0 outside an edge */
    edge_direction by_default;
    buffer ends[2];
    buffer weight;
    bool has_weight;
    bool has_value; /* an <attvalue> of this edge has given its weight */
} gexf_reader;

static void release_reader(gexf_reader *reader)
{
    release_buffer(&reader->candidate.id);
    release_buffer(&reader->candidate.title);
    release_buffer(&reader->candidate.fallback);
    release_buffer(reader->ends);
    release_buffer(reader->ends + 1);
    release_buffer(&reader->weight);
    ndfa_xml_release(&reader->xml);
}

bool ndfa_sniff_gexf(const input *text)
{
    return is_word(ndfa_xml_root(text), "gexf");
}

static ndfa_status declare_attribute(gexf_reader *reader, const char **attributes)
{
    declared_graph *graph = &reader->xml.graph;
    const span id = ndfa_xml_attribute(attributes, "id");
    const span title = ndfa_xml_attribute(attributes, "title");
    const span name = title.length > 0 ? title : id;
    const int rank = ndfa_weight_key_rank(graph->task, name);
    if (ndfa_xml_is_numeric(ndfa_xml_attribute(attributes, "type")))
        ndfa_notice_numbers(graph, name);
    reader->in_candidate = rank > reader->candidate.rank;
    if (!reader->in_candidate)
        return NDFA_OK;
    reader->candidate.rank = rank;
    reader->candidate.fallback.length = 0;
    TRY(hold_text(graph, &reader->candidate.id, id));
    return hold_text(graph, &reader->candidate.title, name);
}

/* Keeps `value` as the current edge's weight, if `key` is the best key for a weight so far. */
static ndfa_status offer(gexf_reader *reader, span key, span value)
{
    span weight = {0};
    if (value.length > 0)
        TRY(ndfa_offer_weight(&reader->xml.graph, key, ndfa_xml_trim(value), &weight));
    reader->has_weight |= weight.start != NULL;
    return weight.start ? hold_text(&reader->xml.graph, &reader->weight, weight) : NDFA_OK;
}

static ndfa_status begin_edge(gexf_reader *reader, const char **attributes)
{
    declared_graph *graph = &reader->xml.graph;
    graph->line = ndfa_xml_line(&reader->xml);
    reader->edge_depth = reader->xml.depth;
    reader->has_weight = reader->has_value = false;
    TRY(ndfa_state_direction(
        graph->task, graph->edges.count,
        ndfa_direction_named(ndfa_xml_attribute(attributes, "type"), reader->by_default)));
    TRY(hold_text(graph, reader->ends, ndfa_xml_attribute(attributes, "source")));
    TRY(hold_text(graph, reader->ends + 1, ndfa_xml_attribute(attributes, "target")));
    TRY(offer(reader, held_text(&reader->candidate.title), held_text(&reader->candidate.fallback)));
    return offer(reader, span_of("weight"), ndfa_xml_attribute(attributes, "weight"));
}

/* Reads an <attvalue> of the current edge. Fails if it gives the edge a second, different
 * weight. */
static ndfa_status read_value(gexf_reader *reader, const char **attributes)
{
    const declared_graph *graph = &reader->xml.graph;
    const span named = ndfa_xml_attribute(attributes, "for");
    const span id = named.length > 0 ? named : ndfa_xml_attribute(attributes, "id");
    const bool is_candidate =
        reader->candidate.rank > 0 && same_text(id, held_text(&reader->candidate.id));
    /* When an edge's built-in weight changes over time, Gephi writes it as values of an undeclared
     * attribute "weight". */
    if (graph->task->options.unweighted || !(is_candidate || is_word(id, "weight")))
        return NDFA_OK;
    const span key = is_candidate ? held_text(&reader->candidate.title) : id;
    const span value = ndfa_xml_attribute(attributes, "value");
    const bool is_weight = ndfa_weight_key_rank(graph->task, key) == graph->weight_rank;
    if (is_weight && reader->has_value && reader->has_weight &&
        !same_text(ndfa_xml_trim(value), held_text(&reader->weight)))
        return FAIL_IN_XML(&reader->xml, CODE_UNSUPPORTED_FORMAT,
                           "the edge's '%.*s' changes over time; export one moment, or see "
                           "--weight-column and --unweighted",
                           SHOWN(key));
    TRY(offer(reader, key, value));
    reader->has_value |= ndfa_weight_key_rank(graph->task, key) == graph->weight_rank;
    return NDFA_OK;
}

static ndfa_status begin_element(void *user, span name, const char **attributes)
{
    gexf_reader *reader = user;
    if (reader->edge_depth > 0 && (is_word(name, "edge") || is_word(name, "node")))
        return FAIL_IN_XML(&reader->xml, CODE_UNSUPPORTED_FORMAT, "an edge cannot hold a <%.*s>",
                           SHOWN(name));
    if (reader->edge_depth > 0)
        return is_word(name, "attvalue") ? read_value(reader, attributes) : NDFA_OK;
    if (is_word(name, "edge"))
        return begin_edge(reader, attributes);
    if (is_word(name, "node")) {
        reader->xml.graph.line = ndfa_xml_line(&reader->xml);
        return ndfa_declare_node(&reader->xml.graph, ndfa_xml_attribute(attributes, "id"),
                                 ndfa_xml_attribute(attributes, "label"));
    }
    if (is_word(name, "graph"))
        reader->by_default =
            ndfa_direction_named(ndfa_xml_attribute(attributes, "defaultedgetype"), UNDIRECTED);
    if (is_word(name, "attributes")) {
        reader->in_edge_attributes = is_word(ndfa_xml_attribute(attributes, "class"), "edge");
        reader->in_candidate = false;
    }
    if (is_word(name, "attribute") && reader->in_edge_attributes)
        return declare_attribute(reader, attributes);
    if (is_word(name, "default") && reader->in_candidate)
        reader->xml.collecting = &reader->candidate.fallback;
    return NDFA_OK;
}

static ndfa_status end_element(void *user)
{
    gexf_reader *reader = user;
    declared_graph *graph = &reader->xml.graph;
    if (reader->xml.depth != reader->edge_depth)
        return NDFA_OK;
    reader->edge_depth = 0;
    /* Gephi leaves out a weight of 1. */
    graph->implies_weights = is_word(held_text(&graph->weight_key), "weight");
    return ndfa_declare_edge(graph, held_text(reader->ends), held_text(reader->ends + 1),
                             reader->has_weight ? held_text(&reader->weight) : (span){0});
}

ndfa_status ndfa_read_gexf(read_task *task, input *text)
{
    static const xml_dialect gexf = {"GEXF", "gexf", begin_element, end_element};
    SCOPED_BY(release_reader) gexf_reader reader = {.xml.graph = {.task = task, .text = text}};
    return ndfa_xml_read(&reader.xml, &gexf, &reader);
}

static void put_named(page *out, const char *opening, const ndfa_graph *graph, int32_t node)
{
    put_text(out, opening);
    ndfa_put_name(out, name_at(&graph->names, node), XML_NAME);
    put_byte(out, '"');
}

static void put_node(page *out, const void *shared, int64_t node)
{
    const write_task *task = shared;
    put_named(out, "      <node id=\"", task->graph, (int32_t)node);
    put_named(out, " label=\"", task->graph, (int32_t)node);
    if (task->labels) {
        put_text(out, "><attvalues><attvalue for=\"community\" value=\"");
        ndfa_put_label(out, task, (int32_t)node);
    }
    if (label_word(task, (int32_t)node).length > 0) {
        put_text(out, "\"/><attvalue for=\"community_name\" value=\"");
        ndfa_put_name(out, label_word(task, (int32_t)node), XML_NAME);
    }
    put_text(out, task->labels ? "\"/></attvalues></node>\n" : "/>\n");
}

static void put_edge(page *out, const ndfa_graph *graph, int32_t node, int64_t entry)
{
    put_text(out, "      <edge id=\"");
    ndfa_put_number(out, (double)entry);
    put_named(out, "\" source=\"", graph, node);
    put_named(out, " target=\"", graph, graph->matrix.columns[entry]);
    if (graph->matrix.weights) {
        put_text(out, " weight=\"");
        ndfa_put_number(out, graph->matrix.weights[entry]);
        put_byte(out, '"');
    }
    put_text(out, "/>\n");
}

/* Version 1.2 is the one that every reader knows. */
ndfa_status ndfa_write_gexf(const write_task *task)
{
    const int32_t nodes = task->graph->summary.nodes;
    FILE *stream = ndfa_output_stream(task->output);
    TRY(ndfa_xml_check_names(task));
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<gexf xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\">\n"
            "  <graph mode=\"static\" defaultedgetype=\"%sdirected\">\n",
            task->graph->summary.directed ? "" : "un");
    if (task->labels)
        fputs("    <attributes class=\"node\" mode=\"static\">\n"
              "      <attribute id=\"community\" title=\"community\" type=\"integer\"/>\n",
              stream);
    if (task->label_words)
        fputs("      <attribute id=\"community_name\" title=\"community_name\" type=\"string\"/>\n",
              stream);
    fputs(task->labels ? "    </attributes>\n    <nodes>\n" : "    <nodes>\n", stream);
    TRY(ndfa_write_items(task->context, task->output, put_node, task, nodes, nodes));
    fputs("    </nodes>\n    <edges>\n", stream);
    TRY(ndfa_write_edges(task, put_edge));
    fputs("    </edges>\n  </graph>\n</gexf>\n", stream);
    return NDFA_OK;
}
