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

/* Ends the call that made the graph, and gives (capsule, nodes, edges, notes). */
static PyObject *hand_over(native_call *call, ndfa_status status, ndfa_graph *graph)
{
    PyObject *notes = NULL;
    PyObject *capsule =
        end_call(call, status, &notes) ? PyCapsule_New(graph, GRAPH_CAPSULE, free_graph) : NULL;
    if (!capsule) {
        ndfa_graph_free(graph);
        Py_XDECREF(notes);
        return NULL;
    }
    const ndfa_graph_summary *summary = ndfa_graph_summarize(graph);
    return Py_BuildValue("NiLN", capsule, summary->nodes, (long long)summary->edges, notes);
}

PyObject *read_graph(PyObject *module, PyObject *arguments)
{
    PyObject *run;
    PyObject *files;
    ndfa_read_options options = {.size = sizeof options};
    int flags[4];
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OO!zzzzzziipppp", &run, &PyTuple_Type, &files,
                          &options.format, &options.columns, &options.weight_column,
                          &options.delimiter, &options.decimal, &options.encoding, &options.header,
                          &options.duplicates, flags, flags + 1, flags + 2, flags + 3))
        return NULL;
    options.unweighted = flags[0];
    options.names = flags[1];
    const size_t count = (size_t)PyTuple_Size(files);
    const char **paths = PyMem_Calloc(count + 1, sizeof *paths);
    if (!paths)
        return PyErr_NoMemory();
    for (size_t i = 0; i < count && !PyErr_Occurred(); i++)
        paths[i] = PyBytes_AsString(PyTuple_GetItem(files, (Py_ssize_t)i));
    native_call call;
    PyObject *result = NULL;
    if (!PyErr_Occurred() && begin_call(&call, run)) {
        ndfa_graph *graph = NULL;
        ndfa_status status = ndfa_graph_read(call.context, paths, count, &options, &graph);
        if (status == NDFA_OK && flags[2])
            ndfa_graph_drop_loops(call.context, graph);
        if (status == NDFA_OK && flags[3])
            status = ndfa_graph_keep_largest_component(call.context, graph, NULL);
        result = hand_over(&call, status, graph);
    }
    PyMem_Free((void *)paths);
    return result;
}

PyObject *graph_from_csr(PyObject *module, PyObject *arguments)
{
    PyObject *run;
    int32_t nodes;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    native_call call;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OiO&O&O&", &run, &nodes, as_pointer, &offsets, as_pointer,
                          &columns, as_pointer, &weights) ||
        !begin_call(&call, run))
        return NULL;
    ndfa_graph *graph = NULL;
    const ndfa_status status =
        ndfa_graph_from_csr(call.context, nodes, offsets, columns, weights, &graph);
    return hand_over(&call, status, graph);
}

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
