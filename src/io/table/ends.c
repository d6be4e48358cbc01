/* The two ends of a graph's edges draw on one set of values. A column of times, row numbers or edge
 * ids shares no values with its neighbour, or shares them only because it counts up through the
 * same integers. The first column of a two-mode graph or a tree can look just like that, though, so
 * it is given up only if two other columns are a far better pair.
 *
 * The rules are this project's own heuristics, and cost one census of the first rows (census.h).
 * The overlap of two columns is the fraction of values that they share, as overlap_of gives it. */
#include "io/table/ends.h"

#include "io/stream/decimal.h"
#include "io/table/census.h"

enum {
    /* With fewer rows, the first column of a path or a tree may count up by chance. */
    FEWEST_COUNTED = 20,
    /* Fewer shared values than this may be ratings that happen to be ids too. */
    FEWEST_SHARED = 16,
    /* Two columns of flags share this many values, so sharing no more is no evidence. */
    TRIVIAL_SHARED = 2,
    /* Two columns pass for unrelated if they are equal in more than the expected number of rows
     * divided by this. The slack allows for random variation. */
    CHANCE_DIVISOR = 4,
    /* A graph has few loops: columns that are equal by chance can still be its ends if at most one
     * row in this many is a loop. */
    ROWS_PER_LOOP = 64,
    /* A lack of loops is evidence only if unrelated columns would have given at least this many. */
    FEWEST_EXPECTED_LOOPS = 3,
};

/* From this overlap on, two columns seem to draw on one set of nodes. */
static const double GRAPH_OVERLAP = 0.5;

/* This overlap raises a doubt even if the columns are equal as often as chance predicts. */
static const double STRIKING_OVERLAP = 0.9;

/* Where the first two columns cannot be a tree, this much overlap in another pair raises a doubt. A
 * lower value would refuse more files, and a higher one would misread more. */
static const double DOUBTFUL_OVERLAP = 0.15;

/* Below this overlap, the first two columns give no sign of sharing their nodes. */
static const double SLIGHT_OVERLAP = 0.1;

/* Another pair replaces the first two columns only with over this many times their overlap, so that
 * a near tie changes nothing. */
static const double CLEAR_ADVANTAGE = 1.5;

/* How strongly the evidence says that the ends are not the first two columns, from least to
 * most. */
typedef enum { NO_REASON, IN_DOUBT, PLAINLY } verdict;

typedef struct {
    int32_t source;
    int32_t target;
} column_pair;

/* Among the columns after the first, the pair with the highest overlap; or {0, 1} if no pair
 * overlaps. Columns with fractions are left out, and so are pairs that are equal in half of the
 * rows or more, which are copies of each other. */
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
    bool is_ample;         /* the columns share at least FEWEST_SHARED values */
    bool is_graph;         /* they overlap well, and have at least as many rows as values */
    bool is_chance;        /* they are equal about as often as unrelated columns would be */
    bool is_beyond_chance; /* coincidence is an unlikely reason for their overlap */
} pair_evidence;

/* Tells a graph's ends from two columns of ratings, which also share their values. A graph has few
 * loops, whereas ratings are equal in many rows. `by_chance` is the number of equal rows to expect
 * from independent, uniformly distributed columns. */
static pair_evidence examine_pair(const column_census *census, column_pair pair)
{
    const int32_t a = pair.source;
    const int32_t b = pair.target;
    const int64_t shared = census->shared[a][b];
    const int64_t values = census->shared[a][a] + census->shared[b][b] - shared;
    const double by_chance = (double)census->rows * (double)shared /
                             ((double)census->shared[a][a] * (double)census->shared[b][b]);
    pair_evidence found = {overlap_of(census, a, b), .is_ample = shared >= FEWEST_SHARED};
    found.is_graph =
        found.overlap >= GRAPH_OVERLAP && values <= census->rows && shared > TRIVIAL_SHARED;
    found.is_chance = (double)census->equal[a][b] > by_chance / CHANCE_DIVISOR;
    found.is_beyond_chance =
        found.is_chance ? ROWS_PER_LOOP * census->equal[a][b] <= census->rows
                        : by_chance >= FEWEST_EXPECTED_LOOPS || found.is_ample || shared == values;
    return found;
}

/* The verdict if the first column repeats its values. It may hold times, but a table of documents,
 * words and counts looks much the same, so the verdict is at most IN_DOUBT. */
