/* Writes a row for each node: its name, its label, and optionally its details and levels. */
#include "io/memberships.h"

#include <math.h>

/* Details are rounded to four decimals, which keeps the rows short. */
static const double DETAIL_SCALE = 1e4;

static const char *const DETAIL_HEADINGS[] = {"embeddedness", "margin", "confidence"};

typedef struct {
    const name_list *names; /* NULL to number the nodes from 0 */
    const int32_t *labels;
    const double *details[COUNT_OF(DETAIL_HEADINGS)]; /* any may be NULL */
    const int32_t *levels; /* all nodes' labels at one level, then at the next */
    int32_t level_count;
    const ndfa_label_names *label_names;
    const ndfa_label_names *const *level_names;
    bool csv;
} label_table;

static void put_label(page *out, const void *shared, int64_t node)
{
    const label_table *rows = shared;
    if (rows->names)
        ndfa_put_name(out, name_at(rows->names, (int32_t)node), rows->csv ? CSV_NAME : TSV_NAME);
    else
        ndfa_put_integer(out, (int32_t)node);
    put_byte(out, rows->csv ? ',' : '\t');
    put_named_label(out, rows->label_names, rows->labels[node], rows->csv);
    for (size_t i = 0; i < COUNT_OF(rows->details); i++) {
        if (!rows->details[i])
            continue;
        put_byte(out, rows->csv ? ',' : '\t');
        if (isfinite(rows->details[i][node]))
            ndfa_put_number(out, round(rows->details[i][node] * DETAIL_SCALE) / DETAIL_SCALE);
    }
    for (int64_t level = 0; level < rows->level_count; level++) {
        put_byte(out, rows->csv ? ',' : '\t');
        put_named_label(out, rows->level_names ? rows->level_names[level] : NULL,
                        rows->levels[level * rows->names->count + node], rows->csv);
    }
    put_byte(out, '\n');
}

static ndfa_status write_table(ndfa_context *context, ndfa_output *output, label_table rows,
                               int32_t nodes)
{
    rows.csv = writes_csv(output);
    const char delimiter = rows.csv ? ',' : '\t';
    FILE *stream = ndfa_output_stream(output);
    fprintf(stream, "node%ccommunity", delimiter);
    for (size_t i = 0; i < COUNT_OF(rows.details); i++)
        if (rows.details[i])
            fprintf(stream, "%c%s", delimiter, DETAIL_HEADINGS[i]);
    for (int32_t level = 1; level <= rows.level_count; level++)
        fprintf(stream, "%clevel%d", delimiter, level);
    fputc('\n', stream);
    return ndfa_write_items(context, output, put_label, &rows, nodes, nodes);
}

ndfa_status ndfa_columns_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                               const ndfa_label_columns *given)
{
    REQUIRE(context, output && graph && given);
    ndfa_label_columns columns;
    TRY(ndfa_import_struct(context, given, &columns, sizeof columns));
    REQUIRE(context, columns.labels && columns.level_count >= 0);
    const label_table rows = {
        .names = &graph->names,
        .labels = columns.labels,
        .details = {columns.embeddedness, columns.margins, columns.confidence},
        .levels = columns.levels,
        .level_count = columns.levels ? columns.level_count : 0,
        .label_names = columns.names,
        .level_names = columns.level_names,
    };
    return write_table(context, output, rows, graph->names.count);
}

ndfa_status ndfa_labels_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                              const int32_t *labels)
{
    const ndfa_label_columns columns = {sizeof columns, .labels = labels};
    return ndfa_columns_write(context, output, graph, &columns);
}

ndfa_status ndfa_numbered_labels_write(ndfa_context *context, ndfa_output *output, int32_t nodes,
                                       const int32_t *labels)
{
    REQUIRE(context, output && nodes > 0 && labels);
    return write_table(context, output, (label_table){.labels = labels}, nodes);
}

ndfa_status ndfa_details_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                               const int32_t *labels, const double *embeddedness,
                               const double *margins)
{
    REQUIRE(context, embeddedness && margins);
    const ndfa_label_columns columns = {sizeof columns, labels, embeddedness, .margins = margins};
    return ndfa_columns_write(context, output, graph, &columns);
}

ndfa_status ndfa_levels_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                              const int32_t *labels, const double *embeddedness,
                              const double *margins, const int32_t *levels, int32_t count)
{
    REQUIRE(context, levels && !embeddedness == !margins);
    const ndfa_label_columns columns = {sizeof columns, labels,           embeddedness,
                                        margins,        .levels = levels, .level_count = count};
    return ndfa_columns_write(context, output, graph, &columns);
}
