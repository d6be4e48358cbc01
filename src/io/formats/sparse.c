/* A SciPy matrix in CSR, CSC or COO form, from the arrays that make it up.
 *
 * Most adjacency matrices are sorted and symmetric, and their arrays then become the graph's as
 * they are. Any other matrix is taken entry by entry, as an edge list would be. */
#include "core/parallel.h"
#include "graph/arcs.h"
#include "graph/assemble.h"
#include "graph/sides.h"
#include "io/formats/declared.h"
#include "io/formats/numpy.h"
#include "io/formats/square.h"

/* A compressed matrix runs along its major axis: the rows of CSR, or the columns of CSC. */
typedef struct {
    read_task *task;
    const input *file;
    array_member *members;
    int64_t shape[2];
    int major_axis;
    int64_t entries;
    int64_t *offsets;    /* along the major axis; NULL for COO that is not sorted by row */
    int32_t *indices[2]; /* along each axis; NULL where the offsets stand for them */
    double *values;
    dictionary names;
} sparse_matrix;

static void release_sparse(sparse_matrix *matrix)
{
    ndfa_free(matrix->offsets);
    ndfa_free(matrix->indices[LEFT]);
    ndfa_free(matrix->indices[RIGHT]);
    ndfa_free(matrix->values);
    ndfa_dictionary_release(&matrix->names);
}

static ndfa_status malformed(const sparse_matrix *matrix, sparse_member which, const char *cause)
{
    return FAIL(matrix->task->context, NDFA_BAD_INPUT, CODE_MALFORMED,
                "%s{file} is not a sound sparse matrix: %s %s", matrix->file->name,
                MEMBER_FILES[which], cause);
}

static ndfa_status require_integers(const sparse_matrix *matrix, sparse_member which, int64_t count)
{
    const numpy_array *array = &matrix->members[which].array;
    if (!array->cells)
        return malformed(matrix, which, "is missing");
    if (!holds_integers(array) || array->count != count ||
        (which == MEMBER_COORDS ? array->shape[0] != 2 : array->dimensions != 1))
        return malformed(matrix, which, "has the wrong type or length");
    return NDFA_OK;
}

static ndfa_status read_shape(sparse_matrix *matrix)
{
    const read_task *task = matrix->task;
    const numpy_array *shape = &matrix->members[MEMBER_SHAPE].array;
    if (shape->cells && shape->count != 2)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is a sparse array of %" PRId64 " dimension%s, and a graph has 2",
                    matrix->file->name, shape->count, plural(shape->count));
    TRY(require_integers(matrix, MEMBER_SHAPE, 2));
    int64_t limit = NODE_ALLOWANCE;
    for (int i = 0; i < SPARSE_MEMBERS; i++)
        limit += matrix->members[i].array.count * (int64_t)matrix->members[i].array.width;
    limit = MIN(limit, MAX_NODES);
    const int64_t rows = matrix->shape[LEFT] = ndfa_array_integer(shape, LEFT);
    const int64_t columns = matrix->shape[RIGHT] = ndfa_array_integer(shape, RIGHT);
    const bool is_two_mode = rows != columns || task->options.bipartite;
    if (MIN(rows, columns) < 1 || rows > limit - (is_two_mode ? columns : 0))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "%s{file} promises a matrix of %" PRId64 " by %" PRId64
                    ", but a file of this size may have from 1 to %" PRId64 " nodes",
                    matrix->file->name, rows, columns, limit);
    return NDFA_OK;
}

static bool has_type(const numpy_array *array, cell_kind kind, size_t width)
{
    return array->kind == kind && array->width == width && !array->is_big_endian;
}

static ndfa_status read_values(sparse_matrix *matrix)
{
    ndfa_context *context = matrix->task->context;
    array_member *data = matrix->members + MEMBER_DATA;
    if (!data->cells || holds_strings(&data->array) || data->array.dimensions != 1)
        return malformed(matrix, MEMBER_DATA, "is missing, or is not a list of numbers");
    matrix->entries = data->array.count;
    if (has_type(&data->array, FLOATS, sizeof(double))) {
        matrix->values = (double *)TAKE(data->cells);
        return NDFA_OK;
    }
    matrix->values = NEW(context, matrix->entries, double);
    if (!matrix->values)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(threads_for(context, matrix->entries))
    for (int64_t e = 0; e < matrix->entries; e++)
        matrix->values[e] = ndfa_array_number(&data->array, e);
    ndfa_free(TAKE(data->cells));
    return NDFA_OK;
}

