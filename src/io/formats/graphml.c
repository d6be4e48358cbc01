/* GraphML (Brandes, Eiglsperger, Herman, Himsolt and Marshall 2002), read through expat. Entity
 * declarations are refused, so nothing outside the file is fetched and nothing inside it expands.
 * The nodes of nested graphs all count as nodes of the whole. */
#include "io/formats/declared.h"
#include "io/table/writer.h"

#include <expat.h>

enum { PARSE_STEP = 1 << 20 };

typedef struct {
    buffer id;
    int rank;
    buffer value;
    bool has_value;
} data_key;

typedef enum { NO_ITEM, NODE, EDGE } item_kind;

typedef struct {
    XML_Parser parser;
    declared_graph graph;
    ndfa_status status;
    int depth;
    int graphs;
    data_key name;
    data_key weight;
    data_key fallback; /* the weight key's default */
    bool in_weight_key;
    item_kind item;
    int item_depth;
    buffer ids[2];
    data_key *collecting;
} graphml_reader;

static void release_reader(graphml_reader *reader)
{
    buffer *const buffers[] = {&reader->name.id,      &reader->name.value,     &reader->weight.id,
                               &reader->weight.value, &reader->fallback.value, reader->ids,
                               reader->ids + 1};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        release_buffer(buffers[i]);
    ndfa_declared_release(&reader->graph);
    XML_ParserFree(reader->parser);
}

bool ndfa_sniff_graphml(const input *text)
{
    const span start = span_between(text->start + strspn(text->start, " \t\r\n"), text->end);
    return begins_with(start, span_of("<?xml")) || begins_with(start, span_of("<graphml")) ||
           begins_with(start, span_of("<!--")) || begins_with(start, span_of("<!DOCTYPE")) ||
           begins_with(start, span_of("<html"));
}

static span held_text(const buffer *held)
{
    return (span){held->bytes ? held->bytes : "", held->length};
}

static ndfa_status hold(graphml_reader *reader, buffer *held, span text)
{
    held->length = 0;
    return append_bytes(reader->graph.job->context, held, text.start, text.length);
}

static span attribute(const XML_Char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return span_of(attributes[1]);
    return (span){"", 0};
}

static ndfa_status begin_key(graphml_reader *reader, const XML_Char **attributes)
{
    const span domain = attribute(attributes, "for");
    const span id = attribute(attributes, "id");
    const span name =
        attribute(attributes, "attr.name").length ? attribute(attributes, "attr.name") : id;
    const bool for_all = domain.length == 0 || is_word(domain, "all");
    const int weight_rank = ndfa_weight_key_rank(reader->graph.job, name);
    reader->in_weight_key =
        (for_all || is_word(domain, "edge")) && weight_rank >= MAX(reader->weight.rank, 1);
    if (reader->in_weight_key) {
        /* NetworkX gives integer and real weights a key each, so ids of one rank are all kept. */
        if (weight_rank > reader->weight.rank) {
            reader->weight.id.length = 0;
            reader->fallback.has_value = false;
        }
        reader->weight.rank = weight_rank;
        return append_bytes(reader->graph.job->context, &reader->weight.id, id.start,
                            id.length + 1);
    }
    if (!(for_all || is_word(domain, "node")) || ndfa_name_key_rank(name) <= reader->name.rank)
        return NDFA_OK;
    reader->name.rank = ndfa_name_key_rank(name);
    return hold(reader, &reader->name.id, (span){id.start, id.length + 1});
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
        return ndfa_declare_node(&reader->graph, held_text(reader->ids),
                                 ndfa_trim(held_text(&reader->name.value)));
    if (kind != EDGE)
        return NDFA_OK;
    span text = held_text(&weight->value);
    while (text.length > 0 && is_one_of(text.start[0], " \t\n"))
        text = (span){text.start + 1, text.length - 1};
    while (text.length > 0 && is_one_of(span_end(text)[-1], " \t\n"))
        text.length--;
    return ndfa_declare_edge(&reader->graph, held_text(reader->ids), held_text(reader->ids + 1),
                             weight->has_value ? text : (span){0});
}

