#include "cli/html/page.h"

/* Further eigenvalues lie in the noise, and converge too slowly to be worth it on a large graph. */
enum { CHEAP_EDGES = 200000, MORE_EIGENVALUES = 8, SHOWN_COLUMNS = 64 };

typedef struct {
    double degree;
    int32_t node;
} hub;

void release_portrait(portrait *view)
{
    json_decref(view->members);
    json_decref(view->rows);
    json_decref(view->spectrum);
    free(view->scatter);
    free(view->drawing);
}

static void list_members(const job *work, json_t *members)
{
    const ndfa_clustering *found = work->clustering;
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    hub best[SHOWN_COMMUNITIES][SHOWN_MEMBERS + 1] = {0};
    ndfa_graph_csr(work->graph, &offsets, &columns, &weights);
    for (int32_t node = 0; node < found->nodes; node++) {
        if (found->labels[node] < 0 || found->labels[node] >= SHOWN_COMMUNITIES)
            continue;
        hub next = {0, node};
        for (int64_t e = offsets[node]; e < offsets[node + 1]; e++)
            next.degree += weights ? fabs(weights[e]) : 1;
        hub *list = best[found->labels[node]];
        int place = SHOWN_MEMBERS;
        for (; place > 0 && list[place - 1].degree < next.degree; place--)
            list[place] = list[place - 1];
        list[place] = next;
    }
    for (int community = 0; community < SHOWN_COMMUNITIES; community++)
        for (const hub *one = best[community];
             one < best[community] + SHOWN_MEMBERS && one->degree > 0; one++)
            json_array_append_new(members, json_pack("[ifs]", community, one->degree,
                                                     ndfa_graph_node_name(work->graph, one->node)));
}

static void sample_rows(const job *work, json_t *rows)
{
    const ndfa_embedding *embedding = work->clustering->embedding;
    const int32_t step = 1 + ndfa_graph_summarize(work->graph)->nodes / SHOWN_POINTS;
    for (int64_t node = 0; node < embedding->nodes; node += step) {
        json_t *row = json_numbers(embedding->rows + node * embedding->width,
                                   MIN(embedding->width, SHOWN_COLUMNS));
        json_array_insert_new(row, 0, json_integer(work->clustering->labels[node]));
        json_array_append_new(rows, row);
    }
}

static ndfa_status extend_spectrum(job *work, portrait *view)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(work->graph);
    const ndfa_eigenpairs *used = work->clustering->embedding->eigenpairs;
    const int32_t count = MIN(used->k + MORE_EIGENVALUES, graph->nodes);
    ndfa_cluster_options options = work->call->cluster;
    double values[SHOWN_EIGENVALUES];
    options.k = work->clustering->k;
    options.eigen = NULL;
    const bool extends =
        work->clustering->engine == NDFA_ENGINE_SPECTRAL && graph->edges <= CHEAP_EDGES &&
        count <= SHOWN_EIGENVALUES &&
        ndfa_spectrum(work->context, work->graph, &options, count, values) == NDFA_OK;
    view->spectrum = extends ? json_numbers(values, count)
                             : json_numbers(used->values, MIN(used->k, SHOWN_EIGENVALUES));
    return view->spectrum ? NDFA_OK : out_of_memory(work);
}

ndfa_status take_portrait(job *work, portrait *view)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(work->graph);
    view->members = json_array();
    view->rows = json_array();
    list_members(work, view->members);
    if (work->clustering->embedding) {
        sample_rows(work, view->rows);
        TRY(extend_spectrum(work, view));
    }
    if (work->host->gather) {
        TRY(work->host->gather(work, view->members));
        TRY(work->host->gather(work, view->rows));
    }
    const bool drawable = graph->nodes == work->clustering->nodes && graph->nodes <= DRAWN_NODES &&
                          graph->edges <= DRAWN_EDGES;
    view->scatter = view->spectrum ? project_rows(view->rows) : NULL;
    view->drawing = drawable ? lay_out_graph(work->graph, work->clustering) : NULL;
    return (view->scatter || !view->spectrum) && (view->drawing || !drawable) ? NDFA_OK
                                                                              : out_of_memory(work);
}