static verdict weigh_repeating(const column_census *census, column_pair pair, pair_evidence found)
{
    const bool are_counts = census->has_one_or_two[pair.target] && !census->has_zero[pair.target];
    const bool is_striking = !found.is_chance || (found.overlap >= STRIKING_OVERLAP && !are_counts);
    return overlap_of(census, 0, 1) < SLIGHT_OVERLAP && pair.source == 1 && found.is_ample &&
                   found.is_graph && is_striking
               ? IN_DOUBT
               : NO_REASON;
}

/* How strongly the values alone favour the pair over the first two columns. */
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
    if (found.is_graph && found.is_beyond_chance && found.overlap > CLEAR_ADVANTAGE * first_overlap)
        return census->has_fractions[0] ? IN_DOUBT : PLAINLY;
    if (found.is_ample)
        return found.overlap >= (is_no_tree ? DOUBTFUL_OVERLAP : GRAPH_OVERLAP) ? IN_DOUBT
                                                                                : NO_REASON;
    return pair.source == 1 && found.is_graph && (!found.is_chance || first_overlap > 0)
               ? IN_DOUBT
               : NO_REASON;
}

/* The verdict from the first three headings. If one names a time, a type or an id, less evidence is
 * needed from the values. */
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

/* The stronger of the verdicts from the values and the headings. A third heading that names a
 * weight confirms the usual order, and a first heading such as "user" dispels a mere doubt. */
static verdict weigh_all(const column_census *census, column_pair pair, const span headings[3])
{
    if (ndfa_is_weight_heading(headings[2]) || reverses_order(ndfa_transform_for(headings[2])))
        return NO_REASON;
    const verdict by_data = pair.source > 0 ? weigh_pair(census, pair) : NO_REASON;
    if (by_data == IN_DOUBT && ndfa_names_a_kind(headings[0]))
        return NO_REASON;
    return MAX(by_data, weigh_headings(census, pair, headings));
}

/* Whether the rows are like "ann knows bob": the middle column has only a few distinct words, and
 * the columns on either side share their values. */
static bool lists_triples(const column_census *census)
{
    return census->width > 2 && census->has_words[1] && census->shared[0][1] == 0 &&
           !census->has_fractions[2] && overlap_of(census, 0, 2) >= GRAPH_OVERLAP &&
           census->shared[1][1] < FEWEST_SHARED &&
           census->shared[0][2] > MAX(census->shared[1][1], TRIVIAL_SHARED) &&
           (census->shared[0][2] >= FEWEST_SHARED || census->equal[0][2] == 0);
}

/* Whether the table lists nodes and not edges: each id has one row, with a name or a class beside
 * it. */
static bool lists_nodes(const column_census *census, const span headings[2])
{
    if (!never_repeats(census, 0) || census->rows < 2)
        return false;
    if (ndfa_is_node_heading(headings[0]))
        return census->shared[0][1] == 0 || ndfa_is_class_heading(headings[1]);
    return census->rows > 2 && never_repeats(census, 1) && census->shared[0][1] == 0 &&
           census->is_counter && census->has_words[1];
}

/* Whether the sample leaves room for doubt: the third column could hold ids, or the table could be
 * a list of nodes or have its ends further right. Otherwise the census is skipped. */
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
        return FAIL_AT(context, text, first->line.start, CODE_AMBIGUOUS_COLUMNS,
                       "the middle column may name a relation between the nodes; if so, pass "
                       "--columns=%d,%d, and if not, --columns=%d,%d,%d",
                       left + 1, left + 3, left + 1, left + 2, left + 3);
    if (found == IN_DOUBT)
        return FAIL_AT(context, text, first->line.start, CODE_AMBIGUOUS_COLUMNS,
                       "the first columns may hold times or row numbers, and not the nodes; name "
                       "the right ones, as in --columns=%d,%d,%d for a source, a target and a "
                       "weight, or --columns=%d,%d",
                       left + 1, left + 2, left + 3, left + MAX(pair.source, 1) + 1,
                       left + MAX(pair.target, 2) + 1);
    if (found == NO_REASON && lists_nodes(&census, headings))
        return FAIL_AT(context, text, first->line.start, CODE_AMBIGUOUS_COLUMNS,
                       "this looks like a table of nodes, since each id has just one row; if the "
                       "rows are edges, pass --columns=%d,%d",
                       left + 1, left + 2);
    if (found == NO_REASON)
        return NDFA_OK;
    *source = left + pair.source;
    *target = left + pair.target;
    ndfa_note(context, CODE_READ_AS,
              "%s{file}: columns %d and %d are taken as the nodes, since they share their values "
              "(see --columns)",
              text->name, *source + 1, *target + 1);
    return NDFA_OK;
}
