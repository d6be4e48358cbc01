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

typedef struct {
    double overlap;
    bool is_ample;
    bool is_graph;  /* the two share most values, and have at least as many rows as values */
    bool is_chance; /* they are equal about as often as unrelated columns would be */
    bool is_beyond_chance;
} pair_evidence;

/* A graph has few loops, but two columns of ratings are equal in many rows. */
static pair_evidence examine_pair(const column_census *census, column_pair pair)
{
    const int32_t a = pair.source;
    const int32_t b = pair.target;
    const int64_t shared = census->shared[a][b];
    const int64_t values = census->shared[a][a] + census->shared[b][b] - shared;
    const double by_chance = (double)census->rows * (double)shared /
                             ((double)census->shared[a][a] * (double)census->shared[b][b]);
    pair_evidence found = {overlap_of(census, a, b), .is_ample = shared >= FEWEST_SHARED};
    found.is_graph = found.overlap >= 0.5 && values <= census->rows && shared > 2;
    found.is_chance = (double)census->equal[a][b] > by_chance / 4;
    found.is_beyond_chance = found.is_chance ? 64 * census->equal[a][b] <= census->rows
                                             : by_chance >= 3 || found.is_ample || shared == values;
    return found;
}

/* A first column that repeats may hold times. But it is so too with documents, words and counts. */
static verdict weigh_repeating(const column_census *census, column_pair pair, pair_evidence found)
{
    const bool are_counts = census->has_one_or_two[pair.target] && !census->has_zero[pair.target];
    const bool is_striking = !found.is_chance || (found.overlap >= 0.9 && !are_counts);
    return overlap_of(census, 0, 1) < 0.1 && pair.source == 1 && found.is_ample && found.is_graph &&
                   is_striking
               ? IN_DOUBT
               : NO_REASON;
}

/* Whether the data speak for the pair against the first two columns. */
static verdict weigh_pair(const column_census *census, column_pair pair)
{
    const pair_evidence found = examine_pair(census, pair);
    if (!never_repeats(census, 0))
        return weigh_repeating(census, pair, found);
    const double first_overlap = overlap_of(census, 0, 1);
    const bool is_long = census->rows >= FEWEST_COUNTED && !never_repeats(census, 1);
    /* In a tree, nearly every parent is also a child. */
    const bool is_no_tree = 2 * census->shared[0][1] < census->shared[1][1];
    const bool is_better = found.overlap > first_overlap || (is_no_tree && census->is_counter);
    if (first_overlap > 0 && !(is_long && is_better))
        return NO_REASON;
    if (found.is_graph && found.is_beyond_chance && found.overlap > 1.5 * first_overlap)
        return census->has_fractions[0] ? IN_DOUBT : PLAINLY;
    if (found.is_ample)
        return found.overlap >= (is_no_tree ? 0.15 : 0.5) ? IN_DOUBT : NO_REASON;
    return pair.source == 1 && found.is_graph && (!found.is_chance || first_overlap > 0)
               ? IN_DOUBT
               : NO_REASON;
}

/* A heading that names a time, a type or an id needs less support from the data. */
static verdict weigh_headings(const column_census *census, column_pair pair, const span headings[3])
{
    if (census->width < 3)
        return NO_REASON;
    if (ends_with(headings[0], "id") && ndfa_are_two_kinds(headings[1], headings[2]))
        return never_repeats(census, 0) ? IN_DOUBT : NO_REASON;
    if (ndfa_is_id_heading(headings[0]) && ndfa_is_other_heading(headings[0]))
        return never_repeats(census, 0) && 2 * census->shared[1][1] <= census->rows &&
                       !census->has_fractions[2] && census->shared[2][2] >= FEWEST_SHARED
                   ? IN_DOUBT
                   : NO_REASON;
    if (!ndfa_is_other_heading(headings[0]) && !ndfa_is_other_heading(headings[1]))
        return NO_REASON;
    if (pair.source > 0 && !examine_pair(census, pair).is_chance &&
        overlap_of(census, pair.source, pair.target) > overlap_of(census, 0, 1))
        return ndfa_is_other_heading(headings[1]) == (pair.source > 1) ? PLAINLY : IN_DOUBT;
    return ndfa_is_time_heading(headings[0]) || ndfa_is_time_heading(headings[1]) ? IN_DOUBT
                                                                                  : NO_REASON;
}

static verdict weigh_all(const column_census *census, column_pair pair, const span headings[3])
{
    if (ndfa_is_weight_heading(headings[2]) || reverses_order(ndfa_transform_for(headings[2])))
        return NO_REASON;
    const verdict by_data = pair.source > 0 ? weigh_pair(census, pair) : NO_REASON;
    if (by_data == IN_DOUBT && ndfa_names_a_kind(headings[0]))
        return NO_REASON;
    return MAX(by_data, weigh_headings(census, pair, headings));
}

/* As in "ann knows bob": a few words between two columns that share their values. */
static bool lists_triples(const column_census *census)
{
    return census->width > 2 && census->has_words[1] && census->shared[0][1] == 0 &&
           !census->has_fractions[2] && overlap_of(census, 0, 2) >= 0.5 &&
           census->shared[1][1] < FEWEST_SHARED &&
           census->shared[0][2] > MAX(census->shared[1][1], 2) &&
           (census->shared[0][2] >= FEWEST_SHARED || census->equal[0][2] == 0);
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
static bool needs_census(const table *sample, int32_t first_row, int32_t column, span heading)
{
    bool repeats = false;
    bool has_third_id = false;
    for (int32_t row = first_row; row < sample->count; row++) {
        const span id = cell_at(sample, row, column);
        const span third = cell_at(sample, row, column + 2);
        repeats |= row > first_row && same_text(id, cell_at(sample, row - 1, column));
        has_third_id |= ndfa_is_integer(third) || (third.length > 0 && !is_number(third));
    }
    const bool may_list_nodes =
        ndfa_is_node_heading(heading) || ndfa_has_words(sample, first_row, column + 1);
    return has_third_id ||
           (!repeats && (may_list_nodes || sample->rows[first_row].width > column + 3));
}

ndfa_status ndfa_check_ends(ndfa_context *context, const table *sample, const table_header *header,
                            int32_t heading_shift, int32_t *source, int32_t *target)
{
    const input *text = sample->text;
    const table_row *first = sample->rows + header->first_row;
    const int32_t left = *source;
    span headings[3] = {0};
    for (int32_t i = 0; i < 3 && header->line.length > 0; i++)
        headings[i] = ndfa_cell_of(sample, header->line, left + i - heading_shift);
    if (first->width < left + 2 || !needs_census(sample, header->first_row, left, headings[0]))
        return NDFA_OK;
    column_census census;
    TRY(ndfa_take_census(context, sample, header->first_row, left, &census));
    const column_pair pair = find_best_pair(&census);
    const verdict found = weigh_all(&census, pair, headings);
    if (lists_triples(&census) && !ndfa_is_weight_heading(headings[2]))
        return FAIL_AT(context, text, first->line.start,
                       "the middle column may name a relation between the nodes; if so, pass "
                       "--columns %d,%d, and if not, --columns %d,%d,%d",
                       left + 1, left + 3, left + 1, left + 2, left + 3);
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
