/* What every call from Python shares: releasing the GIL, noticing signals, passing on the library's
 * errors and warnings, and converting arguments. */
#include "python/native.h"

#include <omp.h>

/* Each check for signals takes the GIL. This interval makes that rare, while Ctrl-C still seems to
 * act at once. */
static const double SECONDS_BETWEEN_CHECKS = 0.05;

/* The progress callback, which stops the call if a signal handler raises. Python runs its handlers
 * only when a thread that holds the GIL asks it to. */
static bool check_signals(void *user, const char *stage, double fraction)
{
    native_call *call = user;
    if (omp_get_wtime() < call->next_check)
        return true;
    PyEval_RestoreThread(call->thread);
    const bool goes_on =
        !PyErr_Occurred() && PyErr_CheckSignals() == 0 && advance_bar(call, stage, fraction);
    call->thread = PyEval_SaveThread();
    call->next_check = goes_on ? omp_get_wtime() + SECONDS_BETWEEN_CHECKS : 0;
    return goes_on;
}

bool begin_call(native_call *call, PyObject *run)
{
    unsigned long long seed;
    int threads;
    if (!PyArg_ParseTuple(run, "Ki", &seed, &threads))
        return false;
    call->context = ndfa_context_new();
    if (!call->context) {
        PyErr_NoMemory();
        return false;
    }
    ndfa_context_set_seed(call->context, seed);
    ndfa_context_set_threads(call->context, threads);
    ndfa_context_set_progress(call->context, check_signals, call);
    call->bar = NULL;
    call->next_check = omp_get_wtime() + SECONDS_BETWEEN_CHECKS;
    call->thread = PyEval_SaveThread();
    return true;
}

static PyObject *exception_for(ndfa_status status)
{
    switch (status) {
    case NDFA_BAD_INPUT:
        return bad_input_error;
    case NDFA_NOT_CONVERGED:
        return not_converged_error;
    case NDFA_OUT_OF_MEMORY:
        return PyExc_MemoryError;
    case NDFA_WRITE_FAILED:
        return PyExc_OSError;
    default:
        return PyExc_ValueError;
    }
}

/* The tuple (code, text, parts), with the text as bytes and each part as (kind, start, length). */
static PyObject *describe_message(const ndfa_message *message)
{
    PyObject *parts = PyList_New(0);
    const char *kind;
    size_t start;
    size_t length;
    for (size_t i = 0; parts && (kind = ndfa_message_part(message, i, &start, &length)); i++) {
        PyObject *part = Py_BuildValue("snn", kind, (Py_ssize_t)start, (Py_ssize_t)length);
        if (!part || PyList_Append(parts, part) < 0)
            Py_CLEAR(parts);
        Py_XDECREF(part);
    }
    return Py_BuildValue("syN", ndfa_message_code(message), ndfa_message_text(message), parts);
}

/* Calls a function of ndfa._messages with the message, and with `type` unless that is NULL. */
static PyObject *pass_message(const char *function, const ndfa_message *message, PyObject *type)
{
    PyObject *module = PyImport_ImportModule("ndfa._messages");
    PyObject *described = module ? describe_message(message) : NULL;
    PyObject *result =
        described ? PyObject_CallMethod(module, function, type ? "OO" : "(O)", described, type)
                  : NULL;
    Py_XDECREF(described);
    Py_XDECREF(module);
    return result;
}

static void raise_error(const ndfa_context *context, ndfa_status status)
{
    const ndfa_message *message = ndfa_context_message(context, NDFA_ERROR, 0);
    PyObject *type = exception_for(status);
    PyObject *error = message ? pass_message("make_error", message, type) : Py_NewRef(Py_None);
    if (error)
        PyErr_SetObject(type, error);
    Py_XDECREF(error);
}

static PyObject *list_notes(const ndfa_context *context)
{
    PyObject *notes = PyList_New(0);
    const ndfa_message *message;
    for (size_t i = 0; notes && (message = ndfa_context_message(context, NDFA_NOTE, i)); i++) {
        PyObject *note = pass_message("reword", message, NULL);
        if (!note || PyList_Append(notes, note) < 0)
            Py_CLEAR(notes);
        Py_XDECREF(note);
    }
    return notes;
}

bool end_call(native_call *call, ndfa_status status, PyObject **notes)
{
    PyEval_RestoreThread(call->thread);
    close_bar(call);
    if (status != NDFA_OK && !PyErr_Occurred())
        raise_error(call->context, status);
    for (size_t i = 0; !PyErr_Occurred() && ndfa_context_warning(call->context, i); i++)
        Py_DecRef(pass_message("pass_on_warning",
                               ndfa_context_message(call->context, NDFA_WARNING, i), NULL));
    if (notes && !PyErr_Occurred())
        *notes = list_notes(call->context);
    ndfa_context_free(call->context);
    return !PyErr_Occurred();
}

PyObject *finish_call(native_call *call, ndfa_status status)
{
    return end_call(call, status, NULL) ? Py_NewRef(Py_None) : NULL;
}

const char **strings_of(PyObject *tuple)
{
    const char **strings = PyMem_Calloc((size_t)PyTuple_Size(tuple) + 1, sizeof *strings);
    if (!strings)
        PyErr_NoMemory();
    for (Py_ssize_t i = 0; strings && i < PyTuple_Size(tuple); i++) {
        strings[i] = PyBytes_AsString(PyTuple_GetItem(tuple, i));
        if (!strings[i]) {
            PyMem_Free((void *)strings);
            return NULL;
        }
    }
    return strings;
}

int as_pointer(PyObject *object, void *pointer)
{
    Py_buffer view = {0};
    if (object != Py_None && PyObject_GetBuffer(object, &view, PyBUF_C_CONTIGUOUS) < 0)
        return 0;
    *(void **)pointer = view.buf;
    PyBuffer_Release(&view);
    return 1;
}

PyObject *array_of(const void *items, int64_t count, size_t size)
{
    return PyByteArray_FromStringAndSize(items, (Py_ssize_t)count * (Py_ssize_t)size);
}

PyObject *array_or_none(const void *items, int64_t count, size_t size)
{
    return items ? array_of(items, count, size) : Py_NewRef(Py_None);
}

PyObject *default_threads(PyObject *module, PyObject *nothing)
{
    (void)module, (void)nothing;
    ndfa_context *context = ndfa_context_new();
    PyObject *count = context ? PyLong_FromLong(ndfa_context_threads(context)) : PyErr_NoMemory();
    ndfa_context_free(context);
    return count;
}
