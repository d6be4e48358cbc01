/* GML (Himsolt 1997): lists of keys and values, where a value is a word, a "string" or a [ list ].
 * Only the nodes and edges directly inside the graph are read, and lists nested in them are
 * skipped. */
#include "io/formats/declared.h"
#include "io/formats/entities.h"
#include "io/stream/decimal.h"

typedef enum { END, OPEN, CLOSE, WORD, STRING, UNCLOSED_STRING } token_kind;

typedef struct {
    token_kind kind;
    span text;
} token;

typedef struct {
    const input *text;
    const char *next;
    int64_t line;
} lexer;

static void skip_space(lexer *words)
{
    for (;; words->next++) {
        if (*words->next == '#')
            words->next += strcspn(words->next, "\n");
        if (!is_one_of(*words->next, " \t\r\n"))
            return;
        words->line += *words->next == '\n';
    }
}

static token next_token(lexer *words)
{
    skip_space(words);
    const char *start = words->next;
    if (*start == '\0')
        return (token){END, {start, 0}};
    words->next++;
    if (*start == '[' || *start == ']')
        return (token){*start == '[' ? OPEN : CLOSE, {start, 1}};
    if (*start != '"') {
        words->next += strcspn(words->next, " \t\r\n[]\"");
        return (token){WORD, span_between(start, words->next)};
    }
    const span inside = {words->next, strcspn(words->next, "\"")};
    if (*span_end(inside) != '"')
        return (token){UNCLOSED_STRING, inside};
    for (; words->next <= span_end(inside); words->next++)
        words->line += *words->next == '\n';
    return (token){STRING, inside};
}

bool ndfa_sniff_gml(const input *text)
{
    /* Files may open with the keys Creator, Version and comment; this allows for one to repeat. */
    enum { KEYS_BEFORE_GRAPH = 4 };
    lexer words = {text, text->start, 1};
    for (int pair = 0; pair <= KEYS_BEFORE_GRAPH; pair++) {
        const token key = next_token(&words);
        const token value = next_token(&words);
        if (value.kind == OPEN)
            return is_word(key.text, "graph");
        if (!is_word(key.text, "Creator") && !is_word(key.text, "Version") &&
            !is_word(key.text, "comment"))
            return false;
    }
    return false;
}

typedef struct {
    lexer words;
    declared_graph graph;
    buffer scratch[2];
    int32_t nodes;
    int32_t nodes_without_id;
} gml_reader;

static void release_reader(gml_reader *reader)
{
    ndfa_declared_release(&reader->graph);
    release_buffer(reader->scratch);
    release_buffer(reader->scratch + 1);
}

/* Gives the next key and the first token of its value. At the end of the list, the key is instead a
 * token of the kind `ending`. */
static ndfa_status next_pair(gml_reader *reader, token_kind ending, token *key, token *value)
{
    *key = next_token(&reader->words);
    *value = key->kind == WORD ? next_token(&reader->words) : *key;
    reader->graph.line = reader->words.line;
    if (key->kind == ending)
        return NDFA_OK;
    if (value->kind == END || value->kind == UNCLOSED_STRING)
        return FAIL_HERE(&reader->graph, CODE_DAMAGED,
                         "the file ends inside a list or a string; is it cut short?");
    if (key->kind != WORD || !(is_letter(*key->text.start) || *key->text.start == '_') ||
        value->kind == CLOSE)
        return FAIL_HERE(&reader->graph, CODE_MALFORMED,
                         "a key and its value were expected at '%.*s' (see --format)",
                         SHOWN(key->text));
    return NDFA_OK;
}

static ndfa_status skip_list(gml_reader *reader)
{
    for (int depth = 1; depth > 0;) {
        token key;
        token value;
        TRY(next_pair(reader, CLOSE, &key, &value));
        depth += (value.kind == OPEN) - (key.kind == CLOSE);
        if (depth > MAX_NESTING)
            return FAIL_HERE(&reader->graph, CODE_TOO_LARGE,
                             "lists are nested over %d deep, which is the limit", MAX_NESTING);
    }
    return NDFA_OK;
}

