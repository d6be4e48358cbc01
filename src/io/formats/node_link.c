/* Node-link JSON: {"nodes": [{"id": ...}], "links": [{"source": ..., "target": ...}]}, as NetworkX
 * and D3 have it. "edges" may stand for "links". Cytoscape puts both lists under "elements", or
 * mixes them in one, and wraps each item's keys in "data". */
#include "io/formats/declared.h"
#include "io/formats/json.h"
#include "io/stream/decimal.h"

/* The keys that matter in an item, which is a node or a link. A node's id is ID, or else KEY. */
enum { FROM, TO, ID, KEY, NAME, LABEL, FIELDS };

typedef struct {
    json_value fields[FIELDS];
    span weight;
} item;

typedef struct {
    declared_graph graph;
    json_cursor nodes; /* at the start of the list; `next` is NULL if there is none */
    json_cursor links;
    edge_direction direction;
    bool is_mixed;           /* the nodes and the links share one list */
    bool ends_are_text;      /* the first link's source is not a number, or there is no link */
    bool ends_are_places;    /* read the links' ends as indices into the list of nodes */
    bool ends_may_be_places; /* every end so far is a valid index into that list */
    int32_t node_count;
    int32_t nodes_by_place; /* nodes that had no id, and were named by their indices */
    buffer scratch[2];
} link_reader;

static void release_reader(link_reader *reader)
{
    ndfa_declared_release(&reader->graph);
    release_buffer(reader->scratch);
    release_buffer(reader->scratch + 1);
}

static json_cursor cursor_at_start(ndfa_context *context, const input *text)
{
    return (json_cursor){context, text, text->start, .line = 1};
}

bool ndfa_sniff_node_link(const input *text)
{
    json_cursor cursor = cursor_at_start(NULL, text);
    cursor.next += ndfa_json_peek(&cursor) == '[';
    if (ndfa_json_peek(&cursor) != '{')
        return false;
    cursor.next++;
    return ndfa_json_peek(&cursor) == '"';
}

/* Records the cursor's position, if `key` names the list of nodes or of links. */
static ndfa_status note_list(link_reader *reader, json_cursor *cursor, span key)
{
    const bool is_mixed = is_word(key, "elements");
    const bool has_nodes = is_mixed || is_word(key, "nodes");
    const bool has_links = is_mixed || is_word(key, "links") || is_word(key, "edges");
    const char opening = ndfa_json_peek(cursor);
    reader->graph.line = cursor->line;
    if ((has_nodes && reader->nodes.next) || (has_links && reader->links.next))
        return FAIL_HERE(&reader->graph, CODE_MALFORMED,
                         "\"%.*s\" is a second list of its kind; keep one", SHOWN(key));
    if ((has_nodes || has_links) && opening != '[' && opening != '\0')
        return FAIL_HERE(&reader->graph, CODE_MALFORMED,
                         "\"%.*s\" is not a list, so this is not node-link JSON; see --format",
                         SHOWN(key));
    reader->is_mixed |= is_mixed;
    reader->nodes = has_nodes ? *cursor : reader->nodes;
    reader->links = has_links ? *cursor : reader->links;
    return NDFA_OK;
}

/* Checks the whole text, and finds the lists, which may come in any order. */
static ndfa_status find_lists(link_reader *reader)
{
    json_cursor cursor = cursor_at_start(reader->graph.task->context, reader->graph.text);
    json_value value;
    if (ndfa_json_peek(&cursor) == '[')
        TRY(note_list(reader, &cursor, span_of("elements")));
    TRY(*cursor.next == '{' ? ndfa_json_enter(&cursor) : ndfa_json_take(&cursor, &value));
    while (cursor.depth > 0) {
        span key;
        bool has_more;
        TRY(ndfa_json_advance(&cursor, &key, &has_more));
        if (has_more && is_word(key, "elements") && ndfa_json_peek(&cursor) == '{') {
            TRY(ndfa_json_enter(&cursor));
        } else if (has_more) {
            TRY(note_list(reader, &cursor, key));
            TRY(ndfa_json_take(&cursor, &value));
            if (is_word(key, "directed"))
                reader->direction = ndfa_direction_flagged(value.text, DIRECTION_UNSTATED);
        }
    }
    const bool goes_on = ndfa_json_peek(&cursor) != '\0';
    reader->graph.line = goes_on ? cursor.line : 1;
    if (goes_on)
        return FAIL_HERE(
            &reader->graph, CODE_MALFORMED,
            "more follows the end of the JSON, but node-link JSON is one object; see --format");
    if (!reader->links.next)
        return FAIL_HERE(&reader->graph, CODE_UNSUPPORTED_FORMAT,
                         "this JSON has no list of \"links\" or \"edges\"; only node-link JSON is "
                         "read, as from NetworkX's node_link_data (see --format)");
    return NDFA_OK;
}

