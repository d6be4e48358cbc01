/* Reads and writes covers, as files of labels with a row for each membership. */
#include "core/totals.h"
#include "graph/cover.h"
#include "io/memberships.h"
#include "io/table/writer.h"

#include <math.h>

/* Shares are written to four decimals. */
static const double SHARE_SCALE = 1e4;

/* Sorts the rows by node, and keeps each node's in their order. */
static void deal_rows(const membership_list *list, open_cover *cover)
{
    const membership *rows = (const membership *)list->rows.bytes;
    const int64_t count = (int64_t)(list->rows.length / sizeof *rows);
    for (int64_t i = 0; i < count; i++)
        cover->offsets[rows[i].node]++;
    for (int32_t node = 0; node < cover->view.nodes; node++)
        cover->offsets[node + 1] += cover->offsets[node];
    for (int64_t i = count - 1; i >= 0; i--) {
        const int64_t place = --cover->offsets[rows[i].node];
        cover->communities[place] = rows[i].label;
        if (cover->shares)
            cover->shares[place] = rows[i].share;
    }
}

/* Leaves out the rows that repeat a node and its community. Two different shares become NaN. */
static ndfa_status drop_repeats(ndfa_context *context, open_cover *cover)
{
    SCOPED int64_t *after_last = NEW_ZEROED(context, cover->view.k, int64_t);
    if (!after_last)
        return NDFA_OUT_OF_MEMORY;
    int64_t kept = 0;
    for (int32_t node = 0; node < cover->view.nodes; node++) {
        const range rows = memberships_of(&cover->view, node);
        cover->offsets[node] = kept;
        for (int64_t row = rows.begin; row < rows.end; row++) {
            int64_t *after = after_last + cover->communities[row];
            const bool is_new = *after <= cover->offsets[node];
            *after = is_new ? ++kept : *after;
            cover->communities[*after - 1] = cover->communities[row];
            if (cover->shares)
                cover->shares[*after - 1] =
                    is_new || cover->shares[*after - 1] == cover->shares[row] ? cover->shares[row]
                                                                              : (double)NAN;
        }
    }
    cover->offsets[cover->view.nodes] = kept;
    return NDFA_OK;
}

/* Scales each node's shares to add up to 1, and leaves out those of 0. */
static ndfa_status settle_shares(ndfa_context *context, const char *file, const name_list *names,
                                 open_cover *cover)
{
    int64_t kept = 0;
    for (int32_t node = 0; node < cover->view.nodes; node++) {
        const range rows = memberships_of(&cover->view, node);
        double total = 0;
        for (int64_t row = rows.begin; row < rows.end; row++)
            total += cover->shares[row] >= 0 ? cover->shares[row] : (double)NAN;
        if (!isfinite(total))
            return FAIL(context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                        "%s{file}: the node '%.*s' needs one share for each of its communities, as "
                        "a number of 0 or more",
                        file, SHOWN(name_at(names, node)));
        cover->offsets[node] = kept;
        for (int64_t row = rows.begin; row < rows.end; row++)
            if (cover->shares[row] > 0) {
                cover->communities[kept] = cover->communities[row];
                cover->shares[kept++] = cover->shares[row] / total;
            }
    }
    cover->offsets[cover->view.nodes] = kept;
    return NDFA_OK;
}

/* Counts the nodes that are in several communities, on all ranks. *first is one of this rank's. */
static int64_t count_overlapping(const ndfa_context *context, const ndfa_cover *cover,
                                 int32_t *first)
{
    int64_t count = 0;
    for (int32_t node = 0; node < cover->nodes; node++)
        if (cover->offsets[node + 1] - cover->offsets[node] > 1 && count++ == 0)
            *first = node;
    return count_of_all(context, count);
}

/* A file without shares may be a partition with mistakes, so it never passes in silence. The fewer
 * nodes overlap, the likelier that is, and below a tenth the note becomes a warning. */
