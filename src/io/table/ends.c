/* The two ends of a graph's edges draw on one set of values. A column of times, row numbers or edge
 * ids shares none with its neighbour, or does so only because it counts. But so it is in a two-mode
 * graph and in a tree, so the first column is given up only if two others are a far better pair.
 */
#include "io/table/ends.h"

#include "io/stream/decimal.h"
#include "io/table/census.h"

enum {
    FEWEST_COUNTED = 20, /* rows, below which a path or a tree counts up by chance */
    FEWEST_SHARED = 16,  /* values, below which they may be ratings that happen to be ids too */
};

typedef enum { NO_REASON, IN_DOUBT, PLAINLY } verdict;

typedef struct {
    int32_t source;
    int32_t target;
} column_pair;

/* Of the columns after the first, the two that share most and are not copies of each other. */
static column_pair find_best_pair(const column_census *census)
{
    column_pair best = {0, 1};
    double most = 0;
    for (int32_t a = 1; a < census->width; a++)
        for (int32_t b = a + 1; b < census->width; b++)
            if (!census->has_fractions[a] && !census->has_fractions[b] &&
                2 * census->equal[a][b] < census->rows && overlap_of(census, a, b) > most) {
                most = overlap_of(census, a, b);
                best = (column_pair){a, b};
            }
    return best;
}

/* Whether the data speak for the pair against the first two columns. */
static verdict weigh_pair(const column_census *census, column_pair pair)
{
    const int32_t a = pair.source;
    const int32_t b = pair.target;
    const double overlap = overlap_of(census, a, b);
    const int64_t nodes = census->shared[a][a] + census->shared[b][b] - census->shared[a][b];
    const bool is_apart = census->shared[0][1] == 0;
    const bool counts = census->is_counter && census->rows >= FEWEST_COUNTED &&
                        !never_repeats(census, 1) && overlap > overlap_of(census, 0, 1);
    const bool is_ample = census->shared[a][b] >= FEWEST_SHARED;
    /* Ids and ratings that are unrelated are equal in many rows, and loops are rare. */
    const bool is_graph = overlap >= 0.5 && nodes <= census->rows && census->rows > 2;
    const bool has_few_loops = 16 * census->equal[a][b] <= census->rows;
    if (counts || (is_apart && never_repeats(census, 0))) {
        if (is_graph && has_few_loops && !census->has_fractions[0] &&
            overlap > 1.5 * overlap_of(census, 0, 1))
            return PLAINLY;
        return is_graph || (is_ample && overlap >= (is_apart ? 0.25 : 0.5)) ? IN_DOUBT : NO_REASON;
    }
    return is_apart && is_ample && is_graph && a == 1 ? IN_DOUBT : NO_REASON;
}

/* A heading that names a time or a type needs less support from the data. */
static verdict weigh_headings(const column_census *census, column_pair pair, const span headings[3])
{
    const bool is_other = ndfa_is_other_heading(headings[0]) || ndfa_is_other_heading(headings[1]);
    if (!is_other || census->width < 3 || ndfa_is_weight_heading(headings[2]))
        return NO_REASON;
    if (pair.source > 0 &&
        overlap_of(census, pair.source, pair.target) > overlap_of(census, 0, 1) &&
        !ndfa_is_id_heading(headings[0]))
        return ndfa_is_other_heading(headings[1]) == (pair.source > 1) ? PLAINLY : IN_DOUBT;
    return ndfa_is_time_heading(headings[0]) || ndfa_is_time_heading(headings[1]) ? IN_DOUBT
                                                                                  : NO_REASON;
}

/* Each id has one row, and what stands beside it is a name or a class. */
static bool lists_nodes(const column_census *census, const span headings[2])
{
    if (!never_repeats(census, 0) || census->rows < 2)
        return false;
    if (ndfa_is_node_heading(headings[0]))
        return census->shared[0][1] == 0 || ndfa_is_class_heading(headings[1]);
    return census->rows > 2 && never_repeats(census, 1) && census->shared[0][1] == 0 &&
           census->is_counter && census->has_words[1];
}

/* Most edge lists show in their first rows that there is nothing to look into. */
static bool needs_census(const table *sample, int32_t first_row, int32_t column)
{
    bool repeats = false;
    bool has_third_id = false;
    for (int32_t row = first_row; row < sample->count; row++) {
        const span id = cell_at(sample, row, column);
        const span third = cell_at(sample, row, column + 2);
        repeats |= row > first_row && same_text(id, cell_at(sample, row - 1, column));
        has_third_id |= ndfa_is_integer(third) || (third.length > 0 && !is_number(third));
    }
    return has_third_id || !repeats;
}

ndfa_status ndfa_check_ends(ndfa_context *context, const table *sample, const table_header *header,
                            int32_t heading_shift, int32_t *source, int32_t *target)
{
    const input *text = sample->text;
    const table_row *first = sample->rows + header->first_row;
    const int32_t left = *source;
    if (first->width < left + 2 || !needs_census(sample, header->first_row, left))
        return NDFA_OK;
    span headings[3] = {0};
    for (int32_t i = 0; i < 3 && header->line.length > 0; i++)
        headings[i] = ndfa_cell_of(sample, header->line, left + i - heading_shift);
    column_census census;
    TRY(ndfa_take_census(context, sample, header->first_row, left, &census));
    const column_pair pair = find_best_pair(&census);
    const verdict by_data = pair.source > 0 ? weigh_pair(&census, pair) : NO_REASON;
    const verdict found = MAX(by_data, weigh_headings(&census, pair, headings));
    if (found == IN_DOUBT)
        return FAIL_AT(context, text, first->line.start,
                       "the first columns may hold times or row numbers, and not the nodes; name "
                       "the right ones, as in --columns %d,%d,%d for a source, a target and a "
                       "weight, or --columns %d,%d",
                       left + 1, left + 2, left + 3, left + MAX(pair.source, 1) + 1,
                       left + MAX(pair.target, 2) + 1);
    if (found == NO_REASON && lists_nodes(&census, headings))
        return FAIL_AT(context, text, first->line.start,
                       "this looks like a table of nodes, since each id has just one row; if the "
                       "rows are edges, pass --columns %d,%d",
                       left + 1, left + 2);
    if (found == NO_REASON)
        return NDFA_OK;
    *source = left + pair.source;
    *target = left + pair.target;
    ndfa_note(context,
              "%s: columns %d and %d are taken as the nodes, since they share their values (see "
              "--columns)",
              text->name, *source + 1, *target + 1);
    return NDFA_OK;
}