static int field_of(span key)
{
    static const char *const keys[FIELDS] = {"source", "target", "id", "key", "name", "label"};
    int field = 0;
    while (field < FIELDS && !same_text(key, span_of(keys[field])))
        field++;
    return field;
}

static ndfa_status offer_weight(link_reader *reader, const json_cursor *cursor, span key,
                                json_value value, item *found)
{
    TRY(ndfa_json_text(cursor, (json_value){JSON_STRING, key}, reader->scratch, &key));
    return ndfa_offer_weight(&reader->graph, key, value.text, &found->weight);
}

/* Reads an item's keys, including those inside a wrapper object such as "data". Where both have one
 * of the FIELDS, the outer one wins. */
static ndfa_status read_item(link_reader *reader, json_cursor *cursor, bool offers_weights,
                             item *found)
{
    const int depth = cursor->depth;
    bool is_own[FIELDS] = {false};
    TRY(ndfa_json_enter(cursor));
    while (cursor->depth > depth) {
        span key;
        bool has_more;
        TRY(ndfa_json_advance(cursor, &key, &has_more));
        if (!has_more)
            continue;
        const bool is_outer = cursor->depth == depth + 1;
        if (is_outer && ndfa_json_peek(cursor) == '{' &&
            (is_word(key, "data") || is_word(key, "attributes") || is_word(key, "properties"))) {
            TRY(ndfa_json_enter(cursor));
            continue;
        }
        json_value value;
        TRY(ndfa_json_take(cursor, &value));
        const int field = field_of(key);
        if (field < FIELDS && is_outer && is_own[field])
            return FAIL_HERE(&reader->graph, CODE_MALFORMED, "the key \"%.*s\" comes twice",
                             SHOWN(key));
        if (field < FIELDS && !is_own[field] && value.kind != JSON_NULL) {
            found->fields[field] = value;
            is_own[field] = is_outer;
        }
        if (offers_weights && field > ID && value.kind != JSON_NULL)
            TRY(offer_weight(reader, cursor, key, value, found));
    }
    return NDFA_OK;
}

static bool is_link(const item *found)
{
    return found->fields[FROM].kind != JSON_NONE || found->fields[TO].kind != JSON_NONE;
}

/* Reads the next link of a list if `wants_link`, and else the next node. In a mixed list, it passes
 * over items of the other kind. */
static ndfa_status next_item(link_reader *reader, json_cursor *cursor, bool wants_link, item *found,
                             bool *has_more)
{
    for (;;) {
        TRY(ndfa_json_advance(cursor, NULL, has_more));
        if (!*has_more)
            return NDFA_OK;
        const bool is_object = ndfa_json_peek(cursor) == '{';
        const json_cursor start = *cursor;
        *found = (item){0};
        reader->graph.line = cursor->line;
        if (!is_object && (wants_link || reader->is_mixed))
            return FAIL_HERE(&reader->graph, CODE_MALFORMED,
                             "a link of node-link JSON is an object with a "
                             "\"source\" and a \"target\"; see --format");
        if (!is_object)
            return ndfa_json_take(cursor, found->fields + ID);
        TRY(read_item(reader, cursor, wants_link && !reader->is_mixed, found));
        if (!reader->is_mixed || (!wants_link && !is_link(found)))
            return NDFA_OK;
        if (wants_link && is_link(found)) { /* read it again, this time for its weight */
            *cursor = start;
            return read_item(reader, cursor, true, found);
        }
    }
}

static ndfa_status text_of_id(link_reader *reader, const json_cursor *cursor, json_value id,
                              int slot, span *text)
{
    if (id.kind == JSON_OBJECT || id.kind == JSON_NULL)
        return FAIL_HERE(&reader->graph, CODE_BAD_NODE,
                         "a node's id must be a number, a string or a list, and not '%.*s'",
                         SHOWN(id.text));
    return ndfa_json_text(cursor, id, reader->scratch + slot, text);
}

/* A node without an id goes by its name if the links could be using names, and else by its index in
 * the list. */