static void explain_overlaps(ndfa_context *context, const char *file, const ndfa_graph *graph,
                             int64_t overlapping, int32_t first)
{
    char example[MESSAGE_BYTES] = "";
    if (!graph->shard)
        snprintf(example, sizeof example, ", such as '%.*s'", SHOWN(name_at(&graph->names, first)));
    (10 * overlapping < graph->summary.nodes ? ndfa_warn : ndfa_note)(
        context, CODE_OVERLAPPING_LABELS,
        "%s{file} gives more than one label to %" PRId64
        " of the %d nodes%s{text}, so it is read as "
        "communities that overlap",
        file, overlapping, graph->summary.nodes, example);
}

ndfa_status ndfa_cover_read_named(ndfa_context *context, const char *path, const ndfa_graph *graph,
                                  const ndfa_read_options *options, ndfa_cover **cover,
                                  ndfa_label_names **names)
{
    REQUIRE(context, path && graph && cover);
    SCOPED_BY(release_memberships) membership_list list = {0};
    TRY(ndfa_memberships_read(context, path, graph, options, &list));
    const int64_t rows = (int64_t)(list.rows.length / sizeof(membership));
    SCOPED open_cover *made =
        new_cover(context, graph->names.count, list.names.count, rows, list.has_shares);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    deal_rows(&list, made);
    TRY(drop_repeats(context, made));
    int32_t first = 0;
    const int64_t overlapping = count_overlapping(context, &made->view, &first);
    if (overlapping == 0)
        made->view.shares = NULL; /* in a partition, such a column means something else */
    else if (list.has_shares)
        TRY(settle_shares(context, list.file, &graph->names, made));
    else
        explain_overlaps(context, list.file, graph, overlapping, first);
    TRY(hand_over_names(context, &list.names, names));
    *cover = &TAKE(made)->view;
    return NDFA_OK;
}

ndfa_status ndfa_cover_read(ndfa_context *context, const char *path, const ndfa_graph *graph,
                            const ndfa_read_options *options, ndfa_cover **cover)
{
    return ndfa_cover_read_named(context, path, graph, options, cover, NULL);
}

typedef struct {
    const name_list *names;
    const ndfa_cover *cover;
    const ndfa_label_names *communities;
    bool csv;
} cover_table;

static void put_row(page *out, const cover_table *table, int64_t node, int32_t community,
                    double share)
{
    ndfa_put_name(out, name_at(table->names, (int32_t)node), table->csv ? CSV_NAME : TSV_NAME);
    put_byte(out, table->csv ? ',' : '\t');
    put_named_label(out, table->communities, community, table->csv);
    if (table->cover->shares) {
        put_byte(out, table->csv ? ',' : '\t');
        ndfa_put_number(out, share);
    }
    put_byte(out, '\n');
}

/* It is the running total that is rounded, so that the written shares still add up to 1. */
static void put_memberships(page *out, const void *shared, int64_t node)
{
    const cover_table *table = shared;
    const ndfa_cover *cover = table->cover;
    const range own = memberships_of(cover, node);
    if (own.begin == own.end)
        put_row(out, table, node, -1, 1);
    double total = 0;
    for (int64_t m = own.begin; m < own.end; m++) {
        const double before = round(total * SHARE_SCALE);
        total += cover->shares ? cover->shares[m] : 0;
        put_row(out, table, node, cover->communities[m],
                (round(total * SHARE_SCALE) - before) / SHARE_SCALE);
    }
}

ndfa_status ndfa_cover_write_named(ndfa_context *context, ndfa_output *output,
                                   const ndfa_graph *graph, const ndfa_cover *cover,
                                   const ndfa_label_names *names)
{
    TRY(check_cover(context, cover));
    REQUIRE(context, output && graph && cover->nodes == graph->names.count);
    const cover_table table = {&graph->names, cover, names, writes_csv(output)};
    const char delimiter = table.csv ? ',' : '\t';
    FILE *stream = ndfa_output_stream(output);
    fprintf(stream, "node%ccommunity", delimiter);
    if (cover->shares)
        fprintf(stream, "%cshare", delimiter);
    fputc('\n', stream);
    return ndfa_write_items(context, output, put_memberships, &table, cover->nodes,
                            MAX(cover->offsets[cover->nodes], cover->nodes));
}

ndfa_status ndfa_cover_write(ndfa_context *context, ndfa_output *output, const ndfa_graph *graph,
                             const ndfa_cover *cover)
{
    return ndfa_cover_write_named(context, output, graph, cover, NULL);
}
