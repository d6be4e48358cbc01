/* Writes large text outputs. Threads compose pages of text in parallel, and the pages are written
 * in order. */
#ifndef NDFA_IO_TABLE_WRITER_H
#define NDFA_IO_TABLE_WRITER_H

#include "graph/graph.h"
#include "io/stream/output.h"

/* One thread's buffer of text. If memory runs out, `status` records the failure and further text is
 * dropped, so callers need not check each addition. */
typedef struct {
    ndfa_context *context;
    buffer text;
    ndfa_status status;
    bool for_terminal; /* control characters in names are then shown as ? */
} page;

/* Returns room for `count` more bytes, or NULL if memory has run out. After writing there, pass the
 * end of the new text to end_at. */
static inline char *room_for(page *out, size_t count)
{
    if (out->status == NDFA_OK)
        out->status = make_room_for(out->context, &out->text, count);
    return out->status == NDFA_OK ? out->text.bytes + out->text.length : NULL;
}

static inline void end_at(page *out, const char *end)
{
    out->text.length = (size_t)(end - out->text.bytes);
}

static inline void put_span(page *out, span text)
{
    if (out->status == NDFA_OK)
        out->status = append_bytes(out->context, &out->text, text.start, text.length);
}

static inline void put_text(page *out, const char *text)
{
    put_span(out, span_of(text));
}

static inline void put_byte(page *out, char byte)
{
    put_span(out, (span){&byte, 1});
}

void ndfa_put_integer(page *out, int32_t value);
void ndfa_put_number(page *out, double value);

/* How a name is quoted and escaped. XML_NAME and DOT_NAME leave the surrounding quotes to the
 * caller. */
typedef enum { TSV_NAME, CSV_NAME, XML_NAME, DOT_NAME } name_style;

void ndfa_put_name(page *out, span name, name_style style);

/* Adds the text of one item to the page. Several threads may call it at once. */
typedef void (*item_writer)(page *out, const void *shared, int64_t item);

/* Writes items 0 to count - 1 in order. `lines` estimates their total number of lines, and decides
 * how they are divided into pages. */
ndfa_status ndfa_write_items(ndfa_context *context, ndfa_output *output, item_writer put_item,
                             const void *shared, int64_t count, int64_t lines);

struct ndfa_label_names {
    name_list list;
};

typedef struct {
    ndfa_context *context;
    ndfa_output *output;
    /* If the graph is directed, its matrix here is the one from ndfa_list_arcs. */
    const ndfa_graph *graph;
    const csr_matrix
        *joined;           /* the graph's own matrix, in which an empty row is an isolated node */
    const int32_t *labels; /* or NULL */
    /* The labels' original names, if known. `label_numbers` is set if they are all whole numbers,
     * and otherwise `label_words`. */
    const name_list *label_numbers;
    const name_list *label_words;
} write_task;

/* Writes a node's attribute `community`, which is always a number. */
void ndfa_put_label(page *out, const write_task *task, int32_t node);

/* A node's attribute `community_name`, or an empty span if it has none. */
static inline span label_word(const write_task *task, int32_t node)
{
    return task->label_words && task->labels[node] >= 0
               ? name_at(task->label_words, task->labels[node])
               : (span){0};
}

typedef void (*edge_writer)(page *out, const ndfa_graph *graph, int32_t node, int64_t entry);

/* An edge is written from its earlier node, and an arc from its source. */
static inline bool is_written(const ndfa_graph *graph, int64_t node, int64_t entry)
{
    return graph->summary.directed || graph->matrix.columns[entry] >= node;
}

/* Writes each edge, arc and loop once. */
ndfa_status ndfa_write_edges(const write_task *task, edge_writer put_edge);

static inline bool writes_csv(const ndfa_output *output)
{
    return ends_with(span_of(ndfa_output_path(output)), ".csv");
}

#endif
