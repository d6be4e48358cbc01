#include "io/table/writer.h"

#include "core/parallel.h"
#include "core/system.h"
#include "core/utf8.h"
#include "graph/names.h"
#include "io/stream/decimal.h"
#include "io/table/cells.h"

#include <unistd.h>

enum {
    /* Longer pages make threads take turns at writing less often, and need more memory per
     * thread. */
    LINES_PER_PAGE = 1 << 14,
    /* Output of this many pages or fewer is too little to share among threads. */
    MOST_SERIAL_PAGES = 2,
    /* The length of "&quot;". */
    LONGEST_ESCAPE = 6,
};

void ndfa_put_integer(page *out, int32_t value)
{
    char *text = room_for(out, 1 + MAX_DIGITS);
    if (!text)
        return;
    *text = '-';
    end_at(out, ndfa_write_decimal(text + (value < 0), (uint32_t)llabs(value)));
}

void ndfa_put_number(page *out, double value)
{
    char *text = room_for(out, NUMBER_BYTES);
    if (text)
        end_at(out, ndfa_write_number(text, value));
}

/* Whether the name can be written as it is in every style. */
static bool is_harmless(span name)
{
    for (size_t i = 0; i < name.length; i++) {
        const char byte = name.start[i];
        if (!is_digit(byte) && !is_letter(byte) && byte != '_' && byte != '.' && byte != '-')
            return false;
    }
    return name.length > 0 && name.start[0] != '-';
}

/* Whether a reader might take any of the name for a delimiter, a comment, padding or a quote. */
static bool needs_quotes(span name, name_style style)
{
    for (size_t i = 0; i < name.length; i++)
        if (is_one_of(name.start[i], style == CSV_NAME ? "\"\t\r\n,;" : "\"\t\r\n"))
            return true;
    return ndfa_trim(name).length != name.length || ndfa_is_empty_row(name) ||
           is_one_of(span_end(name)[-1], ",;|") ||
           (style == CSV_NAME && ndfa_looks_like_formula(name));
}

/* The escape sequence for the byte, or NULL if the byte needs none. */
static const char *escape(char byte, name_style style)
{
    static const char *const xml[128] = {
        ['"'] = "&quot;", ['&'] = "&amp;",  ['<'] = "&lt;",   ['>'] = "&gt;",
        ['\t'] = "&#9;",  ['\n'] = "&#10;", ['\r'] = "&#13;",
    };
    static const char *const dot[128] = {
        ['"'] = "\\\"", ['\\'] = "\\\\", ['\n'] = "\\n", ['\r'] = "\\r"};
    if (byte & 0x80)
        return NULL;
    if (style == XML_NAME || style == DOT_NAME)
        return (style == XML_NAME ? xml : dot)[(int)byte];
    return byte == '"' ? "\"\"" : NULL;
}

void ndfa_put_name(page *out, span name, name_style style)
{
    if (is_harmless(name)) {
        put_span(out, name);
        return;
    }
    /* The three extra bytes are for two quotes and the apostrophe before a formula. */
    char *text = room_for(out, LONGEST_ESCAPE * name.length + 3);
    if (!text)
        return;
    const bool quoted = (style == TSV_NAME || style == CSV_NAME) && needs_quotes(name, style);
    if (quoted)
        *text++ = '"';
    if (style == CSV_NAME && ndfa_looks_like_formula(name))
        *text++ = '\'';
    for (size_t i = 0; i < name.length; i++) {
        const char *escaped = escape(name.start[i], style);
        const size_t control = out->for_terminal ? control_length(name.start + i) : 0;
        if (escaped && !control) {
            text = put_bytes(text, escaped, strlen(escaped));
        } else {
            *text++ = (char)(control ? '?' : name.start[i]);
            i += control > 1;
        }
    }
    if (quoted)
        *text++ = '"';
    end_at(out, text);
}

ndfa_status ndfa_write_items(ndfa_context *context, ndfa_output *output, item_writer put_item,
                             const void *shared, int64_t count, int64_t lines)
{
    const int64_t pages = MIN(count, 1 + MAX(lines, count) / LINES_PER_PAGE);
    const bool for_terminal = isatty(fileno(ndfa_output_stream(output)));
    ndfa_status status = NDFA_OK;
#pragma omp parallel num_threads(pages > MOST_SERIAL_PAGES ? ndfa_context_threads(context) : 1)
    {
        page out = {context, .for_terminal = for_terminal};
#pragma omp for ordered schedule(static, 1)
        for (int64_t number = 0; number < pages; number++) {
            const range items = part_of(count, number, pages);
            out.text.length = 0;
            share_failure(&status,
                          ndfa_progress(context, "writing", (double)number / (double)pages));
            for (int64_t item = items.begin; item < items.end && still_ok(&status); item++)
                put_item(&out, shared, item);
            share_failure(&status, out.status);
#pragma omp ordered
            if (still_ok(&status))
                share_failure(&status,
                              ndfa_output_write(context, output, out.text.bytes, out.text.length));
        }
        release_buffer(&out.text);
    }
    return status;
}

typedef struct {
    const ndfa_graph *graph;
    edge_writer put_edge;
} edge_walk;

static void put_neighbours(page *out, const void *shared, int64_t node)
{
    const edge_walk *walk = shared;
    const csr_matrix *matrix = &walk->graph->matrix;
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
        if (is_written(walk->graph, node, e))
            walk->put_edge(out, walk->graph, (int32_t)node, e);
}

ndfa_status ndfa_write_edges(const write_task *task, edge_writer put_edge)
{
    const edge_walk walk = {task->graph, put_edge};
    return ndfa_write_items(task->context, task->output, put_neighbours, &walk,
                            task->graph->summary.nodes, task->graph->summary.edges);
}

void ndfa_put_label(page *out, const write_task *task, int32_t node)
{
    if (task->label_numbers && task->labels[node] >= 0)
        put_span(out, name_at(task->label_numbers, task->labels[node]));
    else
        ndfa_put_integer(out, task->labels[node]);
}
