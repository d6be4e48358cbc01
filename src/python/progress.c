/* Passes a call's progress to ndfa._progress, which decides whether and where to show it. */
#include "python/native.h"

bool advance_bar(native_call *call, const char *stage, double fraction)
{
    if (!call->bar) {
        PyObject *module = PyImport_ImportModule("ndfa._progress");
        call->bar = module ? PyObject_CallMethod(module, "Bar", NULL) : NULL;
        Py_XDECREF(module);
    }
    /* As bytes, since a stage may name a file, whose name need not be UTF-8. */
    PyObject *result =
        call->bar ? PyObject_CallMethod(call->bar, "advance", "yd", stage, fraction) : NULL;
    Py_XDECREF(result);
    return result != NULL;
}

void close_bar(native_call *call)
{
    if (!call->bar)
        return;
    PyObject *type;
    PyObject *value;
    PyObject *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    Py_DecRef(PyObject_CallMethod(call->bar, "close", NULL));
    Py_CLEAR(call->bar);
    if (type)
        PyErr_Restore(type, value, traceback);
}
