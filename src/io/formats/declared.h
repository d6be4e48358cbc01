/* The common part of the formats that list their nodes and their edges apart. */
#ifndef NDFA_IO_FORMATS_DECLARED_H
#define NDFA_IO_FORMATS_DECLARED_H

#include "io/formats/formats.h"

/* A node with no edge takes no room in some formats, so a few are allowed on credit. */
enum { NODES_ON_CREDIT = 1 << 20 };

typedef struct node_record node_record;

/* Set `job`, `text` and any of the three rules that apply, and zero the rest. */
typedef struct {
    reading *job;
    const input *text;
    bool implies_nodes;    /* a node may be declared any number of times, or never */
    bool matches_by_value; /* an edge's 01 is the node 1, unless there is a node 01 */
    bool implies_weights;  /* the format says that an edge without a weight has 1 */
    int64_t line;          /* that is being read, for messages */
    dictionary ids;
    node_record *records;
    size_t record_capacity;
    buffer names;
    graph_builder edges;
    int64_t weighted_edges;
    bool has_strengths; /* some weight is not 1 */
    int weight_rank;    /* of `weight_key` */
    buffer weight_key;
    char unused_key[HEADING_BYTES]; /* a numeric attribute of the edges that is not the weight */
} declared_graph;

#define FAIL_HERE(graph, ...) \
    FAIL_ON_LINE((graph)->job->context, (graph)->text, (graph)->line, __VA_ARGS__)

void ndfa_declared_release(declared_graph *graph);

static inline span held_text(const buffer *held)
{
    return (span){held->bytes ? held->bytes : "", held->length};
}

/* Replaces what the buffer holds. */
ndfa_status ndfa_hold(const declared_graph *graph, buffer *held, span text);

/* Reports how far the reading has come, if the edges are at a round number. */
ndfa_status ndfa_declared_progress(const declared_graph *graph, const char *position);

/* `name` is empty if the node has only its id. */
ndfa_status ndfa_declare_node(declared_graph *graph, span id, span name);

/* The nodes may be declared later. `weight` has no start if the edge has no weight. */
ndfa_status ndfa_declare_edge(declared_graph *graph, span source, span target, span weight);

/* The same for nodes that are known by their places among those named so far. */
ndfa_status ndfa_declare_edge_by_place(declared_graph *graph, const int32_t ends[2], span weight);

bool ndfa_is_declared(const declared_graph *graph, span id);

/* Counts the nodes that only edges name. If there are any, it gives the first and sets the line to
 * where that was named. */
int32_t ndfa_count_undeclared(declared_graph *graph, span *first);

/* Checks that every node was declared, and moves the graph into the job's builder. */
ndfa_status ndfa_declared_finish(declared_graph *graph);

/* Fails if a file this short is not to be believed when it promises so many nodes. */
ndfa_status ndfa_check_promise(ndfa_context *context, const input *text, const char *position,
                               int64_t nodes);

/* Declares the nodes 1 to `count`, and moves in rows whose ids are those numbers. */
ndfa_status ndfa_absorb_numbered(reading *job, graph_builder *part, int32_t count);

/* How well a name fits an edge's weight or a node's name: 0 for not at all, and more for better. */
int ndfa_weight_key_rank(const reading *job, span key);
int ndfa_name_key_rank(span key);

/* weight_keys.c: for formats in which each edge names its attributes: sets *weight to `value` if
 * the key is the best for a weight that the file has had. A better key takes back the earlier
 * edges' weights. */
ndfa_status ndfa_offer_weight(declared_graph *graph, span key, span value, span *weight);

/* weight_keys.c: says that edges have numbers under this key, so that a message can name it if they
 * get no weights. */
void ndfa_notice_numbers(declared_graph *graph, span key);

/* weight_keys.c: fails if --weight-column named nothing, and tells of missing and unused weights.
 */
ndfa_status ndfa_explain_weights(const declared_graph *graph);

#endif
