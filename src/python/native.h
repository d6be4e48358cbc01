/* The extension module ndfa._native. The Python side gives it contiguous arrays of the right type
 * as buffers, and wraps the bytearrays that it gives back. */
#ifndef NDFA_PYTHON_NATIVE_H
#define NDFA_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <ndfa/ndfa.h>

/* One or more library calls, during which the GIL is released. */
typedef struct {
    ndfa_context *context;
    PyThreadState *thread;
    double next_check; /* the time at which to look for signals again */
    PyObject *bar;     /* shows the progress; NULL until there is some to show */
} native_call;

extern PyObject *bad_input_error;
extern PyObject *not_converged_error;

/* call.c: begin_call releases the GIL, and takes the tuple (seed, threads) as `run`. end_call takes
 * the GIL back, raises any error, issues the warnings, and gives the notes unless `notes` is NULL.
 * On failure both return false with an exception set. */
bool begin_call(native_call *call, PyObject *run);
bool end_call(native_call *call, ndfa_status status, PyObject **notes);
PyObject *finish_call(native_call *call, ndfa_status status); /* end_call, then None or NULL */

/* Declares `run` and `call`, parses `arguments`, whose first is `run`, and begins the call. On
 * failure it returns NULL from the enclosing function. */
#define BEGIN(format, ...)                                                                      \
    PyObject *run;                                                                              \
    native_call call;                                                                           \
    if (!PyArg_ParseTuple(arguments, "O" format, &run, __VA_ARGS__) || !begin_call(&call, run)) \
    return NULL

/* call.c: the strings in a tuple of bytes objects, as an array that the caller frees with
 * PyMem_Free; or NULL with an exception set. */
const char **strings_of(PyObject *tuple);

/* call.c: a converter for "O&", from a buffer or None to a pointer. The argument keeps it alive. */
int as_pointer(PyObject *object, void *pointer);

/* call.c: copies the items into a new bytearray. The second gives None for NULL. */
PyObject *array_of(const void *items, int64_t count, size_t size);
PyObject *array_or_none(const void *items, int64_t count, size_t size);

/* call.c */
PyObject *default_threads(PyObject *module, PyObject *nothing);

/* communities.c */
PyObject *read_labels(PyObject *module, PyObject *arguments);
PyObject *tabulate(PyObject *module, PyObject *arguments);
PyObject *graph_between(PyObject *module, PyObject *arguments);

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

/* methods.c: `as_options` is a converter for "O&", from the tuple of NDFA._options. */
typedef struct {
    ndfa_cluster_options cluster;
    ndfa_eigen_options eigen;
    ndfa_kmeans_options kmeans;
} all_options;

int as_options(PyObject *tuple, void *result);
PyObject *cluster(PyObject *module, PyObject *arguments);
PyObject *embed(PyObject *module, PyObject *arguments);
PyObject *spectrum(PyObject *module, PyObject *arguments);
PyObject *kmeans(PyObject *module, PyObject *arguments);
PyObject *normalize_rows(PyObject *module, PyObject *arguments);
PyObject *score(PyObject *module, PyObject *arguments);
PyObject *compare(PyObject *module, PyObject *arguments);
PyObject *score_objective(PyObject *module, PyObject *arguments);
PyObject *overlap(PyObject *module, PyObject *arguments);
PyObject *compare_covers(PyObject *module, PyObject *arguments);
PyObject *fit_model(PyObject *module, PyObject *arguments);

/* page.c */
PyObject *draw_page(PyObject *module, PyObject *arguments);

/* report.c: the part of the command's report that tells of a clustering, as JSON that the caller
 * frees. It needs no GIL. */
ndfa_status report_as_json(ndfa_context *context, ndfa_graph *graph,
                           const ndfa_cluster_options *options, ndfa_clustering *found,
                           char **json);

/* progress.c: both need the GIL. The first returns false with an exception set, and the second
 * keeps any exception that is set already. */
bool advance_bar(native_call *call, const char *stage, double fraction);
void close_bar(native_call *call);

#endif
