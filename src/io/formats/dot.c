/* Graphviz's DOT, which is only written. Graphviz lays out by `weight` and needs it positive, so
 * the signed weight is the attribute `value`, and a negative edge is dashed. */
#include "io/formats/formats.h"
#include "io/table/writer.h"

enum { COLOURS = 12 }; /* the size of Graphviz's colour scheme set312 */

static void put_quoted(page *out, const ndfa_graph *graph, int32_t node)
{
    put_byte(out, '"');
    ndfa_put_name(out, name_at(&graph->names, node), DOT_NAME);
    put_byte(out, '"');
}

static void put_node(page *out, const void *shared, int64_t node)
{
    const write_task *task = shared;
    put_text(out, "  ");
    put_quoted(out, task->graph, (int32_t)node);
    if (task->labels) {
        put_text(out, " [community=");
        ndfa_put_label(out, task, (int32_t)node);
        if (label_word(task, (int32_t)node).length > 0) {
            put_text(out, ", community_name=\"");
            ndfa_put_name(out, label_word(task, (int32_t)node), DOT_NAME);
            put_byte(out, '"');
        }
        put_text(out, ", fillcolor=");
        if (task->labels[node] < 0)
            put_text(out, "\"#ffffff\"");
        else
            ndfa_put_integer(out, 1 + task->labels[node] % COLOURS);
        put_byte(out, ']');
    }
    put_text(out, ";\n");
}

static void put_edge(page *out, const ndfa_graph *graph, int32_t node, int64_t entry)
{
    put_text(out, "  ");
    put_quoted(out, graph, node);
    put_text(out, graph->summary.directed ? " -> " : " -- ");
    put_quoted(out, graph, graph->matrix.columns[entry]);
    if (graph->matrix.weights) {
        put_text(out, " [value=\"");
        ndfa_put_number(out, graph->matrix.weights[entry]);
        put_text(out, graph->matrix.weights[entry] < 0 ? "\", style=dashed]" : "\"]");
    }
    put_text(out, ";\n");
}

ndfa_status ndfa_write_dot(const write_task *task)
{
    const int32_t nodes = task->graph->summary.nodes;
    FILE *stream = ndfa_output_stream(task->output);
    fputs(task->graph->summary.directed ? "digraph {\n" : "graph {\n", stream);
    if (task->labels)
        fputs("  node [style=filled, colorscheme=set312];\n", stream);
    TRY(ndfa_write_items(task->context, task->output, put_node, task, nodes, nodes));
    TRY(ndfa_write_edges(task, put_edge));
    fputs("}\n", stream);
    return NDFA_OK;
}
