/* Decides whether a dense array is a matrix or a list of edges. The file does not say, so the shape
 * and the cells must: ids are whole numbers or strings, and a list of edges uses more ids than 0
 * and 1. Where two readings remain, the user has to choose with --format. */
#include "io/formats/numpy.h"
#include "io/stream/decimal.h"

#include <math.h>

enum {
    /* Two nodes make three pairs, with loops, so a longer list of only 0s and 1s repeats itself. */
    PAIRS_OF_TWO_NODES = 3,
    /* Up to this many columns may be edges with further cells, such as times. A larger limit would
     * ask for --format on more matrices. */
    WIDEST_EDGE_TABLE = 8,
    /* With fewer rows than this, a first column may well rise by chance. */
    FEWEST_NUMBERED = 10,
    /* Sources and targets come from one set of nodes, so their largest ids should differ by less
     * than this factor. */
    MAX_ID_RATIO = 2,
};

static const char *const LAYOUT_FORMATS[] = {
    [AS_MATRIX] = "matrix", [EDGES_IN_ROWS] = "edges", [EDGES_IN_COLUMNS] = "transposed"};

static bool find_named_layout(const char *format, array_layout *layout)
{
    for (size_t i = 0; i < COUNT_OF(LAYOUT_FORMATS); i++)
        if (is_word(span_of(format), LAYOUT_FORMATS[i])) {
            *layout = (array_layout)i;
            return true;
        }
    return false;
}

bool ndfa_is_array_layout(const char *format)
{
    return find_named_layout(format, &(array_layout){AS_MATRIX});
}

typedef enum { NO_IDS, ONLY_0_AND_1, IDS } id_evidence;

/* Judges whether the first two cells of each edge could be ids, if the array had this layout. */
static id_evidence weigh_ids(const numpy_array *array, array_layout layout)
{
    bool is_varied = holds_strings(array) || edges_in(array, layout) <= PAIRS_OF_TWO_NODES;
    if (cells_per_edge(array, layout) < 2 || array->kind == BOOLEANS)
        return NO_IDS;
    for (int64_t edge = 0; edge < edges_in(array, layout); edge++) {
        if (is_varied && array->kind != FLOATS)
            break;
        for (int role = SOURCE; role <= TARGET; role++) {
            const int64_t cell = edge_cell(array, layout, edge, role);
            if (!ndfa_array_has_id(array, cell))
                return NO_IDS;
            is_varied = is_varied || fabs(ndfa_array_number(array, cell)) > 1;
        }
    }
    return is_varied ? IDS : ONLY_0_AND_1;
}

/* Whether a square array is symmetric with a zero diagonal. A 3 by 3 array of that kind is hardly a
 * list of edges, whose last weight would be 0. */
static bool is_plain_adjacency(const numpy_array *array)
{
    for (int64_t row = 0; row < array->shape[0]; row++)
        for (int64_t column = 0; column <= row; column++)
            if (ndfa_array_number(array, cell_index(array, row, column)) !=
                (row == column ? 0 : ndfa_array_number(array, cell_index(array, column, row))))
                return false;
    return true;
}

/* Whether the first of three columns looks like row numbers or times. It must rise strictly and end
 * above the ids in the other two columns, whose largest ids must be alike. */
static bool has_numbered_rows(const numpy_array *array)
{
    double largest[3] = {-HUGE_VAL, 0, 0};
    if (array->shape[1] != 3 || array->shape[0] < FEWEST_NUMBERED)
        return false;
    for (int64_t row = 0; row < array->shape[0]; row++)
        for (int column = 0; column < 3; column++) {
            const double cell = ndfa_array_number(array, cell_index(array, row, column));
            if (cell != floor(cell) || (column == 0 && cell <= largest[0]))
                return false;
            largest[column] = fmax(largest[column], cell);
        }
    const double largest_id = fmax(largest[1], largest[2]);
    return largest[0] > largest_id + 1 && largest_id < MAX_ID_RATIO * fmin(largest[1], largest[2]);
}

/* Whether most rows have a coordinate where an edge has its target. */
static bool starts_like_points(const numpy_array *array)
{
    int64_t count = 0;
    for (int64_t row = 0; row < array->shape[0]; row++)
        count += is_like_coordinate(ndfa_array_number(array, cell_index(array, row, TARGET)));
    return 2 * count > array->shape[0];
}

static ndfa_status ask_for_format(const read_task *task, const numpy_array *array,
                                  const bool fits[3])
{
    return FAIL(task->context, NDFA_BAD_INPUT, CODE_AMBIGUOUS_FORMAT,
                "%s{file}: an array of %" PRId64 " by %" PRId64
                " with these cells has more than one reading; pass%s%s%s",
                array->file, array->shape[0], array->shape[1],
                fits[EDGES_IN_ROWS] ? " --format=edges if each row is an edge," : "",
                fits[EDGES_IN_COLUMNS] ? " --format=transposed if each column is an edge," : "",
                fits[AS_MATRIX] ? " or --format=matrix if it is a matrix of weights"
                                : " whichever holds");
}