/* Reads the entries' indices along one axis, and checks them against the shape. `which` may be the
 * member `coords`, which has a row for each axis. */
static ndfa_status read_indices(sparse_matrix *matrix, sparse_member which, int axis)
{
    ndfa_context *context = matrix->task->context;
    const numpy_array *array = &matrix->members[which].array;
    const bool has_both = which == MEMBER_COORDS;
    TRY(require_integers(matrix, which, (1 + has_both) * matrix->entries));
    const bool is_ready = !has_both && has_type(array, INTEGERS, sizeof(int32_t));
    int32_t *indices = matrix->indices[axis] = is_ready
                                                   ? (int32_t *)TAKE(matrix->members[which].cells)
                                                   : NEW(context, matrix->entries, int32_t);
    if (!indices)
        return NDFA_OUT_OF_MEMORY;
    const uint64_t limit = (uint64_t)matrix->shape[axis];
    bool in_range = true;
#pragma omp parallel for reduction(& : in_range) num_threads(threads_for(context, matrix->entries))
    for (int64_t e = 0; e < matrix->entries; e++) {
        const int64_t index =
            is_ready ? indices[e]
                     : ndfa_array_integer(array, has_both ? cell_index(array, axis, e) : e);
        in_range &= (uint64_t)index < limit;
        if (!is_ready)
            indices[e] = (int32_t)index;
    }
    return in_range ? NDFA_OK : malformed(matrix, which, "has an index outside the shape");
}

static ndfa_status read_compressed(sparse_matrix *matrix)
{
    const int64_t lines = matrix->shape[matrix->major_axis];
    TRY(require_integers(matrix, MEMBER_INDPTR, lines + 1));
    int64_t *offsets = matrix->offsets = NEW(matrix->task->context, lines + 1, int64_t);
    if (!offsets)
        return NDFA_OUT_OF_MEMORY;
    bool rises = true;
    for (int64_t line = 0; line <= lines; line++) {
        offsets[line] = ndfa_array_integer(&matrix->members[MEMBER_INDPTR].array, line);
        rises &= line > 0 ? offsets[line] >= offsets[line - 1] : offsets[line] == 0;
    }
    if (!rises || offsets[lines] != matrix->entries)
        return malformed(matrix, MEMBER_INDPTR, "does not rise from 0 to the number of entries");
    return read_indices(matrix, MEMBER_INDICES, !matrix->major_axis);
}

/* Reads COO. If the entries are sorted by row, it also makes offsets, as CSR has. */
static ndfa_status read_coordinates(sparse_matrix *matrix)
{
    const bool has_coords = matrix->members[MEMBER_COORDS].cells != NULL;
    TRY(read_indices(matrix, has_coords ? MEMBER_COORDS : MEMBER_ROW, LEFT));
    TRY(read_indices(matrix, has_coords ? MEMBER_COORDS : MEMBER_COL, RIGHT));
    const int32_t *rows = matrix->indices[LEFT];
    for (int64_t e = 1; e < matrix->entries; e++)
        if (rows[e] < rows[e - 1])
            return NDFA_OK;
    matrix->offsets = NEW_ZEROED(matrix->task->context, matrix->shape[LEFT] + 1, int64_t);
    if (!matrix->offsets)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t e = 0; e < matrix->entries; e++)
        matrix->offsets[rows[e]]++;
    counts_to_offsets(matrix->offsets, matrix->shape[LEFT]);
    return NDFA_OK;
}

static ndfa_status read_structure(sparse_matrix *matrix)
{
    const read_task *task = matrix->task;
    const numpy_array *format = &matrix->members[MEMBER_FORMAT].array;
    SCOPED_BY(release_buffer) buffer text = {0};
    if (!holds_strings(format) || format->count != 1)
        return malformed(matrix, MEMBER_FORMAT, "is not a word");
    TRY(ndfa_array_text(task->context, format, 0, &text));
    const span word = {text.bytes, text.length};
    if (!is_word(word, "csr") && !is_word(word, "csc") && !is_word(word, "coo"))
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} has the layout '%.*s', and only CSR, CSC and COO are read; convert "
                    "it with: python -c \"import scipy.sparse as s; s.save_npz('graph.npz', "
                    "s.load_npz('%s{file}').tocsr())\"",
                    matrix->file->name, SHOWN(word), matrix->file->name);
    matrix->major_axis = is_word(word, "csc") ? RIGHT : LEFT;
    TRY(read_shape(matrix));
    TRY(read_values(matrix));
    return is_word(word, "coo") ? read_coordinates(matrix) : read_compressed(matrix);
}

