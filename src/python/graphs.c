/* Graphs, which Python holds in capsules. */
#include "python/native.h"

#define GRAPH_CAPSULE "ndfa.graph"

static void free_graph(PyObject *capsule)
{
    ndfa_graph_free(PyCapsule_GetPointer(capsule, GRAPH_CAPSULE));
}

int as_graph(PyObject *capsule, void *graph)
{
    *(ndfa_graph **)graph = PyCapsule_GetPointer(capsule, GRAPH_CAPSULE);
    return *(ndfa_graph **)graph != NULL;
}

/* Gives the handle (capsule, nodes, edges, notes, directed), and takes over the two references. */
static PyObject *describe_graph(PyObject *capsule, const ndfa_graph *graph, PyObject *notes)
{
    const ndfa_graph_summary *summary = ndfa_graph_summarize(graph);
    return Py_BuildValue("NiLNN", capsule, summary->nodes, (long long)summary->edges, notes,
                         PyBool_FromLong(summary->directed));
}

/* Ends the call that made the graph, and returns its handle. The capsule owns the graph, which is
 * freed on failure. */
PyObject *hand_over(native_call *call, ndfa_status status, ndfa_graph *graph)
{
    PyObject *notes = NULL;
    PyObject *capsule =
        end_call(call, status, &notes) ? PyCapsule_New(graph, GRAPH_CAPSULE, free_graph) : NULL;
    if (!capsule) {
        ndfa_graph_free(graph);
        Py_XDECREF(notes);
        return NULL;
    }
    return describe_graph(capsule, graph, notes);
}

PyObject *read_graph(PyObject *module, PyObject *arguments)
{
    PyObject *run;
    PyObject *files;
    ndfa_read_options options = {.size = sizeof options};
    int flags[4];
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OO!zzzzzzzziipppp", &run, &PyTuple_Type, &files,
                          &options.format, &options.columns, &options.weight_column,
                          &options.delimiter, &options.decimal, &options.encoding,
                          &options.comments, &options.weight_transform, &options.header,
                          &options.duplicates, flags, flags + 1, flags + 2, flags + 3))
        return NULL;
    options.unweighted = flags[0];
    options.names = flags[1];
    options.bipartite = flags[2];
    options.directed = flags[3];
    const size_t count = (size_t)PyTuple_Size(files);
    const char **paths = strings_of(files);
    native_call call;
    PyObject *result = NULL;
    if (paths && begin_call(&call, run)) {
        ndfa_graph *graph = NULL;
        const ndfa_status status = ndfa_graph_read(call.context, paths, count, &options, &graph);
        result = hand_over(&call, status, graph);
    }
    PyMem_Free((void *)paths);
    return result;
}

PyObject *graph_from_table(PyObject *module, PyObject *arguments)
{
    ndfa_edge_table t = {.size = sizeof t};
    int directed;
    (void)module;
    BEGIN("(ii)LO&O&O&iz(zzz)p", &t.nodes, &t.right_nodes, &t.edges, as_pointer, &t.sources,
          as_pointer, &t.targets, as_pointer, &t.weights, &t.duplicates, &t.weight_transform,
          t.headings, t.headings + 1, t.headings + 2, &directed);
    t.directed = directed;
    ndfa_graph *graph = NULL;
    const ndfa_status status = ndfa_graph_from_table(call.context, &t, &graph);
    return hand_over(&call, status, graph);
}

PyObject *find_columns(PyObject *module, PyObject *arguments)
{
    PyObject *run;
    PyObject *given;
    const char *transform;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OO!z", &run, &PyTuple_Type, &given, &transform))
        return NULL;
    const int32_t count = (int32_t)PyTuple_Size(given);
    const char **headings = strings_of(given);
    native_call call;
    int32_t places[3];
    const bool found =
        headings && begin_call(&call, run) &&
        end_call(&call, ndfa_find_columns(call.context, headings, count, transform, places), NULL);
    PyMem_Free((void *)headings);
    return found ? Py_BuildValue("iii", places[0], places[1], places[2]) : NULL;
}

