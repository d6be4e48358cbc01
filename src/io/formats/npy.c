/* A dense NumPy array: a matrix of weights, or edges with a row or a column for each. */
#include "core/parallel.h"
#include "graph/sides.h"
#include "io/formats/numpy.h"
#include "io/formats/square.h"
#include "io/stream/decimal.h"

/* Often enough for a prompt cancellation, and seldom enough for the reports to cost little. */
enum { CELLS_PER_PROGRESS = 1 << 18 };

/* Moves the rows of `part` into the task's builder. Their ids may be plain numbers, or indices into
 * the part's own dictionary. */
static ndfa_status absorb_part(read_task *task, graph_builder *part)
{
    if (task->builder.count == 0 && !task->builder.named) {
        SWAP(task->builder, *part);
        return NDFA_OK;
    }
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    TRY(ndfa_builder_order_nodes(task->context, part, &names));
    return ndfa_builder_absorb(task->context, &task->builder, part, &names);
}

ndfa_status ndfa_absorb_entries(read_task *task, const input *file, graph_builder *part,
                                const int64_t shape[2])
{
    if (shape[LEFT] == shape[RIGHT] && !task->options.bipartite) {
        for (int32_t node = 0; node < shape[LEFT]; node++)
            TRY(ndfa_builder_add(task->context, part, node, NO_NODE, NULL));
        return absorb_part(task, part);
    }
    for (int64_t entry = 0; entry < part->count; entry++) {
        part->sources[entry]++;
        part->targets[entry]++;
    }
    SCOPED_BY(ndfa_names_release) name_list numbers = {0};
    TRY(ndfa_names_from_numbers(task->context, NULL, (int32_t)MAX(shape[LEFT], shape[RIGHT]),
                                &numbers));
    const matrix_side sides[] = {{(int32_t)shape[LEFT], &numbers},
                                 {(int32_t)shape[RIGHT], &numbers}};
    return ndfa_absorb_rectangle(task, file, part, sides);
}

ndfa_status ndfa_check_cell(const read_task *task, const input *file, int64_t row, int64_t column,
                            double value)
{
    if (isfinite(value) || value == no_edge(task))
        return NDFA_OK;
    return FAIL(task->context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                "%s{file}: the cell [%" PRId64 ", %" PRId64
                "] is %g, which is not a finite number; no edge is 0, or inf with "
                "--weight-transform=distance",
                file->name, row, column, value);
}

/* Copies a row into `cells` if that is not NULL, since a square matrix must be seen whole to judge
 * its symmetry. Otherwise it adds the row's edges to `part`. */
static ndfa_status read_matrix_row(const read_task *task, const input *file,
                                   const numpy_array *array, int32_t row, double *cells,
                                   graph_builder *part)
{
    TRY(ndfa_progress(task->context, "reading", (double)row / (double)array->shape[0]));
    for (int32_t column = 0; column < array->shape[1]; column++) {
        const double value = ndfa_array_number(array, cell_index(array, row, column));
        TRY(ndfa_check_cell(task, file, row, column, value));
        if (cells)
            cells[row * array->shape[1] + column] = value;
        else
            TRY(ndfa_add_cell(task, row, column, value, part));
    }
    return NDFA_OK;
}

static ndfa_status read_matrix(read_task *task, const input *file, const numpy_array *array)
{
    if (holds_strings(array))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} holds strings, and so is no matrix of weights; see --format",
                    array->file);
    if (array->shape[0] + array->shape[1] > MAX_NODES)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "%s{file} has more nodes than the limit of %d", array->file, MAX_NODES);
    const bool is_square = array->shape[0] == array->shape[1] && !task->options.bipartite;
    SCOPED double *cells = is_square ? NEW(task->context, array->count, double) : NULL;
    if (is_square && !cells)
        return NDFA_OUT_OF_MEMORY;
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    for (int32_t row = 0; row < array->shape[0]; row++)
        TRY(read_matrix_row(task, file, array, row, cells, &part));
    if (is_square)
        TRY(ndfa_add_square(task, cells, (int32_t)array->shape[0], 0, &part));
    if (array->kind == BOOLEANS)
        ndfa_free(TAKE(part.weights));
    return ndfa_absorb_entries(task, file, &part, array->shape);
}

typedef struct {
    ndfa_context *context;
    const numpy_array *array;
    array_layout layout;
    buffer text;
    graph_builder part;
} edge_array;

static void release_edge_array(edge_array *edges)
{
    release_buffer(&edges->text);
    ndfa_builder_release(&edges->part);
}

static ndfa_status bad_cell(const edge_array *edges, int64_t edge, const char *cause)
{
    return FAIL(edges->context, NDFA_BAD_INPUT, CODE_BAD_NUMBER,
                "%s{file}: %s %" PRId64 ", counting from 0, %s", edges->array->file,
                edges->layout == EDGES_IN_ROWS ? "row" : "column", edge, cause);
}

/* Gives the cell as an id, and returns true, if it is a whole number from 0 that the builder can
 * store without a name. A float must be small enough to be exact: below 2²⁴ in single precision. */
static bool take_plain_id(const numpy_array *array, int64_t cell, int32_t *id)
{
    if (holds_strings(array) || array->kind == BOOLEANS ||
        (array->kind == FLOATS && array->width < 4))
        return false;
    const double value = ndfa_array_number(array, cell);
    const double limit = array->kind == FLOATS && array->width == 4 ? 1 << 24 : MAX_NODES;
    *id = value >= 0 && value < limit ? (int32_t)value : NO_NODE;
    return *id != NO_NODE && *id == value;
}

