/* The extension module ndfa._native. The Python side gives it contiguous arrays of the right type
 * as buffers, and wraps the bytearrays that it gives back. */
#ifndef NDFA_PYTHON_NATIVE_H
#define NDFA_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <ndfa/ndfa.h>

/* A stretch of library calls, during which other Python threads run. */
typedef struct {
    ndfa_context *context;
    PyThreadState *thread;
    double next_check;
} native_call;

extern PyObject *bad_input_error;
extern PyObject *not_converged_error;

/* call.c: both return false with an exception set. `run` is the tuple (seed, threads). Ending
 * raises the call's warnings, and gives its notes if they are wanted. */
bool begin_call(native_call *call, PyObject *run);
bool end_call(native_call *call, ndfa_status status, PyObject **notes);
PyObject *finish_call(native_call *call, ndfa_status status); /* ends it, and gives None */

/* Parses `arguments`, which start with `run`, and begins `call`; or returns NULL. */
#define BEGIN(format, ...)                                                                      \
    PyObject *run;                                                                              \
    native_call call;                                                                           \
    if (!PyArg_ParseTuple(arguments, "O" format, &run, __VA_ARGS__) || !begin_call(&call, run)) \
    return NULL

/* call.c: the texts of a tuple of bytes, in an array for PyMem_Free; or NULL with an exception. */
const char **strings_of(PyObject *tuple);

/* call.c: a converter for "O&", from a buffer or None to a pointer. The argument keeps it alive. */
int as_pointer(PyObject *object, void *pointer);
PyObject *array_of(const void *items, int64_t count, size_t size);

/* call.c */
PyObject *default_threads(PyObject *module, PyObject *nothing);

/* graphs.c */
int as_graph(PyObject *capsule, void *graph);
PyObject *hand_over(native_call *call, ndfa_status status, ndfa_graph *graph);
PyObject *read_graph(PyObject *module, PyObject *arguments);
PyObject *graph_from_table(PyObject *module, PyObject *arguments);
PyObject *find_columns(PyObject *module, PyObject *arguments);
PyObject *prune(PyObject *module, PyObject *arguments);
PyObject *graph_sides(PyObject *module, PyObject *capsule);
PyObject *graph_to_csr(PyObject *module, PyObject *capsule);
PyObject *graph_names(PyObject *module, PyObject *capsule);
PyObject *generate(PyObject *module, PyObject *arguments);

/* ids.c */
PyObject *number_cells(PyObject *module, PyObject *arguments);

/* internals.c */
PyObject *graph_from_csr(PyObject *module, PyObject *arguments);
PyObject *rename_nodes(PyObject *module, PyObject *arguments);
PyObject *declare_sides(PyObject *module, PyObject *arguments);
PyObject *has_declared_sides(PyObject *module, PyObject *capsule);
PyObject *names_no_weight(PyObject *module, PyObject *heading);
PyObject *check_ends(PyObject *module, PyObject *arguments);

/* methods.c */
PyObject *cluster(PyObject *module, PyObject *arguments);
PyObject *embed(PyObject *module, PyObject *arguments);
PyObject *spectrum(PyObject *module, PyObject *arguments);
PyObject *kmeans(PyObject *module, PyObject *arguments);
PyObject *normalize_rows(PyObject *module, PyObject *arguments);
PyObject *score(PyObject *module, PyObject *arguments);
PyObject *compare(PyObject *module, PyObject *arguments);
PyObject *fit_model(PyObject *module, PyObject *arguments);

#endif
