/* Writes the table of communities and the graph between them, under the caller's names. */
#include "io/table/writer.h"

#include <math.h>
#include <ndfa/communities.h>

/* Conductance and stability are written to four decimals. */
static const double SHARE_SCALE = 1e4;

static bool has_name(const ndfa_label_names *names, long label)
{
    return label >= 0 && (!names || label < names->list.count);
}

typedef struct {
    const name_list *nodes;
    const ndfa_community_table *table;
    const ndfa_label_names *const *names;
    char delimiter;
    name_style style;
} table_writer;

static const ndfa_label_names *names_at(const table_writer *writer, int32_t level)
{
    return writer->names ? writer->names[level] : NULL;
}

static int32_t level_of(const ndfa_community_table *table, int64_t row)
{
    return table->levels ? table->levels[row] : 0;
}

static void put_community(page *out, const table_writer *writer, int32_t level, int32_t label)
{
    const ndfa_label_names *names = names_at(writer, level);
    if (names)
        ndfa_put_name(out, name_at(&names->list, label), writer->style);
    else
        ndfa_put_integer(out, label);
}

/* NaN leaves the cell empty. */
static void put_share(page *out, double share)
{
    if (!isnan(share))
        ndfa_put_number(out, round(share * SHARE_SCALE) / SHARE_SCALE);
}

/* The members share a cell, with commas between them. A name that has a comma or a quote is quoted
 * there as in CSV, so that the list can be taken apart again. */
static void put_members(page *out, const table_writer *writer, const int32_t *members)
{
    page cell = {.context = out->context};
    for (int i = 0; i < NDFA_MEMBERS_LISTED && members[i] >= 0; i++) {
        const span name = name_at(writer->nodes, members[i]);
        const bool quoted = strpbrk(name.start, ",\"") != NULL;
        if (i > 0)
            put_text(&cell, ", ");
        if (quoted)
            put_byte(&cell, '"');
        for (size_t at = 0; at < name.length; at++) {
            if (name.start[at] == '"')
                put_byte(&cell, '"');
            put_byte(&cell, name.start[at]);
        }
        if (quoted)
            put_byte(&cell, '"');
    }
    put_byte(&cell, '\0');
    if (cell.status == NDFA_OK)
        ndfa_put_name(out, (span){cell.text.bytes, cell.text.length - 1}, writer->style);
    else
        out->status = cell.status;
    release_buffer(&cell.text);
}

static void put_row(page *out, const void *shared, int64_t row)
{
    const table_writer *writer = shared;
    const ndfa_community_table *table = writer->table;
    const int32_t level = level_of(table, row);
    put_community(out, writer, level, table->labels[row]);
    put_byte(out, writer->delimiter);
    ndfa_put_integer(out, table->sizes[row]);
    put_byte(out, writer->delimiter);
    ndfa_put_number(out, table->inside[row]);
    put_byte(out, writer->delimiter);
    ndfa_put_number(out, table->outside[row]);
    put_byte(out, writer->delimiter);
    put_share(out, table->conductance[row]);
    put_byte(out, writer->delimiter);
    put_members(out, writer, table->members + row * NDFA_MEMBERS_LISTED);
    if (table->stability) {
        put_byte(out, writer->delimiter);
        put_share(out, table->stability[row]);
    }
    if (table->levels) {
        put_byte(out, writer->delimiter);
        ndfa_put_integer(out, level + 1);
        put_byte(out, writer->delimiter);
        if (table->parents[row] >= 0)
            put_community(out, writer, level - 1, table->parents[row]);
    }
    put_byte(out, '\n');
}

ndfa_status ndfa_community_table_write(ndfa_context *context, ndfa_output *output,
                                       const ndfa_graph *graph, const ndfa_community_table *table,
                                       const ndfa_label_names *const *names)
{
    REQUIRE(context, output && graph && table);
    const bool csv = writes_csv(output);
    const table_writer writer = {&graph->names, table, names, csv ? ',' : '\t',
                                 csv ? CSV_NAME : TSV_NAME};
    for (int64_t row = 0; row < table->rows; row++)
        REQUIRE(context, has_name(names_at(&writer, level_of(table, row)), table->labels[row]));
    for (int64_t i = 0; i < table->rows * NDFA_MEMBERS_LISTED; i++)
        REQUIRE(context, table->members[i] < graph->names.count);
    const char *const headings[] = {
        "size",
        "inside",
        "outside",
        "conductance",
        "members",
        table->stability ? "stability" : NULL,
        table->levels ? "level" : NULL,
        table->levels ? "parent" : NULL,
    };
    FILE *stream = ndfa_output_stream(output);
    fputs("community", stream);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        if (headings[i])
            fprintf(stream, "%c%s", writer.delimiter, headings[i]);
    fputc('\n', stream);
    return ndfa_write_items(context, output, put_row, &writer, table->rows, table->rows);
}

ndfa_status ndfa_between_write(ndfa_context *context, ndfa_output *output, const char *format,
                               const ndfa_graph *between, const ndfa_label_names *names)
{
    REQUIRE(context, output && between);
    if (!names)
        return ndfa_graph_write(context, output, format, between, NULL);
    SCOPED int32_t *labels = NEW(context, between->names.count, int32_t);
    if (!labels)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < between->names.count; node++) {
        char *end;
        const long label = strtol(name_at(&between->names, node).start, &end, 10);
        REQUIRE(context, *end == '\0' && has_name(names, label));
        labels[node] = (int32_t)label;
    }
    SCOPED_BY(ndfa_names_release) name_list shown = {0};
    TRY(ndfa_names_select(context, &names->list, labels, between->names.count, &shown));
    ndfa_graph renamed = *between;
    renamed.names = shown;
    return ndfa_graph_write(context, output, format, &renamed, NULL);
}
