/* The command's page, for Python. A fitted model must pickle, so it holds nothing of the
 * library's. It keeps arrays and the report's text, from which the command's run is set up again
 * when the page is wanted. */
#include "python/native.h"

#include "io/table/writer.h"

#include "cli/html/page.h"

#include <locale.h>

/* As much of a clustering as the page looks at. Its arrays are Python's. */
typedef struct {
    ndfa_clustering clustering;
    ndfa_embedding embedding;
    ndfa_eigenpairs eigenpairs;
    ndfa_levels levels;
    ndfa_confidence confidence;
    ndfa_changes changes;
} borrowed_result;

/* A converter for "O&", from the tuple of Page._result. A part that the run lacks has None for its
 * arrays, and `moved` is then -1. */
static int as_result(PyObject *tuple, void *result)
{
    borrowed_result *r = result;
    ndfa_clustering *found = &r->clustering;
    *r = (borrowed_result){.embedding.eigenpairs = &r->eigenpairs};
    const int parsed = PyArg_ParseTuple(
        tuple, "(iiO&O&iii)(O&iO&id)(iO&O&O&i)(iO&O&)", &found->nodes, &found->k, as_pointer,
        &found->labels, as_pointer, &found->sizes, &found->unplaced, &found->engine,
        &r->changes.moved, as_pointer, &r->embedding.rows, &r->embedding.width, as_pointer,
        &r->eigenpairs.values, &r->eigenpairs.k, &r->eigenpairs.max_residual, &r->levels.count,
        as_pointer, &r->levels.labels, as_pointer, &r->levels.ks, as_pointer,
        &r->levels.modularities, &r->levels.own, &r->confidence.runs, as_pointer,
        &r->confidence.nodes, as_pointer, &r->confidence.communities);
    r->embedding.nodes = found->nodes;
    found->embedding = r->embedding.rows ? &r->embedding : NULL;
    found->levels = r->levels.labels ? &r->levels : NULL;
    found->confidence = r->confidence.nodes ? &r->confidence : NULL;
    found->changes = r->changes.moved >= 0 ? &r->changes : NULL;
    return parsed;
}

/* A converter for "O&", from (count, starts, text). None leaves the names as they are. */
static int as_names(PyObject *tuple, void *result)
{
    name_list *names = result;
    return tuple == Py_None || PyArg_ParseTuple(tuple, "iO&O&", &names->count, as_pointer,
                                                &names->starts, as_pointer, &names->text);
}

enum { PARTITIONS = 1 + NDFA_MAX_LEVELS }; /* the communities, and then the levels */

/* A converter for "O&", from a tuple with the ids of each partition, as as_names takes them. */
static int as_ids(PyObject *tuple, void *result)
{
    ndfa_label_names *ids = result;
    for (Py_ssize_t i = 0; i < PyTuple_Size(tuple) && i < PARTITIONS; i++)
        if (!as_names(PyTuple_GetItem(tuple, i), &ids[i].list))
            return 0;
    return !PyErr_Occurred();
}

/* The caller frees `text`. Python may have set a locale with decimal commas, which SVG cannot read,
 * so this thread has the plain one meanwhile. */
static ndfa_status print_page(const command_run *run, const page_contents *contents, char **text)
{
    size_t length;
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    FILE *stream = plain ? open_memstream(text, &length) : NULL;
    bool is_whole = stream;
    if (stream) {
        const locale_t callers = uselocale(plain);
        put_page(stream, run, contents);
        uselocale(callers);
        is_whole = !ferror(stream);
        is_whole &= fclose(stream) == 0;
    }
    if (plain)
        freelocale(plain);
    return is_whole ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

static ndfa_status make_page(command_run *run, char **text)
{
    if (!run->report)
        return NDFA_OUT_OF_MEMORY;
    report_graph(run);
    TRY(report_scores(run, run->clustering->labels));
    page_contents contents;
    ndfa_status status = collect_contents(run, &contents);
    if (status == NDFA_OK)
        status = print_page(run, &contents, text);
    release_contents(&contents);
    /* Solving for more eigenvalues to show may warn, but that is no doubt about the result. */
    if (status == NDFA_OK)
        ndfa_context_clear_messages(run->context);
    return status;
}

PyObject *draw_page(PyObject *module, PyObject *arguments)
{
    const ndfa_graph *graph;
    all_options options;
    borrowed_result result;
    const char *report;
    const char *title;
    name_list names = {0};
    ndfa_label_names ids[PARTITIONS] = {0};
    (void)module;
    BEGIN("O&O&O&syO&O&", as_graph, &graph, as_options, &options, as_result, &result, &report,
          &title, as_names, &names, as_ids, ids);
    /* The library's names for the nodes need not be the caller's, and the graph may be shared. */
    ndfa_graph renamed = *graph;
    renamed.names = names.text ? names : graph->names;
    const settings asked = {.graphs = &title, .graph_count = 1, .cluster = options.cluster};
    command_run job = {.call = &asked,
                       .host = &(run_host){0},
                       .context = call.context,
                       .report = json_loads(report, 0, NULL),
                       .graph = &renamed,
                       .label_names = ids[0].list.text ? ids : NULL,
                       .clustering = &result.clustering};
    for (int level = 0; level < NDFA_MAX_LEVELS; level++)
        job.level_names[level] = ids[1 + level].list.text ? ids + 1 + level : NULL;
    char *text = NULL;
    PyObject *made = NULL;
    if (end_call(&call, make_page(&job, &text), NULL))
        made = PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
    json_decref(job.report);
    free(text);
    return made;
}
