#include "io/formats/square.h"

/* Programs that compute a correlation twice need not round it alike. */
static const double ROUNDING = 1e-6;

static bool differ(double cell, double mirror, double largest)
{
    return fabs(cell - mirror) > ROUNDING * (fabs(cell) + ROUNDING * largest);
}

bool ndfa_is_symmetric(const double *cells, int64_t size)
{
    double largest = 0;
    for (int64_t i = 0; i < size * size; i++)
        largest = fmax(largest, fabs(cells[i]));
    for (int64_t row = 0; row < size; row++)
        for (int64_t column = 0; column < row; column++)
            if (differ(cells[row * size + column], cells[column * size + row], largest))
                return false;
    return true;
}

ndfa_status ndfa_add_cell(const reading *job, int32_t row, int32_t column, double value,
                          graph_builder *part)
{
    return value == no_edge(job) ? NDFA_OK
                                 : ndfa_builder_add(job->context, part, row, column,
                                                    job->options.unweighted ? NULL : &value);
}

/* Zeros that fill a whole triangle only pad the other one. */
static ndfa_status add_distances(const reading *job, const double *cells, int32_t size,
                                 int32_t first_id, graph_builder *part)
{
    bool is_used[2] = {false, false}; /* the upper triangle, and the lower */
    for (int64_t i = 0; i < (int64_t)size * size; i++)
        is_used[i / size > i % size] |= i / size != i % size && cells[i] != 0 && isfinite(cells[i]);
    int64_t zeros = 0;
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = 0; column < size; column++) {
            const bool is_lower = row > column;
            const double cell = cells[(int64_t)row * size + column];
            const bool repeats =
                is_lower && is_used[0] && cell == cells[(int64_t)column * size + row];
            if (row == column || repeats || (is_used[!is_lower] && !is_used[is_lower]))
                continue;
            zeros += cell == 0;
            TRY(ndfa_add_cell(job, first_id + row, first_id + column, cell, part));
        }
    if (2 * zeros > part->count)
        ndfa_warn(job->context, "most of the matrix is 0, which was taken as the strongest edge; "
                                "where a pair has no edge, leave its cell empty");
    return NDFA_OK;
}

ndfa_status ndfa_add_square(const reading *job, const double *cells, int32_t size, int32_t first_id,
                            graph_builder *part)
{
    if (reverses_order(job->transform))
        return add_distances(job, cells, size, first_id, part);
    const bool symmetric = ndfa_is_symmetric(cells, size);
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = symmetric ? row : 0; column < size; column++) {
            double weight = cells[(int64_t)row * size + column];
            if (symmetric)
                weight += (cells[(int64_t)column * size + row] - weight) / 2;
            TRY(ndfa_add_cell(job, first_id + row, first_id + column, weight, part));
        }
    return NDFA_OK;
}

typedef struct {
    int32_t low;
    int32_t high;
    double cells[2]; /* above the diagonal or on it, and below */
} mirrored_pair;

static int compare_pairs(const void *left, const void *right)
{
    const mirrored_pair *a = left;
    const mirrored_pair *b = right;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

/* Whether the entries stand in mirrored places but differ in value. Hashes tell this in one pass,
 * which spares other matrices the sorting. An entry that is next to nothing needs no mirror image.
 */
static bool has_uneven_mirrors(const graph_builder *part, double largest)
{
    uint64_t places = 0;
    uint64_t values = 0;
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE && differ(part->weights[row], 0, largest))
            places += mirror_hash(part->sources[row], part->targets[row], 1);
    for (int64_t row = 0; places == 0 && row < part->count; row++)
        if (part->targets[row] != NO_NODE)
            values += mirror_hash(part->sources[row], part->targets[row], part->weights[row]);
    return values != 0;
}

/* Returns how many pairs there are. */
static int64_t gather_pairs(const graph_builder *part, mirrored_pair *pairs)
{
    size_t entries = 0;
    for (int64_t row = 0; row < part->count; row++) {
        const int32_t source = part->sources[row];
        const int32_t target = part->targets[row];
        if (target == NO_NODE)
            continue;
        pairs[entries] = (mirrored_pair){MIN(source, target), MAX(source, target), {0, 0}};
        pairs[entries++].cells[source > target] = part->weights[row];
    }
    qsort(pairs, entries, sizeof *pairs, compare_pairs);
    int64_t count = 0;
    for (size_t i = 0; i < entries; i++)
        if (count > 0 && compare_pairs(pairs + count - 1, pairs + i) == 0) {
            pairs[count - 1].cells[0] += pairs[i].cells[0];
            pairs[count - 1].cells[1] += pairs[i].cells[1];
        } else {
            pairs[count++] = pairs[i];
        }
    return count;
}

ndfa_status ndfa_average_mirrors(const reading *job, const input *text, graph_builder *part)
{
    if (!part->weights || job->options.duplicates != NDFA_DUPLICATES_AUTO ||
        reverses_order(job->transform))
        return NDFA_OK;
    double largest = 0;
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE)
            largest = fmax(largest, fabs(part->weights[row]));
    if (!has_uneven_mirrors(part, largest))
        return NDFA_OK;
    SCOPED mirrored_pair *pairs = NEW(job->context, part->count, mirrored_pair);
    if (!pairs)
        return NDFA_OUT_OF_MEMORY;
    const int64_t count = gather_pairs(part, pairs);
    bool has_mirrors = false;
    for (const mirrored_pair *pair = pairs; pair < pairs + count; pair++) {
        if (!isfinite(pair->cells[0] - pair->cells[1]) ||
            (pair->low != pair->high && differ(pair->cells[0], pair->cells[1], largest)))
            return NDFA_OK;
        has_mirrors |= pair->cells[0] != 0 && pair->cells[1] != 0;
    }
    if (!has_mirrors) /* one triangle, which is faint beside the diagonal */
        return NDFA_OK;
    for (part->count = 0; part->count < count; part->count++) {
        const mirrored_pair pair = pairs[part->count];
        part->sources[part->count] = pair.low;
        part->targets[part->count] = pair.high;
        part->weights[part->count] =
            pair.cells[0] + (pair.low == pair.high ? 0 : (pair.cells[1] - pair.cells[0]) / 2);
    }
    ndfa_note(job->context,
              "%s is symmetric but for rounding; each edge counts once, with the mean of its two "
              "entries (see --duplicates)",
              text->name);
    return NDFA_OK;
}
