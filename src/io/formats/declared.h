/* The common part of the formats that declare their nodes and then refer to them. */
#ifndef NDFA_IO_FORMATS_DECLARED_H
#define NDFA_IO_FORMATS_DECLARED_H

#include "io/formats/formats.h"

typedef struct node_record node_record;

/* Set `job` and `text`, and zero the rest. */
typedef struct {
    reading *job;
    const input *text;
    int64_t line; /* that is being read, for messages */
    dictionary ids;
    node_record *records;
    size_t record_capacity;
    buffer names;
    graph_builder edges;
    int64_t weighted_edges;
} declared_graph;

#define FAIL_HERE(graph, ...) \
    FAIL_ON_LINE((graph)->job->context, (graph)->text, (graph)->line, __VA_ARGS__)

void ndfa_declared_release(declared_graph *graph);

/* `name` is empty if the node has only its id. */
ndfa_status ndfa_declare_node(declared_graph *graph, span id, span name);

/* The nodes may be declared later. `weight` has no start if the edge has no weight. */
ndfa_status ndfa_declare_edge(declared_graph *graph, span source, span target, span weight);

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

#endif
