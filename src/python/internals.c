/* The calls that need more of the library than its public API. That is safe because the library is
 * linked into the extension, so the two cannot be of different versions. */
#include "python/native.h"

#include "graph/sides.h"
#include "graph/transform.h"
#include "io/table/ends.h"
#include "io/table/misfits.h"

static void *copy_of(ndfa_context *context, const void *items, int64_t count, size_t size)
{
    void *copy = ndfa_allocate(context, (size_t)count, size);
    return copy ? memcpy(copy, items, (size_t)count * size) : NULL;
}

static ndfa_status copy_matrix(ndfa_context *context, const csr_matrix *given, ndfa_graph **graph)
{
    const int64_t entries = entry_count(given);
    SCOPED_BY(ndfa_csr_release)
    csr_matrix matrix = {
        given->nodes, copy_of(context, given->offsets, given->nodes + 1, sizeof(int64_t)),
        copy_of(context, given->columns, entries, sizeof(int32_t)),
        .weights =
            given->weights ? copy_of(context, given->weights, entries, sizeof(double)) : NULL};
    if (!matrix.offsets || !matrix.columns || (given->weights && !matrix.weights))
        return NDFA_OUT_OF_MEMORY;
    return ndfa_graph_adopt(context, &matrix, NULL, 0, graph);
}

/* Copies a CSR matrix into a graph. Gives None unless the matrix is already in the form that the
 * library stores. ndfa_graph_from_csr would convert other forms, but it uses CHOLMOD, and Debian's
 * build of that would bring the GPL into the wheel. */
PyObject *graph_from_csr(PyObject *module, PyObject *arguments)
{
    csr_matrix given = {0};
    int doubts_weights;
    (void)module;
    BEGIN("iO&O&O&p", &given.nodes, as_pointer, &given.offsets, as_pointer, &given.columns,
          as_pointer, &given.weights, &doubts_weights);
    if (given.nodes > MAX_NODES || !ndfa_csr_is_valid(call.context, &given))
        return finish_call(&call, NDFA_OK);
    ndfa_graph *graph = NULL;
    const ndfa_status status = copy_matrix(call.context, &given, &graph);
    if (status == NDFA_OK && doubts_weights)
        ndfa_warn_of_misfit_weights(call.context, graph);
    return hand_over(&call, status, graph);
}

/* `text` is the names, each followed by NUL. */
static ndfa_status set_names(ndfa_context *context, ndfa_graph *graph, span text)
{
    SCOPED_BY(ndfa_names_release)
    name_list names = {graph->matrix.nodes, NEW_ZEROED(context, graph->matrix.nodes + 1, int64_t),
                       copy_of(context, text.start, (int64_t)text.length, 1)};
    if (!names.starts || !names.text)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < names.count; node++) {
        const int64_t start = names.starts[node];
        REQUIRE(context, (size_t)start < text.length);
        names.starts[node + 1] = start + (int64_t)strlen(names.text + start) + 1;
    }
    SWAP(graph->names, names);
    /* Sides that were not declared are found again, since the names may show them, as in a file. */
    return graph->sides && !graph->sides_declared ? ndfa_find_sides(context, graph) : NDFA_OK;
}

PyObject *rename_nodes(PyObject *module, PyObject *arguments)
{
    ndfa_graph *graph;
    const char *text;
    Py_ssize_t length;
    (void)module;
    BEGIN("O&y#", as_graph, &graph, &text, &length);
    /* Python keeps a NUL after the bytes, which ends the last name. */
    return finish_call(&call, set_names(call.context, graph, (span){text, (size_t)length + 1}));
}

static ndfa_status set_sides(ndfa_context *context, ndfa_graph *graph, const uint8_t *given)
{
    SCOPED uint8_t *sides = copy_of(context, given, graph->matrix.nodes, sizeof *sides);
    if (!sides)
        return NDFA_OUT_OF_MEMORY;
    REQUIRE(context, ndfa_declare_sides(graph, &sides));
    return NDFA_OK;
}

PyObject *declare_sides(PyObject *module, PyObject *arguments)
{
    ndfa_graph *graph;
    const uint8_t *sides;
    (void)module;
    BEGIN("O&O&", as_graph, &graph, as_pointer, &sides);
    return finish_call(&call, set_sides(call.context, graph, sides));
}

PyObject *has_declared_sides(PyObject *module, PyObject *capsule)
{
    const ndfa_graph *graph;
    (void)module;
    return as_graph(capsule, &graph) ? PyBool_FromLong(graph->sides_declared) : NULL;
}

/* Whether a heading is known to name something other than a weight, such as a time. */
PyObject *names_no_weight(PyObject *module, PyObject *heading)
{
    const char *text = PyBytes_AsString(heading);
    (void)module;
    return text ? PyBool_FromLong(ndfa_is_other_heading(span_of(text))) : NULL;
}

static ndfa_status check_ends_in(ndfa_context *context, span rows, int32_t ends[2])
{
    SCOPED_BY(ndfa_input_release) input text = {"the table", .comment_marks = ""};
    SCOPED_BY(release_buffer) buffer copy = {0};
    table sample;
    TRY(append_bytes(context, &copy, rows.start, rows.length));
    TRY(ndfa_input_replace(context, &text, &copy));
    TRY(ndfa_decode_text(context, NULL, &text));
    TRY(ndfa_table_sample(context, &text, "tab", NULL, &sample));
    if (sample.count < 2)
        return NDFA_OK;
    const table_header header = {sample.rows[0].line, .first_row = 1};
    return ndfa_check_ends(context, &sample, &header, 0, ends, ends + 1);
}

/* Checks which two columns of a table are the edges' ends, by the rules for a file. It takes the
 * headings and some rows as tab-separated text, and a guess, and returns (source, target). */
PyObject *check_ends(PyObject *module, PyObject *arguments)
{
    const char *rows;
    int32_t ends[2];
    (void)module;
    BEGIN("yii", &rows, ends, ends + 1);
    const ndfa_status status = check_ends_in(call.context, span_of(rows), ends);
    return end_call(&call, status, NULL) ? Py_BuildValue("ii", ends[0], ends[1]) : NULL;
}
