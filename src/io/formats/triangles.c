/* Halves a sparse matrix that lists both of its triangles, so that each edge counts once.
 * ndfa_assemble does that itself only if every entry has an exact mirror image, which rounding
 * errors spoil, as does a cell that is listed as several entries to be summed.
 *
 * The method is the project's own. It assembles the sum and the difference of the two triangles,
 * and keeps half the sum if all the differences are negligible. That costs two extra assemblies. */
#include "graph/assemble.h"
#include "io/formats/square.h"

/* Sums the entries of each pair. It drops ndfa_assemble's note on what was merged, which is for the
 * graph's final assembly to give. */
static ndfa_status add_up(ndfa_context *context, const edge_rows *rows, csr_matrix *sums)
{
    const size_t notes = context->notes.count;
    TRY(ndfa_assemble(context, rows, NDFA_DUPLICATES_SUM, sums, &(int64_t){0}));
    context->notes.count = notes;
    return NDFA_OK;
}

/* For each pair, gives the upper triangle's entries minus the lower triangle's. */
static ndfa_status subtract_lower(ndfa_context *context, edge_rows rows, csr_matrix *differences)
{
    SCOPED double *weights = NEW(context, rows.count, double);
    if (!weights)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t e = 0; e < rows.count; e++)
        weights[e] = rows.targets[e] == NO_NODE
                         ? 0
                         : rows.weights[e] * ((rows.sources[e] < rows.targets[e]) -
                                              (rows.sources[e] > rows.targets[e]));
    rows.weights = weights;
    return add_up(context, &rows, differences);
}

/* Whether every difference is only a rounding error. The scale leaves out the diagonal, or else a
 * lone triangle of small weights beside a large diagonal would pass for rounding errors. */
static bool are_roundings(const csr_matrix *differences, const csr_matrix *sums)
{
    double largest = 0;
    for (int32_t row = 0; row < sums->nodes; row++)
        for (int64_t e = sums->offsets[row]; e < sums->offsets[row + 1]; e++)
            if (sums->columns[e] != row)
                largest = fmax(largest, fabs(sums->weights[e]) / 2);
    for (int32_t row = 0; row < sums->nodes; row++) {
        int64_t e = sums->offsets[row];
        for (int64_t d = differences->offsets[row]; d < differences->offsets[row + 1]; d++) {
            while (e < sums->offsets[row + 1] && sums->columns[e] < differences->columns[d])
                e++;
            const bool has_sum =
                e < sums->offsets[row + 1] && sums->columns[e] == differences->columns[d];
            if (!is_rounding(differences->weights[d], has_sum ? sums->weights[e] / 2 : 0, largest))
                return false;
        }
    }
    return true;
}

/* Whether the graph's assembly would, by default, add up two mirrored entries that differ. */
static bool would_add_mirrors(const read_task *task, const graph_builder *part)
{
    return part->weights && task->options.duplicates == NDFA_DUPLICATES_AUTO &&
           !reverses_order(task->transform) && !task->options.directed;
}

ndfa_status ndfa_fold_triangles(const read_task *task, graph_builder *part)
{
    if (!would_add_mirrors(task, part))
        return NDFA_OK;
    int32_t size = 1;
    for (int64_t e = 0; e < part->count; e++)
        size = MAX(size, MAX(part->sources[e], part->targets[e]) + 1);
    const edge_rows rows = {size, part->count, part->sources, part->targets,
                            .weights = part->weights};
    SCOPED_BY(ndfa_csr_release) csr_matrix sums = {0};
    SCOPED_BY(ndfa_csr_release) csr_matrix differences = {0};
    TRY(subtract_lower(task->context, rows, &differences));
    TRY(add_up(task->context, &rows, &sums));
    if (!are_roundings(&differences, &sums))
        return NDFA_OK;
    part->count = 0;
    for (int32_t row = 0; row < size; row++)
        for (int64_t e = sums.offsets[row]; e < sums.offsets[row + 1]; e++)
            if (sums.columns[e] >= row)
                TRY(ndfa_builder_add(
                    task->context, part, row, sums.columns[e],
                    &(double){sums.weights[e] / (sums.columns[e] == row ? 1 : 2)}));
    return NDFA_OK;
}

/* Whether the entries stand in mirrored places but differ in value. Sums of hashes tell this in
 * linear time, which spares other matrices the two assemblies. An entry that is negligible beside
 * `largest` needs no mirror image. */
static bool has_uneven_mirrors(const graph_builder *part, double largest)
{
    uint64_t places = 0;
    uint64_t values = 0;
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE &&
            !is_rounding(part->weights[row], part->weights[row], largest))
            places += mirror_hash(part->sources[row], part->targets[row], 1);
    for (int64_t row = 0; places == 0 && row < part->count; row++)
        if (part->targets[row] != NO_NODE)
            values += mirror_hash(part->sources[row], part->targets[row], part->weights[row]);
    return values != 0;
}

ndfa_status ndfa_average_mirrors(const read_task *task, const input *text, graph_builder *part)
{
    if (!would_add_mirrors(task, part))
        return NDFA_OK;
    double largest = 0;
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE)
            largest = fmax(largest, fabs(part->weights[row]));
    const int64_t entries = part->count;
    if (has_uneven_mirrors(part, largest))
        TRY(ndfa_fold_triangles(task, part));
    if (part->count < entries)
        ndfa_note(task->context, CODE_DUPLICATES_MERGED,
                  "%s{file} is symmetric but for rounding; each edge counts once, with the mean of "
                  "its two entries (see --duplicates)",
                  text->name);
    return NDFA_OK;
}