/* An array of strings is never a matrix. One of 2 by 3 fits both layouts of edges, unless its last
 * column holds words, which cannot be weights. */
static ndfa_status judge_strings(const read_task *task, const numpy_array *array,
                                 array_layout *layout)
{
    SCOPED_BY(release_buffer) buffer text = {0};
    bool fits[3] = {[EDGES_IN_ROWS] = array->shape[1] == 2 || array->shape[1] == 3,
                    [EDGES_IN_COLUMNS] = array->shape[0] == 2};
    for (int64_t row = 0; row < 2 && array->shape[0] == 2 && array->shape[1] == 3; row++) {
        TRY(ndfa_array_text(task->context, array, cell_index(array, row, WEIGHT), &text));
        fits[EDGES_IN_ROWS] &=
            ndfa_parse_number((span){text.bytes, text.length}, '.', &(double){0});
    }
    *layout = fits[EDGES_IN_COLUMNS] ? EDGES_IN_COLUMNS : EDGES_IN_ROWS;
    return fits[EDGES_IN_ROWS] && fits[EDGES_IN_COLUMNS] ? ask_for_format(task, array, fits)
                                                         : NDFA_OK;
}

/* An array with 2 or 3 columns, or with 2 rows, is nearly always a list of edges. Unless it is
 * square or boolean, only --format makes a matrix of it. One that is a little wider may be edges
 * with further cells, so the user is asked if its first cells could be ids. */
static ndfa_status judge_numbers(const read_task *task, const numpy_array *array,
                                 array_layout *layout)
{
    const int64_t rows = array->shape[0];
    const int64_t columns = array->shape[1];
    const bool is_square = rows == columns;
    *layout = AS_MATRIX;
    if (array->kind == BOOLEANS || (is_square && rows > 3) ||
        (is_square && rows == 3 && is_plain_adjacency(array)))
        return NDFA_OK;
    if (has_numbered_rows(array))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_AMBIGUOUS_FORMAT,
                    "%s{file}: the first column looks like row numbers or times; save array[:, "
                    "1:], or pass --format=edges if it holds nodes and the last holds weights",
                    array->file);
    const bool has_edge_rows = columns == 2 || columns == 3;
    const bool is_narrow = has_edge_rows || (columns <= WIDEST_EDGE_TABLE && rows > columns);
    const bool is_flat = rows == 2 || (rows == 3 && columns > 3);
    const id_evidence by_rows = is_narrow ? weigh_ids(array, EDGES_IN_ROWS) : NO_IDS;
    const id_evidence by_columns = is_flat ? weigh_ids(array, EDGES_IN_COLUMNS) : NO_IDS;
    if (has_edge_rows && by_rows == NO_IDS && rows >= POINTS_PER_AXIS * columns &&
        starts_like_points(array))
        ndfa_warn_of_points(task->context, array->file);
    if (!is_square && has_edge_rows && by_rows == IDS && by_columns == NO_IDS)
        *layout = EDGES_IN_ROWS;
    else if (!is_square && rows == 2 && by_columns == IDS && by_rows == NO_IDS)
        *layout = EDGES_IN_COLUMNS;
    else if (by_rows == IDS || by_columns == IDS || (!is_square && (has_edge_rows || rows == 2)))
        return ask_for_format(
            task, array,
            (bool[]){
                [AS_MATRIX] = true, [EDGES_IN_ROWS] = is_narrow, [EDGES_IN_COLUMNS] = is_flat});
    return NDFA_OK;
}

ndfa_status ndfa_find_array_layout(const read_task *task, const numpy_array *array,
                                   array_layout *layout)
{
    if (array->dimensions != 2)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} has %d dimension%s, and a graph has 2; save a matrix, or edges as "
                    "with numpy.column_stack([sources, targets])",
                    array->file, array->dimensions, plural(array->dimensions));
    if (array->count == 0)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_EMPTY, "%s{file} has no edges and no nodes",
                    array->file);
    if (!task->detects_format && find_named_layout(task->options.format, layout))
        return NDFA_OK;
    TRY(holds_strings(array) ? judge_strings(task, array, layout)
                             : judge_numbers(task, array, layout));
    if (*layout != AS_MATRIX || array->shape[0] != array->shape[1])
        ndfa_note(task->context, CODE_READ_AS,
                  "%s{file}, an array of %" PRId64 " by %" PRId64 ", was read as %s (see --format)",
                  array->file, array->shape[0], array->shape[1],
                  *layout == AS_MATRIX       ? "a matrix"
                  : *layout == EDGES_IN_ROWS ? "an edge in each row"
                                             : "an edge in each column");
    return NDFA_OK;
}