/* The fast path, which needs no dictionary. If it clears *are_plain, read_names must start over. */
static ndfa_status read_plain_ids(edge_array *edges, bool *are_plain)
{
    const numpy_array *array = edges->array;
    const array_layout layout = edges->layout;
    const int64_t count = edges_in(array, layout);
    bool plain = true;
    TRY(ndfa_progress(edges->context, "reading", 0));
#pragma omp parallel for reduction(& : plain) num_threads(threads_for(edges->context, count))
    for (int64_t edge = 0; edge < count; edge++)
        plain = plain &&
                take_plain_id(array, edge_cell(array, layout, edge, SOURCE),
                              edges->part.sources + edge) &&
                take_plain_id(array, edge_cell(array, layout, edge, TARGET),
                              edges->part.targets + edge);
    *are_plain = plain;
    return NDFA_OK;
}

static ndfa_status read_names(edge_array *edges)
{
    const int64_t count = edges_in(edges->array, edges->layout);
    graph_builder *part = &edges->part;
    part->named = true;
    for (int64_t end = 0; end < 2 * count; end++) {
        const int64_t cell = edge_cell(edges->array, edges->layout, end / 2, end % 2);
        if (end % CELLS_PER_PROGRESS == 0)
            TRY(ndfa_progress(edges->context, "reading", (double)end / (double)(2 * count)));
        if (!ndfa_array_has_id(edges->array, cell))
            return bad_cell(edges, end / 2, "has an id that is not a whole number (see --format)");
        TRY(ndfa_array_text(edges->context, edges->array, cell, &edges->text));
        TRY(ndfa_dictionary_add(edges->context, &part->known,
                                &(span){edges->text.bytes, edges->text.length}, 1,
                                (end % 2 ? part->targets : part->sources) + end / 2));
    }
    return NDFA_OK;
}

static ndfa_status read_weight(edge_array *edges, int64_t edge, double *weight)
{
    const int64_t cell = edge_cell(edges->array, edges->layout, edge, WEIGHT);
    bool is_number;
    if (holds_strings(edges->array)) {
        TRY(ndfa_array_text(edges->context, edges->array, cell, &edges->text));
        const span text = {edges->text.bytes, edges->text.length};
        is_number = !span_holds(text, ',') && ndfa_parse_number(text, '.', weight);
    } else {
        *weight = ndfa_array_number(edges->array, cell);
        is_number = isfinite(*weight);
    }
    return is_number ? NDFA_OK
                     : bad_cell(edges, edge,
                                "has a weight that is not a finite number (see --unweighted)");
}

static ndfa_status check_edge_cells(const read_task *task, const numpy_array *array,
                                    array_layout layout)
{
    const int64_t cells = cells_per_edge(array, layout);
    const char *column = task->options.weight_column;
    if (cells < 2 || cells > 3)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_AMBIGUOUS_COLUMNS,
                    "%s{file} would have %" PRId64
                    " cell%s for each edge; save only the two ids and any weight, as with "
                    "array[%s], or see --format",
                    array->file, cells, plural(cells), layout == EDGES_IN_ROWS ? ":, :3" : ":3");
    if (column && !(cells == 3 && strcmp(column, "3") == 0))
        return FAIL(task->context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--weight-column does not fit %s{file}: in an array, only an edge's third cell "
                    "can be its weight",
                    array->file);
    return NDFA_OK;
}

static ndfa_status read_edges(read_task *task, const input *file, const numpy_array *array,
                              array_layout layout)
{
    TRY(check_edge_cells(task, array, layout));
    SCOPED_BY(release_edge_array) edge_array edges = {task->context, array, .layout = layout};
    const int64_t count = edges_in(array, layout);
    const bool weighted = cells_per_edge(array, layout) > WEIGHT && !task->options.unweighted;
    bool are_plain;
    TRY(ndfa_builder_reserve(task->context, &edges.part, count, weighted));
    TRY(read_plain_ids(&edges, &are_plain));
    if (!are_plain)
        TRY(read_names(&edges));
    for (int64_t edge = 0; weighted && edge < count; edge++)
        TRY(read_weight(&edges, edge, edges.part.weights + edge));
    edges.part.count = count;
    return task->options.bipartite ? ndfa_absorb_two_columns(task, file, &edges.part)
                                   : absorb_part(task, &edges.part);
}

ndfa_status ndfa_read_array(read_task *task, const input *file, const numpy_array *array)
{
    array_layout layout;
    TRY(ndfa_find_array_layout(task, array, &layout));
    return layout == AS_MATRIX ? read_matrix(task, file, array)
                               : read_edges(task, file, array, layout);
}

bool ndfa_sniff_npy(const input *file)
{
    return has_magic(file, NUMPY_MAGIC);
}

ndfa_status ndfa_read_npy(read_task *task, input *file)
{
    const size_t size = content_of(file).length;
    span header = {file->start, 0};
    numpy_array array;
    TRY(ndfa_array_header_length(task->context, file->name, file->start, size, &header.length));
    TRY(ndfa_array_describe(task->context, file->name, header, size, &array));
    array.cells = span_end(header);
    return ndfa_read_array(task, file, &array);
}