/* GML lets a node go without an id. Its name then serves, or else its place among the nodes. */
static ndfa_status add_node(gml_reader *reader, span id, span name)
{
    char made[sizeof "node" + MAX_DIGITS] = "node";
    reader->nodes++;
    if (id.start)
        return ndfa_declare_node(&reader->graph, id, name);
    reader->nodes_without_id++;
    if (name.length > 0 && !ndfa_is_declared(&reader->graph, name))
        return ndfa_declare_node(&reader->graph, name, name);
    const char *end = ndfa_write_decimal(made + strlen(made), (uint32_t)reader->nodes);
    return ndfa_declare_node(&reader->graph, span_between(made, end), name);
}

/* Reads a node's or an edge's list, whose opening bracket has been taken. */
static ndfa_status read_item(gml_reader *reader, bool is_edge)
{
    const int64_t first_line = reader->words.line;
    span ids[2] = {0};
    span best = {0}; /* the edge's weight, or the node's name */
    int best_rank = 0;
    for (token key, value;;) {
        TRY(next_pair(reader, CLOSE, &key, &value));
        if (key.kind == CLOSE)
            break;
        const int rank = is_edge ? ndfa_weight_key_rank(reader->graph.task, key.text)
                                 : ndfa_name_key_rank(key.text);
        const bool is_target = is_edge && is_word(key.text, "target");
        if (value.kind == OPEN) {
            TRY(skip_list(reader));
        } else if (is_target || is_word(key.text, is_edge ? "source" : "id")) {
            if (ids[is_target].start)
                return FAIL_HERE(&reader->graph, CODE_MALFORMED, "the key '%.*s' comes twice",
                                 SHOWN(key.text));
            ids[is_target] = value.text;
        } else if (rank > best_rank) {
            best = value.text;
            best_rank = rank;
        } else if (is_edge && !reader->graph.has_strengths && value.kind == WORD &&
                   is_number(value.text)) {
            ndfa_notice_numbers(&reader->graph, key.text);
        }
    }
    reader->graph.line = first_line;
    ndfa_context *context = reader->graph.task->context;
    TRY(ndfa_decode_entities(context, true, ids, reader->scratch));
    TRY(ndfa_decode_entities(context, true, is_edge ? ids + 1 : &best, reader->scratch + 1));
    return is_edge ? ndfa_declare_edge(&reader->graph, ids[0], ids[1], best)
                   : add_node(reader, ids[0], best);
}

/* A graph is undirected unless it has the key `directed`, which may come after its edges. */
static ndfa_status read_graph(gml_reader *reader)
{
    edge_direction direction = UNDIRECTED;
    for (token key, value;;) {
        TRY(next_pair(reader, CLOSE, &key, &value));
        if (key.kind == CLOSE)
            return ndfa_state_direction(reader->graph.task, 0, direction);
        if (is_word(key.text, "directed"))
            direction = ndfa_direction_flagged(value.text, DIRECTED);
        if (value.kind != OPEN)
            continue;
        const bool is_edge = is_word(key.text, "edge");
        TRY(is_edge || is_word(key.text, "node") ? read_item(reader, is_edge) : skip_list(reader));
    }
}

ndfa_status ndfa_read_gml(read_task *task, input *text)
{
    SCOPED_BY(release_reader)
    gml_reader reader = {{text, text->start, 1}, .graph = {task, text, .matches_by_value = true}};
    int graphs = 0;
    for (token key, value;;) {
        TRY(next_pair(&reader, END, &key, &value));
        if (key.kind == END)
            break;
        const bool is_graph = value.kind == OPEN && is_word(key.text, "graph");
        if (is_graph && graphs++ > 0)
            return FAIL_HERE(&reader.graph, CODE_UNSUPPORTED_FORMAT,
                             "a second graph begins; put each in a file of its own");
        if (value.kind == OPEN)
            TRY(is_graph ? read_graph(&reader) : skip_list(&reader));
    }
    if (graphs == 0)
        return FAIL_HERE(&reader.graph, CODE_MALFORMED,
                         "the file has no 'graph [ ... ]'; see --format");
    if (reader.nodes_without_id > 0)
        ndfa_note(task->context, CODE_NODE_NAMES,
                  "%s{file}: named %d node%s that had no id by the label, or else as 'node' and "
                  "the place in the file",
                  text->name, reader.nodes_without_id, plural(reader.nodes_without_id));
    return ndfa_declared_finish(&reader.graph);
}
