/* Files of labels, the table of communities, and the graph between them. */
#include "python/native.h"

/* Gives (labels, the name of each label). */
static PyObject *describe_column(const int32_t *labels, int32_t nodes,
                                 const ndfa_label_names *names)
{
    int32_t count = 0;
    while (ndfa_label_name(names, count))
        count++;
    PyObject *list = PyList_New(count);
    for (int32_t label = 0; list && label < count; label++) {
        PyObject *name = PyUnicode_FromString(ndfa_label_name(names, label));
        if (!name || PyList_SetItem(list, label, name) < 0)
            Py_CLEAR(list);
    }
    return list ? Py_BuildValue("NN", array_of(labels, nodes, sizeof *labels), list) : NULL;
}

/* Gives a list of the file's own column and then its levels. */
static PyObject *describe_columns(const ndfa_steering_input *input, int32_t nodes)
{
    const ndfa_steering *read = &input->steering;
    PyObject *columns = PyList_New(1 + read->initial_level_count);
    for (int32_t level = -1; columns && level < read->initial_level_count; level++) {
        PyObject *column = level < 0
                               ? describe_column(read->initial, nodes, input->names)
                               : describe_column(read->initial_levels + (int64_t)level * nodes,
                                                 nodes, input->level_names[level]);
        if (!column || PyList_SetItem(columns, level + 1, column) < 0)
            Py_CLEAR(columns);
    }
    return columns;
}

PyObject *read_labels(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    ndfa_steering_files files = {sizeof files, .levels = true};
    (void)module;
    BEGIN("O&y", as_graph, &graph, &files.initial);
    ndfa_steering_input *input = NULL;
    PyObject *result = NULL;
    if (end_call(&call, ndfa_steering_read(call.context, &files, graph, NULL, &input), NULL))
        result = describe_columns(input, ndfa_graph_summarize(graph)->nodes);
    ndfa_steering_input_free(input);
    return result;
}

/* Gives (labels, sizes, levels, parents, members, inside, outside, conductance, stability). */
static PyObject *describe_table(const ndfa_community_table *table)
{
    const int64_t rows = table->rows;
    return Py_BuildValue("NNNNNNNNN", array_of(table->labels, rows, sizeof(int32_t)),
                         array_of(table->sizes, rows, sizeof(int32_t)),
                         array_of(table->levels, rows, sizeof(int32_t)),
                         array_of(table->parents, rows, sizeof(int32_t)),
                         array_of(table->members, rows * NDFA_MEMBERS_LISTED, sizeof(int32_t)),
                         array_of(table->inside, rows, sizeof(double)),
                         array_of(table->outside, rows, sizeof(double)),
                         array_of(table->conductance, rows, sizeof(double)),
                         array_of(table->stability, table->stability ? rows : 0, sizeof(double)));
}

/* A partition without levels comes as the only level. */
PyObject *tabulate(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    ndfa_table_options options = {.size = sizeof options};
    (void)module;
    BEGIN("O&O&iiO&", as_graph, &graph, as_pointer, &options.levels, &options.level_count,
          &options.own_level, as_pointer, &options.stability);
    const int32_t *labels =
        options.levels + (int64_t)options.own_level * ndfa_graph_summarize(graph)->nodes;
    ndfa_community_table *table = NULL;
    PyObject *result = NULL;
    if (end_call(&call, ndfa_tabulate(call.context, graph, labels, &options, &table), NULL))
        result = describe_table(table);
    ndfa_community_table_free(table);
    return result;
}

PyObject *graph_between(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    const int32_t *labels;
    (void)module;
    BEGIN("O&O&", as_graph, &graph, as_pointer, &labels);
    ndfa_graph *between = NULL;
    const ndfa_status status = ndfa_graph_between(call.context, graph, labels, &between);
    return hand_over(&call, status, between);
}