/* Drops loops or the smaller components in place, and returns the handle. */
PyObject *prune(PyObject *module, PyObject *arguments)
{
    ndfa_graph *graph;
    int drops_loops;
    int keeps_largest;
    int32_t *kept;
    (void)module;
    BEGIN("O&ppO&", as_graph, &graph, &drops_loops, &keeps_largest, as_pointer, &kept);
    if (drops_loops)
        ndfa_graph_drop_loops(call.context, graph);
    const ndfa_status status =
        keeps_largest ? ndfa_graph_keep_largest_component(call.context, graph, kept) : NDFA_OK;
    PyObject *notes = NULL;
    if (!end_call(&call, status, &notes))
        return NULL;
    return describe_graph(Py_NewRef(PyTuple_GetItem(arguments, 1)), graph, notes);
}

PyObject *graph_sides(PyObject *module, PyObject *capsule)
{
    const ndfa_graph *graph;
    (void)module;
    if (!as_graph(capsule, &graph))
        return NULL;
    const uint8_t *sides = ndfa_graph_sides(graph);
    return array_of(sides, sides ? ndfa_graph_summarize(graph)->nodes : 0, sizeof *sides);
}

/* A directed graph gives its outgoing weights, of which some are 0. */
PyObject *graph_to_csr(PyObject *module, PyObject *capsule)
{
    const ndfa_graph *graph;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    (void)module;
    if (!as_graph(capsule, &graph))
        return NULL;
    const int32_t nodes = ndfa_graph_summarize(graph)->nodes;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    if (ndfa_graph_outgoing(graph))
        weights = ndfa_graph_outgoing(graph);
    return Py_BuildValue("NNN", array_of(offsets, nodes + 1, sizeof *offsets),
                         array_of(columns, offsets[nodes], sizeof *columns),
                         array_of(weights, weights ? offsets[nodes] : 0, sizeof *weights));
}

PyObject *graph_names(PyObject *module, PyObject *capsule)
{
    const ndfa_graph *graph;
    (void)module;
    PyObject *names =
        as_graph(capsule, &graph) ? PyList_New(ndfa_graph_summarize(graph)->nodes) : NULL;
    for (int32_t node = 0; names && node < PyList_Size(names); node++) {
        PyObject *name = PyUnicode_FromString(ndfa_graph_node_name(graph, node));
        if (!name || PyList_SetItem(names, node, name) < 0)
            Py_CLEAR(names);
    }
    return names;
}

PyObject *generate(PyObject *module, PyObject *arguments)
{
    PyObject *run;
    ndfa_model_options o = {.size = sizeof o};
    int loops;
    native_call call;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "Oii(iiddd)(O&ddd)(O&idd)O&O&Lp", &run, &o.nodes, &o.k,
                          &o.distribution, &o.trials, &o.variance, &o.scale, &o.shape, as_pointer,
                          &o.blocks, &o.within, &o.between, &o.mixing, as_pointer, &o.thetas,
                          &o.theta, &o.rho, &o.exponent, as_pointer, &o.labels, as_pointer,
                          &o.sizes, &o.edges, &loops) ||
        !begin_call(&call, run))
        return NULL;
    o.loops = loops;
    ndfa_model *model = NULL;
    ndfa_graph *graph = NULL;
    ndfa_status status = ndfa_model_new(call.context, &o, &model);
    if (status == NDFA_OK)
        status = ndfa_graph_from_stream(call.context, model->sample, &graph);
    PyObject *result = hand_over(&call, status, graph);
    if (result && model)
        result = Py_BuildValue("NNNNL", result, array_of(model->labels, o.nodes, sizeof(int32_t)),
                               array_of(model->thetas, o.nodes, sizeof(double)),
                               array_of(model->blocks, (int64_t)o.k * o.k, sizeof(double)),
                               (long long)model->clipped);
    ndfa_model_free(model);
    return result;
}