static ndfa_status read_names(sparse_matrix *matrix)
{
    ndfa_context *context = matrix->task->context;
    const numpy_array *names = &matrix->members[MEMBER_NAMES].array;
    SCOPED_BY(release_buffer) buffer text = {0};
    if (names->count != matrix->shape[LEFT] || names->count != matrix->shape[RIGHT])
        return malformed(matrix, MEMBER_NAMES, "must have a name for each row of a square matrix");
    for (int32_t node = 0; node < names->count; node++) {
        int32_t number;
        if (!ndfa_array_has_id(names, node))
            return malformed(matrix, MEMBER_NAMES, "must hold strings or whole numbers");
        TRY(ndfa_array_text(context, names, node, &text));
        const span name = {text.bytes, text.length};
        TRY(ndfa_dictionary_add(context, &matrix->names, &name, 1, &number));
        if (number != node)
            return FAIL(context, NDFA_BAD_INPUT, CODE_REPEATED_NODE,
                        "%s{file}: the rows %d and %d are both named '%.*s'", names->file, number,
                        node, SHOWN(name));
    }
    return NDFA_OK;
}

/* Whether the graph can keep its nodes in the order of these names. If all the names are integers,
 * it needs them in numeric order. */
static bool are_in_order(const name_list *names)
{
    bool rises = true;
    for (int32_t node = 0; node < names->count; node++) {
        if (!ndfa_is_integer(name_at(names, node)))
            return true;
        rises = rises && (node == 0 || ndfa_compare_integers(name_at(names, node - 1).start,
                                                             name_at(names, node).start) < 0);
    }
    return rises;
}

static bool is_one_mode(const sparse_matrix *matrix)
{
    return matrix->names.names.count > 0 ||
           (matrix->shape[LEFT] == matrix->shape[RIGHT] && !matrix->task->options.bipartite);
}

static csr_matrix as_rows(const sparse_matrix *matrix)
{
    return (csr_matrix){(int32_t)matrix->shape[LEFT], matrix->offsets,
                        matrix->indices[!matrix->major_axis], .weights = matrix->values};
}

static bool is_graph_already(const sparse_matrix *matrix)
{
    const read_task *task = matrix->task;
    const csr_matrix rows = as_rows(matrix);
    return task->is_only_part && !task->options.directed && task->transform <= TRANSFORM_NONE &&
           task->options.duplicates == NDFA_DUPLICATES_AUTO && is_one_mode(matrix) &&
           rows.offsets && are_in_order(&matrix->names.names) &&
           ndfa_csr_is_valid(task->context, &rows);
}

/* Makes the matrix's arrays the finished graph, without a copy. */
static ndfa_status adopt(sparse_matrix *matrix)
{
    read_task *task = matrix->task;
    SCOPED_BY(ndfa_csr_release) csr_matrix rows = as_rows(matrix);
    matrix->offsets = NULL;
    matrix->indices[!matrix->major_axis] = NULL;
    matrix->values = NULL;
    int64_t ones = 0;
    while (ones < matrix->entries && rows.weights[ones] == 1)
        ones++;
    if (task->options.unweighted || ones == matrix->entries)
        ndfa_free(TAKE(rows.weights));
    name_list *names = &matrix->names.names;
    return ndfa_graph_adopt(task->context, &rows, names->count > 0 ? names : NULL, 0, &task->whole);
}

/* Expands the offsets into an index for each entry. */
static ndfa_status spell_out_major_axis(sparse_matrix *matrix)
{
    int32_t *lines = matrix->indices[matrix->major_axis] =
        NEW(matrix->task->context, matrix->entries, int32_t);
    if (!lines)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t line = 0; line < matrix->shape[matrix->major_axis]; line++)
        for (int64_t e = matrix->offsets[line]; e < matrix->offsets[line + 1]; e++)
            lines[e] = line;
    return NDFA_OK;
}

/* Moves the arrays into an empty part, without the entries that are no edges. */
static ndfa_status list_entries(sparse_matrix *matrix, graph_builder *part)
{
    const read_task *task = matrix->task;
    part->capacity = (size_t)matrix->entries;
    part->sources = TAKE(matrix->indices[LEFT]);
    part->targets = TAKE(matrix->indices[RIGHT]);
    part->weights = TAKE(matrix->values);
    for (int64_t e = 0; e < matrix->entries; e++) {
        const double value = part->weights[e];
        if (!isfinite(value))
            TRY(ndfa_check_cell(task, matrix->file, part->sources[e], part->targets[e], value));
        part->sources[part->count] = part->sources[e];
        part->targets[part->count] = part->targets[e];
        part->weights[part->count] = value;
        part->count += value != no_edge(task);
    }
    if (task->options.unweighted || matrix->members[MEMBER_DATA].array.kind == BOOLEANS)
        ndfa_free(TAKE(part->weights));
    return NDFA_OK;
}