static ndfa_status begin_item(graphml_reader *reader, item_kind kind, const XML_Char **attributes)
{
    TRY(end_item(reader)); /* a node that holds a graph */
    reader->graph.line = (int64_t)XML_GetCurrentLineNumber(reader->parser);
    reader->item = kind;
    reader->item_depth = reader->depth;
    reader->name.value.length = 0;
    reader->weight.has_value = false;
    TRY(hold(reader, reader->ids, attribute(attributes, kind == NODE ? "id" : "source")));
    return hold(reader, reader->ids + 1, attribute(attributes, "target"));
}

static void collect(graphml_reader *reader, data_key *key)
{
    reader->collecting = key;
    key->value.length = 0;
    key->has_value = true;
}

#define FAIL_IN_XML(reader, ...)                                     \
    FAIL_ON_LINE((reader)->graph.job->context, (reader)->graph.text, \
                 (int64_t)XML_GetCurrentLineNumber((reader)->parser), __VA_ARGS__)

static ndfa_status begin_element(graphml_reader *reader, span name, const XML_Char **attributes)
{
    if (++reader->depth > MAX_NESTING)
        return FAIL_IN_XML(reader, "elements are nested over %d deep, which is the limit",
                           MAX_NESTING);
    if (reader->depth == 1 && !is_word(name, "graphml"))
        return FAIL_IN_XML(reader, "this is <%.*s> and not GraphML; see --format", SHOWN(name));
    if (is_word(name, "hyperedge"))
        return FAIL_IN_XML(reader, "a hyperedge cannot be read as edges");
    if (reader->depth == 2 && is_word(name, "graph") && reader->graphs++ > 0)
        return FAIL_IN_XML(reader, "a second graph begins; put each in a file of its own");
    if (is_word(name, "key"))
        return begin_key(reader, attributes);
    if (is_word(name, "node") || is_word(name, "edge"))
        return begin_item(reader, is_word(name, "node") ? NODE : EDGE, attributes);
    data_key *key = reader->item == NODE ? &reader->name : &reader->weight;
    if (is_word(name, "default") && reader->in_weight_key)
        collect(reader, &reader->fallback);
    else if (is_word(name, "data") && reader->item != NO_ITEM &&
             reader->depth == reader->item_depth + 1 && has_id(key, attribute(attributes, "key")))
        collect(reader, key);
    return NDFA_OK;
}

static void record(graphml_reader *reader, ndfa_status status)
{
    reader->status = status;
    if (status != NDFA_OK)
        XML_StopParser(reader->parser, XML_FALSE);
}

/* Elements of other vocabularies, such as yEd's, get an empty name. */
static span local_name(const XML_Char *name)
{
    const char *space = strrchr(name, ' ');
    if (!space)
        return span_of(name);
    return span_of(strstr(name, "graphdrawing.org") ? space + 1 : "");
}

static void on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    graphml_reader *reader = user;
    const span local = reader->depth == 0 && strrchr(name, ' ') ? span_of(strrchr(name, ' ') + 1)
                                                                : local_name(name);
    if (reader->status == NDFA_OK)
        record(reader, begin_element(reader, local, attributes));
}

static void on_end(void *user, const XML_Char *name)
{
    graphml_reader *reader = user;
    (void)name;
    reader->collecting = NULL;
    if (reader->depth-- == reader->item_depth && reader->status == NDFA_OK)
        record(reader, end_item(reader));
}

static void on_text(void *user, const XML_Char *text, int length)
{
    graphml_reader *reader = user;
    if (reader->collecting && reader->status == NDFA_OK)
        record(reader, append_bytes(reader->graph.job->context, &reader->collecting->value, text,
                                    (size_t)length));
}

static void on_doctype(void *user, const XML_Char *name, const XML_Char *system,
                       const XML_Char *public_id, int has_declarations)
{
    graphml_reader *reader = user;
    (void)name, (void)system, (void)public_id;
    if (has_declarations)
        record(reader, FAIL_IN_XML(reader, "a DOCTYPE with declarations, such as of entities, is "
                                           "not read; remove it"));
}