static ndfa_status add_node(link_reader *reader, const json_cursor *cursor, const item *node)
{
    const json_value *fields = node->fields;
    const json_value name = fields[fields[NAME].kind ? NAME : LABEL];
    json_value id = fields[fields[ID].kind ? ID : KEY];
    char digits[MAX_DIGITS];
    if (!id.kind && (reader->ends_are_text || name.kind == JSON_NUMBER))
        id = name;
    if (!id.kind && reader->is_mixed)
        return FAIL_HERE(&reader->graph, CODE_MALFORMED,
                         "this object has no \"source\", \"target\" or \"id\", so "
                         "this is not node-link JSON; see --format");
    if (!id.kind) {
        reader->nodes_by_place++;
        id = (json_value){
            JSON_NUMBER,
            span_between(digits, ndfa_write_decimal(digits, (uint32_t)reader->node_count))};
    }
    reader->node_count++;
    span texts[2] = {0};
    TRY(text_of_id(reader, cursor, id, 0, texts));
    if (reader->graph.task->options.names && name.kind != JSON_OBJECT)
        TRY(ndfa_json_text(cursor, name, reader->scratch + 1, texts + 1));
    return ndfa_declare_node(&reader->graph, texts[0], texts[1]);
}

static ndfa_status add_link(link_reader *reader, const json_cursor *cursor, const item *link)
{
    span ends[2];
    int32_t places[2];
    for (int end = FROM; end <= TO; end++) {
        const json_value id = link->fields[end];
        int64_t place = 0;
        if (!id.kind)
            return FAIL_HERE(&reader->graph, CODE_MALFORMED, "a link has no \"%s\"",
                             end == FROM ? "source" : "target");
        reader->ends_may_be_places &= id.kind == JSON_NUMBER && ndfa_parse_count(id.text, &place) &&
                                      place < reader->node_count;
        TRY(text_of_id(reader, cursor, id, end, ends + end));
        places[end] = (int32_t)place;
    }
    TRY(ndfa_declared_progress(&reader->graph, cursor->next));
    return reader->ends_are_places
               ? ndfa_declare_edge_by_place(&reader->graph, places, link->weight)
               : ndfa_declare_edge(&reader->graph, ends[FROM], ends[TO], link->weight);
}

static ndfa_status read_list(link_reader *reader, json_cursor cursor, bool wants_links)
{
    TRY(ndfa_json_enter(&cursor));
    for (;;) {
        item found;
        bool has_more;
        TRY(next_item(reader, &cursor, wants_links, &found, &has_more));
        if (!has_more)
            return NDFA_OK;
        TRY(wants_links ? add_link(reader, &cursor, &found) : add_node(reader, &cursor, &found));
    }
}

static ndfa_status read_lists(link_reader *reader)
{
    json_cursor cursor = reader->links;
    item first;
    bool has_links;
    TRY(ndfa_json_enter(&cursor));
    TRY(next_item(reader, &cursor, true, &first, &has_links));
    reader->ends_are_text = !has_links || first.fields[FROM].kind != JSON_NUMBER;
    reader->node_count = reader->nodes_by_place = 0;
    reader->ends_may_be_places = true;
    if (reader->nodes.next)
        TRY(read_list(reader, reader->nodes, false));
    reader->graph.implies_nodes =
        reader->node_count == 0 && (reader->is_mixed || !reader->nodes.next);
    return read_list(reader, reader->links, true);
}

ndfa_status ndfa_read_node_link(read_task *task, input *text)
{
    SCOPED_BY(release_reader) link_reader reader = {.graph = {.task = task, .text = text}};
    TRY(find_lists(&reader));
    TRY(ndfa_state_direction(task, 0, reader.direction));
    TRY(read_lists(&reader));
    span undeclared = {0};
    /* D3 and early releases of NetworkX give the links' ends as indices, even where the nodes have
     * ids. If some end is no node's id and all could be indices, the lists are read again. */
    if (reader.ends_may_be_places && ndfa_count_undeclared(&reader.graph, &undeclared) > 0) {
        ndfa_warn(task->context, CODE_NODE_NAMES,
                  "%s{file}: no node has the id %.*s, so the links' numbers were taken as places "
                  "in the list of nodes, from 0",
                  text->name, SHOWN(undeclared));
        ndfa_declared_release(&reader.graph);
        reader.graph = (declared_graph){task, text, .line = 1};
        reader.ends_are_places = true;
        TRY(read_lists(&reader));
    } else if (reader.nodes_by_place > 0) {
        ndfa_note(task->context, CODE_NODE_NAMES,
                  "%s{file}: numbered %d node%s that had no \"id\" by place, from 0 (see --names)",
                  text->name, reader.nodes_by_place, plural(reader.nodes_by_place));
    }
    return ndfa_declared_finish(&reader.graph);
}