/* Whether all rows have equally many entries, as in a graph of nearest neighbours. */
static ndfa_status has_even_rows(const sparse_matrix *matrix, bool *is_even)
{
    const int64_t rows = matrix->shape[LEFT];
    SCOPED int64_t *lengths = NEW_ZEROED(matrix->task->context, rows, int64_t);
    if (!lengths)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t e = 0; e < matrix->entries; e++)
        lengths[matrix->indices[LEFT][e]]++;
    *is_even = true;
    for (int64_t row = 1; row < rows; row++)
        *is_even &= lengths[row] == lengths[0];
    return NDFA_OK;
}

/* If the entries agree wherever both of a pair are stored, leaves one row for each pair. */
static ndfa_status join_neighbours(const sparse_matrix *matrix, graph_builder *part)
{
    ndfa_context *context = matrix->task->context;
    const edge_rows rows = {
        (int32_t)matrix->shape[LEFT], part->count,     part->sources, part->targets,
        .weights = part->weights,     .directed = true};
    SCOPED_BY(ndfa_csr_release) csr_matrix arcs = {0};
    const size_t notes = context->notes.count; /* the graph's final assembly gives them */
    TRY(ndfa_assemble(context, &rows, NDFA_DUPLICATES_SUM, &arcs, &(int64_t){0}));
    context->notes.count = notes;
    const double *there = arcs.outgoing;
    SCOPED double *back = NEW(context, entry_count(&arcs), double);
    if (!back)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_incoming_weights(context, &arcs, back));
    for (int64_t e = 0; e < entry_count(&arcs); e++)
        if (there[e] != 0 && back[e] != 0 && !is_rounding(there[e] - back[e], there[e], 0))
            return NDFA_OK;
    bool is_one_way = false;
    part->count = 0;
    for (int32_t row = 0; row < arcs.nodes; row++)
        for (int64_t e = arcs.offsets[row]; e < arcs.offsets[row + 1]; e++) {
            const bool is_mutual = there[e] != 0 && back[e] != 0;
            const double weight = there[e] + (is_mutual ? (back[e] - there[e]) / 2 : back[e]);
            is_one_way |= !is_mutual;
            if (arcs.columns[e] >= row)
                TRY(ndfa_builder_add(context, part, row, arcs.columns[e], &weight));
        }
    if (is_one_way)
        ndfa_note(context, CODE_DUPLICATES_MERGED,
                  "%s{file}: rows list neighbours; two nodes are joined if either "
                  "lists the other (see --duplicates)",
                  matrix->file->name);
    return NDFA_OK;
}

/* A pair's two entries add up, unless the matrix is symmetric or lists neighbours. */
static ndfa_status count_pairs_once(const sparse_matrix *matrix, bool lists_neighbours,
                                    graph_builder *part)
{
    const read_task *task = matrix->task;
    const int64_t entries = part->count;
    TRY(ndfa_fold_triangles(task, part));
    const bool would_add = part->weights && task->options.duplicates == NDFA_DUPLICATES_AUTO &&
                           !task->options.directed && !reverses_order(task->transform);
    return lists_neighbours && would_add && part->count == entries ? join_neighbours(matrix, part)
                                                                   : NDFA_OK;
}

ndfa_status ndfa_read_sparse(read_task *task, const input *file,
                             array_member members[SPARSE_MEMBERS])
{
    SCOPED_BY(release_sparse) sparse_matrix matrix = {task, file, .members = members};
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    TRY(read_structure(&matrix));
    if (members[MEMBER_NAMES].cells)
        TRY(read_names(&matrix));
    if (is_graph_already(&matrix))
        return adopt(&matrix);
    if (!matrix.indices[matrix.major_axis])
        TRY(spell_out_major_axis(&matrix));
    bool lists_neighbours = false;
    if (is_one_mode(&matrix))
        TRY(has_even_rows(&matrix, &lists_neighbours));
    TRY(list_entries(&matrix, &part));
    if (is_one_mode(&matrix))
        TRY(count_pairs_once(&matrix, lists_neighbours, &part));
    if (members[MEMBER_NAMES].cells)
        return ndfa_builder_absorb(task->context, &task->builder, &part, &matrix.names.names);
    return ndfa_absorb_entries(task, file, &part, matrix.shape);
}