static ndfa_status parse(graphml_reader *reader, const input *text)
{
    ndfa_context *context = reader->graph.job->context;
    const char *start = text->start + strspn(text->start, " \t");
    for (const char *next = start; next < text->end;) {
        TRY(ndfa_progress(context, "reading",
                          (double)(next - start) / (double)(text->end - start)));
        /* Expat rescans an unfinished token, so a long one must not be fed in even steps. */
        const int count = (int)MIN(MIN(PARSE_STEP + (next - start) / 4, 1 << 30), text->end - next);
        const bool parsed = XML_Parse(reader->parser, next, count, next + count == text->end);
        TRY(reader->status);
        if (XML_GetErrorCode(reader->parser) == XML_ERROR_NO_MEMORY)
            return FAIL(context, NDFA_OUT_OF_MEMORY, "out of memory in expat");
        if (!parsed)
            return FAIL_IN_XML(reader, "the XML is malformed or cut short: %s",
                               XML_ErrorString(XML_GetErrorCode(reader->parser)));
        next += count;
    }
    return NDFA_OK;
}

ndfa_status ndfa_read_graphml(reading *job, input *text)
{
    SCOPED_BY(release_reader)
    graphml_reader reader = {XML_ParserCreateNS("UTF-8", ' '), .graph = {job, text}};
    if (!reader.parser)
        return FAIL(job->context, NDFA_OUT_OF_MEMORY, "out of memory in expat");
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    TRY(parse(&reader, text));
    return ndfa_declared_finish(&reader.graph);
}

static void put_node(page *out, const void *shared, int64_t node)
{
    const writing *job = shared;
    put_text(out, "    <node id=\"");
    ndfa_put_name(out, name_at(&job->graph->names, (int32_t)node), XML_NAME);
    if (job->labels) {
        put_text(out, "\"><data key=\"community\">");
        ndfa_put_label(out, job, (int32_t)node);
    }
    if (label_word(job, (int32_t)node).length > 0) {
        put_text(out, "</data><data key=\"community_name\">");
        ndfa_put_name(out, label_word(job, (int32_t)node), XML_NAME);
    }
    put_text(out, job->labels ? "</data></node>\n" : "\"/>\n");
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

static ndfa_status check_names(const writing *job)
{
    for (int32_t node = 0; node < job->graph->names.count; node++) {
        const span name = name_at(&job->graph->names, node);
        for (const char *byte = name.start; *byte; byte++)
            if (((unsigned char)*byte < ' ' && !is_one_of(*byte, "\t\n\r")) ||
                (strncmp(byte, "\xEF\xBF", 2) == 0 && (byte[2] & 0xFE) == 0xBE))
                return FAIL(job->context, NDFA_BAD_INPUT,
                            "the name '%.*s' has a character that XML cannot hold; choose another "
                            "format",
                            SHOWN(name));
    }
    return NDFA_OK;
}

ndfa_status ndfa_write_graphml(const writing *job)
{
    const int32_t nodes = job->graph->summary.nodes;
    FILE *stream = ndfa_output_stream(job->output);
    TRY(check_names(job));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
          stream);
    if (job->labels)
        fputs("  <key id=\"community\" for=\"node\" attr.name=\"community\" attr.type=\"int\"/>\n",
              stream);
    if (job->label_words)
        fputs("  <key id=\"community_name\" for=\"node\" attr.name=\"community_name\" "
              "attr.type=\"string\"/>\n",
              stream);
    if (job->graph->matrix.weights)
        fputs("  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n",
              stream);
    fputs("  <graph edgedefault=\"undirected\">\n", stream);
    TRY(ndfa_write_items(job->context, job->output, put_node, job, nodes, nodes));
    TRY(ndfa_write_edges(job, put_edge));
    fputs("  </graph>\n</graphml>\n", stream);
    return NDFA_OK;
}
