/* The definition of the module ndfa._native: its functions, exceptions and version. */
#include "python/native.h"

#include <string.h>

PyObject *bad_input_error;
PyObject *not_converged_error;
static PyObject *ndfa_warning;

#define FUNCTION(name, flags)    \
    {                            \
#name, name, flags, NULL \
    }

static PyMethodDef functions[] = {
    FUNCTION(read_graph, METH_VARARGS),     FUNCTION(graph_from_csr, METH_VARARGS),
    FUNCTION(graph_to_csr, METH_O),         FUNCTION(graph_names, METH_O),
    FUNCTION(generate, METH_VARARGS),       FUNCTION(cluster, METH_VARARGS),
    FUNCTION(draw_page, METH_VARARGS),      FUNCTION(embed, METH_VARARGS),
    FUNCTION(spectrum, METH_VARARGS),       FUNCTION(kmeans, METH_VARARGS),
    FUNCTION(normalize_rows, METH_VARARGS), FUNCTION(score, METH_VARARGS),
    FUNCTION(compare, METH_VARARGS),        FUNCTION(score_objective, METH_VARARGS),
    FUNCTION(overlap, METH_VARARGS),        FUNCTION(compare_covers, METH_VARARGS),
    FUNCTION(fit_model, METH_VARARGS),      FUNCTION(graph_from_table, METH_VARARGS),
    FUNCTION(find_columns, METH_VARARGS),   FUNCTION(prune, METH_VARARGS),
    FUNCTION(graph_sides, METH_O),          FUNCTION(rename_nodes, METH_VARARGS),
    FUNCTION(declare_sides, METH_VARARGS),  FUNCTION(names_no_weight, METH_O),
    FUNCTION(default_threads, METH_NOARGS), FUNCTION(number_cells, METH_VARARGS),
    FUNCTION(has_declared_sides, METH_O),   FUNCTION(check_ends, METH_VARARGS),
    FUNCTION(read_labels, METH_VARARGS),    FUNCTION(tabulate, METH_VARARGS),
    FUNCTION(graph_between, METH_VARARGS),  {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "ndfa._native", .m_size = -1,
                                 .m_methods = functions};

static bool add_exception(PyObject *module, PyObject **made, const char *name, PyObject *base,
                          const char *doc)
{
    *made = PyErr_NewExceptionWithDoc(name, doc, base, NULL);
    return *made && PyModule_AddObjectRef(module, strchr(name, '.') + 1, *made) == 0;
}

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && !(add_exception(module, &bad_input_error, "ndfa.BadInputError", PyExc_ValueError,
                                  "The file or matrix is wrong.") &&
                    add_exception(module, &not_converged_error, "ndfa.NotConvergedError",
                                  PyExc_RuntimeError, "The eigensolver gave up.") &&
                    add_exception(module, &ndfa_warning, "ndfa.NDFAWarning", PyExc_UserWarning,
                                  "A reason to doubt a result.") &&
                    PyModule_AddStringConstant(module, "version", ndfa_version()) == 0))
        Py_CLEAR(module);
    return module;
}
