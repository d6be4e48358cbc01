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
extern PyObject *ndfa_warning;

/* call.c: both return false with an exception set. `run` is the tuple (seed, threads). Ending
 * raises the call's warnings, and gives its notes if they are wanted. */
bool begin_call(native_call *call, PyObject *run);
bool end_call(native_call *call, ndfa_status status, PyObject **notes);

/* call.c: a converter for "O&", from a buffer or None to a pointer. The argument keeps it alive. */
int as_pointer(PyObject *object, void *pointer);
PyObject *array_of(const void *items, int64_t count, size_t size);

/* graphs.c */
int as_graph(PyObject *capsule, void *graph);
PyObject *read_graph(PyObject *module, PyObject *arguments);
PyObject *graph_from_csr(PyObject *module, PyObject *arguments);
PyObject *graph_to_csr(PyObject *module, PyObject *capsule);
PyObject *graph_names(PyObject *module, PyObject *capsule);
PyObject *generate(PyObject *module, PyObject *arguments);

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
